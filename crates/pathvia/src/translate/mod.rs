//! Turns a query for an elementary path into a [`Problem`](crate::problem::Problem) on a region of the graph.

mod branch;
mod region;
mod translation;

pub(crate) use branch::Branch;
pub(crate) use region::Region;
pub(crate) use translation::Translation;
