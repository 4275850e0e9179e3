//! The JSON format, as Overpass and the OpenStreetMap API write it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;

use super::element::{Element, Kind, Member, Role, Tags, Visitor};
use super::history::Versions;
use crate::error::quoted;
use crate::{Place, ReadError};

#[derive(Deserialize)]
#[serde(expecting = "an object with a list of \"elements\"")]
pub(super) struct Document<'a> {
    #[serde(borrow)]
    elements: Vec<Item<'a>>,
    remark: Option<String>,
}

/// A string that is copied only if it has escapes.
#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

#[derive(Deserialize)]
#[serde(expecting = "an element, which is an object with a \"type\" and an \"id\"")]
struct Item<'a> {
    /// Overpass also has types of its own, such as `area` and `count`.
    #[serde(rename = "type", borrow)]
    kind: Text<'a>,
    id: Option<i64>,
    version: Option<u64>,
    visible: Option<bool>,
    lat: Option<f64>,
    lon: Option<f64>,
    #[serde(default)]
    nodes: Vec<i64>,
    /// `out geom` gives the place of each of a way's nodes, or null for one outside the box.
    geometry: Option<Geometry>,
    #[serde(default, borrow)]
    members: Vec<ItemMember<'a>>,
    #[serde(default, borrow)]
    tags: BTreeMap<Text<'a>, Option<Text<'a>>>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Geometry {
    Places(Vec<Option<Location>>),
    /// What Overpass derives has GeoJSON here.
    Other(serde::de::IgnoredAny),
}

#[derive(Deserialize)]
struct Location {
    lat: f64,
    lon: f64,
}

#[derive(Deserialize)]
struct ItemMember<'a> {
    #[serde(rename = "type")]
    kind: Kind,
    #[serde(rename = "ref")]
    id: i64,
    #[serde(borrow)]
    role: Option<Text<'a>>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str) -> Result<Self, ReadError> {
        let document: Self = serde_json::from_str(text).map_err(|error| ReadError::from_json(&error))?;
        // Overpass ends its answer properly even when it gave up halfway.
        match document.remark.as_deref().filter(|remark| remark.contains("error")) {
            Some(remark) => Err(ReadError::new(format!("the download is incomplete: {}", quoted(remark.trim())))),
            None => Ok(document),
        }
    }

    pub fn scan(&self, visit: Visitor<'_>) -> Result<(), ReadError> {
        let mut versions = Versions::default();
        for item in &self.elements {
            let Some(kind) = Kind::named(&item.kind.0) else { continue };
            let id = item.id.ok_or_else(|| ReadError::new(format!("a {} has no \"id\"", kind.name())))?;
            let is_visible = item.visible != Some(false);
            versions.add(kind, id, item.version, is_visible)?;
            if is_visible {
                item.scan(kind, id, visit)?;
            }
        }
        Ok(())
    }
}

impl Item<'_> {
    fn scan(&self, kind: Kind, id: i64, visit: Visitor<'_>) -> Result<(), ReadError> {
        let tags: Vec<_> = self.tags.iter().filter_map(|(key, value)| Some((&*key.0, &*value.as_ref()?.0))).collect();
        let tags = Tags(&tags);
        match kind {
            Kind::Node => {
                let (latitude, longitude) = self.lat.zip(self.lon).ok_or_else(|| lacks(kind, id, "coordinates"))?;
                visit(Element::Node { id, place: Place { latitude, longitude }, tags })
            }
            Kind::Way if self.nodes.is_empty() && tags.get("highway").is_some() => Err(lacks(kind, id, "nodes")),
            Kind::Way => {
                visit(Element::Way { id, nodes: &self.nodes, tags })?;
                self.scan_geometry(id, visit)
            }
            Kind::Relation => {
                let members: Vec<_> = self.members.iter().map(ItemMember::to_member).collect();
                visit(Element::Relation { id, members: &members, tags })
            }
        }
    }

    fn scan_geometry(&self, way: i64, visit: Visitor<'_>) -> Result<(), ReadError> {
        let Some(Geometry::Places(locations)) = &self.geometry else { return Ok(()) };
        if !self.nodes.is_empty() && locations.len() != self.nodes.len() {
            return Err(ReadError::new(format!("way {way} has not as many places in its geometry as it has nodes")));
        }
        for (&id, location) in self.nodes.iter().zip(locations) {
            if let Some(Location { lat, lon }) = *location {
                visit(Element::Node { id, place: Place { latitude: lat, longitude: lon }, tags: Tags::default() })?;
            }
        }
        Ok(())
    }
}

impl ItemMember<'_> {
    fn to_member(&self) -> Member {
        let role = self.role.as_ref().map_or(Role::Other, |role| Role::named(&role.0));
        Member { kind: self.kind, id: self.id, role }
    }
}

fn lacks(kind: Kind, id: i64, part: &str) -> ReadError {
    ReadError::new(format!("{} {id} has no {part}; end the Overpass query with `(._;>;); out;`", kind.name()))
}
