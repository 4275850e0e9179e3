//! A layer that is in memory already, as Python's GeoDataFrame is.

use crate::read::lines::crs::Declared;
use crate::read::lines::layer::Layer;
use crate::read::lines::shapes::{Shape, wkb};
use crate::read::table::header::names_ends;
use crate::read::table::rows::Row;
use crate::{ReadError, ReadOptions};

/// The rows of a layer, by column. This serves the Python package, and is not part of the crate's stable interface.
#[derive(Debug, Default)]
pub struct LineFrame {
    /// Each row's geometry as well-known binary.
    pub geometries: Vec<Option<Vec<u8>>>,
    /// Each row's id, or none at all.
    pub ids: Vec<String>,
    /// Each attribute's name and cells; a missing value is empty.
    pub columns: Vec<(String, Vec<String>)>,
    /// The coordinate system, as WKT or a code.
    pub crs: Option<String>,
}

impl LineFrame {
    /// Whether two of these columns are named like the ends of an edge, which makes their frame a table of edges.
    pub fn names_ends(columns: &[String]) -> bool {
        let cells = columns.iter().map(Into::into).collect();
        names_ends(&Row { line: 1, cells, width: columns.len(), is_marked: false }, &ReadOptions::default())
    }
}

pub(in crate::read) fn read(frame: &LineFrame) -> Result<Layer, ReadError> {
    let mut layer = Layer::default();
    layer.system = frame.crs.clone().map(Declared::Definition).unwrap_or_default();
    for (row, geometry) in frame.geometries.iter().enumerate() {
        let shape = geometry.as_deref().map_or_else(|| Ok(Shape::default()), wkb::parse);
        let cells = frame.columns.iter().filter_map(|(name, cells)| Some((name, cells.get(row)?)));
        layer.add(shape, frame.ids.get(row).map(String::as_str), None, cells)?;
    }
    Ok(layer)
}
