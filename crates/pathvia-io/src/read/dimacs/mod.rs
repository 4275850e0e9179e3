//! The formats of the 9th DIMACS Implementation Challenge, on shortest paths.

mod arcs;
pub(super) mod coordinates;
mod statements;

pub(super) use arcs::{opens, read};
