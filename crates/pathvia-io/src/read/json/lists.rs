//! Finds the lists of nodes and edges in a JSON file, and tells whose conventions they follow.

use std::collections::HashSet;

use serde_json::value::RawValue;

use super::document::{Document, Object, Root, first_item, is_object, items};
use crate::ReadError;
use crate::error::{quoted, quoted_list};

/// The names that always hold the edges.
const EDGE_LISTS: [&str; 2] = ["links", "edges"];
const NODE_LISTS: [&str; 2] = ["nodes", "vertices"];

/// The members that name an edge's two ends, by preference.
const END_NAMES: [[&[&str]; 2]; 4] = [
    [&["source", "from", "src"], &["target", "to", "dst", "dest"]],
    [&["origin"], &["destination"]],
    [&["u"], &["v"]],
    [&["start"], &["end"]],
];

#[derive(Default)]
pub(super) struct Lists<'a> {
    /// The object that says what kind of graph this is.
    pub graph: Object<'a>,
    /// Each node, with its id if the nodes are the members of an object.
    pub nodes: Vec<(Option<String>, &'a RawValue)>,
    pub edges: Vec<&'a RawValue>,
    /// The name of the list of edges, if it is an unusual one.
    pub unusual_name: Option<String>,
    /// In Cytoscape's files an edge's ends are always ids.
    pub is_cytoscape: bool,
}

/// The object in `raw`, with those members of its `attributes` or `data` that it does not have itself.
pub(super) fn flattened(raw: &RawValue) -> Result<Object<'_>, ReadError> {
    let mut object = Object::new(raw)?;
    let own: HashSet<_> = object.0.iter().map(|(name, _)| name).collect();
    let nested = object.child("attributes").0.into_iter().chain(object.child("data").0);
    let nested: Vec<_> = nested.filter(|(name, _)| !own.contains(name)).collect();
    object.0.extend(nested);
    Ok(object)
}

