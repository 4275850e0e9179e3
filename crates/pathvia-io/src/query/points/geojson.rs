//! The points of a GeoJSON file (RFC 7946), or of a sequence of features.

use serde_json::{Deserializer, Value};

use super::point::{place, skipped_note, stop};
use crate::error::quoted;
use crate::query::name::NodeName;
use crate::read::json::document::standard;
use crate::{Place, ReadError};

/// The properties that may name a stop, in any case; the first that a feature has counts.
const NAME_PROPERTIES: [&str; 4] = ["name", "title", "label", "id"];
/// What RFC 8142 puts before each feature of a sequence.
const RECORD_SEPARATOR: char = '\u{1e}';

pub(super) fn opens(text: &str) -> bool {
    let inside = text.trim_start_matches([RECORD_SEPARATOR, '[', ' ', '\t', '\n']).strip_prefix('{');
    inside.is_some_and(|inside| inside.trim_start().starts_with('"')) && text.contains("\"type\"")
}

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<Vec<NodeName>, ReadError> {
    let mut points = Points::default();
    for value in Deserializer::from_str(&standard(text)?).into_iter() {
        points.add(&value.map_err(|error| ReadError::from_json(&error))?)?;
    }
    if points.stops.is_empty() {
        return Err(ReadError::new("this GeoJSON has no points"));
    }
    notes.extend(skipped_note(points.skipped, "feature"));
    Ok(points.stops)
}

#[derive(Default)]
struct Points {
    stops: Vec<NodeName>,
    features: usize,
    skipped: usize,
}

impl Points {
    /// The limit on nesting bounds the recursion.
    fn add(&mut self, value: &Value) -> Result<(), ReadError> {
        check_reference_system(value)?;
        match (value.as_array(), value["type"].as_str()) {
            (Some(items), _) => items.iter().try_for_each(|item| self.add(item)),
            (_, Some("FeatureCollection")) => list(value, "features")?.iter().try_for_each(|item| self.add(item)),
            (_, Some("Feature")) => self.add_feature(&value["geometry"], &name_of(value)),
            _ => self.add_feature(value, ""),
        }
    }

    fn add_feature(&mut self, geometry: &Value, name: &str) -> Result<(), ReadError> {
        self.features += 1;
        let in_feature = |error: ReadError| ReadError::new(format!("feature {}: {}", self.features, error.cause));
        let places = places(geometry).map_err(in_feature)?;
        self.skipped += usize::from(places.is_empty());
        self.stops.extend(places.into_iter().map(|place| stop(place, name)));
        Ok(())
    }
}

fn list<'a>(object: &'a Value, member: &str) -> Result<&'a Vec<Value>, ReadError> {
    object[member].as_array().ok_or_else(|| ReadError::new(format!("there is no list of {member:?}")))
}

fn places(geometry: &Value) -> Result<Vec<Place>, ReadError> {
    match geometry["type"].as_str() {
        Some("Point") if list(geometry, "coordinates")?.is_empty() => Ok(Vec::new()),
        Some("Point") => Ok(vec![position(&geometry["coordinates"])?]),
        Some("MultiPoint") => list(geometry, "coordinates")?.iter().map(position).collect(),
        Some("GeometryCollection") => {
            Ok(list(geometry, "geometries")?.iter().map(places).collect::<Result<Vec<_>, _>>()?.concat())
        }
        Some("LineString" | "MultiLineString" | "Polygon" | "MultiPolygon") => Ok(Vec::new()),
        Some(kind) => Err(ReadError::new(format!("{} is no type of GeoJSON geometry", quoted(kind)))),
        None if geometry.is_null() => Ok(Vec::new()),
        None => Err(ReadError::new("this is not GeoJSON: it has no \"type\"")),
    }
}

fn position(numbers: &Value) -> Result<Place, ReadError> {
    // Converters from CSV leave the numbers in quotes.
    let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.parse().ok());
    match (number(&numbers[0]), number(&numbers[1])) {
        (Some(longitude), Some(latitude)) => place(latitude, longitude),
        _ => Err(ReadError::new(format!("a point is [LONGITUDE, LATITUDE], not {}", quoted(&numbers.to_string())))),
    }
}

fn name_of(feature: &Value) -> String {
    let text = |value: &Value| match value {
        Value::String(text) => Some(text.clone()).filter(|text| !matches!(text.trim(), "" | "NaN")),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    };
    let property = |wanted: &str| {
        let mut properties = feature["properties"].as_object()?.iter();
        properties.find_map(|(key, value)| text(value).filter(|_| key.eq_ignore_ascii_case(wanted)))
    };
    NAME_PROPERTIES.into_iter().find_map(property).unwrap_or_default()
}

/// Files from before the RFC may name a projection, whose small numbers could pass for degrees.
fn check_reference_system(object: &Value) -> Result<(), ReadError> {
    // WGS 84, and the European and North American systems that lie within two metres of it.
    const IN_DEGREES: [&str; 5] = ["CRS84", "CRS83", "4326", "4258", "4269"];
    match object["crs"]["properties"]["name"].as_str() {
        Some(name) if !name.rsplit([':', '/']).next().is_some_and(|code| IN_DEGREES.contains(&code)) => {
            Err(ReadError::new(format!("the points are in {}; save them in WGS 84 degrees (EPSG:4326)", quoted(name))))
        }
        _ => Ok(()),
    }
}
