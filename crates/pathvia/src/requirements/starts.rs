//! Where a path with a free start need be tried from.

use rustc_hash::FxHashSet;

use super::order::ordered_nodes;
use crate::prepared::Streets;
use crate::topology::Topology;
use crate::{NodeId, Query};

/// For a path that is no round trip. The best one from anywhere starts at a node that the query names, since cutting
/// off what comes before that breaks no rule.
pub(crate) fn path_starts(topology: &Topology, query: &Query) -> Vec<NodeId> {
    if !query.from_anywhere {
        return distinct(query, query.listed_starts().iter().copied());
    }
    let named = distinct(query, named_stops(topology, query).chain(query.listed_ends().iter().copied()));
    if query.via_all || query.best > 1 {
        distinct(query, topology.nodes())
    } else if named.is_empty() {
        distinct(query, topology.nodes()).into_iter().take(1).collect()
    } else {
        named
    }
}

/// A round trip from anywhere can be turned to start at one of its anchors. That costs nothing, unless it then makes a
/// turn at its old start that a rule concerns; so such nodes are tried too.
pub(crate) fn round_trip_starts(streets: Streets<'_>, query: &Query) -> Vec<NodeId> {
    let Streets { topology, automaton } = streets;
    if !query.from_anywhere {
        return distinct(query, query.listed_starts().iter().copied());
    }
    let Some(anchors) = anchors(topology, query) else { return distinct(query, topology.nodes()) };
    let has_rule = |node: &NodeId| !automaton.histories_at(*node).is_empty();
    let others: Vec<NodeId> = if topology.turns().limits_u_turns() && !query.via_all {
        let may_turn_round: FxHashSet<NodeId> = query.stops().collect();
        named_stops(topology, query).filter(|node| has_rule(node) || !may_turn_round.contains(node)).collect()
    } else {
        topology.nodes().filter(has_rule).collect()
    };
    distinct(query, anchors.into_iter().chain(others))
}

/// Nodes of which every round trip visits one before anything whose order counts; `None` if nothing is required.
fn anchors(topology: &Topology, query: &Query) -> Option<Vec<NodeId>> {
    let has_predecessor: FxHashSet<NodeId> = query.before.iter().map(|&(_, second)| second).collect();
    let mut firsts: Vec<NodeId> = query.before.iter().map(|&(first, _)| first).collect();
    firsts.retain(|node| !has_predecessor.contains(node));
    firsts.extend(ordered_nodes(query).first());
    firsts.extend(query.one_of.first().filter(|_| query.ordered_groups).into_iter().flatten());
    if !firsts.is_empty() {
        return Some(firsts);
    }
    let on_edges = query.required_edge_ends(&topology.edges).map(|(from, _)| from);
    let any_node = distinct(query, topology.nodes().take_while(|_| query.via_all));
    match query.via.iter().copied().chain(on_edges).chain(any_node).next() {
        Some(certain) => Some(vec![certain]),
        None => query.one_of.iter().chain(&query.exactly_one_of).min_by_key(|group| group.len()).cloned(),
    }
}

fn named_stops<'a>(topology: &'a Topology, query: &'a Query) -> impl Iterator<Item = NodeId> + 'a {
    query.stops().chain(query.required_edge_ends(&topology.edges).flat_map(|(from, to)| [from, to]))
}

/// Each node once, unless it is avoided.
fn distinct(query: &Query, nodes: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
    let mut seen: FxHashSet<NodeId> = query.avoid.iter().copied().collect();
    nodes.filter(|&node| seen.insert(node)).collect()
}
