//! Says why a query that was proved infeasible has no path.

mod beyond_reach;
mod conflict;
mod cut_off;
mod dead_end;
mod obstacle;
mod wording;

pub use beyond_reach::beyond_reach;
pub use cut_off::unreachable_stops;

use std::time::Duration;

use rustc_hash::FxHashSet;

use crate::engine::Engine;
use crate::finding::Verdict;
use crate::job::Job;
use crate::{Cause, Graph, NodeId, Query, Reason, ranking};
use obstacle::{Obstacle, Requirement};

/// Each of the two extra searches, for a small conflict and for a route with revisits, may take as long
/// as the proof did, within these limits.
const EXTRA_TIME: std::ops::Range<Duration> = Duration::from_millis(500)..Duration::from_secs(5);

pub(crate) fn explain(engine: &Engine<'_>, job: &Job<'_>) -> Reason {
    let (graph, query) = (engine.graph, engine.requirements.query);
    let budget = Some(job.control.elapsed().clamp(EXTRA_TIME.start, EXTRA_TIME.end));
    let requirements = requirements(graph, query);
    let obstacle = cut_off::find(engine, &requirements, job)
        .or_else(|| dead_end::find(engine, &requirements, job.control))
        .unwrap_or_else(|| {
            let control = job.control.for_side_work(budget);
            Obstacle::Conflict(conflict::shrink(graph, query, requirements, &job.with_control(&control)))
        });
    let may_help = !query.revisit && matches!(obstacle.cause(), Cause::DeadEnd | Cause::Conflict);
    let revisit =
        may_help.then(|| revisit_cost(graph, query, &job.with_control(&job.control.for_side_work(budget)))).flatten();

    let mut reason = Reason::new(obstacle.cause(), wording::message(graph, query, &obstacle, revisit));
    reason.bottleneck = if let Obstacle::DeadEnd { gate, .. } = obstacle { Some(gate) } else { None };
    reason.revisit_cost = revisit.map(|(cost, _)| cost);
    for requirement in obstacle.requirements() {
        match requirement {
            Requirement::Node(node) => reason.nodes.push(node),
            Requirement::Group(index) => reason.groups.push(index),
            Requirement::Edge(index) => reason.edges.push(query.via_edges[index]),
        }
    }
    reason
}

/// The nodes of `via` come first, in their order.
fn requirements(graph: &Graph, query: &Query) -> Vec<Requirement> {
    let mut covered: FxHashSet<NodeId> =
        query.avoid.iter().chain(&query.target).chain([&query.source]).copied().collect();
    let is_literal = query.ordered && query.revisit;
    let mut is_new = |node: &NodeId| covered.insert(*node);
    let mut nodes: Vec<NodeId> = query.via.iter().copied().filter(|node| is_new(node) || is_literal).collect();
    nodes.extend(graph.nodes().take_while(|_| query.via_all).filter(is_new));
    let others =
        (0..query.one_of.len()).map(Requirement::Group).chain((0..query.via_edges.len()).map(Requirement::Edge));
    nodes.into_iter().map(Requirement::Node).chain(others).collect()
}

/// The cost of the best route found with revisits, and whether it is proved cheapest.
fn revisit_cost(graph: &Graph, query: &Query, job: &Job<'_>) -> Option<(f64, bool)> {
    let relaxed = Query { revisit: true, best: 1, ..query.clone() };
    let mut job = *job;
    job.gap = 0.0;
    let (claim, is_proved) = match ranking::best_paths(&mut Engine::new(graph, &relaxed), &job).first.verdict {
        Verdict::Optimal(claim) => (claim, true),
        Verdict::Stopped { best, .. } => (best?, false),
        _ => return None,
    };
    Some((crate::verify(graph, &relaxed, &claim.nodes).ok()?.cost, is_proved))
}
