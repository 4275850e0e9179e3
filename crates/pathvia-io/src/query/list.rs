//! Reads a list of nodes: one a line, all on one line, or a column of a table.

use super::finder::{Finder, Stop};
use super::name::NodeName;
use super::places::place_columns;
use crate::error::quoted;
use crate::{Network, Place, ReadError};

/// Headers of the column that holds the nodes. Where a table has several, the earliest here wins.
const NODE_HEADERS: [&str; 14] = [
    "node", "nodes", "nodeid", "osmid", "via", "stop", "stops", "id", "name", "names", "label", "place", "city", "path",
];
/// Headers of a column that gives the stops names of their own, beside their nodes or coordinates.
const TITLE_HEADERS: [&str; 8] = ["name", "stopname", "title", "label", "stop", "place", "customer", "address"];
const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];
/// How many lines may stand above a header.
const LONGEST_TITLE: usize = 5;

/// Refuses a name that the network lacks, unless it is merely off the map.
pub(super) fn find(network: &Network, name: NodeName) -> Result<Stop, ReadError> {
    Finder::new(network).stop(name).map_err(|error| ReadError::new(error.to_string()))
}

pub(super) fn parse_list(text: &str, network: &Network, notes: &mut Vec<String>) -> Result<Vec<Stop>, ReadError> {
    let list = List::new(text, network);
    // A list of titled stops has "name" in it, which is no header.
    let is_json_list = serde_json::from_str::<Vec<serde::de::IgnoredAny>>(text).is_ok();
    let entries = match (list.header(), &list.lines[..]) {
        (Some(header), _) if !is_json_list => list.column(&header, notes)?,
        (_, [first, ..]) if first.text.starts_with('[') && !list.is_node(first.text) => {
            let names: Vec<NodeName> = serde_json::from_str(text).map_err(|error| ReadError::from_json(&error))?;
            names.into_iter().map(|name| find(network, name)).collect::<Result<_, _>>()?
        }
        (_, [only]) => list.names_in_a_row(only.text).map_err(|error| error.at_line(only.number))?,
        (_, lines) => {
            let entry = |line: &Line| list.single_name(line.text).map_err(|error| error.at_line(line.number));
            lines.iter().map(entry).collect::<Result<_, _>>()?
        }
    };
    if entries.is_empty() { Err(ReadError::new("the file names no node")) } else { Ok(entries) }
}

#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
    /// The file from the start of this line.
    rest: &'a str,
}

impl<'a> Line<'a> {
    /// Trimming drops the empty cells at the start of a tab-separated row.
    fn untrimmed(self) -> &'a str {
        self.rest.lines().next().unwrap_or_default()
    }
}

struct Header<'a> {
    line: Line<'a>,
    delimiter: u8,
    /// Each column's header, in lower case and with only its letters and digits.
    keys: Vec<String>,
    node_column: usize,
    /// For stops given as coordinates; `node_column` then holds the latitudes.
    longitude_column: Option<usize>,
}

impl Header<'_> {
    fn column(&self, key: &str) -> Option<usize> {
        self.keys.iter().position(|known| known == key)
    }

    fn title_column(&self) -> Option<usize> {
        TITLE_HEADERS.iter().find_map(|key| self.column(key).filter(|&column| column != self.node_column))
    }
}

struct List<'a> {
    network: &'a Network,
    /// The lines that are not blank or a comment.
    lines: Vec<Line<'a>>,
}

impl<'a> List<'a> {
    fn new(text: &'a str, network: &'a Network) -> Self {
        let mut list = Self { network, lines: Vec::new() };
        let mut rest = text;
        for (line, number) in text.split_inclusive('\n').zip(1..) {
            if !list.is_filler(line.trim()) {
                list.lines.push(Line { number, text: line.trim(), rest });
            }
            rest = &rest[line.len()..];
        }
        list
    }

    fn is_node(&self, name: &str) -> bool {
        self.network.has_name(name)
    }

    fn is_filler(&self, line: &str) -> bool {
        let is_empty_row = line.chars().all(|letter| letter.is_whitespace() || ";,\"".contains(letter));
        let declares_delimiter = line.trim_matches('"').to_lowercase().starts_with("sep=");
        line.is_empty() || (is_empty_row || declares_delimiter || line.starts_with('#')) && !self.is_node(line)
    }

