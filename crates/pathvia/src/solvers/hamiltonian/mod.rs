//! Where a walk must visit every node and all such walks cost the same, the first one found is optimal. Rotations find
//! one quickly in most sparse graphs that have one. They prove nothing if they fail, and a solver takes over.

mod links;
mod rotation;
mod shape;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::job::Job;
use crate::parts::Part;
use crate::problem::{Ending, Problem, Resolution, Walk};
use links::Links;
use shape::Shape;

/// Smaller problems are as quick for the solvers.
const FEWEST_STOPS: usize = 50;

const ATTEMPTS: usize = 4;

/// `None` if the problem has another shape, or no walk was found.
pub(crate) fn try_rotations(problem: &Problem, job: &Job<'_>) -> Option<Resolution> {
    let is_large = job.parts.is_eager || problem.groups.len() >= FEWEST_STOPS;
    (job.uses(Part::Rotations) && is_large).then_some(())?;
    let shape = Shape::of(problem).filter(|shape| shape.cost <= job.cutoff)?;
    let links = Links::new(problem, &shape)?;
    let mut random = ChaCha8Rng::seed_from_u64(job.seed);
    let attempt =
        |_| rotation::search(problem, &links, &mut random, job.control).map(|nodes| shape.with_midpoints(&nodes));
    let nodes = (0..ATTEMPTS).filter_map(attempt).find(|nodes| problem.check(nodes).is_ok())?;
    job.count(Part::Rotations, 1);
    let best = Some(Walk { nodes, cost: shape.cost });
    Some(Resolution { best, lower_bound: shape.cost, ..Resolution::without_walk(Ending::Proved) })
}
