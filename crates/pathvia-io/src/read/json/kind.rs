//! Tells the kinds of JSON that are no plain graph.

use serde_json::value::RawValue;

use super::document::{Document, Object, Root, first_item};

pub(in crate::read) enum Kind {
    /// OpenStreetMap's elements, as the Overpass API returns them.
    Overpass,
    GeoJson,
    /// Lists of nodes and edges, a matrix, or nothing known.
    Other,
}

const GEOJSON_TYPES: [&str; 9] = [
    "FeatureCollection",
    "Feature",
    "GeometryCollection",
    "LineString",
    "MultiLineString",
    "Point",
    "MultiPoint",
    "Polygon",
    "MultiPolygon",
];

fn has_type(object: &Object, types: &[&str]) -> bool {
    object.text("type").is_some_and(|kind| types.contains(&&*kind))
}

fn is_geojson(object: &Object) -> bool {
    let has_content = |name: &str| ["features", "geometry", "geometries", "coordinates"].contains(&name);
    has_type(object, &GEOJSON_TYPES) && object.0.iter().any(|(name, _)| has_content(name))
}

fn object(raw: Option<&RawValue>) -> Object<'_> {
    raw.and_then(|raw| Object::new(raw).ok()).unwrap_or_default()
}

impl Kind {
    pub fn of(document: &Document) -> Self {
        match &document.root {
            Root::List(items) if is_geojson(&object(items.first().copied())) => Self::GeoJson,
            Root::Object(root) if is_geojson(root) => Self::GeoJson,
            Root::Object(root) if is_overpass(root) => Self::Overpass,
            _ => Self::Other,
        }
    }
}

fn is_overpass(root: &Object) -> bool {
    let first = object(root.get(&["elements"]).and_then(first_item));
    root.has("osm3s") || has_type(&first, &["node", "way", "relation"]) && !first.has("data")
}

/// What a file is and what to do with it, if it is a kind of JSON that is known but not read.
pub(super) fn unread(root: &Object) -> Option<&'static str> {
    let first_of = |name| object(root.get(&[name]).and_then(first_item));
    Some(if has_type(root, &["Topology"]) {
        "TopoJSON, which is not read; convert it to GeoJSON"
    } else if root.has("geometryType") || first_of("features").has("attributes") {
        "Esri JSON, which is not read; ask the service for f=geojson, or convert it to GeoJSON"
    } else if root.has("adjacency") && root.has("multigraph") {
        "NetworkX's adjacency JSON, which is not read; write it with node_link_data"
    } else if root.has("children") && root.has("id") {
        "a tree in JSON, which is not read; write it as lists of nodes and edges"
    } else if first_of("rows").has("elements") {
        "an answer of Google's Distance Matrix API, which is not read; save its values as a list of rows"
    } else if first_of("routes").has("legs") || root.child("trip").has("legs") || first_of("routes").has("segments") {
        "a route from a routing service, not a graph; ask the service for a matrix"
    } else if first_of("graphs").has("nodes") {
        "a collection in the JSON Graph Format; keep one graph, under `graph`"
    } else if root.has("_subgraph_cnt") {
        "Graphviz's JSON, which is not read; give the DOT file itself"
    } else {
        return None;
    })
}
