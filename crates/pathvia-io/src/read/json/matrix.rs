//! Matrices in JSON: a bare list of rows, or the answer of OSRM, Valhalla or openrouteservice.

use serde_json::value::RawValue;

use super::document::{Document, Object, Root, first_item, is_list, is_null, is_object, is_string, items, text_of};
use super::waypoints;
use crate::error::quoted_list;
use crate::limits::{self, MAX_EDGES};
use crate::read::draft::Draft;
use crate::read::length;
use crate::read::matrix::Matrix;
use crate::read::table::number::is_no_edge;
use crate::read::weight::{self, plain_name};
use crate::{Format, ReadError, ReadOptions};

/// What a matrix may be named after, by preference. The words of one entry mean the same.
const MEASURES: [&[&str]; 5] = [
    &["weight"],
    &["cost"],
    &["distance", "length", "dist"],
    &["duration", "time", "traveltime"],
    &["", "adjacency", "data", "value", "row"],
];

/// The widest rows that could also be edges: from, to and a length.
const EDGE_WIDTH: usize = 3;

/// The position in [`MEASURES`] of a name such as `durations` or `distance_matrix`.
fn measure(name: &str) -> Option<usize> {
    let plain = plain_name(name);
    let stem = plain.strip_suffix("matrix").unwrap_or(&plain);
    let stem = stem.strip_suffix('s').unwrap_or(stem);
    MEASURES.iter().position(|words| words.contains(&stem)).filter(|_| !plain.is_empty())
}

/// A matrix that has not been read yet.
struct Rows<'a> {
    name: String,
    rows: Vec<&'a RawValue>,
    /// In Valhalla's long form a cell is an object, and this member of it is the length.
    member: Option<&'static str>,
}

/// The matrices of one file, by preference.
pub(super) struct Matrices<'a> {
    root: Object<'a>,
    all: Vec<Rows<'a>>,
}

impl<'a> Matrices<'a> {
    pub fn find(document: &Document<'a>, options: &ReadOptions) -> Result<Option<Self>, ReadError> {
        let (root, all) = match &document.root {
            Root::Object(root) => (root.clone(), named_matrices(root)),
            Root::List(rows) if options.format == Some(Format::Matrix) || is_bare_matrix(rows)? => {
                (Object::default(), vec![Rows { name: "weight".into(), rows: rows.clone(), member: None }])
            }
            Root::List(_) => return Ok(None),
        };
        Ok((!all.is_empty()).then_some(Self { root, all }))
    }

    pub fn read(&self, document: &Document<'a>, options: &ReadOptions, draft: &mut Draft) -> Result<(), ReadError> {
        let chosen = self.choose(options, draft)?;
        let matrix = chosen.unwrap_or(&self.all[0]);
        let lengths = matrix.lengths(document, options)?;
        let size = [lengths.len(), lengths.first().map_or(0, Vec::len)];
        let [rows, columns] = waypoints::add(&self.root, size, draft)?;
        let length_of: fn(f64) -> f64 = if chosen.is_some() { |length| length } else { |_| 1.0 };
        Matrix { rows, columns, lengths }.add_to(length_of, options, draft)
    }

    /// `None` if every edge costs 1.
    fn choose(&self, options: &ReadOptions, draft: &mut Draft) -> Result<Option<&Rows<'a>>, ReadError> {
        let names: Vec<_> = self.all.iter().map(|matrix| matrix.name.clone()).collect();
        let index = match options.weight.as_deref() {
            None => Some(0),
            Some(wanted) => {
                let synonym = || names.iter().position(|name| measure(name) == measure(wanted));
                match weight::find(&names, wanted)?.or_else(synonym) {
                    None => weight::choose(&names, options)?,
                    found => found,
                }
            }
        };
        if options.weight.is_none() && names.len() > 1 {
            let [chosen, others] = [&names[..1], &names[1..]].map(quoted_list);
            draft.notes.push(format!("{chosen} is minimised; --weight could choose {others} instead"));
        }
        draft.weight = index.map(|index| names[index].clone());
        draft.weight_candidates = names;
        Ok(index.map(|index| &self.all[index]))
    }
}

