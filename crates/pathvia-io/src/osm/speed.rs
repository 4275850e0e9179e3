//! Estimated speeds in km/h, without traffic, slopes or waiting. docs/maps.md states them to users.

use super::element::{Heading, Tags};
use crate::Profile;

const WALKING: f64 = 5.0;
/// For a crossing that does not say how long it takes.
const FERRY: f64 = 10.0;
/// The share of a posted limit that a car averages.
const SHARE_OF_LIMIT: f64 = 0.8;
const KILOMETRES_IN_A_MILE: f64 = 1.609_344;

pub(super) fn speed(profile: Profile, tags: Tags<'_>, heading: Heading) -> f64 {
    let highway = tags.get("highway").unwrap_or_default();
    match (profile, highway) {
        _ if tags.is_ferry() => FERRY,
        (Profile::Car, _) => {
            let limit = tags.get_suffixed("maxspeed", heading.suffix()).or(tags.get("maxspeed")).and_then(posted_limit);
            limit.map_or_else(|| usual_car_speed(highway), |limit| SHARE_OF_LIMIT * limit)
        }
        (_, "steps") => WALKING / 2.0,
        (Profile::Foot, _) => WALKING,
        (Profile::Bike, _) if tags.get("bicycle") == Some("dismount") => WALKING,
        (Profile::Bike, "track" | "path" | "bridleway" | "footway" | "pedestrian" | "living_street") => 10.0,
        // Piers and platforms are no highways.
        (Profile::Bike, "" | "platform") => WALKING,
        (Profile::Bike, _) => 15.0,
    }
}

fn usual_car_speed(highway: &str) -> f64 {
    match highway {
        "motorway" => 100.0,
        "trunk" => 80.0,
        "primary" => 60.0,
        "secondary" | "motorway_link" => 50.0,
        "tertiary" | "trunk_link" => 40.0,
        "unclassified" | "primary_link" | "secondary_link" | "tertiary_link" => 30.0,
        "residential" | "road" => 25.0,
        "living_street" | "pedestrian" => 10.0,
        _ => 15.0,
    }
}

/// The lowest number of a `maxspeed` value; `None` for the likes of `none`, `signals` and `DE:urban`.
fn posted_limit(value: &str) -> Option<f64> {
    let kilometres_an_hour = |limit: &str| {
        let limit = limit.trim();
        let (number, unit) = limit.split_at(limit.find(|letter: char| letter.is_alphabetic()).unwrap_or(limit.len()));
        let factor = match unit {
            "" | "km/h" | "kmh" | "kph" => 1.0,
            "mph" => KILOMETRES_IN_A_MILE,
            _ => return None,
        };
        Some(factor * number.trim().parse::<f64>().ok()?).filter(|limit| (1.0..=300.0).contains(limit))
    };
    value.split(';').filter_map(kilometres_an_hour).min_by(f64::total_cmp)
}
