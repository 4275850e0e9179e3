//! The lengths as HiGHS sees them. Its tolerances are absolute, so the largest cost is brought to a fixed size.

use super::search::Search;
use crate::classic::models::model::power_of_two_below;

/// The size of the largest scaled cost, within a factor of two: the most that HiGHS takes without a warning.
const SCALED_SIZE: f64 = (1 << 18) as f64;

/// What we allow for the error of a scaled bound: a hundred times HiGHS's widest tolerance.
const SCALED_ERROR: f64 = 1e-4;

/// A bound far below the largest cost is less reliable: a variable that is off by HiGHS's feasibility tolerance
/// moves it by that share of the variable's cost. This is ten times that tolerance.
const NOISE_SHARE: f64 = 1e-5;

/// With integer lengths a bound is rounded up, so this much caution is free.
const INTEGER_ERROR: f64 = 0.25;

/// Lengths above a cap count as the cap. That only lowers costs, so bounds stay true, and it keeps
/// a few huge lengths from drowning the others.
pub(super) struct Objective {
    /// One for each arc.
    pub costs: Vec<f64>,
    /// The largest length after capping.
    pub largest: f64,
    /// The length whose scaled cost is `SCALED_SIZE`.
    reference: f64,
    least_error: f64,
}

impl Objective {
    /// With the cap at twice the best cost, a path over a capped arc still looks worse than the best path.
    pub fn new(search: &Search) -> Self {
        Self::capped(search, search.cost().map_or(f64::INFINITY, |cost| 2.0 * cost))
    }

    pub fn capped(search: &Search, cap: f64) -> Self {
        let largest = search.instance.lengths().fold(0.0, f64::max).min(cap);
        let is_tidy = largest == 0.0 || search.integer_lengths && largest <= SCALED_SIZE;
        let reference = if is_tidy { SCALED_SIZE } else { power_of_two_below(largest) };
        let costs = search.instance.lengths().map(|length| length.min(cap) / reference * SCALED_SIZE).collect();
        let least_error =
            (SCALED_ERROR / SCALED_SIZE * reference).max(INTEGER_ERROR * f64::from(search.integer_lengths));
        Self { costs, largest, reference, least_error }
    }

    pub fn unscale(&self, value: f64) -> f64 {
        value / SCALED_SIZE * self.reference
    }

    /// How far off a bound of this size may be, in the user's units.
    pub fn error(&self, bound: f64) -> f64 {
        if 3.0 * bound < self.largest { self.least_error.max(NOISE_SHARE * self.largest) } else { self.least_error }
    }

    /// A true bound in the user's units, from one that HiGHS computed.
    pub fn safe_bound(&self, value: f64) -> f64 {
        let bound = self.unscale(value);
        bound - self.error(bound)
    }

    /// Whether the best path is so cheap that its proof needs a lower cap.
    pub fn is_too_coarse(&self, search: &Search) -> bool {
        let is_provable = |cost| search.is_beaten(cost - 1.25 * self.error(cost));
        search.cost().is_some_and(|cost| 2.0 * cost < self.largest && !is_provable(cost))
    }
}
