//! Changes to a query with no path that give it one. Each is tried before it is offered.

use std::time::Duration;

use pathvia::Settings;
use pathvia_io::{NamedQuery, Network};
use serde::Serialize;

/// The longest search that an offer is worth.
const LONGEST_SEARCH: Duration = Duration::from_secs(1);

/// What the page calls it, and what it does.
type Change = (&'static str, fn(&mut NamedQuery));

const CHANGES: [Change; 4] = [
    ("allow revisits", |query| (query.revisit, query.trail, query.best) = (true, false, None)),
    ("free the order", |query| query.ordered = false),
    ("reopen the closed streets", |query| query.avoid_edges.clear()),
    ("skip the stops that are cut off", |query| query.skip_unreachable = true),
];

#[derive(Serialize)]
pub(super) struct Remedy {
    label: String,
    query: NamedQuery,
}

/// Single changes, or else pairs of them. `settings` gives what is left of the request's limits.
pub(super) fn find(network: &Network, query: &NamedQuery, settings: impl Fn() -> Settings) -> Vec<Remedy> {
    let changed = |changes: &[Change]| {
        let mut changed = query.clone();
        changes.iter().for_each(|(_, apply)| apply(&mut changed));
        changed
    };
    let tried = |changes: &[Change]| {
        let label = changes.iter().map(|&(label, _)| label).collect::<Vec<_>>().join(" and ");
        Some(Remedy { label, query: changed(changes) }).filter(|remedy| has_route(network, &remedy.query, settings()))
    };
    let changes: Vec<Change> = CHANGES.into_iter().filter(|&change| changed(&[change]) != *query).collect();
    let singles: Vec<Remedy> = changes.chunks(1).filter_map(tried).collect();
    if !singles.is_empty() {
        return singles;
    }
    let pairs = (0..changes.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    pairs.filter_map(|pair| tried(&pair.map(|place| changes[place]))).collect()
}

fn has_route(network: &Network, query: &NamedQuery, mut settings: Settings) -> bool {
    if settings.cancel.is_cancelled() || settings.time_limit == Some(Duration::ZERO) {
        return false;
    }
    let Ok(mut resolved) = query.resolve(network) else { return false };
    resolved.query.best = 1;
    settings.gap = 1.0;
    settings.time_limit = settings.time_limit.map(|left| left.min(LONGEST_SEARCH));
    pathvia::solve(&network.graph, &resolved.query, &settings).is_ok_and(|answer| answer.outcome.route().is_some())
}
