//! TSPLIB95 files of type TSP, ATSP, HCP and SOP, and those of type GTSP and AGTSP that others have added.

mod metric;
mod parts;
mod precedences;
mod sets;

use std::collections::HashSet;
use std::ops::Range;

use metric::{Location, Metric};
pub(super) use parts::opens;
use parts::{Part, Parts, node_index};
use pathvia::NodeId;

use super::draft::{Draft, check_unmarked_end};
use super::geometry::Axis;
use super::{length, weight};
use crate::error::quoted;
use crate::limits::{self, MAX_EDGES};
use crate::{ReadError, ReadOptions};

/// Two nodes, counted from 0.
type Pair = (usize, usize);

pub(super) fn read(text: &str, options: &ReadOptions, draft: &mut Draft) -> Result<(), ReadError> {
    limits::check_lines(text)?;
    let parts = Parts::new(text)?;
    if !parts.has_end_mark {
        check_unmarked_end(text, draft)?;
    }
    let nodes = draft.numbered_nodes(1..=dimension(&parts, text.len())?)?;
    let mut reader = Reader { parts, nodes, no_edge: options.no_edge, draft };
    let kind = reader.parts.require("TYPE")?.value();
    if kind == "HCP" {
        reader.read_unweighted_edges(options)?;
    } else if kind == "SOP" {
        reader.refuse_section("EDGE_DATA_SECTION", "with TYPE SOP")?;
        precedences::read(&reader.parts, &reader.nodes, options, reader.draft)?;
    } else {
        let length_of = weight::sole(options, reader.draft)?;
        match reader.parts.require("EDGE_WEIGHT_TYPE")? {
            kind if kind.value() == "EXPLICIT" => reader.read_matrix(length_of)?,
            kind => reader.read_metric_edges(kind, length_of)?,
        }
    }
    sets::read(&reader.parts, &reader.nodes, reader.draft)?;
    reader.read_fixed_edges()?;
    reader.read_positions()
}

fn dimension(parts: &Parts, file_bytes: usize) -> Result<usize, ReadError> {
    let part = parts.require("DIMENSION")?;
    let value = part.value();
    let count: usize = value.parse().map_err(|_| part.error(format!("DIMENSION {} is not a count", quoted(&value))))?;
    limits::check_declared_nodes(count, file_bytes).map_err(|error| error.at_line(part.line))?;
    let edges_per_pair = if parts.is_symmetric()? { 1 } else { 2 };
    let edges = (count.saturating_mul(count.saturating_sub(1)) / 2).saturating_mul(edges_per_pair);
    if edges > MAX_EDGES && parts.get("EDGE_DATA_SECTION").is_none() {
        return Err(part.error(format!("joining all {count} nodes takes {edges} edges, and the limit is {MAX_EDGES}")));
    }
    Ok(count)
}

struct Reader<'a> {
    parts: Parts<'a>,
    nodes: Vec<NodeId>,
    no_edge: Option<f64>,
    draft: &'a mut Draft,
}

