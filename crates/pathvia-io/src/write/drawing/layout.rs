//! Places the nodes that have no coordinates.

use std::collections::VecDeque;

use pathvia::Graph;

use super::neighbours::{Neighbours, shortest_first};
use super::plane::{Bounds, Spot, direction};
use super::steps::Step;
use super::stress;

/// Lays out each component by itself, and sets them in rows, the tallest first.
pub(super) fn from_edges(graph: &Graph, steps: &[Step]) -> Vec<Spot> {
    let neighbours = neighbours(graph, steps);
    let components = components(&neighbours);
    let mut local_index = vec![0; neighbours.len()];
    let mut lay_out = |nodes: &Vec<usize>| {
        for (index, &node) in nodes.iter().enumerate() {
            local_index[node] = index;
        }
        let local =
            |&node: &usize| neighbours[node].iter().map(|&(next, length)| (local_index[next], length)).collect();
        stress::lay_out(&nodes.iter().map(local).collect())
    };
    let mut pieces: Vec<_> = components.iter().map(&mut lay_out).collect();
    set_in_rows(&mut pieces);
    let mut spots = vec![[0.0; 2]; neighbours.len()];
    for (&node, &spot) in components.iter().flatten().zip(pieces.iter().flatten()) {
        spots[node] = spot;
    }
    spots
}

/// Lengths are in units of the median. A small graph is drawn to be read, so they are evened out; in a large one,
/// most often a street map, true lengths bring back the shape of the land.
fn neighbours(graph: &Graph, steps: &[Step]) -> Neighbours {
    let (shortest, longest) = if graph.node_count() <= 300 { (0.7, 2.0) } else { (0.05, 100.0) };
    let mut lengths: Vec<_> =
        steps.iter().map(|step| graph.edge(step.2).length).filter(|&length| length > 0.0).collect();
    lengths.sort_unstable_by(f64::total_cmp);
    let median = lengths.get(lengths.len() / 2).copied().unwrap_or(1.0);
    let mut neighbours = vec![Vec::new(); graph.node_count()];
    for &(from, to, edge) in steps {
        let length = (graph.edge(edge).length / median).clamp(shortest, longest);
        neighbours[from.index()].push((to.index(), length));
        neighbours[to.index()].push((from.index(), length));
    }
    neighbours.iter_mut().for_each(shortest_first);
    neighbours
}

fn components(neighbours: &Neighbours) -> Vec<Vec<usize>> {
    let mut seen = vec![false; neighbours.len()];
    let component = |root: usize| (!seen[root]).then(|| spread(neighbours, [root], &mut seen));
    (0..neighbours.len()).filter_map(component).collect()
}

/// The roots, then the unseen nodes that they lead to, nearest first.
fn spread(neighbours: &Neighbours, roots: impl IntoIterator<Item = usize>, seen: &mut [bool]) -> Vec<usize> {
    let mut queue: VecDeque<_> = roots.into_iter().inspect(|&root| seen[root] = true).collect();
    let mut order = Vec::new();
    while let Some(node) = queue.pop_front() {
        order.push(node);
        let next = neighbours[node].iter().map(|&(next, _)| next);
        queue.extend(next.filter(|&next| !std::mem::replace(&mut seen[next], true)));
    }
    order
}

fn set_in_rows(pieces: &mut [Vec<Spot>]) {
    let bounds: Vec<_> = pieces.iter().map(|piece| Bounds::around(piece.iter().copied())).collect();
    let gap = bounds.iter().map(|bounds| bounds.extent() / 150.0).fold(1.0, f64::max);
    let area: f64 = bounds.iter().map(|bounds| (bounds.size()[0] + gap) * (bounds.size()[1] + gap)).sum();
    let row_width = 1.3 * area.sqrt();
    let (mut corner, mut bottom) = ([0.0; 2], 0.0_f64);
    let mut pieces: Vec<_> = pieces.iter_mut().zip(bounds).collect();
    pieces.sort_by(|a, b| b.1.size()[1].total_cmp(&a.1.size()[1]));
    for (piece, bounds) in pieces {
        let [width, height] = bounds.size();
        if corner[0] > 0.0 && corner[0] + width > row_width {
            corner = [0.0, bottom + gap];
        }
        for spot in piece {
            *spot = [0, 1].map(|axis| spot[axis] - bounds.low[axis] + corner[axis]);
        }
        bottom = bottom.max(corner[1] + height);
        corner[0] += width + gap;
    }
}

/// Puts each node with no spot amid its neighbours, or in a row below the rest if none leads to a spot.
pub(super) fn fill_in(graph: &Graph, steps: &[Step], mut spots: Vec<Option<Spot>>) -> Vec<Spot> {
    const SETTLING_ROUNDS: usize = 10;
    if spots.iter().all(Option::is_some) {
        return spots.into_iter().flatten().collect();
    }
    let neighbours = neighbours(graph, steps);
    let bounds = Bounds::around(spots.iter().flatten().copied());
    let nudge = bounds.extent() / (spots.len() as f64).sqrt() / 5.0;
    let placed = (0..spots.len()).filter(|&node| spots[node].is_some());
    let mut loose = spread(&neighbours, placed, &mut vec![false; spots.len()]);
    loose.retain(|&node| spots[node].is_none());
    for &node in std::iter::repeat_n(&loose, SETTLING_ROUNDS).flatten() {
        let middle = Bounds::around(neighbours[node].iter().filter_map(|&(next, _)| spots[next])).centre();
        spots[node] = Some([0, 1].map(|axis| middle[axis] + nudge * direction(node)[axis]));
    }
    let spacing = bounds.extent() / spots.iter().filter(|spot| spot.is_none()).count().max(10) as f64;
    let mut next_in_row = [bounds.low[0] - spacing, bounds.high[1] + bounds.extent() / 10.0];
    let mut in_row = || {
        next_in_row[0] += spacing;
        next_in_row
    };
    spots.into_iter().map(|spot| spot.unwrap_or_else(&mut in_row)).collect()
}
