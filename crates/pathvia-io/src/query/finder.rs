//! Looks up the names of one query, and remembers which were coordinates and which had titles.

use std::collections::{BTreeMap, HashMap, HashSet};

use pathvia::{NodeId, Query};

use super::name::NodeName;
use super::named::NamedQuery;
use super::places::{self, Moved};
use super::resolved::{QueryError, ResolvedQuery};
use crate::text::composed;
use crate::{Format, NameError, Network, Place};

/// One of a query's `via`.
pub(super) struct Stop {
    pub name: NodeName,
    /// Its node, or why it is off the map.
    pub node: Result<NodeId, NameError>,
}

pub(super) struct Finder<'a> {
    network: &'a Network,
    /// By title, so that `--from Depot` can mean the waypoint of that name.
    titled: HashMap<&'a str, Vec<&'a NodeName>>,
    moved: Vec<Moved>,
    titles: BTreeMap<NodeId, Vec<String>>,
    found: HashMap<NodeName, NodeId>,
}

impl<'a> Finder<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self { network, titled: HashMap::new(), moved: Vec::new(), titles: BTreeMap::new(), found: HashMap::new() }
    }

    pub fn for_query(network: &'a Network, query: &'a NamedQuery) -> Self {
        let mut finder = Self::new(network);
        let mut seen = HashSet::new();
        for (_, name) in query.names() {
            if let Some(title) = name.title().filter(|_| seen.insert(name)) {
                finder.titled.entry(title).or_default().push(name);
            }
        }
        finder
    }

    /// The node with this id or label, or else that of the stop with this title, or else the one near these coordinates.
    pub fn locate(&mut self, name: &NodeName) -> Result<NodeId, NameError> {
        let name = self.meant_by(name)?;
        let place = self.place(name);
        if place.is_none() && name.title().is_none() {
            return self.named_node(name.as_str());
        }
        if let Some(&node) = self.found.get(name) {
            return Ok(node);
        }
        let node = match place {
            Some(place) => {
                let snap = self.network.snap(place)?;
                self.moved.push(Moved { snap, title: name.title().map(Into::into) });
                snap.node
            }
            None => self.named_node(name.as_str())?,
        };
        if let Some(title) = name.title() {
            self.titles.entry(node).or_default().push(title.into());
        }
        self.found.insert(name.clone(), node);
        Ok(node)
    }

    fn meant_by<'b>(&self, name: &'b NodeName) -> Result<&'b NodeName, NameError>
    where
        'a: 'b,
    {
        let text = name.as_str();
        if self.titled.is_empty() || name.title().is_some() || self.network.has_name(text) {
            return Ok(name);
        }
        match self.titled.get(&*composed(text.trim())).map(Vec::as_slice) {
            None => Ok(name),
            Some(&[stop]) => Ok(stop),
            Some(stops) => Err(NameError::Ambiguous {
                name: text.into(),
                ids: stops.iter().map(|stop| stop.as_str().into()).collect(),
            }),
        }
    }

    fn place(&self, name: &NodeName) -> Option<Place> {
        let text = name.as_str();
        // Without a decimal point, brackets on a graph that is no map are more likely part of a misspelt name.
        let may_be_place = self.network.is_geographic() || text.contains('.');
        Place::parse(text).filter(|_| may_be_place && !self.network.has_name(text))
    }

    fn named_node(&self, name: &str) -> Result<NodeId, NameError> {
        // A near miss among OpenStreetMap's ids is some other place, so it is not worth suggesting.
        if self.network.format == Some(Format::Osm) && !self.network.has_name(name) {
            return Err(NameError::NotOnStreets { name: name.into() });
        }
        self.network.node(name)
    }

    /// Whether the names differ, and at least one of them stands for coordinates.
    pub fn are_two_places(&self, first: &NodeName, second: &NodeName) -> bool {
        let place = |name| self.meant_by(name).ok().and_then(|name| self.place(name));
        place(first) != place(second)
    }

    pub fn node(&mut self, field: &'static str, name: &NodeName) -> Result<NodeId, QueryError> {
        self.locate(name).map_err(|error| QueryError::Name { field, error })
    }

    pub fn nodes(&mut self, field: &'static str, names: &[NodeName]) -> Result<Vec<NodeId>, QueryError> {
        places::rejoined(self.network, names).iter().map(|name| self.node(field, name)).collect()
    }

    pub fn edges(
        &mut self,
        field: &'static str,
        edges: &[(NodeName, NodeName)],
    ) -> Result<Vec<(NodeId, NodeId)>, QueryError> {
        edges.iter().map(|(from, to)| Ok((self.node(field, from)?, self.node(field, to)?))).collect()
    }

    /// A stop off the map is no error yet, so that all of them can be named at once, or skipped.
    pub fn stop(&mut self, name: NodeName) -> Result<Stop, NameError> {
        match self.locate(&name) {
            Err(error) if !self.is_off_map(&error) => Err(error),
            node => Ok(Stop { name, node }),
        }
    }

    pub fn stops(&mut self, names: &[NodeName]) -> Result<Vec<Stop>, QueryError> {
        let names = places::rejoined(self.network, names).into_iter();
        names.map(|name| self.stop(name).map_err(|error| QueryError::Name { field: "via", error })).collect()
    }

    /// Anything else is a slip: a misspelt name, or coordinates on a graph that has none.
    fn is_off_map(&self, error: &NameError) -> bool {
        match error {
            NameError::OffMap(_) => self.network.is_geographic(),
            NameError::NotOnStreets { name } => name.parse::<i64>().is_ok(),
            _ => false,
        }
    }

    /// The query, with what was decided on the way to its nodes.
    pub fn finish(self, query: Query) -> ResolvedQuery {
        let mut resolved = ResolvedQuery::from(query);
        let moved = places::distinct(self.moved);
        resolved.notes = places::snap_notes(self.network, &moved);
        resolved.snaps = moved.iter().map(|moved| moved.snap).collect();
        for (node, mut titles) in self.titles {
            titles.dedup();
            resolved.stop_names.insert(node, titles.join(" / "));
        }
        resolved
    }
}
