//! What the engine asks of a solver.

use crate::job::Job;
use crate::problem::{Problem, Resolution};

pub(crate) trait Solver {
    /// Whether it is exact for a problem of this shape, and the better choice than those after it.
    fn suits(&self, problem: &Problem, job: &Job<'_>) -> bool;

    /// Whether the reductions save it more time than they take.
    fn wants_reductions(&self) -> bool;

    /// Heeds the job's cutoff and limits. A walk is returned only after [`Problem::check`] has passed it.
    fn solve(&self, problem: &Problem, job: &Job<'_>) -> Resolution;
}
