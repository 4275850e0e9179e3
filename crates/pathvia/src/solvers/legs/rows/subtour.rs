//! Subtour rows: a proper subset of the clusters holds fewer legs than clusters. With as many, the legs would close a
//! cycle that misses the other clusters.
//!
//! As much flow leaves a set as enters it, so directions can be ignored: a set is violated when the flow
//! across its border, both ways together, is below 2.

use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::family::{Column, Point, Row, Separator, SharedRow, VIOLATION, fingerprint_of, total};
use crate::control::Control;
use crate::index::{self, IndexVec, index_vec};
use crate::solvers::legs::flow::{self, Flow};
use crate::solvers::legs::model::{ClusterId, Model, TerminalId, Terminals};
use crate::solvers::legs::prices::Prices;

/// The flow across the border of a set that a tour enters once.
const FULL_BORDER: f64 = 2.0;
const VIOLATED_BORDER: f64 = FULL_BORDER * (1.0 - VIOLATION);

/// Sums of flows that differ by less than this are taken as equal.
const FLOW_NOISE: f64 = 1e-9;

pub(crate) struct SubtourRow {
    /// Sorted.
    pub clusters: Vec<ClusterId>,
    is_inside: IndexVec<TerminalId, bool>,
}

impl SubtourRow {
    pub fn new(terminals: &Terminals, clusters: Vec<ClusterId>) -> Self {
        let mut is_inside = terminals.for_each_terminal(false);
        clusters.iter().flat_map(|&cluster| terminals.members(cluster)).for_each(|member| is_inside[member] = true);
        Self { clusters, is_inside }
    }

    #[inline]
    fn coefficient_of(&self, from: TerminalId, to: TerminalId) -> f32 {
        f32::from(self.is_inside[from] & self.is_inside[to])
    }
}

impl Row for SubtourRow {
    fn limit(&self) -> f64 {
        self.clusters.len() as f64 - 1.0
    }

    fn coefficient(&self, _: &Model<'_>, column: &Column) -> f32 {
        self.coefficient_of(column.from, column.to)
    }

    fn charge<'a>(&'a self, amount: f64, prices: &mut Prices<'a>) {
        prices.charge_inside(&self.is_inside, amount);
    }

    fn fingerprint(&self) -> u64 {
        fingerprint_of::<Self>(&self.clusters)
    }
}

pub(super) struct MinimumCuts;

impl Separator for MinimumCuts {
    fn violated_rows(&mut self, model: &Model<'_>, point: &Point<'_>, control: &Control) -> Vec<SharedRow> {
        let terminals = &model.terminals;
        let sets = violated_sets(terminals.cluster_count(), &flow::between_clusters(terminals, &point.flows), control);
        let rows = sets.into_iter().map(|set| SubtourRow::new(terminals, set));
        let is_violated =
            |row: &SubtourRow| total(&point.flows, |from, to| row.coefficient_of(from, to)) > row.limit() + VIOLATION;
        rows.filter(is_violated).map(|row| Arc::new(row) as SharedRow).collect()
    }

    fn fork(&self) -> Box<dyn Separator> {
        Box::new(Self)
    }
}

/// Each violated set is given by its smaller side, sorted. If any set is violated, one is found.
fn violated_sets(cluster_count: usize, flows: &[Flow<ClusterId>], control: &Control) -> Vec<Vec<ClusterId>> {
    let mut graph = Shrinking::new(cluster_count, flows);
    graph.shrink_heavy_edges(index::first(cluster_count).collect());
    // Stoer and Wagner's method, with the shrinking rule in between. Every merged set is looked at.
    while graph.alive.len() > 2 && !control.should_stop() {
        let (before_last, last) = graph.most_adjacent_order();
        graph.merge(before_last, last);
        graph.shrink_heavy_edges(vec![before_last]);
    }
    graph.found.sort_unstable();
    graph.found.dedup();
    graph.found
}

