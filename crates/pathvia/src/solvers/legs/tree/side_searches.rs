//! The searches that take turns with one thread of the tree. Each gets a share of the relaxation's work.

use super::ordering::Ordering;
use super::probe::Probe;
use super::queue::Queue;
use super::relaxation::{Relaxation, State};
use super::search::Search;
use crate::parts::Part;
use crate::problem::Ending;
use crate::solvers::frontier::Frontier;
use crate::solvers::legs::heuristic::Heuristic;
use crate::solvers::legs::homotopy::HomotopyProbe;

/// The heuristic's work as a share of the relaxation's, with a walk in hand and without.
const HEURISTIC_SHARE: f64 = 0.15;
const HEURISTIC_SHARE_WITHOUT_WALK: f64 = 0.5;

/// Reinsertion's share of the relaxation's work, without that of a search which is too quick to gain by it.
const REINSERTION_SHARE: f64 = 0.1;
const QUICK_WORK: u64 = 1_000_000;

/// While there is no walk, probes get one part in this many of the other work.
const PROBE_SHARE: u64 = 2;

/// While there is no walk, the probe by homotopy gets this share of the relaxation's work.
const HOMOTOPY_SHARE: f64 = 0.5;

/// How many successors of each terminal the LP suggests to the heuristic.
const STEERING_PAIRS: usize = 6;

pub(super) struct SideSearches<'a> {
    search: &'a Search<'a>,
    queue: &'a Queue<'a>,
    pub thread: usize,
    pub heuristic: Option<Heuristic<'a>>,
    ordering: Option<Ordering<'a>>,
    probe: Option<Probe>,
    homotopy: Option<HomotopyProbe<'a>>,
    frontier: Option<Frontier<'a>>,
}

impl<'a> SideSearches<'a> {
    pub fn new(search: &'a Search<'a>, queue: &'a Queue<'a>, thread: usize) -> Self {
        let Search { model, job, incumbent, .. } = search;
        let heuristic = Heuristic::new(model, job, incumbent, thread);
        Self {
            search,
            queue,
            thread,
            heuristic,
            ordering: Ordering::new(search, queue, thread),
            probe: None,
            homotopy: None,
            frontier: None,
        }
    }

    /// Adds those that only one thread runs.
    pub fn with_proofs(self, probe: Probe) -> Self {
        let Search { model, job, tactics, .. } = self.search;
        let probes = tactics.probes && job.uses(Part::Probes);
        let homotopy = (tactics.probes && job.uses(Part::Homotopy)).then(|| HomotopyProbe::new(model, job)).flatten();
        Self { probe: probes.then_some(probe), homotopy, frontier: Some(Frontier::new(model.problem, job)), ..self }
    }

    pub fn seeks_orders(&self) -> bool {
        self.ordering.is_some()
    }

    pub fn is_tangled_without_walk(&self) -> bool {
        self.search.tactics.untangling.head_start > 0 && self.search.incumbent.cost().is_none()
    }

    /// How many the sweeps of the frontier have extended.
    pub fn states(&self) -> u64 {
        self.frontier.as_ref().map_or(0, |frontier| frontier.states)
    }

    /// Gives the heuristic its share of the work, and the probe its share while there is no walk.
    pub fn take_turns(&mut self, relaxation: &Relaxation<'_>, state: State) {
        let Search { model, job, incumbent, .. } = self.search;
        let share = if incumbent.cost().is_some() { HEURISTIC_SHARE } else { HEURISTIC_SHARE_WITHOUT_WALK };
        if state == State::Solved && self.heuristic_work() as f64 <= share * relaxation.work() as f64 {
            self.follow_lp(relaxation);
        }
        self.untangle(relaxation.work());
        self.reinsert(relaxation.work());
        let allowance = (relaxation.work() + self.heuristic_work()) / PROBE_SHARE;
        if let Some(probe) = self.probe.as_mut().filter(|_| incumbent.cost().is_none())
            && probe.proves_infeasible(model, job, allowance)
        {
            self.rule_out_every_walk();
        }
    }

    fn rule_out_every_walk(&self) {
        self.search.debug(|solution| solution.check_prune(&[], f64::INFINITY));
        self.search.incumbent.rule_out();
    }

