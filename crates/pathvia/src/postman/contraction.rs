//! Takes vertices and arcs out of a graph, and keeps the distances between the vertices that must stay.

use crate::control::Control;
use crate::digraph::Node;
use crate::index::{IndexVec, index_vec};
use crate::paths::Dijkstra;

/// A search for another way gives up after settling this many vertices.
const WITNESS_LIMIT: usize = 40;

/// A vertex with more pairs of arcs in and out stays.
const MOST_PAIRS: usize = 64;

/// Passes end with one that removes less than one in this many of the vertices that could go.
const LEAST_PROGRESS: usize = 50;

const STEPS_BETWEEN_LOOKS: usize = 256;

type Arcs = Vec<(Node, f64)>;

pub(super) struct Contraction {
    outgoing: IndexVec<Node, Arcs>,
    incoming: IndexVec<Node, Arcs>,
    search: Dijkstra,
}

impl Contraction {
    /// No two arcs are parallel.
    pub fn new(vertex_count: usize, arcs: impl Iterator<Item = (Node, Node, f64)>) -> Self {
        let empty = || index_vec![Vec::new(); vertex_count];
        let mut contraction = Self { outgoing: empty(), incoming: empty(), search: Dijkstra::default() };
        for (tail, head, length) in arcs {
            contraction.outgoing[tail].push((head, length));
            contraction.incoming[head].push((tail, length));
        }
        contraction
    }

    pub fn arcs(&self) -> impl Iterator<Item = (Node, Node, f64)> + Clone + '_ {
        self.outgoing.indices().flat_map(|tail| self.outgoing[tail].iter().map(move |&(head, it)| (tail, head, it)))
    }

    /// Removes vertices for as long as that adds no arcs. If told to stop, it leaves the rest.
    pub fn run(&mut self, must_stay: &IndexVec<Node, bool>, control: &Control) {
        let mut left: Vec<Node> = self.outgoing.indices().filter(|&vertex| !must_stay[vertex]).collect();
        let mut steps = 0_usize;
        let mut is_stopped = false;
        let mut goes_on = || {
            steps += 1;
            is_stopped = is_stopped || steps.is_multiple_of(STEPS_BETWEEN_LOOKS) && control.should_stop();
            !is_stopped
        };
        loop {
            let count = left.len();
            left.sort_by_key(|&vertex| self.pair_count(vertex));
            left.retain(|&vertex| !(goes_on() && self.contract(vertex)));
            for tail in self.outgoing.indices().take_while(|_| goes_on()) {
                self.drop_detours(tail);
            }
            if (count - left.len()) * LEAST_PROGRESS <= count {
                return;
            }
        }
    }

    fn pair_count(&self, vertex: Node) -> usize {
        self.incoming[vertex].len() * self.outgoing[vertex].len()
    }

    /// Goes on with the search in hand up to a distance, and never through one vertex.
    fn look_round(&mut self, barred: Node, limit: f64) {
        for _ in 0..WITNESS_LIMIT {
            let Some((vertex, distance)) = self.search.settle().filter(|&(_, distance)| distance <= limit) else {
                return;
            };
            if vertex != barred && self.outgoing[vertex].len() <= MOST_PAIRS {
                for &(head, length) in &self.outgoing[vertex] {
                    self.search.reach(head, distance + length, vertex);
                }
            }
        }
    }

    fn contract(&mut self, vertex: Node) -> bool {
        if self.pair_count(vertex) > MOST_PAIRS {
            return false;
        }
        let (incoming, outgoing) = (self.incoming[vertex].clone(), self.outgoing[vertex].clone());
        let longest = outgoing.iter().map(|&(_, length)| length).fold(0.0, f64::max);
        let mut shortcuts = Vec::new();
        for &(tail, first) in &incoming {
            self.search.reset(self.outgoing.len());
            self.search.reach(tail, 0.0, tail);
            if incoming.len().min(outgoing.len()) > 1 {
                self.look_round(vertex, first + longest);
            }
            let through = outgoing.iter().map(|&(head, second)| (tail, head, first + second));
            shortcuts.extend(through.filter(|&(_, head, length)| length < self.search.distance(head)));
        }
        if shortcuts.len() > incoming.len() + outgoing.len() {
            return false;
        }
        incoming.iter().for_each(|&(tail, _)| self.remove(tail, vertex));
        outgoing.iter().for_each(|&(head, _)| self.remove(vertex, head));
        shortcuts.into_iter().for_each(|(tail, head, length)| self.add(tail, head, length));
        true
    }

    /// Drops each arc whose head is nearer by another way.
    fn drop_detours(&mut self, tail: Node) {
        if !(2..=MOST_PAIRS).contains(&self.outgoing[tail].len()) {
            return;
        }
        let arcs = self.outgoing[tail].clone();
        self.search.reset(self.outgoing.len());
        for &(head, length) in &arcs {
            self.search.reach(head, length, tail);
        }
        self.look_round(tail, arcs.iter().map(|&(_, length)| length).fold(0.0, f64::max));
        for (head, length) in arcs {
            if self.search.distance(head) < length {
                self.remove(tail, head);
            }
        }
    }

    fn remove(&mut self, tail: Node, head: Node) {
        self.outgoing[tail].retain(|arc| arc.0 != head);
        self.incoming[head].retain(|arc| arc.0 != tail);
    }

    fn add(&mut self, tail: Node, head: Node, length: f64) {
        for (arcs, end) in [(&mut self.outgoing[tail], head), (&mut self.incoming[head], tail)] {
            match arcs.iter_mut().find(|arc| arc.0 == end) {
                Some(parallel) => parallel.1 = parallel.1.min(length),
                None => arcs.push((end, length)),
            }
        }
    }
}
