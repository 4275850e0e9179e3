//! Solves the relaxation at one node of the tree, by turns adding rows and columns.

use std::ops::ControlFlow::{self, Break, Continue};

use super::leaf;
use super::search::Search;
use crate::lp::{LpFactory, Status};
use crate::parts::Part;
use crate::solvers::legs::decisions::Decisions;
use crate::solvers::legs::master::{Master, WarmStart};
use crate::solvers::legs::pricing::{Priced, Pricer, Round};
use crate::solvers::legs::rows::{Families, Point, SharedRow, Stage};

/// The LP stops a step above the bound. An LP that lacks columns is often infeasible or far too dear, and the duals
/// from that far out would price long legs that no good tour has. The first step is this share of a typical tour, and
/// it grows by this factor whenever it yields nothing.
const FIRST_STEP: f64 = 0.1;
const STEP_GROWTH: f64 = 8.0;

/// The LP must pass the cutoff by this share, so that the bound that is recomputed from its duals passes it too.
const TARGET_MARGIN: f64 = 1e-7;

/// The LP's tolerances are absolute, so it is scaled afresh, a few times at most, when its value is off by this factor.
/// Much further above its scale, rounding errors in the reduced costs reach the tolerance.
const MOST_MISSCALING: f64 = 10.0;
const MOST_RESCALINGS: usize = 8;

/// Tightening ends with a round that closes less than this share of the gap. The gap counts as at most this share of
/// the LP's value, since the best walk may be poor or missing.
const LEAST_GAIN: f64 = 0.003;
const WIDEST_GAP: f64 = 0.02;

/// Where pricing is cut short, the optional rows are sought once the bound is within this share of the LP's value. It
/// ends once the bound is within this share of the gap, which counts as at most this share of that value.
const EARLY_ROWS_LAG: f64 = 0.05;
const TAILING_SHARE: f64 = 0.2;
const WIDEST_TAILING_GAP: f64 = 0.05;

/// Below the root, where legs clash, a round of optional rows must close this share of that gap to earn another.
const LEAST_GAIN_BELOW_ROOT: f64 = 0.02;

/// A separator may work for one part in this many of the relaxation's work.
const SEPARATION_SHARE: u64 = 2;

/// How hard to work on a node.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub pricing_rounds: usize,
    pub tightening_rounds: usize,
    /// Whether to look for more than the rows that feasibility needs.
    pub seeks_optional_rows: bool,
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

/// What carries over from one round to the next.
struct Rounds {
    bound: f64,
    effort_left: Effort,
    step: f64,
    rescalings: usize,
    objective_before_rows: f64,
    objective_before_tightening: f64,
}

/// How a solve of the master ended, if it was of use.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Solve {
    Optimal,
    AboveStep,
    AboveCutoff,
}

/// One thread's LP and the parts that feed it.
pub(super) struct Relaxation<'a> {
    search: &'a Search<'a>,
    pub master: Master<'a>,
    pub pricer: Pricer<'a>,
    pub families: Families,
    pub decisions: Decisions<'a>,
    pub cut_rounds: u64,
}

