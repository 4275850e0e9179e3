//! What a street costs.

use crate::error::quoted;
use crate::{ReadError, Unit};

/// The unit of the weight that the user named.
pub(crate) fn unit_of(weight: Option<&str>) -> Result<Unit, ReadError> {
    let weight = weight.unwrap_or("length");
    match weight.to_lowercase().as_str() {
        "length" | "distance" | "metres" | "meters" => Ok(Unit::Metres),
        "time" | "travel_time" | "duration" | "seconds" => Ok(Unit::Seconds),
        _ => Err(ReadError::new(format!(
            "an OpenStreetMap file has no weight {}; choose \"length\" (metres) or \"time\" (seconds)",
            quoted(weight)
        ))),
    }
}

pub(super) fn weight_name(unit: Unit) -> &'static str {
    match unit {
        Unit::Metres => "length",
        Unit::Seconds => "time",
    }
}

pub(crate) fn cost(unit: Unit, metres: f64, kilometres_an_hour: f64) -> f64 {
    match unit {
        Unit::Metres => metres,
        Unit::Seconds => 3.6 * metres / kilometres_an_hour,
    }
}

/// The speed in km/h at which a distance takes this long.
pub(super) fn speed_over(metres: f64, seconds: f64) -> f64 {
    3.6 * metres / seconds
}
