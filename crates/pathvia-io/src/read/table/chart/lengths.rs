//! The numbers of a matrix.

use pathvia::NodeId;

use super::cells::{is_number, unmarked};
use super::outline::Outline;
use crate::error::quoted;
use crate::read::draft::Draft;
use crate::read::length;
use crate::read::matrix::Matrix;
use crate::read::table::number::{self, Notation, is_no_edge};
use crate::{ReadError, ReadOptions};

pub(super) fn read(
    outline: &Outline,
    [rows, columns]: [Vec<NodeId>; 2],
    delimiter: u8,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<Matrix, ReadError> {
    check_widths(outline)?;
    let decimal_mark = decimal_mark(outline, delimiter, draft)?;
    let mut lengths = Vec::with_capacity(rows.len());
    for (row, &from) in outline.body.iter().zip(&rows) {
        let entry = |(&column, &to): (&usize, &NodeId)| {
            let cell = unmarked(row.cell(column));
            let checked = || length::checked_unless(number::parse(cell, decimal_mark), cell, options.no_edge);
            let length = match from == to {
                _ if is_no_edge(cell) => None,
                // A diagonal holds names and crosses too.
                true => checked().ok().flatten(),
                false => checked().map_err(|error| error.at_line(row.line))?,
            };
            Ok(length.unwrap_or(f64::INFINITY))
        };
        lengths.push(outline.columns.iter().zip(&columns).map(entry).collect::<Result<_, ReadError>>()?);
    }
    // The edges come in the order of the nodes, however the rows were sorted.
    let mut by_node: Vec<_> = rows.into_iter().zip(lengths).collect();
    by_node.sort_by_key(|&(node, _)| node);
    let (rows, lengths) = by_node.into_iter().unzip();
    Ok(Matrix { rows, columns, lengths })
}

/// A row with a cell too many or too few would put its lengths in the wrong columns.
fn check_widths(outline: &Outline) -> Result<(), ReadError> {
    let size = outline.columns.len();
    let (mut is_lower, mut is_upper) = (true, true);
    for (position, row) in outline.body.iter().enumerate() {
        let written = outline.columns.partition_point(|&column| column < row.width);
        let extra = row.cells.iter().skip(outline.end).filter(|cell| is_number(cell)).count();
        // Only the rows of a lower triangle may stop early, and the last row of an upper one.
        is_lower &= written == position || written == position + 1;
        is_upper &= (0..position.min(size)).all(|column| !is_number(outline.cell(position, column)));
        let is_empty_last = is_upper && written == 0 && position + 1 == size;
        if extra > 0 || written < size && !is_lower && !is_empty_last {
            let found = written + extra;
            return Err(row.error(format!("this row has {found} distances, but the matrix has {size} columns")));
        }
    }
    Ok(())
}

fn decimal_mark(outline: &Outline, delimiter: u8, draft: &mut Draft) -> Result<char, ReadError> {
    let mut notation = Notation::default();
    let mut footnoted = None;
    for row in &outline.body {
        for cell in outline.columns.iter().map(|&column| row.cell(column)) {
            let bare = unmarked(cell);
            footnoted = footnoted.or((bare.len() < cell.len() && is_number(cell)).then_some((cell, row.line)));
            notation.observe(bare, row.line);
        }
    }
    if let Some((cell, line)) = footnoted {
        draft.notes.push(format!("signs of footnotes were ignored, as in {} on line {line}", quoted(cell)));
    }
    notation.thousands_beside_hundreds(delimiter, draft).map_or_else(|| notation.decimal_mark(delimiter, draft), Ok)
}

/// Road atlases print miles in one triangle and kilometres in the other.
pub(super) fn check_units(matrix: &Matrix) -> Result<(), ReadError> {
    const KILOMETRES_PER_MILE: f64 = 1.609_344;
    /// Each number is rounded to a whole one, and some charts convert with 1.6.
    const ROUNDING: f64 = 1.5;
    const RELATIVE_ERROR: f64 = 0.01;
    /// Shorter lengths are within the rounding of each other by chance.
    const SHORTEST_TELLING: f64 = 10.0;
    const FEWEST_PAIRS: usize = 3;
    const MOST_CELLS: usize = 10_000;
    let converts = |miles: f64, km: f64| (miles * KILOMETRES_PER_MILE - km).abs() <= ROUNDING + RELATIVE_ERROR * km;
    let (mut pairs, mut first_in_miles, mut first_in_km) = (0, 0, 0);
    for cell in matrix.cells().take(MOST_CELLS).filter(|cell| cell.is_first && cell.length >= SHORTEST_TELLING) {
        let Some(back) = cell.back else { continue };
        pairs += 1;
        first_in_miles += usize::from(converts(cell.length, back));
        first_in_km += usize::from(converts(back, cell.length));
    }
    // A few misprints do not hide it.
    if pairs >= FEWEST_PAIRS && 10 * first_in_miles.max(first_in_km) >= 9 * pairs {
        return Err(ReadError::new(
            "one triangle is 1.6 times the other, as kilometres are to miles; clear one of them and say --undirected, \
             or say --format matrix if the two directions do differ so",
        ));
    }
    Ok(())
}
