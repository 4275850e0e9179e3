//! One dual simplex pivot: steepest-edge row choice and a bound-flipping ratio test.

use super::factor::NOISE;
use super::state::{Basic, Breakpoint, DUAL_TOLERANCE, PRIMAL_TOLERANCE, Place, Simplex, Work};

/// A smaller entry of the pivot row is never pivoted on.
const PIVOT_TOLERANCE: f64 = 1e-7;

/// The pivot is computed twice, from its row and from its column. If they differ by more than this share, the
/// factors have lost accuracy.
const PIVOT_AGREEMENT: f64 = 1e-6;

/// Rounding can drive a steepest-edge weight to zero or below, which would make its row win every choice.
const LEAST_WEIGHT: f64 = 1e-3;

/// A ray that gains more slowly than this may be noise, and is believed only on fresh factors.
const LEAST_RAY_SLOPE: f64 = 1e-6;

/// A ray is followed past the target by this share of the way, and by these relative and absolute margins, so that
/// the bound that is recomputed from its duals passes the target too.
const RAY_OVERSHOOT: f64 = 0.1;
const RAY_RELATIVE_MARGIN: f64 = 1e-6;
const RAY_MARGIN: f64 = 1e-3;

pub(super) enum Step {
    Pivoted,
    /// The LP is infeasible: moving the duals this far along `inverse_row` passes the target.
    Unbounded {
        length: f64,
    },
    /// The factors have lost accuracy. The basis is unchanged.
    Unstable,
}

impl Basic {
    fn violation(&self) -> f64 {
        let (below, above) = (self.lower - self.value, self.value - self.upper);
        if below > above { below } else { above }
    }
}

fn zeroed(vector: &mut Vec<f64>, length: usize) {
    vector.clear();
    vector.resize(length, 0.0);
}

impl Simplex {
    pub(super) fn choose_leaving_row(&self) -> Option<usize> {
        let (mut best, mut best_score) = (None, 0.0);
        for (row, basic) in self.basis.iter().enumerate() {
            let violation = basic.violation();
            if (violation > PRIMAL_TOLERANCE) & (violation * violation > best_score * basic.weight) {
                (best, best_score) = (Some(row), violation * violation / basic.weight);
            }
        }
        best
    }

    pub(super) fn pivot(&mut self, row: usize, target: f64) -> Step {
        let mut work = std::mem::take(&mut self.work);
        let step = self.pivot_with(&mut work, row, target);
        self.work = work;
        step
    }

    fn pivot_with(&mut self, work: &mut Work, row: usize, target: f64) -> Step {
        let leaving = self.basis[row];
        let sign = if leaving.value > leaving.upper { 1.0 } else { -1.0 };
        self.find_rates(work, row, sign);
        let (entering, gain) = match self.ratio_test(work, leaving.violation()) {
            Ok(choice) => choice,
            Err(last_slope) => return self.follow_ray(work, leaving.violation(), last_slope, target),
        };
        work.solved.clear();
        work.solved.extend(work.inverse_row.iter().map(|&value| [0.0, value, 0.0, 0.0]));
        self.for_column(entering.variable, |row, value| work.solved[row][0] = value);
        for &index in &work.flipped {
            let change = self.directions[index] * (self.variables[index].upper - self.variables[index].lower);
            self.for_column(index, |row, value| work.solved[row][2] += change * value);
        }
        self.factor.solve_each(&mut work.solved);
        let [pivot, squared_norm, flipped_change, _] = work.solved[row];
        if (sign * pivot - work.rates[entering.variable]).abs() > PIVOT_AGREEMENT * pivot.abs() {
            return Step::Unstable;
        }

        self.objective += gain;
        if entering.length > 0.0 {
            self.reduced_costs.iter_mut().zip(&work.rates).for_each(|(cost, rate)| *cost -= entering.length * rate);
        }
        self.reduced_costs[entering.variable] = 0.0;
        self.reduced_costs[leaving.variable] = -sign * entering.length;
        for &index in &work.flipped {
            self.move_to(index, if self.variables[index].place == Place::Lower { Place::Upper } else { Place::Lower });
        }

        let bound = if sign > 0.0 { leaving.upper } else { leaving.lower };
        let shift = (leaving.value - flipped_change - bound) / pivot;
        let (weight, cross) = (squared_norm.abs() / (pivot * pivot), 2.0 * sign / pivot);
        work.entering.resize(self.rows.len() + 1, (0, 0.0));
        let mut nonzeros = 0;
        for ((basic, &[entry, product, flipped, _]), row) in self.basis.iter_mut().zip(&work.solved).zip(0..) {
            basic.value -= flipped + shift * entry;
            let new_weight = basic.weight + entry * (entry * weight - cross * product);
            basic.weight = if new_weight > LEAST_WEIGHT { new_weight } else { LEAST_WEIGHT };
            // Written always and kept sometimes, because a branch here is unpredictable.
            work.entering[nonzeros] = (row, entry);
            nonzeros += usize::from(entry.abs() > NOISE);
        }

        let variable = &mut self.variables[entering.variable];
        let value = variable.nonbasic_value() + shift;
        self.basis[row] =
            Basic { variable: entering.variable, value, lower: variable.lower, upper: variable.upper, weight };
        self.move_to(entering.variable, Place::Basic);
        self.move_to(leaving.variable, if sign > 0.0 { Place::Upper } else { Place::Lower });
        self.factor.update(row, pivot, &work.entering[..nonzeros]);
        Step::Pivoted
    }

