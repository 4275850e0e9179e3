//! Stops that a query gives as coordinates.

use pathvia::NodeId;

use crate::wording::node_title;
use crate::{Format, NameError, Network, NodeName, Place, Snap};

/// Up to this many moved stops get a note each.
const MOST_LISTED: usize = 20;

/// The node with this name or, failing that, near these coordinates, which are then added to `snaps`.
pub(crate) fn locate(network: &Network, name: &str, snaps: &mut Vec<Snap>) -> Result<NodeId, NameError> {
    // Without a decimal point, brackets on a graph that is no map are more likely part of a misspelt name.
    let is_place = |_: &Place| (network.is_geographic() || name.contains('.')) && !network.has_name(name);
    if let Some(place) = Place::parse(name).filter(is_place) {
        let snap = network.snap(place)?;
        if !snaps.contains(&snap) {
            snaps.push(snap);
        }
        return Ok(snap.node);
    }
    // A near miss among OpenStreetMap's ids is some other place, so it is not worth suggesting.
    if network.format == Some(Format::Osm) && !network.has_name(name) {
        return Err(NameError::NotOnStreets { name: name.into() });
    }
    network.node(name)
}

/// Puts together the latitudes and longitudes that splitting a list at its commas took apart.
pub(crate) fn rejoined(network: &Network, names: &[NodeName]) -> Vec<NodeName> {
    let mut joined = Vec::new();
    let mut latitude = None;
    for name in names {
        let words = || name.as_str().split([' ', '\t', ';', '|']).filter(|word| !word.is_empty());
        let is_decimal = |word: &str| word.contains('.') && word.trim_matches(['@', '(', ')']).parse::<f64>().is_ok();
        if !network.is_geographic()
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

/// Says how far the stops moved, and which became one.
pub(crate) fn snap_notes(network: &Network, snaps: &[Snap]) -> Vec<String> {
    let moved =
        |snap: &Snap| format!("{} moved {:.0} m to node {:?}", snap.place, snap.metres, node_title(network, snap.node));
    let mut notes = match snaps.iter().max_by(|first, second| first.metres.total_cmp(&second.metres)) {
        Some(farthest) if snaps.len() > MOST_LISTED => {
            vec![format!("of {} stops given as coordinates, the farthest, {}", snaps.len(), moved(farthest))]
        }
        _ => snaps.iter().map(moved).collect(),
    };
    let merged = snaps.iter().enumerate().filter_map(|(index, snap)| {
        let earlier = snaps[..index].iter().find(|earlier| earlier.node == snap.node)?;
        Some(format!("{} and {} moved to the same node, so they are one stop", earlier.place, snap.place))
    });
    notes.extend(merged.take(MOST_LISTED));
    notes
}

/// The columns of a table of stops that hold latitudes and longitudes, unless one holds node ids.
pub(crate) fn place_columns(network: &Network, headers: &[String]) -> Option<[usize; 2]> {
    let column = |names: &[&str]| headers.iter().position(|header| names.contains(&header.as_str()));
    if !network.is_geographic() || column(&["node", "nodes", "nodeid", "osmid"]).is_some() {
        return None;
    }
    Some([column(&["lat", "latitude", "y"])?, column(&["lon", "lng", "long", "longitude", "x"])?])
}
