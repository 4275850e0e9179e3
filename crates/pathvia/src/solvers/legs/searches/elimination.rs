//! The part of a customisable contraction hierarchy that no toll changes: an order of the nodes, and its shortcuts.
//!
//! Eliminating a node joins each two of its remaining neighbours. So every shortest path has a twin that climbs in the
//! order and then descends, and a node's higher neighbours are all its ancestors in the *elimination tree*.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::control::Control;
use crate::digraph::{Digraph, Node};
use crate::index::{IndexVec, index_type, index_vec};

index_type! {
    /// A node's place in the order.
    Rank
}

index_type! {
    /// Two nodes that an arc or a shortcut joins, in either direction.
    EdgeId
}

/// Up from an edge's lower node, and down to it.
pub(super) type Lengths = [f64; 2];
pub(super) const UP: usize = 0;
pub(super) const DOWN: usize = 1;

/// A node with more neighbours, such as a free end, is a *hub*. Keeping its list up to date would take quadratic time.
const MOST_NEIGHBOURS: usize = 64;

pub(crate) struct Elimination {
    pub ranks: IndexVec<Node, Rank>,
    first_edge: IndexVec<Rank, EdgeId>,
    /// The higher node of each edge. A node's edges are sorted by it, so the first leads to its parent.
    heads: IndexVec<EdgeId, Rank>,
    /// How many ancestors that node has.
    pub head_depths: IndexVec<EdgeId, u32>,
    /// Those of the graph's own arcs, and infinite where it has none.
    pub lengths: IndexVec<EdgeId, Lengths>,
    /// Node by node, for each two of its edges in their order, the edge between their higher nodes.
    pub triangles: Vec<EdgeId>,
}

impl Elimination {
    /// `None` if there would be more triangles than this, or the control said to stop.
    pub fn new(graph: &Digraph, most_triangles: usize, control: &Control) -> Option<Self> {
        let order = by_least_degree(graph, most_triangles, control)?;
        let mut ranks = graph.for_each_node(Rank::new(0));
        order.iter_enumerated().for_each(|(rank, (node, _))| ranks[*node] = rank);
        let mut heads = IndexVec::new();
        let mut first_edge = index_vec![heads.next_idx()];
        for (_, higher) in order.iter() {
            let mut higher: Vec<Rank> = higher.iter().map(|&node| ranks[node]).collect();
            higher.sort_unstable();
            heads.extend(higher);
            first_edge.push(heads.next_idx());
        }
        let lengths = index_vec![[f64::INFINITY; 2]; heads.len()];
        let mut elimination =
            Self { ranks, first_edge, heads, head_depths: IndexVec::new(), lengths, triangles: Vec::new() };
        elimination.note_depths();
        elimination.note_lengths(graph);
        elimination.triangles = elimination.list_triangles(control)?;
        Some(elimination)
    }

    fn note_depths(&mut self) {
        let mut depths: IndexVec<Rank, u32> = index_vec![0; self.ranks.len()];
        for rank in depths.indices().rev() {
            depths[rank] = self.parent(rank).map_or(0, |parent| depths[parent] + 1);
        }
        self.head_depths = self.heads.iter().map(|&head| depths[head]).collect();
    }

    fn note_lengths(&mut self, graph: &Digraph) {
        for tail in graph.nodes() {
            for arc in graph.arcs_from(tail).iter().filter(|arc| arc.head != tail) {
                let (from, to) = (self.ranks[tail], self.ranks[arc.head]);
                let edge = self.edge_between(from.min(to), from.max(to));
                let length = &mut self.lengths[edge][if from < to { UP } else { DOWN }];
                *length = length.min(arc.length);
            }
        }
    }

    fn list_triangles(&self, control: &Control) -> Option<Vec<EdgeId>> {
        let mut triangles = Vec::new();
        for rank in (0..self.ranks.len()).map(Rank::new) {
            if control.should_stop_at(rank.index()) {
                return None;
            }
            let higher = self.heads_from(rank);
            for (place, &low) in higher.iter().enumerate() {
                triangles.extend(higher[place + 1..].iter().map(|&high| self.edge_between(low, high)));
            }
        }
        Some(triangles)
    }

