//! A matrix that is known by its shape: as many columns of lengths as rows, and a diagonal that stands out.

use super::cells::{
    Diagonal, GLANCE, MOST_LABEL_COLUMNS, MOST_REMARKS, has_entries, is_entry, is_number, is_numbering, is_text_column,
    is_word,
};
use super::outline::{Name, Outline, name_column};
use crate::read::table::ends::are_placeholders;
use crate::read::table::rows::Row;

/// Fewer rows than this have a plain diagonal by chance.
const SMALLEST: usize = 3;
/// An edge list without a header has at most this many columns.
const WIDEST_EDGE_LIST: usize = 4;

/// How much shows that a square is a matrix.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Evidence {
    /// Its diagonal holds no ordinary lengths.
    Diagonal,
    /// It is too wide to be an edge list.
    Width,
    /// The user said so.
    Stated,
}

/// The triangle of a road atlas, in which each name stands on the diagonal.
pub(super) fn named_on_diagonal<'a>(rows: &'a [Row<'a>]) -> Option<Outline<'a>> {
    let last = rows.iter().rposition(|row| has_entries(row, 0) && row.filled() > 1)?;
    let corners =
        (0..MOST_REMARKS.min(rows.len())).flat_map(|top| (0..MOST_LABEL_COLUMNS).map(move |start| (top, start)));
    corners.into_iter().find_map(|(top, start)| {
        let is_step = |(row, own): &(&Row, usize)| {
            is_word(row.cell(*own))
                && (start..row.cells.len()).all(|column| column == *own || is_entry(row.cell(column)))
        };
        let size = rows[top..].iter().zip(start..).take_while(is_step).count();
        let body = &rows[top..top + size];
        let is_sign = Diagonal::of(diagonal(body, start)).is_some();
        let is_whole = top + size > last && rows[..top].iter().all(is_title);
        (size >= SMALLEST && is_whole && !is_sign && body.iter().any(|row| has_entries(row, start))).then(|| {
            let mut outline = Outline::square(body, start);
            let names = body.iter().zip(diagonal(body, start)).map(|(row, text)| Name { text, line: row.line });
            outline.row_names = Some(names.collect());
            outline.notes.push("this was read as a matrix with its names on the diagonal".into());
            outline
        })
    })
}

fn diagonal<'a>(body: &'a [Row], start: usize) -> impl Iterator<Item = &'a str> {
    body.iter().zip(start..).map(|(row, column)| row.cell(column))
}

/// A row of words, or a short one such as `Updated,2024`.
fn is_title(row: &Row) -> bool {
    let words = row.cells.iter().filter(|cell| is_word(cell)).count();
    words > 0 && row.filled() - words <= 1 && (row.filled() == words || row.filled() == 2 || words > 2)
}

/// A square with names on one side or on none, or with other names on each side.
pub(super) fn find<'a>(rows: &'a [Row<'a>], evidence: Evidence) -> Option<Outline<'a>> {
    let first = rows.iter().position(|row| has_entries(row, 0))?;
    let last = rows.iter().rposition(|row| has_entries(row, 0))?;
    // Titles, footnotes and a header may hold numbers. The end rows of a triangle may hold none.
    let titles = rows[first..].iter().take(MOST_REMARKS).take_while(|row| is_title(row)).count();
    let footnotes = rows[..=last].iter().rev().take(MOST_REMARKS).take_while(|row| is_title(row)).count();
    let tops: Vec<_> = (first..=first + titles + 1).chain(first.checked_sub(1)).collect();
    let ends: Vec<_> = (last + 1 - footnotes..=last + 1).rev().chain([last + 2]).collect();
    let extents = || tops.iter().flat_map(|&top| ends.iter().map(move |&end| top..end));
    let extents = || extents().filter(|extent| extent.start < extent.end && extent.end <= rows.len());
    (0..MOST_LABEL_COLUMNS).find_map(|start| {
        extents().find_map(|extent| {
            let square = Square { above: &rows[..extent.start], body: &rows[extent], start };
            square.outline(evidence)
        })
    })
}

struct Square<'a> {
    above: &'a [Row<'a>],
    body: &'a [Row<'a>],
    /// The first column of lengths.
    start: usize,
}

