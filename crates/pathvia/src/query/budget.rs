//! A limit on a sum along the path.

use std::sync::Arc;

use crate::EdgeId;

/// A sum of decimals may pass the limit by this share, as 0.1 + 0.2 passes 0.3. The verifier allows more.
const SUM_ERROR: f64 = 1e-13;

/// The sum of some amount over the path's edges is at most `limit`. An edge counts each time that it is taken.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// What messages call it.
    pub name: String,
    /// The most that the sum may be.
    pub limit: f64,
    /// `None` counts edges.
    amounts: Option<Arc<[f64]>>,
}

impl Budget {
    /// The name of the budget that counts edges.
    pub const HOPS: &str = "hops";

    /// `amounts` has a number from 0 to 1e100 for each edge of the graph, in the order of their indices.
    pub fn new(name: impl Into<String>, amounts: Arc<[f64]>, limit: f64) -> Self {
        Self { name: name.into(), limit, amounts: Some(amounts) }
    }

    /// At most this many edges.
    pub fn hops(limit: f64) -> Self {
        Self { name: Self::HOPS.into(), limit, amounts: None }
    }

    /// What taking the edge spends. Panics on an id from a larger graph.
    #[inline]
    pub fn amount(&self, edge: EdgeId) -> f64 {
        self.amounts.as_ref().map_or(1.0, |amounts| amounts[edge.index()].abs())
    }

    /// What a path along these edges spends.
    pub fn spent_on(&self, edges: &[EdgeId]) -> f64 {
        self.spent_along(edges.iter().copied())
    }

    pub(crate) fn spent_along(&self, edges: impl Iterator<Item = EdgeId>) -> f64 {
        edges.fold(0.0, |sum, edge| sum + self.amount(edge))
    }

    /// The limit that the solvers keep to.
    pub(crate) fn most(&self) -> f64 {
        self.limit * (1.0 + SUM_ERROR)
    }

    pub(crate) fn amounts(&self) -> Option<&[f64]> {
        self.amounts.as_deref()
    }
}
