//! A bound in exact arithmetic.
//!
//! For any multipliers of the rows, a solution costs the multipliers times its row sums, plus its columns' reduced
//! costs. Each term is least at one of its two bounds. The multipliers are the LP's duals, rounded to whole *units*, and
//! costs are rounded down to units, so the sum has no rounding error. A wrong dual can only weaken it.

/// The multipliers' sizes add up to less than two to this power, which leaves an `i64` room for coefficients of 256.
const MULTIPLIER_BITS: i32 = 54;

/// Dearer costs are lowered to this many units.
const MOST_UNITS: f64 = (1u64 << 61) as f64;

/// Keeps the number of units in a cost of 1, and its inverse, finite.
const MOST_EXPONENT: i32 = 1000;

pub(crate) struct Certificate {
    /// A power of two, so that scaling by it is exact.
    units_per_cost: f64,
    /// By row, in units.
    pub multipliers: Vec<i64>,
    /// By column, in units.
    pub reduced_costs: Vec<i128>,
    /// The bound, in units. Whoever has columns that the LP lacks must add their negative reduced costs.
    pub total: i128,
}

impl Certificate {
    /// Has only its multipliers so far. The units are fine enough for `typical_cost`, however small the duals.
    pub(super) fn new(duals: impl Iterator<Item = f64> + Clone, typical_cost: f64) -> Self {
        let size: f64 = duals.clone().map(f64::abs).sum();
        let is_usable = size < f64::from(MOST_EXPONENT).exp2();
        let size = if is_usable { size.max(typical_cost) } else { typical_cost };
        let exponent = (MULTIPLIER_BITS - 1 - size.log2().floor() as i32).clamp(-MOST_EXPONENT, MOST_EXPONENT);
        let units_per_cost = 2f64.powi(exponent);
        let multipliers = duals.map(|dual| if is_usable { (dual * units_per_cost) as i64 } else { 0 }).collect();
        Self { units_per_cost, multipliers, reduced_costs: Vec::new(), total: 0 }
    }

    /// Rounds down. The cost must not be negative.
    #[inline]
    pub fn units(&self, cost: f64) -> i64 {
        (cost * self.units_per_cost).min(MOST_UNITS) as i64
    }

    /// No solution costs less.
    pub fn bound(&self) -> f64 {
        self.bound_with(0)
    }

    /// No solution costs less that also pays these reduced costs, by moving columns off their better bounds.
    pub fn bound_with(&self, units: i128) -> f64 {
        let total = self.total + units;
        // The short conversion is an instruction, and the long one a call.
        let nearest = i64::try_from(total).map_or_else(|_| total as f64, |total| total as f64);
        (nearest.next_down() / self.units_per_cost).max(0.0)
    }
}
