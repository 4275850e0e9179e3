//! Which column of a table holds the stops.

use crate::error::quoted_list;
use crate::read::table::number::is_numeric;
use crate::read::table::records::Record;
use crate::{Network, ReadError};

/// Headers of the column that holds the nodes. Where a table has several, the earliest here wins.
const NODE_HEADERS: [&str; 14] = [
    "node", "nodes", "nodeid", "osmid", "via", "stop", "stops", "id", "name", "names", "label", "place", "city", "path",
];
/// This many of the first headers leave no doubt. Under the others, a number may only count the rows.
const CERTAIN_HEADERS: usize = 4;

/// How the header of a column of numbered nodes may end.
const ID_WORDS: [&str; 9] = ["id", "node", "vertex", "junction", "no", "nr", "number", "code", "ref"];

/// A header in lower case, with only its letters and digits.
pub(super) fn key(header: &str) -> String {
    header.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "")
}

/// The column whose header says that it holds nodes.
pub(super) fn by_header(headers: &[String]) -> Option<usize> {
    NODE_HEADERS.iter().find_map(|known| headers.iter().position(|header| key(header) == *known))
}

/// What a column's cells show.
struct Evidence {
    column: usize,
    nodes: usize,
    /// Where the nodes are numbers, a column of amounts can name them by chance.
    is_numbers: bool,
    counts_rows: bool,
}

impl Evidence {
    fn of(column: usize, rows: &[Record], network: &Network) -> Self {
        let cells = || rows.iter().map(|row| row.cell(column));
        let counts_from = |first: usize| cells().zip(first..).all(|(cell, number)| cell.parse() == Ok(number));
        Self {
            column,
            nodes: cells().filter(|cell| network.has_name(cell)).count(),
            is_numbers: cells().filter(|cell| network.has_name(cell)).all(is_numeric),
            counts_rows: counts_from(0) || counts_from(1),
        }
    }
}

/// The column that names the most nodes, with words ahead of numbers, unless a header settles it.
pub(super) fn choose(headers: &[String], rows: &[Record], network: &Network) -> Result<Option<usize>, ReadError> {
    let headed = by_header(headers);
    let columns = (0..headers.len()).map(|column| Evidence::of(column, rows, network));
    let mut columns: Vec<_> = columns.filter(|evidence| evidence.nodes > 0).collect();
    let named = columns.iter().find(|evidence| Some(evidence.column) == headed);
    if let Some(named) = named {
        let is_certain = NODE_HEADERS[..CERTAIN_HEADERS].contains(&&*key(&headers[named.column]));
        let is_beaten = |other: &Evidence| {
            !other.is_numbers && (other.nodes > named.nodes || other.nodes == named.nodes && named.is_numbers)
        };
        if is_certain || !columns.iter().any(is_beaten) {
            return Ok(headed);
        }
        columns.retain(|evidence| !evidence.is_numbers || Some(evidence.column) == headed);
    } else if columns.iter().any(|evidence| !evidence.is_numbers) {
        columns.retain(|evidence| !evidence.is_numbers);
    } else {
        // Beside a column of names that are no nodes, numbers are more likely amounts than ids.
        let has_words = |column: usize| rows.iter().any(|row| row.cell(column).contains(char::is_alphabetic));
        let is_id = |column: usize| ID_WORDS.iter().any(|word| key(&headers[column]).ends_with(word));
        let may_be_id = |column: usize| is_id(column) || !(0..column).any(has_words);
        columns.retain(|evidence| !evidence.counts_rows && evidence.nodes == rows.len() && may_be_id(evidence.column));
    }
    let most = columns.iter().map(|evidence| evidence.nodes).max();
    columns.retain(|evidence| Some(evidence.nodes) == most);
    let Some(first) = columns.first() else { return Ok(headed) };
    let node = |row: &Record, column| {
        Some(row.cell(column)).filter(|name| network.has_name(name)).map(|name| network.node(name).ok())
    };
    let agrees = |other: &Evidence| rows.iter().all(|row| node(row, other.column) == node(row, first.column));
    if columns.iter().all(agrees) {
        return Ok(Some(first.column));
    }
    let names = quoted_list(columns.iter().map(|evidence| &headers[evidence.column]));
    Err(ReadError::new(format!("the columns {names} name different nodes; choose one with --via-column")))
}

/// Without a header: the only column in which any cell is a node. Numbers count only in the first.
pub(super) fn only_one(rows: &[Record], network: &Network) -> Option<usize> {
    let width = rows.first()?.cells.len();
    let columns = (0..width).map(|column| Evidence::of(column, rows, network));
    match &columns.filter(|evidence| evidence.nodes > 0).collect::<Vec<_>>()[..] {
        [only] if !only.is_numbers || only.column == 0 && !only.counts_rows => Some(only.column),
        _ => None,
    }
}
