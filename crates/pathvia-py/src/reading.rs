//! What Python passes to the readers.

use std::path::PathBuf;

use pathvia_io::{LineFrame, ReadError, ReadOptions};
use pyo3::prelude::*;

/// The arguments of `pathvia.read`. Most may be left out.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct ReadArguments {
    #[pyo3(default)]
    format: Option<String>,
    undirected: bool,
    weight: Option<String>,
    #[pyo3(default)]
    source_column: Option<String>,
    #[pyo3(default)]
    target_column: Option<String>,
    #[pyo3(default)]
    no_edge: Option<f64>,
    #[pyo3(default)]
    transpose: bool,
    #[pyo3(default)]
    sheet: Option<String>,
    #[pyo3(default)]
    node_table: Option<PathBuf>,
    #[pyo3(default)]
    profile: Option<String>,
    #[pyo3(default)]
    layer: Option<String>,
    #[pyo3(default)]
    crs: Option<String>,
    #[pyo3(default)]
    join_within: Option<f64>,
    #[pyo3(default)]
    oneway_column: Option<String>,
    #[pyo3(default)]
    no_turn_restrictions: bool,
}

impl ReadArguments {
    pub fn into_options(self) -> Result<ReadOptions, ReadError> {
        let mut options = ReadOptions::default();
        options.format = self.format.map(|name| name.parse()).transpose()?;
        options.profile = self.profile.map(|name| name.parse()).transpose()?;
        options.undirected = self.undirected;
        options.weight = self.weight;
        options.source_column = self.source_column;
        options.target_column = self.target_column;
        options.no_edge = self.no_edge;
        options.transpose = self.transpose;
        options.sheet = self.sheet;
        options.node_table = self.node_table;
        options.layer = self.layer;
        options.crs = self.crs;
        options.join_within = self.join_within;
        options.oneway_column = self.oneway_column;
        options.no_turn_restrictions = self.no_turn_restrictions;
        options.packed = true;
        Ok(options)
    }
}

/// A GeoDataFrame, by column.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Layer {
    geometries: Vec<Option<Vec<u8>>>,
    ids: Vec<String>,
    columns: Vec<(String, Vec<String>)>,
    crs: Option<String>,
}

impl From<Layer> for LineFrame {
    fn from(Layer { geometries, ids, columns, crs }: Layer) -> Self {
        Self { geometries, ids, columns, crs }
    }
}

/// Whether two of these columns are named like the ends of an edge.
#[pyfunction]
pub(crate) fn names_ends(columns: Vec<String>) -> bool {
    LineFrame::names_ends(&columns)
}
