//! The JSON answer. docs/output.md describes each field.

use pathvia::{NodeId, Reason, Route};
use serde_json::{Map, Value, json};

use super::line::step_cost;
use super::report::Report;
use crate::wording::{is_exact_integer, main_streets};
use crate::{Network, NodeName, Place, Snap, Unit};

impl Report<'_> {
    /// The object that `pathvia solve --json` prints. Every field is always there, as null if it does not apply.
    pub fn to_json(&self) -> Value {
        let Self { network, answer, .. } = *self;
        let (outcome, statistics) = (&answer.outcome, &answer.statistics);
        let mut best = outcome.route().map_or(Value::Null, |route| route_to_json(network, route));
        let mut take = |field: &str| best.get_mut(field).map(Value::take);
        let routes = || answer.routes().map(|route| route_to_json(network, route)).collect::<Value>();
        json!({
            "status": outcome.status(),
            "cost": take("cost"),
            "lower_bound": outcome.lower_bound().map(number),
            "gap": outcome.gap().map(number),
            "path": take("path"),
            "stops": take("stops"),
            "legs": take("legs"),
            "edges": take("edges"),
            "paths": self.resolved.ranked.then(routes),
            "complete": answer.complete,
            "reason": self.reason(),
            "cause": outcome.reason().map(|reason| self.cause(reason)),
            "weight": network.weight,
            "unit": network.unit.map(Unit::name),
            "labels": self.labels(),
            "stop_names": self.by_id(self.resolved.stop_names.iter().map(|(&node, name)| (node, Some(&**name)))),
            "stop_streets": self.stop_streets(),
            "skipped": self.resolved.skipped.iter().map(NodeName::as_given).collect::<Value>(),
            "snaps": self.resolved.snaps.iter().map(|snap| snap_to_json(network, snap)).collect::<Value>(),
            "notes": self.notes().collect::<Vec<_>>(),
            "statistics": {
                "tree_nodes": statistics.tree_nodes,
                "lp_iterations": statistics.lp_iterations,
                "cut_rounds": statistics.cut_rounds,
                "states": statistics.states,
            },
            "seconds": {"read": self.read_time.as_secs_f64(), "solve": statistics.elapsed.as_secs_f64()},
        })
    }

    fn cause(&self, reason: &Reason) -> Value {
        let names = |nodes: &[NodeId]| ids(self.network, nodes.iter().copied());
        json!({
            "kind": reason.cause.name(),
            "nodes": names(&reason.nodes),
            "groups": reason.groups.iter().map(|&group| names(&self.resolved.query.one_of[group])).collect::<Value>(),
            "edges": reason.edges.iter().map(|&(from, to)| names(&[from, to])).collect::<Value>(),
            "bottleneck": reason.bottleneck.map(|node| self.network.graph.name(node)),
            "revisit_cost": reason.revisit_cost.map(number),
        })
    }

    fn labels(&self) -> Map<String, Value> {
        let on_routes = self.answer.routes().flat_map(|route| route.nodes.iter().copied());
        let nodes = on_routes.chain(self.culprits()).chain(self.bottleneck());
        self.by_id(nodes.map(|node| (node, self.network.label(node))))
    }

    fn stop_streets(&self) -> Map<String, Value> {
        let stops = self.answer.routes().flat_map(Route::stops).chain(self.culprits());
        self.by_id(stops.map(|node| (node, self.network.street_at(node))))
    }

    /// An object with a member for each node that has a text.
    fn by_id<'t>(&self, texts: impl Iterator<Item = (NodeId, Option<&'t str>)>) -> Map<String, Value> {
        texts.filter_map(|(node, text)| Some((self.network.graph.name(node).into(), text?.into()))).collect()
    }
}

/// The `cost`, `path`, `stops`, `legs` and `edges` of a route through `network`, as in the JSON answer.
pub fn route_to_json(network: &Network, route: &Route) -> Value {
    let graph = &network.graph;
    let has_streets = !network.edge_streets.is_empty();
    let legs = route.legs.iter().map(|leg| {
        let mut fields = json!({
            "from": graph.name(leg.from),
            "to": graph.name(leg.to),
            "cost": number(leg.cost),
            "start": leg.steps.start,
            "end": leg.steps.end,
        });
        if has_streets {
            fields["streets"] = main_streets(network, &route.edges[leg.steps.clone()]).into();
        }
        fields
    });
    let edges = route.edges.iter().zip(route.nodes.windows(2)).enumerate().map(|(step, (&edge, ends))| {
        let mut fields = json!({
            "from": graph.name(ends[0]),
            "to": graph.name(ends[1]),
            "cost": number(step_cost(network, route, step)),
            "index": edge.index(),
            "key": network.edge_key(edge),
        });
        if let Some(&cost) = route.turn_costs.get(step) {
            fields["turn_cost"] = number(cost);
        }
        if has_streets {
            fields["street"] = network.edge_street(edge).into();
        }
        fields
    });
    json!({
        "cost": number(route.cost),
        "path": ids(network, route.nodes.iter().copied()),
        "stops": ids(network, route.stops()),
        "legs": legs.collect::<Value>(),
        "edges": edges.collect::<Value>(),
    })
}

fn snap_to_json(network: &Network, snap: &Snap) -> Value {
    let Place { latitude, longitude } = snap.place;
    json!({"latitude": latitude, "longitude": longitude, "node": network.graph.name(snap.node), "metres": snap.metres})
}

fn ids(network: &Network, nodes: impl Iterator<Item = NodeId>) -> Value {
    nodes.map(|node| network.graph.name(node)).collect()
}

/// `24` rather than `24.0`.
pub(super) fn number(value: f64) -> Value {
    if is_exact_integer(value) { (value as i64).into() } else { value.into() }
}
