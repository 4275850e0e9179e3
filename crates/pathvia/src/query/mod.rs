//! What the user asks of a graph.

mod backup;
mod budget;
mod definition;
mod validation;

pub use backup::{Backup, Disjoint, RiskGroups};
pub use budget::Budget;
pub use definition::Query;
