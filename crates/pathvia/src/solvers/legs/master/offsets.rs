//! Makes a row sparser in the LP by subtracting degree rows from it.
//!
//! One leg leaves each cluster, so taking the same amount off all of a cluster's legs, and off the limit, gives the same
//! row. On a map most legs out of a large set's clusters stay inside it, and this leaves only the few that cross its
//! border.

use crate::index::IndexVec;
use crate::lp::Entries;
use crate::solvers::legs::model::{ClusterId, Terminals};
use crate::solvers::legs::rows::Column;

/// The amount for each cluster; empty if all are zero.
#[derive(Default)]
pub(super) struct Offsets(IndexVec<ClusterId, f32>);

impl Offsets {
    /// Takes each cluster's commonest coefficient, if more of its columns have that than have none.
    pub fn choose(
        terminals: &Terminals,
        columns: &[Column],
        column_counts: &IndexVec<ClusterId, u32>,
        entries: &Entries,
    ) -> Self {
        // For each cluster, how many of its columns have the coefficient 1, 2, or any but 0.
        let mut counts = terminals.for_each_cluster([0u32; 3]);
        for &(column, coefficient) in entries {
            let [ones, twos, nonzeros] = &mut counts[terminals.cluster_of(columns[column as usize].from)];
            *ones += u32::from(coefficient == 1.0);
            *twos += u32::from(coefficient == 2.0);
            *nonzeros += 1;
        }
        let commonest = |(cluster, &[ones, twos, nonzeros]): (ClusterId, &[u32; 3])| {
            if ones.max(twos) <= column_counts[cluster] - nonzeros {
                0.0
            } else if ones >= twos {
                1.0
            } else {
                2.0
            }
        };
        let offsets: IndexVec<ClusterId, f32> = counts.iter_enumerated().map(commonest).collect();
        if offsets.iter().all(|&offset| offset == 0.0) { Self::default() } else { Self(offsets) }
    }

    #[inline]
    pub fn of(&self, cluster: ClusterId) -> f32 {
        self.0.get(cluster).copied().unwrap_or(0.0)
    }

    pub fn total(&self) -> f64 {
        self.0.iter().copied().map(f64::from).sum()
    }

    pub fn subtract_from(&self, entries: Entries, terminals: &Terminals, columns: &[Column]) -> Entries {
        if self.0.is_empty() {
            return entries;
        }
        let mut coefficients: Vec<f32> =
            columns.iter().map(|column| -self.of(terminals.cluster_of(column.from))).collect();
        entries.into_iter().for_each(|(column, coefficient)| coefficients[column as usize] += coefficient);
        (0..).zip(coefficients).filter(|&(_, coefficient)| coefficient != 0.0).collect()
    }

    /// Turns the duals of the clusters' rows into what they would be had nothing been subtracted.
    pub fn restore_duals(&self, row_dual: f64, cluster_duals: &mut [f64]) {
        cluster_duals.iter_mut().zip(self.0.iter()).for_each(|(dual, &offset)| *dual -= row_dual * f64::from(offset));
    }
}