    /// A header stands above every node, so a stop is never mistaken for a title.
    fn header(&self) -> Option<Header<'a>> {
        let above_nodes =
            self.lines.iter().take(LONGEST_TITLE + 1).take_while(|line| self.single_name(line.text).is_err());
        above_nodes.filter_map(|&line| self.as_header(line)).next()
    }

    fn as_header(&self, line: Line<'a>) -> Option<Header<'a>> {
        let (delimiter, cells) = cells(line.untrimmed().trim_end());
        let key = |cell: &String| cell.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
        let keys: Vec<_> = cells.iter().map(key).collect();
        if let Some([node_column, longitude_column]) = place_columns(self.network, &keys) {
            return Some(Header { line, delimiter, keys, node_column, longitude_column: Some(longitude_column) });
        }
        let node_column = NODE_HEADERS.iter().find_map(|header| keys.iter().position(|key| key == header))?;
        (!cells.iter().all(|cell| self.is_node(cell))).then_some(Header {
            line,
            delimiter,
            keys,
            node_column,
            longitude_column: None,
        })
    }

    fn column(&self, header: &Header, notes: &mut Vec<String>) -> Result<Vec<Stop>, ReadError> {
        let below = self.lines.iter().filter(|line| line.number > header.line.number);
        let Some(rank_column) = header.column("rank").filter(|_| header.column("step").is_some()) else {
            let (number, key) = (header.line.number, &header.keys[header.node_column]);
            let source = header.longitude_column.map_or_else(|| format!("column {key:?}"), |_| "coordinates".into());
            notes.push(format!("line {number} was taken as a header, and the nodes from its {source}"));
            return below.map(|line| self.cell_of(line, header).map_err(|error| error.at_line(line.number))).collect();
        };
        self.own_steps(header, rank_column)
    }

    fn cell_of(&self, line: &Line, header: &Header) -> Result<Stop, ReadError> {
        if header.keys.iter().filter(|key| !key.is_empty()).count() == 1 && header.node_column == 0 {
            return self.single_name(line.text);
        }
        let cells = split(line.untrimmed(), header.delimiter);
        if cells.iter().skip(header.keys.len()).any(|cell| !cell.is_empty()) {
            return Err(ReadError::new("this row has more cells than the header; quote a name that holds a delimiter"));
        }
        let longitude = header.longitude_column.map(|column| cells.get(column).map_or("", String::as_str));
        let name = match (cells.get(header.node_column).filter(|cell| !cell.is_empty()), longitude) {
            (Some(latitude), Some(longitude)) => {
                let text = format!("@{latitude};{longitude}");
                Place::parse(&text).map_or_else(|| text.into(), NodeName::from)
            }
            (Some(cell), None) => cell.as_str().into(),
            (None, _) => {
                return Err(ReadError::new(format!("the column {:?} is empty", header.keys[header.node_column])));
            }
        };
        let title = header.title_column().and_then(|column| cells.get(column));
        find(self.network, name.with_title(title.map_or("", String::as_str)))
    }

    /// The best path in a CSV file that pathvia wrote, where a name may span lines and be guarded by an apostrophe.
    fn own_steps(&self, header: &Header, rank_column: usize) -> Result<Vec<Stop>, ReadError> {
        let mut entries = Vec::new();
        for row in reader(header.line.rest, header.delimiter).records().skip(1) {
            let row = row.map_err(|error| ReadError::new(error.to_string()))?;
            let line = header.line.number + row.position().map_or(1, csv::Position::line) as usize - 1;
            let cell = |column| row.get(column).map_or("", str::trim);
            let name = cell(header.node_column);
            match cell(rank_column).trim_end_matches(".0").parse::<usize>() {
                Ok(1) => {
                    let name = name.strip_prefix('\'').unwrap_or(name).into();
                    entries.push(find(self.network, name).map_err(|error| error.at_line(line))?);
                }
                Err(_) if !name.is_empty() => {
                    return Err(ReadError::new("the rank is not a whole number").at_line(line));
                }
                _ => {}
            }
        }
        Ok(entries)
    }

    /// The whole line is tried first, so that a name with a comma needs no quotes.
    fn single_name(&self, line: &str) -> Result<Stop, ReadError> {
        let names = if self.is_node(line) { Vec::new() } else { filled(cells(line).1) };
        if let [name] = &names[..] {
            return find(self.network, name.as_str().into());
        }
        find(self.network, line.into()).map_err(|error| match names.iter().any(|name| self.is_node(name)) {
            true => ReadError::new(format!(
                "{} is not one node; give one name a line, or add a header with a column \"node\"",
                quoted(line)
            )),
            false => error,
        })
    }

    fn names_in_a_row(&self, line: &str) -> Result<Vec<Stop>, ReadError> {
        let error = match self.single_name(line) {
            Ok(entry) => return Ok(vec![entry]),
            Err(error) => error,
        };
        let between = |separator| filled(line.split(separator).map(|name| name.trim().to_owned()).collect());
        let readings = [filled(cells(line).1), between("->"), between(">"), between("→"), between(" ")];
        let names = readings.into_iter().find(|names| names.iter().any(|name| self.is_node(name))).ok_or(error)?;
        names.into_iter().map(|name| find(self.network, name.into())).collect()
    }
}

/// A line's cells, by the first delimiter that splits it.
fn cells(line: &str) -> (u8, Vec<String>) {
    let readings = DELIMITERS.into_iter().filter(|delimiter| line.as_bytes().contains(delimiter));
    let mut readings = readings.map(|delimiter| (delimiter, split(line, delimiter)));
    readings.find(|(_, cells)| cells.len() > 1).unwrap_or_else(|| (b',', split(line, b',')))
}

fn split(line: &str, delimiter: u8) -> Vec<String> {
    let row = reader(line, delimiter).into_records().next().and_then(Result::ok).unwrap_or_default();
    row.iter().map(|cell| cell.trim().to_owned()).collect()
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes())
}

fn filled(mut cells: Vec<String>) -> Vec<String> {
    cells.retain(|cell| !cell.is_empty());
    cells
}
