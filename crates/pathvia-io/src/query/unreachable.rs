//! Stops and required edges that no route can serve: those off the map, and those cut off from the start.

use std::collections::HashSet;

use pathvia::{EdgeId, NodeId, Query};

use super::finder::Stop;
use super::name::NodeName;
use super::resolved::{QueryError, ResolvedQuery};
use crate::error::{quoted, quoted_list};
use crate::wording::node_title;
use crate::{Format, NameError, Network, SnapError};

/// Refuses a query with stops off the map, and names them all together with those that are cut off.
pub(super) fn refuse_off_map(network: &Network, stops: &[Stop], query: &Query) -> Result<(), QueryError> {
    let Some(first) = stops.iter().find_map(|stop| stop.node.as_ref().err()) else { return Ok(()) };
    let faults = faults(stops, &cut_off(network, query));
    let error = match first {
        NameError::NotOnStreets { .. } if faults.len() == 1 => first.clone(),
        _ => SnapError(format!("{}; --skip-unreachable solves for the rest", faults.join("; "))).into(),
    };
    Err(QueryError::Name { field: "via", error })
}

/// Takes the unreachable stops out of the query, and says which they were.
pub(super) fn skip(network: &Network, stops: &[Stop], resolved: &mut ResolvedQuery) {
    let (cut_off, edges) = cut_off_with_edges(network, &resolved.query);
    skip_edges(network, edges, resolved);
    resolved.query.via.retain(|node| !cut_off.contains(node));
    let mut seen = HashSet::new();
    let is_unreachable = |stop: &&Stop| stop.node.as_ref().ok().is_none_or(|node| cut_off.contains(node));
    let skipped = stops.iter().filter(is_unreachable).filter(|stop| seen.insert(&stop.name));
    resolved.skipped = skipped.map(|stop| stop.name.clone()).collect();
    if !resolved.skipped.is_empty() {
        let count = stop_count(resolved.skipped.len());
        resolved.notes.push(format!("skipped {count}: {}", faults(stops, &cut_off).join("; ")));
    }
    if resolved.query.via_all {
        skip_cut_off_nodes(network, resolved);
    }
}

/// Those that the graph's file fixes stay.
fn skip_edges(network: &Network, mut edges: Vec<EdgeId>, resolved: &mut ResolvedQuery) {
    /// A map may have thousands, which `skipped_edges` lists.
    const MOST_NAMED: usize = 10;
    let (graph, query) = (&network.graph, &mut resolved.query);
    let lost: HashSet<_> = edges.iter().copied().collect();
    let is_lost = |&(from, to): &(NodeId, NodeId)| {
        let joining = graph.steps_from(from).any(|(head, edge)| head == to && lost.contains(&edge));
        joining && !network.fixed_edges.contains(&(from, to))
    };
    let (dropped_pairs, kept_pairs): (Vec<_>, _) = query.via_edges.iter().copied().partition(is_lost);
    let by_id: HashSet<_> = query.via_edge_ids.iter().copied().collect();
    let dropped_pairs: HashSet<_> = dropped_pairs.into_iter().flat_map(|(from, to)| [(from, to), (to, from)]).collect();
    edges.retain(|id| by_id.contains(id) || dropped_pairs.contains(&(graph.edge(*id).from, graph.edge(*id).to)));
    query.via_edges = kept_pairs;
    query.via_edge_ids.retain(|edge| !lost.contains(edge));
    if edges.is_empty() {
        return;
    }
    let mut names: Vec<_> = edges.iter().map(|&edge| edge_name(network, edge)).collect();
    names.dedup();
    if names.len() > MOST_NAMED {
        names.splice(MOST_NAMED.., ["...".into()]);
    }
    let count = if edges.len() == 1 {
        "1 required edge that is".into()
    } else {
        format!("{} required edges that are", edges.len())
    };
    resolved.notes.push(format!("skipped {count} cut off from the rest: {}", names.join(", ")));
    resolved.skipped_edges = edges;
}

