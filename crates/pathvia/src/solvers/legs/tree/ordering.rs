//! The searches for an order under precedence that take turns with the tree: the dynamic programme, and annealing.
//!
//! The programme wins where pairs are many, and the tree where they are few. Neither can tell beforehand, so each gets
//! a share of the work for as long as the search lasts.

use super::queue::Queue;
use super::search::Search;
use crate::solvers::legs::heuristic::Heuristic;
use crate::solvers::legs::model::TerminalId;
use crate::solvers::legs::prefixes::{Advance, Prefixes};
use crate::solvers::legs::prices::Prices;

/// Before the first LP, the tree counts as having done this much work for each pair of terminals.
const HEAD_START_PER_PAIR: f64 = 20.0;

/// The work of each, as a multiple of the tree's. With the dense rows of precedence, a unit of the tree's work takes
/// about ten times as long as one of theirs.
#[derive(Clone, Copy)]
struct Shares {
    prefixes: f64,
    annealing: f64,
}

const ON_PURE_TOURS: Shares = Shares { prefixes: 10.0, annealing: 4.0 };

/// Where legs clash, the programme gives only a bound, and good walks can do less for a proof.
const ELSEWHERE: Shares = Shares { prefixes: 1.0, annealing: 1.0 };

pub(super) struct Ordering<'a> {
    search: &'a Search<'a>,
    queue: &'a Queue<'a>,
    shares: Shares,
    prefixes: Option<Prefixes<'a>>,
    pub annealing_work: u64,
}

impl<'a> Ordering<'a> {
    /// `None` without precedence. Only the first thread runs the dynamic programme.
    pub fn new(search: &'a Search<'a>, queue: &'a Queue<'a>, thread: usize) -> Option<Self> {
        let Search { model, job, .. } = search;
        model.terminals.precedence()?;
        let shares = if model.legs_can_clash { ELSEWHERE } else { ON_PURE_TOURS };
        let prefixes = (thread == 0).then(|| Prefixes::new(model, job)).flatten();
        Some(Self { search, queue, shares, prefixes, annealing_work: 0 })
    }

    /// The prices must be the root's.
    pub fn take_prices(&mut self, prices: &Prices<'_>) {
        if let Some(prefixes) = &mut self.prefixes {
            prefixes.take_prices(prices);
        }
    }

    /// Works until each search has had its share, or `goes_on` says no.
    pub fn catch_up(&mut self, tree_work: u64, mut heuristic: Option<&mut Heuristic<'_>>, goes_on: impl Fn() -> bool) {
        let Search { model, job, incumbent, .. } = self.search;
        let tree_work = tree_work as f64 + HEAD_START_PER_PAIR * model.table.pair_count() as f64;
        let annealing_due = ((self.shares.annealing * tree_work) as u64).saturating_sub(self.annealing_work);
        if let Some(heuristic) = heuristic.as_mut().filter(|_| annealing_due > 0) {
            let work_before = heuristic.work();
            heuristic.anneal(annealing_due);
            self.annealing_work += heuristic.work() - work_before;
        }
        let allowance = (self.shares.prefixes * tree_work) as u64;
        while let Some(prefixes) = self.prefixes.as_mut().filter(|prefixes| prefixes.work < allowance && goes_on()) {
            let cutoff = incumbent.cutoff();
            let Some(Advance { bound, tour }) = prefixes.advance(cutoff) else { return };
            // With no wanted tour left the bound is infinite, which a progress report should not show.
            let bound = job.precision.round_up(bound).min(cutoff.next_up());
            self.search.debug(|solution| solution.check_bound(&[], bound, cutoff));
            if let Some(tour) = tour {
                self.offer(&tour, heuristic.as_deref_mut());
            }
            self.queue.raise_floor(bound);
        }
    }

    fn offer(&self, tour: &[TerminalId], heuristic: Option<&mut Heuristic<'_>>) {
        let Search { model, incumbent, .. } = self.search;
        if !model.legs_can_clash {
            let pairs = tour.windows(2).filter_map(|ends| model.table.pair_between(ends[0], ends[1]));
            let legs: Vec<_> = pairs.map(|pair| model.only_leg(pair)).collect();
            // It may pass a budget, and then the bound is all that the programme gives.
            let _ = incumbent.offer(model.walk(&legs));
        }
        if let Some(heuristic) = heuristic {
            heuristic.adopt(tour);
        }
    }
}