/// The names of the members that hold this edge's ends.
pub(super) fn end_names(edge: &Object) -> Result<[&'static str; 2], ReadError> {
    let present = |names: &[&'static str]| names.iter().copied().find(|name| edge.has(name));
    let pair = END_NAMES.iter().find_map(|[source, target]| Some([present(source)?, present(target)?]));
    let missing = if present(END_NAMES[0][0]).is_some() { "target" } else { "source" };
    pair.ok_or_else(|| ReadError::new(format!("this edge has no `{missing}`")))
}

fn is_edge(raw: &RawValue) -> bool {
    flattened(raw).is_ok_and(|object| end_names(&object).is_ok())
}

pub(super) fn has_usual_edge_list(object: &Object) -> bool {
    object.get(&EDGE_LISTS).is_some() || object.child("elements").get(&EDGE_LISTS).is_some()
}

impl<'a> Lists<'a> {
    /// `None` if nothing in the file looks like edges.
    pub fn find(document: &Document<'a>) -> Result<Option<Self>, ReadError> {
        match &document.root {
            Root::List(items) if items.iter().all(|item| is_object(item)) => Ok(Self::from_elements(items)),
            Root::List(items) => Ok(Some(Self { edges: items.clone(), ..Self::default() })),
            Root::Object(root) => match Self::from_object(document, root)? {
                None => Self::from_child(document, root),
                found => Ok(found),
            },
        }
    }

    /// One list that holds nodes and edges alike, or only edges.
    fn from_elements(elements: &[&'a RawValue]) -> Option<Self> {
        let is_cytoscape = elements.iter().all(|raw| Object::new(raw).is_ok_and(|element| element.has("data")));
        if !is_cytoscape {
            let has_edge = elements.iter().any(|raw| is_edge(raw));
            return has_edge.then(|| Self { edges: elements.to_vec(), ..Self::default() });
        }
        let is_in_edges = |raw: &&RawValue| {
            let element = flattened(raw).unwrap_or_default();
            match element.text("group").as_deref() {
                Some("nodes") => false,
                Some("edges") => true,
                _ => element.has("source") || element.has("target"),
            }
        };
        let (edges, nodes): (Vec<_>, Vec<_>) = elements.iter().copied().partition(is_in_edges);
        let nodes = nodes.into_iter().map(|raw| (None, raw)).collect();
        (!edges.is_empty()).then(|| Self { nodes, edges, is_cytoscape, ..Self::default() })
    }

    fn from_object(document: &Document<'a>, graph: &Object<'a>) -> Result<Option<Self>, ReadError> {
        let elements = graph.child("elements");
        let is_cytoscape = !elements.0.is_empty();
        let holder = if is_cytoscape { &elements } else { graph };
        let (name, edges) = match only_member(document, holder, &EDGE_LISTS)? {
            Some(usual) => usual,
            None => {
                let flat = graph.get(&["elements"]).and_then(items).and_then(|list| Self::from_elements(&list));
                if let Some(flat) = flat.filter(|flat| flat.is_cytoscape) {
                    return Ok(Some(Self { graph: graph.clone(), ..flat }));
                }
                let Some(evident) = evident_edges(holder)? else { return Ok(None) };
                evident
            }
        };
        let nodes = match holder.get(&NODE_LISTS[..1]) {
            Some(_) => only_member(document, holder, &NODE_LISTS[..1])?,
            None => only_member(document, holder, &NODE_LISTS[1..])?.filter(|(_, raw)| items(raw).is_some()),
        };
        let nodes = match nodes {
            None => Vec::new(),
            Some((_, raw)) if is_object(raw) => {
                Object::new(raw)?.0.into_iter().map(|(id, raw)| (Some(id), raw)).collect()
            }
            Some((name, raw)) => document.list(name, raw)?.into_iter().map(|raw| (None, raw)).collect(),
        };
        Ok(Some(Self {
            graph: graph.clone(),
            nodes,
            edges: document.list(name, edges)?,
            unusual_name: (!EDGE_LISTS.contains(&name)).then(|| name.into()),
            is_cytoscape,
        }))
    }

    /// A graph that is wrapped in one more object, as in the JSON Graph Format and in many services' answers.
    fn from_child(document: &Document<'a>, root: &Object<'a>) -> Result<Option<Self>, ReadError> {
        let mut found = Vec::new();
        for (name, raw) in root.0.iter().filter(|(_, raw)| is_object(raw)) {
            found.extend(Self::from_object(document, &Object::new(raw)?)?.map(|lists| (name, lists)));
        }
        if found.len() > 1 {
            let names = quoted_list(found.iter().map(|(name, _)| name));
            return Err(ReadError::new(format!("each of {names} holds a graph; keep one graph in a file")));
        }
        let Some((_, mut lists)) = found.pop() else { return Ok(None) };
        lists.graph.0.extend(root.0.iter().filter(|(name, _)| name == "directed").cloned());
        Ok(Some(lists))
    }
}

type Member<'a, 'b> = (&'b str, &'a RawValue);

/// The one member that has any of these names.
fn only_member<'a, 'b>(
    document: &Document<'a>,
    object: &'b Object<'a>,
    names: &[&str],
) -> Result<Option<Member<'a, 'b>>, ReadError> {
    let mut found = object.0.iter().filter(|(name, _)| names.contains(&&**name));
    let Some((name, raw)) = found.next() else { return Ok(None) };
    match found.next() {
        Some((other, raw)) => {
            Err(document.at(raw)(ReadError::new(format!("there is `{other}` as well as `{name}`; keep one"))))
        }
        None => Ok(Some((name, raw))),
    }
}

/// The one list whose items name two ends.
fn evident_edges<'a, 'b>(object: &'b Object<'a>) -> Result<Option<Member<'a, 'b>>, ReadError> {
    let found: Vec<_> = object.0.iter().filter(|(_, raw)| first_item(raw).is_some_and(is_edge)).collect();
    match found[..] {
        [] => Ok(None),
        [(name, raw)] => Ok(Some((name, raw))),
        [(first, _), ..] => Err(ReadError::new(format!(
            "any of the lists {} could hold the edges; rename one, such as {}, to `edges`",
            quoted_list(found.iter().map(|(name, _)| name)),
            quoted(first)
        ))),
    }
}
