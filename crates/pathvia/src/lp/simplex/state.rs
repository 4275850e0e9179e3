//! What the simplex keeps between pivots and solves.

use super::factor::{Checkpoint, Factor};
use super::sparse::{Marked, Sparse};
use crate::lp::interface::Entries;

/// A reduced cost or a value may be off by this much. The master scales a tour to about 1e5.
pub(super) const DUAL_TOLERANCE: f64 = 1e-8;
pub(super) const PRIMAL_TOLERANCE: f64 = 1e-8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Basic,
    Lower,
    Upper,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) cost: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
    pub(super) place: Place,
    /// While basic: an estimate of the squared norm of its row of the inverse.
    pub(super) weight: f64,
}

impl Variable {
    pub(super) fn nonbasic_value(&self) -> f64 {
        if self.place == Place::Upper { self.upper } else { self.lower }
    }

    /// The way in which it can leave its bound; 0 if it is basic or fixed.
    pub(super) fn direction(&self) -> f64 {
        match self.place {
            Place::Lower if self.lower < self.upper => 1.0,
            Place::Upper if self.lower < self.upper => -1.0,
            _ => 0.0,
        }
    }
}

/// The basic variable of one row.
#[derive(Clone, Copy, Default)]
pub(super) struct Basic {
    pub(super) variable: usize,
    pub(super) value: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
    pub(super) weight: f64,
    /// Whether it is among the suspects.
    pub(super) is_suspect: bool,
}

pub(super) struct SavedBasis {
    pub(super) variables: Vec<Variable>,
    pub(super) row_count: usize,
    pub(super) factor: Checkpoint,
    pub(super) basis: Vec<Basic>,
}

#[derive(Default)]
pub(crate) struct Simplex {
    pub(super) rows: Vec<Entries>,
    pub(super) columns: Vec<Entries>,
    pub(super) variables: Vec<Variable>,
    /// Whether `factor` and the variables of `basis` match `variables`.
    pub(super) is_factorised: bool,
    pub(super) factor: Factor,
    pub(super) basis: Vec<Basic>,
    pub(super) saved: Option<SavedBasis>,
    // The rest is derived at the start of each solve, and updated by each pivot.
    /// The costs in use: the true ones, or perturbed.
    pub(super) costs: Vec<f64>,
    pub(super) reduced_costs: Vec<f64>,
    pub(super) directions: Vec<f64>,
    pub(super) objective: f64,
    /// The positions whose variables may be out of their bounds.
    pub(super) suspects: Vec<u32>,
    /// A nonbasic variable stays at its bound while its reduced cost is wrong by no more than this.
    pub(super) sign_tolerance: f64,
    pub(super) work: Work,
}

/// Vectors kept between pivots to save allocating them.
#[derive(Default)]
pub(super) struct Work {
    /// The leaving row of the inverse, signed so that the duals move along it.
    pub(super) inverse_row: Sparse,
    /// The entering column, `inverse_row` and the flipped columns, each solved against the basis. They are padded to
    /// suit vector instructions.
    pub(super) solved: Sparse<[f64; 4]>,
    /// How fast the reduced cost of each variable that can move falls as the duals move.
    pub(super) rates: Sparse,
    // These three are all zero between uses.
    pub(super) single: Marked<1>,
    pub(super) side_by_side: Marked<4>,
    pub(super) column_rates: Vec<f64>,
    pub(super) breakpoints: Vec<Breakpoint>,
    pub(super) flipped: Vec<usize>,
}

/// Where a nonbasic variable's reduced cost changes sign.
#[derive(Clone, Copy)]
pub(super) struct Breakpoint {
    pub(super) variable: usize,
    pub(super) length: f64,
    /// Where it passes the tolerance.
    pub(super) reach: f64,
    pub(super) rate: f64,
}

impl Simplex {
    pub(super) fn for_column(&self, variable: usize, mut visit: impl FnMut(usize, f64)) {
        match variable.checked_sub(self.rows.len()) {
            Some(column) => self.columns[column].iter().for_each(|&(row, value)| visit(row as usize, f64::from(value))),
            None => visit(variable, 1.0),
        }
    }
}
