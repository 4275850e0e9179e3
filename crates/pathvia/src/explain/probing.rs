//! The small solves that an explanation rests on.

use std::time::Duration;

use crate::engine::Engine;
use crate::finding::Verdict;
use crate::job::Job;
use crate::verify::verify_claim;
use crate::{Graph, Query, Route, ranking};

/// One hard variant of the query must not use up the time for all the others.
const LONGEST_TRY: Duration = Duration::from_millis(250);

pub(super) enum Found {
    Path { route: Route, is_cheapest: bool },
    NoPath,
    Unknown,
}

pub(super) fn cheapest_path(graph: &Graph, query: &Query, job: &Job<'_>) -> Found {
    path_within(0.0, graph, query, job)
}

pub(super) fn any_path(graph: &Graph, query: &Query, job: &Job<'_>) -> Found {
    path_within(1.0, graph, query, job)
}

pub(super) fn is_soon_proved_infeasible(graph: &Graph, query: &Query, job: &Job<'_>) -> bool {
    let control = job.control.for_side_work(Some(LONGEST_TRY));
    matches!(any_path(graph, query, &job.with_control(&control)), Found::NoPath)
}

fn path_within(gap: f64, graph: &Graph, query: &Query, job: &Job<'_>) -> Found {
    let mut job = *job;
    job.gap = gap;
    let query = &Query { best: 1, ..query.clone() };
    let (claim, is_cheapest) = match ranking::best_paths(&mut Engine::new(graph, query), &job).first.verdict {
        Verdict::Optimal(claim) => (claim, true),
        Verdict::Stopped { best: Some(claim), .. } => (claim, false),
        Verdict::Infeasible => return Found::NoPath,
        Verdict::Stopped { .. } | Verdict::Relaxed { .. } => return Found::Unknown,
    };
    verify_claim(graph, query, &claim).map_or(Found::Unknown, |route| Found::Path { route, is_cheapest })
}
