//! A table of nodes, with their labels and coordinates.

use std::collections::HashSet;

use super::layout::Table;
use super::number::{self, is_numeric};
use super::rows::Row;
use super::wrapped;
use crate::ReadError;
use crate::error::quoted;
use crate::read::draft::Draft;
use crate::read::geometry::Axis;
use crate::read::weight::{plain_name, untyped};

const ID_NAMES: [&str; 5] = ["id", "node", "nodeid", "osmid", "name"];
const LABEL_NAMES: [&str; 2] = ["label", "name"];

struct Columns {
    id: usize,
    label: Option<usize>,
    axes: Vec<(usize, Axis)>,
}

impl Columns {
    fn from_header(header: &Row) -> Option<Self> {
        let names: Vec<_> = header.cells.iter().map(|name| plain_name(untyped(name))).collect();
        let named = |wanted: &[&str]| wanted.iter().find_map(|wanted| names.iter().position(|name| name == wanted));
        let axes: Vec<_> = (0..).zip(&names).filter_map(|(column, name)| Some((column, Axis::named(name)?))).collect();
        let typed_id = header.cells.iter().position(|name| name.contains(":ID"));
        let id = typed_id
            .or_else(|| named(&ID_NAMES))
            .or_else(|| (0..names.len()).find(|&column| Axis::named(&names[column]).is_none()))?;
        let label = named(&LABEL_NAMES).filter(|&column| column != id);
        let is_header = (axes.len() >= 2 || label.is_some()) && !header.cells.iter().any(|cell| is_numeric(cell));
        is_header.then_some(Self { id, label, axes })
    }
}

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<(), ReadError> {
    let is_header = |row: &Row| Columns::from_header(row).is_some();
    let text = wrapped::unless_header(text, is_header);
    let table = Table::find(&text, is_header, draft)?;
    let columns = Columns::from_header(&table.first).ok_or_else(|| {
        table.first.error("a node table needs a header with id, and then x and y, lon and lat, or label")
    })?;
    let known = draft.node_count();
    let mut seen = HashSet::new();
    for row in table.rows(true) {
        let row = row?;
        let name = row.cell(columns.id);
        let expected = table.first.cells.len();
        if row.cells.len() > table.first.width || row.width < expected {
            return Err(row.error(format!("this row has {} cells, but the header has {expected}", row.width)));
        } else if name.is_empty() {
            return Err(row.error(format!("the id cell is empty, under {}", quoted(table.first.cell(columns.id)))));
        }
        let node = draft.node(name)?;
        if !seen.insert(node) {
            return Err(row.error(format!("node {} is listed twice", quoted(name))));
        }
        draft.set_label(node, columns.label.map_or("", |column| row.cell(column)));
        for &(column, axis) in columns.axes.iter().filter(|&&(column, _)| !number::is_missing(row.cell(column))) {
            // 48.137 is far likelier to be degrees than thousands, so a lone mark is decimal here.
            let cell = row.cell(column);
            let mark = if cell.rfind(',') > cell.rfind('.') { ',' } else { '.' };
            let value = number::parse(cell, mark).filter(|value| value.is_finite());
            let refuse = || row.error(format!("the coordinate {} is not a number", quoted(cell)));
            draft.place(node).set(axis, value.ok_or_else(refuse)?);
        }
    }
    let added = draft.node_count() - known;
    if added == seen.len() {
        return Err(ReadError::new(format!(
            "the column {} names no node of the graph",
            quoted(table.first.cell(columns.id))
        )));
    }
    for (count, what) in [
        (added, "are only in the node table, and have no edges"),
        (known + added - seen.len(), "are not in the node table"),
    ] {
        if count > 0 {
            draft.notes.push(format!("{count} of the nodes {what}"));
        }
    }
    Ok(())
}
