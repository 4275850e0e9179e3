//! A table of forbidden turns and turn costs, for any graph.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::Path;

use pathvia::{Graph, MAX_LENGTH, NodeId};

use super::draft::{Draft, check_unmarked_end};
use super::table::file_text;
use super::table::layout::Table;
use super::table::number::{self, Notation};
use super::table::rows::Row;
use crate::error::quoted;
use crate::wording::node_title;
use crate::{Network, ReadError, source};

/// The headers of each column, in lower case and with only their letters. The first is its proper name.
const NODE_HEADERS: [&[&str]; 3] = [
    &["from", "fromnode", "fromid", "source"],
    &["via", "vianode", "viaid", "at", "through", "junction"],
    &["to", "tonode", "toid", "target"],
];
const COST_HEADERS: &[&str] = &["cost", "turncost", "penalty", "weight"];

/// Where a table has the parts of a turn. This serves the Python package, and is not part of the stable interface.
#[derive(Clone, Copy, Debug)]
pub struct TurnColumns {
    /// The columns of the three nodes, in the order in which they are passed.
    pub nodes: [usize; 3],
    /// Without this column, every turn is forbidden.
    pub cost: Option<usize>,
}

impl TurnColumns {
    /// Finds the columns by their headers.
    pub fn find(headers: &[impl AsRef<str>]) -> Result<Self, ReadError> {
        let [Some(from), Some(via), Some(to)] = NODE_HEADERS.map(|names| column(headers, names)) else {
            return Err(ReadError::new("a table of turns needs the header from,via,to,cost"));
        };
        let (nodes, cost) = ([from, via, to], column(headers, COST_HEADERS));
        let mut others = headers.iter().enumerate().filter(|(index, _)| !nodes.contains(index));
        // Were that column the costs, ignoring it would forbid every turn.
        if let (None, Some((_, other))) = (cost, others.find(|(_, header)| !header.as_ref().is_empty())) {
            let advice = "if it holds the costs call it \"cost\", and otherwise add an empty column of that name";
            return Err(ReadError::new(format!("the column {} is unknown; {advice}", quoted(other.as_ref()))));
        }
        Ok(Self { nodes, cost })
    }

    fn cost_cell<'a>(self, row: &'a Row) -> &'a str {
        self.cost.map_or("", |column| row.cell(column))
    }
}

fn column(headers: &[impl AsRef<str>], names: &[&str]) -> Option<usize> {
    let letters = |header: &str| header.to_lowercase().replace(|letter: char| !letter.is_alphabetic(), "");
    names.iter().find_map(|name| headers.iter().position(|header| letters(header.as_ref()) == *name))
}

/// Turns that are being collected. This serves the Python package, and is not part of the stable interface.
#[derive(Debug, Default)]
pub struct TurnTable {
    /// `None` forbids the turn.
    costs: BTreeMap<[NodeId; 3], Option<f64>>,
    notes: Vec<String>,
}

impl TurnTable {
    /// Reads a table `from,via,to,cost`; `-` is standard input.
    pub fn read(path: &Path, network: &Network) -> Result<Self, ReadError> {
        let file = source::display_name(path);
        let mut table = Self::default();
        table.add_file(path, network).map_err(|error| error.in_file(&file))?;
        table.notes.iter_mut().for_each(|note| *note = format!("{}: {note}", quoted(&file)));
        Ok(table)
    }

