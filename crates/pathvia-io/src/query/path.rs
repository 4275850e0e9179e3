//! Reads a path that someone wants checked.

use std::path::Path;

use pathvia::{EdgeId, NodeId};
use serde::Deserialize;
use serde_json::Value;

use super::finder::Stop;
use super::input::read_with;
use super::lines::find;
use super::list::parse_list;
use super::name::NodeName;
use crate::read::table::records::{self, Record};
use crate::{Network, ReadError};

/// A path as a file states it. Nothing but its names has been checked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StatedPath {
    /// The nodes in order; at least one.
    pub nodes: Vec<NodeId>,
    /// Whether it is a TSPLIB tour, which may start anywhere and leaves out its return.
    pub is_tour: bool,
    /// The cost that the file claims for it.
    pub cost: Option<f64>,
    /// The edge of each step, if the file is a JSON answer.
    pub edges: Option<Vec<EdgeId>>,
    /// The second path, if the file is an answer that has one. `cost` is then that of both.
    pub backup: Option<Box<StatedPath>>,
}

impl StatedPath {
    fn new(entries: Vec<Stop>) -> Result<Self, ReadError> {
        if entries.is_empty() {
            return Err(ReadError::new("the file holds no path"));
        }
        let nodes = entries.into_iter().map(|entry| entry.node).collect::<Result<_, _>>();
        let nodes = nodes.map_err(|error| ReadError::new(error.to_string()))?;
        Ok(Self { nodes, is_tour: false, cost: None, edges: None, backup: None })
    }
}

/// Reads a list of nodes, a TSPLIB tour, or the best path of a JSON or CSV answer; `-` is standard input.
///
/// What was assumed about the file is added to `notes`.
pub fn read_path(path: impl AsRef<Path>, network: &Network, notes: &mut Vec<String>) -> Result<StatedPath, ReadError> {
    read_with(path.as_ref(), notes, |text, notes| {
        if text.lines().any(opens_tour) {
            Ok(StatedPath { is_tour: true, ..StatedPath::new(parse_tour(text, network)?)? })
        } else if text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
            serde_json::from_str::<Answer>(text).map_err(|error| ReadError::from_json(&error))?.stated(network)
        } else {
            let first = StatedPath::new(parse_list(text, None, network, notes)?)?;
            Ok(StatedPath { backup: backup_rows(text, network)?.map(Box::new), ..first })
        }
    })
}

#[derive(Deserialize)]
struct Answer {
    path: Option<Vec<NodeName>>,
    cost: Option<f64>,
    /// Other programs' files may hold anything under these names.
    #[serde(default)]
    edges: Value,
    #[serde(default)]
    backup: Value,
}

impl Answer {
    fn stated(self, network: &Network) -> Result<StatedPath, ReadError> {
        let entries = self.path.into_iter().flatten().map(|name| find(network, name));
        let path = StatedPath::new(entries.collect::<Result<_, _>>()?)?;
        let ids: Vec<_> = network.graph.edge_ids().collect();
        let edge = |step: &Value| ids.get(usize::try_from(step["index"].as_u64()?).ok()?).copied();
        let edges = self.edges.as_array().and_then(|steps| steps.iter().map(edge).collect());
        let backup = serde_json::from_value::<Self>(self.backup).ok().filter(|backup| backup.path.is_some());
        let backup = backup.map(|backup| backup.stated(network).map(Box::new)).transpose()?;
        Ok(StatedPath { cost: self.cost, edges, backup, ..path })
    }
}

/// The backup in a CSV answer.
fn backup_rows(text: &str, network: &Network) -> Result<Option<StatedPath>, ReadError> {
    let is_header = |cells: &[&str]| ["rank", "node", "role"].iter().all(|name| cells.contains(name));
    let rows = records::read(text, is_header, &mut Vec::new()).unwrap_or_default();
    let Some((header, rows)) = rows.split_first() else { return Ok(None) };
    let column = |name: &str| header.cells.iter().position(|cell| cell == name);
    let [Some(_), Some(node), Some(role)] = ["rank", "node", "role"].map(column) else { return Ok(None) };
    let entry = |row: &Record| {
        // An apostrophe keeps a spreadsheet from running a name as a formula.
        let name = row.cell(node).strip_prefix('\'').unwrap_or(row.cell(node));
        find(network, name.into()).map_err(|error| error.at_line(row.line))
    };
    let entries: Vec<_> = rows.iter().filter(|row| row.cell(role) == "backup").map(entry).collect::<Result<_, _>>()?;
    (!entries.is_empty()).then(|| StatedPath::new(entries)).transpose()
}

fn opens_tour(line: &str) -> bool {
    line.split([' ', '\t', ':'])
        .find(|word| !word.is_empty())
        .is_some_and(|word| word.eq_ignore_ascii_case("TOUR_SECTION"))
}

/// The first tour of the file.
fn parse_tour(text: &str, network: &Network) -> Result<Vec<Stop>, ReadError> {
    let section = text.lines().zip(1..).skip_while(|(line, _)| !opens_tour(line));
    let words = section.flat_map(|(line, number)| line.split([' ', '\t', ':']).map(move |word| (word.trim(), number)));
    let mut entries = Vec::new();
    for (word, line) in words.filter(|(word, _)| !word.is_empty()).skip(1) {
        if word == "-1" || word.eq_ignore_ascii_case("EOF") {
            return Ok(entries);
        }
        entries.push(find(network, word.into()).map_err(|error| error.at_line(line))?);
    }
    Err(ReadError::new("the tour does not end with -1, so the file is cut short"))
}
