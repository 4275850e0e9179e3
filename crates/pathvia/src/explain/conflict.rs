//! Shrinks the requirements of an infeasible query to a few that are infeasible by themselves.

use rustc_hash::FxHashSet;

use super::obstacle::Requirement;
use crate::engine::Engine;
use crate::finding::Verdict;
use crate::job::Job;
use crate::{Graph, NodeId, Query, ranking};

/// Drops ever smaller runs of requirements, each only once the rest is proved infeasible without it. So
/// the result is a true conflict whenever the time runs out, and a minimal one if it does not.
pub(super) fn shrink(
    graph: &Graph,
    query: &Query,
    mut requirements: Vec<Requirement>,
    job: &Job<'_>,
) -> Vec<Requirement> {
    let mut run = requirements.len().next_power_of_two();
    while run > 0 {
        let mut start = 0;
        while start < requirements.len() && !job.control.should_stop() {
            let rest = [&requirements[..start], &requirements[(start + run).min(requirements.len())..]].concat();
            if is_proved_infeasible(graph, &reduced_query(query, &rest), job) {
                requirements = rest;
            } else {
                start += run;
            }
        }
        run /= 2;
    }
    requirements
}

fn is_proved_infeasible(graph: &Graph, query: &Query, job: &Job<'_>) -> bool {
    // One hard subset must not use up the time for all the others.
    const LONGEST_TRY: std::time::Duration = std::time::Duration::from_millis(250);
    let control = job.control.for_side_work(Some(LONGEST_TRY));
    let mut job = job.with_control(&control);
    // Any path settles the question.
    job.gap = 1.0;
    matches!(ranking::best_paths(&mut Engine::new(graph, query), &job).first.verdict, Verdict::Infeasible)
}

fn reduced_query(query: &Query, requirements: &[Requirement]) -> Query {
    let mut reduced =
        Query { via: Vec::new(), via_all: false, one_of: Vec::new(), via_edges: Vec::new(), best: 1, ..query.clone() };
    let listed: FxHashSet<NodeId> = query.via.iter().copied().collect();
    for &requirement in requirements {
        match requirement {
            Requirement::Node(node) if listed.contains(&node) => reduced.via.push(node),
            // It comes from `via_all`, so it has no place in the order.
            Requirement::Node(node) => reduced.one_of.push(vec![node]),
            Requirement::Group(index) => reduced.one_of.push(query.one_of[index].clone()),
            Requirement::Edge(index) => reduced.via_edges.push(query.via_edges[index]),
        }
    }
    reduced
}
