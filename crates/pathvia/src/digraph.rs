//! The solvers' own graph: flat adjacency arrays with no parallel arcs and no self-loops.

use std::ops::Range;

use crate::bytes::{Malformed, Reader, Writer, ensure};
use crate::index::{self, IndexVec, Indices, index_type, index_vec};

index_type! {
    /// A node of a [`Digraph`].
    Node
}

index_type! {
    /// Names what a contracted arc skips. Whoever contracts the graph keeps the list.
    Shortcut
}

impl Shortcut {
    pub const NONE: Self = Self::from_raw(u32::MAX);
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct OutArc {
    pub head: Node,
    pub shortcut: Shortcut,
    pub length: f64,
}

impl OutArc {
    /// An arc that skips nothing.
    pub fn new(head: Node, length: f64) -> Self {
        Self { head, shortcut: Shortcut::NONE, length }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Digraph {
    first_arc: IndexVec<Node, u32>,
    arcs: Vec<OutArc>,
}

impl Digraph {
    pub fn node_count(&self) -> usize {
        self.first_arc.len() - 1
    }

    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    pub fn nodes(&self) -> impl Indices<Node> + use<> {
        index::first(self.node_count())
    }

    /// A list with this value for each node.
    pub fn for_each_node<T: Clone>(&self, value: T) -> IndexVec<Node, T> {
        index_vec![value; self.node_count()]
    }

    pub fn arcs(&self) -> &[OutArc] {
        &self.arcs
    }

    /// The places in [`arcs`](Self::arcs) of those that leave `tail`.
    #[inline]
    pub fn arc_range(&self, tail: Node) -> Range<usize> {
        self.first_arc[tail] as usize..self.first_arc[tail + 1] as usize
    }

    #[inline]
    pub fn arcs_from(&self, tail: Node) -> &[OutArc] {
        &self.arcs[self.arc_range(tail)]
    }

    /// Starts loading the arcs of `tail`, if it is a node of this graph.
    #[inline]
    pub fn prefetch(&self, tail: Node) {
        if let Some(&first) = self.first_arc.get(tail) {
            prefetch_index::prefetch_index(&self.arcs, first as usize);
            prefetch_index::prefetch_index(&self.arcs, first as usize + 1);
        }
    }

    pub fn arc(&self, tail: Node, head: Node) -> Option<&OutArc> {
        self.arcs_from(tail).iter().find(|arc| arc.head == head)
    }

    pub fn arc_index(&self, tail: Node, head: Node) -> Option<usize> {
        self.arc_range(tail).find(|&index| self.arcs[index].head == head)
    }

    /// The same arcs, each as long as the value of its head.
    pub fn with_lengths_of_heads(&self, values: &IndexVec<Node, f64>) -> Self {
        let arcs = self.arcs.iter().map(|arc| OutArc { length: values[arc.head], ..*arc }).collect();
        Self { first_arc: self.first_arc.clone(), arcs }
    }

    pub fn reversed(&self) -> Self {
        let mut first_arc: IndexVec<Node, u32> = index_vec![0; self.first_arc.len()];
        for arc in &self.arcs {
            first_arc[arc.head + 1] += 1;
        }
        for node in self.nodes() {
            first_arc[node + 1] += first_arc[node];
        }
        let mut next = first_arc.clone();
        let mut arcs = self.arcs.clone();
        for tail in self.nodes() {
            for arc in self.arcs_from(tail) {
                arcs[next[arc.head] as usize] = OutArc { head: tail, ..*arc };
                next[arc.head] += 1;
            }
        }
        Self { first_arc, arcs }
    }

    pub fn write(&self, out: &mut Writer) {
        out.integers(self.first_arc.iter().copied());
        out.integers(self.arcs.iter().map(|arc| arc.head.raw()));
        out.integers(self.arcs.iter().map(|arc| arc.shortcut.raw()));
        out.doubles(self.arcs.iter().map(|arc| arc.length));
    }

    pub fn read(node_count: usize, input: &mut Reader<'_>) -> Result<Self, Malformed> {
        let first_arc: IndexVec<Node, u32> = input.integers(|first| first)?.into();
        let mut arcs = input.integers(|head| OutArc::new(Node::from_raw(head), 0.0))?;
        input.column_into(&mut arcs, |arc, bytes| arc.shortcut = Shortcut::from_raw(u32::from_le_bytes(bytes)))?;
        let mut are_sound = true;
        input.column_into(&mut arcs, |arc, bytes| {
            arc.length = f64::from_le_bytes(bytes);
            are_sound &= arc.head.index() < node_count && arc.length.is_sign_positive() && arc.length.is_finite();
        })?;
        ensure(are_sound && first_arc.len() == node_count + 1 && first_arc.is_sorted())?;
        ensure(first_arc[Node::new(node_count)] as usize == arcs.len())?;
        Ok(Self { first_arc, arcs })
    }
}

/// Takes the arcs of node 0, then those of node 1, and so on.
pub(crate) struct DigraphBuilder {
    graph: Digraph,
    /// One past the place of the latest arc into each node.
    latest_into: IndexVec<Node, u32>,
    tail: Node,
}

impl DigraphBuilder {
    pub fn new(most_nodes: usize, expected_arcs: usize) -> Self {
        let graph = Digraph { first_arc: index_vec![0], arcs: Vec::with_capacity(expected_arcs) };
        Self { graph, latest_into: index_vec![0; most_nodes], tail: Node::new(0) }
    }

    /// Drops a self-loop, and the dearer of two parallel arcs.
    #[inline]
    pub fn add(&mut self, arc: OutArc) {
        let latest = &mut self.latest_into[arc.head];
        if *latest > self.graph.first_arc[self.tail] {
            let parallel = &mut self.graph.arcs[*latest as usize - 1];
            if arc.length < parallel.length {
                *parallel = arc;
            }
        } else if arc.head != self.tail {
            self.graph.arcs.push(arc);
            *latest = self.graph.arcs.len() as u32;
        }
    }

    pub fn finish_node(&mut self) {
        self.graph.first_arc.push(self.graph.arcs.len() as u32);
        self.tail += 1;
    }

    /// Every head must be a finished node by now.
    pub fn build(self) -> Digraph {
        self.graph
    }
}
