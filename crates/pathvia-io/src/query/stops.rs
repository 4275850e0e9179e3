//! Reads a file of stops, whatever its format.

use std::path::Path;

use super::input::in_file;
use super::list::parse_list;
use super::name::NodeName;
use super::points;
use crate::read::table::text_of;
use crate::{Network, ReadError, source};

/// Reads a file of nodes to visit, `-` being standard input, and refuses names that the network lacks.
///
/// The file has one name a line, a table in which one column holds nodes, or the points of GPX, KML, KMZ or GeoJSON, which
/// keep their names as [titles](NodeName::title). A stop that is off the map is left for
/// [`resolve`](crate::NamedQuery::resolve) to refuse or skip. What was assumed is added to `notes`.
pub fn read_stops(
    path: impl AsRef<Path>,
    network: &Network,
    notes: &mut Vec<String>,
) -> Result<Vec<NodeName>, ReadError> {
    read(path.as_ref(), None, network, notes)
}

/// Like [`read_stops`], for one column of a table: its header in any case, or its number counted from 1.
pub fn read_stop_column(
    path: impl AsRef<Path>,
    column: &str,
    network: &Network,
    notes: &mut Vec<String>,
) -> Result<Vec<NodeName>, ReadError> {
    read(path.as_ref(), Some(column), network, notes)
}

fn read(
    path: &Path,
    column: Option<&str>,
    network: &Network,
    notes: &mut Vec<String>,
) -> Result<Vec<NodeName>, ReadError> {
    in_file(path, notes, |notes| stops_in(source::decompressed(source::stored_bytes(path)?)?, column, network, notes))
}

pub(super) fn stops_in(
    bytes: Vec<u8>,
    column: Option<&str>,
    network: &Network,
    notes: &mut Vec<String>,
) -> Result<Vec<NodeName>, ReadError> {
    let text = text_of(points::unzipped(bytes)?, None)?;
    notes.extend(text.note);
    match points::Format::of(&text.content, network) {
        Some(_) if column.is_some() => Err(ReadError::new("a column was named, but this is not a table")),
        Some(format) => format.read(&text.content, network, notes),
        None => Ok(parse_list(&text.content, column, network, notes)?.into_iter().map(|entry| entry.name).collect()),
    }
}
