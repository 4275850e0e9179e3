//! A dynamic programme over the prefixes of tours that keep the precedence.
//!
//! It knows only the table of distances, so it is exact for a pure tour, and a relaxation of anything else. It runs in
//! passes of growing width. A narrow pass is a beam search for a good tour; each pass gives a true bound; and one that
//! drops nothing is complete. The work can be taken up again after any layer, so the tree search can share its time
//! with it, and nobody has to guess which of the two will win.

mod completion;
mod pass;

use super::model::{Model, Precedence, TerminalId};
use super::prices::Prices;
use crate::job::Job;
use crate::parts::Part;
use completion::Completion;
use pass::Pass;

const FIRST_WIDTH: usize = 4;
const WIDTH_GROWTH: usize = 4;

/// A pass takes at most one part in this many of the memory limit, and so do the bounds.
const MEMORY_SHARE: usize = 5;

/// Places in a layer have 32 bits.
const MOST_WIDTH: usize = 1 << 28;

/// Each prefix costs a look at every cluster, and each pass has a layer for every cluster.
const MOST_TERMINALS: usize = 2000;

/// What a pair of terminals costs in the bounds, of which two are held while they are compared.
const BYTES_PER_PAIR: usize = 80;

/// What one more layer has shown.
pub(super) struct Advance {
    /// No wanted walk costs less.
    pub bound: f64,
    /// An order within the cutoff, with the depot first and last.
    pub tour: Option<Vec<TerminalId>>,
}

pub(super) struct Prefixes<'a> {
    model: &'a Model<'a>,
    job: &'a Job<'a>,
    precedence: &'a Precedence,
    completion: Completion<'a>,
    /// `None` once no wider pass is needed, or fits.
    pass: Option<Pass<'a>>,
    pub work: u64,
}

impl<'a> Prefixes<'a> {
    /// `None` without precedence, or if it is switched off or told to stop.
    pub fn new(model: &'a Model<'a>, job: &'a Job<'a>) -> Option<Self> {
        let terminals = &model.terminals;
        let precedence = terminals.precedence()?;
        let fits = model.table.pair_count() <= job.memory_limit / MEMORY_SHARE / BYTES_PER_PAIR;
        if !(job.uses(Part::Prefixes) && fits && terminals.count() <= MOST_TERMINALS) {
            return None;
        }
        let completion = Completion::new(model, &Prices::new(terminals), job.control)?;
        let pass = Some(Pass::new(terminals, precedence, FIRST_WIDTH));
        Some(Self { model, job, precedence, completion, pass, work: 0 })
    }

    /// Starts again, with bounds from the LP's duals, if those are better.
    pub fn take_prices(&mut self, prices: &Prices<'_>) {
        if self.pass.is_some()
            && let Some(completion) = Completion::new(self.model, prices, self.job.control)
            && completion.of_tour() > self.completion.of_tour()
        {
            self.completion = completion;
            self.pass = Some(Pass::new(&self.model.terminals, self.precedence, FIRST_WIDTH));
        }
    }

    /// Makes one layer. The cutoff must never rise. `None` if nothing is left to do, or if told to stop.
    pub fn advance(&mut self, cutoff: f64) -> Option<Advance> {
        let pass = self.pass.as_mut()?;
        pass.advance(&self.completion, cutoff, self.job.control)?;
        self.job.count(Part::Prefixes, 1);
        self.work += std::mem::take(&mut pass.work);
        let bound = pass.bound();
        if !pass.is_over() {
            return Some(Advance { bound, tour: None });
        }
        let tour = pass.tour();
        let terminals = &self.model.terminals;
        let widest = MOST_WIDTH.min(self.job.memory_limit / MEMORY_SHARE / Pass::bytes_per_width(terminals));
        let width = widest.min(WIDTH_GROWTH * pass.width);
        let goes_on = pass.has_dropped() && width > pass.width;
        self.pass = goes_on.then(|| Pass::new(terminals, self.precedence, width));
        Some(Advance { bound, tour })
    }
}
