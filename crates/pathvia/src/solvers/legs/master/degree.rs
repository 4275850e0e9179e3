//! The master's first rows, which never leave it.
//!
//! One leg leaves each cluster. Then comes a row for each terminal: one leg enters it if it is alone in its cluster,
//! and otherwise as many enter as leave.

use crate::lp::{Entries, NewRow};
use crate::solvers::legs::model::{TerminalId, Terminals};
use crate::solvers::legs::prices::Prices;
use crate::solvers::legs::rows::Column;

pub(super) fn count(terminals: &Terminals) -> usize {
    terminals.cluster_count() + terminals.count()
}

fn row_of(terminals: &Terminals, terminal: TerminalId) -> usize {
    terminals.cluster_count() + terminal.index()
}

pub(super) fn rows(terminals: &Terminals) -> Vec<NewRow> {
    let entering = terminals.ids().map(|terminal| f64::from(terminals.is_alone(terminal)));
    let limits = terminals.clusters().map(|_| 1.0).chain(entering);
    limits.map(|limit| NewRow { lower: limit, upper: limit, entries: Vec::new() }).collect()
}

pub(super) fn entries(terminals: &Terminals, column: &Column) -> Entries {
    let mut entries = vec![(terminals.cluster_of(column.from).raw(), 1.0), (row_of(terminals, column.to) as u32, 1.0)];
    if !terminals.is_alone(column.from) {
        entries.push((row_of(terminals, column.from) as u32, -1.0));
    }
    entries
}

/// These rows are equations, so duals of either sign give a true bound.
pub(super) fn prices<'a>(terminals: &Terminals, duals: &[f64]) -> Prices<'a> {
    let mut prices = Prices::new(terminals);
    for cluster in terminals.clusters() {
        let cluster_dual = duals[cluster.index()];
        prices.add_constant(cluster_dual);
        for terminal in terminals.members(cluster) {
            let own_dual = duals[row_of(terminals, terminal)];
            prices.entering[terminal] = own_dual;
            prices.leaving[terminal] = cluster_dual;
            if terminals.is_alone(terminal) {
                prices.add_constant(own_dual);
            } else {
                prices.leaving[terminal] -= own_dual;
                prices.magnitude += own_dual.abs();
            }
        }
    }
    prices
}