/// A graph of sets of clusters. A set goes by the name of one of its clusters.
struct Shrinking {
    neighbours: IndexVec<ClusterId, FxHashMap<ClusterId, f64>>,
    members: IndexVec<ClusterId, Vec<ClusterId>>,
    border: IndexVec<ClusterId, f64>,
    alive: Vec<ClusterId>,
    found: Vec<Vec<ClusterId>>,
}

impl Shrinking {
    fn new(count: usize, flows: &[Flow<ClusterId>]) -> Self {
        let mut neighbours: IndexVec<ClusterId, FxHashMap<ClusterId, f64>> = index_vec![FxHashMap::default(); count];
        for flow in flows {
            *neighbours[flow.from].entry(flow.to).or_default() += flow.amount;
            *neighbours[flow.to].entry(flow.from).or_default() += flow.amount;
        }
        Self {
            neighbours,
            members: index::first(count).map(|cluster| vec![cluster]).collect(),
            border: index_vec![FULL_BORDER; count],
            alive: index::first(count).collect(),
            found: Vec::new(),
        }
    }

    /// If an edge carries half the border of one end, moving that end to the other's side never makes a
    /// cut larger. So merging the two loses no violated set, once that end itself has been looked at.
    fn shrink_heavy_edges(&mut self, mut pending: Vec<ClusterId>) {
        while let Some(set) = pending.pop().filter(|_| self.alive.len() > 2) {
            let is_heavy = |&(&other, &amount): &(&ClusterId, &f64)| {
                let border = self.border[set].max(self.border[other]).min(FULL_BORDER);
                2.0 * amount >= border - FLOW_NOISE
            };
            let heaviest = self.neighbours[set].iter().filter(is_heavy).max_by(|a, b| a.1.total_cmp(b.1));
            if let Some((&other, _)) = heaviest {
                self.merge(set, other);
                pending.push(set);
            }
        }
    }

    fn merge(&mut self, kept: ClusterId, gone: ClusterId) {
        let between = self.neighbours[kept].remove(&gone).unwrap_or(0.0);
        let edges = std::mem::take(&mut self.neighbours[gone]);
        for (other, amount) in edges.into_iter().filter(|&(other, _)| other != kept) {
            self.neighbours[other].remove(&gone);
            *self.neighbours[other].entry(kept).or_default() += amount;
            *self.neighbours[kept].entry(other).or_default() += amount;
        }
        let moved = std::mem::take(&mut self.members[gone]);
        self.members[kept].extend(moved);
        self.alive.retain(|&set| set != gone);
        let was_violated = self.border[kept].min(self.border[gone]) < VIOLATED_BORDER;
        self.border[kept] += self.border[gone] - 2.0 * between;
        // A union of unconnected parts says nothing that the parts do not.
        if self.border[kept] < VIOLATED_BORDER && (between > 0.0 || !was_violated) {
            self.record(kept);
        }
    }

    fn record(&mut self, set: ClusterId) {
        let count = self.members.len();
        let mut side = self.members[set].clone();
        side.sort_unstable();
        if 2 * side.len() > count {
            side = index::first(count).filter(|cluster| side.binary_search(cluster).is_err()).collect();
        }
        self.found.push(side);
    }

    /// The last two sets in an order that always takes the set most attached to those before it.
    fn most_adjacent_order(&self) -> (ClusterId, ClusterId) {
        // `None` once a set is taken.
        let mut attachment: IndexVec<ClusterId, Option<f64>> = index_vec![Some(0.0); self.members.len()];
        let mut heap: BinaryHeap<(u64, ClusterId)> = self.alive.iter().map(|&set| (0, set)).collect();
        let mut last_two = (ClusterId::DEPOT, ClusterId::DEPOT);
        while let Some((_, set)) = heap.pop() {
            if attachment[set].take().is_none() {
                continue;
            }
            last_two = (last_two.1, set);
            for (&other, &amount) in &self.neighbours[set] {
                if let Some(attachment) = &mut attachment[other] {
                    *attachment += amount;
                    heap.push((attachment.to_bits(), other));
                }
            }
        }
        last_two
    }
}
