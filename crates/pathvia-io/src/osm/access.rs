//! Who may use a way or pass a node. docs/maps.md states the rules to users.
//!
//! What OSRM and GraphHopper both open is open, and what both close is closed. Where they differ, the rule is the
//! one that keeps a route surely legal.

use super::element::{Heading, Tags};
use super::measure;
use crate::Profile;

/// A large private car.
const CAR_HEIGHT_METRES: f64 = 2.0;
const CAR_WIDTH_METRES: f64 = 1.9;
const CAR_TONNES: f64 = 2.0;

/// Whom an access value lets in, from the fewest to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Admits {
    Nobody,
    /// Those who have business there.
    Visitors,
    Everyone,
}

/// What the access tags say.
#[derive(Clone, Copy)]
struct Access {
    admits: Admits,
    /// The tag names this kind of traveller. A bare `access=yes` opens no pedestrian street to cars.
    is_named: bool,
}

/// What it takes for a kind of way to be open.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Needs {
    /// Only that no tag closes it.
    Nothing,
    /// Any tag that admits the traveller.
    AnyTag,
    /// A tag that names the traveller.
    NamedTag,
}

/// The kinds of traveller that a profile is, as tags name them, from the most specific to the least.
pub(super) fn modes(profile: Profile) -> &'static [&'static str] {
    match profile {
        Profile::Car => &["motorcar", "motor_vehicle", "vehicle"],
        Profile::Bike => &["bicycle", "vehicle"],
        Profile::Foot => &["foot"],
    }
}

/// Whether the way may be followed in this direction.
pub(super) fn may_follow(profile: Profile, tags: Tags<'_>, heading: Heading) -> bool {
    let Some(needs) = needs(profile, tags).filter(|_| !is_unfit(profile, tags)) else { return false };
    let is_open = match (needs, access(profile, tags, Some(heading))) {
        (_, Some(Access { admits: Admits::Nobody, .. })) => false,
        (Needs::Nothing, _) => true,
        (_, None) => false,
        // A route may well drive through, which on a track or in a pedestrian zone is not meant.
        (_, Some(Access { admits: Admits::Visitors, is_named })) => is_named && profile != Profile::Car,
        (Needs::AnyTag, Some(_)) => true,
        (Needs::NamedTag, Some(access)) => access.is_named,
    };
    is_open && one_way_allows(profile, tags, heading)
}

/// Whether a node with these tags can be passed.
pub(super) fn may_pass(profile: Profile, tags: Tags<'_>) -> bool {
    let barrier = tags.get("barrier");
    // The access tags of a crossing are about going across the road, not along it.
    let is_crossing = || {
        tags.has("highway", &["crossing", "traffic_signals"])
            || tags.has("railway", &["crossing", "level_crossing"])
            || tags.get("crossing").is_some()
    };
    if tags.0.is_empty() || barrier.is_none() && is_crossing() {
        return true;
    }
    if barrier.is_some() && profile == Profile::Car && is_too_small_for_a_car(tags) {
        return false;
    }
    let is_in_the_way = barrier.is_some_and(|barrier| stops(profile, barrier, tags));
    let is_locked = barrier.is_some() && tags.has("locked", &["yes"]);
    match access(profile, tags, None) {
        Some(Access { admits: Admits::Nobody, .. }) => false,
        Some(Access { admits: Admits::Everyone, .. } | Access { is_named: true, .. }) => true,
        Some(_) => !is_in_the_way,
        None => !is_in_the_way && !is_locked,
    }
}

/// Whether a barrier stops the traveller when no tag says. A car passes only what is known to let it.
fn stops(profile: Profile, barrier: &str, tags: Tags<'_>) -> bool {
    match barrier {
        "yes" | "wall" | "retaining_wall" | "fence" => true,
        "stile" | "turnstile" | "full-height_turnstile" | "kissing_gate" => profile != Profile::Foot,
        "no" | "gate" | "lift_gate" | "entrance" | "arch" | "sally_port" | "cattle_grid" | "toll_booth"
        | "border_control" | "height_restrictor" => false,
        "kerb" if tags.has("kerb", &["lowered", "flush", "no"]) || tags.has("highway", &["crossing"]) => false,
        _ => profile == Profile::Car,
    }
}

