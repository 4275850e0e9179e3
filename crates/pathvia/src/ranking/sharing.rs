//! The pair of paths that shares the fewest edges, and of those the cheapest.
//!
//! Each shared edge is charged more than any pair costs, so one search minimises both. Where that sum is too large to be
//! exact, a second search finds the cheapest pair with that many shared edges.

use rustc_hash::FxHashSet;

use super::ranker::{Ranking, rank};
use crate::engine::Engine;
use crate::finding::{Claim, Verdict};
use crate::job::{Job, Sharing};
use crate::{EdgeId, Graph};

/// Covers the rounding of a sum with charges in it, and the tolerance of its proof.
const SUM_ERROR: f64 = 1e-10;

pub(super) fn best_pair(engine: &mut Engine<'_>, job: &Job<'_>) -> Ranking {
    let charge = charge_for(engine.graph);
    let mut ranking = rank(engine, &job.sharing_by(Sharing::Charged(charge)));
    let (claim, charged_bound, is_proved) = match ranking.first.verdict.clone() {
        Verdict::Optimal(claim) => (claim.clone(), claim.cost, true),
        Verdict::Stopped { best: Some(claim), lower_bound } => (claim, lower_bound, false),
        Verdict::Stopped { best: None, .. } => {
            // How much of the bound is charges is not known.
            ranking.first.verdict = Verdict::Stopped { best: None, lower_bound: 0.0 };
            return ranking;
        }
        Verdict::Infeasible | Verdict::Relaxed { .. } => return ranking,
    };
    let shared = shared_edges(&claim);
    if shared == 0 {
        return ranking;
    }
    // The best pair shares no more than this one, so its cost is at least the bound less this one's charges.
    let charges = charge * shared as f64;
    let is_exact = job.precision.is_exact_at(claim.cost);
    let error = if is_exact { 0.0 } else { SUM_ERROR * claim.cost };
    let lower_bound = charged_bound - charges - error;
    let claim = Claim { cost: claim.cost - charges + error, ..claim };
    if is_proved && is_exact {
        ranking.first.verdict = Verdict::Optimal(claim);
        return ranking;
    }
    if is_proved {
        let statistics = ranking.first.statistics;
        ranking = rank(engine, &job.sharing_by(Sharing::Limited(shared)));
        ranking.first.statistics.add(&statistics);
    }
    ranking.first.verdict = match ranking.first.verdict {
        Verdict::Optimal(claim) => Verdict::Optimal(claim),
        Verdict::Stopped { best, lower_bound: later_bound } if is_proved => {
            let best = best.filter(|best| best.cost < claim.cost).or(Some(claim));
            Verdict::Stopped { best, lower_bound: lower_bound.max(later_bound) }
        }
        _ => Verdict::Stopped { best: Some(claim), lower_bound },
    };
    ranking
}

/// Twice the most that a pair can cost: each path leaves a node once, and makes a turn once.
fn charge_for(graph: &Graph) -> f64 {
    let longest_from = |node| graph.steps_from(node).map(|(_, edge)| graph.edge(edge).length).fold(0.0, f64::max);
    let turn_costs = graph.turns().iter().filter_map(|(_, cost)| cost);
    let dearest_path: f64 = graph.nodes().map(longest_from).chain(turn_costs).sum();
    if dearest_path > 0.0 { 4.0 * dearest_path } else { 1.0 }
}

fn shared_edges(claim: &Claim) -> usize {
    let taken: FxHashSet<&EdgeId> = claim.edges.iter().flatten().collect();
    claim.backup.iter().flat_map(|backup| &backup.edges).flatten().filter(|edge| taken.contains(edge)).count()
}
