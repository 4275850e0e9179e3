//! A best-first search tree with strong branching, on one thread.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::hash::Hash;

use super::pseudo_costs::{Candidate, PseudoCosts};
use crate::Statistics;
use crate::job::Job;
use crate::parts::Part;
use crate::problem::{Ending, Resolution};

/// The open nodes take at most one part in this many of the memory limit.
const TREE_SHARE: usize = 2;

/// A child is taken at once, while the LP still suits it, unless its estimate lies further than this share of the
/// way from the least bound to the cutoff.
const PLUNGE_SHARE: f64 = 0.7;

/// Strong branching ends after this many candidates in a row that were no better.
const LOOKAHEAD: usize = 8;

/// A side that gains nothing counts as gaining this share of the gap, so that the other side still matters.
const LEAST_GAIN: f64 = 1e-4;

/// The problem's side of the search. It keeps the best solution.
pub(crate) trait Relaxation {
    type Decision: Clone + Eq + Hash;

    /// Only solutions that cost at most this are still wanted. It is finite.
    fn cutoff(&self) -> f64;

    /// Works on the tree node that has just these decisions, and tells `watch` of each bound that it proves.
    fn relax(&mut self, decisions: &[Self::Decision], watch: &mut Watch<'_>) -> Verdict<Self::Decision>;

    /// Guesses the LP's objective at the node just relaxed, with one more decision.
    fn estimate(&mut self, decision: &Self::Decision) -> f64;

    /// The most candidates worth an estimate at a node of this depth.
    fn trials(&self, depth: usize) -> usize;
}

pub(crate) enum Verdict<Decision> {
    /// It is proved that the node holds no wanted solution.
    Closed,
    /// The search must end, and the node stays open.
    Stopped(Ending),
    /// The LP's objective, and at least one way to split the node.
    Split { objective: f64, candidates: Vec<Candidate<Decision>> },
}

/// Holds the bound of the node in hand, reports progress, and knows when to stop.
pub(crate) struct Watch<'a> {
    job: &'a Job<'a>,
    bound: f64,
    /// The least bound of the other open nodes.
    bound_elsewhere: f64,
    tree_nodes: u64,
}

impl Watch<'_> {
    /// Notes a proved bound for the node.
    pub fn raise(&mut self, bound: f64) {
        self.bound = self.bound.max(self.job.precision.round_up(bound));
    }

    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The bound for the whole search.
    pub fn overall_bound(&self) -> f64 {
        self.bound.min(self.bound_elsewhere)
    }

    /// Takes the cost of the best solution. Call it often.
    pub fn goes_on(&self, cost: Option<f64>) -> bool {
        let job = self.job;
        let overall = self.overall_bound();
        job.report(cost, overall, self.tree_nodes);
        !(job.is_near_enough(cost, overall) || self.tree_nodes >= job.tree_node_limit || job.control.should_stop())
    }
}

struct TreeNode<Decision> {
    decisions: Vec<Decision>,
    /// No solution under these decisions costs less.
    bound: f64,
    /// A guess at its LP's objective, which breaks ties.
    estimate: f64,
}

impl<Decision> TreeNode<Decision> {
    fn bytes(&self) -> usize {
        // The heap may have as much room again as it uses.
        2 * size_of::<Self>() + size_of_val(self.decisions.as_slice())
    }
}

/// The greatest node is the one to take next.
impl<Decision> Ord for TreeNode<Decision> {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.bound, other.estimate).partial_cmp(&(self.bound, self.estimate)).unwrap_or(Ordering::Equal)
    }
}

impl<Decision> PartialOrd for TreeNode<Decision> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<Decision> PartialEq for TreeNode<Decision> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other) == Ordering::Equal
    }
}

impl<Decision> Eq for TreeNode<Decision> {}

