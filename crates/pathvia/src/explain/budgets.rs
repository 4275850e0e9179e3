//! Finds how far a budget must rise for there to be a path.

use super::probing::{Found, any_path, cheapest_path};
use crate::job::Job;
use crate::problem::Precision;
use crate::{BudgetShortfall, Graph, Query, Route};

/// A limit that is lower by this share rules out a path, beyond the tolerance of a sum.
const JUST_BELOW: f64 = 1e-9;

/// `None` if no limit would do, or none was found in time.
pub(super) fn shortfall(graph: &Graph, query: &Query, index: usize, job: &Job<'_>) -> Option<BudgetShortfall> {
    let budget = &query.budgets[index];
    // Where the amounts are the lengths, the cheapest path spends least.
    let graph = &graph.with_lengths(|edge| budget.amount(edge));
    let mut job = *job;
    job.precision = Precision::of(graph);
    let mut unlimited = query.clone();
    unlimited.budgets.remove(index);
    let Found::Path { route, is_cheapest } = cheapest_path(graph, &unlimited, &job) else { return None };
    let needed_by = |route: &Route| route.cost.max(route.backup.as_ref().map_or(0.0, |backup| backup.cost));
    let mut shortfall = BudgetShortfall { budget: index, needed: needed_by(&route), is_least: is_cheapest };
    // The limit binds each path of a pair, so the least total need not do with the least limit.
    let mut lowered = query.clone();
    while query.backup.is_some() && shortfall.needed > 0.0 {
        lowered.budgets[index].limit = shortfall.needed * (1.0 - JUST_BELOW);
        match any_path(graph, &lowered, &job) {
            Found::Path { route, .. } => shortfall.needed = needed_by(&route),
            found => return Some(BudgetShortfall { is_least: matches!(found, Found::NoPath), ..shortfall }),
        }
    }
    Some(shortfall)
}
