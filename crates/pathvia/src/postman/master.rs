//! The LP of a model: its rows come and go, and columns that no wanted tour uses are left out.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::models::Model;
use super::rows::Cut;
use crate::job::Job;
use crate::lp::retain_flagged;
use crate::parts::Part;
use crate::solvers::cutting::{Bounds, Certificate, Column, Program, Row};

/// A row leaves the LP after this many solves with no dual.
const IDLE_SOLVES: u32 = 8;

/// The pool keeps this many rows for each column.
const POOL_ROWS_PER_COLUMN: usize = 4;

/// Columns leave the LP once one in this many is fixed at 0.
const COLUMNS_PER_UNUSED: usize = 10;

/// Columns are the model's, whether the LP still has them or not.
pub(super) struct Master<'a> {
    job: &'a Job<'a>,
    /// A row that may leave is tagged with itself.
    pub program: Program<'a, Option<Rc<Cut>>>,
    /// What holds for every wanted tour.
    pub root_bounds: Vec<Bounds>,
    /// The columns of the LP, and the place of each column among them.
    columns: Vec<usize>,
    places: Vec<Option<usize>>,
    /// The rows that have left, the oldest first.
    pool: Vec<Rc<Cut>>,
    /// The root's last bound, with the columns and their bounds at that time.
    root_proof: Option<(Certificate, Vec<(usize, Bounds)>)>,
}

impl<'a> Master<'a> {
    pub fn new(model: &dyn Model, job: &'a Job<'a>, cutoff: f64) -> Self {
        let columns = model.columns();
        let mut master = Self {
            job,
            program: Program::new(job, cutoff),
            root_bounds: columns.iter().map(|&(_, bounds)| bounds).collect(),
            columns: (0..columns.len()).collect(),
            places: (0..columns.len()).map(Some).collect(),
            pool: Vec::new(),
            root_proof: None,
        };
        master.program.add_columns(
            columns.into_iter().map(|(cost, bounds)| Column { cost, bounds, entries: Vec::new() }).collect(),
        );
        let fixed = |(cut, upper): &(Cut, i32)| Row { bounds: (cut.lower, *upper), ..master.row(cut, None) };
        let rows = model.fixed_rows().iter().map(fixed).collect();
        master.program.add_rows(rows);
        master
    }

    fn row(&self, cut: &Cut, tag: Option<Rc<Cut>>) -> Row<Option<Rc<Cut>>> {
        let most = |&(column, factor): &(u32, i32)| factor.max(0).saturating_mul(self.root_bounds[column as usize].1);
        let upper = cut.entries.iter().map(most).fold(0, i32::saturating_add).max(cut.lower);
        let entry = |&(column, factor): &(u32, i32)| Some((self.places[column as usize]? as u32, factor as f32));
        Row { bounds: (cut.lower, upper), entries: cut.entries.iter().filter_map(entry).collect(), tag }
    }

    pub fn add(&mut self, cuts: Vec<Rc<Cut>>) {
        let mut seen = FxHashSet::default();
        let distinct = cuts.iter().filter(|&cut| seen.insert(cut));
        let rows = distinct.map(|cut| self.row(cut, Some(cut.clone()))).collect();
        self.program.add_rows(rows);
    }

    pub fn retire_idle_rows(&mut self) {
        self.pool.extend(self.program.drop_idle_rows(IDLE_SOLVES, |row| row.tag.is_some()).into_iter().flatten());
        self.pool.drain(..self.pool.len().saturating_sub(POOL_ROWS_PER_COLUMN * self.places.len()));
    }

    /// Takes them out of the pool.
    pub fn violated_in_pool(&mut self, values: &[f64]) -> Vec<Rc<Cut>> {
        self.pool.extract_if(.., |cut| cut.is_violated(values)).collect()
    }

    pub fn bytes(&self) -> usize {
        self.program.bytes() + self.pool.iter().map(|cut| size_of_val(cut.entries.as_slice())).sum::<usize>()
    }

    pub fn values(&self) -> Vec<f64> {
        let value = |column: usize| {
            let (lower, upper) = self.bounds(column);
            self.places[column].map_or(0.0, |place| self.program.values()[place]).max(lower.into()).min(upper.into())
        };
        (0..self.places.len()).map(value).collect()
    }

    pub fn bounds(&self, column: usize) -> Bounds {
        self.places[column].map_or((0, 0), |place| self.program.column_bounds()[place])
    }

    pub fn set_bounds(&mut self, column: usize, bounds: Bounds) {
        if let Some(place) = self.places[column].filter(|_| bounds != self.bounds(column)) {
            self.program.set_column_bounds(place, bounds);
        }
    }

    /// The certificate must hold for every wanted tour.
    pub fn keep_root_proof(&mut self, certificate: Certificate) {
        let bounds = self.columns.iter().copied().zip(self.program.column_bounds().iter().copied());
        self.root_proof = Some((certificate, bounds.collect()));
    }

    /// Narrows the root's bounds to the values whose reduced costs leave room under the cutoff.
    pub fn fix_by_root_proof(&mut self, cutoff: f64) {
        let Some((certificate, columns)) = self.root_proof.as_ref().filter(|_| self.job.uses(Part::ReducedCostFixing))
        else {
            return;
        };
        for (&(column, bounds), &reduced_cost) in columns.iter().zip(&certificate.reduced_costs) {
            let (lower, upper) = narrowed(certificate, reduced_cost, bounds, cutoff);
            let old = self.root_bounds[column];
            self.root_bounds[column] = (old.0.max(lower).min(old.1), old.1.min(upper).max(old.0));
            self.job.count(Part::ReducedCostFixing, usize::from(old != self.root_bounds[column]));
        }
    }

    /// Narrows the present bounds likewise, by a certificate for them.
    pub fn fix_here(&mut self, certificate: &Certificate, cutoff: f64) {
        for place in (0..self.columns.len()).take_while(|_| self.job.uses(Part::ReducedCostFixing)) {
            let bounds =
                narrowed(certificate, certificate.reduced_costs[place], self.program.column_bounds()[place], cutoff);
            self.set_bounds(self.columns[place], bounds);
        }
    }

    pub fn drop_unused_columns(&mut self) {
        let mut keep: Vec<bool> = self.columns.iter().map(|&column| self.root_bounds[column].1 > 0).collect();
        if keep.iter().filter(|&&keep| !keep).count() * COLUMNS_PER_UNUSED > keep.len() {
            self.program.retain_columns(&mut keep);
            retain_flagged(&mut self.columns, &keep);
            self.places.fill(None);
            self.columns.iter().enumerate().for_each(|(place, &column)| self.places[column] = Some(place));
        }
    }
}

/// The values that a column can have without raising the certificate's bound past the cutoff; at least one.
fn narrowed(certificate: &Certificate, reduced_cost: i128, (lower, upper): Bounds, cutoff: f64) -> Bounds {
    let fits = |steps: i32| certificate.bound_with(reduced_cost.abs() * i128::from(steps)) <= cutoff;
    let (mut most, mut too_many) = (0, upper - lower + 1);
    while most + 1 < too_many {
        let steps = most.midpoint(too_many);
        if fits(steps) { most = steps } else { too_many = steps }
    }
    if reduced_cost > 0 { (lower, lower + most) } else { (upper - most, upper) }
}
