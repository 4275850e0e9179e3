//! A matrix that is known by its names: a row of them above, and a column to the left.

use std::collections::HashSet;

use super::align::resemble;
use super::cells::{
    Diagonal, GLANCE, MOST_LABEL_COLUMNS, MOST_REMARKS, has_entries, is_entry, is_number, is_numbering, is_sign,
    is_text_column, is_word,
};
use super::outline::{Outline, name_column};
use crate::error::quoted_list;
use crate::read::measure::words;
use crate::read::table::ends::{self, End};
use crate::read::table::rows::Row;
use crate::read::weight::{self, plain_name};

/// Headers of numbers that describe a place.
const ATTRIBUTES: [&str; 21] = [
    "",
    "id",
    "no",
    "nr",
    "number",
    "index",
    "code",
    "zip",
    "postcode",
    "lat",
    "latitude",
    "lon",
    "lng",
    "long",
    "longitude",
    "x",
    "y",
    "population",
    "elevation",
    "altitude",
    "demand",
];
/// Names of a last row or column that sums up the others.
const SUMMARIES: [&str; 7] = ["total", "totals", "grandtotal", "sum", "average", "avg", "mean"];

/// A row and a column that may hold the names.
#[derive(Clone, Copy)]
pub(super) struct Cross<'a> {
    header: &'a Row<'a>,
    below: &'a [Row<'a>],
    column: usize,
    /// How many names are in both.
    shared: usize,
}

