//! A network as bytes, for pickles and for Dask's workers.
//!
//! Pickles outlive releases. A new field needs only a default; any other change needs a new version, and code that
//! still reads the old one.

use std::collections::HashMap;
use std::sync::Arc;

use pathvia::{Graph, GraphBuilder, NodeId, Turns};
use pathvia_io::{CoordinateSystem, Network, Point, Unit};
use serde::{Deserialize, Serialize};

/// Version 2 added turns, which a reader of version 1 would drop without a word.
const VERSION: u64 = 2;

/// The indices of its ends, its length, and whether it is two-way.
type Edge = (usize, usize, f64, bool);

#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    version: u64,
    names: Vec<String>,
    edges: Vec<Edge>,
    format: Option<String>,
    weight: Option<String>,
    notes: Vec<String>,
    labels: Vec<Option<Box<str>>>,
    geographic: Option<bool>,
    positions: Vec<Option<(f64, f64)>>,
    lines: Vec<Vec<(f64, f64)>>,
    keys: Vec<Option<Box<str>>>,
    fixed_edges: Vec<(usize, usize)>,
    unit: Option<String>,
    streets: Streets,
    no_stopping: Vec<usize>,
    /// The indices of nodes in a row, and their cost or null if they are forbidden.
    turns: Vec<(Vec<usize>, Option<f64>)>,
    limits_u_turns: bool,
}

/// Each street's name once, and for each edge an index into those.
#[derive(Default, Serialize, Deserialize)]
struct Streets {
    names: Vec<String>,
    by_edge: Vec<Option<usize>>,
}

impl Streets {
    fn of(network: &Network) -> Self {
        let (mut streets, mut indices) = (Self::default(), HashMap::new());
        for street in &network.edge_streets {
            let index = street.as_deref().map(|name| {
                *indices.entry(name).or_insert_with(|| {
                    streets.names.push(name.into());
                    streets.names.len() - 1
                })
            });
            streets.by_edge.push(index);
        }
        streets
    }

    fn into_list(self) -> Result<Vec<Option<Arc<str>>>, String> {
        let names: Vec<Arc<str>> = self.names.into_iter().map(Into::into).collect();
        let name = |index: usize| names.get(index).cloned().ok_or_else(|| "an edge is on no known street".to_owned());
        self.by_edge.into_iter().map(|index| index.map(name).transpose()).collect()
    }
}

fn indices(nodes: &[NodeId]) -> Vec<usize> {
    nodes.iter().map(|node| node.index()).collect()
}

fn nodes_at(nodes: &[NodeId], indices: &[usize]) -> Result<Vec<NodeId>, String> {
    let node = |&index: &usize| nodes.get(index).copied().ok_or_else(|| format!("there is no node number {index}"));
    indices.iter().map(node).collect()
}

pub(crate) fn dump(network: &Network) -> serde_json::Result<Vec<u8>> {
    let graph = &network.graph;
    let pair = |point: &Point| (point.x, point.y);
    serde_json::to_vec(&Stored {
        version: VERSION,
        names: graph.nodes().map(|node| graph.name(node).into()).collect(),
        edges: graph
            .edges()
            .iter()
            .map(|edge| (edge.from.index(), edge.to.index(), edge.length, edge.two_way))
            .collect(),
        format: network.format.map(|format| format.name().into()),
        weight: network.weight.clone(),
        notes: network.notes.clone(),
        labels: network.labels.clone(),
        geographic: network.coordinate_system.map(|system| system == CoordinateSystem::Geographic),
        positions: network.positions.iter().map(|position| position.as_ref().map(pair)).collect(),
        lines: network.edge_geometries.iter().map(|line| line.iter().map(pair).collect()).collect(),
        keys: network.edge_keys.clone(),
        fixed_edges: network.fixed_edges.iter().map(|(from, to)| (from.index(), to.index())).collect(),
        unit: network.unit.map(|unit| unit.name().into()),
        streets: Streets::of(network),
        no_stopping: indices(&network.no_stopping),
        turns: graph.turns().iter().map(|(nodes, cost)| (indices(nodes), cost)).collect(),
        limits_u_turns: graph.turns().limits_u_turns(),
    })
}

pub(crate) fn load(bytes: &[u8]) -> Result<Network, String> {
    let damaged = |error: serde_json::Error| format!("the pickled graph is damaged: {error}");
    let Versioned { version } = serde_json::from_slice(bytes).map_err(damaged)?;
    if !(1..=VERSION).contains(&version) {
        return Err(format!(
            "the pickled graph is of version {version}, and this pathvia reads 1 to {VERSION}; upgrade it"
        ));
    }
    let stored: Stored = serde_json::from_slice(bytes).map_err(damaged)?;
    let mut network = Network::new(build_graph(&stored.names, stored.edges.into_iter())?);
    let nodes: Vec<_> = network.graph.nodes().collect();
    let fixed_edges = stored.fixed_edges.iter().map(|&(from, to)| Some((*nodes.get(from)?, *nodes.get(to)?)));
    network.fixed_edges = fixed_edges.collect::<Option<_>>().ok_or("a fixed edge ends at no node")?;
    network.format = stored.format.and_then(|name| name.parse().ok());
    network.unit = [Unit::Metres, Unit::Seconds].into_iter().find(|unit| stored.unit.as_deref() == Some(unit.name()));
    network.edge_streets = stored.streets.into_list()?;
    network.no_stopping = nodes_at(&nodes, &stored.no_stopping)?;
    let turns = build_turns(&nodes, &stored.turns, stored.limits_u_turns)?;
    network.graph.set_turns(turns).map_err(|error| error.to_string())?;
    let system = |geographic| if geographic { CoordinateSystem::Geographic } else { CoordinateSystem::Planar };
    network.coordinate_system = stored.geographic.map(system);
    let point = |(x, y)| Point { x, y };
    network.positions = stored.positions.into_iter().map(|position| position.map(point)).collect();
    network.edge_geometries = stored.lines.into_iter().map(|line| line.into_iter().map(point).collect()).collect();
    (network.weight, network.notes, network.labels, network.edge_keys) =
        (stored.weight, stored.notes, stored.labels, stored.keys);
    Ok(network)
}

fn build_turns(nodes: &[NodeId], listed: &[(Vec<usize>, Option<f64>)], limits_u_turns: bool) -> Result<Turns, String> {
    let mut turns = Turns::default();
    if limits_u_turns {
        turns.limit_u_turns();
    }
    for (indices, cost) in listed {
        let nodes = nodes_at(nodes, indices)?;
        let added = match *cost {
            None => turns.forbid(&nodes),
            Some(cost) => turns.charge(&nodes, cost),
        };
        added.map_err(|error| error.to_string())?;
    }
    Ok(turns)
}

pub(crate) fn build_graph(names: &[String], edges: impl Iterator<Item = Edge>) -> Result<Graph, String> {
    let mut builder = GraphBuilder::new();
    let nodes: Vec<_> = names.iter().map(|name| builder.node(name)).collect();
    if nodes.last().is_some_and(|last| last.index() + 1 != nodes.len()) {
        return Err("two nodes have the same name".into());
    }
    for (from, to, length, two_way) in edges {
        let (&start, &end) = nodes.get(from).zip(nodes.get(to)).ok_or("an edge ends at no node")?;
        let added = if two_way { builder.add_edge(start, end, length) } else { builder.add_arc(start, end, length) };
        added.map_err(|error| format!("the edge from {:?} to {:?}: {error}", names[from], names[to]))?;
    }
    Ok(builder.build())
}
