//! The body of a prepared file: a named section for each field of a network.
//!
//! Both functions name every field, so a new one does not compile until it is stored. It gets a new section, which
//! is left out while the field is empty. So older files still open, and an older pathvia refuses just those files
//! that hold something it would lose. Any change to a section that exists needs a new version.

use std::sync::OnceLock;

use pathvia::{Graph, NodeId};

use super::codec::{Malformed, Reader, Writer};
use super::envelope::{damaged, newer};
use super::values;
use crate::error::quoted;
use crate::network::Lookups;
use crate::{Format, Network, ReadError, Unit};

pub(super) fn write(network: &Network, out: &mut Writer) {
    let Network {
        graph,
        format,
        weight,
        unit,
        weight_candidates,
        notes,
        labels,
        coordinate_system,
        positions,
        edge_geometries,
        edge_keys,
        edge_streets,
        no_stopping,
        fixed_edges,
        was_prepared: _,
        // Asked for below, which builds it.
        snap_index: _,
        // Quick to make again, and not every query needs them.
        lookups: _,
    } = network;
    let (node_count, edge_count) = (graph.node_count(), graph.edge_count());
    out.text("graph");
    out.bytes(&graph.to_bytes());
    write_word(out, "format", format.map(Format::name));
    write_word(out, "weight", weight.as_deref());
    write_word(out, "unit", unit.map(Unit::name));
    write_list(out, "weight candidates", weight_candidates, values::write_sentences);
    write_list(out, "notes", notes, values::write_sentences);
    write_list(out, "labels", first(node_count, labels), values::write_texts);
    write_word(out, "coordinate system", coordinate_system.map(values::system_name));
    write_list(out, "positions", first(node_count, positions), values::write_positions);
    write_list(out, "edge geometries", first(edge_count, edge_geometries), values::write_lines);
    write_list(out, "edge keys", first(edge_count, edge_keys), values::write_texts);
    write_list(out, "edge streets", first(edge_count, edge_streets), values::write_shared_texts);
    write_list(out, "no stopping", no_stopping, values::write_nodes);
    write_list(out, "fixed edges", fixed_edges, values::write_pairs);
    write_list(out, "snap tree", network.snap_index().entries(), values::write_snap_tree);
}

pub(super) fn read(body: &[u8]) -> Result<Network, ReadError> {
    let mut sections = Sections::split(body).map_err(|Malformed| damaged())?;
    let graph = Graph::from_bytes(sections.take("graph").ok_or_else(damaged)?)
        .map_err(|error| ReadError::new(format!("{error}; prepare it again")))?;
    let (node_count, edge_count) = (graph.node_count(), graph.edge_count());
    let nodes: Vec<NodeId> = graph.nodes().collect();
    let network = Network {
        graph,
        format: sections.word("format", |name| name.parse().ok())?,
        weight: sections.word("weight", |name| Some(name.into()))?,
        unit: sections.word("unit", values::unit_named)?,
        weight_candidates: sections.value("weight candidates", values::read_sentences)?,
        notes: sections.value("notes", values::read_sentences)?,
        labels: sections.value("labels", |input| values::read_texts(input, node_count))?,
        coordinate_system: sections.word("coordinate system", values::system_named)?,
        positions: sections.value("positions", |input| values::read_positions(input, node_count))?,
        edge_geometries: sections.value("edge geometries", |input| values::read_lines(input, edge_count))?,
        edge_keys: sections.value("edge keys", |input| values::read_texts(input, edge_count))?,
        edge_streets: sections.value("edge streets", |input| values::read_shared_texts(input, edge_count))?,
        no_stopping: sections.value("no stopping", |input| values::read_nodes(input, &nodes))?,
        fixed_edges: sections.value("fixed edges", |input| values::read_pairs(input, &nodes))?,
        was_prepared: true,
        snap_index: sections.value("snap tree", |input| values::read_snap_tree(input, &nodes).map(OnceLock::from))?,
        lookups: Lookups::default(),
    };
    match sections.0.first() {
        None => Ok(network),
        Some((name, _)) => Err(unknown("section", name)),
    }
}

/// What lies past the graph's end belongs to nothing.
fn first<T>(count: usize, items: &[T]) -> &[T] {
    &items[..count.min(items.len())]
}

fn write_word(out: &mut Writer, name: &str, word: Option<&str>) {
    if let Some(word) = word {
        out.text(name);
        out.text(word);
    }
}

fn write_list<T>(out: &mut Writer, name: &str, items: &[T], write: fn(&mut Writer, &[T])) {
    if !items.is_empty() {
        let mut content = Writer::default();
        write(&mut content, items);
        out.text(name);
        out.bytes(&content.0);
    }
}

fn unknown(kind: &str, name: &str) -> ReadError {
    newer(&format!("has the {kind} {}, which this pathvia does not know", quoted(name)))
}

/// The name and the content of each section that has not been read.
struct Sections<'a>(Vec<(&'a str, &'a [u8])>);

impl<'a> Sections<'a> {
    fn split(body: &'a [u8]) -> Result<Self, Malformed> {
        let (mut input, mut sections) = (Reader(body), Vec::new());
        while !input.0.is_empty() {
            sections.push((input.text()?, input.bytes()?));
        }
        Ok(Self(sections))
    }

    fn take(&mut self, name: &str) -> Option<&'a [u8]> {
        let index = self.0.iter().position(|&(known, _)| known == name)?;
        Some(self.0.remove(index).1)
    }

    fn word<T>(&mut self, name: &str, meaning: impl FnOnce(&str) -> Option<T>) -> Result<Option<T>, ReadError> {
        let Some(content) = self.take(name) else { return Ok(None) };
        let word = str::from_utf8(content).map_err(|_| damaged())?;
        meaning(word).map(Some).ok_or_else(|| unknown(name, word))
    }

    fn value<T: Default>(
        &mut self,
        name: &str,
        read: impl FnOnce(&mut Reader<'a>) -> Result<T, Malformed>,
    ) -> Result<T, ReadError> {
        let Some(mut input) = self.take(name).map(Reader) else { return Ok(T::default()) };
        read(&mut input).ok().filter(|_| input.0.is_empty()).ok_or_else(damaged)
    }
}
