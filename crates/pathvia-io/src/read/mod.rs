//! Graph files: finds out the format and hands the content to its reader.

mod applicable;
pub(crate) mod archive;
mod collector;
mod detect;
mod dimacs;
mod dot;
mod draft;
mod edge_dictionaries;
mod foreign;
mod geometry;
mod gml;
mod graphml;
mod json;
mod length;
mod slot;
pub(crate) mod table;
mod tsplib;
mod weight;
mod xml_root;

use std::path::Path;

use archive::Archive;
use draft::{Draft, check_unmarked_end};
use json::Kind;
use json::document::{self, Document};

use crate::error::quoted_list;
use crate::{Format, Network, ReadError, ReadOptions, osm, source};

/// Reads a graph in any [`Format`], plain or compressed with gzip, bzip2 or zip; `-` is standard input.
pub fn read_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Network, ReadError> {
    let path = path.as_ref();
    let name = source::display_name(path);
    read_bytes(source::stored_bytes(path).map_err(|error| error.in_file(&name))?, &name, options)
}

/// Like [`read_file`], for a file in memory. `name` appears in messages, and its extension is a hint.
///
/// ```
/// let text = "from,to,distance\ndepot,bakery,2.5\n";
/// let network = pathvia_io::read_bytes(text.into(), "roads.csv", &Default::default())?;
/// assert_eq!(network.graph.edges()[0].length, 2.5);
/// # Ok::<(), pathvia_io::ReadError>(())
/// ```
pub fn read_bytes(bytes: Vec<u8>, name: &str, options: &ReadOptions) -> Result<Network, ReadError> {
    let network = source::decompressed(bytes).and_then(|bytes| read_archived(bytes, name, options));
    network.map_err(|error| foreign::explained(error, name).in_file(name))
}

fn read_archived(bytes: Vec<u8>, name: &str, options: &ReadOptions) -> Result<Network, ReadError> {
    let Some(mut archive) = Archive::open(&bytes)? else { return read_plain(bytes, name, options) };
    foreign::check_archive(&archive.members)?;
    if archive.members.iter().any(|member| member.starts_with("xl/") || member.ends_with(".rels")) {
        return read_plain(bytes, name, options);
    }
    match &archive.members.clone()[..] {
        [only] => read_plain(archive.unpack(only)?, only, options),
        members => Err(ReadError::new(format!(
            "this zip archive is no .xlsx workbook; unpack it, and give one of its files: {}",
            quoted_list(members)
        ))),
    }
}

fn read_plain(bytes: Vec<u8>, name: &str, options: &ReadOptions) -> Result<Network, ReadError> {
    if osm::is_pbf(&bytes) {
        applicable::check(Format::Osm, options)?;
        return osm::read_pbf(&bytes, options);
    }
    foreign::check_bytes(&bytes)?;
    let is_workbook = table::is_workbook(&bytes);
    let text = table::text_of(bytes, options.sheet.as_deref())?;
    let mut draft = Draft::default();
    draft.notes.extend(text.note);
    let text = text.content;
    if text.trim().is_empty() {
        return Err(ReadError::new("it is empty"));
    }
    if options.format.is_none() && !is_workbook {
        foreign::check_text(&text, name)?;
    }
    let by_content = detect::from_content(&text).filter(|_| !is_workbook);
    let by_name = detect::from_file_name(name).filter(|_| !is_workbook);
    let format = match options.format.or(by_content).or(by_name) {
        // These say what the JSON holds.
        Some(Format::Matrix | Format::Osm) if by_content == Some(Format::Json) => Some(Format::Json),
        Some(Format::EdgeList) if by_content == Some(Format::Json) && json::is_valid(&text) => Some(Format::Json),
        format => format,
    };
    let format = match format {
        Some(Format::Osm) => {
            applicable::check(Format::Osm, options)?;
            return osm::read_xml(&text, options);
        }
        Some(Format::Json) => {
            let text = document::standard(&text)?;
            let document = Document::parse(&text)?;
            match Kind::of(&document) {
                Kind::Overpass => {
                    applicable::check(Format::Osm, options)?;
                    return osm::read_overpass(&text, options);
                }
                Kind::GeoJson => return Err(ReadError::new("this is GeoJSON, which is not read")),
                Kind::Other => json::read(&document, options, &mut draft)?,
            }
        }
        format => read_text(&text, format, options, &mut draft)?,
    };
    drop(text);
    finish(draft, format, options)
}

/// Without a format, the text is a table of either kind. Returns the format that was read.
fn read_text(
    text: &str,
    format: Option<Format>,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<Format, ReadError> {
    let Some(format) = format.filter(|format| !matches!(format, Format::EdgeList | Format::Matrix)) else {
        if format != Some(Format::Matrix) && edge_dictionaries::opens(text) {
            return edge_dictionaries::read(text, options, draft).map(|()| Format::EdgeList);
        }
        return table::read(text, format, options, draft);
    };
    match format {
        Format::Dimacs => dimacs::read(text, options, draft)?,
        Format::Tsplib => tsplib::read(text, options, draft)?,
        Format::GraphMl => graphml::read(text, options, draft)?,
        Format::Gml => gml::read(text, options, draft)?,
        Format::Dot => dot::read(text, options, draft)?,
        _ => return Err(ReadError::new(format!("this is text, so its format is not {format}"))),
    }
    Ok(format)
}

fn finish(mut draft: Draft, format: Format, options: &ReadOptions) -> Result<Network, ReadError> {
    applicable::check(format, options)?;
    if options.undirected && draft.has_one_way_edge() {
        draft.notes.push(format!("--undirected has no effect: this {format} file says that it has one-way edges"));
    }
    if let Some(path) = &options.node_table {
        table::read_node_table(path, &mut draft)?;
    }
    draft.finish(format)
}
