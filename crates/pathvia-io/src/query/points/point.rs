//! What the readers of points share.

use crate::error::quoted;
use crate::query::name::NodeName;
use crate::{Place, ReadError};

pub(super) fn degrees(text: &str, axis: &str) -> Result<f64, ReadError> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| ReadError::new(format!("the {axis} {} is not a number", quoted(text.trim()))))
}

pub(super) fn place(latitude: f64, longitude: f64) -> Result<Place, ReadError> {
    Some(Place { latitude, longitude }).filter(|place| place.is_on_earth()).ok_or_else(|| {
        let advice = "save the points in WGS 84 degrees (EPSG:4326)";
        ReadError::new(format!("latitude {latitude:?} and longitude {longitude:?} are no place on Earth; {advice}"))
    })
}

/// A name that a program wrapped over several lines is one line again.
pub(super) fn stop(place: Place, name: &str) -> NodeName {
    let lines: Vec<_> = name.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    NodeName::from(place).with_title(&lines.join(" "))
}

/// Says how many `things`, such as placemarks, gave no stop.
pub(super) fn skipped_note(count: usize, thing: &str) -> Option<String> {
    match count {
        0 => None,
        1 => Some(format!("1 {thing} is not a point, and was skipped")),
        _ => Some(format!("{count} {thing}s are not points, and were skipped")),
    }
}
