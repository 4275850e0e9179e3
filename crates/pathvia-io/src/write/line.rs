//! The line that a route traces on the ground, its stops, and what each step costs.

use std::collections::HashSet;

use pathvia::{EdgeId, NodeId, Query, Route};

use crate::{Network, Point};

pub(super) const BACKUP_COLOUR: &str = "#c2258c";

/// The points of an edge between its ends, in the order met when it is entered at `from`.
pub(super) fn bends(network: &Network, edge: EdgeId, from: NodeId) -> Vec<Point> {
    let ends = network.graph.edge(edge);
    let mut points = network.edge_geometry(edge).unwrap_or_default().to_vec();
    if points.last().copied() == network.position(ends.to) {
        points.pop();
    }
    if !points.is_empty() && points.first().copied() == network.position(ends.from) {
        points.remove(0);
    }
    if ends.from != from {
        points.reverse();
    }
    points
}

/// A route's nodes and bends in the network's coordinates, without the nodes that have none.
pub(super) fn trace(network: &Network, route: &Route) -> Vec<Point> {
    let mut points = Vec::from_iter(network.position(route.nodes[0]));
    for (&edge, ends) in route.edges.iter().zip(route.nodes.windows(2)) {
        points.extend(bends(network, edge, ends[0]));
        points.extend(network.position(ends[1]));
    }
    points
}

/// The stops worth marking, each with its number. A round trip's return is left out, and so are the ends of required
/// edges where those are so many that their marks would hide the route.
pub(super) fn marked_stops(query: &Query, route: &Route) -> Vec<(usize, NodeId)> {
    const MOST_MARKED_EDGES: usize = 20;
    let returns = route.nodes.len() > 1 && route.nodes.first() == route.nodes.last();
    let mut stops: Vec<_> = route.stops().take(route.legs.len() + usize::from(!returns)).enumerate().collect();
    if query.via_edge_ids.len() > MOST_MARKED_EDGES && !query.via_all {
        let members = query.one_of.iter().chain(&query.exactly_one_of).flatten();
        let in_order = query.before.iter().flat_map(|(first, second)| [first, second]);
        let named: HashSet<_> = query.via.iter().chain(members).chain(in_order).collect();
        stops.retain(|(stop, node)| *stop == 0 || *stop == route.legs.len() || named.contains(node));
    }
    stops
}

/// A backup's stops between its ends, each with its mark: `B1`, `B2` and so on.
pub(super) fn backup_stops(backup: &Route) -> impl Iterator<Item = (NodeId, String)> + '_ {
    backup.stops().take(backup.legs.len()).enumerate().skip(1).map(|(stop, node)| (node, format!("B{stop}")))
}

/// One step of each stretch that a route takes more than once. A street may be stored as two opposite edges.
pub(super) fn repeated_steps(network: &Network, route: &Route) -> Vec<usize> {
    let is_one_way = |&step: &usize| !network.graph.edge(route.edges[step]).two_way;
    let ends = |step: usize| (route.nodes[step], route.nodes[step + 1]);
    let one_way: HashSet<_> = (0..route.edges.len()).filter(is_one_way).map(ends).collect();
    let (mut taken, mut listed) = (HashSet::new(), HashSet::new());
    let is_new_repeat = |step: &usize| {
        let (edge, (from, to)) = (route.edges[*step], ends(*step));
        if is_one_way(step) && from != to && one_way.contains(&(to, from)) {
            listed.insert((from.min(to), from.max(to), None))
        } else {
            !taken.insert(edge) && listed.insert((from.min(to), from.max(to), Some(edge)))
        }
    };
    (0..route.edges.len()).filter(is_new_repeat).collect()
}

/// The cost of a route's step: its edge's length, and the charge for turning onto that edge.
pub(super) fn step_cost(network: &Network, route: &Route, step: usize) -> f64 {
    network.graph.edge(route.edges[step]).length + route.turn_costs.get(step).unwrap_or(&0.0)
}
