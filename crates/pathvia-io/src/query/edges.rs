//! The edges that a query picks out one by one: by key, by index, by a column, or all of them.

use std::collections::{HashMap, HashSet};

use pathvia::{EdgeId, Query};

use super::columns::{Columns, selection, with_listed_ids};
use super::named::NamedQuery;
use super::resolved::QueryError;
use crate::error::quoted;
use crate::names::{did_you_mean, nearest};
use crate::{Format, Network};

/// Fills in the query's edge ids. Its avoided nodes and pairs must be there already.
pub(super) fn resolve(named: &NamedQuery, network: &Network, query: &mut Query) -> Result<(), QueryError> {
    query.avoid_edge_ids = with_ids(network, "avoid_edge_ids", &named.avoid_edge_ids)?;
    query.avoid_edge_ids.extend(at_indices(network, "avoid_edge_indices", &named.avoid_edge_indices)?);
    let mut required = with_ids(network, "via_edge_ids", &named.via_edge_ids)?;
    required.extend(at_indices(network, "via_edge_indices", &named.via_edge_indices)?);

    let mut chosen = if named.via_all_edges { network.graph.edge_ids().collect() } else { Vec::new() };
    if !named.via_edges_where.is_empty() {
        const FIELD: &str = "via_edges_where";
        let columns = Columns::new(network, FIELD)?;
        for condition in &named.via_edges_where {
            chosen.extend(at_indices(network, FIELD, &selection(&columns, condition)?)?);
        }
    }
    required.extend(not_avoided(network, query, chosen));
    required.sort_unstable();
    required.dedup();
    query.via_edge_ids = required;
    Ok(())
}

/// As with every node, what is avoided is an exception to "every edge", and no contradiction.
fn not_avoided(network: &Network, query: &Query, mut edges: Vec<EdgeId>) -> Vec<EdgeId> {
    if edges.is_empty() {
        return edges;
    }
    let nodes: HashSet<_> = query.avoid.iter().collect();
    let pairs: HashSet<_> = query.avoid_edges.iter().collect();
    let ids: HashSet<_> = query.avoid_edge_ids.iter().collect();
    edges.retain(|id| {
        let edge = network.graph.edge(*id);
        let is_closed = pairs.contains(&(edge.from, edge.to)) || edge.two_way && pairs.contains(&(edge.to, edge.from));
        !(is_closed || ids.contains(id) || nodes.contains(&edge.from) || nodes.contains(&edge.to))
    });
    edges
}

fn at_indices(network: &Network, field: &str, indices: &[usize]) -> Result<Vec<EdgeId>, QueryError> {
    if indices.is_empty() {
        return Ok(Vec::new());
    }
    let ids: Vec<_> = network.graph.edge_ids().collect();
    let missing = |index| {
        QueryError::Invalid(format!("{field}: no edge has the index {index}; there are {}, counted from 0", ids.len()))
    };
    indices.iter().map(|&index| ids.get(index).copied().ok_or_else(|| missing(index))).collect()
}

/// A data frame's keys are its rows' labels, but its user may well mean its column of ids, as in a file.
fn with_ids(network: &Network, field: &'static str, ids: &[String]) -> Result<Vec<EdgeId>, QueryError> {
    if ids.is_empty() {
        return Ok(Vec::new());
    }
    let by_key = with_keys(network, field, ids);
    let listed = match network.columns.file {
        Some(_) => None,
        None => with_listed_ids(&Columns::new(network, field)?, ids),
    };
    match (by_key, listed.map(|indices| at_indices(network, field, &indices)).transpose()?) {
        (Ok(by_key), Some(listed)) if by_key != listed => Err(QueryError::Invalid(format!(
            "{field}: these could be the edges' keys or their cells in the column of ids; make that column the index"
        ))),
        (_, Some(listed)) => Ok(listed),
        (by_key, None) => by_key,
    }
}

fn with_keys(network: &Network, field: &str, keys: &[String]) -> Result<Vec<EdgeId>, QueryError> {
    let mut is_found: HashMap<&str, bool> = keys.iter().map(|key| (key.trim(), false)).collect();
    let mut edges = Vec::new();
    for edge in network.graph.edge_ids() {
        if let Some(is_found) = network.edge_key(edge).and_then(|key| is_found.get_mut(key.trim())) {
            *is_found = true;
            edges.push(edge);
        }
    }
    match keys.iter().find(|key| !is_found[key.trim()]) {
        Some(key) => Err(QueryError::Invalid(format!("{field}: {}", unknown_key(network, key)))),
        None => Ok(edges),
    }
}

fn unknown_key(network: &Network, key: &str) -> String {
    let mut known = network.graph.edge_ids().filter_map(|edge| network.edge_key(edge)).peekable();
    if known.peek().is_none() {
        "the graph's edges have no ids; give them a column or attribute named id".into()
    } else if network.format == Some(Format::Osm) {
        // A near miss among OpenStreetMap's ids is some other place.
        format!("no way that the profile may use has the id {}", quoted(key))
    } else {
        format!("no edge has the id {}{}", quoted(key), did_you_mean(nearest(key, known)))
    }
}
