//! The solvers of the translated problem.

mod direct;
mod interface;
mod legs;

pub(crate) use direct::Direct;
pub(crate) use interface::Solver;
pub(crate) use legs::Legs;
