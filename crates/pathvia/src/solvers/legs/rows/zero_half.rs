//! {0, ½}-cuts, which include blossoms, combs and odd closed alternating trails.
//!
//! Add up some degree rows and subtour rows whose limits have an odd sum, halve, and round everything
//! down. That is valid because a tour's pair variables are non-negative integers. The result is violated
//! when the rows' slacks, plus the flow on pairs whose sum was odd, are below 1. Gaussian elimination
//! modulo 2 looks for such sets of rows by cancelling the heaviest flows first.

use std::sync::Arc;

use super::family::{Column, Point, Row, Separator, SharedRow, fingerprint_of, total};
use super::parity_system::{Bits, Equation, light_odd_sums};
use super::subtour::SubtourRow;
use crate::control::Control;
use crate::index::IndexVec;
use crate::solvers::legs::flow::{self, Flow};
use crate::solvers::legs::model::{ClusterId, Model, TerminalId, Terminals};
use crate::solvers::legs::prices::{BlockMembership, Prices, half_count};

/// These rows are dense, so only a clear violation earns one, and only the best few of a round.
const LEAST_VIOLATION: f64 = 0.02;
const ROWS_PER_ROUND: usize = 20;

const POOL_SIZE: usize = 500;

/// A subtour row with this much slack would leave its cut little to be violated by.
const MOST_SLACK: f64 = 0.5;

/// Less slack than this is rounding error.
const LEAST_SLACK: f64 = 1e-6;

/// The chosen out-degree rows make one block of pairs, and the in-degree rows another. Each subtour row has its own.
const OUT_DEGREE_BLOCK: u32 = 0b01;
const IN_DEGREE_BLOCK: u32 = 0b10;
const FIRST_SET_BLOCK: u32 = 2;
const MOST_SETS: usize = (u32::BITS - FIRST_SET_BLOCK) as usize;

struct ZeroHalfRow {
    /// The summed rows.
    blocks: IndexVec<TerminalId, BlockMembership>,
    limit: usize,
    fingerprint: u64,
}

impl Row for ZeroHalfRow {
    fn limit(&self) -> f64 {
        self.limit as f64
    }

    fn coefficient(&self, _: &Model<'_>, column: &Column) -> f32 {
        half_count(&self.blocks, column.from, column.to) as f32
    }

    fn charge<'a>(&'a self, amount: f64, prices: &mut Prices<'a>) {
        prices.charge_blocks(&self.blocks, amount);
    }

    fn fingerprint(&self) -> u64 {
        self.fingerprint
    }
}

#[derive(Clone, Default)]
pub(super) struct Elimination {
    /// The latest rows that were added. They are dearer to find again than to check.
    pool: Vec<Arc<ZeroHalfRow>>,
}

impl Separator for Elimination {
    fn violated_rows(&mut self, model: &Model<'_>, point: &Point<'_>, control: &Control) -> Vec<SharedRow> {
        let is_integral = point.flows.len() <= model.terminals.cluster_count();
        if is_integral {
            return Vec::new();
        }
        let mut chosen = strongest(self.pool.iter().cloned(), &point.flows);
        if chosen.is_empty() {
            chosen = strongest(System::new(model, point).cuts(control).into_iter().map(Arc::new), &point.flows);
            self.pool.extend(chosen.iter().cloned());
            self.pool.drain(..self.pool.len().saturating_sub(POOL_SIZE));
        }
        chosen.into_iter().map(|row| row as SharedRow).collect()
    }

    fn fork(&self) -> Box<dyn Separator> {
        Box::new(self.clone())
    }
}

/// The rows with the most violation for their size.
fn strongest(rows: impl Iterator<Item = Arc<ZeroHalfRow>>, flows: &[Flow]) -> Vec<Arc<ZeroHalfRow>> {
    let mut scored = Vec::new();
    for row in rows {
        let violation = total(flows, |from, to| half_count(&row.blocks, from, to) as f32) - row.limit();
        if violation > LEAST_VIOLATION {
            scored.push((violation / row.limit().max(1.0).sqrt(), row));
        }
    }
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(ROWS_PER_ROUND).map(|(_, row)| row).collect()
}

/// The rows that may be summed, modulo 2: the out-degree rows, the in-degree rows, and then those of `sets`.
struct System<'a> {
    terminals: &'a Terminals,
    /// If set, each flow is the sum of both directions, and a cluster's two degree rows are taken together in the place
    /// of the first. That is where the combs are.
    is_undirected: bool,
    sets: Vec<Vec<ClusterId>>,
    equations: Vec<Equation>,
    /// The flows, and then the slacks.
    weights: Vec<f64>,
}