impl<'a> Cross<'a> {
    /// The row and the column that have the most names in common, which in an edge list none have.
    pub fn by_names(rows: &'a [Row<'a>], is_edge_header: impl Fn(&Row) -> bool) -> Option<Self> {
        let mut best: Option<Self> = None;
        let mut is_below_numbers = false;
        for (index, header) in rows.iter().enumerate().take(MOST_REMARKS) {
            for column in 0..MOST_LABEL_COLUMNS.min(header.cells.len()) {
                let mut cross = Self { header, below: &rows[index + 1..], column, shared: 0 };
                cross.shared = cross.count_shared();
                let is_better = best.is_none_or(|best| cross.merit() > best.merit());
                if cross.shared >= 2 && is_better && cross.is_no_accident(is_below_numbers) {
                    best = Some(cross);
                }
            }
            if is_edge_header(header) {
                break;
            }
            let numbers = || header.cells.iter().map(|cell| &**cell).filter(|cell| is_number(cell));
            is_below_numbers |= numbers().next().is_some() && header.filled() > 2 && !is_numbering(numbers());
        }
        best
    }

    /// Names above and to the left that need not agree. Unless it is `certain`, the corner must show a matrix.
    pub fn by_corner(rows: &'a [Row<'a>], certain: bool) -> Option<Self> {
        let widest = rows.iter().take(MOST_REMARKS).map(Row::filled).max()?;
        let index = rows.iter().position(|row| 2 * row.filled() >= widest && row.filled() > 1)?;
        let (header, below) = (&rows[index], &rows[index + 1..]);
        let first = below.iter().position(|row| has_entries(row, 1))?;
        let body = &below[first..=below.iter().rposition(|row| has_entries(row, 1))?];
        let start = (0..MOST_LABEL_COLUMNS)
            .filter(|&column| is_text_column(body, column))
            .find_map(|column| (!is_text_column(body, column + 1)).then_some(column + 1));
        let column = name_column(body, start.unwrap_or(1))?;
        let cross = Self { header, below, column, shared: 0 };
        let names = || header.cells.iter().skip(start.unwrap_or(1));
        let is_blank = header.cell(column).is_empty() && is_text_column(body, column);
        let is_likely = (is_blank || names_both_axes(header.cell(column)))
            && (start.unwrap_or(1)..header.cells.len()).all(|column| !is_text_column(body, column))
            && !names()
                .any(|name| weight::is_measure(name) || ATTRIBUTES.contains(&&*plain_name(name)) && name.len() > 1)
            && (cross.count_shared() > 0 || names_both_axes(header.cell(column)) || names().all(|name| is_word(name)));
        (names().count() >= 2 && (certain || is_likely)).then_some(cross)
    }

    fn names(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.header.cells.iter().skip(self.column + 1).map(|name| &**name).filter(|name| !name.is_empty())
    }

    fn labels(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let column = self.column;
        self.below.iter().map(move |row| row.cell(column))
    }

    fn count_shared(&self) -> usize {
        let mut names: HashSet<&str> = self.names().collect();
        self.labels().filter(|label| names.remove(label)).count()
    }

    fn merit(&self) -> (usize, bool) {
        (self.shared, self.names().any(is_word))
    }

    /// Whether most rows or most columns are named on both sides.
    pub fn is_strong(&self) -> bool {
        2 * self.shared > self.names().count().min(self.below.len())
    }

    pub fn has_words_on_both_sides(&self) -> bool {
        self.names().all(is_word) && self.labels().next().is_some_and(is_word)
    }

    /// Rows of edges, or of a matrix with no names, can share cells with their first column by chance.
    fn is_no_accident(&self, is_below_numbers: bool) -> bool {
        let labels: HashSet<&str> = self.labels().filter(|label| !label.is_empty()).collect();
        let columns = self.column + 1..self.header.cells.len();
        let shared: Vec<_> = columns.filter(|&column| labels.contains(self.header.cell(column))).collect();
        let corner = self.corner();
        if is_number(corner) {
            false
        } else if shared.iter().all(|&column| is_word(self.header.cell(column))) {
            corner.is_empty() || names_both_axes(corner) || self.meets_in_entries(&shared)
        } else {
            !is_below_numbers && self.meets_in_entries(&shared) && self.has_numbers_as_names(shared[0])
        }
    }

    fn corner(&self) -> &'a str {
        self.header.cell(self.column)
    }

    fn rows_with_lengths(&self) -> usize {
        self.below.iter().filter(|row| has_entries(row, self.column + 1)).count()
    }

    /// Whether the rows that have a column hold mostly lengths in these columns.
    fn meets_in_entries(&self, columns: &[usize]) -> bool {
        let names: HashSet<&str> = self.names().collect();
        let named = self.below.iter().filter(|row| names.contains(row.cell(self.column))).take(GLANCE);
        let cells = named.flat_map(|row| columns.iter().take(GLANCE).map(|&column| row.cell(column)));
        2 * cells.clone().filter(|cell| is_word(cell)).count() <= cells.count()
    }

    /// Whether numbers that stand both in the header, from `start` on, and to the left are the names of a matrix.
    fn has_numbers_as_names(&self, start: usize) -> bool {
        const WIDEST_EDGE_LIST: usize = 4;
        let (corner, rows) = (self.corner(), self.rows_with_lengths());
        let diagonal = |start: usize| self.below.iter().zip(start..).map(|(row, column)| row.cell(column));
        let is_plain = Diagonal::of(diagonal(start).take(self.shared)).is_some();
        let numbers = || self.names().filter(|name| is_number(name));
        if names_both_axes(corner) {
            true
        } else if 2 * self.shared <= rows || rows > self.shared && !is_plain {
            // pandas numbers the rows and the columns of an edge list too.
            false
        } else if corner.is_empty() {
            // A symmetric matrix with no names also starts its rows with the cells of its first row.
            let is_unnamed = is_number(self.header.cell(start)) && diagonal(self.column + 1).all(str::is_empty);
            let is_adjacent = start == self.column + 1 || is_text_column(self.below, start - 1);
            is_numbering(numbers()) || is_adjacent && !is_unnamed
        } else {
            // Three edges such as `s,1,2`, `1,2,3` and `2,3,1` can agree by chance.
            let agrees = self.shared >= numbers().count() || numbers().next() == self.labels().next();
            let is_word = !is_sign(corner) || corner == "#" || corner == "x" && is_numbering(numbers());
            is_word && agrees && rows <= self.shared && (is_plain || self.header.filled() > WIDEST_EDGE_LIST)
        }
    }

    pub fn outline(&self) -> Option<Outline<'a>> {
        let (columns, ignored) = self.length_columns();
        let start = *columns.first()?;
        let mut outline = Outline::new(self.body(&columns), columns.clone(), self.end());
        outline.name_rows(self.column);
        outline.name_columns(self.header, columns.into_iter());
        outline.corner = self.corner();
        let is_named = |&column: &usize| plain_name(self.header.cell(column)) == "name";
        let sample: Vec<Row> = outline.body.iter().take(GLANCE).map(|&row| row.clone()).collect();
        let best = name_column(&sample, start).filter(|&column| is_text_column(&sample, column));
        outline.label_column = (0..start).find(is_named).or(best).filter(|&column| column != self.column);
        if !ignored.is_empty() {
            outline.notes.push(format!("the columns {} are no part of the matrix", quoted_list(ignored)));
        }
        (!outline.body.is_empty()).then_some(outline)
    }

    /// The first column after the table. The names may be repeated to its right, under no header.
    fn end(&self) -> usize {
        let end = self.header.cells.len();
        let repeats = |row: &Row| row.cell(end) == row.cell(self.column);
        end + usize::from(self.below.iter().take(2).all(repeats))
    }

    /// The columns of lengths, and the headers of the other columns of numbers.
    fn length_columns(&self) -> (Vec<usize>, Vec<&'a str>) {
        let labels: HashSet<&str> = self.labels().filter(|label| !label.is_empty()).collect();
        let name = |column: usize| self.header.cell(column);
        let all = self.column + 1..self.header.cells.len();
        let first_shared = all.clone().find(|&column| labels.contains(name(column)));
        let last_shared = all.clone().rfind(|&column| labels.contains(name(column)));
        let sample: Vec<Row> =
            self.below.iter().filter(|row| has_entries(row, all.start)).take(GLANCE).cloned().collect();
        let (mut columns, mut ignored) = (Vec::new(), Vec::new());
        for column in all.clone() {
            let plain = plain_name(name(column));
            let is_outside =
                first_shared.is_some_and(|first| column < first) || last_shared.is_some_and(|last| column > last);
            let is_spacer = name(column).is_empty() && !sample.iter().any(|row| is_number(row.cell(column)));
            let is_leading_blank = name(column).is_empty() && columns.is_empty() && is_outside;
            let is_attribute =
                is_outside && ATTRIBUTES.contains(&&*plain) && self.is_square_without_attributes(&labels);
            let is_summary = column + 1 == all.end && SUMMARIES.contains(&&*plain);
            if is_spacer || !labels.contains(name(column)) && is_text_column(&sample, column) {
                continue;
            } else if is_summary || is_attribute || is_leading_blank {
                ignored.extend(Some(name(column)).filter(|name| !name.is_empty()));
            } else {
                columns.push(column);
            }
        }
        (columns, ignored)
    }

    /// A column `x` may be a node, unless every row has a column already.
    fn is_square_without_attributes(&self, labels: &HashSet<&str>) -> bool {
        self.names().filter(|name| labels.contains(name)).count() >= self.rows_with_lengths()
    }

    /// The rows of lengths, without repeated headers, headings, sums and footnotes.
    fn body(&self, columns: &[usize]) -> Vec<&'a Row<'a>> {
        let names: HashSet<&str> = columns.iter().map(|&column| self.header.cell(column)).collect();
        let is_named = |row: &Row| !row.cell(self.column).is_empty() && names.contains(row.cell(self.column));
        let cells = |row: &'a Row<'a>| columns.iter().map(|&column| row.cell(column));
        let count_entries = |row| cells(row).filter(|cell| !cell.is_empty() && is_entry(cell)).count();
        let is_heading = |row: &'a Row<'a>| {
            row.cells == self.header.cells || row.cell(self.column).is_empty() && is_numbering(cells(row))
        };
        let is_row = |&row: &&'a Row<'a>| !is_heading(row) && (is_named(row) || count_entries(row) > 0);
        let mut body: Vec<_> = self.below.iter().filter(is_row).collect();
        body.pop_if(|row| SUMMARIES.contains(&&*plain_name(row.cell(self.column))) && !is_named(row));
        // Once every column has its row, a thin row such as `Updated,2024` is a footnote.
        let is_complete = body.iter().filter(|row| is_named(row)).count() >= columns.len();
        while body
            .pop_if(|row| {
                is_complete
                    && !is_named(row)
                    && count_entries(row) == 1
                    && row.cells.len() <= columns[1.min(columns.len() - 1)]
            })
            .is_some()
        {}
        self.with_empty_row(body, columns.len())
    }

    /// The first row of a lower triangle, or the last of an upper one, may hold nothing but its name.
    fn with_empty_row(&self, mut body: Vec<&'a Row<'a>>, size: usize) -> Vec<&'a Row<'a>> {
        let (Some(first), Some(last)) = (body.first(), body.last()) else { return body };
        let is_label = |row: &&Row| !row.cell(self.column).is_empty();
        let before = self.below.iter().rfind(|row| row.line < first.line).filter(is_label);
        let after = self.below.iter().find(|row| row.line > last.line).filter(is_label);
        let resembles = |row: &&Row, name: Option<&str>| name.is_some_and(|name| resemble(row.cell(self.column), name));
        if body.len() + 1 == size {
            match before.filter(|row| resembles(row, self.names().next())) {
                Some(row) => body.insert(0, row),
                None => body.extend(after.filter(|row| resembles(row, self.names().last()))),
            }
        }
        body
    }
}

/// Which end the first word of a corner such as `to/from` names, if it names both.
pub(super) fn first_axis(corner: &str) -> Option<End> {
    let axes: Vec<End> = words(corner).iter().filter_map(|word| ends::named_by(word.trim_end_matches('s'))).collect();
    matches!(axes[..], [first, second] if first != second).then(|| axes[0])
}

pub(super) fn names_both_axes(corner: &str) -> bool {
    first_axis(corner).is_some()
}
