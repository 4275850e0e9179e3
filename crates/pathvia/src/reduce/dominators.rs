//! Dominator trees, by the semi-NCA algorithm.

use crate::control::Control;
use crate::digraph::{Digraph, Node};
use crate::index::{IndexVec, index_vec};

const NONE: u32 = u32::MAX;

/// `w` dominates `v` if every walk from the root to `v` visits `w`. Each node dominates itself.
pub(crate) struct DominatorTree {
    parent: IndexVec<Node, Option<Node>>,
    /// Each node's subtree is `preorder[place..place + size]`. An unreached node has size 0.
    place: IndexVec<Node, u32>,
    size: IndexVec<Node, u32>,
    preorder: Vec<Node>,
}

impl DominatorTree {
    /// `None` if told to stop.
    pub fn new(graph: &Digraph, reversed: &Digraph, root: Node, control: &Control) -> Option<Self> {
        let DepthFirst { number, by_number, parent: search_parent } = DepthFirst::new(graph, root, control)?;
        let count = by_number.len();
        // Everything below is indexed by depth-first number.
        let mut semi: Vec<u32> = (0..count as u32).collect();
        let mut lowest = semi.clone();
        let mut ancestor = search_parent.clone();
        let mut chain = Vec::new();
        for current in (1..count as u32).rev() {
            if control.should_stop_at(current as usize) {
                return None;
            }
            let mut best = current;
            for arc in reversed.arcs_from(by_number[current as usize]) {
                let before = number[arc.head];
                if before <= current {
                    best = best.min(before);
                } else if before != NONE {
                    let mut top = before as usize;
                    while ancestor[top] > current {
                        chain.push(top);
                        top = ancestor[top] as usize;
                    }
                    while let Some(below) = chain.pop() {
                        lowest[below] = lowest[below].min(lowest[top]);
                        ancestor[below] = ancestor[top];
                        top = below;
                    }
                    best = best.min(lowest[before as usize]);
                }
            }
            semi[current as usize] = best;
            lowest[current as usize] = best;
        }
        let mut dominator = search_parent;
        for current in 1..count {
            while dominator[current] > semi[current] {
                dominator[current] = dominator[dominator[current] as usize];
            }
        }
        Some(Self::from_numbered(graph.node_count(), &by_number, &dominator))
    }

    fn from_numbered(node_count: usize, by_number: &[Node], dominator: &[u32]) -> Self {
        let count = by_number.len();
        let mut sizes = vec![1; count];
        for current in (1..count).rev() {
            sizes[dominator[current] as usize] += sizes[current];
        }
        let mut tree = Self {
            parent: index_vec![None; node_count],
            place: index_vec![0; node_count],
            size: index_vec![0; node_count],
            preorder: vec![by_number[0]; count],
        };
        tree.size[by_number[0]] = sizes[0];
        let mut next_free = vec![1; count];
        for current in 1..count {
            let (node, above) = (by_number[current], dominator[current] as usize);
            let place = next_free[above];
            next_free[above] += sizes[current];
            next_free[current] = place + 1;
            tree.parent[node] = Some(by_number[above]);
            tree.place[node] = place;
            tree.size[node] = sizes[current];
            tree.preorder[place as usize] = node;
        }
        tree
    }

    pub fn reaches(&self, node: Node) -> bool {
        self.size[node] > 0
    }

    /// The places in [`preorder`](Self::preorder) of the nodes that `node` dominates.
    pub fn subtree(&self, node: Node) -> std::ops::Range<u32> {
        self.place[node]..self.place[node] + self.size[node]
    }

    /// `node` must be reached.
    pub fn dominates(&self, dominator: Node, node: Node) -> bool {
        self.subtree(dominator).contains(&self.place[node])
    }

    pub fn preorder(&self) -> &[Node] {
        &self.preorder
    }

    /// The other dominators of `node`, nearest first.
    pub fn above(&self, node: Node) -> impl Iterator<Item = Node> + '_ {
        std::iter::successors(self.parent[node], |&above| self.parent[above])
    }
}

struct DepthFirst {
    number: IndexVec<Node, u32>,
    by_number: Vec<Node>,
    parent: Vec<u32>,
}

impl DepthFirst {
    fn new(graph: &Digraph, root: Node, control: &Control) -> Option<Self> {
        let mut search = Self { number: graph.for_each_node(NONE), by_number: vec![root], parent: vec![0] };
        search.number[root] = 0;
        let mut stack = vec![(0, graph.arcs_from(root).iter())];
        while let Some((parent, arcs)) = stack.last_mut() {
            let Some(arc) = arcs.find(|arc| search.number[arc.head] == NONE) else {
                stack.pop();
                continue;
            };
            let number = search.by_number.len() as u32;
            if control.should_stop_at(number as usize) {
                return None;
            }
            search.number[arc.head] = number;
            search.by_number.push(arc.head);
            search.parent.push(*parent);
            stack.push((number, graph.arcs_from(arc.head).iter()));
        }
        Some(search)
    }
}
