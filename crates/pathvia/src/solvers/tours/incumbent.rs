//! The best tour so far.

use super::instance::Instance;
use super::table::Terminal;
use crate::job::Job;
use crate::problem::{Precision, Walk};

pub(super) struct Incumbent<'a> {
    instance: &'a Instance<'a>,
    precision: Precision,
    pub best: Option<Walk>,
    /// Only tours that cost at most this are still wanted. It is finite.
    pub cutoff: f64,
}

impl<'a> Incumbent<'a> {
    /// No tour costs more than `most`.
    pub fn new(instance: &'a Instance<'a>, job: &Job<'_>, most: f64) -> Self {
        let above_all = if most > 0.0 { 2.0 * most } else { 1.0 };
        Self { instance, precision: job.precision, best: None, cutoff: job.cutoff.min(above_all) }
    }

    pub fn cost(&self) -> Option<f64> {
        self.best.as_ref().map(|walk| walk.cost)
    }

    /// Returns whether the cycle is a solution, and the new best.
    pub fn offer(&mut self, tour: &[Terminal]) -> bool {
        let is_wanted = |walk: &Walk| walk.cost <= self.cutoff && self.instance.problem.check(&walk.nodes).is_ok();
        let Some(walk) = self.instance.walk(tour).filter(is_wanted) else { return false };
        self.cutoff = self.cutoff.min(self.precision.cutoff(walk.cost));
        self.best = Some(walk);
        true
    }
}
