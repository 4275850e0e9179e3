//! Runs the main method for one query: translate, reduce, pick a solver by the problem's shape, and expand its walk.

use crate::closure::Closure;
use crate::finding::Claim;
use crate::job::Job;
use crate::parts::Part;
use crate::problem::{Ending, Problem, Resolution};
use crate::reduce::Reduced;
use crate::requirements::Requirements;
use crate::solvers::{Direct, Legs, Solver};
use crate::translate::{Branch, Region, Translation};
use crate::{Graph, Query, Statistics};

/// The first that suits a problem gets it. The last suits all.
const SOLVERS: [&dyn Solver; 2] = [&Direct, &Legs { subsolver: solve_problem }];

/// Covers the rounding of sums that the reductions take in another order.
const SUM_ERROR: f64 = 1e-12;

/// Holds what the parts of a k-best share.
pub(crate) struct Engine<'a> {
    pub graph: &'a Graph,
    pub requirements: Requirements<'a>,
    /// Only an elementary query has one. It grows as searches need it to.
    pub region: Option<Region>,
}

impl<'a> Engine<'a> {
    pub fn new(graph: &'a Graph, query: &'a Query) -> Self {
        Self { graph, requirements: Requirements::new(graph.topology(), query), region: None }
    }

    /// A query with revisits has no branches.
    pub fn solve(&mut self, branch: &Branch, job: &Job<'_>) -> Resolution<Claim> {
        if self.requirements.query.revisit { self.solve_closure(job) } else { self.solve_elementary(branch, job) }
    }

    fn solve_closure(&self, job: &Job<'_>) -> Resolution<Claim> {
        match Closure::new(self.graph, &self.requirements, job) {
            Ok((closure, problem)) => {
                solve_problem(problem, job).map(|walk| Claim::along_nodes(closure.expand(&walk.nodes), walk.cost))
            }
            Err(ending) => Resolution::without_walk(ending),
        }
    }

    /// Each region's problem relaxes the true one, so every bound holds; and each of its walks is a true path.
    fn solve_elementary(&mut self, branch: &Branch, job: &Job<'_>) -> Resolution<Claim> {
        let topology = self.graph.topology();
        let streets = self.graph.prepared().streets(topology);
        let region = self.region.get_or_insert_with(|| Region::new(topology, &self.requirements, job));
        let mut job = *job;
        let mut best: Option<Claim> = None;
        let mut lower_bound: f64 = 0.0;
        let mut statistics = Statistics::default();
        loop {
            let translation = Translation::new(streets, &self.requirements, region, branch);
            let resolution = match translation.problem(job.control) {
                Some(problem) => solve_problem(problem, &job),
                None => Resolution::without_walk(Ending::Stopped),
            };
            statistics.add(&resolution.statistics);
            lower_bound = lower_bound.max(resolution.lower_bound);
            if let Some(walk) = resolution.best {
                let nodes = walk.nodes.iter().filter_map(|&node| translation.user_node(node)).collect();
                best = Some(Claim::along_nodes(nodes, walk.cost));
                job.cutoff = job.cutoff.min(job.precision.cutoff(walk.cost));
                job.known_cost = Some(walk.cost);
            }
            if resolution.ending != Ending::LeftRegion {
                job.count(Part::Regions, usize::from(!region.is_whole()));
                return Resolution { best, lower_bound, ending: resolution.ending, statistics };
            }
            region.grow(topology, &job);
        }
    }
}

fn solve_problem(problem: Problem, job: &Job<'_>) -> Resolution {
    if problem.requirements().any(<[_]>::is_empty) {
        return Resolution::without_walk(Ending::Proved);
    }
    let solver = solver_for(&problem, job);
    if !solver.wants_reductions() {
        return solver.solve(&problem, job);
    }
    let optimum_of =
        |problem: &Problem| job.parts.debug_solution.and_then(|oracle| oracle(problem)).map(|walk| walk.cost);
    let known_optimum = optimum_of(&problem);
    let reduced = Reduced::new(problem, job).ok();
    if let Some(known) = known_optimum {
        let left = reduced.as_ref().and_then(|reduced| optimum_of(&reduced.problem));
        assert!(left.is_some_and(|left| left <= known * (1.0 + SUM_ERROR)), "a reduction removes the debug solution");
    }
    let Some(reduced) = reduced else { return Resolution::without_walk(Ending::Proved) };
    if job.control.should_stop() {
        return Resolution::without_walk(Ending::Stopped);
    }
    // The reductions may have changed the shape.
    solver_for(&reduced.problem, job).solve(&reduced.problem, job).map(|walk| reduced.expand(&walk))
}

fn solver_for(problem: &Problem, job: &Job<'_>) -> &'static dyn Solver {
    SOLVERS.into_iter().find(|solver| solver.suits(problem, job)).expect("the last solver suits every problem")
}
