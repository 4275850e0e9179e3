//! The master LP in HiGHS, warm-started from one solve to the next.

use super::highs::{Batch, Highs, RunStatus};
use super::interface::{Entries, Lp, NewColumn, NewRow, Solution, Status, renumber, retain_flagged};
use crate::control::Control;

/// HiGHS runs for this many seconds between looks at the control.
const TIME_SLICE: f64 = 0.1;

/// The same as our own simplex's, so that the bounds are as tight.
const DUAL_TOLERANCE: f64 = 1e-8;

/// A ray that gains less than this is noise.
const LEAST_GAIN: f64 = 1e-9;

/// A ray is followed to this multiple of the target, so that the recomputed bound passes it too.
const RAY_OVERSHOOT: f64 = 1.01;

pub(crate) struct HighsLp {
    highs: Highs,
    /// A copy of the matrix, to measure how fast a dual ray gains.
    rows: Vec<NewRow>,
    costs: Vec<f64>,
    column_bounds: Vec<(f64, f64)>,
    refused_an_edit: bool,
}

impl HighsLp {
    pub fn boxed() -> Box<dyn Lp> {
        let mut highs = Highs::new();
        highs.set_text(c"presolve", c"off");
        highs.set_number(c"dual_feasibility_tolerance", DUAL_TOLERANCE);
        highs.set_number(c"time_limit", TIME_SLICE);
        Box::new(Self { highs, rows: Vec::new(), costs: Vec::new(), column_bounds: Vec::new(), refused_an_edit: false })
    }

    /// The bound that `ray` proves if all costs are zero. Costs are never negative, so a multiple of
    /// the ray proves at least that multiple of it.
    fn gain_of(&self, ray: &[f64]) -> f64 {
        let mut column_sums = vec![0.0; self.column_bounds.len()];
        let mut gain = 0.0;
        for (row, &multiplier) in self.rows.iter().zip(ray) {
            gain += multiplier * if multiplier > 0.0 { row.lower } else { row.upper };
            row.entries
                .iter()
                .for_each(|&(column, value)| column_sums[column as usize] += multiplier * f64::from(value));
        }
        let most = |(sum, (lower, upper)): (&f64, &(f64, f64))| (sum * lower).max(sum * upper);
        gain - column_sums.iter().zip(&self.column_bounds).map(most).sum::<f64>()
    }

    fn follow_ray(&self, ray: Vec<f64>, target: f64, solution: &mut Solution) -> Status {
        let gain = self.gain_of(&ray);
        if gain <= LEAST_GAIN {
            return Status::Failed;
        }
        solution.objective = RAY_OVERSHOOT * target + 1.0;
        solution.duals = ray.iter().map(|multiplier| multiplier * solution.objective / gain).collect();
        Status::AboveTarget
    }

    fn run(&mut self, target: f64, pivot_limit: u64, control: &Control, solution: &mut Solution) -> Status {
        let status = loop {
            let left = pivot_limit.saturating_sub(solution.pivots).min(i32::MAX as u64);
            self.highs.set_integer(c"simplex_iteration_limit", left as i32);
            let status = self.highs.run();
            solution.pivots += self.highs.simplex_iterations();
            if status != RunStatus::Stopped || solution.pivots >= pivot_limit || control.should_stop() {
                break status;
            }
        };
        (solution.values, solution.duals) = self.highs.solution();
        solution.objective = self.costs.iter().zip(&solution.values).map(|(cost, value)| cost * value).sum();
        match status {
            RunStatus::Optimal => Status::Optimal,
            RunStatus::Stopped => Status::Stopped,
            RunStatus::Failed => Status::Failed,
            RunStatus::Infeasible => match self.highs.dual_ray() {
                Some(ray) => self.follow_ray(ray, target, solution),
                None => Status::Failed,
            },
        }
    }
}

fn widened(entries: &Entries) -> impl Iterator<Item = (usize, f64)> + '_ {
    entries.iter().map(|&(index, value)| (index as usize, f64::from(value)))
}

impl Lp for HighsLp {
    fn add_rows(&mut self, rows: Vec<NewRow>) {
        let mut batch = Batch::default();
        rows.iter().for_each(|row| batch.push(0.0, row.lower, row.upper, widened(&row.entries)));
        self.refused_an_edit |= !self.highs.add_rows(&batch);
        self.rows.extend(rows);
    }

    fn add_columns(&mut self, columns: Vec<NewColumn>) {
        let mut batch = Batch::default();
        for column in &columns {
            batch.push(column.cost, 0.0, 1.0, widened(&column.entries));
            for &(row, value) in &column.entries {
                self.rows[row as usize].entries.push((self.column_bounds.len() as u32, value));
            }
            self.costs.push(column.cost);
            self.column_bounds.push((0.0, 1.0));
        }
        self.refused_an_edit |= !self.highs.add_columns(&batch);
    }

    fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        self.column_bounds[column] = (lower, upper);
        self.highs.set_column_bounds(column, lower, upper);
    }

    fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        (self.rows[row].lower, self.rows[row].upper) = (lower, upper);
        self.highs.set_row_bounds(row, lower, upper);
    }

    fn retain_rows(&mut self, keep: &mut [bool]) {
        self.highs.retain_rows(keep);
        retain_flagged(&mut self.rows, keep);
    }

    fn retain_columns(&mut self, keep: &mut [bool]) {
        self.highs.retain_columns(keep);
        retain_flagged(&mut self.costs, keep);
        retain_flagged(&mut self.column_bounds, keep);
        renumber(self.rows.iter_mut().map(|row| &mut row.entries), keep);
    }

    fn solve(&mut self, target: f64, pivot_limit: u64, control: &Control, solution: &mut Solution) -> Status {
        solution.pivots = 0;
        if self.refused_an_edit {
            return Status::Failed;
        }
        // HiGHS does not look at the rows of an LP whose matrix is empty.
        if self.column_bounds.is_empty() {
            solution.values.clear();
            let ray = self.rows.iter().map(|row| f64::from(u8::from(row.lower > 0.0))).collect();
            return self.follow_ray(ray, target, solution);
        }
        match self.run(target, pivot_limit, control, solution) {
            Status::Failed => {
                self.highs.forget_basis();
                self.run(target, pivot_limit, control, solution)
            }
            status => status,
        }
    }
}
