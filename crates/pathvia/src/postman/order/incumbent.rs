//! The best tour so far. Every source of tours goes through it, and it prices each by shortest paths.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::local_search::LocalSearch;
use super::patching::patched;
use crate::finding::Claim;
use crate::job::Job;
use crate::parts::Part;
use crate::postman::network::{ModeId, Network, Tour};

/// Turns a tour into the user's route.
pub(crate) type Expand<'a> = &'a dyn Fn(&Tour) -> Claim;

pub(crate) struct Incumbent<'a> {
    job: &'a Job<'a>,
    expand: Expand<'a>,
    search: LocalSearch<'a>,
    pub random: ChaCha8Rng,
    best: Option<(Tour, f64)>,
}

impl<'a> Incumbent<'a> {
    pub fn new(network: &'a Network, expand: Expand<'a>, job: &'a Job<'a>) -> Self {
        Self { job, expand, search: LocalSearch::new(network), random: ChaCha8Rng::seed_from_u64(job.seed), best: None }
    }

    pub fn cost(&self) -> Option<f64> {
        self.best.as_ref().map(|&(_, cost)| cost)
    }

    pub fn tour(&self) -> Option<&Tour> {
        self.best.as_ref().map(|(tour, _)| tour)
    }

    /// Only tours that cost at most this are still wanted. It is finite.
    pub fn cutoff(&self) -> f64 {
        self.cost().map_or(self.search.distances.penalty, |cost| self.job.precision.cutoff(cost)).min(self.job.cutoff)
    }

    /// Passes the best route on, if the caller wants to see it before the end. The bound holds for all tours.
    pub fn show(&self, bound: f64) {
        self.job.report_claim(self.cost(), bound, || self.tour().map(self.expand));
    }

    /// About the number of steps that the heuristics have taken.
    pub fn work(&self) -> u64 {
        self.search.distances.work
    }

    /// Takes cycles that hold each task once. If there is only one, the best tour then costs no more than it.
    pub fn offer(&mut self, cycles: Vec<Vec<ModeId>>) {
        if let Some(tour) = patched(&mut self.search.distances, cycles, self.job.control) {
            self.search.load(tour);
            self.keep_if_best();
        }
    }

    /// Improves the tour that was last offered.
    pub fn polish(&mut self) {
        if self.job.uses(Part::Heuristic) && !self.search.tour().is_empty() {
            self.search.descend(self.job.control);
            self.job.count(Part::Heuristic, self.keep_if_best().into());
        }
    }

    /// Tries to improve the best tour, for about this much work.
    pub fn kick(&mut self, work: u64) {
        let Some(tour) = self.tour().filter(|_| self.job.uses(Part::Heuristic)) else { return };
        self.search.load(tour.clone());
        let end = self.work() + work;
        while self.work() < end && !self.job.control.should_stop() {
            self.search.distances.work += 1;
            self.search.kick(&mut self.random, self.job.control);
        }
        self.job.count(Part::Heuristic, self.keep_if_best().into());
    }

    /// A tie is kept too, so that kicks can drift; but it does not count.
    fn keep_if_best(&mut self) -> bool {
        let cost = self.search.cost();
        let is_better = self.cost().is_none_or(|best| cost < best);
        let is_kept = cost < self.search.distances.penalty && (is_better || self.cost() == Some(cost));
        if is_kept {
            self.best = Some((self.search.tour().clone(), cost));
        }
        is_kept && is_better
    }
}
