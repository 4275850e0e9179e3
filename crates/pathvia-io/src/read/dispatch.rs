//! Finds out a file's format and hands its content to that format's reader.

use super::archive::Archive;
use super::draft::Draft;
use super::input::Input;
use super::json::document::{self, Document};
use super::json::{self, Kind};
use super::lines::Layer;
use super::lines::sources::{geojson, geopackage, shapefile, table as wkt_table};
use super::{applicable, detect, dimacs, dot, edge_dictionaries, foreign, gml, graphml, table, tsplib};
use crate::error::quoted_list;
use crate::{Format, Network, ReadError, ReadOptions, osm, prepared};

/// What a reader made of a file.
pub(super) enum Content {
    /// Nodes and edges, which are in the draft.
    Edges(Format),
    Lines(Format, Box<Layer>),
    Finished(Box<Network>),
}

pub(super) fn read(
    bytes: Vec<u8>,
    input: Input,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<Content, ReadError> {
    let Some(mut archive) = Archive::open(&bytes)? else { return read_plain(bytes, input, options, draft) };
    let shapefiles = archive.ending_in(".shp");
    if !shapefiles.is_empty() {
        let layer = shapefile::read_zipped(&mut archive, &shapefiles, options.layer.as_deref())?;
        return binary_layer(Format::Shapefile, layer, options);
    }
    foreign::check_archive(&archive.members)?;
    if archive.members.iter().any(|member| member.starts_with("xl/") || member.ends_with(".rels")) {
        return read_plain(bytes, input, options, draft);
    }
    let geopackages = archive.ending_in(".gpkg");
    let candidates = if geopackages.is_empty() { archive.members.clone() } else { geopackages };
    match &candidates[..] {
        [only] => read_plain(archive.unpack(only)?, Input { name: only, path: None }, options, draft),
        members => Err(ReadError::new(format!(
            "this zip archive is no .xlsx workbook and no Shapefile; unpack it, and give one of its files: {}",
            quoted_list(members)
        ))),
    }
}

fn binary_layer(format: Format, layer: Layer, options: &ReadOptions) -> Result<Content, ReadError> {
    match options.format.filter(|&named| named != format) {
        Some(named) => Err(ReadError::new(format!("the format of this file is {format}, not {named}"))),
        None if options.sheet.is_some() => Err(ReadError::new("a sheet was named, but this is not an .xlsx workbook")),
        None => Ok(Content::Lines(format, layer.into())),
    }
}

fn streets(read: impl FnOnce() -> Result<Network, ReadError>, options: &ReadOptions) -> Result<Content, ReadError> {
    applicable::check(Format::Osm, options)?;
    Ok(Content::Finished(read()?.into()))
}

fn read_plain(bytes: Vec<u8>, input: Input, options: &ReadOptions, draft: &mut Draft) -> Result<Content, ReadError> {
    if prepared::opens(&bytes, input.name) {
        return Ok(Content::Finished(prepared::read(&bytes, options)?.into()));
    }
    if osm::is_pbf(&bytes) {
        return streets(|| osm::read_pbf(&bytes, options), options);
    }
    foreign::check_shapefile_part(input.name)?;
    if shapefile::opens(&bytes) {
        if options.layer.is_some() {
            return Err(ReadError::new("a layer was named, but a Shapefile outside a zip archive is only one"));
        }
        return binary_layer(
            Format::Shapefile,
            shapefile::read(&bytes, |extension| input.sibling(extension))?,
            options,
        );
    }
    if geopackage::opens(&bytes) {
        if input.has_pending_changes() {
            return Err(ReadError::new(
                "its latest changes are in the -wal file beside it; close the program that has it open",
            ));
        }
        return binary_layer(Format::GeoPackage, geopackage::read(bytes, options.layer.as_deref())?, options);
    }
    foreign::check_bytes(&bytes)?;
    let is_workbook = table::is_workbook(&bytes);
    let text = table::text_of(bytes, options.sheet.as_deref())?;
    draft.notes.extend(text.note);
    if text.content.trim().is_empty() {
        return Err(ReadError::new("it is empty"));
    }
    let format = if is_workbook { options.format } else { text_format(&text.content, input.name, options)? };
    read_text(&text.content, format, input, options, draft)
}

/// `None` is a table of any kind.
fn text_format(text: &str, name: &str, options: &ReadOptions) -> Result<Option<Format>, ReadError> {
    if options.format.is_none() {
        foreign::check_text(text, name)?;
    }
    let by_content = detect::from_content(text);
    Ok(match options.format.or(by_content).or_else(|| detect::from_file_name(name)) {
        // These say what the JSON holds.
        Some(Format::Matrix | Format::Osm) if by_content == Some(Format::Json) => by_content,
        Some(Format::EdgeList) if by_content == Some(Format::Json) && json::is_valid(text) => by_content,
        format => format,
    })
}

fn read_text(
    text: &str,
    format: Option<Format>,
    input: Input,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<Content, ReadError> {
    let format = format.or_else(|| wkt_table::opens(text, options).then_some(Format::Wkt));
    let Some(format) = format.filter(|format| !matches!(format, Format::EdgeList | Format::Matrix)) else {
        if format != Some(Format::Matrix) && edge_dictionaries::opens(text) {
            return edge_dictionaries::read(text, options, draft).map(|()| Content::Edges(Format::EdgeList));
        }
        return table::read(text, format, options, draft).map(Content::Edges);
    };
    match format {
        Format::Osm => return streets(|| osm::read_xml(text, options), options),
        Format::Json | Format::GeoJson => return read_json(text, format, options, draft),
        Format::Wkt => {
            return Ok(Content::Lines(format, wkt_table::read(text, input.sibling_text("prj")?, options)?.into()));
        }
        Format::Dimacs => dimacs::read(text, options, draft)?,
        Format::Tsplib => tsplib::read(text, options, draft)?,
        Format::GraphMl => graphml::read(text, options, draft)?,
        Format::Gml => gml::read(text, options, draft)?,
        Format::Dot => dot::read(text, options, draft)?,
        _ => return Err(ReadError::new(format!("this is text, so its format is not {format}"))),
    }
    Ok(Content::Edges(format))
}

fn read_json(text: &str, format: Format, options: &ReadOptions, draft: &mut Draft) -> Result<Content, ReadError> {
    let text = document::standard(text)?;
    let document = Document::parse(&text)?;
    match (Kind::of(&document), options.format.unwrap_or(format)) {
        (Kind::GeoJson, Format::Json | Format::GeoJson) => {
            Ok(Content::Lines(Format::GeoJson, geojson::read(&document)?.into()))
        }
        (Kind::Overpass, Format::Json | Format::Osm) => streets(|| osm::read_overpass(&text, options), options),
        (Kind::Other, Format::Json | Format::Matrix | Format::EdgeList) => {
            json::read(&document, options, draft).map(Content::Edges)
        }
        (_, named) => Err(ReadError::new(format!("what this JSON holds is not in the format {named}"))),
    }
}
