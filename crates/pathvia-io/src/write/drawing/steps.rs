//! The edges that make the background of a drawing.

use pathvia::{EdgeId, Graph, NodeId};
use petgraph::unionfind::UnionFind;

/// An edge, entered at its first node and left at its second.
pub(in crate::write) type Step = (NodeId, NodeId, EdgeId);

/// Each edge once, without self-loops.
pub(super) fn all_steps(graph: &Graph) -> Vec<Step> {
    let steps = graph.nodes().flat_map(|from| graph.steps_from(from).map(move |(to, edge)| (from, to, edge)));
    steps.filter(|&(from, to, edge)| from != to && graph.edge(edge).from == from).collect()
}

/// A dense graph would be a solid blot. This keeps a cheapest spanning forest, and a few more edges at each node.
pub(super) fn cheapest_steps(graph: &Graph, mut steps: Vec<Step>) -> Vec<Step> {
    const DEGREE: usize = 4;
    steps.sort_unstable_by(|a, b| graph.edge(a.2).length.total_cmp(&graph.edge(b.2).length));
    let mut joined = UnionFind::new(graph.node_count());
    let mut neighbours = vec![Vec::new(); graph.node_count()];
    steps.retain(|&(from, to, _)| {
        let (from, to) = (from.index(), to.index());
        let is_wanted = neighbours[from].len().min(neighbours[to].len()) < DEGREE;
        let keep = joined.union(from, to) || is_wanted && !neighbours[from].contains(&to);
        if keep {
            neighbours[from].push(to);
            neighbours[to].push(from);
        }
        keep
    });
    steps
}