impl Reader<'_> {
    fn add_edge(&mut self, (from, to): Pair, length: f64, two_way: bool) -> Result<(), ReadError> {
        self.draft.edge(self.nodes[from], self.nodes[to], length, two_way).map(drop)
    }

    /// Refuses a section that would be ignored although it bears on the edges.
    fn refuse_section(&self, keyword: &str, context: &str) -> Result<(), ReadError> {
        self.parts.get(keyword).map_or(Ok(()), |part| Err(part.error(format!("{keyword} is not supported {context}"))))
    }

    fn read_unweighted_edges(&mut self, options: &ReadOptions) -> Result<(), ReadError> {
        self.refuse_section("EDGE_WEIGHT_SECTION", "with TYPE HCP")?;
        weight::choose(&[""; 0], options)?;
        weight::record(None, Vec::new(), options, self.draft);
        self.listed_edges()?.into_iter().try_for_each(|pair| self.add_edge(pair, 1.0, true))
    }

    fn read_metric_edges(&mut self, kind: Part, length_of: fn(f64) -> f64) -> Result<(), ReadError> {
        let metric = Metric::named(&kind.value())
            .ok_or_else(|| kind.error(format!("EDGE_WEIGHT_TYPE {} is not supported", quoted(&kind.value()))))?;
        self.refuse_section("EDGE_WEIGHT_SECTION", "unless EDGE_WEIGHT_TYPE is EXPLICIT")?;
        let locations = self.locations(self.parts.require("NODE_COORD_SECTION")?, metric.dimensions)?;
        let count = self.nodes.len();
        let listed = self.parts.get("EDGE_DATA_SECTION").map(|_| self.listed_edges()).transpose()?;
        let two_way = listed.is_none() || self.parts.is_symmetric()?;
        let mut add = |(from, to): Pair| match (metric.distance)(locations[from], locations[to]) {
            length if Some(length) == self.no_edge => Ok(()),
            length => self.add_edge((from, to), length_of(length), two_way),
        };
        match listed {
            Some(pairs) => pairs.into_iter().try_for_each(add),
            None => (0..count).try_for_each(|from| (from + 1..count).try_for_each(|to| add((from, to)))),
        }
    }

    fn read_matrix(&mut self, length_of: fn(f64) -> f64) -> Result<(), ReadError> {
        self.refuse_section("EDGE_DATA_SECTION", "with EXPLICIT weights")?;
        let layout = self.parts.require("EDGE_WEIGHT_FORMAT")?;
        let section = self.parts.require("EDGE_WEIGHT_SECTION")?;
        let count = self.nodes.len();
        let columns = columns_of_row(layout)?;
        let expected: usize = (0..count).map(|row| columns(row, count).len()).sum();
        let found = section.words().count();
        if found != expected {
            let layout = layout.value();
            return Err(
                section.error(format!("{layout} for {count} nodes takes {expected} numbers, but there are {found}"))
            );
        }
        let cells = || {
            let pairs = (0..count).flat_map(|row| columns(row, count).map(move |column| (row, column)));
            // The diagonal holds arbitrary numbers, and no route takes a self-loop.
            pairs.zip(section.words()).filter(|((row, column), _)| row != column)
        };
        let no_edge = self.no_edge;
        let lengths =
            cells().map(|(_, (line, word))| length::parse_unless(word, no_edge).map_err(|error| error.at_line(line)));
        let lengths = lengths.collect::<Result<Vec<_>, _>>()?;
        let is_full = layout.value() == "FULL_MATRIX";
        let mut two_way = !is_full || self.parts.is_symmetric()?;
        let at = |row: usize, column: usize| lengths[row * (count - 1) + column - usize::from(column > row)];
        if is_full && two_way && (0..count).any(|row| (0..row).any(|column| at(row, column) != at(column, row))) {
            let kind = self.parts.require("TYPE")?.value();
            self.draft.notes.push(format!("TYPE is {kind} but the matrix is not symmetric, so it was read as A{kind}"));
            two_way = false;
        }
        for (((row, column), _), &length) in cells().zip(&lengths) {
            if let Some(length) = length.filter(|_| !(is_full && two_way && row > column)) {
                self.add_edge((row, column), length_of(length), two_way)?;
            }
        }
        Ok(())
    }

    /// The edges of `EDGE_DATA_SECTION`, each once.
    fn listed_edges(&self) -> Result<Vec<Pair>, ReadError> {
        let (layout, section) = (self.parts.require("EDGE_DATA_FORMAT")?, self.parts.require("EDGE_DATA_SECTION")?);
        let mut pairs = match layout.value().as_str() {
            "EDGE_LIST" => self.pairs(section)?,
            "ADJ_LIST" => {
                let lists = self.terminated_lists(section)?;
                let Some((_, lists)) = lists.split_last().filter(|(last, _)| last.is_empty()) else {
                    return Err(
                        section.error("the adjacency lists do not end with a second -1; is the file cut short?")
                    );
                };
                lists.iter().flat_map(|list| list.iter().skip(1).map(|&neighbour| (list[0], neighbour))).collect()
            }
            other => return Err(layout.error(format!("EDGE_DATA_FORMAT {} is not supported", quoted(other)))),
        };
        let (symmetric, mut seen) = (self.parts.is_symmetric()?, HashSet::new());
        pairs.retain(|&(from, to)| seen.insert(if symmetric && to < from { (to, from) } else { (from, to) }));
        Ok(pairs)
    }

    fn read_fixed_edges(&mut self) -> Result<(), ReadError> {
        let Some(section) = self.parts.get("FIXED_EDGES_SECTION") else { return Ok(()) };
        let pairs = self.pairs(section)?;
        self.draft.fixed_edges = pairs.iter().map(|&(from, to)| (self.nodes[from], self.nodes[to])).collect();
        if !pairs.is_empty() {
            self.draft.notes.push(format!("every route must take the file's fixed edges ({})", pairs.len()));
        }
        Ok(())
    }

    fn read_positions(&mut self) -> Result<(), ReadError> {
        let value = |keyword| self.parts.get(keyword).map(Part::value).unwrap_or_default();
        let metric = value("EDGE_WEIGHT_TYPE");
        let (locations, on_earth) = match (self.parts.get("DISPLAY_DATA_SECTION"), self.parts.get("NODE_COORD_SECTION"))
        {
            (Some(section), _) => (self.locations(section, 2)?, false),
            (None, Some(section)) => {
                let in_space = metric.ends_with("3D") || value("NODE_COORD_TYPE") == "THREED_COORDS";
                (self.locations(section, if in_space { 3 } else { 2 })?, metric == "GEO")
            }
            (None, None) => return Ok(()),
        };
        for (&node, [first, second, _]) in self.nodes.iter().zip(locations) {
            let place = self.draft.place(node);
            if on_earth {
                place.set(Axis::Latitude, metric::degrees(first));
                place.set(Axis::Longitude, metric::degrees(second));
            } else {
                place.set(Axis::X, first);
                place.set(Axis::Y, second);
            }
        }
        Ok(())
    }

    /// Each node's coordinates, from lines of a node's number and `dimensions` values.
    fn locations(&self, section: Part, dimensions: usize) -> Result<Vec<Location>, ReadError> {
        let mut locations = vec![None; self.nodes.len()];
        let words: Vec<_> = section.words().collect();
        for row in words.chunk_by(|(a, _), (b, _)| a == b) {
            let refuse = |cause: String| ReadError::new(cause).at_line(row[0].0);
            if row.len() != 1 + dimensions {
                return Err(refuse(format!("expected a node's number and {dimensions} coordinates")));
            }
            let mut location = [0.0; 3];
            for (value, (_, word)) in location.iter_mut().zip(&row[1..]) {
                let number = word.parse().ok().filter(|number: &f64| number.is_finite());
                *value = number.ok_or_else(|| refuse(format!("the coordinate {} is not a number", quoted(word))))?;
            }
            if locations[node_index(row[0], self.nodes.len())?].replace(location).is_some() {
                return Err(refuse(format!("node {} has coordinates twice", row[0].1)));
            }
        }
        let missing =
            |number| section.error(format!("{} lacks node {number}; is the file cut short?", section.keyword));
        (1..).zip(locations).map(|(number, location)| location.ok_or_else(|| missing(number))).collect()
    }

    fn pairs(&self, section: Part) -> Result<Vec<Pair>, ReadError> {
        match &self.terminated_lists(section)?[..] {
            [ends] if ends.len().is_multiple_of(2) => Ok(ends.chunks(2).map(|pair| (pair[0], pair[1])).collect()),
            _ => Err(section.error(format!("{} must hold pairs of nodes, and then -1", section.keyword))),
        }
    }

    /// The lists of nodes in a section, each of which ends with -1.
    fn terminated_lists(&self, section: Part) -> Result<Vec<Vec<usize>>, ReadError> {
        let (mut lists, mut list) = (Vec::new(), Vec::new());
        for word in section.words() {
            match word {
                (_, "-1") => lists.push(std::mem::take(&mut list)),
                _ => list.push(node_index(word, self.nodes.len())?),
            }
        }
        if !list.is_empty() {
            return Err(section.error(format!("{} does not end with -1; is the file cut short?", section.keyword)));
        }
        Ok(lists)
    }
}

/// The columns that a layout lists for a row, given the number of nodes.
type ColumnsOfRow = fn(usize, usize) -> Range<usize>;

/// A triangle by columns is the other one by rows.
fn columns_of_row(layout: Part) -> Result<ColumnsOfRow, ReadError> {
    Ok(match layout.value().as_str() {
        "FULL_MATRIX" => |_, count| 0..count,
        "UPPER_ROW" | "LOWER_COL" => |row, count| row + 1..count,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, count| row..count,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        other => return Err(layout.error(format!("EDGE_WEIGHT_FORMAT {} is not a matrix layout", quoted(other)))),
    })
}
