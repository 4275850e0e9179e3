//! Which nodes the rows and the columns of a JSON matrix stand for.

use std::collections::HashMap;

use pathvia::NodeId;
use serde_json::value::RawValue;

use super::document::{Object, first_item, is_list, is_object, is_string, items, text_of};
use crate::error::quoted;
use crate::read::draft::Draft;
use crate::read::geometry::Axis;
use crate::text::composed;
use crate::{Point, ReadError};

/// The members that may list the nodes' names. pandas writes `index`.
const NAME_LISTS: [&str; 5] = ["names", "labels", "ids", "nodes", "index"];

/// Adds the nodes of a matrix of this size, and returns those of its rows and those of its columns.
pub(super) fn add(
    root: &Object,
    [height, width]: [usize; 2],
    draft: &mut Draft,
) -> Result<[Vec<NodeId>; 2], ReadError> {
    let sources = root.get(&["sources"]).and_then(places);
    let targets = root.get(&["destinations", "targets"]).and_then(places);
    if let (Some(sources), Some(targets)) = (sources, targets) {
        if [sources.len(), targets.len()] != [height, width] {
            let (sources, targets) = (sources.len(), targets.len());
            return Err(ReadError::new(format!(
                "there are {sources} sources and {targets} destinations, but the matrix is {height} by {width}"
            )));
        }
        return add_places([&sources, &targets], draft);
    }
    if height != width {
        return Err(ReadError::new(format!(
            "the matrix has {height} rows and {width} columns, and nothing says which nodes they stand for"
        )));
    }
    let names = root.get(&NAME_LISTS).and_then(items).filter(|names| !names.iter().any(|name| is_object(name)));
    let nodes = match names {
        Some(names) => add_names(&names, height, draft)?,
        None => {
            draft.notes.push(format!("the matrix has no names, so the nodes are 1 to {height}"));
            draft.numbered_nodes(1..=height)?
        }
    };
    Ok([nodes.clone(), nodes])
}

fn add_names(names: &[&RawValue], size: usize, draft: &mut Draft) -> Result<Vec<NodeId>, ReadError> {
    if names.len() != size {
        return Err(ReadError::new(format!("there are {} names, but the matrix has {size} rows", names.len())));
    }
    let node = |(position, &name): (usize, &&RawValue)| match draft.node(&composed(&text_of(name)))? {
        node if node.index() < position => Err(ReadError::new(format!("the name {} repeats", quoted(&text_of(name))))),
        node => Ok(node),
    };
    names.iter().enumerate().map(node).collect()
}

/// A source and a destination at one place are one node. Two stops that a service moved to one place stay two.
fn add_places(sides: [&[Point]; 2], draft: &mut Draft) -> Result<[Vec<NodeId>; 2], ReadError> {
    let mut known = HashMap::new();
    let mut result = [Vec::new(), Vec::new()];
    for (side, nodes) in sides.into_iter().zip(&mut result) {
        let mut repeats = HashMap::new();
        for point in side {
            let place = [point.x, point.y].map(f64::to_bits);
            let repeat = *repeats.entry(place).and_modify(|count| *count += 1).or_insert(0_usize);
            let next_number = known.len() + 1;
            let node = draft.node(&known.entry((place, repeat)).or_insert(next_number).to_string())?;
            draft.place(node).set(Axis::Longitude, point.x);
            draft.place(node).set(Axis::Latitude, point.y);
            nodes.push(node);
        }
    }
    let (sources, all) = (sides[0].len(), known.len());
    draft.notes.push(match all - sources {
        0 => format!("the nodes are 1 to {all}, in the order of the sources"),
        _ => format!("the sources are the nodes 1 to {sources}, and the other destinations follow, up to {all}"),
    });
    Ok(result)
}

/// The waypoints of OSRM and openrouteservice, or the locations of Valhalla, which older versions put in two lists.
fn places(list: &RawValue) -> Option<Vec<Point>> {
    let list = first_item(list).filter(|first| is_list(first)).unwrap_or(list);
    let number = |raw: &RawValue| text_of(raw).parse().ok().filter(|number: &f64| number.is_finite());
    let place = |raw| {
        let waypoint = Object::new(raw).ok()?;
        let [x, y] = match waypoint.get(&["location"]).filter(|raw| !is_string(raw)).and_then(items) {
            Some(pair) => *pair.first_chunk()?,
            None => [waypoint.get(&["lon", "lng"])?, waypoint.get(&["lat"])?],
        };
        Some(Point { x: number(x)?, y: number(y)? })
    };
    items(list)?.into_iter().map(place).collect()
}
