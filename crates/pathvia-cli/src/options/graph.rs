//! The graph file, and how to read it.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pathvia_io::{Format, Network, Profile, ReadOptions};

use super::query::QueryOptions;
use crate::failure::Failure;
use crate::terminal;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Reading the graph")]
pub(crate) struct GraphOptions {
    /// The graph file, which may be compressed or prepared; - is standard input
    #[arg(value_name = "GRAPH", help_heading = None::<&str>)]
    pub graph: PathBuf,
    /// Read each row of an edge list as two-way; formats that state their direction are believed
    #[arg(long)]
    undirected: bool,
    /// The column or attribute to minimise, or "none" to count edges [default: a weight, cost, length, distance or time]
    #[arg(long, value_name = "NAME")]
    weight: Option<String>,
    /// The file's format [default: told from its content and name]
    #[arg(long, ignore_case = true, value_parser = format_parser())]
    format: Option<Format>,
    /// The column where an edge starts, by header or by number from 1
    #[arg(long, value_name = "COLUMN")]
    source_column: Option<String>,
    /// The column where an edge ends
    #[arg(long, value_name = "COLUMN")]
    target_column: Option<String>,
    /// This length means that there is no edge, as 0 does in an adjacency matrix
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    no_edge: Option<f64>,
    /// A matrix's columns are the origins
    #[arg(long)]
    transpose: bool,
    /// The sheet of a workbook [default: the first]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The layer of a GeoPackage or of a zip of Shapefiles [default: the only one with lines]
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// A line layer's coordinate system, such as EPSG:25832, or "none" for a drawing [default: what its file says]
    #[arg(long, value_name = "SYSTEM")]
    crs: Option<String>,
    /// Join each loose end of a line layer to a line this near to it
    #[arg(long, value_name = "METRES")]
    join_within: Option<f64>,
    /// The attribute that says which lines of a layer are one-way [default: oneway]
    #[arg(long, value_name = "COLUMN")]
    oneway_column: Option<String>,
    /// A table of the nodes' labels and coordinates
    #[arg(long, value_name = "FILE")]
    node_table: Option<PathBuf>,
    /// The means of travel on an OpenStreetMap file: car, bike or foot; with --weight time, the fastest way [default: car]
    #[arg(long)]
    profile: Option<Profile>,
    /// A table from,via,to,cost: taking those three nodes in a row costs that much more; a blank cost forbids it
    #[arg(long, value_name = "FILE")]
    turns: Option<PathBuf>,
    /// Ignore a map's turn restrictions, and allow any U-turn
    #[arg(long)]
    no_turn_restrictions: bool,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let extensions = ["csv", "tsv", "xlsx", "gr", "tsp", "atsp", "hcp", "sop", "gtsp", "gv", "pbf", "shp", "gpkg"];
    let unlisted = extensions.map(|extension| clap::builder::PossibleValue::new(extension).hide(true));
    let names = Format::ALL.iter().map(|format| format.name().into()).chain(unlisted);
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Format>())
}

impl GraphOptions {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(&self.graph).chain(&self.node_table).chain(&self.turns).map(PathBuf::as_path)
    }

    /// Reads the graph, and says on standard error what was assumed.
    pub fn read(&self) -> Result<Network, Failure> {
        self.read_keeping(true)
    }

    /// Like [`read`](Self::read), for one query.
    pub fn read_for(&self, query: &QueryOptions) -> Result<Network, Failure> {
        self.read_keeping(query.may_name_columns())
    }

    fn read_keeping(&self, keeps_columns: bool) -> Result<Network, Failure> {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.undirected = self.undirected;
        options.weight = self.weight.clone();
        options.source_column = self.source_column.clone();
        options.target_column = self.target_column.clone();
        options.no_edge = self.no_edge;
        options.transpose = self.transpose;
        options.sheet = self.sheet.clone();
        options.layer = self.layer.clone();
        options.crs = self.crs.clone();
        options.join_within = self.join_within;
        options.oneway_column = self.oneway_column.clone();
        options.node_table = self.node_table.clone();
        options.profile = self.profile;
        options.turns = self.turns.clone();
        options.no_turn_restrictions = self.no_turn_restrictions;
        options.packed = true;
        options.drop_columns = !keeps_columns;
        let network = pathvia_io::read_file(&self.graph, &options)?;
        terminal::notes(&network.notes);
        Ok(network)
    }
}
