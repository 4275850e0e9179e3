//! Splits delimited text into rows of cells.
//!
//! CSV libraries let an unclosed quote swallow the rest of a file, and know neither spaces before a
//! quote nor runs of spaces as a delimiter. Files that people save need all three handled.

use std::borrow::Cow;

use crate::ReadError;
use crate::limits::{self, MAX_COLUMNS};

/// As a delimiter: any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';

#[derive(Clone, Debug)]
pub(in crate::read) struct Row<'a> {
    pub line: usize,
    /// Without spaces around them, and without the empty ones at the end.
    pub cells: Vec<Cow<'a, str>>,
    /// The number of cells as written.
    pub width: usize,
    /// It starts with `#` or `%`, so it may be a comment.
    pub is_marked: bool,
}

impl<'a> Row<'a> {
    /// A row whose cells were never text of a file.
    pub fn of(cells: Vec<Cow<'a, str>>, line: usize) -> Self {
        Self { line, width: cells.len(), cells, is_marked: false }
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError::new(cause).at_line(self.line)
    }
}

/// The rows that are not empty. It ends after an error.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    rest: &'a str,
    line: usize,
    pub delimiter: u8,
    /// Empty columns to the left of the table.
    pub margin: usize,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, first_line: usize, delimiter: u8) -> Self {
        Self { rest: text, line: first_line, delimiter, margin: 0 }
    }

    fn skip_blanks(&mut self) {
        let is_blank = |byte: &u8| *byte == b' ' || *byte == b'\t' && self.delimiter != b'\t';
        self.rest = &self.rest[self.rest.bytes().take_while(is_blank).count()..];
    }

    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || byte == b'\t' && self.delimiter == BLANKS
    }

    fn row(&mut self) -> Result<Row<'a>, ReadError> {
        self.skip_blanks();
        let is_marked = self.rest.starts_with(['#', '%']);
        let mut row = Row { line: self.line, cells: Vec::with_capacity(4), width: 0, is_marked };
        loop {
            // A quote in a comment need not be closed.
            let cell = if self.rest.starts_with('"') { self.quoted_cell(is_marked)? } else { self.bare_cell() };
            if row.width >= self.margin {
                row.cells.push(cell);
            } else if !cell.is_empty() && !is_marked {
                return Err(row.error("this row starts to the left of the rows above it"));
            }
            row.width += 1;
            limits::check(row.width, MAX_COLUMNS, "columns").map_err(|error| error.at_line(row.line))?;
            self.skip_blanks();
            if self.rest.is_empty() || self.rest.starts_with('\n') {
                break;
            } else if self.delimiter != BLANKS {
                self.rest = &self.rest[1..];
                self.skip_blanks();
            }
        }
        self.rest = self.rest.get(1..).unwrap_or_default();
        self.line += 1;
        row.width = row.cells.len();
        while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Ok(row)
    }

    fn bare_cell(&mut self) -> Cow<'a, str> {
        let end = self.rest.bytes().position(|byte| self.ends_cell(byte)).unwrap_or(self.rest.len());
        let (cell, rest) = self.rest.split_at(end);
        self.rest = rest;
        tidy(cell)
    }

    fn quoted_cell(&mut self, may_be_comment: bool) -> Result<Cow<'a, str>, ReadError> {
        let body = &self.rest[1..];
        let closing = closing_quote(body, may_be_comment);
        let ends_here = |&end: &usize| {
            body[end + 1..]
                .bytes()
                .find(|&byte| self.ends_cell(byte) || byte != b' ')
                .is_none_or(|byte| self.ends_cell(byte))
        };
        let Some(end) = closing.filter(ends_here) else {
            let cause = match closing {
                _ if may_be_comment => return Ok(self.bare_cell()),
                Some(_) => "text follows a closing quote; inside a quoted cell, write a quote twice",
                None => "a quote is never closed; is the file cut short?",
            };
            return Err(ReadError::new(cause).at_line(self.line));
        };
        self.line += body[..end].matches('\n').count();
        self.rest = &body[end + 1..];
        let cell = tidy(&body[..end]);
        Ok(if cell.contains('"') { cell.replace("\"\"", "\"").into() } else { cell })
    }
}

/// The position of the first quote that is not one of a pair.
pub(super) fn closing_quote(body: &str, within_line: bool) -> Option<usize> {
    let bytes = body.as_bytes();
    let mut quotes = memchr::memchr2_iter(b'"', if within_line { b'\n' } else { b'"' }, bytes);
    loop {
        let position = quotes.next().filter(|&position| bytes[position] == b'"')?;
        if !body[position + 1..].starts_with('"') {
            return Some(position);
        }
        quotes.next();
    }
}

/// Text pasted from a web page may carry no-break spaces, zero-width spaces and direction marks.
fn tidy(cell: &str) -> Cow<'_, str> {
    let is_invisible = |letter: char| letter.is_whitespace() || matches!(letter, '\u{200b}' | '\u{200e}' | '\u{200f}');
    if cell.is_ascii() {
        cell.trim_ascii().into()
    } else {
        cell.trim_matches(is_invisible).replace('\u{a0}', " ").into()
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            match self.row() {
                Ok(row) if row.cells.is_empty() => {}
                Ok(row) => return Some(Ok(row)),
                Err(error) => {
                    self.rest = "";
                    return Some(Err(error));
                }
            }
        }
        None
    }
}
