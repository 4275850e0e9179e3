//! The labels and the queue of a search that may touch only a small part of its graph.

use super::heap::Heap;
use crate::digraph::Node;
use crate::index::IndexVec;

#[derive(Clone, Copy)]
struct Label {
    distance: f64,
    parent: Node,
    /// The label counts only in the search with this number, which makes a reset free.
    search: u32,
}

const UNUSED: Label = Label { distance: 0.0, parent: Node::from_raw(0), search: 0 };

/// The caller scans the arcs, so that any graph will do. One value serves any number of searches.
#[derive(Default)]
pub(crate) struct Dijkstra {
    labels: IndexVec<Node, Label>,
    search: u32,
    heap: Heap<Node>,
}

impl Dijkstra {
    /// Forgets the last search. Only growing takes more than constant time.
    pub fn reset(&mut self, node_count: usize) {
        self.heap.clear();
        if self.search == u32::MAX {
            self.labels.clear();
            self.search = 0;
        }
        if self.labels.len() < node_count {
            self.labels.resize(node_count, UNUSED);
        }
        self.search += 1;
    }

    /// Infinite if the node has not been reached.
    #[inline]
    pub fn distance(&self, node: Node) -> f64 {
        let label = &self.labels[node];
        if label.search == self.search { label.distance } else { f64::INFINITY }
    }

    /// Queues the node if this way to it is the shortest so far, and says whether it was. A root is its own parent.
    #[inline]
    pub fn reach(&mut self, node: Node, distance: f64, parent: Node) -> bool {
        let is_shortest = distance < self.distance(node);
        if is_shortest {
            self.label(node, distance, parent);
            self.heap.push(distance, node);
        }
        is_shortest
    }

    /// For a caller that keeps its own queue.
    #[inline]
    pub fn label(&mut self, node: Node, distance: f64, parent: Node) {
        self.labels[node] = Label { distance, parent, search: self.search };
    }

    /// The nearest node that is not yet settled, and its distance.
    #[inline]
    pub fn settle(&mut self) -> Option<(Node, f64)> {
        loop {
            let (distance, node) = self.heap.pop()?;
            if distance == self.labels[node].distance {
                return Some((node, distance));
            }
        }
    }

    /// The node that will most likely be settled next.
    #[inline]
    pub fn peek(&self) -> Option<Node> {
        self.heap.peek().map(|(_, node)| node)
    }

    /// Starts loading the node's label.
    #[inline]
    pub fn prefetch(&self, node: Node) {
        prefetch_index::prefetch_index(&*self.labels, node.index());
    }

    /// `node` must have been reached.
    pub fn parent(&self, node: Node) -> Node {
        self.labels[node].parent
    }

    /// The nodes from a root to `node`, which must have been reached.
    pub fn path_to(&self, node: Node) -> Vec<Node> {
        let parent = |&child: &Node| Some(self.labels[child].parent).filter(|&parent| parent != child);
        let mut nodes: Vec<Node> = std::iter::successors(Some(node), parent).collect();
        nodes.reverse();
        nodes
    }
}
