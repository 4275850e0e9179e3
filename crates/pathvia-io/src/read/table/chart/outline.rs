//! Where the parts of a matrix are among the rows of a table.

use std::collections::HashSet;

use super::cells::{is_text_column, is_word};
use crate::read::table::rows::Row;

/// A node's name, and the line that holds it.
#[derive(Clone, Copy)]
pub(super) struct Name<'a> {
    pub text: &'a str,
    pub line: usize,
}

pub(super) struct Outline<'a> {
    /// The rows of lengths.
    pub body: Vec<&'a Row<'a>>,
    /// The columns of lengths; at least one.
    pub columns: Vec<usize>,
    /// A number from this column on belongs to no column of the table.
    pub end: usize,
    pub row_names: Option<Vec<Name<'a>>>,
    pub column_names: Option<Vec<Name<'a>>>,
    /// The line of the row above that names the columns.
    pub header_line: Option<usize>,
    /// A second name for each row, where the first is a number or a code.
    pub label_column: Option<usize>,
    /// The cell in which the row of names meets the column of names.
    pub corner: &'a str,
    pub notes: Vec<String>,
}

impl<'a> Outline<'a> {
    /// As many columns from `start` on as there are rows, and no names yet.
    pub fn square(body: &'a [Row<'a>], start: usize) -> Self {
        let end = start + body.len();
        Self::new(body.iter().collect(), (start..end).collect(), end)
    }

    pub fn new(body: Vec<&'a Row<'a>>, columns: Vec<usize>, end: usize) -> Self {
        let (row_names, column_names, header_line, label_column, corner, notes) = Default::default();
        Self { body, columns, end, row_names, column_names, header_line, label_column, corner, notes }
    }

    pub fn name_rows(&mut self, column: usize) {
        self.row_names = Some(self.body.iter().map(|row| Name { text: row.cell(column), line: row.line }).collect());
    }

    pub fn name_columns(&mut self, header: &'a Row<'a>, columns: impl Iterator<Item = usize>) {
        self.header_line = Some(header.line);
        self.column_names = Some(columns.map(|column| Name { text: header.cell(column), line: header.line }).collect());
    }

    pub fn cell(&self, row: usize, column: usize) -> &'a str {
        self.body[row].cell(self.columns[column])
    }
}

/// The column before `start` that names the rows best: words before numbers, and no name twice.
pub(super) fn name_column(rows: &[Row], start: usize) -> Option<usize> {
    let is_distinct = |&column: &usize| {
        let mut seen = HashSet::from([""]);
        rows.iter().all(|row| seen.insert(row.cell(column)))
    };
    let is_text = |&column: &usize| is_text_column(rows, column);
    let has_word = |&column: &usize| rows.iter().any(|row| is_word(row.cell(column)));
    let candidates = [
        (0..start).filter(is_text).find(is_distinct),
        (0..start).find(is_distinct),
        (0..start).find(is_text),
        (0..start).find(has_word),
    ];
    candidates.into_iter().flatten().next()
}
