//! Files of stops, and the texts by which queries give them.

use std::path::PathBuf;

use pathvia_io::{NodeName, Place};
use pyo3::prelude::*;

use crate::errors;
use crate::network::Network;

/// A stop's text, and its own name if it has one.
type Stop = (String, Option<String>);

/// The stops of a file, and what was assumed about it.
#[pyfunction]
pub(crate) fn read_stops(
    py: Python<'_>,
    path: PathBuf,
    column: Option<&str>,
    network: &Network,
) -> PyResult<(Vec<Stop>, Vec<String>)> {
    let read = || {
        let mut notes = Vec::new();
        let stops = match column {
            Some(column) => pathvia_io::read_stop_column(path, column, &network.0, &mut notes),
            None => pathvia_io::read_stops(path, &network.0, &mut notes),
        };
        let stops = stops.map_err(errors::from_reader)?;
        let parts = |stop: &NodeName| (stop.as_str().into(), stop.title().map(Into::into));
        Ok((stops.iter().map(parts).collect(), notes))
    };
    py.detach(|| errors::guarded(read))
}

/// The id of the node that has this id or label.
#[pyfunction]
pub(crate) fn node_name(text: &str, network: &Network) -> Option<String> {
    // A miss in `node` searches every name for a suggestion, which is too slow for a file of places.
    let node =
        network.0.graph.find(text).or_else(|| Place::parse(text).is_none().then(|| network.0.node(text).ok())?);
    node.map(|node| network.0.graph.name(node).into())
}

/// A latitude and a longitude.
#[pyfunction]
pub(crate) fn parse_place(text: &str) -> Option<(f64, f64)> {
    Place::parse(text).map(|place| (place.latitude, place.longitude))
}
