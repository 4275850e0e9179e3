//! For each node, the master's columns that enter it.

use crate::digraph::Node;
use crate::index::{IndexVec, index_type, index_vec};

index_type!(LinkId);

const END: LinkId = LinkId::from_raw(u32::MAX);

/// Linked lists in one array, so that a large graph costs four bytes a node.
pub(super) struct Incidence {
    first: IndexVec<Node, LinkId>,
    links: IndexVec<LinkId, Link>,
}

struct Link {
    node: Node,
    column: u32,
    next: LinkId,
}

impl Incidence {
    pub fn new(node_count: usize) -> Self {
        Self { first: index_vec![END; node_count], links: IndexVec::new() }
    }

    pub fn add(&mut self, column: usize, nodes: &[Node]) {
        for &node in nodes {
            self.first[node] = self.links.push(Link { node, column: column as u32, next: self.first[node] });
        }
    }

    pub fn clear(&mut self) {
        self.links.drain(..).for_each(|link| self.first[link.node] = END);
    }

    /// A column comes once for each time that it enters the node.
    pub fn columns_at(&self, node: Node) -> impl Iterator<Item = usize> + '_ {
        let links = std::iter::successors(self.links.get(self.first[node]), |link| self.links.get(link.next));
        links.map(|link| link.column as usize)
    }
}
