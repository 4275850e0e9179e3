//! Settles or splits a tree node with no help from the LP, so that the search ends whatever the LP says.
//!
//! Every tour of the node starts with the path that its decisions lead along from the depot. If that path is a tour, it
//! is the only one. Otherwise each tour goes on by one of the edges that are still open at its end.

use rustc_hash::FxHashSet;

use super::instance::{DEPOT, Edge, Instance};
use super::master::Decision;
use super::table::Terminal;

pub(super) enum Outcome {
    /// The node holds no tour within the cutoff.
    Empty,
    /// It holds no other tour than this.
    Tour(Vec<Terminal>),
    /// No decision is about this edge yet.
    Open(Edge),
}

/// Where the edge leads from this terminal.
fn step(instance: &Instance<'_>, edge: Edge, from: Terminal) -> Option<Terminal> {
    if edge.tail == from { Some(edge.head) } else { (instance.is_symmetric && edge.head == from).then_some(edge.tail) }
}

/// Follows the edges from the depot for as long as they lead to new clusters.
pub(super) fn path_along(instance: &Instance<'_>, edges: impl Iterator<Item = Edge>) -> Vec<Terminal> {
    let mut successors = instance.for_each_terminal(Vec::new());
    for edge in edges {
        [edge.tail, edge.head].into_iter().for_each(|end| successors[end].extend(step(instance, edge, end)));
    }
    let mut is_visited = vec![false; instance.cluster_count()];
    let next = |&terminal: &Terminal| {
        is_visited[instance.cluster_of(terminal) as usize] = true;
        successors[terminal].iter().copied().find(|&next| !is_visited[instance.cluster_of(next) as usize])
    };
    std::iter::successors(Some(DEPOT), next).collect()
}

pub(super) fn examine(
    instance: &Instance<'_>,
    decisions: &[Decision],
    live_edges: impl Iterator<Item = Edge>,
    cutoff: f64,
) -> Outcome {
    let about_edges = decisions.iter().filter_map(|decision| match *decision {
        Decision::Edge(edge, is_taken) => Some((edge, is_taken)),
        _ => None,
    });
    let path = path_along(instance, about_edges.clone().filter(|&(_, is_taken)| is_taken).map(|(edge, _)| edge));
    if path.len() == instance.cluster_count() {
        return Outcome::Tour(path);
    }
    let cost: f64 = path.windows(2).map(|step| instance.table.cost(step[0], step[1])).sum();
    let decided: FxHashSet<Edge> = about_edges.map(|(edge, _)| edge).collect();
    let visited: FxHashSet<_> = path.iter().map(|&terminal| instance.cluster_of(terminal)).collect();
    let leads_on = |edge: &Edge| {
        step(instance, *edge, path[path.len() - 1]).is_some_and(|next| !visited.contains(&instance.cluster_of(next)))
    };
    let open = live_edges.filter(|edge| leads_on(edge) && !decided.contains(edge));
    let cheapest = open.min_by(|&one, &other| instance.cost(one).total_cmp(&instance.cost(other)));
    cheapest.filter(|&edge| cost + instance.cost(edge) <= cutoff).map_or(Outcome::Empty, Outcome::Open)
}