impl<'a> Relaxation<'a> {
    pub fn new(search: &'a Search<'a>, pricer: Pricer<'a>, families: Families, start: WarmStart) -> Self {
        let master = Master::new(search.model, search.job.parts.make_lp, start);
        Self {
            search,
            master,
            pricer,
            families,
            decisions: Decisions::new(search.model, &search.charts),
            cut_rounds: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.master.work + self.pricer.work()
    }

    /// `bound` is already known to hold under the present decisions. `report` hears the bound of each round, and
    /// says whether to go on.
    pub fn solve(&mut self, bound: f64, effort: Effort, report: impl Fn(f64) -> bool) -> Relaxed {
        let job = self.search.job;
        let relaxed = self.run_rounds(bound, effort, &report);
        if relaxed.state != State::Failed || !job.uses(Part::LpFallback) {
            return relaxed;
        }
        job.count(Part::LpFallback, 1);
        self.rebuild(job.parts.fallback_lp, self.master.typical_cost);
        self.run_rounds(relaxed.bound, effort, &report)
    }

    fn rebuild(&mut self, make_lp: LpFactory, typical_cost: f64) {
        let start = WarmStart { typical_cost, ..self.master.warm_start() };
        let mut master = Master::new(self.search.model, make_lp, start);
        master.pivots = self.master.pivots;
        master.work = self.master.work;
        self.master = master;
        self.master.impose(&self.decisions);
    }

    fn run_rounds(&mut self, bound: f64, effort: Effort, report: &impl Fn(f64) -> bool) -> Relaxed {
        self.master.impose(&self.decisions);
        let mut rounds = Rounds {
            bound,
            effort_left: effort,
            step: FIRST_STEP * self.master.typical_cost,
            rescalings: 0,
            objective_before_rows: f64::NEG_INFINITY,
            objective_before_tightening: f64::NEG_INFINITY,
        };
        loop {
            if let Break(state) = self.round(&mut rounds, report) {
                return Relaxed { state, bound: rounds.bound };
            }
        }
    }

    /// Solves the master, prices, separates, and adds what was found.
    fn round(&mut self, rounds: &mut Rounds, report: &impl Fn(f64) -> bool) -> ControlFlow<State> {
        self.check_limits(rounds)?;
        let solve = self.solve_master(rounds)?;
        let mut rows = Vec::new();
        if solve == Solve::Optimal {
            if self.rescale_if_needed(rounds) {
                return Continue(());
            }
            self.master.note_use();
            leaf::offer_if_tour(self.search, &self.master);
            rows = self.violated_rows(Stage::Feasibility);
        }
        let priced = self.raise_bound(rounds, report)?;
        let is_converged = solve == Solve::Optimal && rows.is_empty() && !self.needs_columns(&priced, rounds.bound);
        if is_converged {
            self.fix_by_reduced_cost(&priced);
            rows = self.optional_rows(rounds);
            if rows.is_empty() {
                return Break(State::Solved);
            }
        } else if solve == Solve::Optimal && self.wants_rows_early(rounds) {
            rows.extend(self.violated_rows(Stage::Converged));
        }

        let new_rows = self.master.add_rows(rows);
        let new_columns = self.master.add_legs(priced.legs);
        self.cut_rounds += u64::from(new_rows > 0);
        if new_rows + new_columns == 0 {
            return match solve {
                Solve::Optimal => Break(State::Solved),
                Solve::AboveStep => {
                    rounds.step *= STEP_GROWTH;
                    Continue(())
                }
                // The LP says that the node is cut off, but pricing does not bear that out.
                Solve::AboveCutoff => Break(State::Failed),
            };
        }
        if is_converged && self.decisions.is_root() {
            self.master.purge();
        }
        Continue(())
    }

    fn check_limits(&self, rounds: &Rounds) -> ControlFlow<State> {
        let has_done_enough = rounds.effort_left.pricing_rounds == 0 || rounds.bound > rounds.effort_left.enough;
        if self.search.incumbent.cuts_off(rounds.bound) {
            Break(State::Pruned)
        } else if has_done_enough || self.search.job.control.should_stop() {
            Break(State::Unfinished)
        } else {
            Continue(())
        }
    }

    fn solve_master(&mut self, rounds: &Rounds) -> ControlFlow<State, Solve> {
        let control = self.search.job.control;
        let cutoff = self.search.incumbent.cutoff();
        let past_cutoff = cutoff * (1.0 + TARGET_MARGIN) + TARGET_MARGIN * self.master.typical_cost;
        let target = past_cutoff.min(rounds.bound + rounds.step);
        match self.master.solve(target, u64::MAX, control) {
            Status::Optimal => Continue(Solve::Optimal),
            Status::AboveTarget if target < past_cutoff => Continue(Solve::AboveStep),
            Status::AboveTarget => Continue(Solve::AboveCutoff),
            Status::Stopped if control.should_stop() => Break(State::Unfinished),
            Status::Stopped | Status::Failed => Break(State::Failed),
        }
    }

    fn rescale_if_needed(&mut self, rounds: &mut Rounds) -> bool {
        let objective = self.master.objective();
        let ratio = objective / self.master.typical_cost;
        let is_misscaled = objective > 0.0 && !(1.0 / MOST_MISSCALING..=MOST_MISSCALING).contains(&ratio);
        let rescales = is_misscaled && rounds.rescalings < MOST_RESCALINGS;
        if rescales {
            rounds.rescalings += 1;
            self.rebuild(self.search.job.parts.make_lp, objective);
        }
        rescales
    }

    /// Prices with the master's present duals.
    fn raise_bound(&mut self, rounds: &mut Rounds, report: &impl Fn(f64) -> bool) -> ControlFlow<State, Priced> {
        let Search { job, incumbent, .. } = self.search;
        let cutoff = incumbent.cutoff();
        let priced = self.pricer.price(&Round {
            prices: &self.master.prices(),
            decisions: &self.decisions,
            cutoff,
            typical_cost: self.master.typical_cost,
            is_known: &|leg| self.master.has_leg(leg),
        });
        if let Some(recorder) = &self.search.recorder {
            recorder.note_bound(self.decisions.all(), &self.master.prices(), priced.bound, cutoff);
        }
        rounds.effort_left.pricing_rounds -= 1;
        rounds.bound = rounds.bound.max(job.precision.round_up(priced.bound));
        self.search.debug(|solution| solution.check_bound(self.decisions.all(), rounds.bound, cutoff));
        if incumbent.cuts_off(rounds.bound) {
            Break(State::Pruned)
        } else if report(rounds.bound) {
            Continue(priced)
        } else {
            Break(State::Unfinished)
        }
    }

    /// More columns cannot lift the bound once it has reached the LP's value. The root takes them all the same, for
    /// the sake of good duals to fix pairs by.
    fn needs_columns(&self, priced: &Priced, bound: f64) -> bool {
        let objective = self.master.objective();
        let gap = self.gap_up_to(WIDEST_TAILING_GAP);
        let tactics = &self.search.tactics;
        let may_tail_off =
            tactics.cuts_pricing_short || tactics.cuts_pricing_short_below_root && !self.decisions.is_root();
        let has_tailed_off = may_tail_off && gap > 0.0 && objective - bound < TAILING_SHARE * gap;
        !priced.legs.is_empty() && !has_tailed_off && (bound < objective || self.decisions.is_root())
    }

    /// From the LP's value to the cutoff, but at most this share of that value.
    fn gap_up_to(&self, share: f64) -> f64 {
        let objective = self.master.objective();
        (self.search.incumbent.cutoff() - objective).min(share * objective)
    }

    fn wants_rows_early(&self, rounds: &Rounds) -> bool {
        let is_near = rounds.bound > (1.0 - EARLY_ROWS_LAG) * self.master.objective();
        is_near && self.search.tactics.cuts_pricing_short && rounds.effort_left.seeks_optional_rows
    }

    fn fix_by_reduced_cost(&mut self, priced: &Priced) {
        if self.decisions.is_root() && self.search.job.uses(Part::ReducedCostFixing) {
            self.search.recorder.iter().for_each(|recorder| recorder.note_fixing(&self.master.prices()));
            self.pricer.fix_by_reduced_cost(&self.master.prices(), priced);
            self.search.debug(|solution| solution.check_fixing(&self.pricer.live, self.search.incumbent.cutoff()));
        }
    }

    /// Rows that only raise the bound.
    fn optional_rows(&mut self, rounds: &mut Rounds) -> Vec<SharedRow> {
        let objective = self.master.objective();
        let gain = objective - std::mem::replace(&mut rounds.objective_before_rows, objective);
        let may_tail_off = self.search.tactics.cuts_separation_short && !self.decisions.is_root();
        let has_tailed_off = may_tail_off && gain < LEAST_GAIN_BELOW_ROOT * self.gap_up_to(WIDEST_TAILING_GAP);
        if !rounds.effort_left.seeks_optional_rows || has_tailed_off {
            return Vec::new();
        }
        let rows = self.violated_rows(Stage::Converged);
        let has_paid = objective - rounds.objective_before_tightening > LEAST_GAIN * self.gap_up_to(WIDEST_GAP);
        if !rows.is_empty() || rounds.effort_left.tightening_rounds == 0 || !has_paid {
            return rows;
        }
        rounds.effort_left.tightening_rounds -= 1;
        rounds.objective_before_tightening = objective;
        self.violated_rows(Stage::Tightening)
    }

    fn violated_rows(&mut self, stage: Stage) -> Vec<SharedRow> {
        if !self.families.has_stage(stage) {
            return Vec::new();
        }
        let Search { model, job, incumbent, .. } = self.search;
        let point = Point {
            legs: self.master.used_legs().map(|(leg, amount)| (&**leg, amount)).collect(),
            flows: self.master.flows(),
            rows: self.master.rows(),
            gap: incumbent.cutoff() - self.master.objective(),
            work_allowance: self.work() / SEPARATION_SHARE,
        };
        let rows = self.families.violated_rows(stage, model, &point, job);
        self.search.debug(|solution| solution.check_rows(&rows));
        rows
    }

    /// Whether the master's solution passes through the outside.
    pub fn uses_outside(&self) -> bool {
        let outside = self.search.model.problem.outside;
        outside.is_some_and(|outside| self.master.used_legs().any(|(leg, _)| leg.nodes.contains(&outside)))
    }
}
