//! Where a table has its geometries.

use crate::ReadError;
use crate::read::lines::shapes::{Shape, wkb, wkt};
use crate::read::table::layout::{SAMPLE_ROWS, Table};
use crate::read::table::number;
use crate::read::table::rows::Row;
use crate::read::weight::plain_name;

const NAMES: [&str; 7] = ["wkt", "geometry", "geom", "thegeom", "wkbgeometry", "wktgeom", "shape"];

fn is_name(name: &str) -> bool {
    NAMES.contains(&&*plain_name(name))
}

pub(super) fn is_header(row: &Row) -> bool {
    row.cells.iter().any(|cell| is_name(cell))
}

pub(super) fn shape(cell: &str) -> Result<Shape, ReadError> {
    match wkb::from_hex(cell) {
        _ if number::is_missing(cell) => Ok(Shape::default()),
        Some(bytes) => wkb::parse(&bytes),
        None => wkt::parse(cell),
    }
}

fn is_geometry(cell: &str) -> bool {
    !number::is_missing(cell) && shape(cell).is_ok()
}

fn has_lines(cell: &str) -> bool {
    shape(cell).is_ok_and(|shape| !shape.lines.is_empty())
}

pub(super) fn sample<'a>(table: &Table<'a>) -> Vec<Row<'a>> {
    table.rows(true).map_while(Result::ok).take(SAMPLE_ROWS).collect()
}

/// The first column under a header that holds lines; or else that is named for geometries and opens like one. A node
/// may be named `Point (north)`.
pub(super) fn column(table: &Table) -> Option<usize> {
    let (header, rows) = (&table.first.cells, sample(table));
    let holds = |column: usize, is_wanted: fn(&str) -> bool| rows.iter().any(|row| is_wanted(row.cell(column)));
    let is_named =
        |&column: &usize| is_name(&header[column]) && (holds(column, wkt::opens) || holds(column, is_geometry));
    let found = (0..header.len()).find(|&column| holds(column, has_lines)).or_else(|| (0..header.len()).find(is_named));
    found.filter(|&column| !is_geometry(&header[column]))
}

/// The geometries of a text that has one a line, with or without a header, and their lines' numbers.
pub(super) fn listed(text: &str) -> Option<impl Iterator<Item = (usize, &str)>> {
    let lines = (1..).zip(text.lines().map(|line| line.trim().trim_matches('"')));
    let mut lines = lines.filter(|(_, line)| !line.is_empty()).peekable();
    lines.next_if(|&(_, line)| is_name(line));
    lines.peek().is_some_and(|&(_, line)| is_geometry(line)).then_some(lines)
}
