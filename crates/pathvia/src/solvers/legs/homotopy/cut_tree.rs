//! A tree in the radial graph that joins some stops through few other sites, and the polygon that a cut along it leaves.
//!
//! It branches only at stops and faces, and its leaves are stops. So every other site on it lies within a *segment*, a
//! stretch between two of those, and a path crosses a segment at most as often as it has sites.

use std::collections::VecDeque;

use rand::Rng;
use rand::seq::SliceRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::curves::{Polygon, Side};
use super::radial::{Corner, RadialGraph, Vertex, vertex_of};
use crate::digraph::Node;

/// In units of an arc scanned by a search.
const WORK_PER_CORNER: u64 = 2;

pub(super) struct CutTree<'a> {
    radial: &'a RadialGraph,
    root: Vertex,
    /// The stops that have yet to be joined.
    waiting: FxHashSet<Vertex>,
    stops: Vec<Vertex>,
    faces: Vec<Vertex>,
    /// The sites within segments.
    passed: Vec<Vertex>,
    corners: FxHashSet<Corner>,
    pub work: u64,
}

impl<'a> CutTree<'a> {
    pub fn new(radial: &'a RadialGraph, root: Node, others: &[Node]) -> Self {
        let (root, waiting) = (vertex_of(root), others.iter().copied().map(vertex_of).collect());
        let (faces, passed, corners) = Default::default();
        Self { radial, root, waiting, stops: vec![root], faces, passed, corners, work: 0 }
    }

    pub fn has_stop(&self, stop: Node) -> bool {
        self.stops.contains(&vertex_of(stop))
    }

    pub fn site_count(&self) -> usize {
        self.stops.len() + self.passed.len()
    }

    /// Joins the nearest stop that is waiting, if there is one. Ties are broken at random.
    pub fn grow(&mut self, random: &mut impl Rng) -> bool {
        self.stops.shuffle(random);
        self.faces.shuffle(random);
        let mut queue: VecDeque<Vertex> = self.stops.iter().chain(&self.faces).copied().collect();
        let mut reached_by: FxHashMap<Vertex, Option<Corner>> =
            queue.iter().chain(&self.passed).map(|&vertex| (vertex, None)).collect();
        while let Some(vertex) = queue.pop_front().filter(|_| !self.waiting.is_empty()) {
            if self.waiting.remove(&vertex) {
                self.join(vertex, &reached_by);
                return true;
            }
            let corners = self.radial.corners_at(vertex);
            self.work += WORK_PER_CORNER * corners.len() as u64;
            let (later, sooner) = corners.split_at(random.random_range(0..corners.len()));
            for &corner in sooner.iter().chain(later) {
                let next = self.radial.across(corner, vertex);
                reached_by.entry(next).or_insert_with(|| {
                    queue.push_back(next);
                    Some(corner)
                });
            }
        }
        false
    }

    fn join(&mut self, stop: Vertex, reached_by: &FxHashMap<Vertex, Option<Corner>>) {
        self.stops.push(stop);
        let mut vertex = stop;
        while let Some(corner) = reached_by[&vertex] {
            self.corners.insert(corner);
            if !self.radial.is_site(vertex) {
                self.faces.push(vertex);
            } else if vertex != stop {
                self.passed.push(vertex);
            }
            vertex = self.radial.across(corner, vertex);
        }
    }

    /// `stops` are the tree's, at least two, in the order of the path.
    pub fn polygon(&mut self, stops: &[Node]) -> Polygon {
        let mut polygon = Polygon { stop_count: stops.len(), sides: Vec::new(), capacities: Vec::new() };
        // Each segment that has been passed on one bank, by its least site.
        let mut segments: FxHashMap<Vertex, usize> = FxHashMap::default();
        let mut run: Vec<Vertex> = Vec::new();
        for (vertex, degree) in self.walk_round() {
            let stop = stops.iter().position(|&stop| vertex_of(stop) == vertex);
            if stop.is_none() && degree == 2 {
                run.extend(self.radial.is_site(vertex).then_some(vertex));
                continue;
            }
            if let Some(&least) = run.iter().min() {
                let is_first = !segments.contains_key(&least);
                let segment = *segments.entry(least).or_insert(polygon.capacities.len());
                polygon.capacities.extend(is_first.then_some(run.len()));
                polygon.sides.push(Side::Bank { segment, is_first });
                run.clear();
            }
            polygon.sides.extend(stop.map(Side::Stop));
        }
        polygon
    }

    /// The vertices that a walk round the tree meets, each with its degree. It ends at the root.
    fn walk_round(&mut self) -> Vec<(Vertex, usize)> {
        let on_tree = |vertex: Vertex| -> Vec<Corner> {
            self.radial.corners_at(vertex).iter().copied().filter(|corner| self.corners.contains(corner)).collect()
        };
        let (mut vertex, mut corner) = (self.root, on_tree(self.root)[0]);
        let mut met = Vec::new();
        for _ in 0..2 * self.corners.len() {
            vertex = self.radial.across(corner, vertex);
            let around = on_tree(vertex);
            let arrival = around.iter().position(|&other| other == corner).expect("the walk came along the tree");
            corner = around[(arrival + 1) % around.len()];
            met.push((vertex, around.len()));
        }
        self.work += met.iter().map(|&(vertex, _)| self.radial.corners_at(vertex).len() as u64).sum::<u64>();
        met
    }
}
