//! Nodes and edges, as users see them.

/// The largest length of an edge. It keeps every sum and product in the solvers finite.
pub const MAX_LENGTH: f64 = 1e100;

/// A node of one [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) u32);

impl NodeId {
    /// Nodes are numbered from 0 in the order in which they were first named.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An edge of one [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeId(pub(crate) u32);

impl EdgeId {
    /// Edges are numbered from 0 in the order in which they were added.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An edge as it was added.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// Where it starts.
    pub from: NodeId,
    /// Where it ends.
    pub to: NodeId,
    /// The cost of taking it.
    pub length: f64,
    /// Whether it may also be taken from `to` to `from`.
    pub two_way: bool,
}
