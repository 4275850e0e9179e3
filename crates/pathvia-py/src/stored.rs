//! A network from a pickle. That holds a prepared file, or the JSON that earlier releases wrote.

use std::sync::Arc;

use pathvia::{Graph, GraphBuilder, NodeId, Turns};
use pathvia_io::{CoordinateSystem, Network, Point, ReadOptions, Unit};
use serde::Deserialize;

/// The last version of the JSON, which added turns.
const VERSION: u64 = 2;

/// The indices of its ends, its length, and whether it is two-way.
type Edge = (usize, usize, f64, bool);

#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Stored {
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
#[derive(Default, Deserialize)]
struct Streets {
    names: Vec<String>,
    by_edge: Vec<Option<usize>>,
}

impl Streets {
    fn into_list(self) -> Result<Vec<Option<Arc<str>>>, String> {
        let names: Vec<Arc<str>> = self.names.into_iter().map(Into::into).collect();
        let name = |index: usize| names.get(index).cloned().ok_or_else(|| "an edge is on no known street".to_owned());
        self.by_edge.into_iter().map(|index| index.map(name).transpose()).collect()
    }
}

fn nodes_at(nodes: &[NodeId], indices: &[usize]) -> Result<Vec<NodeId>, String> {
    let node = |&index: &usize| nodes.get(index).copied().ok_or_else(|| format!("there is no node number {index}"));
    indices.iter().map(node).collect()
}

pub(crate) fn load(bytes: &[u8]) -> Result<Network, String> {
    if bytes.starts_with(b"{") {
        return load_json(bytes);
    }
    let network = pathvia_io::read_bytes(bytes.into(), "pickle.pvg", &ReadOptions::default());
    network.map_err(|error| format!("the pickled graph cannot be opened: {}", error.cause))
}

fn load_json(bytes: &[u8]) -> Result<Network, String> {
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
