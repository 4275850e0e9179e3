//! The tree search. It starts alone, and calls in other threads once it proves long enough.

mod branching;
mod candidates;
mod debug_solution;
mod leaf;
mod neighbourhood;
mod ordering;
mod probe;
mod queue;
mod relaxation;
mod search;
mod side_searches;
mod tactics;
mod worker;

pub(super) use probe::Subsolver;

use super::heuristic::Heuristic;
use super::master::WarmStart;
use super::model::Model;
use super::pricing::{LivePairs, Pricer};
use super::rows::Families;
use crate::job::Job;
use crate::problem::{Ending, Resolution};
use probe::Probe;
use queue::{Queue, TreeNode};
use relaxation::Relaxation;
use search::Search;
use side_searches::SideSearches;
use worker::Worker;

/// The first LP holds this many legs out of each terminal, besides the heuristic's.
const FIRST_LEGS: usize = 4;

/// A tour is guessed to cost this many times the sum of the nearest successors. Only the LP's scale depends on it.
const TYPICAL_EXCESS: f64 = 1.5;

pub(super) fn search(model: &Model<'_>, job: &Job<'_>, subsolver: Subsolver) -> Resolution {
    let search = Search::new(model, job);
    let bound = job.precision.round_up(model.cheapest_possible());
    let queue = Queue::new(job, &search.incumbent, bound);
    if let Some(leader) = first_worker(&search, &queue, bound, subsolver) {
        lead(&search, &queue, leader, TreeNode::root(bound));
    }
    let mut resolution = queue.resolution();
    if let Some(recorder) = &search.recorder {
        resolution = recorder.finish(resolution, search.incumbent.cutoff());
    }
    if resolution.ending == Ending::Proved {
        search.debug(|solution| solution.check_prune(&[], search.incumbent.cutoff()));
    }
    Resolution { best: search.incumbent.take(), ..resolution }
}

/// `None` if the search is over before it needs an LP.
fn first_worker<'a>(
    search: &'a Search<'a>,
    queue: &'a Queue<'a>,
    bound: f64,
    subsolver: Subsolver,
) -> Option<Worker<'a>> {
    let Search { model, job, incumbent, .. } = search;
    let goes_on = || (!incumbent.cuts_off(bound) && queue.hold(0, bound)).then_some(());
    goes_on()?;
    let mut sides = SideSearches::new(search, queue, 0).with_proofs(Probe::new(subsolver));
    let mut legs = sides.heuristic.as_mut().map(Heuristic::first_walk).unwrap_or_default();
    goes_on()?;
    if sides.seeks_orders() {
        sides.seek_orders(0, || goes_on().is_some());
        goes_on()?;
    }
    let mut pricer = Pricer::new(model, job, LivePairs::all(model, job.control)?);
    let promising = pricer.live.promising(FIRST_LEGS, job.control);
    legs.extend(pricer.shortest_legs(promising.into_iter().flatten()));
    goes_on()?;
    let start = WarmStart { typical_cost: typical_cost(model, bound), legs, rows: Vec::new() };
    let relaxation = Relaxation::new(search, pricer, Families::new(model, job, &search.charts), start);
    Some(Worker::new(search, queue, relaxation, sides))
}

fn typical_cost(model: &Model<'_>, bound: f64) -> f64 {
    if bound > 0.0 {
        return TYPICAL_EXCESS * bound;
    }
    let lengths = model.graph().arcs().iter().map(|arc| arc.length);
    lengths.filter(|&length| length > 0.0).reduce(f64::min).unwrap_or(1.0)
}

fn lead<'a>(search: &'a Search<'a>, queue: &'a Queue<'a>, mut leader: Worker<'a>, root: TreeNode) {
    let Search { model, job, .. } = search;
    let Some(unfinished) = leader.run(Some(root), job.parts.solo_work) else { return };
    std::thread::scope(|scope| {
        for thread in 1..job.threads() {
            let start = leader.relaxation.master.warm_start();
            let live = leader.relaxation.pricer.live.clone();
            let families = leader.relaxation.families.fork();
            let brancher = leader.brancher.clone();
            let help = move || {
                let relaxation = Relaxation::new(search, Pricer::new(model, job, live), families, start);
                let mut helper = Worker::new(search, queue, relaxation, SideSearches::new(search, queue, thread));
                helper.brancher = brancher;
                helper.run(None, u64::MAX);
            };
            // A thread that cannot be started only leaves more for the others.
            let _ = std::thread::Builder::new().spawn_scoped(scope, help);
        }
        leader.run(Some(unfinished), u64::MAX);
    });
}
