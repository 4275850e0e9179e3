//! OpenStreetMap extracts as street networks.
//!
//! Every node of a usable way becomes a node of the graph, not only the junctions. So any of them can be a
//! stop, a path is its own street geometry, and one graph serves every query unchanged.

mod access;
mod element;
mod history;
mod measure;
pub(crate) mod metric;
mod overpass;
mod pbf;
mod restriction;
mod speed;
mod streets;
mod tag_sets;
mod turns;
mod xml;

pub(crate) use pbf::opens as is_pbf;

use crate::{Format, Network, ReadError, ReadOptions};

pub(crate) fn read_pbf(bytes: &[u8], options: &ReadOptions) -> Result<Network, ReadError> {
    check_options(options)?;
    if let Some(format) = options.format.filter(|&format| format != Format::Osm) {
        return Err(ReadError::new(format!("this is an OpenStreetMap PBF file, not {format}")));
    }
    streets::read(|visit| pbf::scan(bytes, visit), options)
}

pub(crate) fn read_xml(text: &str, options: &ReadOptions) -> Result<Network, ReadError> {
    check_options(options)?;
    streets::read(|visit| xml::scan(text, visit), options)
}

pub(crate) fn read_overpass(text: &str, options: &ReadOptions) -> Result<Network, ReadError> {
    check_options(options)?;
    let document = overpass::Document::parse(text)?;
    streets::read(|visit| document.scan(visit), options)
}

fn check_options(options: &ReadOptions) -> Result<(), ReadError> {
    let names_a_part = options.source_column.is_some() || options.target_column.is_some() || options.sheet.is_some();
    if names_a_part || options.node_table.is_some() {
        return Err(ReadError::new("an OpenStreetMap file has no columns or sheets to name, and takes no node table"));
    }
    Ok(())
}