fn edge_name(network: &Network, id: EdgeId) -> String {
    let edge = network.graph.edge(id);
    match network.edge_key(id).filter(|_| network.format == Some(Format::Osm)) {
        Some(key) => format!("way {key}"),
        None => format!("{} to {}", quoted(&node_title(network, edge.from)), quoted(&node_title(network, edge.to))),
    }
}

/// Where every node is a stop, those cut off are avoided instead. That closes no route, since none can pass them.
fn skip_cut_off_nodes(network: &Network, resolved: &mut ResolvedQuery) {
    let query = &mut resolved.query;
    let avoided: HashSet<_> = query.avoid.iter().copied().collect();
    let mut every_node = query.clone();
    every_node.via = network.graph.nodes().filter(|node| !avoided.contains(node)).collect();
    let cut_off = cut_off(network, &every_node);
    // These are required for another reason too, so there is rightly no path.
    let lost_groups = query
        .one_of
        .iter()
        .chain(&query.exactly_one_of)
        .filter(|group| group.iter().all(|node| cut_off.contains(node) || avoided.contains(node)));
    let edge_ends = query.via_edges.iter().chain(&query.before).flat_map(|(from, to)| [from, to]);
    let of_backup = query.backup.iter().flat_map(|backup| &backup.via);
    let kept: HashSet<_> = lost_groups.flatten().chain(edge_ends).chain(of_backup).copied().collect();
    let mut nodes = every_node.via;
    nodes.retain(|node| cut_off.contains(node) && !kept.contains(node));
    query.avoid.extend(&nodes);

    let listed: HashSet<_> = resolved.skipped.iter().filter_map(|name| network.node(name.as_str()).ok()).collect();
    nodes.retain(|node| !listed.contains(node));
    if !nodes.is_empty() {
        let titles = quoted_list(nodes.iter().map(|&node| node_title(network, node)));
        resolved.notes.push(format!("skipped {} cut off from the start: {titles}", stop_count(nodes.len())));
        resolved.skipped.extend(nodes.iter().map(|&node| NodeName::from(network.graph.name(node))));
    }
}

/// Those of `via` that lie on no walk from the start to the end. Without any such walk, the stops are not to blame.
fn cut_off(network: &Network, query: &Query) -> HashSet<NodeId> {
    cut_off_with_edges(network, query).0
}

fn cut_off_with_edges(network: &Network, query: &Query) -> (HashSet<NodeId>, Vec<EdgeId>) {
    let has_edges = query.via_edges.len() + query.via_edge_ids.len() > 0;
    if has_edges || query.has_free_start() || !query.to_one_of.is_empty() {
        let (nodes, edges) = pathvia::beyond_reach(&network.graph, query);
        return (nodes.into_iter().collect(), edges);
    }
    // This way uses the index, and so takes no time that grows with the map.
    let mut with_start = query.clone();
    with_start.via.push(query.source);
    let nodes: HashSet<_> = pathvia::unreachable_stops(&network.graph, &with_start).into_iter().collect();
    (if nodes.contains(&query.source) { HashSet::new() } else { nodes }, Vec::new())
}

/// One clause for each stop that cannot be served, with its name as the user gave it.
fn faults(stops: &[Stop], cut_off: &HashSet<NodeId>) -> Vec<String> {
    let mut seen = HashSet::new();
    let fault = |Stop { name, node }: &Stop| match (node, name.title()) {
        (Ok(node), _) => {
            cut_off.contains(node).then(|| format!("{} is cut off from the start", quoted(name.as_given())))
        }
        (Err(NameError::OffMap(error)), Some(title)) => Some(format!("{} at {error}", quoted(title))),
        (Err(NameError::OffMap(error)), None) => Some(error.to_string()),
        (Err(_), _) => Some(format!("{} is on no street that the profile may use", quoted(name.as_given()))),
    };
    stops.iter().filter(|stop| seen.insert(&stop.name)).filter_map(fault).collect()
}

fn stop_count(count: usize) -> String {
    if count == 1 { "1 stop".into() } else { format!("{count} stops") }
}
