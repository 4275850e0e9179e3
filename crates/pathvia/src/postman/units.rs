//! Lengths as whole numbers, so that matchings and flows are found and checked with no rounding error.

/// All lengths together are at most two to this power of units.
const BITS: i32 = 57;

/// Keeps the number of units in a length of 1 finite.
const MOST_EXPONENT: i32 = 1000;

#[derive(Clone, Copy)]
pub(super) struct Units {
    /// A power of two, so that scaling by it is exact.
    per_length: f64,
}

impl Units {
    pub fn for_total(length: f64) -> Self {
        let exponent = (f64::from(BITS) - length.log2().ceil()).min(MOST_EXPONENT.into());
        Self { per_length: 2f64.powi(exponent as i32) }
    }

    /// Rounds down, so that bounds stay true, and to an even number.
    pub fn of(self, length: f64) -> i64 {
        (length * self.per_length) as i64 & !1
    }

    pub fn length(self, units: i128) -> f64 {
        units as f64 / self.per_length
    }
}
