//! Queries as the rows of a table.

use serde_json::{Map, Value, json};

use super::entry::{Entry, add_field};
use crate::error::{quoted, quoted_list};
use crate::query::bracketed;
use crate::read::table::records::{self, Record};
use crate::{BackupKind, Network, ReadError, as_pair, parse_budget};

/// What a column's cells hold.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Text,
    Flag,
    Count,
    /// Nodes that are added to the field's list.
    Nodes,
    /// Nodes that together are one item of the field's list.
    Group,
    /// Two nodes that are one item of the field's list.
    Pair,
    /// Edges' ids that are added to the field's list.
    Ids,
    /// Text that is one item of the field's list.
    Condition,
    /// Any number of `NAME=VALUE`.
    Budgets,
    Backup,
}

/// Each field, its kind, and its headers in lower case with only their letters.
const FIELDS: [(&str, Kind, &[&str]); 30] = [
    ("id", Kind::Text, &["id", "queryid"]),
    ("from", Kind::Text, &["from", "source", "start", "origin"]),
    ("to", Kind::Text, &["to", "target", "end", "destination"]),
    ("via", Kind::Nodes, &["via", "stop", "stops"]),
    ("avoid", Kind::Nodes, &["avoid"]),
    ("one_of", Kind::Group, &["oneof"]),
    ("via_edges", Kind::Pair, &["viaedge", "viaedges"]),
    ("avoid_edges", Kind::Pair, &["avoidedge", "avoidedges"]),
    ("round_trip", Kind::Flag, &["roundtrip"]),
    ("via_all", Kind::Flag, &["viaall"]),
    ("revisit", Kind::Flag, &["revisit"]),
    ("ordered", Kind::Flag, &["ordered"]),
    ("skip_unreachable", Kind::Flag, &["skipunreachable"]),
    ("best", Kind::Count, &["best"]),
    ("from_anywhere", Kind::Flag, &["fromanywhere"]),
    ("from_one_of", Kind::Nodes, &["fromoneof"]),
    ("to_one_of", Kind::Nodes, &["tooneof"]),
    ("exactly_one_of", Kind::Group, &["exactlyoneof"]),
    ("ordered_groups", Kind::Flag, &["orderedgroups"]),
    ("before", Kind::Pair, &["before"]),
    ("trail", Kind::Flag, &["trail"]),
    ("budgets", Kind::Budgets, &["budget", "budgets"]),
    ("via_edge_ids", Kind::Ids, &["viaedgeid", "viaedgeids"]),
    ("avoid_edge_ids", Kind::Ids, &["avoidedgeid", "avoidedgeids"]),
    ("via_all_edges", Kind::Flag, &["viaalledges"]),
    ("via_edges_where", Kind::Condition, &["viaedgeswhere"]),
    ("backup", Kind::Backup, &["backup"]),
    ("backup_via", Kind::Nodes, &["backupvia"]),
    ("risk_groups", Kind::Text, &["riskgroups"]),
    ("allow_sharing", Kind::Flag, &["allowsharing"]),
];

type Column = Option<(&'static str, Kind)>;

pub(super) fn read(text: &str, network: &Network, notes: &mut Vec<String>) -> Result<Vec<Entry>, ReadError> {
    let is_header = |cells: &[&str]| {
        let known = cells.iter().filter(|cell| column(cell).is_some()).count();
        known >= 2 || known == 1 && cells.len() == 1
    };
    let rows = records::read(text, is_header, notes)?;
    let Some((header, rows)) = rows.split_first() else { return Ok(Vec::new()) };
    let columns = read_header(header, notes).map_err(|error| error.at_line(header.line))?;
    let id_column = columns.iter().position(|&column| column == Some(("id", Kind::Text)));
    let entry = |row: &Record| Entry {
        id: id_column.and_then(|index| row.cells.get(index)).filter(|id| !id.is_empty()).map(|id| id.as_str().into()),
        line: row.line,
        fields: read_row(&row.cells, &columns, network),
    };
    Ok(rows.iter().map(entry).collect())
}

/// Digits are dropped too, so that `via 1` and `via 2` both add stops.
fn letters(header: &str) -> String {
    header.to_lowercase().replace(|letter: char| !letter.is_alphabetic(), "")
}

fn column(header: &str) -> Column {
    let header = letters(header);
    FIELDS.iter().find(|(_, _, headers)| headers.contains(&header.as_str())).map(|&(field, kind, _)| (field, kind))
}

fn read_header(header: &Record, notes: &mut Vec<String>) -> Result<Vec<Column>, ReadError> {
    let columns: Vec<_> = header.cells.iter().map(|cell| column(cell)).collect();
    if columns.iter().flatten().all(|&(field, _)| field == "id") {
        return Err(ReadError::new("expected JSON Lines, or a table with a header such as id,from,to,via"));
    }
    let mut ignored = Vec::new();
    for (index, name) in header.cells.iter().enumerate() {
        match columns[index] {
            Some((field, Kind::Text | Kind::Flag | Kind::Count | Kind::Backup))
                if columns[..index].contains(&columns[index]) =>
            {
                return Err(ReadError::new(format!("two columns give the field {field:?}")));
            }
            Some(_) => {}
            // Ignoring a misspelt column would answer another question.
            None => match resembled_field(name) {
                Some(field) => {
                    let cause = format!("no field is named {}; call it {field:?}, or remove the column", quoted(name));
                    return Err(ReadError::new(cause));
                }
                None => ignored.push(name),
            },
        }
    }
    if !ignored.is_empty() {
        notes.push(format!("these columns are no part of a query, and were ignored: {}", quoted_list(ignored)));
    }
    Ok(columns)
}

fn resembled_field(header: &str) -> Option<&'static str> {
    let header = letters(header);
    let resembles = |known: &&str| {
        let is_extended = header.strip_prefix(known).is_some_and(|rest| ["node", "nodes", "id", "ids"].contains(&rest));
        // Tables have columns such as `trial` and `train` of their own.
        is_extended || known.len() > 2 && *known != "trail" && strsim::osa_distance(known, &header) == 1
    };
    FIELDS.iter().find(|(_, _, headers)| headers.iter().any(resembles)).map(|&(field, ..)| field)
}

