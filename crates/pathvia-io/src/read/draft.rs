//! A network under construction, held to the input limits.

use std::sync::Arc;

use pathvia::{EdgeId, GraphBuilder, NodeId};

use super::geometry::{self, Place};
use super::remarks;
use super::slot::slot;
use crate::edge_columns::EdgeColumns;
use crate::limits::{self, MAX_EDGES, MAX_NODES};
use crate::{Format, Network, Point, ReadError, Unit};

#[derive(Default)]
pub(super) struct Draft {
    graph: GraphBuilder,
    node_count: usize,
    /// The nodes that are named by small numbers. On large graphs, hashing names takes most of the time.
    by_number: Vec<Option<NodeId>>,
    has_one_way_edge: bool,
    labels: Vec<Option<Box<str>>>,
    places: Vec<Place>,
    edge_geometries: Vec<Box<[Point]>>,
    edge_keys: Vec<Option<Box<str>>>,
    edge_streets: Vec<Option<Arc<str>>>,
    /// The file says that `x` and `y` are degrees.
    pub xy_are_degrees: bool,
    pub weight: Option<String>,
    pub unit: Option<Unit>,
    pub weight_candidates: Vec<String>,
    pub fixed_edges: Vec<(NodeId, NodeId)>,
    pub precedences: Vec<(NodeId, NodeId)>,
    pub node_sets: Vec<Vec<NodeId>>,
    pub columns: EdgeColumns,
    pub notes: Vec<String>,
}

impl Draft {
    /// The node with this name, added if it is new.
    pub fn node(&mut self, name: &str) -> Result<NodeId, ReadError> {
        // Only one spelling of a number may share its entry, and the table must stay in proportion to the graph.
        let is_plain = name.starts_with(|digit| matches!(digit, '1'..='9'));
        let node = match name.parse::<usize>().ok().filter(|&number| is_plain && number / 8 <= self.node_count) {
            Some(number) => *slot(&mut self.by_number, number).get_or_insert_with(|| self.graph.node(name)),
            None => self.graph.node(name),
        };
        self.node_count = self.node_count.max(node.index() + 1);
        limits::check(self.node_count, MAX_NODES, "nodes").map(|()| node)
    }

    /// Adds nodes that are named by numbers.
    pub fn numbered_nodes(&mut self, numbers: impl Iterator<Item = usize>) -> Result<Vec<NodeId>, ReadError> {
        numbers.map(|number| self.node(&number.to_string())).collect()
    }

    pub fn node_count(&self) -> usize {
        self.node_count
    }

    pub fn edge(&mut self, from: NodeId, to: NodeId, length: f64, two_way: bool) -> Result<EdgeId, ReadError> {
        self.has_one_way_edge |= !two_way;
        let added = if two_way { self.graph.add_edge(from, to, length) } else { self.graph.add_arc(from, to, length) };
        let edge = added.map_err(|error| ReadError::new(error.to_string()))?;
        limits::check(edge.index() + 1, MAX_EDGES, "edges").map(|()| edge)
    }

    pub fn has_one_way_edge(&self) -> bool {
        self.has_one_way_edge
    }

    pub fn set_label(&mut self, node: NodeId, label: &str) {
        if !label.trim().is_empty() {
            *slot(&mut self.labels, node.index()) = Some(label.trim().into());
        }
    }

    pub fn place(&mut self, node: NodeId) -> &mut Place {
        slot(&mut self.places, node.index())
    }

    pub fn set_edge_key(&mut self, edge_index: usize, key: &str) {
        if !key.is_empty() {
            *slot(&mut self.edge_keys, edge_index) = Some(key.into());
        }
    }

    pub fn set_edge_street(&mut self, edge_index: usize, street: Option<Arc<str>>) {
        if street.is_some() {
            *slot(&mut self.edge_streets, edge_index) = street;
        }
    }

    /// Takes a WKT `LINESTRING`. Any other text leaves the edge straight, which changes no route.
    pub fn set_edge_geometry(&mut self, edge_index: usize, text: &str) {
        if let Some(line) = geometry::line_string(text) {
            self.set_edge_line(edge_index, line);
        }
    }

    pub fn set_edge_line(&mut self, edge_index: usize, line: Box<[Point]>) {
        *slot(&mut self.edge_geometries, edge_index) = line;
    }

    pub fn finish(self, format: Format) -> Result<Network, ReadError> {
        if self.node_count == 0 {
            return Err(ReadError::new(format!("read as {format}, it has no nodes")));
        }
        let mut network = Network::new(self.graph.build());
        network.format = Some(format);
        network.weight = self.weight;
        network.weight_candidates = self.weight_candidates;
        network.notes = self.notes;
        network.notes.extend(remarks::about(&network.graph, format));
        network.labels = self.labels;
        network.edge_keys = self.edge_keys;
        network.edge_streets = self.edge_streets;
        network.unit = self.unit;
        network.fixed_edges = self.fixed_edges;
        network.precedences = self.precedences;
        network.node_sets = self.node_sets;
        network.columns = self.columns;
        geometry::attach(&mut network, &self.places, self.xy_are_degrees, self.edge_geometries);
        Ok(network)
    }
}

/// Checks the lines of a format that has no closing mark, where a cut within the last number leaves no other trace.
pub(super) fn check_unmarked_end(text: &str, draft: &mut Draft) -> Result<(), ReadError> {
    // Typed files often lack the last line end, but they are short; interrupted copies stop at a whole block.
    const BLOCK: usize = 4096;
    if text.len() >= BLOCK && !text.ends_with('\n') {
        draft.notes.push("the last line has no line end; check that the file was not cut short".into());
    }
    limits::check_lines(text)
}
