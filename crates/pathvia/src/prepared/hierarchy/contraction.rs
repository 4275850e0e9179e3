//! Builds the hierarchy, in as many sittings as the callers' limits need.
//!
//! Contracting a vertex removes it, and adds a shortcut for each way through it unless a *witness*, a way round that is
//! no longer, is found. That keeps all distances between the other vertices. A missed witness only costs a shortcut.

use super::ranked::{Hierarchy, inverse};
use crate::digraph::{Digraph, DigraphBuilder, Node, OutArc, Shortcut};
use crate::index::IndexVec;
use crate::paths::{Dijkstra, Heap};

/// A search for witnesses gives up after this many vertices, or after only a few when it is for a first priority.
const MOST_SETTLED: usize = 300;
const FIRST_SETTLED: usize = 8;

/// A vertex keeps its turn unless its priority has risen this far above the next. That saves weighing it again.
const PRIORITY_SLACK: f64 = 0.5;

/// What is left becomes the core once its vertices have this many arcs out on average. Maps stay below that to the
/// end; on graphs with no hierarchy in them, going on would take very long.
const CORE_DEGREE: usize = 60;

/// Vertices go in order of their depth in the hierarchy, plus these weights times the ratios of what contracting them
/// adds and removes: arcs, and the original arcs that those stand for.
const ARC_WEIGHT: f64 = 6.0;
const HOP_WEIGHT: f64 = 4.0;

#[derive(Clone, Copy)]
struct Link {
    other: Node,
    skipped: Shortcut,
    /// The number of original arcs that it stands for.
    hops: u32,
    length: f64,
}

#[derive(Clone, Default)]
struct Vertex {
    /// Once it is contracted, these stay as they were then, and lead to higher ranks.
    leaving: Vec<Link>,
    entering: Vec<Link>,
    depth: u32,
}

/// The steps of the work, each over all vertices.
enum Phase {
    Copying,
    Weighing,
    Contracting,
    Ranking { rank_of: IndexVec<Node, Node>, up: DigraphBuilder, down: DigraphBuilder },
}

pub(crate) struct Contraction {
    phase: Phase,
    /// How many vertices the phase has dealt with.
    done: usize,
    vertices: IndexVec<Node, Vertex>,
    queue: Heap<Node>,
    order: IndexVec<Node, Node>,
    arcs_left: usize,
    core_size: usize,
    witness_search: Dijkstra,
    /// The shortcuts that the vertex last weighed needs, each with its tail.
    shortcuts: Vec<(Node, Link)>,
    /// Vertices settled in all.
    pub work: u64,
}

impl Contraction {
    pub fn new(graph: &Digraph) -> Self {
        Self {
            phase: Phase::Copying,
            done: 0,
            vertices: IndexVec::with_capacity(graph.node_count()),
            queue: Heap::default(),
            order: IndexVec::with_capacity(graph.node_count()),
            arcs_left: graph.arc_count(),
            core_size: 0,
            witness_search: Dijkstra::default(),
            shortcuts: Vec::new(),
            work: 0,
        }
    }

    /// From 0 to 1. The last vertices take longest.
    pub fn share_done(&self, graph: &Digraph) -> f64 {
        (self.order.len() as f64 / graph.node_count().max(1) as f64).powi(2)
    }

    /// Does one small piece of the work. Returns the hierarchy after the last.
    pub fn step(&mut self, graph: &Digraph) -> Option<Hierarchy> {
        if self.done == graph.node_count() {
            return self.next_phase();
        }
        let next = Node::new(self.done);
        match &mut self.phase {
            Phase::Copying => self.copy_arcs(graph, next),
            Phase::Weighing => {
                let priority = self.weigh(next, FIRST_SETTLED);
                self.queue.push(priority, next);
            }
            Phase::Contracting => {
                self.contract_next();
                self.done = self.order.len();
                return None;
            }
            Phase::Ranking { rank_of, up, down } => {
                let vertex = std::mem::take(&mut self.vertices[self.order[next]]);
                for (links, builder) in [(vertex.leaving, up), (vertex.entering, down)] {
                    links.iter().for_each(|link| {
                        builder.add(OutArc { head: rank_of[link.other], shortcut: link.skipped, length: link.length })
                    });
                    builder.finish_node();
                }
            }
        }
        self.done += 1;
        None
    }

    fn next_phase(&mut self) -> Option<Hierarchy> {
        self.done = 0;
        self.phase = match std::mem::replace(&mut self.phase, Phase::Copying) {
            Phase::Copying => Phase::Weighing,
            Phase::Weighing => Phase::Contracting,
            Phase::Contracting => {
                let builder = || DigraphBuilder::new(self.order.len(), 0);
                Phase::Ranking { rank_of: inverse(&self.order), up: builder(), down: builder() }
            }
            Phase::Ranking { up, down, .. } => {
                return Some(Hierarchy::new(std::mem::take(&mut self.order), up.build(), down.build(), self.core_size));
            }
        };
        None
    }

