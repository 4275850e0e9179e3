//! Refuses the options that a format has no use for. Ignoring one would answer another question.

use crate::{Format, ReadError, ReadOptions};

pub(super) fn check(format: Format, options: &ReadOptions) -> Result<(), ReadError> {
    let is_table = matches!(format, Format::EdgeList | Format::Matrix);
    let is_map = format == Format::Osm;
    let names_columns = options.source_column.is_some() || options.target_column.is_some();
    let cause = if options.profile.is_some() && !is_map {
        "a profile was named, but this is not an OpenStreetMap file".into()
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
