//! The lines of a file of nodes.

use super::finder::{Finder, Stop};
use super::name::NodeName;
use crate::error::quoted;
use crate::{Network, ReadError};

const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];
const SPREADSHEET_ERRORS: [&str; 8] = ["#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#ERROR!"];

/// Refuses a name that the network lacks, unless it is merely off the map.
pub(super) fn find(network: &Network, name: NodeName) -> Result<Stop, ReadError> {
    Finder::new(network).stop(name).map_err(|error| ReadError::new(error.to_string()))
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
    /// The file from the start of this line.
    pub rest: &'a str,
}

impl Line<'_> {
    /// The delimiter and the cells, with the empty ones that start a tab-separated row.
    pub fn cells(self) -> (u8, Vec<String>) {
        cells(self.rest.lines().next().unwrap_or_default())
    }
}

pub(super) struct Lines<'a> {
    pub network: &'a Network,
    /// The lines that are not blank or a comment.
    pub lines: Vec<Line<'a>>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str, network: &'a Network) -> Self {
        let mut lines = Vec::new();
        let mut rest = text;
        for (line, number) in text.split_inclusive('\n').zip(1..) {
            if !is_filler(line.trim(), network) {
                lines.push(Line { number, text: line.trim(), rest });
            }
            rest = &rest[line.len()..];
        }
        Self { network, lines }
    }

    pub fn has_line(&self, number: usize) -> bool {
        self.lines.binary_search_by_key(&number, |line| line.number).is_ok()
    }

    /// The whole line is tried first, so that a name with a comma needs no quotes.
    pub fn single_name(&self, line: &str) -> Result<Stop, ReadError> {
        let mut names = if self.network.has_name(line) { Vec::new() } else { cells(line).1 };
        names.retain(|name| !name.is_empty());
        if let [name] = &names[..] {
            return find(self.network, name.as_str().into());
        }
        let has_node = names.iter().any(|name| self.network.has_name(name));
        find(self.network, line.into()).map_err(|error| match has_node {
            true => ReadError::new(format!(
                "{} is not one node; give one name a line, or choose a column with --via-column",
                quoted(line)
            )),
            false => error,
        })
    }
}

fn is_filler(line: &str, network: &Network) -> bool {
    let is_empty_row = line.chars().all(|letter| letter.is_whitespace() || ";,\"".contains(letter));
    let declares_delimiter = line.trim_matches('"').to_lowercase().starts_with("sep=");
    // `#7,Depot` is a row with a number, and `#,Stop` its header.
    let is_row = || {
        let (_, cells) = cells(line);
        cells.len() > 1 && (cells[0][1..].bytes().all(|byte| byte.is_ascii_digit()) || network.has_name(&cells[0]))
    };
    // A lookup that failed in a spreadsheet is a stop that is missing.
    let is_failed_cell = SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error));
    let is_comment = line.starts_with('#') && !is_row() && !is_failed_cell;
    line.is_empty() || (is_empty_row || declares_delimiter || is_comment) && !network.has_name(line)
}

/// A line's cells, by the first delimiter that splits it.
pub(super) fn cells(line: &str) -> (u8, Vec<String>) {
    let readings = DELIMITERS.into_iter().filter(|delimiter| line.as_bytes().contains(delimiter));
    let mut readings = readings.map(|delimiter| (delimiter, split(line, delimiter)));
    readings.find(|(_, cells)| cells.len() > 1).unwrap_or_else(|| (b',', split(line, b',')))
}

fn split(line: &str, delimiter: u8) -> Vec<String> {
    let reader = csv::ReaderBuilder::new().has_headers(false).delimiter(delimiter).from_reader(line.as_bytes());
    let row = reader.into_records().next().and_then(Result::ok).unwrap_or_default();
    row.iter().map(|cell| cell.trim().to_owned()).collect()
}
