//! With nothing to visit, the answer is a shortest path. It repeats no node, so it overuses no resource unless
//! nodes share one.

use super::interface::Solver;
use crate::job::Job;
use crate::parts::Part;
use crate::paths::Dijkstra;
use crate::problem::{Ending, Problem, Resolution, Walk};

pub(crate) struct Direct;

impl Solver for Direct {
    fn suits(&self, problem: &Problem, job: &Job<'_>) -> bool {
        let is_plain = !(problem.has_requirements() || problem.has_side_constraints() || problem.resources.is_shared());
        job.uses(Part::DirectSolver) && is_plain
    }

    fn wants_reductions(&self) -> bool {
        false
    }

    fn solve(&self, problem: &Problem, job: &Job<'_>) -> Resolution {
        job.count(Part::DirectSolver, 1);
        let mut search = Dijkstra::default();
        search.reset(problem.graph.node_count());
        search.reach(problem.source, 0.0, problem.source);
        let mut settled = 0;
        while let Some((node, distance)) = search.settle().filter(|&(_, distance)| distance <= job.cutoff) {
            let ended = |ending| Resolution { lower_bound: distance, ..Resolution::without_walk(ending) };
            if node == problem.target {
                let walk = Walk { nodes: search.path_to(node), cost: distance };
                return match problem.check(&walk.nodes) {
                    Ok(()) => Resolution { best: Some(walk), ..ended(Ending::Proved) },
                    // Passing through the outside is the only fault that a shortest path can have.
                    Err(_) => ended(Ending::LeftRegion),
                };
            }
            settled += 1;
            if job.control.should_stop_at(settled) {
                return ended(Ending::Stopped);
            }
            for arc in problem.graph.arcs_from(node) {
                search.reach(arc.head, distance + arc.length, node);
            }
        }
        Resolution::without_walk(Ending::Proved)
    }
}