    fn copy_arcs(&mut self, graph: &Digraph, tail: Node) {
        let link = |other, length| Link { other, skipped: Shortcut::NONE, hops: 1, length };
        let arcs = graph.arcs_from(tail);
        let needed = arcs.iter().map(|arc| arc.head).fold(tail, Node::max).index() + 1;
        if self.vertices.len() < needed {
            self.vertices.resize(needed, Vertex::default());
        }
        self.vertices[tail].leaving = arcs.iter().map(|arc| link(arc.head, arc.length)).collect();
        arcs.iter().for_each(|arc| self.vertices[arc.head].entering.push(link(tail, arc.length)));
    }

    /// Priorities are brought up to date only when a vertex's turn comes, and it goes back if it has lost its place.
    fn contract_next(&mut self) {
        let left = self.vertices.len() - self.order.len();
        let Some((_, vertex)) = self.queue.pop() else { return };
        if self.core_size > 0 || self.arcs_left > CORE_DEGREE * left {
            self.core_size += 1;
            self.order.push(vertex);
            return;
        }
        let priority = self.weigh(vertex, MOST_SETTLED);
        if self.queue.peek().is_some_and(|(next, _)| next + PRIORITY_SLACK < priority) {
            self.queue.push(priority, vertex);
        } else {
            self.contract(vertex);
        }
    }

    /// Finds the shortcuts that contracting the vertex would need, and returns its priority.
    fn weigh(&mut self, vertex: Node, most_settled: usize) -> f64 {
        self.shortcuts.clear();
        // The vertex's rank, should it be contracted now.
        let skipped = Shortcut::new(self.order.len());
        for place in 0..self.vertices[vertex].entering.len() {
            let first = self.vertices[vertex].entering[place];
            self.search_round(vertex, first, most_settled);
            for second in self.vertices[vertex].leaving.iter().filter(|second| second.other != first.other) {
                let length = first.length + second.length;
                if self.witness_search.distance(second.other) > length {
                    let hops = first.hops.saturating_add(second.hops);
                    self.shortcuts.push((first.other, Link { other: second.other, skipped, hops, length }));
                }
            }
        }
        let Vertex { leaving, entering, depth } = &self.vertices[vertex];
        let removed_hops: f64 = leaving.iter().chain(entering).map(|link| f64::from(link.hops)).sum();
        let added_hops: f64 = self.shortcuts.iter().map(|(_, link)| f64::from(link.hops)).sum();
        let arc_ratio = self.shortcuts.len() as f64 / (leaving.len() + entering.len()).max(1) as f64;
        f64::from(*depth) + ARC_WEIGHT * arc_ratio + HOP_WEIGHT * added_hops / removed_hops.max(1.0)
    }

    /// Searches from the tail of `first` without passing `vertex`, until each way through that has a witness or cannot.
    fn search_round(&mut self, vertex: Node, first: Link, most_settled: usize) {
        let search = &mut self.witness_search;
        let onward = &self.vertices[vertex].leaving;
        let open_limit = |search: &Dijkstra| {
            let through = onward.iter().map(|second| (second.other, first.length + second.length));
            through
                .filter(|&(head, length)| search.distance(head) > length)
                .map(|(_, length)| length)
                .fold(-1.0, f64::max)
        };
        search.reset(self.vertices.len());
        search.reach(first.other, 0.0, first.other);
        let mut limit = open_limit(search);
        for _ in 0..most_settled {
            let Some((node, distance)) = search.settle().filter(|&(_, distance)| distance <= limit) else { break };
            self.work += 1;
            for link in &self.vertices[node].leaving {
                if link.other != vertex && distance + link.length <= limit {
                    search.reach(link.other, distance + link.length, node);
                }
            }
            limit = open_limit(search);
        }
    }

    /// `shortcuts` must be this vertex's.
    fn contract(&mut self, vertex: Node) {
        self.order.push(vertex);
        let contracted = std::mem::take(&mut self.vertices[vertex]);
        self.arcs_left -= contracted.leaving.len() + contracted.entering.len();
        for link in &contracted.leaving {
            self.vertices[link.other].entering.retain(|back| back.other != vertex);
        }
        for link in &contracted.entering {
            self.vertices[link.other].leaving.retain(|back| back.other != vertex);
        }
        for link in contracted.leaving.iter().chain(&contracted.entering) {
            let depth = &mut self.vertices[link.other].depth;
            *depth = (*depth).max(contracted.depth + 1);
        }
        self.vertices[vertex] = contracted;
        for &(tail, link) in &self.shortcuts {
            self.arcs_left += usize::from(insert(&mut self.vertices[tail].leaving, link));
            insert(&mut self.vertices[link.other].entering, Link { other: tail, ..link });
        }
    }
}

/// Keeps the shorter of two links to one vertex. Returns whether the list grew.
fn insert(links: &mut Vec<Link>, new: Link) -> bool {
    let Some(old) = links.iter_mut().find(|old| old.other == new.other) else {
        links.push(new);
        return true;
    };
    if new.length < old.length {
        *old = new;
    }
    false
}
