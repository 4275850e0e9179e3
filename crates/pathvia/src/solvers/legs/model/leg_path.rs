//! One way from a terminal to the next. Each is a column of the master.

use crate::digraph::Node;

use super::table::PairId;

pub(crate) struct LegPath {
    pub pair: PairId,
    pub cost: f64,
    /// The node that it leaves.
    pub start: Node,
    /// The nodes that it enters: not its first, but its last. Empty if both terminals are one node.
    pub nodes: Box<[Node]>,
    /// Only a leg from the labelling search can enter a node twice.
    pub may_repeat: bool,
    /// Two legs that share it are taken to be the same. A collision can only cost speed.
    pub fingerprint: u64,
}

impl LegPath {
    pub fn steps(&self) -> impl Iterator<Item = (Node, Node)> {
        let heads = self.nodes.iter().copied();
        std::iter::once(self.start).chain(heads.clone()).zip(heads)
    }
}
