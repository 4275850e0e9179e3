//! A growing, evenly spread sample of a connected graph's nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::neighbours::{Neighbours, shortest_first};
use super::plane::Spot;

/// Each new member is the node farthest from all before it. Members are numbered in that order.
pub(super) struct Sample<'a> {
    neighbours: &'a Neighbours,
    /// For each node, the nearest member and the distance to it.
    nearest: Vec<(usize, f64)>,
    /// For each member, what `nearest` was just before it joined.
    predecessors: Vec<(usize, f64)>,
    /// Each other node once, by the bits of a distance that may since have fallen.
    candidates: BinaryHeap<(u64, usize)>,
}

impl<'a> Sample<'a> {
    pub fn new(neighbours: &'a Neighbours) -> Self {
        let candidates = (0..neighbours.len()).map(|node| (f64::INFINITY.to_bits(), node)).collect();
        Self { neighbours, nearest: vec![(0, f64::INFINITY); neighbours.len()], predecessors: Vec::new(), candidates }
    }

    /// Adds members, and returns their graph: two are joined where the nodes nearest to each meet.
    pub fn grow_to(&mut self, size: usize) -> Neighbours {
        while self.predecessors.len() < size
            && let Some((bits, node)) = self.candidates.pop()
        {
            match self.nearest[node].1.to_bits() {
                current if current == bits => self.add(node),
                current => self.candidates.push((current, node)),
            }
        }
        let mut level = vec![Vec::new(); self.predecessors.len()];
        for (neighbours, &(member, far)) in self.neighbours.iter().zip(&self.nearest) {
            let beyond =
                neighbours.iter().map(|&(next, length)| (self.nearest[next].0, far + length + self.nearest[next].1));
            level[member].extend(beyond.filter(|&(other, _)| other != member));
        }
        level.iter_mut().for_each(shortest_first);
        level
    }

    /// Dijkstra's search, as far as the new member is the nearest.
    fn add(&mut self, node: usize) {
        let member = self.predecessors.len();
        self.predecessors.push(std::mem::replace(&mut self.nearest[node], (member, 0.0)));
        let mut queue = BinaryHeap::from([(Reverse(0), node)]);
        while let Some((Reverse(bits), node)) = queue.pop() {
            for &(next, length) in &self.neighbours[node] {
                let far = f64::from_bits(bits) + length;
                if far < self.nearest[next].1 {
                    self.nearest[next] = (member, far);
                    queue.push((Reverse(far.to_bits()), next));
                }
            }
        }
    }

    /// The nearest earlier member, and the distance to it.
    pub fn predecessor(&self, member: usize) -> (usize, f64) {
        self.predecessors[member]
    }

    /// Once every node is a member, turns a list by member into a list by node.
    pub fn in_node_order(&self, spots: Vec<Spot>) -> Vec<Spot> {
        self.nearest.iter().map(|&(member, _)| spots[member]).collect()
    }
}
