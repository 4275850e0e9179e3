//! Euler circuits, by Hierholzer's method.

use super::lists::Lists;

#[derive(Clone, Copy)]
pub(super) struct Passage {
    pub ends: [usize; 2],
    pub is_two_way: bool,
}

/// A circuit for each connected component: the passages in order, each with whether it is taken backwards. Where the
/// degrees allow no circuit, the lists have gaps, but still hold each passage once.
pub(super) fn circuits(vertex_count: usize, passages: &[Passage]) -> Vec<Vec<(usize, bool)>> {
    let ways = passages.iter().enumerate().flat_map(|(index, passage)| {
        let way = move |is_backwards: bool| (passage.ends[usize::from(is_backwards)], (index, is_backwards));
        std::iter::once(way(false)).chain(passage.is_two_way.then(|| way(true)))
    });
    let ways_from = Lists::new(vertex_count, ways);
    let mut tried = vec![0; vertex_count];
    let mut is_taken = vec![false; passages.len()];
    let mut circuits = Vec::new();
    for root in 0..vertex_count {
        let mut open: Vec<(usize, bool)> = Vec::new();
        let mut circuit = Vec::new();
        loop {
            let vertex =
                open.last().map_or(root, |&(last, is_backwards)| passages[last].ends[usize::from(!is_backwards)]);
            if let Some(&way) = ways_from[vertex].get(tried[vertex]) {
                tried[vertex] += 1;
                open.extend((!std::mem::replace(&mut is_taken[way.0], true)).then_some(way));
            } else if let Some(way) = open.pop() {
                circuit.push(way);
            } else {
                break;
            }
        }
        circuit.reverse();
        circuits.extend((!circuit.is_empty()).then_some(circuit));
    }
    circuits
}
