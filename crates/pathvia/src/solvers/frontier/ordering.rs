//! Looks for an order of the nodes that keeps the frontier small, by a beam search. Only speed depends on it.
//!
//! The frontier is the placed nodes that have an unplaced neighbour.

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::network::Network;
use crate::digraph::Node;
use crate::index::IndexVec;

/// A terminal with more neighbours, such as a free end, comes first: else they would all wait for it in the frontier.
const MOST_TERMINAL_NEIGHBOURS: usize = 8;

/// About the logarithm of the factor by which a frontier node multiplies the states, by its unplaced neighbours.
const WEIGHTS: [f32; 4] = [0.0, 0.8, 1.05, 1.15];

/// The beam judges a beginning as if its frontier stayed for this many more steps.
const LOOKAHEAD: f32 = 8.0;

/// In units of an arc scanned by a search.
const WORK_PER_CANDIDATE: u64 = 20;
const NODES_COPIED_PER_WORK: u64 = 16;

pub(super) struct Ordering {
    /// All but the hub.
    pub nodes: Vec<Node>,
    /// A guess at the states of a whole sweep.
    pub states: f32,
}

pub(super) struct Orderer {
    first: Vec<Node>,
    others: Vec<Node>,
    /// Among the others, each once.
    neighbours: IndexVec<Node, Vec<Node>>,
    most_width: usize,
    starts: Vec<Node>,
    pub work: u64,
}

#[derive(Clone)]
struct Beginning {
    nodes: Vec<Node>,
    is_placed: IndexVec<Node, bool>,
    unplaced_neighbours: IndexVec<Node, u8>,
    frontier: Vec<Node>,
    weight: f32,
    states: f32,
    /// The same for all orders of the same nodes.
    hash: u64,
}

impl Orderer {
    /// `None` if some node has too many neighbours for any frontier of `most_width` nodes.
    pub fn new(network: &Network<'_>, most_width: usize) -> Option<Self> {
        let graph = &network.problem.graph;
        let mut neighbours = graph.for_each_node(Vec::new());
        for node in graph.nodes() {
            neighbours[node].extend(network.neighbours(node).map(|(_, other)| other));
            neighbours[node].sort_unstable();
            neighbours[node].dedup();
        }
        let is_first = |&node: &Node| network.is_terminal(node) && neighbours[node].len() > MOST_TERMINAL_NEIGHBOURS;
        let (first, others): (Vec<_>, Vec<_>) =
            graph.nodes().filter(|&node| Some(node) != network.hub).partition(is_first);
        for list in neighbours.iter_mut() {
            list.retain(|node| Some(*node) != network.hub && !first.contains(node));
        }
        let most_width = most_width - first.len();
        let work = WORK_PER_CANDIDATE * graph.arc_count() as u64;
        let fits = others.iter().all(|&node| neighbours[node].len() <= 2 * most_width);
        fits.then_some(Self { first, others, neighbours, most_width, starts: Vec::new(), work })
    }

    /// Each call begins at another outlying node. `None` if the frontier grew too wide.
    pub fn search(&mut self, beam_width: usize) -> Option<Ordering> {
        let mut beam = vec![Beginning {
            nodes: self.first.clone(),
            is_placed: self.neighbours.iter().map(|_| false).collect(),
            unplaced_neighbours: self.neighbours.iter().map(|list| list.len() as u8).collect(),
            frontier: Vec::new(),
            weight: 0.0,
            states: 0.0,
            hash: 0,
        }];
        if let Some(start) = self.next_start() {
            beam[0] = self.extended(&beam[0], start);
        }
        for _ in 1..self.others.len() {
            beam = self.next_beam(&beam, beam_width);
            beam.first()?;
        }
        let best = beam.into_iter().min_by(|a, b| a.states.total_cmp(&b.states))?;
        Some(Ordering { nodes: best.nodes, states: best.states })
    }

    /// The node farthest from the last start that has not been one yet.
    fn next_start(&mut self) -> Option<Node> {
        let mut reached = vec![*self.starts.last().or(self.others.first())?];
        let mut is_reached: IndexVec<Node, bool> = self.neighbours.iter().map(|_| false).collect();
        is_reached[reached[0]] = true;
        let mut scanned = 0;
        while let Some(&node) = reached.get(scanned) {
            reached
                .extend(self.neighbours[node].iter().filter(|&&next| !std::mem::replace(&mut is_reached[next], true)));
            scanned += 1;
        }
        let start = reached.iter().rfind(|node| !self.starts.contains(node)).or(reached.last()).copied();
        self.starts.extend(start);
        start
    }

    fn next_beam(&mut self, beam: &[Beginning], beam_width: usize) -> Vec<Beginning> {
        let mut candidates = Vec::new();
        let mut nodes: Vec<Node> = Vec::new();
        for beginning in beam {
            let is_unplaced = |node: &&Node| !beginning.is_placed[**node];
            nodes.clear();
            for &next in beginning.frontier.iter().flat_map(|&node| &self.neighbours[node]).filter(is_unplaced) {
                if !nodes.contains(&next) {
                    nodes.push(next);
                }
            }
            if nodes.is_empty() {
                nodes.extend(self.others.iter().find(is_unplaced));
            }
            let score = |node| beginning.states + LOOKAHEAD * self.weight_with(beginning, node).exp();
            candidates.extend(nodes.iter().map(|&node| (score(node), beginning, node)));
        }
        // Ties go to the neighbours of the oldest frontier node, which keeps the frontier straight.
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.work += WORK_PER_CANDIDATE * candidates.len() as u64;
        self.work += (beam.len() * self.neighbours.len()) as u64 / NODES_COPIED_PER_WORK;
        let mut seen = FxHashSet::default();
        let distinct =
            candidates.into_iter().filter(|&(_, beginning, node)| seen.insert(beginning.hash ^ hash_of(node)));
        let next = distinct.take(beam_width).map(|(_, beginning, node)| self.extended(beginning, node));
        next.filter(|beginning| beginning.frontier.len() <= self.most_width).collect()
    }

    fn weight_with(&self, beginning: &Beginning, node: Node) -> f32 {
        let weight_at = |count: u8| WEIGHTS[usize::from(count).min(WEIGHTS.len() - 1)];
        let placed = self.neighbours[node].iter().filter(|&&other| beginning.is_placed[other]);
        let counts = placed.map(|&other| beginning.unplaced_neighbours[other]);
        let relief: f32 = counts.map(|count| weight_at(count) - weight_at(count - 1)).sum();
        beginning.weight + weight_at(beginning.unplaced_neighbours[node]) - relief
    }

    fn extended(&self, beginning: &Beginning, node: Node) -> Beginning {
        let mut next = beginning.clone();
        next.weight = self.weight_with(beginning, node);
        next.states += next.weight.exp();
        next.hash ^= hash_of(node);
        next.nodes.push(node);
        next.is_placed[node] = true;
        self.neighbours[node].iter().for_each(|&other| next.unplaced_neighbours[other] -= 1);
        next.frontier.push(node);
        next.frontier.retain(|&node| next.unplaced_neighbours[node] > 0);
        next
    }
}

fn hash_of(node: Node) -> u64 {
    xxh3_64(&node.raw().to_le_bytes())
}
