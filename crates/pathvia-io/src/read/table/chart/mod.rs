//! A distance matrix in a table, as programs write it and as mileage charts print it.
//!
//! `cross` and `headed` find its outline by its names, and `square` by its shape. Then `align` gives its rows and
//! columns their nodes, and `lengths` reads its cells.

mod align;
mod cells;
mod cross;
mod headed;
mod lengths;
mod outline;
mod repair;
mod square;

use std::borrow::Cow;
use std::collections::HashSet;

use cells::{MOST_REMARKS, has_entries};
use cross::Cross;
use outline::Outline;
use square::Evidence;

use super::ends::End;
use super::layout::{is_comment, is_rule};
use super::rows::{BLANKS, Row, Rows};
use crate::error::quoted;
use crate::limits::{self, MAX_COLUMNS, MAX_EDGES};
use crate::read::draft::Draft;
use crate::read::weight;
use crate::{Format, ReadError, ReadOptions};

/// Reads the rows if they are a matrix, and says whether they were.
pub(super) fn read(
    rows: Rows,
    is_edge_header: impl Fn(&Row) -> bool,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<bool, ReadError> {
    let is_stated = options.format == Some(Format::Matrix);
    let delimiter = rows.delimiter;
    let Some(mut rows) = load(rows, is_stated || options.transpose)? else { return Ok(false) };
    repair::restore_corner(&mut rows);
    repair::remove_stairs(&mut rows);
    let lines: Vec<_> = rows.iter().map(|row| row.line).collect();
    let mut outline = find(&rows, &is_edge_header, options);
    if outline.is_none() {
        outline = if repair::remove_headings(&mut rows) { find(&rows, &is_edge_header, options) } else { None };
    }
    let Some(outline) = outline else { return Ok(false) };
    limits::check(outline.body.len() * outline.columns.len().saturating_sub(1), MAX_EDGES, "edges")?;
    let cost_of = weight::sole(options, draft)?;
    draft.notes.extend(skipped_lines(&lines, &outline));
    draft.notes.extend(outline.notes.iter().cloned());
    let nodes = align::nodes(&outline, is_stated, draft)?;
    if let Some(column) = outline.label_column {
        outline.body.iter().zip(&nodes[0]).for_each(|(row, &node)| draft.set_label(node, row.cell(column)));
    }
    let matrix = lengths::read(&outline, nodes, delimiter, options, draft)?;
    if !is_stated {
        lengths::check_units(&matrix)?;
    }
    let may_be_transposed = cross::first_axis(outline.corner) == Some(End::Target) && !options.transpose;
    if may_be_transposed && !options.undirected && matrix.cells().any(|cell| cell.back != Some(cell.length)) {
        let corner = quoted(outline.corner);
        draft.notes.push(format!("the rows were read as origins; if {corner} means the columns, say --transpose"));
    }
    drop(outline);
    drop(rows);
    matrix.add_to(cost_of, options, draft).map(|()| true)
}

/// The rows without comments, or `None` as soon as they are too many for a matrix of their width.
fn load(rows: Rows<'_>, is_certain: bool) -> Result<Option<Vec<Row<'_>>>, ReadError> {
    let delimiter = rows.delimiter;
    let mut loaded: Vec<Row> = Vec::new();
    let (mut widest, mut may_be_tall) = (0, is_certain);
    for row in rows {
        let row = row?;
        // `#` also heads a column of numbers.
        if is_comment(&row) && (row.cell(0) != "#" || delimiter == BLANKS) || is_rule(&row) {
            continue;
        }
        widest = widest.max(row.width);
        loaded.push(row);
        if loaded.len() == widest + MOST_REMARKS {
            may_be_tall |= Cross::by_corner(&loaded, false).is_some();
        }
        if loaded.len() > MOST_REMARKS + if may_be_tall { MAX_COLUMNS } else { widest } {
            return Ok(None);
        }
    }
    Ok(Some(loaded))
}

/// The readings in the order of their evidence.
fn find<'a>(rows: &'a [Row<'a>], is_edge_header: impl Fn(&Row) -> bool, options: &ReadOptions) -> Option<Outline<'a>> {
    let is_stated = options.format == Some(Format::Matrix);
    let is_ruled_out = |by_row: &dyn Fn(&Row) -> bool| !is_stated && rows.iter().take(MOST_REMARKS).any(by_row);
    let cross = Cross::by_names(rows, &is_edge_header);
    let on_diagonal = square::named_on_diagonal(rows);
    if let Some(cross) = cross.filter(|cross| cross.is_strong() && on_diagonal.is_none()) {
        return cross.outline();
    } else if is_ruled_out(&is_edge_header) {
        return None;
    }
    let by_diagonal = on_diagonal.or_else(|| square::find(rows, Evidence::Diagonal));
    if by_diagonal.is_some() || is_ruled_out(&names_a_weight) {
        return by_diagonal;
    }
    let is_certain = is_stated || options.transpose;
    cross
        .or_else(|| Cross::by_corner(rows, false))
        .and_then(|cross| cross.outline())
        .or_else(|| Cross::by_corner(rows, is_certain).filter(Cross::has_words_on_both_sides)?.outline())
        .or_else(|| Cross::by_corner(rows, is_certain).filter(Cross::has_more_places_than_rows)?.outline())
        .or_else(|| square::find(rows, if is_certain { Evidence::Stated } else { Evidence::Width }))
        .or_else(|| Cross::by_corner(rows, is_certain)?.outline())
}

/// Whether a row heads two ends and then a length. A chart may name its unit too, but in its corner.
fn names_a_weight(row: &Row) -> bool {
    let is_weight = |cell: &Cow<str>| cell.len() > 1 && weight::is_measure(cell);
    row.filled() > 2 && !has_entries(row, 0) && row.cells.iter().skip(2).any(is_weight)
}

fn skipped_lines(lines: &[usize], outline: &Outline) -> Option<String> {
    let used: HashSet<usize> = outline.body.iter().map(|row| row.line).chain(outline.header_line).collect();
    let skipped: Vec<_> = lines.iter().filter(|line| !used.contains(line)).map(usize::to_string).collect();
    match &skipped[..] {
        [] => None,
        [line] => Some(format!("line {line} was skipped as a title or a remark")),
        lines => Some(format!("lines {} were skipped as titles or remarks", lines.join(", "))),
    }
}
