//! Precedence rows: a tour has a leg from the tails of each [`Passage`] to its heads, and that type says why.
//!
//! One leg leaves each of the tails, so fewer legs than there are tails go from them to anywhere else.
//!
//! A violated row is a cut below 1 in the LP's flow, once the clusters that a part of the tour cannot visit are taken
//! out. The parts tried are from the depot to each cluster, from each cluster to the depot, and between the two
//! clusters of each pair. An integral solution that breaks a pair always has such a cut.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::directed_cuts::DirectedCuts;
use super::family::{Column, Point, Row, Separator, SharedRow, fingerprint_of};
use crate::control::Control;
use crate::solvers::legs::flow::{self, Flow};
use crate::solvers::legs::model::{ClusterId, Model, Passage, Precedence, Terminals};
use crate::solvers::legs::prices::{BlockMembership, Blocks, Prices, half_count};

/// A passage with this much flow is left alone: its row would hardly raise the bound.
const ENOUGH_FLOW: f64 = 0.95;

/// Many of a round's rows say nearly the same, so it ends once it has found some, and adds the most violated.
const FOUND_PER_ROUND: usize = 100;
const ROWS_PER_ROUND: usize = 50;

/// Two equal blocks, so that half their count is 1.
const BOTH_BLOCKS: u32 = 0b11;

struct PrecedenceRow {
    passage: Passage,
    /// The pairs from a tail to anything but a head.
    blocks: Blocks,
}

impl PrecedenceRow {
    fn new(terminals: &Terminals, passage: Passage) -> Self {
        let membership = |cluster| BlockMembership {
            as_tail: if passage.tails.contains(cluster) { BOTH_BLOCKS } else { 0 },
            as_head: if passage.heads.contains(cluster) { 0 } else { BOTH_BLOCKS },
        };
        let blocks = terminals.ids().map(|terminal| membership(terminals.cluster_of(terminal))).collect();
        Self { passage, blocks }
    }
}

impl Row for PrecedenceRow {
    fn limit(&self) -> f64 {
        self.passage.tails.count() as f64 - 1.0
    }

    fn coefficient(&self, _: &Model<'_>, column: &Column) -> f32 {
        half_count(&self.blocks, column.from, column.to) as f32
    }

    fn charge<'a>(&'a self, amount: f64, prices: &mut Prices<'a>) {
        prices.charge_blocks(&self.blocks, amount);
        prices.passages.push((&self.passage, amount));
    }

    fn fingerprint(&self) -> u64 {
        fingerprint_of_passage(&self.passage)
    }
}

fn fingerprint_of_passage(passage: &Passage) -> u64 {
    fingerprint_of::<PrecedenceRow>((&passage.tails, &passage.heads))
}

#[derive(Clone)]
pub(super) struct Passages {
    /// Such rows are dear to find, so a fractional solution gets them only once pricing has converged.
    is_for_integral_only: bool,
    /// Where the next search starts. A round ends when it has enough, and each cluster should have its turn.
    next_cluster: usize,
}

impl Passages {
    pub fn of_integral_solutions() -> Self {
        Self { is_for_integral_only: true, next_cluster: 0 }
    }

    pub fn of_any_solution() -> Self {
        Self { is_for_integral_only: false, next_cluster: 0 }
    }
}

impl Separator for Passages {
    fn violated_rows(&mut self, model: &Model<'_>, point: &Point<'_>, control: &Control) -> Vec<SharedRow> {
        let terminals = &model.terminals;
        let count = terminals.cluster_count();
        let flows = flow::between_clusters(terminals, &point.flows);
        let is_wanted = !self.is_for_integral_only || flows.len() <= count;
        let Some(precedence) = terminals.precedence().filter(|_| is_wanted) else { return Vec::new() };
        let mut search = CutSearch::new(count, precedence, &flows);
        for _ in 1..count {
            self.next_cluster = self.next_cluster % (count - 1) + 1;
            search.look_round(ClusterId::new(self.next_cluster));
            if search.found.len() >= FOUND_PER_ROUND || control.should_stop() {
                break;
            }
        }

        let with_flow = |passage: Passage| {
            let through = flows.iter().filter(|flow| passage.holds(flow.from, flow.to));
            (through.map(|flow| flow.amount).sum::<f64>(), passage)
        };
        let mut scored: Vec<_> = search.found.into_iter().map(with_flow).collect();
        let size = |passage: &Passage| passage.tails.count() * passage.heads.count();
        scored.sort_by(|a, b| a.0.total_cmp(&b.0).then_with(|| size(&a.1).cmp(&size(&b.1))));
        let chosen = scored.into_iter().take(ROWS_PER_ROUND);
        chosen.map(|(_, passage)| Arc::new(PrecedenceRow::new(terminals, passage)) as SharedRow).collect()
    }

    fn fork(&self) -> Box<dyn Separator> {
        Box::new(self.clone())
    }
}

struct CutSearch<'a> {
    cluster_count: usize,
    precedence: &'a Precedence,
    forwards: DirectedCuts,
    backwards: DirectedCuts,
    found: Vec<Passage>,
    fingerprints: FxHashSet<u64>,
}

impl<'a> CutSearch<'a> {
    fn new(cluster_count: usize, precedence: &'a Precedence, flows: &[Flow<ClusterId>]) -> Self {
        let reversed = flows.iter().map(|flow| Flow { from: flow.to, to: flow.from, ..*flow });
        Self {
            cluster_count,
            precedence,
            forwards: DirectedCuts::new(cluster_count, flows.iter().copied()),
            backwards: DirectedCuts::new(cluster_count, reversed),
            found: Vec::new(),
            fingerprints: FxHashSet::default(),
        }
    }

    /// Tries the ways from the cluster to the depot, from the depot to it, and from it to what must follow.
    fn look_round(&mut self, cluster: ClusterId) {
        let (count, precedence) = (self.cluster_count, self.precedence);
        let Precedence { earlier, later } = precedence;
        if !earlier.nearest(cluster).is_empty()
            && let Some(set) = self.forwards.side(cluster, ClusterId::DEPOT, earlier.all(cluster), ENOUGH_FLOW)
        {
            let barred = earlier.of_any(&set);
            self.note(Passage::last_exit(count, set, &barred));
        }
        if !later.nearest(cluster).is_empty()
            && let Some(set) = self.backwards.side(cluster, ClusterId::DEPOT, later.all(cluster), ENOUGH_FLOW)
        {
            self.note(Passage::first_entry(count, &set, precedence));
        }
        for &second in later.nearest(cluster) {
            let barred = Passage::never_between(count, cluster, second, precedence);
            if let Some(set) = self.forwards.side(cluster, second, &barred, ENOUGH_FLOW) {
                self.note(Passage::between(count, &set, (cluster, second), precedence));
            }
        }
    }

    fn note(&mut self, passage: Passage) {
        if self.fingerprints.insert(fingerprint_of_passage(&passage)) {
            self.found.push(passage);
        }
    }
}
