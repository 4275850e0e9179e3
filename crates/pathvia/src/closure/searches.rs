//! Shortest walks between places, by Dijkstra's algorithm on the overlay or on its merged form.

use std::ops::ControlFlow::{self, Break, Continue};

use super::patched::PatchedGraph;
use crate::control::Control;
use crate::digraph::{Node, OutArc};
use crate::paths::Dijkstra;

/// A tour seldom goes further than to one of this many nearest places, so the walks to those are kept.
const KEPT_WALKS: usize = 12;

/// The shortest walks from one place.
#[derive(Default)]
pub(super) struct Row {
    /// An arc to each place that was asked for and reached.
    pub arcs: Vec<OutArc>,
    /// The vertices of the first few.
    pub walks: Vec<Vec<Node>>,
    /// The number of vertices settled.
    pub work: usize,
}

/// Tells `visit` of each place in order of distance, until it has had enough. Returns the number of vertices settled;
/// `None` if told to stop.
pub(super) fn visit_places(
    graph: &PatchedGraph<'_>,
    search: &mut Dijkstra,
    from: Node,
    control: Option<&Control>,
    mut visit: impl FnMut(Node, &Dijkstra) -> ControlFlow<()>,
) -> Option<usize> {
    let root = graph.vertex_of(from);
    search.reset(graph.vertex_count());
    search.reach(root, 0.0, root);
    let mut settled = 0;
    while let Some((vertex, distance)) = search.settle() {
        settled += 1;
        if control.is_some_and(|control| control.should_stop_at(settled)) {
            return None;
        }
        if graph.place_at(vertex).is_some_and(|place| visit(place, search).is_break()) {
            break;
        }
        // A large map does not fit the processor's cache, and waiting for memory took two thirds of the time.
        if let Some(next) = search.peek() {
            graph.arcs_from(next).iter().for_each(|arc| search.prefetch(arc.head));
        }
        for arc in graph.arcs_from(vertex) {
            if search.reach(arc.head, distance + arc.length, vertex) {
                graph.prefetch(arc.head);
            }
        }
    }
    Some(settled)
}

/// `goals` is sorted. `None` if told to stop.
pub(super) fn row(
    graph: &PatchedGraph<'_>,
    search: &mut Dijkstra,
    from: Node,
    goals: &[Node],
    control: &Control,
) -> Option<Row> {
    let mut row = Row::default();
    if goals.is_empty() {
        return Some(row);
    }
    if control.should_stop() {
        return None;
    }
    let mut goals_left = goals.len();
    let mut walks = Vec::new();
    row.work = visit_places(graph, search, from, Some(control), |place, search| {
        if goals.binary_search(&place).is_ok() {
            goals_left -= 1;
            if walks.len() < KEPT_WALKS {
                walks.push(search.path_to(graph.vertex_of(place)));
            }
        }
        if goals_left == 0 { Break(()) } else { Continue(()) }
    })?;
    let arcs = goals.iter().map(|&goal| OutArc::new(goal, search.distance(graph.vertex_of(goal))));
    row.arcs = arcs.filter(|arc| arc.length.is_finite()).collect();
    Some(Row { walks, ..row })
}

/// The vertices of a shortest walk, which must exist.
pub(super) fn walk_between(graph: &PatchedGraph<'_>, search: &mut Dijkstra, from: Node, to: Node) -> Vec<Node> {
    visit_places(graph, search, from, None, |place, _| if place == to { Break(()) } else { Continue(()) });
    search.path_to(graph.vertex_of(to))
}
