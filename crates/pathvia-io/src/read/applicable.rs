//! Refuses the options that a format has no use for. Ignoring one would answer another question.

use crate::{Format, ReadError, ReadOptions};

pub(super) fn check(format: Format, options: &ReadOptions) -> Result<(), ReadError> {
    let is_table = matches!(format, Format::EdgeList | Format::Matrix);
    let is_map = format == Format::Osm;
    let has_layers = matches!(format, Format::GeoPackage | Format::Shapefile);
    let is_layer = has_layers || matches!(format, Format::GeoJson | Format::Wkt);
    let layer_options = [
        ("--crs", options.crs.is_some()),
        ("--join-within", options.join_within.is_some()),
        ("--oneway-column", options.oneway_column.is_some()),
    ];
    let misplaced = layer_options.iter().find(|&&(_, is_given)| is_given && !is_layer);
    let names_columns = options.source_column.is_some() || options.target_column.is_some();
    let cause = if options.profile.is_some() && !is_map {
        "a profile was named, but this is not an OpenStreetMap file".into()
    } else if let Some((option, _)) = misplaced {
        format!("{option} is for line layers, but this was read as {format}")
    } else if options.layer.is_some() && !has_layers {
        format!("a layer was named, but the format is {format}, which has none")
    } else if names_columns && is_layer {
        "a line layer is joined by its vertices, so it has no source or target column".into()
    } else if names_columns && !is_table && !is_map {
        format!("columns were named, but the format is {format}, which has none")
    } else if options.transpose && format != Format::Matrix {
        format!("--transpose is for a matrix, but this was read as {format}")
    } else if options.no_edge.is_some() && is_map {
        "--no-edge is for files that state lengths, and an OpenStreetMap file states none".into()
    } else {
        return Ok(());
    };
    Err(ReadError::new(cause))
}
