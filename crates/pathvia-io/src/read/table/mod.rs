//! Tables, in delimited text or in a workbook: edge lists, matrices and lists of nodes.

pub(super) mod columns;
mod edges;
pub(super) mod layout;
mod matrix;
mod nodes;
pub(super) mod number;
pub(crate) mod records;
pub(super) mod rows;
mod shape;
mod workbook;

use std::path::Path;

use layout::Table;
use shape::Shape;
pub(super) use workbook::is_workbook;

use super::Draft;
use super::dimacs::coordinates;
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
    super::check_unmarked_end(text, draft)?;
    let table = Table::find(text, |row| columns::is_header(row, options), draft)?;
    let has_named_ends = options.source_column.is_some() || options.target_column.is_some();
    let shape = match format {
        Some(Format::Matrix) => {
            Some(Shape::fully_named(&table).or_else(|| Shape::square(&table, true)).ok_or_else(|| {
                table.first.error("this is not a square table of numbers; is a row or a cell missing?")
            })?)
        }
        Some(_) => None,
        None if has_named_ends || columns::is_header(&table.first, options) => None,
        None => Shape::fully_named(&table).or_else(|| Shape::square(&table, false)),
    };
    match shape {
        Some(shape) => matrix::read(&table, shape, options, draft).map(|()| Format::Matrix),
        None => edges::read(&table, options, draft).map(|()| Format::EdgeList),
    }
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
