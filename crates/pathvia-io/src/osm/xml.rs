//! The XML format, as the OpenStreetMap site, Overpass, JOSM and osmium write it.

use std::borrow::Cow;
use std::str::FromStr;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::element::{Element, Kind, Member, Role, Tags, Visitor};
use super::history::Versions;
use crate::error::quoted;
use crate::text::line_at;
use crate::{Place, ReadError, limits};

pub(super) fn scan(text: &str, visit: Visitor<'_>) -> Result<(), ReadError> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut scanner = Scanner::default();
    loop {
        let offset = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| ReadError::new(format!("the XML is broken: {error}")));
        let result = match event {
            Ok(Event::Eof) if scanner.depth == 0 && scanner.saw_root => return Ok(()),
            Ok(Event::Eof) => Err(ReadError::new("there is no closing </osm>, so the file is cut short")),
            Ok(Event::Start(start)) => scanner.open(&start),
            Ok(Event::End(_)) => scanner.close(visit),
            // Overpass ends its answer properly even when it gave up halfway.
            Ok(Event::Text(remark)) if scanner.open == Open::Remark && remark.contains("error") => {
                Err(ReadError::new(format!("the download is incomplete: {}", quoted(remark.trim()))))
            }
            other => other.map(drop),
        };
        result.map_err(|error| error.at_line(line_at(text.as_bytes(), offset)))?;
    }
}

/// The child of `<osm>` that is being read.
#[derive(Clone, Copy, Default, PartialEq)]
enum Open {
    Node(i64, Place),
    Way(i64),
    Relation(i64),
    Remark,
    #[default]
    Other,
}

#[derive(Default)]
struct Scanner {
    depth: usize,
    saw_root: bool,
    open: Open,
    tags: Vec<(String, String)>,
    way_nodes: Vec<i64>,
    /// Overpass's `out geom` puts the places inside the way.
    way_places: Vec<(i64, Place)>,
    members: Vec<Member>,
    versions: Versions,
}

impl Scanner {
    fn open(&mut self, start: &BytesStart<'_>) -> Result<(), ReadError> {
        self.depth += 1;
        limits::check_nesting(self.depth)?;
        match (self.depth, start.name().0) {
            (1, "osm") => self.saw_root = true,
            (1, root) => {
                return Err(ReadError::new(format!("the root element is {}, and a map's is \"osm\"", quoted(root))));
            }
            (2, name) => self.open = self.opened(name, start)?,
            (3, "tag") => {
                let [key, value] = attributes(start, ["k", "v"])?.map(|text| text.unwrap_or_default().into_owned());
                self.tags.push((key, value));
            }
            (3, "nd") if matches!(self.open, Open::Way(_)) => {
                let [id, latitude, longitude] = attributes(start, ["ref", "lat", "lon"])?;
                let id = number("nd", "ref", id)?;
                self.way_nodes.push(id);
                if latitude.is_some() {
                    self.way_places.push((id, place("nd", latitude, longitude)?));
                }
            }
            (3, "member") if matches!(self.open, Open::Relation(_)) => {
                let [kind, id, role] = attributes(start, ["type", "ref", "role"])?;
                let kind = kind.as_deref().and_then(Kind::named);
                let kind = kind.ok_or_else(|| ReadError::new("a <member> is no node, way or relation"))?;
                let role = Role::named(&role.unwrap_or_default());
                self.members.push(Member { kind, id: number("member", "ref", id)?, role });
            }
            _ => {}
        }
        Ok(())
    }

    fn opened(&mut self, name: &str, start: &BytesStart<'_>) -> Result<Open, ReadError> {
        let Some(kind) = Kind::named(name) else {
            return match name {
                "remark" => Ok(Open::Remark),
                "error" => Err(ReadError::new("the download is incomplete: the server ended it with an <error>")),
                _ => Ok(Open::Other),
            };
        };
        let [id, latitude, longitude, action, visible, version] =
            attributes(start, ["id", "lat", "lon", "action", "visible", "version"])?;
        // An editor keeps what was deleted in the file until it is uploaded.
        if action.as_deref() == Some("delete") {
            return Ok(Open::Other);
        }
        let id = number(name, "id", id)?;
        let is_visible = visible.as_deref() != Some("false");
        self.versions.add(kind, id, version.and_then(|version| version.trim().parse().ok()), is_visible)?;
        Ok(match kind {
            _ if !is_visible => Open::Other,
            Kind::Node => Open::Node(id, place(name, latitude, longitude)?),
            Kind::Way => Open::Way(id),
            Kind::Relation => Open::Relation(id),
        })
    }

    fn close(&mut self, visit: Visitor<'_>) -> Result<(), ReadError> {
        self.depth = self.depth.saturating_sub(1);
        if self.depth != 1 {
            return Ok(());
        }
        let tags: Vec<_> = self.tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        let tags = Tags(&tags);
        match std::mem::take(&mut self.open) {
            Open::Node(id, place) => visit(Element::Node { id, place, tags })?,
            Open::Way(id) => visit(Element::Way { id, nodes: &self.way_nodes, tags })?,
            Open::Relation(id) => visit(Element::Relation { id, members: &self.members, tags })?,
            Open::Remark | Open::Other => {}
        }
        self.tags.clear();
        self.way_nodes.clear();
        self.members.clear();
        self.way_places.drain(..).try_for_each(|(id, place)| visit(Element::Node { id, place, tags: Tags::default() }))
    }
}

type Value<'a> = Option<Cow<'a, str>>;

fn attributes<'a, const N: usize>(start: &'a BytesStart<'_>, names: [&str; N]) -> Result<[Value<'a>; N], ReadError> {
    let mut values = [const { None }; N];
    // The library's check for repeated attributes takes quadratic time.
    for attribute in start.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| ReadError::new(format!("the XML is broken: {error}")))?;
        let Some(index) = names.iter().position(|&name| name == attribute.key.0) else { continue };
        // A stray ampersand in some name is no reason to refuse a map.
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).unwrap_or_else(|_| attribute.value.clone());
        if values[index].replace(value).is_some() {
            return Err(ReadError::new(format!("the attribute {} is given twice", names[index])));
        }
    }
    Ok(values)
}

fn number<T: FromStr>(element: &str, attribute: &str, value: Value<'_>) -> Result<T, ReadError> {
    let value = value.ok_or_else(|| ReadError::new(format!("a <{element}> has no {attribute}")))?;
    let refusal = |_| ReadError::new(format!("the {attribute} of a <{element}> is {}, not a number", quoted(&value)));
    value.trim().parse().map_err(refusal)
}

fn place(element: &str, latitude: Value<'_>, longitude: Value<'_>) -> Result<Place, ReadError> {
    Ok(Place { latitude: number(element, "lat", latitude)?, longitude: number(element, "lon", longitude)? })
}
