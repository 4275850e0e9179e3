//! GraphML, with the labels and positions that yEd adds.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Display;

use pathvia::NodeId;
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::collector::{Attribute, Collector, at, flag, value};
use super::draft::Draft;
use crate::error::quoted;
use crate::limits::{self, MAX_ATTRIBUTES};
use crate::{ReadError, ReadOptions};

type Attributes = Vec<Attribute<'static>>;

/// An element that has been opened and not yet closed.
enum Element {
    Root,
    Key {
        id: String,
        domain: String,
    },
    Default(String),
    Graph {
        two_way: bool,
        data: Attributes,
    },
    Node {
        node: NodeId,
        data: Attributes,
    },
    Edge {
        ends: [NodeId; 2],
        two_way: bool,
        data: Attributes,
        offset: usize,
    },
    /// A `data` element, or a yEd label.
    Data {
        name: String,
        text: String,
    },
    Other,
}

struct Reader<'a> {
    collector: Collector<'a>,
    open: Vec<Element>,
    /// The attribute name of each key id.
    keys: HashMap<String, String>,
    graph_defaults: Attributes,
    node_defaults: Attributes,
    edge_defaults: Attributes,
    graph_count: usize,
}

pub(super) fn read(text: &str, options: &ReadOptions, draft: &mut Draft) -> Result<(), ReadError> {
    let (open, keys, graph_defaults, node_defaults, edge_defaults) = Default::default();
    let collector = Collector::new(text, options, draft);
    let mut reader = Reader { collector, open, keys, graph_defaults, node_defaults, edge_defaults, graph_count: 0 };
    let mut xml = quick_xml::Reader::from_str(text);
    xml.config_mut().expand_empty_elements = true;
    loop {
        let offset = xml.buffer_position() as usize;
        match xml.read_event().map_err(malformed) {
            Ok(Event::Eof) if reader.open.is_empty() => break,
            event => event.and_then(|event| reader.take(event, offset)).map_err(at(text, offset))?,
        }
    }
    if reader.graph_count > 1 {
        reader.collector.draft.notes.push("nested graphs were flattened; a group stays as a node of its own".into());
    }
    reader.collector.finish(false)
}

fn malformed(error: impl Display) -> ReadError {
    ReadError::new(format!("the XML is malformed or cut short: {error}"))
}

fn xml_attributes(tag: &BytesStart) -> Result<Attributes, ReadError> {
    let mut attributes = Vec::new();
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(malformed)?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
        attributes.push((attribute.key.as_ref().to_owned().into(), value.into_owned().into()));
        limits::check(attributes.len(), MAX_ATTRIBUTES, "attributes in a tag")?;
    }
    Ok(attributes)
}

fn add_defaults(data: &mut Attributes, defaults: &Attributes) {
    let missing: Vec<_> =
        defaults.iter().filter(|(name, _)| data.iter().all(|(given, _)| given != name)).cloned().collect();
    data.extend(missing);
}

