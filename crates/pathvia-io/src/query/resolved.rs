//! A query whose names have been looked up, or why they could not be.

use std::collections::BTreeMap;

use pathvia::{EdgeId, NodeId, Query};

use super::name::NodeName;
use crate::{NameError, ReadError, Snap};

/// A query that is ready for [`pathvia::solve`], with what was decided on the way from its names.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ResolvedQuery {
    /// The query.
    pub query: Query,
    /// Whether a list of best paths was asked for, even a list of one.
    pub ranked: bool,
    /// What was assumed, one sentence each. Show them to the user.
    pub notes: Vec<String>,
    /// Where each stop that was given as coordinates went.
    pub snaps: Vec<Snap>,
    /// The [titles](NodeName::title) that the query gave to nodes. Several at one node are parted by slashes.
    pub stop_names: BTreeMap<NodeId, String>,
    /// The stops that [`skip_unreachable`](crate::NamedQuery::skip_unreachable) left out, in the order given.
    pub skipped: Vec<NodeName>,
    /// The required edges that it left out.
    pub skipped_edges: Vec<EdgeId>,
    /// The two ends are different places at one node, and nothing calls for leaving it. To the solver, a path to its
    /// own start is a round trip, so `query` has a free end instead.
    pub(super) stays_put: bool,
}

impl ResolvedQuery {
    /// The query with which to [`verify`](pathvia::verify) a path that came from elsewhere.
    pub fn query_to_verify(&self, path: &[NodeId]) -> Query {
        if self.stays_put && path.len() > 1 { self.query.clone().to(self.query.source) } else { self.query.clone() }
    }
}

impl From<Query> for ResolvedQuery {
    fn from(query: Query) -> Self {
        Self {
            ranked: query.best > 1,
            query,
            notes: Vec::new(),
            snaps: Vec::new(),
            stop_names: BTreeMap::new(),
            skipped: Vec::new(),
            skipped_edges: Vec::new(),
            stays_put: false,
        }
    }
}

/// Why a [`NamedQuery`](crate::NamedQuery) does not fit a network.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum QueryError {
    /// A name picks out no node, or several.
    #[error("{field}: {error}")]
    #[non_exhaustive]
    Name {
        /// The field of the query that holds the name.
        field: &'static str,
        /// What is wrong with it.
        error: NameError,
    },
    /// The query is incomplete or contradicts itself.
    #[error("{0}")]
    Invalid(String),
    /// A cell is missing or bad in a column that the query names.
    #[error(transparent)]
    Cell(ReadError),
}
