//! The edges that meet a condition `COLUMN` or `COLUMN=VALUE`.

use std::collections::{BTreeSet, HashMap};

use super::list::bracketed;
use super::view::{Column, Columns};
use crate::edge_columns::Kind;
use crate::error::{quoted, quoted_list};
use crate::query::resolved::QueryError;
use crate::read::table::columns::KEY_NAMES;

/// Their indices. A condition that no edge meets is refused, since it is most likely a slip.
pub(in crate::query) fn selection(columns: &Columns, condition: &str) -> Result<Vec<usize>, QueryError> {
    let is_a_name = columns.table.names.contains(&condition);
    let (name, value) = match condition.split_once('=').filter(|_| !is_a_name) {
        Some((name, value)) => (name, Some(value.trim_start_matches('=').trim())),
        None => (condition, None),
    };
    let meets = |cell: &str| value.map_or_else(|| truth(cell) == Some(true), |value| holds(cell, value));
    let (mut chosen, mut seen) = (Vec::new(), BTreeSet::new());
    match columns.require(name)? {
        Column::Lengths => {
            let edges = columns.network.graph.edges().iter().enumerate();
            chosen.extend(edges.filter(|(_, edge)| meets(&edge.length.to_string())).map(|(index, _)| index));
        }
        Column::Cells(column) => {
            for item in &columns.table.items {
                seen.extend(item.cells(column).filter(|_| chosen.is_empty()));
                let is_blank = || item.cells(column).next().is_none();
                if item.cells(column).any(meets) || value == Some("") && is_blank() {
                    chosen.extend(item.edges.clone());
                }
            }
        }
    }
    if !chosen.is_empty() {
        return Ok(chosen);
    }
    let wanted = value.map_or("1, true or yes".into(), quoted);
    let others = if seen.is_empty() { String::new() } else { format!("; its values are {}", quoted_list(seen)) };
    Err(columns.refusal(&format!("no edge has {wanted} under {}{others}", quoted(name))))
}

/// The edges that have these ids in the id column of a data frame, if each id has one.
pub(in crate::query) fn with_listed_ids(columns: &Columns, ids: &[String]) -> Option<Vec<usize>> {
    let is_frame = matches!(columns.table.kind, Kind::Table(_)) && columns.network.columns.file.is_none();
    let column = KEY_NAMES.iter().filter(|_| is_frame).find_map(|name| columns.find(name).ok()?);
    let Column::Cells(column) = column? else { return None };
    let mut is_found: HashMap<&str, bool> = ids.iter().map(|id| (id.trim(), false)).collect();
    let mut chosen = Vec::new();
    for item in &columns.table.items {
        if let Some(is_found) = item.cells(column).next().and_then(|id| is_found.get_mut(id)) {
            *is_found = true;
            chosen.extend(item.edges.clone());
        }
    }
    is_found.into_values().all(|is_found| is_found).then_some(chosen)
}

/// OSMnx lists the values of all the ways that it joined into one edge.
fn holds(cell: &str, value: &str) -> bool {
    let is_same =
        |cell: &str| cell == value || are_one_number(cell, value) || is_flag(value) && cell.eq_ignore_ascii_case(value);
    is_same(cell) || bracketed(cell).is_some_and(|members| members.into_iter().any(is_same))
}

/// `2` and `2.0`, but not `7` and `007`, nor two long ids that round alike.
fn are_one_number(first: &str, second: &str) -> bool {
    fn plain(text: &str) -> &str {
        let is_decimal = text.contains('.') && text.bytes().all(|byte| byte.is_ascii_digit() || b".-".contains(&byte));
        if is_decimal { text.trim_end_matches('0').trim_end_matches('.') } else { text }
    }
    first.parse::<f64>().is_ok() && plain(first) == plain(second)
}

fn is_flag(text: &str) -> bool {
    truth(text).is_some()
}

fn truth(cell: &str) -> Option<bool> {
    let is_among = |words: [&str; 4]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    let is_true = is_among(["1", "1.0", "true", "yes"]);
    (is_true || is_among(["0", "0.0", "false", "no"])).then_some(is_true)
}
