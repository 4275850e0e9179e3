//! When one cost counts as cheaper than another.

use crate::Graph;
use crate::topology::LARGEST_INTEGER;

/// With decimal lengths, a search passes over walks that are cheaper by less than this share. A ranked path can lose
/// that twice, in its own search and in the bound of another part, and users are promised one part in 1e10.
const RELATIVE_TOLERANCE: f64 = 4e-11;

/// Integer costs are exact up to this many grains. Above it, a bound in double precision could not
/// tell neighbouring costs apart, and the search would have to enumerate.
const EXACT_GRAINS: f64 = 1e13;

/// A bound must pass a multiple of the grain by this share of it to rule that cost out.
const SAFETY: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    /// Every cost is a multiple of this; `None` with decimal lengths.
    grain: Option<f64>,
}

impl Precision {
    pub const WHOLE: Self = Self { grain: Some(1.0) };

    pub fn of(graph: &Graph) -> Self {
        Self { grain: graph.topology().grain() }
    }

    fn grain_at(self, cost: f64) -> Option<f64> {
        self.grain.filter(|grain| cost <= (EXACT_GRAINS * grain).min(LARGEST_INTEGER / 2.0))
    }

    /// Whether the lengths are integers, but too large for a path of this cost to be proved to the unit.
    pub fn is_exceeded_by(self, cost: f64) -> bool {
        self.grain.is_some() && self.grain_at(cost).is_none()
    }

    pub fn is_exact_at(self, cost: f64) -> bool {
        self.grain_at(cost).is_some()
    }

    /// A walk is worth finding, given one of this cost, only if it costs at most the result.
    pub fn cutoff(self, cost: f64) -> f64 {
        match self.grain_at(cost) {
            Some(grain) => cost - grain * (1.0 - SAFETY),
            None if cost == 0.0 => -1.0,
            None => cost * (1.0 - RELATIVE_TOLERANCE),
        }
    }

    /// Raises a true bound to the next cost that a walk can have.
    pub fn round_up(self, bound: f64) -> f64 {
        self.grain_at(bound).map_or(bound, |grain| (bound / grain - SAFETY).ceil() * grain).max(0.0)
    }
}
