//! Solves the relaxation at one node of the tree, by turns adding rows and columns.

use super::Context;
use super::crossing::CrossingFinder;
use super::leaf;
use super::master::{Master, Rule, Seed};
use super::pricing::Pricer;
use super::restrictions::Restrictions;
use super::separation::Separator;
use crate::lp::{FALLBACK, LpFactory, Status};

/// How far above the bound the LP may go at first, as a share of a typical tour.
const FIRST_STEP: f64 = 0.1;

/// Rounds of {0, ½}-cuts end with one that closes less than this share of the gap.
const LEAST_GAIN: f64 = 0.003;

/// How hard to work on a node.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub pricing_rounds: usize,
    /// How often to look for {0, ½}-cuts.
    pub tightening_rounds: usize,
    pub seeks_crossings: bool,
    /// The work ends unfinished once the bound is above this.
    pub enough: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// The bound shows that the node holds no wanted walk.
    Pruned,
    /// The master holds a solution to branch on.
    Solved,
    /// The rounds ran out, or the control said to stop.
    Unfinished,
    /// The LP solver gave nothing of use.
    Failed,
}

#[derive(Clone, Copy)]
pub(super) struct Relaxed {
    pub state: State,
    /// True in every state.
    pub bound: f64,
}

/// One thread's LP and the parts that feed it.
pub(super) struct Relaxation<'a> {
    pub context: &'a Context<'a>,
    pub master: Master<'a>,
    pub pricer: Pricer<'a>,
    pub separator: Separator<'a>,
    pub restrictions: Restrictions<'a>,
    pub crossings: CrossingFinder,
    pub cut_rounds: u64,
}

impl<'a> Relaxation<'a> {
    pub fn new(context: &'a Context<'a>, pricer: Pricer<'a>, seed: Seed) -> Self {
        let master = Master::new(context, context.job.parts.make_lp, seed);
        let (separator, restrictions) = (Separator::new(context), Restrictions::new(context));
        Self { context, master, pricer, separator, restrictions, crossings: CrossingFinder::default(), cut_rounds: 0 }
    }

    pub fn work(&self) -> u64 {
        self.master.work + self.pricer.work + self.pricer.memory.work()
    }

    /// `bound` is already known to hold under the present restrictions. `report` hears the bound of each round, and
    /// says whether to go on.
    pub fn solve(&mut self, bound: f64, effort: Effort, mut report: impl FnMut(f64) -> bool) -> Relaxed {
        let mut relaxed = self.run_rounds(bound, effort, &mut report);
        if relaxed.state == State::Failed && self.context.job.parts.retry_in_highs {
            self.rebuild(FALLBACK, self.master.typical_cost);
            relaxed = self.run_rounds(relaxed.bound, effort, &mut report);
        }
        relaxed
    }

    pub fn rebuild(&mut self, make_lp: LpFactory, typical_cost: f64) {
        let mut master = Master::new(self.context, make_lp, Seed { typical_cost, ..self.master.seed() });
        (master.pivots, master.work) = (self.master.pivots, self.master.work);
        self.master = master;
        self.master.impose(&self.restrictions);
    }

    fn run_rounds(&mut self, mut bound: f64, mut effort: Effort, report: &mut impl FnMut(f64) -> bool) -> Relaxed {
        let context = self.context;
        self.master.impose(&self.restrictions);
        // The LP stops a step above the bound. An LP that lacks columns is often infeasible or far too dear,
        // and the duals from that far out would price long legs that no good tour has.
        let mut step = FIRST_STEP * self.master.typical_cost;
        let mut rescalings = 0;
        let mut before_tightening = f64::NEG_INFINITY;
        let state = loop {
            if context.is_cut_off(bound) {
                break State::Pruned;
            } else if effort.pricing_rounds == 0 || bound > effort.enough || context.job.control.should_stop() {
                break State::Unfinished;
            }
            let final_target = context.incumbent.cutoff() * (1.0 + 1e-7) + 1e-7 * self.master.typical_cost;
            let target = final_target.min(bound + step);
            let is_optimal = match self.master.solve(target, u64::MAX) {
                Status::Optimal => true,
                Status::AboveTarget => false,
                Status::Stopped if context.job.control.should_stop() => break State::Unfinished,
                Status::Stopped | Status::Failed => break State::Failed,
            };
            let objective = self.master.objective();
            if is_optimal {
                let ratio = objective / self.master.typical_cost;
                if rescalings < 8 && (ratio > 100.0 || ratio < 1e-2 && objective > 0.0) {
                    rescalings += 1;
                    self.rebuild(context.job.parts.make_lp, objective);
                    continue;
                }
                self.master.note_use();
                leaf::offer_if_tour(context, &self.master);
            }
            let mut rows = if is_optimal { self.separator.essential_rows(&self.master) } else { Vec::new() };

            effort.pricing_rounds -= 1;
            let priced = self.pricer.price(&self.master, &self.restrictions, context.incumbent.cutoff());
            bound = bound.max(context.job.precision.round_up(priced.bound));
            if context.is_cut_off(bound) {
                break State::Pruned;
            } else if !report(bound) {
                break State::Unfinished;
            }
            // More columns cannot lift the bound once it has reached the LP's value.
            let is_root = self.restrictions.decisions().is_empty();
            let is_converged =
                is_optimal && rows.is_empty() && (priced.legs.is_empty() || bound >= objective && !is_root);
            if is_converged {
                if is_root {
                    self.pricer.bound_pairs(&self.master, &priced);
                }
                rows = self.optional_rows(&mut effort, &mut before_tightening);
                if rows.is_empty() {
                    break State::Solved;
                }
            }
            let (new_rows, new_columns) = (self.master.add_rules(rows), self.master.add_legs(priced.legs));
            self.cut_rounds += u64::from(new_rows > 0);
            if new_rows + new_columns > 0 {
                if is_root && is_converged {
                    self.master.purge();
                }
            } else if is_optimal {
                break State::Solved;
            } else if target < final_target {
                step *= 8.0;
            } else {
                break State::Failed;
            }
        };
        Relaxed { state, bound }
    }

    /// Rows that only raise the bound. `before` is the LP's value at the last round of {0, ½}-cuts.
    fn optional_rows(&mut self, effort: &mut Effort, before: &mut f64) -> Vec<Rule> {
        let (context, objective) = (self.context, self.master.objective());
        if context.legs_can_clash && effort.seeks_crossings {
            let crossings = self.crossings.violated(context, &self.master, self.work() / 2);
            if !crossings.is_empty() {
                return crossings.into_iter().map(Rule::Crossing).collect();
            }
        }
        let gap = (context.incumbent.cutoff() - objective).min(0.02 * objective);
        if effort.tightening_rounds == 0 || objective - *before <= LEAST_GAIN * gap {
            return Vec::new();
        }
        effort.tightening_rounds -= 1;
        *before = objective;
        self.separator.tightening_rows(&self.master)
    }
}
