//! Stops that a query gives as coordinates.

use std::collections::{HashMap, HashSet};

use super::name::NodeName;
use crate::error::quoted;
use crate::wording::node_title;
use crate::{Network, Snap};

/// Up to this many moved stops get a note each.
const MOST_LISTED: usize = 20;

/// A stop that went from its coordinates to a node.
pub(super) struct Moved {
    pub snap: Snap,
    pub title: Option<String>,
}

impl Moved {
    fn subject(&self) -> String {
        let place = self.snap.place;
        self.title.as_deref().map_or_else(|| place.to_string(), |title| format!("{} at {place}", quoted(title)))
    }

    fn note(&self, network: &Network) -> String {
        let Snap { node, metres, .. } = self.snap;
        let street = network.street_at(node).map(|street| format!(" on {}", quoted(street))).unwrap_or_default();
        format!("{} moved {metres:.0} m to node {:?}{street}", self.subject(), node_title(network, node))
    }
}

/// Each place once, however it was spelt.
pub(super) fn distinct(mut moved: Vec<Moved>) -> Vec<Moved> {
    let mut seen = HashSet::new();
    moved.retain(|Moved { snap, .. }| seen.insert([snap.place.latitude, snap.place.longitude].map(f64::to_bits)));
    moved
}

/// Puts together the latitudes and longitudes that splitting a list at its commas took apart.
pub(super) fn rejoined(network: &Network, names: &[NodeName]) -> Vec<NodeName> {
    let mut joined = Vec::new();
    let mut latitude = None;
    for name in names {
        let words = || name.as_str().split([' ', '\t', ';', '|']).filter(|word| !word.is_empty());
        let is_decimal = |word: &str| word.contains('.') && word.trim_matches(['@', '(', ')']).parse::<f64>().is_ok();
        if !network.is_geographic()
            || name.title().is_some()
            || words().count() == 0
            || !words().all(is_decimal)
            || network.has_name(name.as_str())
        {
            joined.extend(latitude.take().map(NodeName::from));
            joined.push(name.clone());
            continue;
        }
        for word in words() {
            match latitude.take() {
                Some(latitude) => joined.push(format!("{latitude},{word}").into()),
                None => latitude = Some(word),
            }
        }
    }
    joined.extend(latitude.map(NodeName::from));
    joined
}

/// The two nodes of a list that was split at its commas, either of which may be coordinates. This serves the command,
/// and is not part of the crate's stable interface.
pub fn as_pair(network: &Network, names: &[NodeName]) -> Result<(NodeName, NodeName), String> {
    let pair = <[NodeName; 2]>::try_from(rejoined(network, names));
    pair.map(Into::into).map_err(|names| format!("expected two nodes, as in A,B, but there are {}", names.len()))
}

/// Says how far the stops moved, and which became one.
pub(super) fn snap_notes(network: &Network, moved: &[Moved]) -> Vec<String> {
    let mut notes = match moved.iter().max_by(|first, second| first.snap.metres.total_cmp(&second.snap.metres)) {
        Some(farthest) if moved.len() > MOST_LISTED => {
            vec![format!("of {} stops given as coordinates, the farthest, {}", moved.len(), farthest.note(network))]
        }
        _ => moved.iter().map(|stop| stop.note(network)).collect(),
    };
    let mut first_at_node = HashMap::new();
    let merged = moved.iter().enumerate().filter_map(|(index, stop)| {
        let first = *first_at_node.entry(stop.snap.node).or_insert(index);
        let subjects = (first != index).then(|| format!("{} and {}", moved[first].subject(), stop.subject()))?;
        Some(format!("{subjects} moved to the same node, so they are one stop"))
    });
    notes.extend(merged.take(MOST_LISTED));
    notes
}

/// The columns of a table of stops that hold latitudes and longitudes, unless one holds node ids.
pub(super) fn place_columns(network: &Network, headers: &[String]) -> Option<[usize; 2]> {
    let column = |names: &[&str]| headers.iter().position(|header| names.contains(&header.as_str()));
    if !network.is_geographic() || column(&["node", "nodes", "nodeid", "osmid"]).is_some() {
        return None;
    }
    Some([column(&["lat", "latitude", "y"])?, column(&["lon", "lng", "long", "longitude", "x"])?])
}
