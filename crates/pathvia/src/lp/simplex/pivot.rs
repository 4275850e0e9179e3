//! One dual simplex pivot: steepest-edge row choice and a bound-flipping ratio test.

use super::elimination::NOISE;
use super::state::{Basic, Breakpoint, DUAL_TOLERANCE, PRIMAL_TOLERANCE, Place, Simplex, Variable, Work};

/// A smaller entry of the pivot row is never pivoted on.
const PIVOT_TOLERANCE: f64 = 1e-7;

/// The pivot is computed twice, from its row and from its column. If they differ by more than this share, the
/// factors have lost accuracy.
const PIVOT_AGREEMENT: f64 = 1e-6;

/// Rounding can drive a steepest-edge weight to zero or below, which would make its row win every choice.
const LEAST_WEIGHT: f64 = 1e-3;

/// A row whose weight turns out to be this many times its estimate is weighed against the others again.
const WEIGHT_SURPRISE: f64 = 4.0;

/// The pivot row is gathered from the rows that make it up if they have fewer entries than one in this many columns.
const SPARSE_RATIO: usize = 2;

/// A ray that gains more slowly than this may be noise, and is believed only on fresh factors.
const LEAST_RAY_SLOPE: f64 = 1e-6;

/// A ray is followed past the target by this share of the way, and by these relative and absolute margins, so that
/// the bound that is recomputed from its duals passes the target too.
const RAY_OVERSHOOT: f64 = 0.1;
const RAY_RELATIVE_MARGIN: f64 = 1e-6;
const RAY_MARGIN: f64 = 1e-3;

pub(super) enum Step {
    Pivoted,
    /// The row was chosen for a wrong weight, which is now right. The basis is unchanged.
    Reweighed,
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

impl Simplex {
    pub(super) fn choose_leaving_row(&mut self) -> Option<usize> {
        let (mut best, mut best_score) = (None, 0.0);
        let mut kept = 0;
        for place in 0..self.suspects.len() {
            let position = self.suspects[place];
            let basic = &mut self.basis[position as usize];
            let violation = basic.violation();
            basic.is_suspect = violation > PRIMAL_TOLERANCE;
            // Written always and kept sometimes, because a branch here is unpredictable.
            self.suspects[kept] = position;
            kept += usize::from(basic.is_suspect);
            if basic.is_suspect & (violation * violation > best_score * basic.weight) {
                (best, best_score) = (Some(position as usize), violation * violation / basic.weight);
            }
        }
        self.suspects.truncate(kept);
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
        let squared_norm = self.find_inverse_row(work, row, sign);
        if squared_norm > WEIGHT_SURPRISE * leaving.weight {
            self.basis[row].weight = squared_norm;
            return Step::Reweighed;
        }
        self.find_rates(work);
        let (entering, gain) = match self.ratio_test(work, leaving.violation()) {
            Ok(choice) => choice,
            Err(last_slope) => return self.follow_ray(work, leaving.violation(), last_slope, target),
        };
        let [pivot, _, flipped_change, _] = self.solve_columns(work, row, entering.variable);
        let rate = entering.rate * self.directions[entering.variable];
        if (sign * pivot - rate).abs() > PIVOT_AGREEMENT * pivot.abs() {
            return Step::Unstable;
        }

        self.objective += gain;
        if entering.length > 0.0 {
            work.rates.iter().for_each(|&(index, rate)| self.reduced_costs[index as usize] -= entering.length * rate);
        }
        self.reduced_costs[entering.variable] = 0.0;
        self.reduced_costs[leaving.variable] = -sign * entering.length;
        for &index in &work.flipped {
            self.move_to(index, if self.variables[index].place == Place::Lower { Place::Upper } else { Place::Lower });
        }

        let bound = if sign > 0.0 { leaving.upper } else { leaving.lower };
        let shift = (leaving.value - flipped_change - bound) / pivot;
        let (weight, cross) = (squared_norm / (pivot * pivot), 2.0 * sign / pivot);
        let mut suspects = self.suspects.len();
        self.suspects.resize(suspects + work.solved.len(), 0);
        for &(position, [entry, product, flipped, _]) in &work.solved {
            let basic = &mut self.basis[position as usize];
            basic.value -= flipped + shift * entry;
            let new_weight = basic.weight + entry * (entry * weight - cross * product);
            basic.weight = if new_weight > LEAST_WEIGHT { new_weight } else { LEAST_WEIGHT };
            let is_new = !basic.is_suspect & (basic.violation() > PRIMAL_TOLERANCE);
            basic.is_suspect |= is_new;
            self.suspects[suspects] = position;
            suspects += usize::from(is_new);
        }
        self.suspects.truncate(suspects);

        let variable @ Variable { lower, upper, .. } = self.variables[entering.variable];
        let value = variable.nonbasic_value() + shift;
        self.basis[row] = Basic { variable: entering.variable, value, lower, upper, weight, is_suspect: true };
        self.move_to(entering.variable, Place::Basic);
        self.move_to(leaving.variable, if sign > 0.0 { Place::Upper } else { Place::Lower });
        self.factor.update(row, pivot);
        Step::Pivoted
    }

