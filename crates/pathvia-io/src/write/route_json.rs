//! One route's part of the JSON answer.

use pathvia::{Budget, EdgeId, Leg, Route};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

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

/// An edge that is on no route.
pub(super) fn edge_fields(network: &Network, id: EdgeId) -> Value {
    let (graph, edge) = (&network.graph, network.graph.edge(id));
    json!({"from": graph.name(edge.from), "to": graph.name(edge.to), "index": id.index(), "key": network.edge_key(id)})
}

/// The `budgets` of a JSON answer. This serves the command, and is not part of the crate's stable interface.
pub fn budgets_to_json(budgets: &[Budget], route: Option<&Route>) -> Value {
    let fields = |budget: &Budget| {
        let used = |route: &Route| number(budget.spent_on(&route.edges));
        json!({
            "name": budget.name,
            "limit": number(budget.limit),
            "used": route.map(used),
            "backup_used": route.and_then(|route| route.backup.as_deref()).map(used),
        })
    };
    budgets.iter().map(fields).collect()
}

/// `24` rather than `24.0`.
pub fn number(value: f64) -> Value {
    if is_exact_integer(value) { (value as i64).into() } else { value.into() }
}