impl<'a> Square<'a> {
    fn outline(&self, evidence: Evidence) -> Option<Outline<'a>> {
        let is_plain = Diagonal::of(diagonal(self.body, self.start)).is_some();
        if evidence == Evidence::Diagonal && !is_plain
            || !self.fits(is_plain)
            || !self.has_like_rows()
            || self.may_start_sooner()
        {
            return None;
        }
        let (header, names_left) = (self.header(), name_column(self.body, self.start));
        let is_left_blank = || self.body.iter().all(|row| (0..self.start).all(|column| row.cell(column).is_empty()));
        let is_header = |row: &Row| header.is_some_and(|(header, _)| header.line == row.line);
        if !self.above.iter().all(|row| is_title(row) || is_header(row) || self.is_size(row))
            || names_left.is_none() && !is_left_blank()
        {
            return None;
        }
        let size = self.body.len();
        let has_numbers_left = names_left.is_some_and(|column| !self.body.iter().any(|row| is_word(row.cell(column))));
        let has_words_above = header.is_some_and(|(header, start)| is_word(header.cell(start)));
        let is_likely = match evidence {
            // Three rows of four numbers are also ids, ends and costs.
            Evidence::Diagonal => {
                size >= SMALLEST && (!has_numbers_left || has_words_above || size >= WIDEST_EDGE_LIST)
            }
            Evidence::Width => {
                !has_numbers_left
                    && self.stands_alone(header.is_some())
                    && size > WIDEST_EDGE_LIST + usize::from(header.is_some())
            }
            Evidence::Stated => size > 1,
        };
        is_likely.then(|| self.named(header, names_left))
    }

    /// Whether the lengths fill these columns and no others. The last column of a lower triangle is empty.
    fn fits(&self, is_plain: bool) -> bool {
        let end = self.start + self.body.len();
        let widest = self.body.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let is_lower = || {
            let is_step = |(row, own): (&Row, usize)| row.cells.len() <= own || row.width >= end;
            is_plain && self.body.iter().zip(self.start..).all(is_step)
        };
        let is_empty_row = |row: &Row| !has_entries(row, self.start) && row.cells.len() > self.start + 1 && !is_plain;
        let is_text_row = |row: &Row| {
            2 * row.cells.iter().skip(self.start).take(self.body.len()).filter(|cell| is_word(cell)).count()
                > self.body.len()
        };
        (widest >= end || widest + 1 == end && is_lower())
            && self.body.iter().all(|row| !has_entries(row, end))
            && self.body.iter().any(|row| has_entries(row, self.start))
            && (self.start..end).take(GLANCE).all(|column| !is_text_column(self.body, column))
            && !self.body.iter().take(GLANCE).any(|row| is_empty_row(row) || is_text_row(row))
    }

    /// Whether no cell stands to the right of the lengths, and nothing above them but a title or their header.
    fn stands_alone(&self, has_header: bool) -> bool {
        let wide_rows = self.above.iter().filter(|row| row.filled() > 2).count();
        wide_rows <= usize::from(has_header)
            && self.body.iter().all(|row| row.cells.len() <= self.start + self.body.len())
    }

    /// Programs often write the number of nodes first.
    fn is_size(&self, row: &Row) -> bool {
        row.cells.len() == 1 && row.cell(0).parse() == Ok(self.body.len())
    }

    /// Whether the numbers to the left may be lengths: the blanks right of any triangle look like a diagonal.
    fn may_start_sooner(&self) -> bool {
        let Some(column) = self.start.checked_sub(1) else { return false };
        let cells = || self.body.iter().map(|row| row.cell(column));
        let is_triangle = self.body.iter().zip(self.start..).all(|(row, own)| !has_entries(row, own));
        is_triangle && cells().all(is_number) && !is_numbering(cells()) && self.header().is_none()
    }

    /// Whether the rows at the top and the bottom are labelled like their neighbours, as a title is not.
    fn has_like_rows(&self) -> bool {
        let is_like = |row: &Row, neighbour: &Row| {
            let is_labelled = |column: usize| is_word(row.cell(column)) || has_entries(row, self.start);
            (0..self.start).filter(|&column| is_word(neighbour.cell(column))).all(is_labelled)
        };
        let mut pairs = self.body.windows(2);
        let (top, bottom) = (pairs.next(), pairs.next_back());
        top.is_none_or(|rows| is_like(&rows[0], &rows[1])) && bottom.is_none_or(|rows| is_like(&rows[1], &rows[0]))
    }

    /// The nearest row above that has a name for each column, and the column of its first name.
    fn header(&self) -> Option<(&'a Row<'a>, usize)> {
        let size = self.body.len();
        let is_full = |row: &Row, start: usize| {
            row.cells.len() == start + size && (start..start + size).all(|column| !row.cell(column).is_empty())
        };
        // R leaves out the corner.
        let starts =
            |row: &'a Row<'a>| [self.start, 0].into_iter().find(|&start| is_full(row, start)).map(|start| (row, start));
        self.above.iter().rev().find_map(starts)
    }

    fn named(&self, header: Option<(&'a Row<'a>, usize)>, names_left: Option<usize>) -> Outline<'a> {
        let size = self.body.len();
        let mut outline = Outline::square(self.body, self.start);
        let is_text = names_left.is_some_and(|column| is_text_column(self.body, column));
        let is_better = |&(row, start): &(&Row, usize)| {
            names_left.is_none() || !is_text && is_word(row.cell(start)) && !are_placeholders(&row.cells[start..])
        };
        let names = match (header.filter(is_better), names_left) {
            (Some((row, start)), _) => {
                outline.name_columns(row, start..start + size);
                format!("its names on line {}", row.line)
            }
            (None, Some(column)) => {
                outline.name_rows(column);
                format!("its names in column {}, and its columns in the order of its rows", column + 1)
            }
            (None, None) => format!("no names, so the nodes are 1 to {size}"),
        };
        outline.header_line = header.map(|(row, _)| row.line);
        outline.notes.push(format!("this was read as a matrix with {names}; --format edge-list reads rows as edges"));
        outline
    }
}