    fn move_to(&mut self, variable: usize, place: Place) {
        self.variables[variable].place = place;
        self.directions[variable] = self.variables[variable].direction();
    }

    fn find_rates(&self, work: &mut Work, row: usize, sign: f64) {
        zeroed(&mut work.inverse_row, self.rows.len());
        work.inverse_row[row] = sign;
        self.factor.solve_transposed(&mut work.inverse_row);
        work.rates.clone_from(&work.inverse_row);
        work.rates.resize(self.variables.len(), 0.0);
        let column_rates = &mut work.rates[self.rows.len()..];
        for (entries, &multiplier) in self.rows.iter().zip(&work.inverse_row).filter(|(_, value)| value.abs() > NOISE) {
            entries.iter().for_each(|&(column, value)| column_rates[column as usize] += multiplier * f64::from(value));
        }
        work.blocking.resize(self.variables.len() + 1, 0);
        let mut count = 0;
        for ((&rate, &direction), variable) in work.rates.iter().zip(&self.directions).zip(0..) {
            work.blocking[count] = variable;
            count += usize::from(rate * direction > PIVOT_TOLERANCE);
        }
        work.breakpoints.clear();
        work.breakpoints.extend(work.blocking[..count].iter().map(|&variable| {
            let (variable, rate) = (variable as usize, work.rates[variable as usize]);
            let inverse = 1.0 / rate;
            let length = self.reduced_costs[variable] * inverse;
            let length = if length > 0.0 { length } else { 0.0 };
            Breakpoint { variable, length, reach: length + DUAL_TOLERANCE * inverse.abs(), rate: rate.abs() }
        }));
    }

    fn slope_lost_at(&self, point: &Breakpoint) -> f64 {
        point.rate * (self.variables[point.variable].upper - self.variables[point.variable].lower)
    }

    /// Passes breakpoints, flipping their variables, while the objective still rises. Returns the one
    /// that enters and the objective's gain, or the slope that is left after them all.
    fn ratio_test(&self, work: &mut Work, mut slope: f64) -> Result<(Breakpoint, f64), f64> {
        work.flipped.clear();
        let mut lost = 0.0;
        let mut ahead = work.breakpoints.as_mut_slice();
        while !ahead.is_empty() {
            // Harris's rule: among the breakpoints that tie within the tolerance, take the largest pivot.
            let reach =
                ahead.iter().fold(f64::INFINITY, |reach, point| if point.reach < reach { point.reach } else { reach });
            let mut tied = 0;
            for index in 0..ahead.len() {
                if ahead[index].length <= reach {
                    ahead.swap(index, tied);
                    tied += 1;
                }
            }
            let (group, rest) = ahead.split_at_mut(tied.max(1));
            let group_loss: f64 = group.iter().map(|point| self.slope_lost_at(point)).sum();
            if slope - group_loss <= PRIMAL_TOLERANCE {
                let entering =
                    group.iter().fold(group[0], |best, &point| if point.rate > best.rate { point } else { best });
                return Ok((entering, slope * entering.length + lost));
            }
            slope -= group_loss;
            lost += group.iter().map(|point| self.slope_lost_at(point) * point.length).sum::<f64>();
            work.flipped.extend(group.iter().map(|point| point.variable));
            ahead = rest;
        }
        Err(slope)
    }

    /// Goes only just past the target, because moderate duals price more useful columns.
    fn follow_ray(&mut self, work: &Work, first_slope: f64, last_slope: f64, target: f64) -> Step {
        if last_slope < LEAST_RAY_SLOPE && !self.factor.is_fresh() {
            return Step::Unstable;
        }
        let wanted =
            (1.0 + RAY_OVERSHOOT) * (target - self.objective) + RAY_RELATIVE_MARGIN * target.abs() + RAY_MARGIN;
        let (mut length, mut gain, mut slope) = (0.0, 0.0, first_slope);
        for point in &work.breakpoints {
            if gain + slope * (point.length - length) >= wanted {
                break;
            }
            gain += slope * (point.length - length);
            length = point.length;
            slope -= self.slope_lost_at(point);
        }
        self.objective += wanted;
        Step::Unbounded { length: length + (wanted - gain) / slope }
    }
}