    /// Fills `work.solved`, and returns its entry for the leaving row.
    fn solve_columns(&mut self, work: &mut Work, leaving: usize, entering: usize) -> [f64; 4] {
        let vectors = &mut work.side_by_side;
        self.factor.fit(vectors);
        let mut add = |row: usize, lane: usize, value: f64| vectors.at(self.factor.slot_of_row(row))[lane] += value;
        self.for_column(entering, |row, value| add(row, 0, value));
        work.inverse_row.iter().for_each(|&(row, value)| add(row as usize, 1, value));
        for &index in &work.flipped {
            let change = self.directions[index] * (self.variables[index].upper - self.variables[index].lower);
            self.for_column(index, |row, value| add(row, 2, change * value));
        }
        let mut at_leaving = [0.0; 4];
        work.solved.clear();
        self.factor.solve(vectors, |position, values| {
            work.solved.push((position, values));
            if position as usize == leaving {
                at_leaving = values;
            }
        });
        at_leaving
    }

    fn move_to(&mut self, variable: usize, place: Place) {
        self.variables[variable].place = place;
        self.directions[variable] = self.variables[variable].direction();
    }

    /// Returns its squared norm.
    fn find_inverse_row(&mut self, work: &mut Work, row: usize, sign: f64) -> f64 {
        self.factor.fit(&mut work.single);
        *work.single.at(self.factor.slot_of_position(row)) = [1.0];
        self.factor.solve_transposed(&mut work.single, &mut work.inverse_row);
        work.inverse_row.iter_mut().for_each(|(_, value)| *value *= sign);
        work.inverse_row.iter().map(|(_, value)| value * value).sum()
    }

    fn find_rates(&self, work: &mut Work) {
        work.column_rates.resize(self.columns.len(), 0.0);
        let column_rates = &mut work.column_rates[..];
        let mut entry_count = 0;
        for &(row, multiplier) in &work.inverse_row {
            let entries = &self.rows[row as usize];
            entries.iter().for_each(|&(column, value)| column_rates[column as usize] += multiplier * f64::from(value));
            entry_count += entries.len();
        }
        work.rates.resize(work.inverse_row.len() + entry_count.min(self.columns.len()) + 1, (0, 0.0));
        let (rates, mut count) = (&mut work.rates[..], 0);
        let mut gather = |variable: usize, rate: f64| {
            rates[count] = (variable as u32, rate);
            count += usize::from((rate * self.directions[variable]).abs() > NOISE);
        };
        work.inverse_row.iter().for_each(|&(row, rate)| gather(row as usize, rate));
        let first_column = self.rows.len();
        if SPARSE_RATIO * entry_count < self.columns.len() {
            for &(column, _) in work.inverse_row.iter().flat_map(|&(row, _)| &self.rows[row as usize]) {
                gather(first_column + column as usize, std::mem::take(&mut column_rates[column as usize]));
            }
        } else {
            column_rates.iter().enumerate().for_each(|(column, &rate)| gather(first_column + column, rate));
            column_rates.fill(0.0);
        }
        work.rates.truncate(count);

        work.breakpoints.resize(count + 1, Breakpoint { variable: 0, length: 0.0, reach: 0.0, rate: 0.0 });
        let mut count = 0;
        for &(variable, rate) in &work.rates {
            let (variable, inverse) = (variable as usize, 1.0 / rate);
            let length = self.reduced_costs[variable] * inverse;
            let length = if length > 0.0 { length } else { 0.0 };
            let reach = length + DUAL_TOLERANCE * inverse.abs();
            work.breakpoints[count] = Breakpoint { variable, length, reach, rate: rate.abs() };
            count += usize::from(rate * self.directions[variable] > PIVOT_TOLERANCE);
        }
        work.breakpoints.truncate(count);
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
