//! A row, and the columns that rows are stated in.

/// A row is worth adding if it is violated by this much.
pub(super) const LEAST_VIOLATION: f64 = 1e-3;

/// A smaller value is taken as 0.
pub(super) const NOISE: f64 = 1e-6;

/// The sum of the entries times their columns' values is at least `lower`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Cut {
    pub lower: i32,
    /// Sorted by column.
    pub entries: Vec<(u32, i32)>,
}

impl Cut {
    /// Adds up the terms of each column.
    pub fn new(lower: i32, terms: impl IntoIterator<Item = (u32, i32)>) -> Self {
        let mut terms: Vec<(u32, i32)> = terms.into_iter().collect();
        terms.sort_unstable();
        let sums =
            terms.chunk_by(|one, other| one.0 == other.0).map(|same| (same[0].0, same.iter().map(|it| it.1).sum()));
        Self { lower, entries: sums.filter(|&(_, sum)| sum != 0).collect() }
    }

    pub fn violation(&self, values: &[f64]) -> f64 {
        let terms = self.entries.iter().map(|&(column, factor)| f64::from(factor) * values[column as usize]);
        f64::from(self.lower) - terms.sum::<f64>()
    }

    pub fn is_violated(&self, values: &[f64]) -> bool {
        self.violation(values) > LEAST_VIOLATION
    }
}

/// An edge of the skeleton is taken `single + 2 * double` times, besides any task along it.
#[derive(Clone, Copy)]
pub(crate) struct EdgeColumns {
    pub single: u32,
    pub double: Option<u32>,
    /// Whether `single` is at most 1.
    pub is_binary: bool,
}

impl EdgeColumns {
    pub(super) fn terms(self) -> impl Iterator<Item = (u32, i32)> {
        std::iter::once((self.single, 1)).chain(self.double.map(|double| (double, 2)))
    }

    pub(super) fn traffic(self, values: &[f64]) -> f64 {
        self.terms().map(|(column, factor)| f64::from(factor) * values[column as usize]).sum()
    }
}
