//! Turns a query into a [`Problem`](crate::problem::Problem) on a region of the graph.

mod branch;
mod by_nodes;
mod by_runs;
mod region;
mod roles;
mod runs;

pub(crate) use branch::Branch;
pub(crate) use by_nodes::Translation;
pub(crate) use by_runs::RunTranslation;
pub(crate) use region::Region;
