//! The placemarks of a KML file that are points, in whatever folders.

use std::mem;

use super::point::{degrees, place, skipped_note, stop};
use super::xml;
use crate::error::quoted;
use crate::query::name::NodeName;
use crate::{Place, ReadError};

/// The placemark that is being read.
#[derive(Default)]
struct Placemark {
    name: String,
    places: Vec<Place>,
}

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<Vec<NodeName>, ReadError> {
    let (mut stops, mut skipped, mut has_link) = (Vec::new(), 0, false);
    let mut placemark = Placemark::default();
    xml::walk(text, |element, parent| {
        match (parent, element.name.as_str()) {
            ("Placemark", "name") => placemark.name = element.text,
            ("Point", "coordinates") => placemark.places.push(place_of(&element.text)?),
            (_, "Placemark") => {
                let Placemark { name, places } = mem::take(&mut placemark);
                skipped += usize::from(places.is_empty());
                stops.extend(places.into_iter().map(|place| stop(place, &name)));
            }
            // A photo has a point too, which must not pass to the next placemark.
            (_, "PhotoOverlay") => placemark = Placemark::default(),
            (_, "NetworkLink") => has_link = true,
            _ => {}
        }
        Ok(())
    })?;
    match (stops.is_empty(), has_link) {
        (true, true) => {
            return Err(ReadError::new("this KML file only links to its places; export them in the file itself"));
        }
        (true, false) => return Err(ReadError::new("this KML file has no placemark that is a point")),
        (false, true) => notes.push("links to other KML files were not followed".into()),
        (false, false) => {}
    }
    notes.extend(skipped_note(skipped, "placemark"));
    Ok(stops)
}

/// A longitude, a latitude and perhaps a height.
fn place_of(coordinates: &str) -> Result<Place, ReadError> {
    match coordinates.split(',').collect::<Vec<_>>()[..] {
        [longitude, latitude] | [longitude, latitude, _] => {
            place(degrees(latitude, "latitude")?, degrees(longitude, "longitude")?)
        }
        _ => Err(ReadError::new(format!("a point is LONGITUDE,LATITUDE, not {}", quoted(coordinates.trim())))),
    }
}
