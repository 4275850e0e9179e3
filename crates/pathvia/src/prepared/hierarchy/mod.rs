//! A contraction hierarchy (Geisberger, Sanders, Schultes and Delling) of the junction graph.
//!
//! The crates `fast_paths` and `cch` take only integer lengths, and rounding to those would void the proofs.

mod contraction;
mod ranked;

pub(crate) use contraction::Contraction;
pub(crate) use ranked::{Direction, Hierarchy, SearchSpace};
