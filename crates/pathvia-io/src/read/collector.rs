//! Gathers the nodes and edges of the formats in which both carry named attributes.
//!
//! The weight and the direction are known only at the end of such a file, so edges wait here until then.

use std::borrow::Cow;
use std::collections::HashMap;

use pathvia::NodeId;

use super::draft::Draft;
use super::geometry::{self, Axis};
use super::{length, weight};
use crate::edge_columns::{Cells, ColumnWriter, Kind};
use crate::error::quoted;
use crate::limits::{self, MAX_ATTRIBUTES, MAX_EDGES};
use crate::names::{did_you_mean, nearest};
use crate::text::{composed, line_at};
use crate::{Point, ReadError, ReadOptions};

/// A name and its value.
pub(super) type Attribute<'a> = (Cow<'a, str>, Cow<'a, str>);

pub(super) fn value<'a>(attributes: &'a [Attribute], wanted: &str) -> Option<&'a str> {
    attributes.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|(_, value)| &**value)
}

/// The value of the flag `name`.
pub(super) fn flag(name: &str, value: &str) -> Result<bool, ReadError> {
    match value.trim().to_ascii_lowercase().as_str() {
        "1" | "true" => Ok(true),
        "0" | "false" => Ok(false),
        _ => Err(ReadError::new(format!("`{name}` must be true, false, 1 or 0, not {}", quoted(value)))),
    }
}

/// Puts an error on the line that holds a byte of the text.
pub(super) fn at(text: &str, offset: usize) -> impl Fn(ReadError) -> ReadError {
    move |error| error.at_line(line_at(text.as_bytes(), offset))
}

/// Finds the lines of many offsets that are nearly in order, without counting from the top each time.
struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl LineCounter<'_> {
    fn at(&mut self, offset: usize) -> usize {
        let offset = offset.min(self.text.len());
        let passed = memchr::memchr_iter(b'\n', &self.text[offset.min(self.offset)..offset.max(self.offset)]).count();
        self.line = if offset < self.offset { self.line - passed } else { self.line + passed };
        self.offset = offset;
        self.line
    }
}

struct PendingEdge {
    ends: [NodeId; 2],
    two_way: Option<bool>,
    offset: usize,
    key: Option<Box<str>>,
    line: Option<Box<[Point]>>,
}

/// What is known of one edge attribute.
#[derive(Default)]
struct Column {
    /// Its number among the columns that the network keeps, if it is kept.
    kept: Option<usize>,
    /// The number of edges on which it is a number.
    numbers: usize,
    /// The edges that have it, in order and up to the first fault. `None` is the length that means no edge.
    lengths: Vec<(usize, Option<f64>)>,
    /// The first edge on which it is no length.
    fault: Option<(usize, ReadError)>,
}

/// What a format's own specification says of two attributes.
#[derive(Clone, Copy)]
pub(super) struct Conventions {
    /// The attribute that is an edge's length.
    pub length: &'static str,
    /// An attribute that is something else in a file that has the first.
    pub not_length: &'static str,
    /// The value of either on an edge that lacks it.
    pub default: f64,
}

pub(super) struct Collector<'a> {
    text: &'a str,
    options: &'a ReadOptions,
    pub draft: &'a mut Draft,
    /// Each node's id, and whether it has been declared, by node index.
    nodes: Vec<(Box<str>, bool)>,
    labels: Vec<(NodeId, Box<str>)>,
    edges: Vec<PendingEdge>,
    names: Vec<String>,
    columns: HashMap<String, Column>,
    attribute_bytes: usize,
    conventions: Option<Conventions>,
    /// Has a record for each of `edges`.
    kept: ColumnWriter,
    cells: Cells,
}

impl<'a> Collector<'a> {
    pub fn new(text: &'a str, options: &'a ReadOptions, draft: &'a mut Draft) -> Self {
        let (nodes, labels, edges, names, columns) = Default::default();
        let (kept, cells) = (ColumnWriter::new(Kind::Attributes), Cells::default());
        Self {
            text,
            options,
            draft,
            nodes,
            labels,
            edges,
            names,
            columns,
            attribute_bytes: 0,
            conventions: None,
            kept,
            cells,
        }
    }

    pub fn follow(&mut self, conventions: Conventions) {
        self.conventions = Some(conventions);
    }

    /// A default or a DOT statement gives one value to many owners, so a short file could stand for any amount.
    fn charge(&mut self, attributes: &[Attribute]) -> Result<(), ReadError> {
        self.attribute_bytes += attributes.iter().map(|(name, value)| 1 + name.len() + value.len()).sum::<usize>();
        limits::check_shared_attributes(self.attribute_bytes, self.text.len())
    }

    /// The node with this id, which need not have been declared yet.
    pub fn mention(&mut self, id: &str) -> Result<NodeId, ReadError> {
        // Escapes can spell a decomposed accent, which decoding the text could not see.
        let id = composed(id);
        let node = self.draft.node(&id)?;
        if node.index() == self.nodes.len() {
            self.nodes.push((id.into(), false));
        }
        Ok(node)
    }

