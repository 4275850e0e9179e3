//! Turns the ways that a profile may use into a network.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use pathvia::{GraphBuilder, NodeId};

use super::access::{may_follow, may_pass};
use super::element::{Element, Heading, Kind, Tags, Visitor};
use super::history::two_versions;
use super::restriction::Restrictions;
use super::speed::speed;
use super::tag_sets::TagSets;
use super::{measure, metric, turns};
use crate::limits::{self, MAX_EDGES, MAX_NODES};
use crate::text::composed;
use crate::{CoordinateSystem, Format, Network, Place, Profile, ReadError, ReadOptions, Unit};

const HEADINGS: [Heading; 2] = [Heading::Forward, Heading::Backward];

/// Scans the file twice, for the ways and then for their nodes. So the elements may come in any order, and the
/// nodes of buildings and borders, which are most of a file, take no memory.
pub(super) fn read(
    scan: impl Fn(Visitor<'_>) -> Result<(), ReadError>,
    options: &ReadOptions,
) -> Result<Network, ReadError> {
    let unit = metric::unit_of(options.weight.as_deref())?;
    let profile = options.profile.unwrap_or_default();
    let mut map =
        StreetMap { profile, tag_sets: (!options.drop_columns).then(TagSets::default), ..StreetMap::default() };
    let mut restrictions = Restrictions::default();
    scan(&mut |element| match element {
        Element::Way { id, nodes, tags } => map.add_way(id, nodes, tags),
        Element::Relation { id, members, tags } => {
            restrictions.add_relation(profile, id, members, tags);
            Ok(())
        }
        Element::Node { .. } => Ok(()),
    })?;
    scan(&mut |element| match element {
        Element::Node { id, place, tags } => map.locate(id, place, tags),
        Element::Way { id, nodes, tags } => {
            restrictions.add_way(id, nodes, || HEADINGS.map(|heading| may_follow(profile, tags, heading)));
            Ok(())
        }
        Element::Relation { .. } => Ok(()),
    })?;
    let mut network = map.into_network(unit)?;
    match (profile, options.no_turn_restrictions) {
        (Profile::Foot, _) => {}
        (_, true) => turns::ignore(&mut network, &restrictions),
        (_, false) => turns::restrict(&mut network, &restrictions)?,
    }
    if options.undirected {
        network.notes.push("--undirected has no effect: the profile decides which streets are one-way".into());
    }
    Ok(network)
}

#[derive(PartialEq)]
struct Street {
    id: i64,
    /// Indices into `StreetMap::nodes`.
    nodes: Vec<usize>,
    /// The speed forward and backward; `None` where that direction is closed.
    speeds: [Option<f64>; 2],
    name: Option<Arc<str>>,
    /// The seconds that a ferry takes from end to end, if the map says.
    duration: Option<f64>,
}

struct StreetNode {
    id: i64,
    /// `None` if the extract lacks the node.
    place: Option<Place>,
    blocked: bool,
    /// A street passes it, or a ferry calls at it.
    is_ashore: bool,
}

#[derive(Default)]
struct StreetMap {
    profile: Profile,
    streets: Vec<Street>,
    street_indices: HashMap<i64, usize>,
    nodes: Vec<StreetNode>,
    node_indices: HashMap<i64, usize>,
    segment_count: usize,
    tag_sets: Option<TagSets>,
}

impl StreetMap {
    fn add_way(&mut self, id: i64, node_ids: &[i64], tags: Tags<'_>) -> Result<(), ReadError> {
        let speeds =
            HEADINGS.map(|heading| may_follow(self.profile, tags, heading).then(|| speed(self.profile, tags, heading)));
        if speeds == [None, None] || node_ids.len() < 2 {
            return Ok(());
        }
        self.segment_count += node_ids.len() - 1;
        limits::check(self.segment_count, MAX_EDGES, "street segments")?;
        let nodes: Vec<_> = node_ids.iter().map(|&node| self.node_index(node)).collect();
        let is_ferry = tags.is_ferry();
        let ends = [nodes[0], nodes[nodes.len() - 1]];
        for &index in if is_ferry { &ends[..] } else { &nodes[..] } {
            self.nodes[index].is_ashore = true;
        }
        let duration = tags.get("duration").filter(|_| is_ferry).and_then(measure::seconds);
        let street = Street { id, nodes, speeds, name: street_name(tags), duration };
        limits::check(self.nodes.len(), MAX_NODES, "nodes on streets")?;
        match self.street_indices.entry(id) {
            Entry::Vacant(entry) => {
                entry.insert(self.streets.len());
                self.streets.push(street);
                self.tag_sets.iter_mut().for_each(|tag_sets| tag_sets.add(tags));
            }
            // Overlapping extracts, once joined, repeat elements.
            Entry::Occupied(entry) if self.streets[*entry.get()] == street => {}
            Entry::Occupied(_) => return Err(two_versions(Kind::Way, id)),
        }
        Ok(())
    }

    fn node_index(&mut self, id: i64) -> usize {
        *self.node_indices.entry(id).or_insert_with(|| {
            self.nodes.push(StreetNode { id, place: None, blocked: false, is_ashore: false });
            self.nodes.len() - 1
        })
    }

    fn locate(&mut self, id: i64, place: Place, tags: Tags<'_>) -> Result<(), ReadError> {
        let Some(&index) = self.node_indices.get(&id) else { return Ok(()) };
        if !place.is_on_earth() {
            return Err(ReadError::new(format!("node {id} lies at {place}, which is no latitude and longitude")));
        }
        let node = &mut self.nodes[index];
        if node.place.replace(place).is_some_and(|earlier| earlier != place) {
            return Err(two_versions(Kind::Node, id));
        }
        node.blocked |= !may_pass(self.profile, tags);
        Ok(())
    }

    /// A ferry's duration is shared among its segments by their length, which needs all of them.
    fn speeds(&self, street: &Street) -> [Option<f64>; 2] {
        let timed = street.duration.and_then(|seconds| {
            let segment = |ends: &[usize]| Some(self.nodes[ends[0]].place?.metres_to(self.nodes[ends[1]].place?));
            let metres: f64 = street.nodes.windows(2).map(segment).sum::<Option<_>>()?;
            Some(metric::speed_over(metres, seconds)).filter(|&speed| speed > 0.0)
        });
        street.speeds.map(|speed| speed.map(|speed| timed.unwrap_or(speed)))
    }

    fn into_network(mut self, unit: Unit) -> Result<Network, ReadError> {
        let mut tag_sets = self.tag_sets.take();
        let mut builder = GraphBuilder::new();
        let mut graph_nodes: Vec<Option<NodeId>> = vec![None; self.nodes.len()];
        let (mut positions, mut edge_keys, mut edge_streets) = (Vec::new(), Vec::new(), Vec::new());
        let passable = |index: usize| self.nodes[index].place.filter(|_| !self.nodes[index].blocked);
        for (index, street) in self.streets.iter().enumerate() {
            let key: Box<str> = street.id.to_string().into();
            let speeds = self.speeds(street);
            tag_sets.iter_mut().for_each(|tag_sets| tag_sets.start(index, speeds));
            for ends in street.nodes.windows(2).filter(|ends| ends[0] != ends[1]) {
                let (Some(start), Some(end)) = (passable(ends[0]), passable(ends[1])) else { continue };
                let [from, to] = [(ends[0], start), (ends[1], end)].map(|(index, place)| {
                    *graph_nodes[index].get_or_insert_with(|| {
                        positions.push(Some(place.to_point()));
                        builder.node(&self.nodes[index].id.to_string())
                    })
                });
                let metres = start.metres_to(end);
                let added = match speeds.map(|speed| Some(metric::cost(unit, metres, speed?))) {
                    [Some(forward), Some(backward)] if forward == backward => {
                        [Some(builder.add_edge(from, to, forward)), None]
                    }
                    [forward, backward] => [
                        forward.map(|cost| builder.add_arc(from, to, cost)),
                        backward.map(|cost| builder.add_arc(to, from, cost)),
                    ],
                };
                for (edge, is_reversed) in added.into_iter().zip([false, true]) {
                    let Some(edge) = edge else { continue };
                    tag_sets.iter_mut().for_each(|tag_sets| tag_sets.edge(is_reversed));
                    edge.map_err(|error| ReadError::new(format!("way {key}: {error}")))?;
                    edge_keys.push(Some(key.clone()));
                    edge_streets.push(street.name.clone());
                }
            }
        }
        if edge_keys.is_empty() {
            return Err(self.why_empty());
        }
        let mut network = Network::new(builder.build());
        network.format = Some(Format::Osm);
        network.weight = Some(metric::weight_name(unit).into());
        network.unit = Some(unit);
        network.weight_candidates = [Unit::Metres, Unit::Seconds].map(|unit| metric::weight_name(unit).into()).into();
        network.notes = self.notes(unit);
        network.coordinate_system = Some(CoordinateSystem::Geographic);
        network.positions = positions;
        network.edge_keys = edge_keys;
        network.columns = tag_sets.map(TagSets::finish).unwrap_or_default();
        if edge_streets.iter().any(Option::is_some) {
            network.edge_streets = edge_streets;
        }
        let afloat = self.nodes.iter().zip(&graph_nodes).filter(|(node, _)| !node.is_ashore);
        network.no_stopping = afloat.filter_map(|(_, &node)| node).collect();
        Ok(network)
    }

    fn why_empty(&self) -> ReadError {
        ReadError::new(if !self.nodes.is_empty() && self.nodes.iter().all(|node| node.place.is_none()) {
            "the file has streets but none of their nodes; export the ways together with their nodes".into()
        } else {
            format!("no street in the file is open to the {} profile", self.profile)
        })
    }

    fn notes(&self, unit: Unit) -> Vec<String> {
        let unit = match unit {
            Unit::Metres => "metres",
            Unit::Seconds => "estimated seconds",
        };
        let mut notes = vec![format!("the profile is {}, and costs are {unit}", self.profile)];
        let is_cut = |street: &&Street| street.nodes.iter().any(|&index| self.nodes[index].place.is_none());
        match self.streets.iter().filter(is_cut).count() {
            0 => {}
            1 => notes.push("1 way names nodes that the file lacks, and is cut there".into()),
            count => notes.push(format!("{count} ways name nodes that the file lacks, and are cut there")),
        }
        notes
    }
}

/// What a signpost would say: the name, or else the road's number.
fn street_name(tags: Tags<'_>) -> Option<Arc<str>> {
    let name = ["name", "ref"].into_iter().find_map(|key| tags.get(key).filter(|name| !name.is_empty())).map(composed);
    match (name, tags.has("route", &["ferry"]) && tags.is_ferry()) {
        (Some(name), true) => Some(format!("{name} (ferry)").into()),
        (None, true) => Some("ferry".into()),
        (name, false) => name.map(Into::into),
    }
}
