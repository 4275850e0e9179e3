//! A table that has a column of geometries and no columns for the ends of edges, or a plain list of geometries.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::read::detect;
use crate::read::draft::{Draft, check_unmarked_end};
use crate::read::lines::crs::Declared;
use crate::read::lines::layer::Layer;
use crate::read::lines::shapes::{Shape, wkb, wkt};
use crate::read::table::header::names_ends;
use crate::read::table::layout::{SAMPLE_ROWS, Table};
use crate::read::table::number::{self, Notation};
use crate::read::table::rows::Row;
use crate::read::weight::{self, plain_name};
use crate::{ReadError, ReadOptions};

const GEOMETRY_NAMES: [&str; 7] = ["wkt", "geometry", "geom", "thegeom", "wkbgeometry", "wktgeom", "shape"];
/// A text without any of these near its start has no geometries.
const MARKS: [&str; 7] = ["string", "curve", "point", "polygon", "geom", "wkt", "shape"];

fn is_geometry_name(name: &str) -> bool {
    GEOMETRY_NAMES.contains(&&*plain_name(name))
}

fn is_header(row: &Row) -> bool {
    row.cells.iter().any(|cell| is_geometry_name(cell))
}

fn is_geometry(cell: &str) -> bool {
    wkt::opens(cell) || wkb::from_hex(cell).is_some_and(|bytes| wkb::parse(&bytes).is_ok())
}

fn shape(cell: &str) -> Result<Shape, ReadError> {
    match wkb::from_hex(cell) {
        _ if number::is_missing(cell) => Ok(Shape::default()),
        Some(bytes) => wkb::parse(&bytes),
        None => wkt::parse(cell),
    }
}

fn sample<'a>(table: &Table<'a>) -> Vec<Row<'a>> {
    table.rows(true).map_while(Result::ok).take(SAMPLE_ROWS).collect()
}

/// The first column that holds lines, or else other geometries.
fn geometry_column(table: &Table) -> Option<usize> {
    let rows = sample(table);
    let holding = |is_wanted: fn(&str) -> bool| {
        (0..table.first.cells.len()).find(|&column| rows.iter().any(|row| is_wanted(row.cell(column))))
    };
    let has_header = !table.first.cells.iter().any(|cell| is_geometry(cell));
    let column =
        holding(|cell| shape(cell).is_ok_and(|shape| !shape.lines.is_empty())).or_else(|| holding(is_geometry));
    column.filter(|_| has_header)
}

/// The geometries of a text that has one a line, with or without a header, and their lines' numbers.
fn listed(text: &str) -> Option<impl Iterator<Item = (usize, &str)>> {
    let lines = (1..).zip(text.lines().map(|line| line.trim().trim_matches('"')));
    let mut lines = lines.filter(|(_, line)| !line.is_empty()).peekable();
    lines.next_if(|&(_, line)| is_geometry_name(line));
    lines.peek().is_some_and(|&(_, line)| is_geometry(line) && shape(line).is_ok()).then_some(lines)
}

pub(in crate::read) fn opens(text: &str, options: &ReadOptions) -> bool {
    let head = detect::head(text).to_ascii_lowercase();
    if options.source_column.is_some()
        || options.target_column.is_some()
        || !MARKS.iter().any(|mark| head.contains(mark))
    {
        return false;
    }
    let is_any_header = |row: &Row| is_header(row) || names_ends(row, options);
    listed(text).is_some()
        || Table::find(text, is_any_header, &mut Draft::default()).is_ok_and(|table| {
            !names_ends(&table.first, options)
                && geometry_column(&table).is_some_and(|geometry| !has_unnamed_ends(&table, geometry))
        })
}

