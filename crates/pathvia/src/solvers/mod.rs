//! The solvers of the translated problem.

#[expect(dead_code, unused_imports, reason = "its solvers follow")]
mod cutting;
mod direct;
mod interface;
mod legs;

pub(crate) use direct::Direct;
pub(crate) use interface::Solver;
pub(crate) use legs::Legs;
