//! Graph files, in every format.

mod applicable;
pub(crate) mod archive;
mod collector;
mod detect;
mod dimacs;
mod dispatch;
mod dot;
mod draft;
mod edge_dictionaries;
mod foreign;
mod geometry;
mod gml;
mod graphml;
mod input;
pub(crate) mod json;
mod length;
mod lines;
mod matrix;
mod measure;
mod remarks;
mod slot;
pub(crate) mod table;
mod tsplib;
mod turns;
pub(crate) mod weight;
mod xml_root;

use std::path::Path;

use dispatch::Content;
use draft::Draft;
use input::Input;
use lines::sources::frame;
pub use lines::sources::frame::LineFrame;
pub use turns::{TurnColumns, TurnTable};

use crate::edge_columns::EdgeColumns;
use crate::{Format, Network, ReadError, ReadOptions, prepared, source};

/// Reads a graph in any [`Format`] or a prepared file, plain or compressed with gzip, bzip2 or zip; `-` is standard input.
pub fn read_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Network, ReadError> {
    let path = path.as_ref();
    let name = source::display_name(path);
    if let Some(opened) = prepared::read_file(path, options) {
        return opened.map_err(|error| error.in_file(&name));
    }
    let bytes = source::stored_bytes(path).map_err(|error| error.in_file(&name))?;
    read_input(bytes, Input { name: &name, path: Some(path).filter(|path| *path != Path::new("-")) }, options)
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
    read_input(bytes, Input { name, path: None }, options)
}

/// Joins the lines of a layer in memory. This serves the Python package, and is not part of the stable interface.
pub fn read_line_frame(frame: &LineFrame, options: &ReadOptions) -> Result<Network, ReadError> {
    let content = Content::Lines(Format::Wkt, frame::read(frame)?.into());
    let mut network = finish(content, Draft::default(), options)?;
    network.format = None;
    Ok(network)
}

fn read_input(bytes: Vec<u8>, input: Input, options: &ReadOptions) -> Result<Network, ReadError> {
    let read = || {
        let mut draft = Draft::default();
        let content = dispatch::read(source::decompressed(bytes)?, input, options, &mut draft)?;
        finish(content, draft, options)
    };
    let mut network = read().map_err(|error| foreign::explained(error, input.name).in_file(input.name))?;
    if options.drop_columns {
        network.columns = EdgeColumns::default();
    }
    if !network.was_prepared && !network.columns.bytes.is_empty() {
        network.columns.file = Some(input.name.into());
    }
    if let Some(path) = &options.turns {
        TurnTable::read(path, &network)?.apply(&mut network)?;
    }
    Ok(network)
}

fn finish(content: Content, mut draft: Draft, options: &ReadOptions) -> Result<Network, ReadError> {
    let format = match content {
        Content::Finished(network) => return Ok(*network),
        Content::Edges(format) => applicable::check(format, options).map(|()| format)?,
        Content::Lines(format, layer) => {
            applicable::check(format, options)?;
            lines::build(*layer, options, &mut draft).map(|()| format)?
        }
    };
    if options.undirected && draft.has_one_way_edge() {
        draft.notes.push(format!("--undirected has no effect: this {format} file says that it has one-way edges"));
    }
    if let Some(path) = &options.node_table {
        table::read_node_table(path, &mut draft)?;
    }
    draft.finish(format)
}
