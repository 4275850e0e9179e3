//! Looks for one node, edge or risk group that neither a path nor its backup can do without.

use rustc_hash::FxHashSet;

use super::obstacle::Shared;
use super::probing::{Found, any_path};
use crate::job::Job;
use crate::{Backup, Disjoint, Graph, Query, Route};

/// `queries` are those of the two paths by themselves, and `routes` answer them.
pub(super) fn find(
    graph: &Graph,
    backup: &Backup,
    queries: [&Query; 2],
    routes: [&Route; 2],
    job: &Job<'_>,
) -> Option<Shared> {
    let mut suspects = parts_of(routes[0], backup);
    let keep_those_of = |suspects: &mut Vec<Shared>, route: &Route| {
        let used: FxHashSet<Shared> = parts_of(route, backup).into_iter().collect();
        suspects.retain(|suspect| used.contains(suspect));
    };
    keep_those_of(&mut suspects, routes[1]);
    suspects.reverse();
    while let Some(suspect) = suspects.pop().filter(|_| !job.control.should_stop()) {
        let mut is_needed_by = |query: &Query| match any_path(graph, &without(graph, query, backup, suspect), job) {
            Found::Path { route, .. } => {
                keep_those_of(&mut suspects, &route);
                false
            }
            found => matches!(found, Found::NoPath),
        };
        if is_needed_by(queries[0]) && is_needed_by(queries[1]) {
            return Some(suspect);
        }
    }
    None
}

/// What the route uses that the other path must not.
fn parts_of(route: &Route, backup: &Backup) -> Vec<Shared> {
    let mut parts = Vec::new();
    if backup.disjoint == Disjoint::Node {
        parts.extend(route.nodes[1..route.nodes.len() - 1].iter().copied().map(Shared::Node));
    }
    if !backup.allow_sharing {
        parts.extend(route.edges.iter().copied().map(Shared::Edge));
    }
    if let Some(groups) = &backup.risk_groups {
        parts.extend(route.edges.iter().flat_map(|&edge| groups.of(edge)).copied().map(Shared::RiskGroup));
    }
    parts
}

fn without(graph: &Graph, query: &Query, backup: &Backup, part: Shared) -> Query {
    let mut query = query.clone();
    match part {
        Shared::Node(node) => {
            // Avoiding a node would excuse it from `via_all`.
            query.exactly_one_of.extend(query.via_all.then(|| vec![node]));
            query.avoid.push(node);
        }
        Shared::Edge(edge) => query.avoid_edge_ids.push(edge),
        Shared::RiskGroup(group) => {
            let is_in_group = |&edge: &_| backup.risk_groups.iter().any(|groups| groups.of(edge).contains(&group));
            query.avoid_edge_ids.extend(graph.edge_ids().filter(is_in_group));
        }
    }
    query
}
