//! Tells a table of lines from a table of edges that also have lines.

use std::collections::HashSet;

use super::geometries::{self, sample, shape};
use crate::ReadOptions;
use crate::read::detect;
use crate::read::draft::Draft;
use crate::read::table::header::names_ends;
use crate::read::table::layout::Table;
use crate::read::table::rows::Row;
use crate::read::weight::plain_name;

/// A text without any of these near its start has no geometries, which saves looking for its table.
const MARKS: [&str; 7] = ["string", "curve", "point", "polygon", "geom", "wkt", "shape"];

pub(in crate::read) fn opens(text: &str, options: &ReadOptions) -> bool {
    let head = detect::head(text).to_ascii_lowercase();
    let has_named_ends = options.source_column.is_some() || options.target_column.is_some();
    if has_named_ends || !MARKS.iter().any(|mark| head.contains(mark)) {
        return false;
    }
    let is_header = |row: &Row| geometries::is_header(row) || names_ends(row, options);
    let is_layer = |table: Table| {
        let geometry = geometries::column(&table);
        !names_ends(&table.first, options) && geometry.is_some_and(|geometry| !has_unnamed_ends(&table, geometry))
    };
    geometries::listed(text).is_some() || Table::find(text, is_header, &mut Draft::default()).is_ok_and(is_layer)
}

/// Whether a table such as `a,b,geometry` has the ends of its edges in its first two columns, after any id.
fn has_unnamed_ends(table: &Table, geometry: usize) -> bool {
    let source = usize::from(plain_name(table.first.cell(0)) == "id");
    let ends = [source, source + 1];
    let rows = sample(table);
    let has_nothing_else = table.first.cells.len() == ends[1] + 2;
    geometry > ends[1] && (names_are_points(&rows, ends, geometry) || has_nothing_else && share_a_name(&rows, ends))
}

fn share_a_name(rows: &[Row], [source, target]: [usize; 2]) -> bool {
    let sources: HashSet<_> = rows.iter().map(|row| row.cell(source)).filter(|name| !name.is_empty()).collect();
    rows.iter().any(|row| sources.contains(row.cell(target)))
}

/// Whether each name goes with one end point and each end point with one name, where some of them recur.
fn names_are_points(rows: &[Row], [source, target]: [usize; 2], geometry: usize) -> bool {
    let (mut pairs, mut mentions) = (HashSet::new(), 0);
    for row in rows {
        let Some(line) = shape(row.cell(geometry)).ok().and_then(|mut shape| shape.lines.pop()) else { continue };
        for (column, point) in [(source, line[0]), (target, line[line.len() - 1])] {
            pairs.insert((row.cell(column), [point.x, point.y].map(f64::to_bits)));
            mentions += 1;
        }
    }
    let names: HashSet<_> = pairs.iter().map(|&(name, _)| name).collect();
    let points: HashSet<_> = pairs.iter().map(|&(_, point)| point).collect();
    names.len() == pairs.len() && points.len() == pairs.len() && pairs.len() < mentions
}