/// Starts from a proved bound. The result lacks the solution, and its statistics hold only the tree's nodes.
pub(crate) fn search<R: Relaxation>(relaxation: &mut R, job: &Job<'_>, bound: f64) -> Resolution {
    let mut pseudo_costs = PseudoCosts::new();
    let mut waiting = BinaryHeap::new();
    let mut bytes = 0;
    let mut statistics = Statistics::default();
    let mut next = Some(TreeNode { decisions: Vec::new(), bound: job.precision.round_up(bound), estimate: bound });
    let (ending, lower_bound) = loop {
        let taken = next.take().or_else(|| waiting.pop().inspect(|node: &TreeNode<_>| bytes -= node.bytes()));
        let Some(node) = taken else { break (Ending::Proved, f64::INFINITY) };
        if node.bound > relaxation.cutoff() {
            continue;
        }
        let bound_elsewhere = waiting.peek().map_or(f64::INFINITY, |node| node.bound);
        let mut watch = Watch { job, bound: node.bound, bound_elsewhere, tree_nodes: statistics.tree_nodes };
        let verdict = relaxation.relax(&node.decisions, &mut watch);
        let least_bound = watch.bound.min(bound_elsewhere);
        let (objective, candidates) = match verdict {
            Verdict::Stopped(_) if least_bound > relaxation.cutoff() => break (Ending::Proved, least_bound),
            Verdict::Stopped(ending) => break (ending, least_bound),
            Verdict::Closed => {
                statistics.tree_nodes += 1;
                continue;
            }
            Verdict::Split { objective, candidates } => (objective, candidates),
        };
        statistics.tree_nodes += 1;
        let trials = if job.uses(Part::StrongBranching) { relaxation.trials(node.decisions.len()) } else { 0 };
        let (sides, gains) = choose(relaxation, &mut pseudo_costs, job, objective, candidates, trials);
        let mut children = [0, 1].map(|side| TreeNode {
            decisions: [&node.decisions[..], &sides[side..=side]].concat(),
            bound: watch.bound,
            estimate: objective + gains[side],
        });
        children.sort();
        let [worse, better] = children;
        let plunges = better.estimate <= least_bound + PLUNGE_SHARE * (relaxation.cutoff() - least_bound);
        let mut better = Some(better);
        next = better.take_if(|_| plunges);
        for child in better.into_iter().chain([worse]) {
            bytes += child.bytes();
            waiting.push(child);
        }
        if bytes > job.memory_limit / TREE_SHARE {
            break (Ending::OutOfMemory, least_bound);
        }
    };
    Resolution { best: None, lower_bound, ending, statistics }
}

/// The decisions of the best candidate, and what each is likely to gain.
fn choose<R: Relaxation>(
    relaxation: &mut R,
    pseudo_costs: &mut PseudoCosts<R::Decision>,
    job: &Job<'_>,
    objective: f64,
    candidates: Vec<Candidate<R::Decision>>,
    trials: usize,
) -> ([R::Decision; 2], [f64; 2]) {
    let gap = (relaxation.cutoff() - objective).max(f64::MIN_POSITIVE);
    let score = |gains: [f64; 2]| gains.map(|gain| (gain / gap).max(LEAST_GAIN)).iter().product::<f64>();
    let mut ranked: Vec<_> = candidates.iter().map(|candidate| (candidate, pseudo_costs.guess(candidate))).collect();
    ranked.sort_by(|one, other| score(other.1).total_cmp(&score(one.1)));
    let (mut best, mut best_place, mut best_score) = ((ranked[0].0, [0.0; 2]), 0, 0.0);
    for (place, &(candidate, guess)) in ranked.iter().enumerate().take(if ranked.len() > 1 { trials } else { 0 }) {
        if place > best_place + LOOKAHEAD.max(trials / 2) || best_score >= 1.0 || job.control.should_stop() {
            break;
        }
        let mut gains = guess.map(|gain| gain.min(gap));
        if !pseudo_costs.is_reliable(candidate) {
            job.count(Part::StrongBranching, 1);
            gains = candidate.sides.each_ref().map(|side| (relaxation.estimate(side) - objective).max(0.0).min(gap));
            pseudo_costs.learn(candidate, gains);
        }
        if score(gains) > best_score {
            (best, best_place, best_score) = ((candidate, gains), place, score(gains));
        }
    }
    (best.0.sides.clone(), best.1)
}