/// Whether a table such as `a,b,geometry` has the ends of edges in its first two columns: some name is in both, and
/// it is a name, not a number that two measures share.
fn has_unnamed_ends(table: &Table, geometry: usize) -> bool {
    const ENDS_AND_GEOMETRY: usize = 3;
    let rows = sample(table);
    let first = usize::from(plain_name(table.first.cell(0)) == "id");
    let end_point = |row: &Row, column: usize| {
        let line = shape(row.cell(geometry)).ok()?.lines.pop()?;
        let point = if column == first { line.first() } else { line.last() };
        point.map(|point| (row.cell(column).to_owned(), point.x.to_bits(), point.y.to_bits()))
    };
    let ends: HashSet<_> = [first, first + 1]
        .iter()
        .flat_map(|&column| rows.iter().filter_map(move |row| end_point(row, column)))
        .collect();
    let names: HashSet<_> = ends.iter().map(|(name, ..)| name).collect();
    let points: HashSet<_> = ends.iter().map(|(_, x, y)| (x, y)).collect();
    let agree = names.len() == ends.len() && points.len() == ends.len() && ends.len() < 2 * rows.len();
    let sources: HashSet<_> = rows.iter().map(|row| row.cell(first)).filter(|name| !name.is_empty()).collect();
    let share_a_name = rows.iter().any(|row| sources.contains(row.cell(first + 1)));
    geometry > first + 1 && (agree || share_a_name && table.first.cells.len() - first == ENDS_AND_GEOMETRY)
}

/// `definition` is the text of the `.prj` file beside it.
pub(in crate::read) fn read(text: &str, definition: Option<String>, options: &ReadOptions) -> Result<Layer, ReadError> {
    let (mut layer, mut draft) = (Layer::default(), Draft::default());
    layer.system = definition.map_or(Declared::DegreesByCustom, Declared::Definition);
    check_unmarked_end(text, &mut draft)?;
    match listed(text) {
        Some(mut lines) => {
            lines.try_for_each(|(line, cell)| layer.add(shape(cell), None, Some(line), [("", ""); 0]))?
        }
        None => add_rows(&Table::find(text, is_header, &mut draft)?, options, &mut layer, &mut draft)?,
    }
    layer.notes = draft.notes;
    Ok(layer)
}

fn add_rows(table: &Table, options: &ReadOptions, layer: &mut Layer, draft: &mut Draft) -> Result<(), ReadError> {
    let names = &table.first.cells;
    let geometry =
        geometry_column(table).ok_or_else(|| table.first.error("there is no header above a column of WKT"))?;
    let rows = || table.rows(true).filter(|row| !row.as_ref().is_ok_and(|row| row.cells == *names));
    let is_cost = |column: usize| {
        let name = &names[column];
        let is_named = |wanted: &str| {
            [wanted.into(), format!("reverse_{wanted}")]
                .iter()
                .any(|wanted| matches!(weight::find(&[name], wanted), Ok(Some(_))))
        };
        options.weight.as_deref().is_some_and(is_named)
            || plain_name(name) == "reversecost"
            || plain_name(name) == "cost" && names.iter().any(|name| plain_name(name) == "reversecost")
    };
    let costs: Vec<_> = (0..names.len()).filter(|&column| is_cost(column)).collect();
    let mut notation = Notation::default();
    for row in rows() {
        let row = row?;
        if row.cells.len() > table.first.width || row.width < names.len() {
            let (found, expected) = (row.width, table.first.width);
            return Err(
                row.error(format!("this row has {found} cells, but the header has {expected}; is the WKT in quotes?"))
            );
        }
        costs.iter().for_each(|&column| notation.observe(row.cell(column), row.line));
    }
    let decimal_mark = notation.decimal_mark(table.delimiter(), draft)?;
    for row in rows() {
        let row = row?;
        let cell = |column: usize| {
            let number = costs.contains(&column).then(|| number::parse(row.cell(column), decimal_mark)).flatten();
            (&names[column], number.map_or(Cow::Borrowed(row.cell(column)), |number| number.to_string().into()))
        };
        let attributes = (0..names.len()).filter(|&column| column != geometry && !names[column].is_empty());
        layer.add(shape(row.cell(geometry)), None, Some(row.line), attributes.map(cell))?;
    }
    Ok(())
}
