//! Whole lines in quotes, as a spreadsheet saves a table that it had opened in one column.

use std::borrow::Cow;

use super::layout::SAMPLE_ROWS;
use super::number::is_numeric;
use super::rows::{Row, Rows, closing_quote};

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

/// What stands between the quotes, if they enclose the line's only cell.
fn content(line: &str) -> Option<&str> {
    let body = line.trim_start().strip_prefix('"')?;
    let end = closing_quote(body, true)?;
    let is_padding = |letter: char| letter.is_whitespace() || DELIMITERS.contains(&letter);
    body[end + 1..].chars().all(is_padding).then_some(&body[..end])
}

/// The text without the quotes around its lines, if it was saved with them. The lines keep their numbers.
pub(crate) fn unwrapped(text: &str) -> Option<String> {
    let sample: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).take(SAMPLE_ROWS).collect();
    let wrapped: Vec<_> = sample.iter().filter_map(|line| content(line)).collect();
    // A spreadsheet with another delimiter wraps only the lines that hold quotes themselves.
    let has_quoted_cell = |line: &&str| {
        line.split(DELIMITERS).skip(1).any(|cell| cell.starts_with("\"\""))
            || line.starts_with("\"\"") && line.contains(DELIMITERS)
    };
    // Two words between quotes are a name, and not the two ends of an edge.
    let is_row = |line: &&&str| line.contains(DELIMITERS) || line.split(' ').any(is_numeric) && line.contains(' ');
    if 2 * wrapped.iter().filter(is_row).count() <= sample.len() && !wrapped.iter().any(has_quoted_cell) {
        return None;
    }
    let unwrap = |line: &str| content(line).map_or_else(|| line.into(), |cells| cells.replace("\"\"", "\"") + "\n");
    Some(text.split_inclusive('\n').map(unwrap).collect())
}

/// Unwraps a table in which a row may have one cell, unless its header is known as it stands.
pub(super) fn unless_header<'a>(text: &'a str, is_header: impl Fn(&Row) -> bool) -> Cow<'a, str> {
    let is_known = |row: Row| !row.cell(0).contains(DELIMITERS) && is_header(&row);
    match Rows::new(text, 1, b',').next() {
        Some(Ok(first)) if is_known(first.clone()) => text.into(),
        _ => unwrapped(text).map_or(text.into(), Cow::Owned),
    }
}
