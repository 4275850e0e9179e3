//! Closes gaps by moving the ends of lines onto what they nearly touch.

use std::collections::{HashMap, HashSet};

use petgraph::unionfind::UnionFind;

use super::gaps::{Gap, Target};
use super::topology::{Line, Topology};
use crate::Point;

/// The new vertices of each segment, with their shares of the way from its lesser end.
type Splits = HashMap<[usize; 2], Vec<(f64, usize)>>;

pub(super) fn closed(topology: &Topology, gaps: &[Gap]) -> Topology {
    let mut points = topology.vertices.clone();
    let (mut splits, mut new_vertices) = (Splits::new(), HashMap::new());
    let mut groups = UnionFind::<usize>::new(points.len() + gaps.len());
    for gap in gaps {
        let target = match gap.target {
            Target::Vertex(vertex) => vertex,
            Target::Between(ends, share) => *new_vertices.entry((ends, share.to_bits())).or_insert_with(|| {
                let [from, to] = ends.map(|vertex| points[vertex]);
                splits.entry(ends).or_default().push((share, points.len()));
                points.push(Point { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
                points.len() - 1
            }),
        };
        groups.union(gap.end, target);
    }
    splits.values_mut().for_each(|list| list.sort_by(|a, b| a.0.total_cmp(&b.0)));
    // A group lies where its first vertex that need not move does, or else its first.
    let movers: HashSet<_> = gaps.iter().map(|gap| gap.end).collect();
    let (moving, fixed): (Vec<_>, Vec<_>) = (0..points.len()).partition(|vertex| movers.contains(vertex));
    let mut places = vec![None; points.len() + gaps.len()];
    for vertex in fixed.into_iter().chain(moving) {
        places[groups.find_mut(vertex)].get_or_insert(points[vertex]);
    }
    let moved = |vertex: usize| {
        let group = groups.find(vertex);
        (group, places[group].unwrap_or(points[vertex]))
    };
    Topology::from_keys(
        topology.lines.iter().map(|line| (line.feature, split(line, &splits).into_iter().map(moved).collect())),
    )
}

/// A line's vertices, with the new ones among them.
fn split(line: &Line, splits: &Splits) -> Vec<usize> {
    let mut vertices = vec![line.vertices[0]];
    for [from, to] in line.segments() {
        let inner = splits.get(&[from.min(to), from.max(to)]).into_iter().flatten().map(|&(_, vertex)| vertex);
        if from < to {
            vertices.extend(inner);
        } else {
            vertices.extend(inner.rev());
        }
        vertices.push(to);
    }
    vertices
}
