//! GeoJSON: a collection, one feature, a bare geometry, or one feature a line.

use serde_json::value::RawValue;

use crate::error::quoted;
use crate::read::json::document::{Document, Object, Root, items};
use crate::read::lines::crs::Declared;
use crate::read::lines::layer::Layer;
use crate::read::lines::shapes::Shape;
use crate::{Point, ReadError};

pub(in crate::read) fn read(document: &Document) -> Result<Layer, ReadError> {
    let mut layer = Layer::default();
    layer.system = Declared::DegreesBySpecification;
    let features = match &document.root {
        Root::List(features) => features.clone(),
        Root::Object(root) => {
            declare_system(root, &mut layer);
            match root.get(&["features"]) {
                Some(features) => document.list("features", features)?,
                None => return add(root, None, &mut layer).map(|()| layer),
            }
        }
    };
    let (mut counted, mut line) = (0, 1);
    for raw in features {
        let start = document.offset(raw);
        line += memchr::memchr_iter(b'\n', &document.text.as_bytes()[counted..start]).count();
        counted = start;
        add(&Object::new(raw).map_err(document.at(raw))?, Some(line), &mut layer)?;
    }
    Ok(layer)
}

/// The `crs` of the first specification, which GDAL still writes for a projected layer.
fn declare_system(root: &Object, layer: &mut Layer) {
    if root.has("crs") {
        let properties = root.child("crs").child("properties");
        let name = ["name", "code", "href"].iter().find_map(|name| properties.text(name)).or(root.text("crs"));
        layer.system = Declared::Definition(name.unwrap_or_default().into());
    }
}

fn add(object: &Object, line: Option<usize>, layer: &mut Layer) -> Result<(), ReadError> {
    let mut shape = Shape::default();
    let geometry = match object.get(&["geometry"]) {
        Some(raw) => Object::new(raw).and_then(|geometry| add_geometry(&geometry, &mut shape)),
        None if object.text("type").as_deref() == Some("Feature") => Ok(()),
        None => add_geometry(object, &mut shape),
    };
    let mut properties = object.child("properties");
    // Converters of OpenStreetMap data may keep a way's tags apart.
    properties.0.extend(properties.child("tags").0);
    layer.add(geometry.map(|()| shape), object.text("id").as_deref(), line, properties.attributes())
}

fn add_geometry(geometry: &Object, shape: &mut Shape) -> Result<(), ReadError> {
    let kind = geometry.text("type").ok_or_else(|| ReadError::new("the geometry has no `type`"))?;
    let member =
        |name: &str| geometry.get(&[name]).ok_or_else(|| ReadError::new(format!("the {kind} has no `{name}`")));
    let list = |name: &str| items(member(name)?).ok_or_else(|| ReadError::new(format!("`{name}` is not a list")));
    match &*kind {
        "LineString" => shape.add_line(points(member("coordinates")?)?)?,
        "MultiLineString" => list("coordinates")?.into_iter().try_for_each(|line| shape.add_line(points(line)?))?,
        "GeometryCollection" => {
            list("geometries")?.into_iter().try_for_each(|part| add_geometry(&Object::new(part)?, shape))?;
        }
        "Point" | "MultiPoint" => shape.has_points = true,
        "Polygon" | "MultiPolygon" => shape.has_polygons = true,
        other => return Err(ReadError::new(format!("{} is no type of geometry", quoted(other)))),
    }
    Ok(())
}

fn points(raw: &RawValue) -> Result<Vec<Point>, ReadError> {
    // A height may be null.
    let positions: Option<Vec<Vec<Option<f64>>>> = serde_json::from_str(raw.get()).ok();
    let point = |position: Vec<Option<f64>>| Some(Point { x: (*position.first()?)?, y: (*position.get(1)?)? });
    let points = positions.and_then(|positions| positions.into_iter().map(point).collect());
    points.ok_or_else(|| ReadError::new("a line's coordinates are not a list of [x, y]"))
}
