//! One route's part of the JSON answer.

use pathvia::{Leg, Route};
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::line::step_cost;
use crate::Network;
use crate::wording::{is_exact_integer, main_streets};

#[derive(Serialize)]
pub(super) struct RouteFields<'a> {
    cost: Value,
    #[serde(flatten)]
    steps: Steps<'a>,
}

/// By default, those of an answer with no route.
#[derive(Default, Serialize)]
pub(super) struct Steps<'a> {
    path: Option<Vec<&'a str>>,
    stops: Option<Vec<&'a str>>,
    legs: Option<Vec<LegFields<'a>>>,
    edges: Option<Edges<'a>>,
}

#[derive(Serialize)]
struct LegFields<'a> {
    from: &'a str,
    to: &'a str,
    cost: Value,
    start: usize,
    end: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    streets: Option<Vec<&'a str>>,
}

struct Edges<'a> {
    network: &'a Network,
    route: &'a Route,
}

#[derive(Serialize)]
struct EdgeFields<'a> {
    from: &'a str,
    to: &'a str,
    cost: Value,
    index: usize,
    key: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    turn_cost: Option<Value>,
    /// Left out if the network has no streets, and null if only this edge has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    street: Option<Option<&'a str>>,
}

impl<'a> RouteFields<'a> {
    pub fn new(network: &'a Network, route: &'a Route) -> Self {
        Self { cost: number(route.cost), steps: Steps::new(network, route) }
    }
}

impl<'a> Steps<'a> {
    pub fn new(network: &'a Network, route: &'a Route) -> Self {
        let graph = &network.graph;
        let leg_fields = |leg: &Leg| LegFields {
            from: graph.name(leg.from),
            to: graph.name(leg.to),
            cost: number(leg.cost),
            start: leg.steps.start,
            end: leg.steps.end,
            streets: has_streets(network).then(|| main_streets(network, &route.edges[leg.steps.clone()])),
        };
        Self {
            path: Some(route.nodes.iter().map(|&node| graph.name(node)).collect()),
            stops: Some(route.stops().map(|node| graph.name(node)).collect()),
            legs: Some(route.legs.iter().map(leg_fields).collect()),
            edges: Some(Edges { network, route }),
        }
    }
}

impl Serialize for Edges<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { network, route } = *self;
        serializer.collect_seq(route.edges.iter().enumerate().map(|(step, &edge)| EdgeFields {
            from: network.graph.name(route.nodes[step]),
            to: network.graph.name(route.nodes[step + 1]),
            cost: number(step_cost(network, route, step)),
            index: edge.index(),
            key: network.edge_key(edge),
            turn_cost: route.turn_costs.get(step).copied().map(number),
            street: has_streets(network).then(|| network.edge_street(edge)),
        }))
    }
}

fn has_streets(network: &Network) -> bool {
    network.has_streets()
}

/// `24` rather than `24.0`.
pub(super) fn number(value: f64) -> Value {
    if is_exact_integer(value) { (value as i64).into() } else { value.into() }
}
