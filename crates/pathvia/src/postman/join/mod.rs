//! Minimum T-joins: the cheapest set of edges that has odd degree at exactly the given nodes.

mod growth;
mod packing;
mod territory;
mod trails;

pub(super) use growth::minimum_join;
pub(super) use packing::{JoinEdge, Packing};

#[cfg(test)]
mod tests;
