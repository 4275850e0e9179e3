//! What a user can say about a graph file.

use std::path::PathBuf;

use crate::{Format, Profile};

/// How to read a graph file. Start from `default()`, which works everything out, and set what matters.
///
/// A column is given by its header, in any case, or by its number counted from 1.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, instead of the one that the content and the extension suggest.
    pub format: Option<Format>,
    /// Make the edges of a table two-way. Formats that state their direction are believed.
    pub undirected: bool,
    /// The column or attribute to minimise; `none` makes every edge cost 1. By default it is the first of
    /// `weight`, `cost`, `length`, `distance` and `dist` that the file has; or else one of those with a unit, or a time.
    pub weight: Option<String>,
    /// The column where an edge starts.
    pub source_column: Option<String>,
    /// The column where an edge ends.
    pub target_column: Option<String>,
    /// A length that stands for "no edge", as 0 does in an adjacency matrix.
    pub no_edge: Option<f64>,
    /// A matrix's columns are the origins, and its rows the destinations.
    pub transpose: bool,
    /// The sheet of a workbook, instead of the first.
    pub sheet: Option<String>,
    /// The layer of a GeoPackage, or the Shapefile in a zip archive, where several have lines.
    pub layer: Option<String>,
    /// A line layer's coordinate system, instead of the one that its file names: a code such as `EPSG:25832`, WKT, a
    /// PROJ string, or `none` for a plain drawing.
    pub crs: Option<String>,
    /// Join each loose end of a line layer to a line within this many metres of it.
    pub join_within: Option<f64>,
    /// The attribute that says which lines of a layer are one-way, if it has no usual name.
    pub oneway_column: Option<String>,
    /// A table of nodes with their labels and coordinates.
    pub node_table: Option<PathBuf>,
    /// The means of travel on an OpenStreetMap extract, instead of a car.
    pub profile: Option<Profile>,
    /// A table `from,via,to,cost` of turns that cost more, or that a blank cost forbids.
    pub turns: Option<PathBuf>,
    /// Ignore a map's turn restrictions, and allow any U-turn.
    pub no_turn_restrictions: bool,
    /// Leave `edge_keys` and `edge_streets` of a prepared file empty, which opens it sooner.
    /// [`edge_key`](crate::Network::edge_key) and [`edge_street`](crate::Network::edge_street) still give them.
    pub packed: bool,
    /// Keep none of the edges' other columns or tags, which saves time and memory if no query will name one.
    pub drop_columns: bool,
}
