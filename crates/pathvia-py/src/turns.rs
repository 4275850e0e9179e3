//! Turns for a graph that is already converted.

use std::path::PathBuf;

use pathvia_io::{ReadError, TurnColumns, TurnTable};
use pyo3::prelude::*;

use crate::errors::{self, GraphError};
use crate::network::Network;

/// The names of three nodes in a row, and their cost or `None` if they are forbidden.
type Row = ([String; 3], Option<f64>);

/// The columns of a table's three nodes, and that of its costs.
#[pyfunction]
pub(crate) fn turn_columns(headers: Vec<String>) -> PyResult<([usize; 3], Option<usize>)> {
    let columns = TurnColumns::find(&headers).map_err(|error| GraphError::new_err(format!("turns: {error}")))?;
    Ok((columns.nodes, columns.cost))
}

/// A copy of the network with these turns too.
#[pyfunction]
pub(crate) fn with_turns(py: Python<'_>, network: &Network, rows: Vec<Row>) -> PyResult<Network> {
    let add = || {
        let mut table = TurnTable::default();
        for (([from, via, to], cost), number) in rows.iter().zip(1..) {
            let in_row = |error| ReadError::new(format!("row {number}: {error}"));
            table.add(&network.0, [from, via, to], *cost).map_err(in_row)?;
        }
        applied(table, network)
    };
    py.detach(|| errors::guarded(|| add().map_err(|error| GraphError::new_err(format!("turns: {error}")))))
}

/// A copy of the network with the turns of a file too.
#[pyfunction]
pub(crate) fn with_turn_file(py: Python<'_>, network: &Network, path: PathBuf) -> PyResult<Network> {
    let add = || applied(TurnTable::read(&path, &network.0)?, network);
    py.detach(|| errors::guarded(|| add().map_err(errors::from_reader)))
}

fn applied(table: TurnTable, network: &Network) -> Result<Network, ReadError> {
    let mut copy = network.0.clone();
    table.apply(&mut copy)?;
    Ok(Network(copy))
}