    fn add_file(&mut self, path: &Path, network: &Network) -> Result<(), ReadError> {
        let text = file_text(path)?;
        let mut draft = Draft::default();
        draft.notes.extend(text.note);
        check_unmarked_end(&text.content, &mut draft)?;
        let is_header = |row: &Row| NODE_HEADERS.iter().all(|names| column(&row.cells, names).is_some());
        let table = Table::find(&text.content, is_header, &mut draft)?;
        let columns = TurnColumns::find(&table.first.cells).map_err(|error| error.at_line(table.first.line))?;
        let rows: Vec<_> = table.rows(true).collect::<Result<_, _>>()?;
        let mut notation = Notation::default();
        rows.iter().for_each(|row| notation.observe(columns.cost_cell(row), row.line));
        let mark = notation.decimal_mark(table.delimiter(), &mut draft)?;
        self.notes = draft.notes;
        let mut add_row = |row: &Row| {
            if row.cells.len() > table.first.width {
                let cause = "this row has more cells than the header; quote a cell that holds a delimiter";
                return Err(ReadError::new(cause));
            }
            let cost = parse_cost(columns.cost_cell(row), mark)?;
            self.add(network, columns.nodes.map(|column| row.cell(column)), cost)
        };
        rows.iter().try_for_each(|row| add_row(row).map_err(|error| error.at_line(row.line)))
    }

    /// Adds the turn through three nodes, each given by its id or label. No cost forbids it.
    pub fn add(&mut self, network: &Network, names: [&str; 3], cost: Option<f64>) -> Result<(), ReadError> {
        let node = |column: usize| match (names[column], NODE_HEADERS[column][0]) {
            (name, header) if name.is_empty() && !network.has_name(name) => {
                Err(ReadError::new(format!("the cell {header:?} is empty")))
            }
            (name, header) => network.node(name).map_err(|error| ReadError::new(format!("{header}: {error}"))),
        };
        let nodes = [node(0)?, node(1)?, node(2)?];
        if let Some(cost) = cost.filter(|cost| !(0.0..=MAX_LENGTH).contains(cost)) {
            return Err(ReadError::new(format!("the cost {cost:?} is not from 0 to 1e100; no cost forbids a turn")));
        }
        match self.costs.entry(nodes) {
            Entry::Occupied(earlier) if *earlier.get() != cost => {
                Err(ReadError::new(format!("the turn {} is listed twice, differently", described(network, nodes))))
            }
            entry => {
                entry.or_insert(cost);
                Ok(())
            }
        }
    }

    /// Adds the turns to those that the network has, and says in its notes what was left out.
    pub fn apply(self, network: &mut Network) -> Result<(), ReadError> {
        let refusal = |error: pathvia::Error| ReadError::new(error.to_string());
        let (possible, impossible): (Vec<_>, Vec<_>) =
            self.costs.into_iter().partition(|(nodes, _)| can_be_taken(&network.graph, nodes));
        let mut turns = network.graph.turns().clone();
        for (nodes, cost) in possible {
            match cost {
                None => turns.forbid(&nodes),
                Some(cost) => turns.charge(&nodes, cost),
            }
            .map_err(refusal)?;
        }
        network.graph.set_turns(turns).map_err(refusal)?;
        network.notes.extend(self.notes);
        if let Some(&(first, _)) = impossible.first() {
            let (count, first) = (impossible.len(), described(network, first));
            network.notes.push(format!("the graph lacks the edges of {count} of the turns listed, such as {first}"));
        }
        Ok(())
    }
}

/// A blank forbids the turn, and so does what programs write for a missing or an infinite number.
fn parse_cost(cell: &str, mark: char) -> Result<Option<f64>, ReadError> {
    match number::parse(cell, mark) {
        _ if number::is_missing(cell) => Ok(None),
        Some(cost) => Ok(Some(cost).filter(|&cost| cost != f64::INFINITY)),
        None => Err(ReadError::new(format!("the cost {} is not a number; a blank forbids a turn", quoted(cell)))),
    }
}

/// Self-loops are never taken.
fn can_be_taken(graph: &Graph, nodes: &[NodeId]) -> bool {
    nodes.windows(2).all(|ends| ends[0] != ends[1] && graph.steps_from(ends[0]).any(|(head, _)| head == ends[1]))
}

fn described(network: &Network, nodes: [NodeId; 3]) -> String {
    let [from, via, to] = nodes.map(|node| quoted(&node_title(network, node)));
    format!("from {from} via {via} to {to}")
}
