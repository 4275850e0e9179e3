//! Branch, cut and price on legs, which solves any problem. docs/algorithm.md gives the overview, and
//! docs/architecture.md the layers.

mod charts;
mod decisions;
mod flow;
mod heuristic;
mod homotopy;
mod master;
mod model;
mod prefixes;
mod prices;
mod pricing;
mod proof;
mod rows;
mod searches;
mod tree;

use super::interface::Solver;
use crate::job::Job;
use crate::problem::{Problem, Resolution};
use model::Model;

pub(crate) struct Legs {
    /// Solves the small problems that probes cut out.
    pub subsolver: tree::Subsolver,
}

impl Solver for Legs {
    fn suits(&self, _: &Problem, _: &Job<'_>) -> bool {
        true
    }

    fn wants_reductions(&self) -> bool {
        true
    }

    fn solve(&self, problem: &Problem, job: &Job<'_>) -> Resolution {
        match Model::new(problem, job) {
            Ok(model) => tree::search(&model, job, self.subsolver),
            Err(ending) => Resolution::without_walk(ending),
        }
    }
}
