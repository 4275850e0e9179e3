//! A smaller stand-in for a junction graph that limits U-turns.
//!
//! There a junction has a vertex for each way to arrive, only so that a walk cannot turn round. But turning round is of
//! use only to get past a turn rule. So away from the rules, a junction's vertices are merged into one *class* with the
//! arcs of them all. Whatever is merged, each walk remains a walk, so distances can only shrink; and a shortest walk
//! that the junction graph can follow is a shortest one there too.
//!
//! The arcs into dead ends are left out as well: a walk that enters one can only come back to where it was.

use super::junctions::JunctionGraph;
use super::streets::Streets;
use crate::control::Control;
use crate::digraph::{Digraph, DigraphBuilder, Node, OutArc};
use crate::index::{self, IndexVec, Indices, index_vec};

/// Junctions this many runs from a turn rule, or fewer, keep their vertices. A way round the block is mostly shorter
/// than going beyond those to turn round.
const GUARDED_RUNS: usize = 5;

pub(crate) struct MergedGraph {
    class_of: IndexVec<Node, Node>,
    /// A class's vertices are consecutive.
    first_vertex: IndexVec<Node, Node>,
    /// For a class in a dead end, its one neighbour on the way out.
    way_out: IndexVec<Node, Option<Node>>,
    /// Lacks the arc into each class from its way out.
    pub graph: Digraph,
}

impl MergedGraph {
    /// `None` if told to stop.
    pub fn new(streets: Streets<'_>, junctions: &JunctionGraph, control: &Control) -> Option<Self> {
        let is_guarded = guarded_nodes(streets, junctions);
        let mut class_of = IndexVec::with_capacity(junctions.graph.node_count());
        let mut first_vertex: IndexVec<Node, Node> = IndexVec::new();
        let mut open_junction = None;
        for vertex in junctions.graph.nodes() {
            let junction = junctions.junction_without_history(vertex).filter(|node| !is_guarded[node.index()]);
            if junction.is_none() || junction != open_junction {
                first_vertex.push(vertex);
            }
            open_junction = junction;
            class_of.push(Node::new(first_vertex.len() - 1));
        }
        let class_count = first_vertex.len();
        first_vertex.push(class_of.next_idx());
        let arcs_of = |class: Node| {
            let vertices = index::span(first_vertex[class], first_vertex[class + 1]);
            let arcs = vertices.flat_map(|vertex| junctions.graph.arcs_from(vertex));
            arcs.map(|arc| OutArc::new(class_of[arc.head], arc.length))
        };
        let whole = digraph(class_count, arcs_of, control)?;
        let way_out = ways_out(&whole, control)?;
        let is_kept = |tail: Node, arc: &OutArc| way_out[arc.head] != Some(tail);
        let kept_arcs = |class| whole.arcs_from(class).iter().copied().filter(move |arc| is_kept(class, arc));
        let graph = digraph(class_count, kept_arcs, control)?;
        Some(Self { class_of, first_vertex, way_out, graph })
    }

    #[inline]
    pub fn class_of(&self, vertex: Node) -> Node {
        self.class_of[vertex]
    }

    pub fn vertices_of(&self, class: Node) -> impl Indices<Node> + use<> {
        index::span(self.first_vertex[class], self.first_vertex[class + 1])
    }

    pub fn way_out(&self, class: Node) -> Option<Node> {
        self.way_out[class]
    }
}

/// By user node: whether it is a junction that a walk comes to soon after a turn rule.
fn guarded_nodes(streets: Streets<'_>, junctions: &JunctionGraph) -> Vec<bool> {
    let mut is_guarded = vec![false; streets.topology.node_count()];
    let mut reached: Vec<_> = streets.automaton.nodes_with_histories().collect();
    for _ in 0..=GUARDED_RUNS {
        reached.retain(|node| !std::mem::replace(&mut is_guarded[node.index()], true));
        let vertices = reached.iter().flat_map(|&junction| junctions.vertices_of(streets, junction));
        let arcs = vertices.flat_map(|vertex| junctions.graph.arcs_from(vertex));
        reached = arcs.map(|arc| junctions.position(streets, arc.head).node).collect();
    }
    is_guarded
}

fn digraph<Arcs: Iterator<Item = OutArc>>(
    count: usize,
    arcs_of: impl Fn(Node) -> Arcs,
    control: &Control,
) -> Option<Digraph> {
    let mut builder = DigraphBuilder::new(count, 0);
    for class in index::first::<Node>(count) {
        if control.should_stop_at(class.index()) {
            return None;
        }
        arcs_of(class).for_each(|arc| builder.add(arc));
        builder.finish_node();
    }
    Some(builder.build())
}

/// Peels off one node after another that has a single neighbour left, whichever way their arcs go.
fn ways_out(graph: &Digraph, control: &Control) -> Option<IndexVec<Node, Option<Node>>> {
    let reversed = graph.reversed();
    let mut way_out: IndexVec<Node, Option<Node>> = index_vec![None; graph.node_count()];
    for first in graph.nodes() {
        if control.should_stop_at(first.index()) {
            return None;
        }
        let mut node = first;
        while way_out[node].is_none() {
            let arcs = graph.arcs_from(node).iter().chain(reversed.arcs_from(node));
            let mut neighbours = arcs.map(|arc| arc.head).filter(|&neighbour| way_out[neighbour].is_none());
            let Some(only) = neighbours.next().filter(|&one| neighbours.all(|other| other == one)) else { break };
            way_out[node] = Some(only);
            // A later node has its turn anyway.
            if only > first {
                break;
            }
            node = only;
        }
    }
    Some(way_out)
}