    fn edge_between(&self, low: Rank, high: Rank) -> EdgeId {
        let edges = self.edges_from(low);
        edges.start + self.heads[edges].binary_search(&high).expect("elimination joined the two nodes")
    }

    /// Those to higher nodes.
    #[inline]
    pub fn edges_from(&self, rank: Rank) -> Range<EdgeId> {
        self.first_edge[rank]..self.first_edge[rank + 1]
    }

    #[inline]
    pub fn heads_from(&self, rank: Rank) -> &[Rank] {
        &self.heads[self.edges_from(rank)]
    }

    /// The node, and then its ancestors up to the root.
    pub fn way_up(&self, rank: Rank) -> impl Iterator<Item = Rank> + '_ {
        std::iter::successors(Some(rank), |&rank| self.parent(rank))
    }

    fn parent(&self, rank: Rank) -> Option<Rank> {
        self.heads_from(rank).first().copied()
    }
}

/// Always eliminates a node with the fewest neighbours, and of those the one with the shallowest subtree. Each node
/// comes with the neighbours that it had then. The hubs go last, and are taken to be all joined by then.
fn by_least_degree(
    graph: &Digraph,
    most_triangles: usize,
    control: &Control,
) -> Option<IndexVec<Rank, (Node, Vec<Node>)>> {
    let mut neighbours = undirected(graph);
    let mut heights = graph.for_each_node(0u32);
    let is_hub: IndexVec<Node, bool> = neighbours.iter().map(|nodes| nodes.len() > MOST_NEIGHBOURS).collect();
    let (hubs, others): (Vec<Node>, Vec<Node>) = graph.nodes().partition(|&node| is_hub[node]);
    let mut triangles_left =
        (0..hubs.len()).try_fold(most_triangles, |left, degree| left.checked_sub(pairs_among(degree)))?;
    let mut queue: BinaryHeap<_> = others.into_iter().map(|node| Reverse((neighbours[node].len(), 0, node))).collect();
    let mut is_eliminated = graph.for_each_node(false);
    // The last node among whose neighbours each was seen. It is still one of them, unless it has been eliminated.
    let mut seen_at = graph.for_each_node(None);
    let mut order: IndexVec<Rank, _> = IndexVec::with_capacity(graph.node_count());
    while let Some(Reverse((degree, height, node))) = queue.pop() {
        if is_eliminated[node] || (degree, height) != (neighbours[node].len(), heights[node]) {
            continue;
        }
        triangles_left = triangles_left.checked_sub(pairs_among(degree))?;
        if control.should_stop_at(order.len()) {
            return None;
        }
        is_eliminated[node] = true;
        let higher = std::mem::take(&mut neighbours[node]);
        for &one in higher.iter().filter(|&&one| !is_hub[one]) {
            neighbours[one].retain(|&other| other != node);
            neighbours[one].iter().chain([&one]).for_each(|&known| seen_at[known] = Some(one));
            neighbours[one].extend(higher.iter().filter(|&&other| seen_at[other] != Some(one)));
            heights[one] = heights[one].max(height + 1);
            queue.push(Reverse((neighbours[one].len(), heights[one], one)));
        }
        order.push((node, higher));
    }
    order.extend(hubs.iter().enumerate().map(|(place, &hub)| (hub, hubs[place + 1..].to_vec())));
    Some(order)
}

fn pairs_among(count: usize) -> usize {
    count * count.saturating_sub(1) / 2
}

fn undirected(graph: &Digraph) -> IndexVec<Node, Vec<Node>> {
    let mut neighbours = graph.for_each_node(Vec::new());
    for tail in graph.nodes() {
        for arc in graph.arcs_from(tail).iter().filter(|arc| arc.head != tail) {
            neighbours[tail].push(arc.head);
            neighbours[arc.head].push(tail);
        }
    }
    for nodes in neighbours.iter_mut() {
        nodes.sort_unstable();
        nodes.dedup();
    }
    neighbours
}