fn named_matrices<'a>(root: &Object<'a>) -> Vec<Rows<'a>> {
    if let Some(valhalla) = root.get(&["sources_to_targets"]) {
        let Some(rows) = items(valhalla) else { return named_matrices(&root.child("sources_to_targets")) };
        return ["distance", "time"]
            .map(|name| Rows { name: name.into(), rows: rows.clone(), member: Some(name) })
            .into();
    }
    // pandas writes any table this way, and only a matrix has the same names on both sides.
    if root.has("columns") && root.text("columns") != root.text("index") {
        return Vec::new();
    }
    let is_cell = |cell: &RawValue| !is_list(cell) && !is_object(cell);
    let has_rows = |raw: &RawValue| first_item(raw).and_then(first_item).is_some_and(is_cell);
    let named = root.0.iter().filter(|(name, raw)| measure(name).is_some() && has_rows(raw));
    let mut matrices: Vec<_> = named
        .map(|(name, raw)| Rows { name: name.clone(), rows: items(raw).unwrap_or_default(), member: None })
        .collect();
    matrices.sort_by_key(|matrix| measure(&matrix.name));
    matrices
}

/// Whether a list is a matrix rather than a list of edges. Narrow rows of numbers need the diagonal of a matrix.
fn is_bare_matrix(rows: &[&RawValue]) -> Result<bool, ReadError> {
    let Some(first) = rows.first().and_then(|row| items(row)) else { return Ok(false) };
    if first.len() > EDGE_WIDTH {
        return Ok(true);
    }
    let is_name = |cell: &&RawValue| is_list(cell) || is_string(cell) && !is_unreachable(cell);
    if first.iter().any(|cell| is_name(cell) || is_object(cell)) {
        return Ok(false);
    }
    let is_blank = |cell: &RawValue| is_unreachable(cell) || cell.get().parse() == Ok(0.0);
    let is_plain = |(index, row): (usize, &&RawValue)| {
        items(row).is_some_and(|cells| cells.get(index).is_some_and(|cell| is_blank(cell)))
    };
    if rows.len() == first.len() && rows.iter().enumerate().all(is_plain) {
        return Ok(true);
    }
    Err(ReadError::new(
        "these rows of numbers could be a matrix or edges; say which with --format matrix or --format edge-list",
    ))
}

/// Python writes a missing number as `NaN` or `Infinity`, and R as `"NA"` or `"Inf"`.
fn is_unreachable(cell: &RawValue) -> bool {
    is_null(cell) || is_string(cell) && is_no_edge(&text_of(cell))
}

impl<'a> Rows<'a> {
    /// The rows, with infinity for no edge.
    fn lengths(&self, document: &Document<'a>, options: &ReadOptions) -> Result<Vec<Vec<f64>>, ReadError> {
        let mut lengths: Vec<Vec<f64>> = Vec::new();
        for (index, &row) in self.rows.iter().enumerate() {
            let refuse = |cause: String| document.at(row)(ReadError::new(format!("row {} {cause}", index + 1)));
            let cells = items(row).ok_or_else(|| refuse("of the matrix is not a list".into()))?;
            let width = lengths.first().map_or(cells.len(), Vec::len);
            if cells.len() != width {
                return Err(refuse(format!("has {} cells, but the first row has {width}", cells.len())));
            }
            limits::check((index + 1).saturating_mul(width), MAX_EDGES + self.rows.len(), "edges")?;
            let entry = |(column, cell): (usize, &'a RawValue)| {
                let in_cell = |error: ReadError| {
                    let cause = format!("in row {}, column {}, {}", index + 1, column + 1, error.cause);
                    document.at(cell)(ReadError::new(cause))
                };
                self.length([index, column], cell, options).map_err(in_cell)
            };
            lengths.push(cells.into_iter().enumerate().map(entry).collect::<Result<_, _>>()?);
        }
        Ok(lengths)
    }

    fn length(&self, position: [usize; 2], cell: &'a RawValue, options: &ReadOptions) -> Result<f64, ReadError> {
        let value = match self.member {
            Some(member) if !is_null(cell) => valhalla_cell(cell, member, position)?,
            _ => Some(cell),
        };
        match value.filter(|value| !is_unreachable(value)).map(text_of) {
            Some(text) => Ok(length::parse_unless(&text, options.no_edge)?.unwrap_or(f64::INFINITY)),
            None => Ok(f64::INFINITY),
        }
    }
}

fn valhalla_cell<'a>(
    cell: &'a RawValue,
    member: &str,
    position: [usize; 2],
) -> Result<Option<&'a RawValue>, ReadError> {
    let cell = Object::new(cell)?;
    for (name, expected) in ["from_index", "to_index"].into_iter().zip(position) {
        if cell.text(name).is_some_and(|index| index.parse() != Ok(expected)) {
            return Err(ReadError::new(format!("`{name}` is not {expected}, so the cells are out of order")));
        }
    }
    if cell.0.iter().all(|(name, _)| name != member) {
        return Err(ReadError::new(format!("there is no `{member}`")));
    }
    Ok(cell.get(&[member]))
}
