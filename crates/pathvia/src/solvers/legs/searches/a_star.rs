//! A* search for the cheapest leg of one pair when nodes carry tolls.

use std::sync::Arc;

use super::found::{Found, TollMet};
use crate::control::Control;
use crate::digraph::{Node, OutArc};
use crate::paths::{Dijkstra, Heap};
use crate::solvers::legs::model::{LegPath, Model, PairId, Rates};

/// The table adds a leg's lengths in the other order, so its distance can be less by up to this share.
const SUM_ERROR: f64 = 1e-9;

/// Settling a node costs as much as scanning this many arcs.
const WORK_PER_NODE: u64 = 4;

pub(crate) struct AStar<'a> {
    model: &'a Model<'a>,
    control: &'a Control,
    labels: Dijkstra,
    heap: Heap<Node>,
    /// Nodes that are as promising as the one last taken from the heap, and so can skip it.
    level: Vec<Node>,
    /// Of the last search.
    pub tolls_met: Vec<TollMet>,
    /// Arcs scanned so far: a clock that repeats exactly. Other parts count their work in the same unit.
    pub work: u64,
}

impl<'a> AStar<'a> {
    pub fn new(model: &'a Model<'a>, control: &'a Control) -> Self {
        let (labels, heap, level, tolls_met) = Default::default();
        Self { model, control, labels, heap, level, tolls_met, work: 0 }
    }

    /// The cheapest leg with no tolls; `None` only if the search was stopped.
    pub fn shortest(&mut self, pair: PairId) -> Option<Arc<LegPath>> {
        let just_above = (self.model.table.pair(pair).distance * (1.0 + SUM_ERROR)).next_up();
        self.find(pair, just_above, &[], |_| 0.0).leg
    }

    /// Tolls are not negative, and an infinite one closes its node.
    pub fn find(&mut self, pair: PairId, limit: f64, rates: &Rates, toll: impl Fn(Node) -> f64) -> Found {
        self.tolls_met.clear();
        if !self.model.legs_can_clash {
            return self.price_only_leg(pair, limit, rates, toll);
        }
        let Model { table, spending, .. } = self.model;
        // Tolls only lengthen legs, so the toll-free distance to the goal never overestimates.
        let potential = table.potential_to(table.pair(pair).to);
        if rates.is_empty() {
            return self.search(pair, limit, |arc| arc.length, |node| potential.at(node), toll);
        }
        let surcharge = spending.surcharge(rates, pair);
        let length = |arc: &OutArc| arc.length + surcharge.at(arc.head);
        self.search(pair, limit, length, |node| potential.at(node) + surcharge.ahead(node), toll)
    }

    fn search(
        &mut self,
        pair: PairId,
        limit: f64,
        length: impl Fn(&OutArc) -> f64,
        potential: impl Fn(Node) -> f64,
        toll: impl Fn(Node) -> f64,
    ) -> Found {
        let Model { problem, terminals, .. } = self.model;
        let (start, goal) = self.model.nodes_of(pair);

        self.labels.reset(problem.graph.node_count());
        self.heap.clear();
        self.level.clear();
        self.labels.label(start, 0.0, start);
        self.level.push(start);
        // The highest key so far, which no leg is below.
        let mut estimate = 0.0;
        let mut least_cut_off = f64::INFINITY;
        let mut settled = 0;
        while let Some((key, node)) = self.level.pop().map(|node| (0.0, node)).or_else(|| self.heap.pop()) {
            let distance = self.labels.distance(node);
            let is_outdated = key > distance + potential(node);
            if is_outdated {
                continue;
            }
            if key > estimate {
                estimate = key;
            }
            if node == goal {
                let entered = self.labels.path_to(goal).split_off(1);
                return Found { floor: distance, leg: Some(self.model.leg(pair, entered, false)) };
            }
            settled += 1;
            if self.control.should_stop_at(settled) {
                return Found { floor: estimate, leg: None };
            }
            let arcs = problem.graph.arcs_from(node);
            self.work += WORK_PER_NODE + arcs.len() as u64;
            for arc in arcs.iter().filter(|arc| !terminals.is_blocked[arc.head] || arc.head == goal) {
                let arrival = distance + length(arc);
                let known = self.labels.distance(arc.head);
                if arrival >= known {
                    continue;
                }
                let toll = toll(arc.head);
                let ahead = potential(arc.head);
                if toll > 0.0 {
                    self.tolls_met.push(TollMet { node: arc.head, through: arrival + ahead });
                }
                let reached = arrival + toll;
                if reached >= known {
                    continue;
                }
                if reached + ahead >= limit {
                    least_cut_off = least_cut_off.min(reached + ahead);
                    continue;
                }
                self.labels.label(arc.head, reached, node);
                if reached + ahead <= estimate {
                    self.level.push(arc.head);
                } else {
                    self.heap.push(reached + ahead, arc.head);
                }
            }
        }
        Found { floor: least_cut_off, leg: None }
    }

    fn price_only_leg(&mut self, pair: PairId, limit: f64, rates: &Rates, toll: impl Fn(Node) -> f64) -> Found {
        let leg = self.model.only_leg(pair);
        self.work += WORK_PER_NODE + self.model.graph().arcs_from(leg.start).len() as u64;
        let through = leg.cost + self.model.spending.charge_of(rates, &leg);
        self.tolls_met.extend(leg.nodes.iter().map(|&node| TollMet { node, through }));
        let floor = leg.nodes.iter().fold(through, |cost, &node| cost + toll(node));
        Found { floor, leg: (floor < limit).then_some(leg) }
    }
}
