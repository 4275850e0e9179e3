//! Tables, in delimited text or in a workbook: edge lists, matrices and lists of nodes.

pub(crate) mod amounts;
mod chart;
pub(crate) mod columns;
mod edge_row;
mod edges;
mod ends;
pub mod frame;
pub(super) mod header;
pub(super) mod layout;
mod nodes;
pub(crate) mod number;
mod quantity;
pub(crate) mod records;
pub(super) mod rows;
mod workbook;
pub(crate) mod wrapped;

use std::path::Path;

use layout::Table;
use rows::Row;
pub(super) use workbook::is_workbook;

use super::dimacs::coordinates;
use super::draft::{Draft, check_unmarked_end};
use crate::error::quoted;
use crate::text::{Text, decode_text};
use crate::{Format, ReadError, ReadOptions, limits, source};

/// The text of a workbook's sheet, or of any other file.
pub(crate) fn text_of(bytes: Vec<u8>, sheet: Option<&str>) -> Result<Text, ReadError> {
    if is_workbook(&bytes) {
        workbook::sheet_text(&bytes, sheet)
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        Err(ReadError::new("this is an .xls or a password-protected workbook; save it as plain .xlsx or as CSV"))
    } else if sheet.is_some() {
        Err(ReadError::new("a sheet was named, but this is not an .xlsx workbook"))
    } else {
        decode_text(bytes)
    }
}

/// Reads a table as `format`, or as the kind that it looks like, and returns that kind.
pub(super) fn read(
    text: &str,
    format: Option<Format>,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<Format, ReadError> {
    check_unmarked_end(text, draft)?;
    read_either(text, format, options, draft).map_err(|error| workbook::with_sheet(error, &draft.notes))
}

fn read_either(
    text: &str,
    format: Option<Format>,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<Format, ReadError> {
    let is_header = |row: &Row| header::is_header(row, options);
    let unwrapped = wrapped::unwrapped(text);
    let rows = layout::split(unwrapped.as_deref().unwrap_or(text), is_header)?;
    let has_named_ends = options.source_column.is_some() || options.target_column.is_some();
    let may_be_matrix = format == Some(Format::Matrix) || format.is_none() && !has_named_ends;
    if may_be_matrix && chart::read(rows.clone(), is_header, options, draft)? {
        return Ok(Format::Matrix);
    } else if format == Some(Format::Matrix) {
        return Err(ReadError::new(
            "this is not a square table of numbers, nor one with names above and to the left; is a row or a cell missing?",
        ));
    }
    edges::read(&Table::among(rows, is_header, draft)?, options, draft).map(|()| Format::EdgeList)
}

/// The text of a file that may be compressed, or of a workbook's first sheet; `-` is standard input.
pub(crate) fn file_text(path: &Path) -> Result<Text, ReadError> {
    text_of(source::decompressed(source::stored_bytes(path)?)?, None)
}

pub(super) fn read_node_table(path: &Path, draft: &mut Draft) -> Result<(), ReadError> {
    let name = source::display_name(path);
    let earlier_notes = draft.notes.len();
    let mut read = || {
        let text = file_text(path)?;
        draft.notes.extend(text.note);
        limits::check_lines(&text.content)?;
        if coordinates::opens(&text.content) {
            return coordinates::read(&text.content, draft);
        }
        nodes::read(&text.content, draft)
    };
    read().map_err(|error| error.in_file(&name))?;
    for note in &mut draft.notes[earlier_notes..] {
        *note = format!("{}: {note}", quoted(&name));
    }
    Ok(())
}