    /// Looks for legs that do not cross, and failing that for a proof that there are none. `work` is what the search
    /// has done, or is sure to do.
    pub fn untangle(&mut self, work: u64) {
        let Search { incumbent, tactics, .. } = self.search;
        let share =
            if incumbent.cost().is_some() { tactics.untangling.with_walk } else { tactics.untangling.without_walk };
        if let Some(heuristic) = &mut self.heuristic {
            heuristic.untangle((share * work as f64) as u64);
        }
        if let Some(homotopy) = self.homotopy.as_mut().filter(|_| incumbent.cost().is_none())
            && homotopy.proves_infeasible((HOMOTOPY_SHARE * work as f64) as u64)
        {
            self.homotopy = None;
            self.rule_out_every_walk();
        }
    }

    /// Under precedence, reinsertion has a share of its own.
    fn reinsert(&mut self, work: u64) {
        let quick_work = if self.search.job.parts.is_eager { 0 } else { QUICK_WORK };
        let allowance = (REINSERTION_SHARE * work.saturating_sub(quick_work) as f64) as u64;
        if let Some(heuristic) = self.heuristic.as_mut().filter(|_| self.ordering.is_none()) {
            heuristic.rework_best_walk(allowance);
        }
    }

    /// `bound` is that of the node in hand, here and below.
    pub fn sweep_frontier(&mut self, relaxation: &Relaxation<'_>, bound: f64) -> Result<(), Ending> {
        let Search { job, incumbent, .. } = self.search;
        let work = relaxation.work() + self.heuristic_work();
        let goes_on = || self.queue.hold(self.thread, bound);
        while let Some(frontier) =
            self.frontier.as_mut().filter(|frontier| frontier.is_due(work) && !incumbent.cuts_off(bound))
        {
            let finding = frontier.advance(incumbent.cutoff(), &goes_on);
            if let Some(walk) = finding.walk {
                incumbent.offer(walk).expect("the sweep has checked its walk");
            }
            if finding.leaves_region {
                return Err(Ending::LeftRegion);
            }
            if finding.is_proof {
                job.count(Part::Frontier, 1);
                self.search.debug(|solution| solution.check_prune(&[], incumbent.cutoff()));
                incumbent.rule_out();
            }
        }
        Ok(())
    }

    /// The root's LP must be solved.
    pub fn follow_root(&mut self, relaxation: &Relaxation<'_>, bound: f64) {
        let Search { job, tactics, .. } = self.search;
        if let Some(heuristic) = self.heuristic.as_mut().filter(|_| tactics.steers_heuristic) {
            let promising = relaxation.pricer.live.promising(STEERING_PAIRS, job.control);
            heuristic.steer(&promising, &relaxation.master.prices().entering);
        }
        self.follow_lp(relaxation);
        self.seek_orders_at_root(relaxation, bound);
    }

    pub fn seek_orders_at_root(&mut self, relaxation: &Relaxation<'_>, bound: f64) {
        if let Some(ordering) = &mut self.ordering {
            ordering.take_prices(&relaxation.master.prices());
        }
        let (queue, thread) = (self.queue, self.thread);
        self.seek_orders(relaxation.work(), || queue.hold(thread, bound));
    }

    pub fn seek_orders(&mut self, tree_work: u64, goes_on: impl Fn() -> bool) {
        if let Some(ordering) = &mut self.ordering {
            ordering.catch_up(tree_work, self.heuristic.as_mut(), goes_on);
        }
    }

    /// Annealing and reinsertion have shares of their own. Under precedence, the one includes the other.
    fn heuristic_work(&self) -> u64 {
        let Some(heuristic) = &self.heuristic else { return 0 };
        match &self.ordering {
            Some(ordering) => heuristic.work() - ordering.annealing_work,
            None => heuristic.work() - heuristic.reinsertion_work(),
        }
    }

    fn follow_lp(&mut self, relaxation: &Relaxation<'_>) {
        if let Some(heuristic) = &mut self.heuristic {
            let prices = relaxation.master.prices();
            heuristic.follow(&relaxation.master.flows(), &prices.tolls, &prices.rates, relaxation.work());
        }
    }
}
