//! Checks that a path meets each requirement, and says where.

use rustc_hash::{FxHashMap as HashMap, FxHashSet as HashSet};

use super::path::Path;
use super::violation::{Violation, fault, fault_at};
use crate::{EdgeId, NodeId};

/// The path's ends, and the positions at which a requirement is met, sorted.
pub(super) fn positions(path: &Path<'_>, edges: &[EdgeId]) -> Result<Vec<usize>, Violation> {
    let mut stops = vec![0, path.nodes.len() - 1];
    stops.extend(of_required_edges(path, edges)?);
    stops.extend(of_required_ids(path, edges)?);
    stops.extend(of_required_nodes(path)?);
    stops.extend(of_pairs(path)?);
    stops.extend(of_exact_groups(path)?);
    stops.extend(if path.query.ordered_groups { of_ordered_groups(path)? } else { of_groups(path, &stops)? });
    stops.sort_unstable();
    stops.dedup();
    Ok(stops)
}

fn of_required_edges(path: &Path<'_>, edges: &[EdgeId]) -> Result<Vec<usize>, Violation> {
    let mut forwards: HashMap<(NodeId, NodeId), usize> = HashMap::default();
    let mut backwards = forwards.clone();
    for (step, ends) in path.nodes.windows(2).enumerate().take_while(|_| !path.query.via_edges.is_empty()) {
        forwards.entry((ends[0], ends[1])).or_insert(step);
        if path.graph.edge(edges[step]).two_way {
            backwards.entry((ends[1], ends[0])).or_insert(step);
        }
    }
    let mut stops = Vec::new();
    for ends in &path.query.via_edges {
        let Some(&step) = forwards.get(ends).or_else(|| backwards.get(ends)) else {
            return fault(format!("the path misses the required edge {}", path.ends_text(ends.0, ends.1)));
        };
        stops.extend([step, step + 1]);
    }
    Ok(stops)
}

fn of_required_ids(path: &Path<'_>, edges: &[EdgeId]) -> Result<Vec<usize>, Violation> {
    let mut first_steps: HashMap<EdgeId, usize> = HashMap::default();
    for (step, &edge) in edges.iter().enumerate().take_while(|_| !path.query.via_edge_ids.is_empty()) {
        first_steps.entry(edge).or_insert(step);
    }
    let mut stops = Vec::new();
    for &id in &path.query.via_edge_ids {
        let Some(&step) = first_steps.get(&id) else {
            let edge = path.graph.edge(id);
            return fault(format!("the path misses a required edge {}", path.ends_text(edge.from, edge.to)));
        };
        stops.extend([step, step + 1]);
    }
    Ok(stops)
}

fn first_visit(path: &Path<'_>, node: NodeId) -> Result<usize, Violation> {
    match path.first_visits.get(&node) {
        Some(&position) => Ok(position),
        None => fault(format!("the path misses the required node {}", path.name(node))),
    }
}

/// The first visit to `node` from position `earliest` on.
fn visit_after(path: &Path<'_>, node: NodeId, earliest: usize) -> Result<usize, Violation> {
    let first_visit = first_visit(path, node)?;
    match path.nodes[earliest..].iter().position(|&visited| visited == node) {
        Some(ahead) => Ok(earliest + ahead),
        None => {
            let earlier = path.name(path.nodes[earliest]);
            fault_at(first_visit, format!("the path does not visit {} after {earlier}", path.name(node)))
        }
    }
}

fn of_required_nodes(path: &Path<'_>) -> Result<Vec<usize>, Violation> {
    let query = path.query;
    let mut stops: Vec<usize> = Vec::new();
    let mut mentioned: HashSet<NodeId> = query.fixed_start().into_iter().chain(query.fixed_end()).collect();
    for &node in &query.via {
        let first_visit = first_visit(path, node)?;
        let counts = mentioned.insert(node) || query.ordered && query.lets_nodes_repeat();
        if counts && query.ordered {
            stops.push(visit_after(path, node, stops.last().copied().unwrap_or(0))?);
        } else if counts {
            stops.push(first_visit);
        }
    }
    if query.via_all {
        stops.extend(path.first_visits.values());
    }
    Ok(stops)
}

/// Each node's earliest visit that comes after those of its predecessors. No other choice leaves more room.
fn of_pairs(path: &Path<'_>) -> Result<Vec<usize>, Violation> {
    let mut predecessors: HashMap<NodeId, Vec<NodeId>> = HashMap::default();
    for &(first, second) in &path.query.before {
        predecessors.entry(second).or_default().push(first);
    }
    let mut counted: HashMap<NodeId, usize> = HashMap::default();
    for node in path.query.nodes_in_order() {
        let earliest = predecessors.get(&node).into_iter().flatten().map(|first| counted[first]).max();
        counted.insert(node, visit_after(path, node, earliest.unwrap_or(0))?);
    }
    Ok(counted.into_values().collect())
}

/// The first visit to each member that the path holds, sorted.
fn members_visited(path: &Path<'_>, group: &[NodeId]) -> Result<Vec<usize>, Violation> {
    let mut positions: Vec<usize> = group.iter().filter_map(|node| path.first_visits.get(node)).copied().collect();
    positions.sort_unstable();
    positions.dedup();
    if positions.is_empty() {
        return fault(format!("the path visits none of the group {}", path.names(group)));
    }
    Ok(positions)
}

fn of_exact_groups(path: &Path<'_>) -> Result<Vec<usize>, Violation> {
    let only_visit = |group: &Vec<NodeId>| match members_visited(path, group)?[..] {
        [first, second, ..] => {
            let [one, other] = [first, second].map(|position| path.name(path.nodes[position]));
            let group = path.names(group);
            fault_at(second, format!("the path visits both {one} and {other}, but may hold only one of {group}"))
        }
        ref only => Ok(only[0]),
    };
    path.query.exactly_one_of.iter().map(only_visit).collect()
}

/// A group that none of the `stops` already serves gets a stop at its first member on the path.
fn of_groups(path: &Path<'_>, stops: &[usize]) -> Result<Vec<usize>, Violation> {
    let mut served: HashSet<NodeId> = stops.iter().map(|&position| path.nodes[position]).collect();
    let mut group_stops = Vec::new();
    for group in &path.query.one_of {
        let position = members_visited(path, group)?[0];
        if !group.iter().any(|node| served.contains(node)) {
            served.insert(path.nodes[position]);
            group_stops.push(position);
        }
    }
    Ok(group_stops)
}

fn of_ordered_groups(path: &Path<'_>) -> Result<Vec<usize>, Violation> {
    let mut stops = Vec::new();
    let mut earliest = 0;
    for group in &path.query.one_of {
        let first_visit = members_visited(path, group)?[0];
        let members: HashSet<&NodeId> = group.iter().collect();
        let Some(ahead) = path.nodes[earliest..].iter().position(|node| members.contains(node)) else {
            let (group, earlier) = (path.names(group), path.name(path.nodes[earliest]));
            return fault_at(first_visit, format!("the path visits none of the group {group} after {earlier}"));
        };
        earliest += ahead;
        stops.push(earliest);
    }
    Ok(stops)
}