impl Reader<'_> {
    fn take(&mut self, event: Event, offset: usize) -> Result<(), ReadError> {
        let content = match &event {
            Event::Start(tag) => {
                let element = self.start(tag, offset)?;
                self.open.push(element);
                return limits::check_nesting(self.open.len());
            }
            Event::End(_) => return self.end(),
            Event::Eof => return Err(ReadError::new("the file ends before </graphml>; is it cut short?")),
            Event::Text(text) => text.xml10_content(),
            Event::CData(text) => text.xml10_content(),
            // Only XML's own entities are expanded, so a DOCTYPE can neither fetch nor multiply anything.
            Event::GeneralRef(name) => Cow::Owned(
                quick_xml::escape::unescape(&format!("&{};", name.xml10_content())).map_err(malformed)?.into_owned(),
            ),
            _ => return Ok(()),
        };
        if let Some(Element::Data { text, .. } | Element::Default(text)) = self.open.last_mut() {
            text.push_str(&content);
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart, offset: usize) -> Result<Element, ReadError> {
        let name = tag.local_name();
        let name: &str = name.as_ref();
        let attributes = xml_attributes(tag)?;
        let required = |wanted: &str| {
            value(&attributes, wanted).ok_or_else(|| ReadError::new(format!("this <{name}> has no `{wanted}`")))
        };
        Ok(match (name, self.open.last()) {
            ("graphml", None) => Element::Root,
            (_, None) => return Err(ReadError::new(format!("the XML starts with {}, not with graphml", quoted(name)))),
            ("NodeLabel" | "EdgeLabel", _) => Element::Data { name: "label".into(), text: String::new() },
            ("Geometry", _) => {
                self.take_yed_box(&attributes);
                Element::Other
            }
            // Inside data and extensions, GraphML's names mean nothing.
            (_, Some(Element::Data { .. } | Element::Default(_) | Element::Other)) => Element::Other,
            ("key", Some(Element::Root)) => {
                let id = required("id")?;
                if self.keys.insert(id.into(), value(&attributes, "attr.name").unwrap_or(id).into()).is_some() {
                    return Err(ReadError::new(format!("two keys have the id {}", quoted(id))));
                }
                limits::check(self.keys.len(), MAX_ATTRIBUTES, "keys")?;
                Element::Key { id: id.into(), domain: value(&attributes, "for").unwrap_or("all").into() }
            }
            ("default", Some(Element::Key { .. })) => Element::Default(String::new()),
            ("graph", _) => self.start_graph(value(&attributes, "edgedefault"))?,
            ("node", Some(Element::Graph { .. })) => {
                Element::Node { node: self.collector.declare(required("id")?)?, data: Vec::new() }
            }
            ("edge", Some(&Element::Graph { two_way, .. })) => Element::Edge {
                ends: [self.collector.mention(required("source")?)?, self.collector.mention(required("target")?)?],
                two_way: value(&attributes, "directed")
                    .map_or(Ok(two_way), |value| flag("directed", value).map(|is| !is))?,
                data: value(&attributes, "id").map(|id| ("id".into(), id.to_owned().into())).into_iter().collect(),
                offset,
            },
            ("data", _) => {
                let key = required("key")?;
                let name = self
                    .keys
                    .get(key)
                    .ok_or_else(|| ReadError::new(format!("no <key> above has the id {}", quoted(key))))?;
                Element::Data { name: name.clone(), text: String::new() }
            }
            ("node" | "edge", _) => {
                return Err(ReadError::new(format!("this <{name}> is not directly inside a <graph>")));
            }
            ("hyperedge" | "locator", _) => return Err(ReadError::new(format!("GraphML's <{name}> is not supported"))),
            _ => Element::Other,
        })
    }

    fn start_graph(&mut self, direction: Option<&str>) -> Result<Element, ReadError> {
        let outer = self.open.iter().rev().find_map(|element| match element {
            Element::Graph { two_way, .. } => Some(*two_way),
            _ => None,
        });
        if outer.is_none() && self.graph_count > 0 {
            return Err(ReadError::new("a second graph starts here; keep one graph in a file"));
        }
        self.graph_count += 1;
        let two_way = match direction {
            Some("directed") => false,
            Some("undirected") => true,
            Some(other) => {
                return Err(ReadError::new(format!(
                    "edgedefault must be directed or undirected, not {}",
                    quoted(other)
                )));
            }
            None => outer.unwrap_or_else(|| {
                self.collector.draft.notes.push("the graph has no edgedefault, so it was read as undirected".into());
                true
            }),
        };
        Ok(Element::Graph { two_way, data: Vec::new() })
    }

    /// yEd gives the top left corner of a node's box, with y growing downwards.
    fn take_yed_box(&mut self, attributes: &Attributes) {
        let number = |name| value(attributes, name).and_then(|value| value.parse::<f64>().ok());
        if let [Some(x), Some(y), Some(width), Some(height)] = ["x", "y", "width", "height"].map(number) {
            self.add_data("pos".into(), format!("{},{}", x + width / 2.0, -y - height / 2.0));
        }
    }

    fn add_data(&mut self, name: String, text: String) {
        let owner = self.open.iter_mut().rev().find_map(|element| match element {
            Element::Graph { data, .. } | Element::Node { data, .. } | Element::Edge { data, .. } => Some(data),
            _ => None,
        });
        owner.into_iter().for_each(|data| data.push((name.clone().into(), text.trim().to_owned().into())));
    }

    fn end(&mut self) -> Result<(), ReadError> {
        match (self.open.pop(), self.open.last()) {
            (Some(Element::Default(text)), Some(Element::Key { id, domain })) => {
                let defaults = [&mut self.graph_defaults, &mut self.node_defaults, &mut self.edge_defaults];
                for (owner, defaults) in ["graph", "node", "edge"].into_iter().zip(defaults) {
                    if domain == owner || domain == "all" {
                        defaults.retain(|(name, _)| *name != self.keys[id]);
                        defaults.push((self.keys[id].clone().into(), text.trim().to_owned().into()));
                    }
                }
            }
            (Some(Element::Data { name, text }), _) => self.add_data(name, text),
            (Some(Element::Graph { mut data, .. }), Some(Element::Root)) => {
                add_defaults(&mut data, &self.graph_defaults);
                self.collector.describe_graph(&data);
            }
            (Some(Element::Node { node, mut data }), _) => {
                add_defaults(&mut data, &self.node_defaults);
                self.collector.describe(node, &data)?;
            }
            (Some(Element::Edge { ends, two_way, mut data, offset }), _) => {
                add_defaults(&mut data, &self.edge_defaults);
                self.collector.edge(ends, Some(two_way), &data, offset)?;
            }
            _ => {}
        }
        Ok(())
    }
}
