//! A graph's edges and turns, without its names.

use crate::{Edge, EdgeId, NodeId, Turns};

/// Doubles hold every integer up to this.
pub(crate) const LARGEST_INTEGER: f64 = (1u64 << 53) as f64;

/// A neighbour, and the edge between.
pub(crate) type Step = (NodeId, EdgeId);

#[derive(Clone, Debug)]
struct Adjacency {
    first_step: Vec<u32>,
    steps: Vec<Step>,
}

impl Adjacency {
    /// `ends` says which end of an edge lists it, and which is the neighbour.
    fn new(node_count: usize, edges: &[Edge], ends: impl Fn(&Edge) -> (NodeId, NodeId)) -> Self {
        let for_each_step = |visit: &mut dyn FnMut(NodeId, Step)| {
            for (edge, id) in edges.iter().zip(0..) {
                let (node, neighbour) = ends(edge);
                visit(node, (neighbour, EdgeId(id)));
                if edge.two_way && node != neighbour {
                    visit(neighbour, (node, EdgeId(id)));
                }
            }
        };
        let mut first_step = vec![0u32; node_count + 1];
        for_each_step(&mut |node, _| first_step[node.index() + 1] += 1);
        for node in 0..node_count {
            first_step[node + 1] += first_step[node];
        }
        let mut next = first_step.clone();
        let mut steps = vec![(NodeId(0), EdgeId(0)); first_step[node_count] as usize];
        for_each_step(&mut |node, step| {
            steps[next[node.index()] as usize] = step;
            next[node.index()] += 1;
        });
        Self { first_step, steps }
    }

    #[inline]
    fn at(&self, node: NodeId) -> &[Step] {
        &self.steps[self.first_step[node.index()] as usize..self.first_step[node.index() + 1] as usize]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Topology {
    pub edges: Vec<Edge>,
    outgoing: Adjacency,
    /// `None` if every edge is two-way, so that it would equal `outgoing`.
    incoming: Option<Adjacency>,
    turns: Turns,
    grain: Option<f64>,
}

impl Topology {
    /// Every edge's ends must be below `node_count`.
    pub fn new(node_count: usize, edges: Vec<Edge>) -> Self {
        let outgoing = Adjacency::new(node_count, &edges, |edge| (edge.from, edge.to));
        let has_one_way_edge = edges.iter().any(|edge| !edge.two_way);
        let incoming = has_one_way_edge.then(|| Adjacency::new(node_count, &edges, |edge| (edge.to, edge.from)));
        let grain = grain(edges.iter().map(|edge| edge.length));
        Self { edges, outgoing, incoming, turns: Turns::default(), grain }
    }

    pub fn set_turns(&mut self, turns: Turns) {
        let charges = turns.iter().filter_map(|(_, cost)| cost).collect::<Vec<_>>();
        self.grain = grain(self.edges.iter().map(|edge| edge.length).chain(charges.iter().copied()));
        self.turns = turns;
    }

    pub fn turns(&self) -> &Turns {
        &self.turns
    }

    pub fn node_count(&self) -> usize {
        self.outgoing.first_step.len() - 1
    }

    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.node_count() as u32).map(NodeId)
    }

    #[inline]
    pub fn edge(&self, edge: EdgeId) -> &Edge {
        &self.edges[edge.index()]
    }

    #[inline]
    pub fn steps_from(&self, node: NodeId) -> &[Step] {
        self.outgoing.at(node)
    }

    #[inline]
    pub fn steps_into(&self, node: NodeId) -> &[Step] {
        self.incoming.as_ref().unwrap_or(&self.outgoing).at(node)
    }

    /// The steps from the node and into it. A two-way edge may come twice.
    pub fn steps_at(&self, node: NodeId) -> impl Iterator<Item = Step> + '_ {
        let incoming = self.incoming.as_ref().map_or(&[][..], |incoming| incoming.at(node));
        self.steps_from(node).iter().chain(incoming).copied()
    }

    /// Every cost is a multiple of this; `None` with decimal lengths.
    pub fn grain(&self) -> Option<f64> {
        self.grain
    }
}

/// The greatest common divisor, if all are integers.
fn grain(lengths: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    if lengths.clone().any(|length| length.fract() != 0.0) {
        return None;
    }
    let mut divisor = 0;
    // A longer edge is only in walks whose cost is past the exact range.
    for length in lengths.filter(|&length| length <= LARGEST_INTEGER) {
        let mut other = length as u64;
        while other != 0 {
            (divisor, other) = (other, divisor % other);
        }
        if divisor == 1 {
            break;
        }
    }
    Some(divisor.max(1) as f64)
}
