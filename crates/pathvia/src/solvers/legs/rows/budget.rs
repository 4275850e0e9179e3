//! Budget rows: all legs together spend at most a budget's limit. That is the problem's own rule.

use std::sync::Arc;

use super::family::{Column, Point, Row, Separator, SharedRow, fingerprint_of};
use crate::control::Control;
use crate::solvers::legs::model::Model;
use crate::solvers::legs::prices::Prices;

/// A row is scaled to a limit of about this, whatever the user's unit.
const SCALED_LIMIT: f64 = 16.0;

/// Keeps the scale finite.
const MOST_SCALE_EXPONENT: f64 = 500.0;

/// A row is added once the solution comes this near its limit. Waiting for a clear violation would leave a walk that
/// is just over the budget to the enumeration.
const NEARLY_SPENT: f64 = 0.999;

struct BudgetRow {
    budget: usize,
    /// A power of two, which scales without rounding.
    scale: f64,
    limit: f64,
}

impl BudgetRow {
    fn new(budget: usize, limit: f64) -> Self {
        let exponent = if limit > 0.0 { (SCALED_LIMIT / limit).log2().round() } else { 0.0 };
        let scale = exponent.clamp(-MOST_SCALE_EXPONENT, MOST_SCALE_EXPONENT).exp2();
        Self { budget, scale, limit: limit * scale }
    }
}

impl Row for BudgetRow {
    fn limit(&self) -> f64 {
        self.limit
    }

    /// It is rounded down, so that the LP keeps every solution.
    fn coefficient(&self, model: &Model<'_>, column: &Column) -> f32 {
        let spent = model.problem.budgets[self.budget].spent_on(&column.leg.nodes) * self.scale;
        if f64::from(spent as f32) > spent { (spent as f32).next_down() } else { spent as f32 }
    }

    fn charge<'a>(&'a self, amount: f64, prices: &mut Prices<'a>) {
        prices.charge_spending(self.budget, amount * self.scale);
    }

    fn fingerprint(&self) -> u64 {
        fingerprint_of::<Self>(self.budget)
    }
}

pub(super) struct Totals;

impl Separator for Totals {
    fn violated_rows(&mut self, model: &Model<'_>, point: &Point<'_>, _: &Control) -> Vec<SharedRow> {
        let mut rows: Vec<SharedRow> = Vec::new();
        for (index, budget) in model.problem.budgets.iter().enumerate() {
            let spent: f64 = point.legs.iter().map(|(leg, amount)| amount * budget.spent_on(&leg.nodes)).sum();
            if spent > NEARLY_SPENT * budget.limit && point.rows_of::<BudgetRow>().all(|row| row.budget != index) {
                rows.push(Arc::new(BudgetRow::new(index, budget.limit)));
            }
        }
        rows
    }

    fn fork(&self) -> Box<dyn Separator> {
        Box::new(Self)
    }
}
