//! The solvers of the translated problem.

#[expect(dead_code, reason = "the solver for tours follows")]
pub(crate) mod cutting;
mod direct;
mod interface;
mod legs;

pub(crate) use direct::Direct;
pub(crate) use interface::Solver;
pub(crate) use legs::Legs;
