//! A graph as the layout sees it.

/// Each node's neighbours in either direction, with the length at which to draw the edge.
pub(super) type Neighbours = Vec<Vec<(usize, f64)>>;

/// Keeps the shortest edge to each neighbour, and sorts them by length.
pub(super) fn shortest_first(list: &mut Vec<(usize, f64)>) {
    list.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    list.dedup_by_key(|&mut (node, _)| node);
    list.sort_by(|a, b| a.1.total_cmp(&b.1));
}
