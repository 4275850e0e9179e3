//! What a search for a leg returns.

use std::sync::Arc;

use crate::digraph::Node;
use crate::solvers::legs::model::LegPath;

pub(crate) struct Found {
    /// No leg is cheaper than this, with all that it is charged.
    pub floor: f64,
    /// The cheapest leg, if it is below the limit and the search was not stopped.
    pub leg: Option<Arc<LegPath>>,
}

/// A tolled node that a search came to. It may be listed more than once.
#[derive(Clone, Copy)]
pub(crate) struct TollMet {
    pub node: Node,
    /// No leg that comes to the node this way costs less, before the node's own toll.
    pub through: f64,
}
