//! Finds the table in delimited text: its delimiter, and the row where it starts.

use super::number;
use super::rows::{BLANKS, Row, Rows};
use crate::ReadError;
use crate::read::draft::Draft;

/// How many rows are looked at to tell a table's layout.
pub(in crate::read) const SAMPLE_ROWS: usize = 200;

/// The rows of a table, without titles and comments.
#[derive(Clone)]
pub(in crate::read) struct Table<'a> {
    pub first: Row<'a>,
    /// The rows after `first`.
    rest: Rows<'a>,
}

impl<'a> Table<'a> {
    /// `is_header` recognises a header for certain. Without one, the table starts at the first row that is no title.
    pub fn find(text: &'a str, is_header: impl Fn(&Row) -> bool, draft: &mut Draft) -> Result<Self, ReadError> {
        Self::among(split(text, &is_header)?, is_header, draft)
    }

    /// Like [`find`](Self::find), once the text is [split].
    pub(super) fn among(
        mut rows: Rows<'a>,
        is_header: impl Fn(&Row) -> bool,
        draft: &mut Draft,
    ) -> Result<Self, ReadError> {
        let sample = sample(&rows);
        // A table that was pasted into the middle of a sheet has empty columns to its left.
        let indent = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin = sample.iter().filter(|row| row.filled() > 1 && !is_comment(row)).map(indent).min().unwrap_or(0);
        let header_line =
            sample.iter().find(|row| is_header(row)).or_else(|| lower_header(&sample)).map(|row| row.line);
        let usual_width = usual_width(&sample).0;
        let mut titles = Vec::new();
        while let Some(mut first) = rows.next().transpose()? {
            let is_title = match header_line {
                Some(line) if first.line < line && looks_like_data(&first, usual_width) => {
                    return Err(first.error(format!("this row comes before the header on line {line}")));
                }
                Some(line) => first.line < line,
                None => {
                    is_comment(&first) || first.is_marked && first.width != usual_width || is_title(&first, usual_width)
                }
            };
            if is_title {
                titles.extend((!first.is_marked).then_some(first.line));
                continue;
            }
            match titles[..] {
                [] => {}
                [line] => draft.notes.push(format!("line {line} was skipped as a title")),
                [first, .., last] => draft.notes.push(format!("lines {first} to {last} were skipped as a title")),
            }
            rows.margin = margin.min(indent(&first));
            first.cells.drain(..rows.margin);
            first.width -= rows.margin;
            return Ok(Self { first, rest: rows });
        }
        Err(ReadError::new("no table was found, and the text is in no other known format"))
    }

    pub fn delimiter(&self) -> u8 {
        self.rest.delimiter
    }

    /// All rows, or all but the first.
    pub fn rows(&self, skip_first: bool) -> impl Iterator<Item = Result<Row<'a>, ReadError>> + use<'a> {
        let width = self.first.cells.len();
        // `#7` may be a node's name, but then its row is as wide as the others.
        let is_skipped = move |row: &Row| is_comment(row) || row.is_marked && row.width < width || is_rule(row);
        let rest = self.rest.clone().filter(move |row| !row.as_ref().is_ok_and(is_skipped));
        (!skip_first).then(|| Ok(self.first.clone())).into_iter().chain(rest)
    }
}

pub(super) fn is_comment(row: &Row) -> bool {
    let mut letters = row.cell(0).chars().skip(1);
    row.is_marked && letters.next().is_none_or(|letter| letter.is_whitespace() || matches!(letter, '#' | '%'))
}

/// The line that psql and Markdown draw under a header, or psql's count of the rows.
pub(super) fn is_rule(row: &Row) -> bool {
    let is_dashes = |cell: &str| cell.bytes().all(|byte| b"-+:| ".contains(&byte));
    let is_count = |cell: &str| cell.starts_with('(') && (cell.ends_with(" rows)") || cell == "(1 row)");
    let is_line = row.cells.iter().all(|cell| is_dashes(cell)) && row.cells.iter().any(|cell| cell.contains("---"));
    is_line || row.cells.len() == 1 && is_count(row.cell(0))
}

/// The last of several rows of words above the numbers, if those above it have gaps, as merged cells leave.
fn lower_header<'a, 'b>(sample: &'b [Row<'a>]) -> Option<&'b Row<'a>> {
    let has_number = |row: &Row| row.cells.iter().any(|cell| number::is_numeric(cell));
    let (header, above) = sample[..sample.iter().position(has_number)?].split_last()?;
    let is_group = |row: &Row| row.filled() > 1 && !row.is_marked && (row.cell(0).is_empty() || row.cell(1).is_empty());
    (above.iter().any(is_group) && above.iter().all(|row| row.filled() < header.filled())).then_some(header)
}