/// `None` if no tag can open this kind of way.
fn needs(profile: Profile, tags: Tags<'_>) -> Option<Needs> {
    let Some(highway) = tags.get("highway") else { return needs_off_the_road(profile, tags) };
    let highway = highway.strip_suffix("_link").unwrap_or(highway);
    let is_street = matches!(
        highway,
        "primary" | "secondary" | "tertiary" | "unclassified" | "residential" | "living_street" | "service" | "road"
    );
    let is_motor_road = tags.has("motorroad", &["yes"]);
    Some(match (profile, highway) {
        (Profile::Car, "motorway" | "trunk") => Needs::Nothing,
        (Profile::Car, _) if is_street => Needs::Nothing,
        (Profile::Car, "track") => Needs::AnyTag,
        (Profile::Car, "pedestrian" | "busway") => Needs::NamedTag,
        (Profile::Car, _) | (_, "proposed") => return None,

        (_, "motorway" | "busway") => Needs::NamedTag,
        _ if is_motor_road => Needs::NamedTag,
        _ if is_street => Needs::Nothing,
        (_, "track" | "path") => Needs::Nothing,
        // Several countries keep their trunk roads for motor vehicles, and their cycleways for bikes.
        (Profile::Bike, "trunk") if has_cycle_lane(tags) => Needs::Nothing,
        (Profile::Foot, "trunk" | "cycleway") if has_room_to_walk(tags) => Needs::Nothing,
        (_, "trunk" | "bridleway") | (Profile::Foot, "cycleway") => Needs::AnyTag,
        (Profile::Bike, "cycleway") => Needs::Nothing,
        (Profile::Foot, "pedestrian" | "footway" | "steps" | "platform" | "corridor" | "elevator") => Needs::Nothing,
        (Profile::Bike, "pedestrian" | "footway" | "steps" | "platform" | "corridor" | "elevator") => Needs::NamedTag,
        (Profile::Bike, _) => return None,
        (Profile::Foot, _) => Needs::NamedTag,
    })
}

/// Ferries, piers and railway platforms.
fn needs_off_the_road(profile: Profile, tags: Tags<'_>) -> Option<Needs> {
    if tags.is_ferry() {
        // A boat whose tags name only lighter passengers most likely takes no others.
        let names = |mode| tags.get(mode).is_some();
        let is_doubtful = match profile {
            Profile::Car => (names("foot") || names("bicycle")) && !tags.has("hgv", &["yes"]),
            Profile::Bike => names("foot") || tags.has("route", &["shuttle_train"]),
            Profile::Foot => tags.has("route", &["shuttle_train"]),
        };
        return Some(if is_doubtful { Needs::AnyTag } else { Needs::Nothing });
    }
    match profile {
        _ if !tags.has("man_made", &["pier"]) && !tags.has("railway", &["platform"]) => None,
        Profile::Car => None,
        Profile::Bike => Some(Needs::NamedTag),
        Profile::Foot => Some(Needs::Nothing),
    }
}

fn has_room_to_walk(tags: Tags<'_>) -> bool {
    tags.has("sidewalk", &["yes", "both", "left", "right"])
        || ["sidewalk:both", "sidewalk:left", "sidewalk:right"].into_iter().any(|key| tags.has(key, &["yes"]))
        || tags.has("segregated", &["yes", "no"])
}

/// The keys that describe the cycle lanes of a road.
const CYCLE_LANES: [&str; 4] = ["cycleway", "cycleway:both", "cycleway:left", "cycleway:right"];

fn has_cycle_lane(tags: Tags<'_>) -> bool {
    CYCLE_LANES.into_iter().any(|key| tags.has(key, &["lane", "track", "shared_lane", "share_busway"]))
}

/// What closes a way whatever its access tags say.
fn is_unfit(profile: Profile, tags: Tags<'_>) -> bool {
    let is_impassable = tags.has("impassable", &["yes"]) || tags.has("status", &["impassable"]);
    let is_being_built = tags.get("construction").is_some_and(|work| !matches!(work, "no" | "minor" | "widening"));
    // An area's outline is no road, though one can walk along it.
    let is_unfit_for_wheels = is_being_built || tags.has("area", &["yes"]);
    match profile {
        Profile::Foot => is_impassable,
        Profile::Bike => is_impassable || is_unfit_for_wheels,
        Profile::Car => {
            is_impassable
                || is_unfit_for_wheels
                || tags.has("smoothness", &["impassable"])
                || tags.has("service", &["emergency_access"])
                || tags.has("hov", &["designated"]) && tags.get("motorcar").or(tags.get("motor_vehicle")).is_none()
                || is_too_small_for_a_car(tags)
        }
    }
}

