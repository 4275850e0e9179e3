//! Reads a path that someone wants checked.

use std::path::Path;

use pathvia::NodeId;
use serde::Deserialize;

use super::finder::Stop;
use super::input::read_with;
use super::lines::find;
use super::list::parse_list;
use super::name::NodeName;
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
}

/// Reads a list of nodes, a TSPLIB tour, or the best path of a JSON or CSV answer; `-` is standard input.
///
/// What was assumed about the file is added to `notes`.
pub fn read_path(path: impl AsRef<Path>, network: &Network, notes: &mut Vec<String>) -> Result<StatedPath, ReadError> {
    read_with(path.as_ref(), notes, |text, notes| {
        let is_tour = text.lines().any(opens_tour);
        let (entries, cost) = if is_tour {
            (parse_tour(text, network)?, None)
        } else if text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
            parse_answer(text, network)?
        } else {
            (parse_list(text, None, network, notes)?, None)
        };
        if entries.is_empty() {
            return Err(ReadError::new("the file holds no path"));
        }
        let nodes = entries.into_iter().map(|entry| entry.node).collect::<Result<_, _>>();
        Ok(StatedPath { nodes: nodes.map_err(|error| ReadError::new(error.to_string()))?, is_tour, cost })
    })
}

fn parse_answer(text: &str, network: &Network) -> Result<(Vec<Stop>, Option<f64>), ReadError> {
    #[derive(Deserialize)]
    struct Answer {
        path: Option<Vec<NodeName>>,
        cost: Option<f64>,
    }
    let Answer { path, cost } = serde_json::from_str(text).map_err(|error| ReadError::from_json(&error))?;
    let entries = path.into_iter().flatten().map(|name| find(network, name));
    Ok((entries.collect::<Result<_, _>>()?, cost))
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
