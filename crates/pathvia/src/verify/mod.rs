//! Checks a path against a graph and a query. It shares no code with any solver.

mod pair;
mod parallel;
mod path;
mod stops;
mod violation;

pub use violation::Violation;

use std::ops::Range;

use crate::finding::Claim;
use crate::{EdgeId, Graph, Leg, NodeId, Query, Route};
use path::Path;
use violation::fault;

/// A path to check.
#[derive(Clone, Copy, Debug)]
pub struct Course<'a> {
    /// The nodes in order.
    pub nodes: &'a [NodeId],
    /// The edge of each step. If `None`, the cheapest edges that answer the query are taken.
    pub edges: Option<&'a [EdgeId]>,
}

/// Checks that `nodes` is a path that answers `query`, and prices it with the cheapest edges that do.
/// This says nothing about whether a cheaper path exists.
pub fn verify(graph: &Graph, query: &Query, nodes: &[NodeId]) -> Result<Route, Violation> {
    verify_courses(graph, query, Course { nodes, edges: None }, None)
}

/// Like [`verify`], for a path that says which of several parallel edges it takes.
pub fn verify_edges(graph: &Graph, query: &Query, nodes: &[NodeId], edges: &[EdgeId]) -> Result<Route, Violation> {
    verify_courses(graph, query, Course { nodes, edges: Some(edges) }, None)
}

/// Like [`verify`], for a query with a backup. The route is the first path, and holds the second.
pub fn verify_pair(graph: &Graph, query: &Query, first: Course<'_>, backup: Course<'_>) -> Result<Route, Violation> {
    verify_courses(graph, query, first, Some(backup))
}

pub(crate) fn verify_claim(graph: &Graph, query: &Query, claim: &Claim) -> Result<Route, Violation> {
    fn course(claim: &Claim) -> Course<'_> {
        Course { nodes: &claim.nodes, edges: claim.edges.as_deref() }
    }
    verify_courses(graph, query, course(claim), claim.backup.as_deref().map(course))
}

fn verify_courses(
    graph: &Graph,
    query: &Query,
    first: Course<'_>,
    second: Option<Course<'_>>,
) -> Result<Route, Violation> {
    query.validate(graph).or_else(|error| fault(error.to_string()))?;
    let path = Path::new(graph, query, first.nodes, first.edges)?;
    match (query.of_backup(), second) {
        (None, None) if query.tells_edges_apart() || first.edges.is_some() => {
            let [edges] = parallel::choose([&path])?;
            route(&path, edges)
        }
        (None, None) => route(&path, path.cheapest_edges()?),
        (Some(backup_query), Some(second)) => {
            let backup = Path::new(graph, &backup_query, second.nodes, second.edges).map_err(in_backup)?;
            let [edges, backup_edges] = parallel::choose([&path, &backup])?;
            pair::joined(graph, query, route(&path, edges)?, route(&backup, backup_edges).map_err(in_backup)?)
        }
        (Some(_), None) => fault("the query asks for a backup path, but none is given".into()),
        (None, Some(_)) => fault("a backup path is given, but the query asks for none".into()),
    }
}

fn in_backup(violation: Violation) -> Violation {
    Violation { message: format!("in the backup, {}", violation.message), position: None }
}

fn route(path: &Path<'_>, edges: Vec<EdgeId>) -> Result<Route, Violation> {
    let Path { graph, nodes, .. } = *path;
    path.check_repeated_edges(&edges)?;
    path.check_u_turns()?;
    let turn_costs = path.turn_costs()?;
    let stops = stops::positions(path, &edges)?;
    path.check_budgets(&edges)?;

    let step_cost = |step: usize| graph.edge(edges[step]).length + turn_costs.get(step).unwrap_or(&0.0);
    let cost_of = |steps: Range<usize>| steps.fold(0.0, |sum, step| sum + step_cost(step));
    let legs = stops.windows(2).map(|ends| Leg {
        from: nodes[ends[0]],
        to: nodes[ends[1]],
        cost: cost_of(ends[0]..ends[1]),
        steps: ends[0]..ends[1],
    });
    let (cost, legs) = (cost_of(0..edges.len()), legs.collect());
    Ok(Route { nodes: nodes.to_vec(), cost, legs, edges, turn_costs, backup: None, shared_edges: 0 })
}
