//! Draws a connected graph so that distances on the page match distances along its edges.
//!
//! Matching all pairs takes quadratic time, so that is done only for a small, evenly spread sample of the nodes. The
//! sample then grows in levels, at each of which a node is matched only with those nearest to it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::neighbours::Neighbours;
use super::plane::{Spot, direction, distance};
use super::sample::Sample;
use super::scaling::scale_classically;

const FIRST_SAMPLE: usize = 200;
const GROWTH: usize = 3;
/// About how many times, at each level, one node may pull on another.
const PULLS: usize = 12_000_000;

pub(super) fn lay_out(neighbours: &Neighbours) -> Vec<Spot> {
    let mut sample = Sample::new(neighbours);
    let mut spots = Vec::new();
    while spots.len() < neighbours.len() {
        let level = sample.grow_to(FIRST_SAMPLE.max(GROWTH * spots.len()));
        let reach = if spots.is_empty() { level.len() } else { (1_000_000 / level.len()).clamp(12, 80) };
        let partners = nearest(&level, reach);
        if spots.is_empty() {
            spots = first_spots(&partners);
        }
        for (node, partners) in partners.iter().enumerate().skip(spots.len()) {
            // A newcomer starts among the nodes already placed, or beside the nearest one if they are all far off.
            let placed = partners.iter().filter(|&&(other, _)| other < node).take(3).copied();
            let anchors = placed.chain([sample.predecessor(node)]);
            let middle = weighted_mean(anchors.map(|(other, far)| (spots[other], 1.0 / far)));
            spots.push(nudged(middle, node, partners[0].1));
        }
        relax(&mut spots, &partners, (PULLS / (level.len() * reach)).clamp(8, 100));
    }
    sample.in_node_order(spots)
}

fn first_spots(partners: &Neighbours) -> Vec<Spot> {
    let mut distances = vec![vec![0.0; partners.len()]; partners.len()];
    for (row, partners) in distances.iter_mut().zip(partners) {
        partners.iter().for_each(|&(other, far)| row[other] = far);
    }
    scale_classically(&distances).into_iter().enumerate().map(|(node, spot)| nudged(spot, node, 1.0)).collect()
}

/// Nodes that look alike from everywhere would otherwise never part.
fn nudged(spot: Spot, node: usize, spacing: f64) -> Spot {
    [0, 1].map(|axis| spot[axis] + 0.1 * spacing * direction(node)[axis])
}

/// For each node, the `count` others nearest to it, nearest first. The lists of neighbours must be shortest first.
fn nearest(neighbours: &Neighbours, count: usize) -> Neighbours {
    let mut settled_from = vec![usize::MAX; neighbours.len()];
    let mut queue = BinaryHeap::new();
    let search = |source: usize| {
        let mut found = Vec::with_capacity(count);
        queue.clear();
        // The bits of non-negative floats sort as the floats do.
        queue.push((Reverse(0), source));
        while let Some((Reverse(bits), node)) = queue.pop().filter(|_| found.len() < count) {
            if std::mem::replace(&mut settled_from[node], source) == source {
                continue;
            }
            let far = f64::from_bits(bits);
            found.extend((node != source).then_some((node, far)));
            // Beyond its `count` shortest edges a hub leads to nothing near enough.
            let onward = neighbours[node].iter().take(count).filter(|&&(next, _)| settled_from[next] != source);
            queue.extend(onward.map(|&(next, length)| (Reverse((far + length).to_bits()), next)));
        }
        found
    };
    (0..neighbours.len()).map(search).collect()
}

/// Stress majorisation: each node in turn moves to the weighted mean of where its partners would have it.
fn relax(spots: &mut [Spot], partners: &Neighbours, rounds: usize) {
    for _ in 0..rounds {
        for (node, partners) in partners.iter().enumerate().filter(|(_, partners)| !partners.is_empty()) {
            let spot = spots[node];
            spots[node] = weighted_mean(partners.iter().map(|&(other, far)| {
                let [x, y] = spots[other];
                let stretch = far / distance([x, y], spot).max(1e-9);
                ([x + stretch * (spot[0] - x), y + stretch * (spot[1] - y)], 1.0 / (far * far))
            }));
        }
    }
}

fn weighted_mean(spots: impl Iterator<Item = (Spot, f64)>) -> Spot {
    let add = |[x, y, total]: [f64; 3], (spot, weight): (Spot, f64)| {
        [x + weight * spot[0], y + weight * spot[1], total + weight]
    };
    let [x, y, total] = spots.fold([0.0; 3], add);
    [x / total, y / total]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn graph(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Neighbours {
        let mut neighbours = vec![Vec::new(); count];
        for (from, to) in edges {
            neighbours[from].push((to, 1.0));
            neighbours[to].push((from, 1.0));
        }
        neighbours
    }

    #[test]
    fn a_grid_comes_out_unfolded() {
        const SIDE: usize = 25;
        let across = (0..SIDE * SIDE).filter(|node| node % SIDE > 0).map(|node| (node - 1, node));
        let spots = lay_out(&graph(SIDE * SIDE, across.chain((SIDE..SIDE * SIDE).map(|node| (node - SIDE, node)))));
        let true_spot = |node: usize| [(node % SIDE) as f64, (node / SIDE) as f64];
        for (a, b) in (0..spots.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let ratio = distance(spots[a], spots[b]) / distance(true_spot(a), true_spot(b));
            assert!((0.7..1.7).contains(&ratio), "nodes {a} and {b} are {ratio} times as far apart as in the grid");
        }
    }

    #[test]
    fn nodes_that_look_alike_are_kept_apart() {
        for count in [2, 3, 12] {
            let star = graph(count, (1..count).map(|leaf| (0, leaf)));
            let chain = graph(count, (1..count).map(|node| (node - 1, node)));
            for spots in [lay_out(&star), lay_out(&chain)] {
                assert!((0..count).all(|a| (0..a).all(|b| distance(spots[a], spots[b]) > 0.3)), "{spots:?}");
            }
        }
    }
}
