//! The JSON answer. docs/output.md describes each field.

use pathvia::{Budget, BudgetShortfall, NodeId, Reason, Route};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::report::Report;
use super::route_json::{RouteFields, Steps, budgets_to_json, edge_fields, number};
use crate::{Network, NodeName, Place, Snap, Unit};

const ALWAYS_JSON: &str = "every key is text";

/// A route has thousands of steps, so an answer is serialised straight from it, with no tree of values between.
#[derive(Serialize)]
struct AnswerFields<'a> {
    status: &'static str,
    cost: Option<Value>,
    lower_bound: Option<Value>,
    gap: Option<Value>,
    #[serde(flatten)]
    steps: Steps<'a>,
    paths: Option<Vec<RouteFields<'a>>>,
    first_cost: Option<Value>,
    backup: Option<RouteFields<'a>>,
    shared_edges: Option<usize>,
    budgets: Value,
    complete: bool,
    reason: Option<String>,
    cause: Option<Value>,
    weight: Option<&'a str>,
    unit: Option<&'static str>,
    labels: Map<String, Value>,
    stop_names: Map<String, Value>,
    stop_streets: Map<String, Value>,
    skipped: Vec<&'a str>,
    skipped_edges: Vec<Value>,
    snaps: Vec<SnapFields<'a>>,
    notes: Vec<&'a String>,
    statistics: Value,
    seconds: Value,
}

#[derive(Serialize)]
struct SnapFields<'a> {
    latitude: f64,
    longitude: f64,
    node: &'a str,
    metres: f64,
}

impl<'a> Report<'a> {
    /// The object that `pathvia solve --json` prints. Every field is always there, as null if it does not apply.
    pub fn to_json(&self) -> Value {
        serde_json::to_value(self.fields()).expect(ALWAYS_JSON)
    }

    /// The same object on one line, several times sooner than by way of [`to_json`](Self::to_json).
    pub fn to_json_text(&self) -> String {
        serde_json::to_string(&self.fields()).expect(ALWAYS_JSON)
    }

    fn fields(&self) -> AnswerFields<'a> {
        let Self { network, answer, .. } = *self;
        let routes = || answer.routes().map(|route| RouteFields::new(network, route)).collect();
        AnswerFields {
            steps: answer.outcome.route().map(|route| Steps::new(network, route)).unwrap_or_default(),
            paths: self.resolved.ranked.then(routes),
            backup: self.backup().map(|backup| RouteFields::new(network, backup)),
            labels: self.labels(),
            ..self.outline()
        }
    }

    fn outline(&self) -> AnswerFields<'a> {
        let Self { network, answer, resolved, .. } = *self;
        let (outcome, statistics) = (&answer.outcome, &answer.statistics);
        AnswerFields {
            status: outcome.status(),
            cost: outcome.route().map(|route| number(route.total_cost())),
            lower_bound: outcome.lower_bound().map(number),
            gap: outcome.gap().map(number),
            steps: Steps::default(),
            paths: None,
            first_cost: self.backup().and(outcome.route()).map(|route| number(route.cost)),
            backup: None,
            shared_edges: self.backup().and(outcome.route()).map(|route| route.shared_edges),
            budgets: budgets_to_json(&resolved.query.budgets, outcome.route()),
            complete: answer.complete,
            reason: self.reason(),
            cause: outcome.reason().map(|reason| self.cause(reason)),
            weight: network.weight.as_deref(),
            unit: network.unit.map(Unit::name),
            labels: Map::new(),
            stop_names: self.by_id(resolved.stop_names.iter().map(|(&node, name)| (node, Some(&**name)))),
            stop_streets: self.stop_streets(),
            skipped: resolved.skipped.iter().map(NodeName::as_given).collect(),
            skipped_edges: resolved.skipped_edges.iter().map(|&edge| edge_fields(network, edge)).collect(),
            snaps: resolved.snaps.iter().map(|snap| snap_fields(network, snap)).collect(),
            notes: self.notes().collect(),
            statistics: json!({
                "tree_nodes": statistics.tree_nodes,
                "lp_iterations": statistics.lp_iterations,
                "cut_rounds": statistics.cut_rounds,
                "states": statistics.states,
            }),
            seconds: json!({"read": self.read_time.as_secs_f64(), "solve": statistics.elapsed.as_secs_f64()}),
        }
    }

    fn cause(&self, reason: &Reason) -> Value {
        let names = |nodes: &[NodeId]| nodes.iter().map(|&node| self.network.graph.name(node)).collect::<Value>();
        let query = &self.resolved.query;
        let shortfall = |shortfall: &BudgetShortfall| {
            let Budget { name, limit, .. } = &query.budgets[shortfall.budget];
            json!({"name": name, "limit": number(*limit), "needed": number(shortfall.needed), "is_least": shortfall.is_least})
        };
        json!({
            "kind": reason.cause.name(),
            "nodes": names(&reason.nodes),
            "groups": reason.groups.iter().map(|&group| names(&query.one_of[group])).collect::<Value>(),
            "edges": reason.edges.iter().map(|&(from, to)| names(&[from, to])).collect::<Value>(),
            "bottleneck": reason.bottleneck.map(|node| self.network.graph.name(node)),
            "revisit_cost": reason.revisit_cost.map(number),
            "exact_groups": reason.exact_groups.iter().map(|&group| names(&query.exactly_one_of[group])).collect::<Value>(),
            "edge_ids": reason.edge_ids.iter().map(|&edge| edge_fields(self.network, edge)).collect::<Value>(),
            "pairs": reason.pairs.iter().map(|&(first, second)| names(&[first, second])).collect::<Value>(),
            "backup_nodes": names(&reason.backup_nodes),
            "budgets": reason.budgets.iter().map(shortfall).collect::<Value>(),
            "shared_node": reason.shared_node.map(|node| self.network.graph.name(node)),
            "shared_edge": reason.shared_edge.map(|edge| edge_fields(self.network, edge)),
            "shared_risk_group": reason.shared_risk_group,
        })
    }

    fn labels(&self) -> Map<String, Value> {
        let on_routes = self.paths().flat_map(|route| route.nodes.iter().copied());
        let nodes = on_routes.chain(self.culprits()).chain(self.bottleneck());
        self.by_id(nodes.map(|node| (node, self.network.label(node))))
    }

    fn stop_streets(&self) -> Map<String, Value> {
        let stops = self.paths().flat_map(Route::stops).chain(self.culprits());
        self.by_id(stops.map(|node| (node, self.network.street_at(node))))
    }

    /// An object with a member for each node that has a text.
    fn by_id<'t>(&self, texts: impl Iterator<Item = (NodeId, Option<&'t str>)>) -> Map<String, Value> {
        texts.filter_map(|(node, text)| Some((self.network.graph.name(node).into(), text?.into()))).collect()
    }
}

/// The JSON answer without its routes' nodes, legs, edges and labels. This serves the Python package.
pub fn json_outline(report: &Report) -> String {
    serde_json::to_string(&report.outline()).expect(ALWAYS_JSON)
}

/// The `cost`, `path`, `stops`, `legs` and `edges` of a route through `network`, as in the JSON answer.
pub fn route_to_json(network: &Network, route: &Route) -> Value {
    serde_json::to_value(RouteFields::new(network, route)).expect(ALWAYS_JSON)
}

fn snap_fields<'a>(network: &'a Network, snap: &Snap) -> SnapFields<'a> {
    let Place { latitude, longitude } = snap.place;
    SnapFields { latitude, longitude, node: network.graph.name(snap.node), metres: snap.metres }
}