fn is_title(row: &Row, usual_width: usize) -> bool {
    let has_letters = row.cells.iter().any(|cell| cell.contains(char::is_alphabetic) && !number::is_numeric(cell));
    has_letters && row.filled() == 1 && row.cells.len() < usual_width
}

fn looks_like_data(row: &Row, usual_width: usize) -> bool {
    let ends_in_number = row.cells.last().is_some_and(|cell| number::is_numeric(cell));
    !row.is_marked && row.filled() == usual_width && (ends_in_number || usual_width == 2)
}

fn sample<'a>(rows: &Rows<'a>) -> Vec<Row<'a>> {
    let mut comments = 0..SAMPLE_ROWS;
    let rows = rows.clone().map_while(Result::ok);
    rows.filter(|row| !row.is_marked || comments.next().is_some()).take(2 * SAMPLE_ROWS).collect()
}

/// The commonest width above 1, and the number of rows that have it.
fn usual_width(sample: &[Row]) -> (usize, usize) {
    let mut widths: Vec<_> = sample.iter().filter(|row| !is_comment(row)).map(|row| row.width).collect();
    widths.sort_unstable();
    let runs = widths.chunk_by(|a, b| a == b).filter(|run| run[0] > 1);
    runs.max_by_key(|run| run.len()).map_or((1, 0), |run| (run[0], run.len()))
}

/// Whether a row that was split at commas is `A B 3,5`: an edge between spaces, with a decimal comma.
fn is_spaced_edge(row: &Row) -> bool {
    let words: Vec<_> = row.cell(0).split_whitespace().collect();
    let has_fraction_at_most = row.width <= 2 && row.cell(1).bytes().all(|byte| byte.is_ascii_digit());
    has_fraction_at_most && matches!(words[..], [_, _, .., whole] if number::is_numeric(whole))
}

/// Whether words are those of a title such as "Miles from town to town", and not of a header.
fn is_prose(row: &Row) -> bool {
    let position = |word: &str| row.cells.iter().position(|cell| cell.eq_ignore_ascii_case(word));
    position("from")
        .zip(position("to"))
        .is_some_and(|(from, to)| from > 0 && from.abs_diff(to) > 1 || row.cells.iter().any(|cell| cell == "and"))
}

/// Picks the delimiter that a `sep=` line names, or else that reveals a header, or else that splits the most rows.
pub(super) fn split<'a>(text: &'a str, is_header: impl Fn(&Row) -> bool) -> Result<Rows<'a>, ReadError> {
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    let first = first.trim_start_matches('"');
    if first.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep=")) {
        let delimiter = first.as_bytes().get(4).copied().filter(|&byte| byte.is_ascii() && byte != b'"');
        let delimiter = delimiter.ok_or_else(|| ReadError::new("the `sep=` line names no delimiter").at_line(1))?;
        return Ok(Rows::new(rest, 2, delimiter));
    }
    let merit = |rows: &Rows| {
        let sample = sample(rows);
        let split_rows = sample.iter().filter(|row| row.width > 1 && !is_comment(row)).count();
        let splits_numbers = rows.delimiter == b',' && sample.iter().all(is_spaced_edge);
        let ends_in_number = |row: &&Row| row.width > 2 && number::is_numeric(row.cell(row.width - 1));
        let weighted_rows = sample.iter().filter(ends_in_number).count();
        // Names and titles hold spaces, so blanks need better evidence than the other delimiters do.
        let evidence =
            if rows.delimiter == BLANKS { split_rows.min(1) + weighted_rows } else { 2 * split_rows + weighted_rows };
        let width = usual_width(&sample).0;
        let has_tab =
            |row: &Row| !row.is_marked && text.lines().nth(row.line - 1).is_some_and(|line| line.contains('\t'));
        // Spaces within a title, or within a corner such as `From / To`, part no columns.
        let is_text = |row: &Row| rows.delimiter == BLANKS && (is_prose(row) || has_tab(row));
        let has_header = sample.iter().any(|row| row.width == width && is_header(row) && !is_text(row));
        (has_header, !splits_numbers, evidence)
    };
    // The last of equals wins: a comma also serves as a decimal mark, and a semicolon or a tab does not.
    let candidates = [BLANKS, b'|', b',', b';', b'\t'].map(|delimiter| Rows::new(text, 1, delimiter));
    Ok(candidates.into_iter().max_by_key(merit).unwrap_or_else(|| Rows::new(text, 1, b',')))
}