fn is_too_small_for_a_car(tags: Tags<'_>) -> bool {
    let is_below = |key, parse: fn(&str) -> Option<f64>, needed| {
        let limit = tags.get_suffixed(key, "physical").or(tags.get(key)).and_then(parse);
        limit.is_some_and(|limit| limit > 0.0 && limit < needed)
    };
    is_below("maxheight", measure::metres, CAR_HEIGHT_METRES)
        || is_below("maxwidth", measure::metres, CAR_WIDTH_METRES)
        || is_below("maxweight", measure::tonnes, CAR_TONNES)
}

/// The most specific tag with a known value decides.
fn access(profile: Profile, tags: Tags<'_>, heading: Option<Heading>) -> Option<Access> {
    modes(profile).iter().chain(&["access"]).find_map(|&key| {
        let directed = heading.and_then(|heading| tags.get_suffixed(key, heading.suffix()));
        let admits = directed.and_then(admits).or_else(|| tags.get(key).and_then(admits))?;
        Some(Access { admits, is_named: key != "access" })
    })
}

/// Of a list of values, the most generous counts; `None` if all are unknown.
fn admits(values: &str) -> Option<Admits> {
    let of_one = |value: &str| match value.trim() {
        "yes" | "designated" | "permissive" | "official" | "dismount" | "discouraged" | "optional_sidepath" => {
            Some(Admits::Everyone)
        }
        "destination" | "customers" => Some(Admits::Visitors),
        "no" | "private" | "permit" | "restricted" | "residents" | "delivery" | "service" | "agricultural"
        | "forestry" | "military" | "emergency" | "emergency_vehicle" | "psv" | "bus" | "minibus" | "taxi"
        | "share_taxi" | "use_sidepath" => Some(Admits::Nobody),
        _ => None,
    };
    values.split(';').filter_map(of_one).max()
}

fn one_way_allows(profile: Profile, tags: Tags<'_>, heading: Heading) -> bool {
    let allows = |value: Option<&str>| one_way_value_allows(value?, heading);
    let for_mode = |mode: &str| allows(tags.get_suffixed("oneway", mode));
    if profile == Profile::Foot {
        let on_steps = || allows(tags.get("oneway").filter(|_| tags.has("highway", &["steps"])));
        let on_escalator = || match tags.get("conveying")? {
            direction @ ("forward" | "backward") => Some(direction == heading.suffix()),
            _ => None,
        };
        return for_mode("foot").or_else(on_escalator).or_else(on_steps).unwrap_or(true);
    }
    if profile == Profile::Bike && for_mode("bicycle").is_none() && bikes_are_excepted(tags, heading) {
        return true;
    }
    let is_implied = tags.has("highway", &["motorway"]) || tags.has("junction", &["roundabout", "circular"]);
    let stated = modes(profile).iter().find_map(|mode| for_mode(mode)).or_else(|| allows(tags.get("oneway")));
    stated.unwrap_or(heading == Heading::Forward || !is_implied)
}

/// `None` if the value is unknown.
fn one_way_value_allows(value: &str, heading: Heading) -> Option<bool> {
    match value {
        "yes" | "true" | "1" => Some(heading == Heading::Forward),
        "-1" | "reverse" => Some(heading == Heading::Backward),
        "no" | "false" | "0" | "alternating" => Some(true),
        // The direction changes with the hour, so neither can be relied on.
        "reversible" => Some(false),
        _ => None,
    }
}

/// Whether a cycle lane or a tag of its own lets bikes go this way, whichever way the street runs.
fn bikes_are_excepted(tags: Tags<'_>, heading: Heading) -> bool {
    let lane_allows = |key| match tags.get(key) {
        Some("no" | "none" | "separate") => false,
        Some(lane) if lane.starts_with("opposite") => true,
        _ => tags.get_suffixed(key, "oneway").and_then(|value| one_way_value_allows(value, heading)) == Some(true),
    };
    let directed = tags.get_suffixed("bicycle", heading.suffix());
    directed.and_then(admits) == Some(Admits::Everyone) || CYCLE_LANES.into_iter().any(lane_allows)
}
