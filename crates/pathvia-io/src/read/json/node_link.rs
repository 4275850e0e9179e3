//! Lists of nodes and edges, as NetworkX, D3, graphology, Gephi and Cytoscape write them.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use serde_json::value::RawValue;

use super::document::{Document, Object, is_list, is_object, is_string, items, text_of};
use super::lists::{Lists, end_names, flattened};
use crate::error::quoted;
use crate::read::collector::Collector;
use crate::read::draft::Draft;
use crate::{ReadError, ReadOptions};

pub(super) fn read(
    document: &Document,
    lists: &Lists,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<(), ReadError> {
    if let Some(name) = &lists.unusual_name {
        draft.notes.push(format!("the list {} was read as the edges", quoted(name)));
    }
    let mut collector = Collector::new(document.text, options, draft);
    collector.describe_graph(&lists.graph.child("graph").attributes());
    let ends = lists.edges.iter().map(|raw| Edge::new(raw).map(|edge| edge.ends).map_err(document.at(raw)));
    let ids = Ids::new(document, lists, &ends.collect::<Result<Vec<_>, _>>()?)?;
    for ((_, raw), id) in lists.nodes.iter().zip(&ids.names) {
        let node = collector.declare(id).map_err(document.at(raw))?;
        let mut object = flattened(raw).unwrap_or_default();
        object.0.extend(object.child("position").0);
        collector.describe(node, &object.attributes()).map_err(document.at(raw))?;
    }
    if ids.by_position {
        collector.draft.notes.push("the edges name their ends by position in the list of nodes".into());
    }
    // Only NetworkX writes `multigraph`. Its graphs have one direction, and an edge's members are the user's.
    let is_networkx = lists.graph.has("multigraph") && lists.graph.has("directed");
    let mut needs_default = false;
    for &raw in &lists.edges {
        let mut add = || {
            let edge = Edge::new(raw)?;
            let two_way = if is_networkx { None } else { edge.stated_two_way()? };
            needs_default |= two_way.is_none();
            let ends = [collector.mention(&ids.of(edge.ends[0])?)?, collector.mention(&ids.of(edge.ends[1])?)?];
            collector.edge(ends, two_way, &edge.members.attributes(), document.offset(raw))
        };
        add().map_err(document.at(raw))?;
    }
    // graphology's edges are directed unless they, or its options, say otherwise.
    let graphology = lists.graph.child("options").text("type").map(|kind| kind != "undirected");
    let directed = lists.graph.flag("directed")?.or(graphology);
    if directed.is_none() && needs_default && !options.undirected {
        collector.draft.notes.push("the file has no `\"directed\": true`, so its edges were read as two-way".into());
    }
    collector.finish(directed != Some(true))
}

struct Edge<'a> {
    ends: [&'a RawValue; 2],
    /// All but the ends.
    members: Object<'a>,
}

impl<'a> Edge<'a> {
    fn new(raw: &'a RawValue) -> Result<Self, ReadError> {
        if is_list(raw) {
            return Self::from_tuple(raw);
        }
        let mut members = flattened(raw)?;
        let names = end_names(&members)?;
        // D3 replaces an end by the node itself.
        let ends = names.map(|name| members.child(name).get(&["id"]).or(members.get(&[name])).unwrap_or(raw));
        members.0.retain(|(name, _)| !names.contains(&&**name));
        Ok(Self { ends, members })
    }

    fn from_tuple(raw: &'a RawValue) -> Result<Self, ReadError> {
        let (ends, members) = match items(raw).unwrap_or_default()[..] {
            [from, to] => ([from, to], Object::default()),
            [from, to, attributes] if is_object(attributes) => ([from, to], Object::new(attributes)?),
            [from, to, length] => ([from, to], Object(vec![("weight".into(), length)])),
            _ => return Err(ReadError::new("an edge that is a list must be [from, to] or [from, to, length]")),
        };
        Ok(Self { ends, members })
    }

    fn stated_two_way(&self) -> Result<Option<bool>, ReadError> {
        Ok(self.members.flag("undirected")?.or(self.members.flag("directed")?.map(|directed| !directed)))
    }
}

/// The nodes' ids, and how edges refer to them.
#[derive(Default)]
struct Ids<'a> {
    names: Vec<Cow<'a, str>>,
    /// As in D3 before version 4 and NetworkX before 2.
    by_position: bool,
    /// For Cytoscape, NetworkX prints each node as its `id`, but edges name the node itself, which is its `value`.
    by_value: HashMap<Cow<'a, str>, usize>,
}

impl<'a> Ids<'a> {
    fn new(document: &Document<'a>, lists: &Lists<'a>, ends: &[[&'a RawValue; 2]]) -> Result<Self, ReadError> {
        let keys: Option<Vec<_>> = lists.nodes.iter().map(|(key, _)| key.clone().map(Cow::Owned)).collect();
        if let Some(names) = keys {
            return Ok(Self { names, ..Self::default() });
        }
        let nodes = || lists.nodes.iter().map(|&(_, raw)| raw);
        // A node that is no object is its own id.
        let member = |raw: &'a RawValue, names: &[&str]| flattened(raw).map_or(Some(raw), |node| node.get(names));
        let ends = || ends.iter().flatten().copied();
        let has_number_ends = ends().next().is_some() && ends().all(|end| end.get().parse::<usize>().is_ok());
        let has_ids = nodes().any(|raw| member(raw, &["id", "key"]).is_some());
        if !has_ids && has_number_ends {
            let names = (0..lists.nodes.len()).map(|position| position.to_string().into()).collect();
            return Ok(Self { names, by_position: true, ..Self::default() });
        }
        let id_names: &[&str] = if has_ids { &["id", "key"] } else { &["name"] };
        let id = |raw| member(raw, id_names).ok_or_else(|| document.at(raw)(ReadError::new("this node has no `id`")));
        let ids: Vec<_> = nodes().map(id).collect::<Result<_, _>>()?;
        let mut result = Self { names: ids.iter().copied().map(text_of).collect(), ..Self::default() };
        let known: HashSet<_> = result.names.iter().cloned().collect();
        if lists.is_cytoscape && lists.graph.has("multigraph") {
            let values = nodes().zip(0..).filter_map(|(raw, index)| Some((text_of(member(raw, &["value"])?), index)));
            result.by_value = values.filter(|(value, _)| !known.contains(value)).collect();
        }
        if !has_number_ends || !ids.iter().copied().all(is_string) {
            return Ok(result);
        }
        let fit_as_ids = ends().all(|end| known.contains(end.get()) || result.by_value.contains_key(end.get()));
        let at_position = |end: &RawValue| end.get().parse().ok().and_then(|index: usize| result.names.get(index));
        let fit_as_positions = ends().all(|end| at_position(end).is_some());
        let readings_differ = ends().any(|end| at_position(end).is_some_and(|id| id != end.get()));
        if fit_as_ids && fit_as_positions && readings_differ && !lists.is_cytoscape {
            return Err(ReadError::new(
                "the ids are strings but the edges' ends are numbers, which could be ids or positions; write both as strings",
            ));
        }
        result.by_position = !fit_as_ids;
        Ok(result)
    }

    fn of(&self, end: &'a RawValue) -> Result<Cow<'a, str>, ReadError> {
        if !self.by_position {
            let name = text_of(end);
            return Ok(self.by_value.get(&name).map_or(name, |&index| self.names[index].clone()));
        }
        let id = end.get().parse().ok().and_then(|position: usize| self.names.get(position).cloned());
        id.ok_or_else(|| ReadError::new(format!("there is no node at position {end}, counting from 0")))
    }
}