impl<'a> System<'a> {
    fn new(model: &'a Model<'a>, point: &Point<'_>) -> Self {
        let terminals = &model.terminals;
        let is_undirected = model.is_two_way;
        let flows = if is_undirected { flow::undirected } else { flow::between_clusters }(terminals, &point.flows);
        let mut leaving = terminals.for_each_cluster(Vec::new());
        let mut entering = terminals.for_each_cluster(Vec::new());
        for (place, flow) in flows.iter().enumerate() {
            leaving[flow.from].push(place);
            entering[flow.to].push(place);
        }

        let mut weights: Vec<f64> = flows.iter().map(|flow| flow.amount).collect();
        let mut sets = Vec::new();
        let mut set_equations = Vec::new();
        for set in candidate_sets(terminals, point, &flows) {
            let from_inside = set.iter().flat_map(|&cluster| &leaving[cluster]).copied();
            let mut terms: Vec<usize> =
                from_inside.filter(|&place| set.binary_search(&flows[place].to).is_ok()).collect();
            let limit = set.len() - 1;
            let slack = limit as f64 - terms.iter().map(|&place| flows[place].amount).sum::<f64>();
            if slack >= MOST_SLACK {
                continue;
            }
            if slack > LEAST_SLACK {
                terms.push(weights.len());
                weights.push(slack);
            }
            set_equations.push(Equation { terms, is_odd: limit % 2 == 1 });
            sets.push(set);
        }

        if is_undirected {
            leaving.iter_mut().zip(entering.iter_mut()).for_each(|(both, entering)| both.append(entering));
        }
        let degree_equations =
            leaving.into_iter().chain(entering).map(|terms| Equation { terms, is_odd: !is_undirected });
        let equations = degree_equations.chain(set_equations).collect();
        Self { terminals, is_undirected, sets, equations, weights }
    }

    fn cuts(&self, control: &Control) -> Vec<ZeroHalfRow> {
        light_odd_sums(&self.equations, &self.weights, control).iter().filter_map(|sum| self.cut_of(sum)).collect()
    }

    /// Halves the sum of these rows. `None` if there are too many.
    fn cut_of(&self, sum: &Bits) -> Option<ZeroHalfRow> {
        let terminals = self.terminals;
        let count = terminals.cluster_count();
        let sets: Vec<_> = sum.ones().filter_map(|row| self.sets.get(row.checked_sub(2 * count)?)).collect();
        if sets.len() > MOST_SETS {
            return None;
        }
        let has_out_row = |cluster: ClusterId| sum.has(cluster.index());
        let has_in_row = |cluster: ClusterId| sum.has(cluster.index() + if self.is_undirected { 0 } else { count });
        let degree_rows = terminals.clusters().filter(|&cluster| has_out_row(cluster)).count()
            + terminals.clusters().filter(|&cluster| has_in_row(cluster)).count();
        // All degree rows together are even, so their complement gives the same cut. Take the sparser form.
        let takes_complement = degree_rows > count;

        // An out-degree row holds the pairs to every head, and an in-degree row those from every tail.
        let mut blocks =
            terminals.for_each_cluster(BlockMembership { as_tail: IN_DEGREE_BLOCK, as_head: OUT_DEGREE_BLOCK });
        let mut limits = 0;
        for cluster in terminals.clusters() {
            if has_out_row(cluster) != takes_complement {
                blocks[cluster].as_tail |= OUT_DEGREE_BLOCK;
                limits += 1;
            }
            if has_in_row(cluster) != takes_complement {
                blocks[cluster].as_head |= IN_DEGREE_BLOCK;
                limits += 1;
            }
        }
        for (set, block) in sets.into_iter().zip(FIRST_SET_BLOCK..) {
            for &cluster in set {
                blocks[cluster].as_tail |= 1 << block;
                blocks[cluster].as_head |= 1 << block;
            }
            limits += set.len() - 1;
        }
        let limit = limits / 2;
        let fingerprint = fingerprint_of::<ZeroHalfRow>((&blocks, limit));
        let blocks = terminals.ids().map(|terminal| blocks[terminals.cluster_of(terminal)]).collect();
        Some(ZeroHalfRow { blocks, limit, fingerprint })
    }
}

/// The LP's subtour rows, and each two clusters with a flow between them. The smaller come first.
fn candidate_sets(terminals: &Terminals, point: &Point<'_>, flows: &[Flow<ClusterId>]) -> Vec<Vec<ClusterId>> {
    let mut sets: Vec<_> = point.rows_of::<SubtourRow>().map(|row| row.clusters.clone()).collect();
    sets.extend(flows.iter().map(|flow| vec![flow.from.min(flow.to), flow.from.max(flow.to)]));
    sets.sort_unstable_by(|a, b| a.len().cmp(&b.len()).then(a.cmp(b)));
    sets.dedup();
    sets.retain(|set| set.len() < terminals.cluster_count());
    sets
}
