//! The radial graph of a planar drawing: it joins each site to each face that has a corner there.
//!
//! A line along its edges meets the drawing only at sites, so a path can cross it only there, and once at each.

use crate::digraph::Node;
use crate::index::{IndexVec, index_type, index_vec};
use crate::solvers::legs::charts::{Angle, Embedding, site_of};
use crate::solvers::legs::model::Model;

index_type! {
    /// The sites keep their numbers, and the faces follow.
    Vertex
}

index_type! {
    /// An edge of the radial graph. It also names the street that follows it round its site.
    Corner
}

/// Euler's formula: a connected drawing is planar just when its sites and faces are this many more than its edges.
const EULER_CHARACTERISTIC: usize = 2;

pub(super) struct RadialGraph {
    /// The corners at each vertex, in the same sense round all of them.
    corners: IndexVec<Vertex, Vec<Corner>>,
    /// The site and the face of each.
    ends: IndexVec<Corner, [Vertex; 2]>,
    site_count: usize,
}

impl RadialGraph {
    /// `None` unless the drawing is planar and connected, and holds every arc that a walk can take between its first
    /// and its last.
    pub fn new(model: &Model<'_>, embedding: &Embedding) -> Option<Self> {
        let neighbours = neighbours_in_order(model, embedding)?;
        let mut radial = Self { corners: IndexVec::new(), ends: IndexVec::new(), site_count: neighbours.len() };
        for (site, around) in neighbours.iter_enumerated() {
            let corners = around.iter().map(|_| radial.ends.push([site; 2])).collect();
            radial.corners.push(corners);
        }
        let streets: IndexVec<Corner, Vertex> = neighbours.iter().flatten().copied().collect();
        for first in streets.indices() {
            let mut face = Vec::new();
            let mut corner = first;
            while radial.is_site(radial.ends[corner][1]) {
                radial.ends[corner][1] = radial.corners.next_idx();
                face.push(corner);
                let (site, neighbour) = (radial.ends[corner][0], streets[corner]);
                let back = neighbours[neighbour].iter().position(|&other| other == site)?;
                corner = radial.corners[neighbour][(back + 1) % neighbours[neighbour].len()];
            }
            if !face.is_empty() {
                // A walk along a face's streets turns against the sense in which they are listed round a site.
                face.reverse();
                radial.corners.push(face);
            }
        }
        radial.is_on_one_sphere().then_some(radial)
    }

    /// No proof rests on the planarity test, because this checks its drawing.
    fn is_on_one_sphere(&self) -> bool {
        let Some(&[first, _]) = self.ends.first() else { return false };
        let mut is_reached: IndexVec<Vertex, bool> = index_vec![false; self.corners.len()];
        let mut waiting = vec![first];
        while let Some(vertex) = waiting.pop() {
            if !std::mem::replace(&mut is_reached[vertex], true) {
                waiting.extend(self.corners[vertex].iter().map(|&corner| self.across(corner, vertex)));
            }
        }
        let is_connected = self.ends.iter().all(|&[site, _]| is_reached[site]);
        let vertex_count = is_reached.iter().filter(|&&is_reached| is_reached).count();
        is_connected && vertex_count == self.ends.len() / 2 + EULER_CHARACTERISTIC
    }

    pub fn has_site(&self, site: Node) -> bool {
        !self.corners[vertex_of(site)].is_empty()
    }

    pub fn is_site(&self, vertex: Vertex) -> bool {
        vertex.index() < self.site_count
    }

    pub fn corners_at(&self, vertex: Vertex) -> &[Corner] {
        &self.corners[vertex]
    }

    /// The corner's other end.
    pub fn across(&self, corner: Corner, from: Vertex) -> Vertex {
        self.ends[corner][usize::from(self.is_site(from))]
    }
}

pub(super) fn vertex_of(site: Node) -> Vertex {
    Vertex::new(site.index())
}

fn neighbours_in_order(model: &Model<'_>, embedding: &Embedding) -> Option<IndexVec<Vertex, Vec<Vertex>>> {
    let (graph, problem) = (model.graph(), model.problem);
    let mut around: IndexVec<Vertex, Vec<(Angle, Vertex)>> = index_vec![Vec::new(); graph.node_count()];
    let mut undrawn_ends = Vec::new();
    for tail in graph.nodes() {
        for (arc, place) in graph.arcs_from(tail).iter().zip(graph.arc_range(tail)) {
            let [from, to] = [tail, arc.head].map(|node| vertex_of(site_of(model, node)));
            match embedding.angles(place) {
                Some([exit, entry]) => {
                    around[from].push((exit, to));
                    around[to].push((entry, from));
                }
                // No walk takes the first kind of arc, and one that takes the second passes no stop.
                None if from == to || (tail, arc.head) == (problem.source, problem.target) => {}
                None if tail == problem.source => undrawn_ends.push(from),
                None if arc.head == problem.target => undrawn_ends.push(to),
                None => return None,
            }
        }
    }
    // A free end is no place on the drawing. One that is drawn must be so with all its arcs.
    undrawn_ends.iter().all(|&end| around[end].is_empty()).then_some(())?;
    let in_order = |streets: &mut Vec<(Angle, Vertex)>| {
        streets.sort_unstable();
        streets.dedup();
        streets.iter().map(|&(_, neighbour)| neighbour).collect()
    };
    Some(around.iter_mut().map(in_order).collect())
}
