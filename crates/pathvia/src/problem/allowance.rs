//! A budget as the solvers see it. Amounts lie on nodes, so a node in the middle of an edge carries that edge's.

use crate::digraph::Node;
use crate::index::IndexVec;

/// The amounts of the nodes that a walk enters add up to at most `limit`.
#[derive(Clone, Debug)]
pub(crate) struct Allowance {
    /// None is negative.
    pub amounts: IndexVec<Node, f64>,
    pub limit: f64,
}

impl Allowance {
    /// A sum of integers is an integer, so their limit is rounded down.
    pub fn new(amounts: IndexVec<Node, f64>, limit: f64) -> Self {
        let is_whole = amounts.iter().all(|amount| amount.fract() == 0.0);
        Self { amounts, limit: if is_whole { limit.floor() } else { limit } }
    }

    pub fn spent_on(&self, nodes: &[Node]) -> f64 {
        nodes.iter().fold(0.0, |sum, &node| sum + self.amounts[node])
    }

    /// The allowance of a graph whose nodes are these, in this order.
    pub fn restricted_to(&self, nodes: impl Iterator<Item = Node>) -> Self {
        Self { amounts: nodes.map(|node| self.amounts[node]).collect(), limit: self.limit }
    }
}