fn read_row(cells: &[String], columns: &[Column], network: &Network) -> Result<Map<String, Value>, String> {
    if cells.len() > columns.len() {
        return Err("this row has more cells than the header; put a list of nodes in quotes".into());
    }
    let mut fields = Map::new();
    for (cell, column) in cells.iter().zip(columns).filter(|(cell, _)| !cell.is_empty()) {
        let Some((field, kind)) = column.filter(|&(field, _)| field != "id") else { continue };
        let refusal = |expected: &str| format!("{field}: expected {expected}, not {}", quoted(cell));
        let names = || nodes(cell, network).map_err(|error| format!("{field}: {}", error.cause));
        let value = match kind {
            Kind::Text => whole_name(cell, network).into(),
            Kind::Flag => flag(cell).ok_or_else(|| refusal("true or false"))?.into(),
            // A column with empty cells comes out of pandas as decimals.
            Kind::Count => cell.trim_end_matches(".0").parse::<u64>().map_err(|_| refusal("a whole number"))?.into(),
            Kind::Nodes => names()?.into(),
            Kind::Group => vec![names()?].into(),
            Kind::Pair => {
                let expected = if field == "before" { "two nodes" } else { "the two ends of one edge" };
                let names: Vec<_> = names()?.into_iter().map(Into::into).collect();
                json!([as_pair(network, &names).map_err(|_| refusal(expected))?])
            }
            Kind::Ids => items(cell).map_err(|error| format!("{field}: {}", error.cause))?.into(),
            Kind::Condition => json!([cell]),
            Kind::Budgets => budgets(cell).map_err(|cause| format!("{field}: {cause}"))?.into(),
            Kind::Backup => json!(cell.parse::<BackupKind>().map_err(|_| refusal("node or edge"))?),
        };
        add_field(&mut fields, field, value);
    }
    Ok(fields)
}

/// The items of a list that are no nodes, so that only its punctuation can part them.
fn items(cell: &str) -> Result<Vec<String>, ReadError> {
    // pandas writes the id 3 as `3.0` in a column that has a gap.
    if let Some(whole) = cell.strip_suffix(".0").filter(|whole| whole.parse::<i64>().is_ok()) {
        return Ok(vec![whole.into()]);
    }
    if let Some(members) = bracketed(cell) {
        return Ok(members.into_iter().map(Into::into).collect());
    }
    records::split(cell, [b';', b'|'].into_iter().find(|&mark| cell.contains(char::from(mark))).unwrap_or(b','))
}

/// `hops=8; delay=20`, or a mapping as JSON or Python writes it.
fn budgets(cell: &str) -> Result<Map<String, Value>, String> {
    if cell.starts_with('{') {
        let mapping = serde_json::from_str(cell).or_else(|_| serde_json::from_str(&cell.replace('\'', "\"")));
        return mapping.map_err(|_| format!("expected a mapping from names to limits, not {}", quoted(cell)));
    }
    let mut limits = Map::new();
    for item in items(cell).map_err(|error| error.cause)? {
        let (name, limit) = parse_budget(&item)?;
        if limits.insert(name.clone(), limit.into()).is_some() {
            return Err(format!("{} is given twice", quoted(&name)));
        }
    }
    Ok(limits)
}

fn flag(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "true" | "yes" | "y" | "t" | "x" | "1" | "1.0" => Some(true),
        "false" | "no" | "n" | "f" | "0" | "0.0" => Some(false),
        _ => None,
    }
}

/// pandas writes the node 3 as `3.0` in a column that has a gap.
fn whole_name<'a>(cell: &'a str, network: &Network) -> &'a str {
    let is_meant = |whole: &&str| whole.parse::<i64>().is_ok() && !network.has_name(cell) && network.has_name(whole);
    cell.strip_suffix(".0").filter(is_meant).unwrap_or(cell)
}

/// The nodes in a cell. Text that names a node is never split further.
fn nodes(cell: &str, network: &Network) -> Result<Vec<String>, ReadError> {
    let whole = whole_name(cell, network);
    if network.has_name(whole) {
        return Ok(vec![whole.into()]);
    }
    // pandas writes a list as Python does: ['a', 'b'].
    let bracketed = cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let list = bracketed.unwrap_or(cell);
    let mut readings = Vec::new();
    for delimiter in [b';', b'|', b',', b' '] {
        let Ok(mut names) = records::split(list, delimiter) else { continue };
        for name in names.iter_mut().filter(|name| bracketed.is_some() && !network.has_name(name)) {
            *name = name.trim_matches('\'').into();
        }
        if names.iter().all(|name| network.has_name(name)) {
            return Ok(names);
        }
        readings.extend((delimiter != b' ' && names.len() > 1).then_some(names));
    }
    // What is left holds coordinates, or a wrong name for the error to point at.
    readings.into_iter().next().map_or_else(|| records::split(list, b','), Ok)
}
