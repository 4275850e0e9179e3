//! A sheet of an Excel workbook, turned into delimited text so that it is read like any other table.

mod parts;

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use parts::unreadable;

use crate::ReadError;
use crate::error::{quoted, quoted_list};
use crate::limits::{self, MAX_BYTES, MAX_COLUMNS};
use crate::read::weight;
use crate::text::{Text, composed};

const CHOOSE_SHEET: &str = "--sheet chooses among";
/// The most rows that Excel has.
const MAX_ROWS: usize = 1 << 20;

pub(in crate::read) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// A refusal with the note on which sheet was read, since the table may be on another.
pub(super) fn with_sheet(mut error: ReadError, notes: &[String]) -> ReadError {
    if let Some(note) = notes.iter().find(|note| note.contains(CHOOSE_SHEET)) {
        error.cause = format!("{} ({note})", error.cause);
    }
    error
}

/// Line n of the text is row n of the sheet.
pub(super) fn sheet_text(bytes: &[u8], sheet: Option<&str>) -> Result<Text, ReadError> {
    parts::check(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let names = workbook.sheet_names();
    let is_visible = |index: &usize| workbook.sheets_metadata()[*index].visible == SheetVisible::Visible;
    let index = match sheet {
        Some(wanted) => weight::find(&names, wanted)?.ok_or_else(|| {
            ReadError::new(format!("no sheet is named {}; there are {}", quoted(wanted), quoted_list(&names)))
        })?,
        None => (0..names.len()).find(is_visible).ok_or_else(|| unreadable("it has no visible sheet"))?,
    };
    let note = (sheet.is_none() && names.len() > 1)
        .then(|| format!("the sheet {} was read; {CHOOSE_SHEET} {}", quoted(&names[index]), quoted_list(&names)));
    let mut cells = workbook.worksheet_cells_reader(&names[index]).map_err(unreadable)?;
    let mut grid = Grid::default();
    while let Some(cell) = cells.next_cell().map_err(unreadable)? {
        let (row, column) = cell.get_position();
        let text = cell_text(cell.get_value());
        if !text.is_empty() {
            grid.push(row as usize, column as usize, &text).map_err(|error| error.at_line(row as usize + 1))?;
        }
    }
    Ok(Text { content: grid.into_text()?, note })
}

fn cell_text(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(value) => value.to_string().to_uppercase(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).into(),
        // Excel turns a typed 1.5 into the first of May, whose day number must not pass for a length.
        DataRef::DateTime(date) => format!("date or time {}", date.as_f64()),
        DataRef::Error(error) => format!("error {error}"),
    }
}

/// Rows of quoted cells between tabs.
#[derive(Default)]
struct Grid {
    /// Each row's text, and the number of cells in it.
    rows: Vec<(String, usize)>,
    bytes: usize,
}

impl Grid {
    fn push(&mut self, row: usize, column: usize, cell: &str) -> Result<(), ReadError> {
        limits::check(row + 1, MAX_ROWS, "rows")?;
        limits::check(column + 1, MAX_COLUMNS, "columns")?;
        let (text, width) = crate::read::slot::slot(&mut self.rows, row);
        let skipped = column.checked_sub(*width).ok_or_else(|| unreadable("its cells are out of order"))?;
        let cell =
            format!("{}\"{}\"\t", "\t".repeat(skipped), composed(cell).replace('"', "\"\"").replace(['\r', '\n'], " "));
        text.push_str(&cell);
        *width = column + 1;
        self.bytes += cell.len();
        limits::check(self.bytes, MAX_BYTES, "bytes in the sheet")
    }

    /// Fills each row up to the widest, as a spreadsheet does when it saves text.
    fn into_text(self) -> Result<String, ReadError> {
        let widest = self.rows.iter().map(|&(_, width)| width).max().unwrap_or(0);
        limits::check(
            self.bytes.saturating_add(widest.saturating_mul(self.rows.len())),
            MAX_BYTES,
            "bytes in the sheet",
        )?;
        Ok(self.rows.into_iter().map(|(text, width)| text + &"\t".repeat(widest - width) + "\n").collect())
    }
}
