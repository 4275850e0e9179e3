//! Dijkstra's algorithm from one node to all the others.

use super::heap::Heap;
use crate::control::Control;
use crate::digraph::{Digraph, Node};
use crate::index::IndexVec;

#[derive(Default)]
pub(crate) struct Sweep {
    distances: IndexVec<Node, f64>,
    heap: Heap<Node>,
}

impl Sweep {
    /// A path may end at a blocked node, but not pass through it. `None` if told to stop.
    pub fn distances_from(
        &mut self,
        root: Node,
        graph: &Digraph,
        is_blocked: &IndexVec<Node, bool>,
        control: &Control,
    ) -> Option<&IndexVec<Node, f64>> {
        if control.should_stop() {
            return None;
        }
        self.distances.clear();
        self.distances.resize(graph.node_count(), f64::INFINITY);
        self.distances[root] = 0.0;
        self.heap.clear();
        self.heap.push(0.0, root);
        let mut settled = 0;
        while let Some((distance, node)) = self.heap.pop() {
            if distance > self.distances[node] {
                continue;
            }
            settled += 1;
            if control.should_stop_at(settled) {
                return None;
            }
            for arc in graph.arcs_from(node) {
                let reached = distance + arc.length;
                if reached < self.distances[arc.head] {
                    self.distances[arc.head] = reached;
                    if !is_blocked[arc.head] {
                        self.heap.push(reached, arc.head);
                    }
                }
            }
        }
        Some(&self.distances)
    }
}
