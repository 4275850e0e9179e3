//! The waypoints of a GPX file.

use std::mem;

use super::point::{degrees, place, stop};
use super::xml::{self, Element};
use crate::query::name::NodeName;
use crate::{Place, ReadError};

/// A file with no waypoints gives the points of its routes, which planners also use for stops. A track is no stops.
pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<Vec<NodeName>, ReadError> {
    let (mut waypoints, mut route_points, mut has_track) = (Vec::new(), Vec::new(), false);
    let mut name = String::new();
    xml::walk(text, |element, parent| {
        match (parent, element.name.as_str()) {
            ("wpt" | "rtept", "name") => name = element.text,
            ("gpx", "wpt") => waypoints.push(stop(place_of(&element)?, &mem::take(&mut name))),
            ("rte", "rtept") => route_points.push(stop(place_of(&element)?, &mem::take(&mut name))),
            ("gpx", "trk") => has_track = true,
            _ => {}
        }
        Ok(())
    })?;
    match (waypoints.is_empty(), route_points.is_empty()) {
        (false, true) => Ok(waypoints),
        (false, false) => {
            notes.push("the waypoints were taken as the stops, and not the points of the routes".into());
            Ok(waypoints)
        }
        (true, false) => {
            notes.push("there are no waypoints, so the points of the routes were taken as the stops".into());
            Ok(route_points)
        }
        (true, true) if has_track => Err(ReadError::new("this GPX file has a track, but no waypoints to visit")),
        (true, true) => Err(ReadError::new("this GPX file has no waypoints")),
    }
}

fn place_of(point: &Element) -> Result<Place, ReadError> {
    let read = |attribute, axis| match point.attribute(attribute) {
        Some(text) => degrees(text, axis),
        None => Err(ReadError::new(format!("a <{}> has no {attribute}", point.name))),
    };
    place(read("lat", "latitude")?, read("lon", "longitude")?)
}
