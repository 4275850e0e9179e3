//! Connectivity between the depot and one cluster, for sets of terminals that split clusters.
//!
//! Take a set without the depot. The tour's legs inside it form paths, so they are fewer than the visits to it, if it
//! has any. A visit to the chosen cluster is at most one, so the legs inside are no more than the visits to the set's
//! other terminals.

use std::sync::Arc;

use super::family::{Column, Point, Row, Separator, SharedRow, VIOLATION, fingerprint_of, total};
use crate::control::Control;
use crate::index::IndexVec;
use crate::solvers::legs::flow::Flow;
use crate::solvers::legs::model::{ClusterId, Model, TerminalId, Terminals};
use crate::solvers::legs::prices::Prices;

/// A cluster that gets this much from the depot is left alone: its row would hardly be violated.
const ENOUGH_FLOW: f64 = 1.0 - 10.0 * VIOLATION;

/// Less room than this on an arc is rounding error.
const LEAST_ROOM: f64 = 1e-9;

/// Legs inside the set, less legs into its optional terminals, are at most its terminals that every tour visits.
struct GroupRow {
    is_inside: IndexVec<TerminalId, bool>,
    /// Sorted. Neither these nor `certain_count` take in the chosen cluster.
    optional: Vec<TerminalId>,
    certain_count: usize,
}

impl GroupRow {
    fn new(terminals: &Terminals, cluster: ClusterId, set: impl Iterator<Item = TerminalId>) -> Self {
        let mut row = Self { is_inside: terminals.for_each_terminal(false), optional: Vec::new(), certain_count: 0 };
        for terminal in set {
            row.is_inside[terminal] = true;
            if terminals.cluster_of(terminal) == cluster {
                continue;
            }
            if terminals.is_alone(terminal) {
                row.certain_count += 1;
            } else {
                row.optional.push(terminal);
            }
        }
        row.optional.sort_unstable();
        row
    }

    #[inline]
    fn coefficient_of(&self, from: TerminalId, to: TerminalId) -> f32 {
        if !self.is_inside[to] {
            return 0.0;
        }
        f32::from(self.is_inside[from]) - f32::from(self.optional.binary_search(&to).is_ok())
    }
}

impl Row for GroupRow {
    fn limit(&self) -> f64 {
        self.certain_count as f64
    }

    fn coefficient(&self, _: &Model<'_>, column: &Column) -> f32 {
        self.coefficient_of(column.from, column.to)
    }

    fn charge<'a>(&'a self, amount: f64, prices: &mut Prices<'a>) {
        prices.charge_inside(&self.is_inside, amount);
        self.optional.iter().for_each(|&terminal| prices.charge_entry(terminal, -amount));
    }

    fn fingerprint(&self) -> u64 {
        fingerprint_of::<Self>((&self.is_inside, &self.optional, self.certain_count))
    }

    fn floor(&self) -> f64 {
        -1.0 - self.optional.len() as f64
    }
}

/// Finds each cluster to which less than one unit of the LP's flow can be sent from the depot.
pub(super) struct MaximumFlows;

impl Separator for MaximumFlows {
    fn violated_rows(&mut self, model: &Model<'_>, point: &Point<'_>, control: &Control) -> Vec<SharedRow> {
        let terminals = &model.terminals;
        let network = Network::new(terminals, &point.flows);
        let mut rows: Vec<SharedRow> = Vec::new();
        // Unless the solution splits some cluster, any violated set is one of whole clusters, and a subtour row does.
        if network.visits.iter().filter(|&&visits| visits > 0.0).count() <= terminals.cluster_count() {
            return rows;
        }
        for cluster in terminals.clusters().skip(1).take_while(|_| !control.should_stop()) {
            let Some(side) = network.starved_side(cluster) else { continue };
            // The cluster's unvisited terminals join at no cost, and then the LP cannot escape to them.
            let unvisited = terminals.members(cluster).filter(|&member| network.visits[member] == 0.0);
            let row = GroupRow::new(terminals, cluster, side.into_iter().chain(unvisited));
            if total(&point.flows, |from, to| row.coefficient_of(from, to)) > row.limit() + VIOLATION {
                rows.push(Arc::new(row));
            }
        }
        rows
    }

    fn fork(&self) -> Box<dyn Separator> {
        Box::new(Self)
    }
}

struct Network<'a> {
    terminals: &'a Terminals,
    flows: &'a [Flow],
    /// The places in `flows` of those at each terminal.
    touching: IndexVec<TerminalId, Vec<usize>>,
    visits: IndexVec<TerminalId, f64>,
}

/// A step of an augmenting path, towards the cluster.
#[derive(Clone, Copy)]
struct Step {
    next: TerminalId,
    flow: usize,
    room: f64,
}

impl<'a> Network<'a> {
    fn new(terminals: &'a Terminals, flows: &'a [Flow]) -> Self {
        let mut touching = terminals.for_each_terminal(Vec::new());
        let mut visits = terminals.for_each_terminal(0.0);
        for (place, flow) in flows.iter().enumerate() {
            touching[flow.from].push(place);
            touching[flow.to].push(place);
            visits[flow.to] += flow.amount;
        }
        Self { terminals, flows, touching, visits }
    }

    /// Augments backwards from the cluster. If less than a unit arrives, returns the terminals that can
    /// still reach it, which are the smallest far side of a minimum cut.
    fn starved_side(&self, cluster: ClusterId) -> Option<Vec<TerminalId>> {
        let mut sent = vec![0.0; self.flows.len()];
        let mut wanted = self.visits.clone();
        let mut arrived = 0.0;
        while arrived < ENOUGH_FLOW {
            let sinks = self.terminals.members(cluster).filter(|&member| wanted[member] > LEAST_ROOM);
            let path = match self.augmenting_path(sinks.collect(), &sent) {
                Ok(path) => path,
                Err(side) => return Some(side),
            };
            let member = path.last()?.next;
            let amount = path.iter().fold(wanted[member], |least, step| least.min(step.room));
            for step in path {
                sent[step.flow] += if self.flows[step.flow].to == step.next { amount } else { -amount };
            }
            wanted[member] -= amount;
            arrived += amount;
        }
        None
    }

    /// A path from the depot to one of the terminals in `side`, or else all the terminals that reach one.
    fn augmenting_path(&self, mut side: Vec<TerminalId>, sent: &[f64]) -> Result<Vec<Step>, Vec<TerminalId>> {
        let mut is_reached = self.terminals.for_each_terminal(false);
        side.iter().for_each(|&member| is_reached[member] = true);
        let mut onward: IndexVec<TerminalId, Option<Step>> = self.terminals.for_each_terminal(None);
        let mut scanned = 0;
        while !is_reached[TerminalId::DEPOT] {
            let Some(&next) = side.get(scanned) else { return Err(side) };
            scanned += 1;
            for &place in &self.touching[next] {
                let flow = self.flows[place];
                let is_forward = flow.to == next;
                let other = if is_forward { flow.from } else { flow.to };
                let room = if is_forward { flow.amount - sent[place] } else { sent[place] };
                if room > LEAST_ROOM && !is_reached[other] {
                    is_reached[other] = true;
                    onward[other] = Some(Step { next, flow: place, room });
                    side.push(other);
                }
            }
        }
        Ok(std::iter::successors(onward[TerminalId::DEPOT], |step| onward[step.next]).collect())
    }
}
