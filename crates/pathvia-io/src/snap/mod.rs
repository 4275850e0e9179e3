//! Moves a stop that is given as coordinates to a node.

mod traps;
mod tree;

use std::sync::OnceLock;

use pathvia::{Graph, NodeId};
use traps::Traps;
pub(crate) use tree::Entry;
use tree::KdTree;

use crate::error::quoted;
use crate::place::{Place, Point};

/// How far from the network's edges a stop may lie, in metres.
const REACH: f64 = 1000.0;
/// A strongly connected part with this many nodes is a network of its own, such as an island's.
const SELF_SUFFICIENT_NODES: usize = 1000;

/// Where a stop that was given as coordinates went.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snap {
    /// The coordinates given.
    pub place: Place,
    /// The nearest usable node.
    pub node: NodeId,
    /// The distance between the two.
    pub metres: f64,
}

/// Why coordinates stand for no node.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SnapError(pub(crate) String);

/// A graph with its positions by node and its lines by edge, in degrees.
#[derive(Clone, Copy)]
pub(crate) struct Map<'a> {
    pub graph: &'a Graph,
    pub positions: &'a [Option<Point>],
    pub lines: &'a [Box<[Point]>],
}

impl Map<'_> {
    fn place(self, node: NodeId) -> Option<Place> {
        (*self.positions.get(node.index())?).map(Place::from_point).filter(|place| place.is_on_earth())
    }

    /// The length on the ground of the edge with this index, if its line or both its ends are known.
    pub fn metres(self, index: usize) -> Option<f64> {
        let edge = self.graph.edges()[index];
        match self.lines.get(index).filter(|line| !line.is_empty()) {
            Some(line) => Some(Place::metres_along(line)),
            None => Some(self.place(edge.from)?.metres_to(self.place(edge.to)?)),
        }
    }

    /// For each node, the metres on the ground of the longest edge there.
    fn longest_edges(self) -> Vec<f64> {
        let mut longest = vec![0.0_f64; self.graph.node_count()];
        for (index, edge) in self.graph.edges().iter().enumerate() {
            let metres = self.metres(index).unwrap_or(0.0);
            for end in [edge.from, edge.to] {
                longest[end.index()] = longest[end.index()].max(metres);
            }
        }
        longest
    }
}

/// The nodes to which a stop may move, by their points on the unit sphere.
///
/// An extract is full of scraps: streets that its border cut off, yards behind gates, one-way streets that lead off
/// the map. No route could both reach and leave a stop there, so only large strongly connected parts count.
#[derive(Clone, Debug)]
pub(crate) struct SnapIndex {
    usable: KdTree,
    /// Only a stop far from every node needs these.
    longest_edges: OnceLock<Vec<f64>>,
}

impl SnapIndex {
    pub fn new(map: Map<'_>, no_stopping: &[NodeId]) -> Self {
        let usable = if map.positions.is_empty() { Vec::new() } else { usable_nodes(map, no_stopping) };
        let points = usable.into_iter().filter_map(|node| Some((node, map.place(node)?.on_unit_sphere())));
        Self { usable: KdTree::new(points), longest_edges: OnceLock::new() }
    }

    /// `None` if these cannot be the [entries](Self::entries) of an index.
    pub fn from_entries(entries: Vec<Entry>) -> Option<Self> {
        Some(Self { usable: KdTree::from_entries(entries)?, longest_edges: OnceLock::new() })
    }

    /// All that needs to be stored.
    pub fn entries(&self) -> &[Entry] {
        self.usable.entries()
    }

    pub fn snap(&self, map: Map<'_>, place: Place) -> Result<Snap, SnapError> {
        if self.entries().is_empty() {
            return Err(SnapError(format!("{place} is a place, but the graph has no latitudes and longitudes")));
        }
        let fault = match self.nearest(map, place) {
            Some(snap) if self.is_within_reach(map, &snap) => return Ok(snap),
            Some(Snap { node, metres, .. }) => {
                let name = quoted(map.graph.name(node));
                format!("{place} is off the map: the nearest usable node, {name}, is {:.1} km away", metres / 1000.0)
            }
            None => format!("{place} is no place: latitudes run from -90 to 90, and longitudes from -180 to 180"),
        };
        let swapped = Place { latitude: place.longitude, longitude: place.latitude };
        if self.nearest(map, swapped).is_some_and(|snap| self.is_within_reach(map, &snap)) {
            return Err(SnapError(format!("{fault}; latitude and longitude look swapped, so try {swapped}")));
        }
        Err(SnapError(fault))
    }

    fn nearest(&self, map: Map<'_>, place: Place) -> Option<Snap> {
        let wanted = Some(place).filter(|place| place.is_on_earth())?.on_unit_sphere();
        let node = self.usable.nearest(wanted, |node| Some(map.place(node)?.on_unit_sphere()))?;
        Some(Snap { place, node, metres: place.metres_to(map.place(node)?) })
    }

    /// A stop beside a long edge is on the map, though up to half the edge's length from any node.
    fn is_within_reach(&self, map: Map<'_>, snap: &Snap) -> bool {
        let longest_edge = || self.longest_edges.get_or_init(|| map.longest_edges())[snap.node.index()];
        snap.metres <= REACH || snap.metres <= REACH + longest_edge() / 2.0
    }
}

fn usable_nodes(map: Map<'_>, no_stopping: &[NodeId]) -> Vec<NodeId> {
    let mut may_stop: Vec<_> = map.graph.nodes().map(|node| map.place(node).is_some()).collect();
    for node in no_stopping {
        may_stop[node.index()] = false;
    }
    let mut components = strong_components(map.graph);
    components.retain(|component| component.iter().any(|node| may_stop[node.index()]));
    let largest = components.iter().map(Vec::len).max().unwrap_or(0);
    components.retain(|component| component.len() >= SELF_SUFFICIENT_NODES.min(largest.div_ceil(2)));
    if let Some(traps) = Traps::new(map.graph) {
        // On a map of a few streets, the next node may be far from what was meant.
        let large = components.iter_mut().filter(|component| component.len() >= SELF_SUFFICIENT_NODES);
        large.for_each(|component| traps.remove_from(component));
    }
    components.into_iter().flatten().filter(|node| may_stop[node.index()]).collect()
}

fn strong_components(graph: &Graph) -> Vec<Vec<NodeId>> {
    let mut arcs = petgraph::Graph::<NodeId, ()>::default();
    let copies: Vec<_> = graph.nodes().map(|node| arcs.add_node(node)).collect();
    for node in graph.nodes() {
        for (head, _) in graph.steps_from(node) {
            arcs.add_edge(copies[node.index()], copies[head.index()], ());
        }
    }
    let components = petgraph::algo::kosaraju_scc(&arcs).into_iter();
    components.map(|component| component.into_iter().map(|copy| arcs[copy]).collect()).collect()
}
