//! The formats of graph files.

use std::fmt;
use std::str::FromStr;

use crate::ReadError;
use crate::error::quoted;

/// A format of graph files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A table with one edge a row, in delimited text or in a workbook.
    EdgeList,
    /// A table of distances, in delimited text, in a workbook or in JSON.
    Matrix,
    /// A DIMACS `.gr` file.
    Dimacs,
    /// A TSPLIB file of type TSP, ATSP or HCP.
    Tsplib,
    /// GraphML.
    GraphMl,
    /// The Graph Modelling Language.
    Gml,
    /// Lists of nodes and edges in JSON.
    Json,
    /// Graphviz DOT.
    Dot,
    /// OpenStreetMap PBF or XML.
    Osm,
    /// Lines in GeoJSON.
    GeoJson,
    /// Lines in a Shapefile, which may be zipped.
    Shapefile,
    /// Lines in a GeoPackage.
    GeoPackage,
    /// Lines as well-known text, in a table or one to a line.
    Wkt,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::EdgeList,
        Self::Matrix,
        Self::Dimacs,
        Self::Tsplib,
        Self::GraphMl,
        Self::Gml,
        Self::Json,
        Self::Dot,
        Self::Osm,
        Self::GeoJson,
        Self::Shapefile,
        Self::GeoPackage,
        Self::Wkt,
    ];

    /// The name that `Display` writes and `FromStr` reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::EdgeList => "edge-list",
            Self::Matrix => "matrix",
            Self::Dimacs => "dimacs",
            Self::Tsplib => "tsplib",
            Self::GraphMl => "graphml",
            Self::Gml => "gml",
            Self::Json => "json",
            Self::Dot => "dot",
            Self::Osm => "osm",
            Self::GeoJson => "geojson",
            Self::Shapefile => "shapefile",
            Self::GeoPackage => "geopackage",
            Self::Wkt => "wkt",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = ReadError;

    /// Reads a format's name, or one of its usual extensions.
    fn from_str(name: &str) -> Result<Self, ReadError> {
        let lower = name.to_lowercase();
        match lower.as_str() {
            "csv" | "tsv" | "xlsx" | "edges" | "edgelist" => Ok(Self::EdgeList),
            "gr" => Ok(Self::Dimacs),
            "tsp" | "atsp" | "hcp" | "sop" | "gtsp" | "agtsp" | "vrp" | "tour" => Ok(Self::Tsplib),
            "gv" => Ok(Self::Dot),
            "pbf" => Ok(Self::Osm),
            "shp" => Ok(Self::Shapefile),
            "gpkg" => Ok(Self::GeoPackage),
            _ => Self::ALL.iter().copied().find(|format| format.name() == lower).ok_or_else(|| {
                let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
                ReadError::new(format!("{} is not a format; choose from {}", quoted(name), names.join(", ")))
            }),
        }
    }
}
