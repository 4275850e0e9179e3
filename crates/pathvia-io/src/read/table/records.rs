//! Tables that hold something other than a graph.

use super::layout::Table;
use super::rows::{Row, Rows};
use super::wrapped;
use crate::ReadError;
use crate::read::draft::Draft;

/// A row that is not empty.
pub(crate) struct Record {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Record {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

impl From<Row<'_>> for Record {
    fn from(row: Row) -> Self {
        Self { line: row.line, cells: row.cells.into_iter().map(Into::into).collect() }
    }
}

/// The rows from the header on, whatever the delimiter, and without titles and comments.
pub(crate) fn read(
    text: &str,
    is_header: impl Fn(&[&str]) -> bool,
    notes: &mut Vec<String>,
) -> Result<Vec<Record>, ReadError> {
    let mut draft = Draft::default();
    crate::read::draft::check_unmarked_end(text, &mut draft)?;
    let is_header = |row: &Row| is_header(&Vec::from_iter(row.cells.iter().map(AsRef::as_ref)));
    let text = wrapped::unless_header(text, is_header);
    let table = Table::find(&text, is_header, &mut draft)?;
    notes.append(&mut draft.notes);
    table.rows(false).map(|row| row.map(Record::from)).collect()
}

/// Every row of a text whose delimiter is known, and that starts on `first_line` of its file.
pub(crate) fn rows(text: &str, first_line: usize, delimiter: u8) -> Result<Vec<Record>, ReadError> {
    Rows::new(text, first_line, delimiter).map(|row| row.map(Record::from)).collect()
}

/// The items of a list inside one cell, with CSV quoting.
pub(crate) fn split(cell: &str, delimiter: u8) -> Result<Vec<String>, ReadError> {
    let mut items = Vec::new();
    for row in Rows::new(cell, 1, delimiter) {
        items.extend(row?.cells.into_iter().filter(|item| !item.is_empty()).map(Into::into));
    }
    Ok(items)
}