    pub fn declare(&mut self, id: &str) -> Result<NodeId, ReadError> {
        let node = self.mention(id)?;
        if std::mem::replace(&mut self.nodes[node.index()].1, true) {
            return Err(ReadError::new(format!("two nodes have the id {}", quoted(id))));
        }
        Ok(node)
    }

    /// Takes a node's label and coordinates. One that is not a number leaves the node without a position.
    pub fn describe(&mut self, node: NodeId, attributes: &[Attribute]) -> Result<(), ReadError> {
        self.charge(attributes)?;
        let label = ["label", "name"].iter().find_map(|name| value(attributes, name).filter(|label| !label.is_empty()));
        if let Some(label) = label {
            self.draft.set_label(node, &composed(label));
            self.labels.push((node, label.trim().into()));
        }
        let position = value(attributes, "pos").unwrap_or_default().trim_matches(['[', ']', '(', ')', '!']);
        let named = attributes.iter().filter_map(|(name, value)| Some((Axis::named(name)?, &**value)));
        for (axis, value) in [Axis::X, Axis::Y].into_iter().zip(position.split(',')).chain(named) {
            if let Ok(value) = value.trim().parse() {
                self.draft.place(node).set(axis, value);
            }
        }
        Ok(())
    }

    /// Takes the attributes of the graph itself.
    pub fn describe_graph(&mut self, attributes: &[Attribute]) {
        let system = value(attributes, "crs").unwrap_or_default().to_ascii_lowercase();
        self.draft.xy_are_degrees |= ["epsg:4326", "proj=longlat", "crs84"].iter().any(|mark| system.contains(mark));
    }

    /// Adds the edge that starts at a byte `offset`. `two_way` is `None` if the graph's direction decides.
    pub fn edge(
        &mut self,
        ends: [NodeId; 2],
        two_way: Option<bool>,
        attributes: &[Attribute],
        offset: usize,
    ) -> Result<(), ReadError> {
        self.charge(attributes)?;
        let index = self.edges.len();
        limits::check(index + 1, MAX_EDGES, "edges")?;
        let key = value(attributes, "id").or_else(|| value(attributes, "key")).map(Into::into);
        // Any text but a WKT line leaves the edge straight, which changes no route.
        let line = value(attributes, "geometry").and_then(geometry::line_string);
        self.edges.push(PendingEdge { ends, two_way, offset, key, line });
        let is_structure = |name: &str| matches!(name, "id" | "key" | "source" | "target" | "directed" | "undirected");
        self.cells.clear();
        for (name, value) in attributes.iter().filter(|(name, _)| !is_structure(name)) {
            self.record(index, name, value)?;
        }
        self.kept.record(&self.cells);
        Ok(())
    }

    fn record(&mut self, edge: usize, name: &str, value: &str) -> Result<(), ReadError> {
        let column = match self.columns.get_mut(name) {
            Some(column) => column,
            None => {
                self.names.push(name.into());
                limits::check(self.names.len(), MAX_ATTRIBUTES, "edge attributes")?;
                let is_kept = !self.options.drop_columns && !name.eq_ignore_ascii_case("geometry");
                let kept = is_kept.then(|| self.kept.add_column(name));
                self.columns.entry(name.into()).or_insert(Column { kept, ..Column::default() })
            }
        };
        if let Some(kept) = column.kept {
            self.cells.push(kept, value.trim());
        }
        column.numbers += usize::from(value.trim().parse().is_ok_and(f64::is_finite));
        if column.fault.is_none() {
            let is_repeat = column.lengths.last().is_some_and(|&(last, _)| last == edge);
            match length::parse_unless(value, self.options.no_edge) {
                Ok(_) if is_repeat => column.fault = Some((edge, ReadError::new("it is given twice"))),
                Ok(length) => column.lengths.push((edge, length)),
                Err(error) => column.fault = Some((edge, error)),
            }
        }
        Ok(())
    }

    pub fn has_edge_that_is_not(&self, two_way: bool) -> bool {
        self.edges.iter().any(|edge| edge.two_way == Some(!two_way))
    }

