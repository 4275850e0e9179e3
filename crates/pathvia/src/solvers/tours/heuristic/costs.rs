//! Costs as whole numbers, so that no sum of gains is a rounding error. A missing arc is dearer than any tour.

use crate::solvers::tours::instance::{Edge, Instance};
use crate::solvers::tours::table::{Table, Terminal};

/// A cycle of missing arcs costs this, which leaves room for sums of gains.
const DEAREST_CYCLE: f64 = (1u64 << 56) as f64;

/// An edge is nearly symmetric if its skew is below one part in this many of its cost there and back.
const SKEW_RATIO: i64 = 8;

#[derive(Clone, Copy)]
pub(super) struct Costs<'a> {
    table: &'a Table,
    pub is_symmetric: bool,
    /// Whether the costs are near enough to symmetric for reversing a path to pay.
    pub suits_reversals: bool,
    scale: f64,
    missing: f64,
}

impl<'a> Costs<'a> {
    /// No tour costs more than `most`.
    pub fn new(instance: &'a Instance<'a>, most: f64) -> Self {
        let missing = DEAREST_CYCLE / instance.cluster_count() as f64;
        // A power of two keeps ties between whole costs.
        let scale = (missing / most).min(f64::MAX).log2().floor() - 1.0;
        Self {
            table: &instance.table,
            is_symmetric: instance.is_symmetric,
            suits_reversals: instance.is_symmetric,
            scale: scale.exp2(),
            missing,
        }
    }

    #[inline]
    pub fn of(&self, tail: Terminal, head: Terminal) -> i64 {
        let cost = self.table.cost(tail, head) * self.scale;
        (if cost < self.missing { cost } else { self.missing }) as i64
    }

    /// Judges by these short edges whether reversals pay.
    pub fn look_at(&mut self, edges: &[Edge]) {
        let is_even =
            |&&Edge { tail, head }: &&Edge| SKEW_RATIO * self.skew(tail, head).abs() < self.both_ways(tail, head);
        self.suits_reversals |= 2 * edges.iter().filter(is_even).count() > edges.len();
    }

    /// There and back.
    #[inline]
    pub fn both_ways(&self, one: Terminal, other: Terminal) -> i64 {
        if self.is_symmetric { 2 * self.of(one, other) } else { self.of(one, other) + self.of(other, one) }
    }

    /// How much dearer the step is than the one back.
    #[inline]
    pub fn skew(&self, tail: Terminal, head: Terminal) -> i64 {
        self.of(tail, head) - self.of(head, tail)
    }

    pub fn of_tour(&self, tour: &[Terminal]) -> i64 {
        tour.iter().zip(tour.iter().cycle().skip(1)).map(|(&tail, &head)| self.of(tail, head)).sum()
    }
}
