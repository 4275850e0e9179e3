//! Finds the row and the column that hold the names of a matrix.

use std::collections::HashSet;

use super::cells::{
    Diagonal, GLANCE, MOST_LABEL_COLUMNS, MOST_REMARKS, has_entries, is_attribute, is_number, is_numbering, is_sign,
    is_text_column, is_word,
};
use super::outline::name_column;
use crate::read::measure::words;
use crate::read::table::ends::{self, End};
use crate::read::table::rows::Row;
use crate::read::weight;

/// A row and a column that may hold the names.
#[derive(Clone, Copy)]
pub(super) struct Cross<'a> {
    pub header: &'a Row<'a>,
    pub below: &'a [Row<'a>],
    pub column: usize,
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
        let ends_labels = |&column: &usize| is_text_column(body, column) && !is_text_column(body, column + 1);
        let start = 1 + (0..MOST_LABEL_COLUMNS).find(ends_labels).unwrap_or(0);
        let cross = Self { header, below, column: name_column(body, start)?, shared: 0 };
        let has_columns = header.cells.len() >= start + 2;
        (has_columns && (certain || cross.looks_like_matrix(body, start))).then_some(cross)
    }

    /// Whether the corner is a matrix's, and the columns from `start` on hold numbers under the names of places.
    fn looks_like_matrix(&self, body: &[Row], start: usize) -> bool {
        let names = &self.header.cells[start..];
        let is_quantity = |name: &str| name.len() > 1 && (weight::is_measure(name) || is_attribute(name));
        let has_text = (start..self.header.cells.len()).any(|column| is_text_column(body, column));
        if has_text || names.iter().any(|name| is_quantity(name)) {
            return false;
        }
        let has_blank_corner = self.corner().is_empty() && is_text_column(body, self.column);
        let are_places = self.count_shared() > 0 || names.iter().all(|name| is_word(name));
        names_both_axes(self.corner()) || has_blank_corner && are_places
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.header.cells.iter().skip(self.column + 1).map(|name| &**name).filter(|name| !name.is_empty())
    }

    pub fn labels(&self) -> impl Iterator<Item = &'a str> + use<'a> {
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

    /// Whether a square would have to drop columns of numbers that are named like places.
    pub fn has_more_places_than_rows(&self) -> bool {
        self.names().all(|name| is_word(name) && !is_attribute(name)) && self.rows_with_lengths() < self.names().count()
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

    pub fn corner(&self) -> &'a str {
        self.header.cell(self.column)
    }

    pub fn rows_with_lengths(&self) -> usize {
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
}

/// Which end the first word of a corner such as `to/from` names, if it names both.
pub(super) fn first_axis(corner: &str) -> Option<End> {
    let axes: Vec<End> = words(corner).iter().filter_map(|word| ends::named_by(word.trim_end_matches('s'))).collect();
    matches!(axes[..], [first, second] if first != second).then(|| axes[0])
}

pub(super) fn names_both_axes(corner: &str) -> bool {
    first_axis(corner).is_some()
}