    /// `two_way` is the direction of the edges that state none.
    pub fn finish(mut self, two_way: bool) -> Result<(), ReadError> {
        self.check_declarations()?;
        self.note_shadowed_label();
        let chosen = self.choose_weight()?.map(str::to_owned);
        let lengths = match &chosen {
            Some(name) => self.lengths(name)?,
            None => vec![Some(1.0); self.edges.len()],
        };
        let edge_count = self.edges.len();
        let mut lines = LineCounter { text: self.text.as_bytes(), offset: 0, line: 1 };
        for (record, (edge, length)) in self.edges.drain(..).zip(lengths).enumerate() {
            let Some(length) = length else { continue };
            self.kept.item(record, Some(lines.at(edge.offset)));
            self.kept.edge(false);
            let added = self.draft.edge(edge.ends[0], edge.ends[1], length, edge.two_way.unwrap_or(two_way))?;
            self.draft.set_edge_key(added.index(), edge.key.as_deref().unwrap_or_default());
            edge.line.into_iter().for_each(|line| self.draft.set_edge_line(added.index(), line));
        }
        let is_complete = |name: &&String| self.columns[*name].numbers == edge_count || self.default_of(name).is_some();
        let candidates = self.names.iter().filter(is_complete).cloned().collect();
        weight::record(chosen.as_deref(), candidates, self.options, self.draft);
        if self.columns.iter().any(|(name, column)| column.kept.is_some() && Some(name) != chosen.as_ref()) {
            self.draft.columns = self.kept.finish();
        }
        Ok(())
    }

    fn choose_weight<'s>(&'s self) -> Result<Option<&'s str>, ReadError> {
        let choose = |names: Vec<&'s str>| {
            let has_numbers = |index: usize| self.columns[names[index]].numbers > 0;
            Ok(weight::choose_among(&names, has_numbers, self.options)?.map(|index| names[index]))
        };
        let mut names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        let applies = |conventions: &Conventions| self.options.weight.is_none() && names.contains(&conventions.length);
        let Some(conventions) = self.conventions.filter(applies) else { return choose(names) };
        // The user's own attribute for a length says more than one that the format draws by.
        names.retain(|&name| ![conventions.length, conventions.not_length].contains(&name) && weight::is_length(name));
        Ok(choose(names)?.or(Some(conventions.length)))
    }

    fn default_of(&self, name: &str) -> Option<f64> {
        let has_default = |conventions: &Conventions| [conventions.length, conventions.not_length].contains(&name);
        self.conventions.filter(has_default).map(|conventions| conventions.default)
    }

    /// Each edge's value of an attribute; `None` is no edge.
    fn lengths(&mut self, name: &str) -> Result<Vec<Option<f64>>, ReadError> {
        let (column, default) = (&self.columns[name], self.default_of(name));
        let mut given = column.lengths.iter().peekable();
        let mut lengths = Vec::with_capacity(self.edges.len());
        for (index, edge) in self.edges.iter().enumerate() {
            let refuse = |predicate: String| Err(self.on_edge(edge, ReadError::new(predicate)));
            if let Some((_, fault)) = column.fault.as_ref().filter(|(faulty, _)| *faulty == index) {
                return refuse(format!("has a bad {}: {}", quoted(name), fault.cause));
            }
            match given.next_if(|&&(owner, _)| owner == index) {
                Some(&(_, length)) => lengths.push(length),
                None if default.is_some() => lengths.push(default),
                None => return refuse(format!("has no {}, though others do; {}", quoted(name), weight::UNIT_HINT)),
            }
        }
        let lacking = self.edges.len() - column.lengths.len();
        if let Some(default) = default.filter(|_| lacking > 0) {
            let name = quoted(name);
            self.draft
                .notes
                .push(format!("{name} is missing on {lacking} of the edges, and is {default} there by default"));
        }
        Ok(lengths)
    }

    /// Completes a sentence about an edge.
    fn on_edge(&self, edge: &PendingEdge, error: ReadError) -> ReadError {
        let [from, to] = edge.ends.map(|node| quoted(&self.nodes[node.index()].0));
        at(self.text, edge.offset)(ReadError::new(format!("the edge from {from} to {to} {}", error.cause)))
    }

    /// In a file that declares its nodes, an edge to any other is a slip of the pen.
    fn check_declarations(&self) -> Result<(), ReadError> {
        let declared = || self.nodes.iter().filter(|(_, is_declared)| *is_declared).map(|(id, _)| &**id);
        let mut ends = self.edges.iter().flat_map(|edge| edge.ends.map(|end| (edge, &self.nodes[end.index()])));
        match ends.find(|(_, (_, is_declared))| !is_declared) {
            Some((edge, (id, _))) if declared().next().is_some() => {
                let hint = did_you_mean(nearest(id, declared()));
                Err(self.on_edge(edge, ReadError::new(format!("names {}, which is no node's id{hint}", quoted(id)))))
            }
            _ => Ok(()),
        }
    }

    /// NetworkX numbers GML nodes from 0 and moves their own numbers to labels, where the ids hide them.
    fn note_shadowed_label(&mut self) {
        if self.labels.is_empty() {
            return;
        }
        let ids: HashMap<&str, usize> = self.nodes.iter().map(|(id, _)| &**id).zip(0..).collect();
        let is_shadowed =
            |(node, label): &&(NodeId, Box<str>)| ids.get(&**label).is_some_and(|&other| other != node.index());
        if let Some((_, label)) = self.labels.iter().find(is_shadowed) {
            self.draft.notes.push(format!(
                "some labels, such as {}, are other nodes' ids; such a name means the id",
                quoted(label)
            ));
        }
    }
}
