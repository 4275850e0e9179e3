//! A graph with changes for one query, made without copying it.

use rustc_hash::FxHashMap;

use crate::digraph::{Digraph, Node, OutArc};

const WORD: usize = u64::BITS as usize;

/// A shared graph as one query sees it: the places are further vertices, and some vertices have other arcs.
pub(super) struct PatchedGraph<'a> {
    shared: &'a Digraph,
    place_count: usize,
    replaced: FxHashMap<Node, Vec<OutArc>>,
    /// A bit for each vertex, which spares most of them the look-up.
    is_replaced: Vec<u64>,
}

impl<'a> PatchedGraph<'a> {
    /// Each place must then be given its arcs.
    pub fn new(shared: &'a Digraph, place_count: usize) -> Self {
        let is_replaced = vec![0; (shared.node_count() + place_count).div_ceil(WORD)];
        Self { shared, place_count, replaced: FxHashMap::default(), is_replaced }
    }

    pub fn replace(&mut self, vertex: Node, arcs: Vec<OutArc>) {
        self.is_replaced[vertex.index() / WORD] |= 1 << (vertex.index() % WORD);
        self.replaced.insert(vertex, arcs);
    }

    #[inline(always)]
    pub fn is_replaced(&self, vertex: Node) -> bool {
        self.is_replaced[vertex.index() / WORD] >> (vertex.index() % WORD) & 1 == 1
    }

    /// The vertices that have arcs of their own, the places among them, with those arcs.
    pub fn replacements(&self) -> impl Iterator<Item = (Node, &[OutArc])> {
        self.replaced.iter().map(|(&vertex, arcs)| (vertex, arcs.as_slice()))
    }

    pub fn vertex_count(&self) -> usize {
        self.shared.node_count() + self.place_count
    }

    pub fn vertex_of(&self, place: Node) -> Node {
        place + self.shared.node_count()
    }

    #[inline]
    pub fn place_at(&self, vertex: Node) -> Option<Node> {
        vertex.index().checked_sub(self.shared.node_count()).map(Node::new)
    }

    #[inline(always)]
    pub fn arcs_from(&self, vertex: Node) -> &[OutArc] {
        if self.is_replaced(vertex) { &self.replaced[&vertex] } else { self.shared.arcs_from(vertex) }
    }

    #[inline]
    pub fn prefetch(&self, vertex: Node) {
        self.shared.prefetch(vertex);
    }
}
