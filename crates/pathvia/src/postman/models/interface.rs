//! What the search asks of an integer programme.

use crate::postman::order::Incumbent;
use crate::postman::rows::{Cut, EdgeColumns};
use crate::solvers::cutting::Bounds;

/// Some best tour is a solution, at its own cost. Each solution that no row cuts off gives a tour that costs no more.
pub(crate) trait Model {
    /// The cost and the bounds of each column.
    fn columns(&self) -> Vec<(f64, Bounds)>;

    /// For each edge of the skeleton.
    fn edge_columns(&self) -> Vec<EdgeColumns>;

    /// The rows that always stay, each with its upper bound.
    fn fixed_rows(&self) -> Vec<(Cut, i32)>;

    /// Violated rows that the skeleton cannot state.
    fn own_rows(&self, _values: &[f64]) -> Vec<Cut> {
        Vec::new()
    }

    /// Offers the tour of a solution.
    fn offer_solution(&self, values: &[f64], incumbent: &mut Incumbent<'_>);

    /// Offers a tour that follows the LP's values, or does without.
    fn offer_rounding(&self, values: Option<&[f64]>, incumbent: &mut Incumbent<'_>);
}
