//! Hands a model to HiGHS.

use crate::Error;
use crate::classic::models::model::Model;
use crate::lp::highs::{Batch, Highs};

/// The LP relaxation in a new HiGHS instance.
pub(super) fn load(model: &Model, arc_costs: &[f64]) -> Result<Highs, Error> {
    let (mut columns, mut rows) = (Batch::default(), Batch::default());
    for column in 0..model.columns.len() {
        let upper = if column < model.binary_count { 1.0 } else { f64::INFINITY };
        columns.push(arc_costs.get(column).copied().unwrap_or(0.0), 0.0, upper, []);
    }
    for row in &model.rows {
        let (lower, upper) = row.limits();
        rows.push(0.0, lower, upper, model.entries(row).iter().copied());
    }
    let mut highs = Highs::new();
    if highs.add_columns(&columns) && highs.add_rows(&rows) {
        Ok(highs)
    } else {
        Err(Error::Internal("HiGHS refused the model".into()))
    }
}
