//! What a page shows, as JSON: the network once, and each answer over it.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use pathvia::{Leg, Route};
use serde::Serialize;
use serde_json::{Value, json};

use crate::wording::{distance_travelled, main_streets, readable_cost, readable_gap, rounded_number, spending};
use crate::write::drawing::{Bounds, Drawing, Spot, cause_edges, marks};
use crate::write::line::repeated_steps;
use crate::write::report::{Report, attribution};
use crate::{Network, NodeName};

/// Points are stored as integers on a grid this wide, which resolves half a metre across a continent.
const GRID: f64 = 1e7;

/// A network laid on the grid.
pub(super) struct Sheet<'a> {
    pub network: &'a Network,
    drawing: Drawing<'a>,
    origin: Spot,
    scale: f64,
}

/// Lists by node and by edge are flat, which keeps a city's page to a few megabytes.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct NetworkData<'a> {
    weight: Option<&'a str>,
    caveats: &'a [String],
    attribution: Option<&'static str>,
    edge_count: usize,
    ids: Vec<&'a str>,
    labels: &'a [Option<Box<str>>],
    points: Vec<i64>,
    /// Each has its two nodes, 1 if it is one-way, and then its bends.
    edges: Vec<Vec<i64>>,
}

impl<'a> Sheet<'a> {
    pub fn new(network: &'a Network) -> Self {
        let drawing = Drawing::new(network);
        let bounds = Bounds::around(drawing.spots.iter().copied());
        Self { network, drawing, origin: bounds.low, scale: GRID / bounds.extent() }
    }

    pub fn network_data(&self) -> NetworkData<'_> {
        let (network, graph) = (self.network, &self.network.graph);
        NetworkData {
            weight: network.weight.as_deref(),
            caveats: &self.drawing.caveats,
            attribution: attribution(network),
            edge_count: graph.edge_count(),
            ids: graph.nodes().map(|node| graph.name(node)).collect(),
            labels: &network.labels,
            points: self.flat(&self.drawing.spots),
            edges: self.edges(),
        }
    }

    /// A street that is stored as two opposite arcs is drawn once, and is not one-way.
    fn edges(&self) -> Vec<Vec<i64>> {
        const ONE_WAY: usize = 2;
        let mut edges: Vec<Vec<i64>> = Vec::new();
        let mut places = HashMap::new();
        for &step in &self.drawing.steps {
            let [from, to] = [step.0, step.1].map(|node| node.index() as i64);
            let is_one_way = !self.network.graph.edge(step.2).two_way;
            let bends = self.flat(&self.drawing.bends(step));
            // The sum of the bends is the same in either direction.
            match places.entry((from.min(to), from.max(to), bends.iter().copied().fold(0, i64::wrapping_add))) {
                Entry::Vacant(place) => {
                    place.insert(edges.len());
                    edges.push([&[from, to, is_one_way.into()], &bends[..]].concat());
                }
                Entry::Occupied(place) => {
                    let twin = &mut edges[*place.get()];
                    twin[ONE_WAY] &= i64::from(is_one_way && twin[0] == from);
                }
            }
        }
        edges
    }

    /// `report` must be of this network.
    pub fn answer_data(&self, report: &Report) -> Value {
        AnswerSheet { sheet: self, report }.data()
    }

    fn flat(&self, spots: &[Spot]) -> Vec<i64> {
        let on_grid = |spot: &Spot| [0, 1].map(|axis| ((spot[axis] - self.origin[axis]) * self.scale).round() as i64);
        spots.iter().flat_map(on_grid).collect()
    }
}

struct AnswerSheet<'a> {
    sheet: &'a Sheet<'a>,
    report: &'a Report<'a>,
}

impl AnswerSheet<'_> {
    fn data(&self) -> Value {
        let Self { sheet, report } = *self;
        let outcome = &report.answer.outcome;
        let mut views: Vec<_> = report.answer.routes().map(|route| self.view(Some(route))).collect();
        if views.is_empty() {
            views.push(self.view(None));
        }
        let cause_lines = cause_edges(report).into_iter().map(|step| sheet.flat(&sheet.drawing.line(step)));
        json!({
            "status": outcome.status(),
            "bound": outcome.lower_bound().map(|bound| readable_cost(report.network, bound)),
            "gap": outcome.gap().filter(|&gap| gap > 0.0).map(readable_gap),
            "reason": report.reason(),
            "skipped": report.resolved.skipped.iter().map(NodeName::as_given).collect::<Value>(),
            "skippedEdges": report.resolved.skipped_edges.len(),
            "notes": report.notes().collect::<Vec<_>>(),
            "causeLines": cause_lines.collect::<Value>(),
            "views": views,
        })
    }

    /// What is shown over the network for one route, or for none.
    fn view(&self, route: Option<&Route>) -> Value {
        let network = self.report.network;
        let title = |node| self.report.titles().stop(node);
        let marks = marks(self.report, route).into_iter().map(
            |mark| json!({"node": mark.node.index(), "role": mark.role, "text": mark.text, "name": title(mark.node)}),
        );
        let backup = route.and_then(|route| route.backup.as_deref());
        let spending = |route: &Route| spending(&self.report.resolved.query.budgets, &route.edges);
        let repeats = route.map(|route| self.sheet.drawing.repeats(route)).unwrap_or_default();
        json!({
            "cost": route.map(|route| readable_cost(network, route.total_cost())),
            "distance": route.and_then(|route| distance_travelled(network, &route.edges)),
            "budgets": route.and_then(spending),
            "repeated": route.and_then(|route| self.repeated(route)),
            "repeats": repeats.iter().map(|line| self.sheet.flat(line)).collect::<Value>(),
            "marks": marks.collect::<Value>(),
            "legs": route.map(|route| self.legs(route)).unwrap_or_default(),
            "backup": route.zip(backup).map(|(first, backup)| json!({
                "firstCost": readable_cost(network, first.cost),
                "cost": readable_cost(network, backup.cost),
                "sharedEdges": first.shared_edges,
                "budgets": spending(backup),
                "legs": self.legs(backup),
            })),
        })
    }

    fn legs(&self, route: &Route) -> Vec<Value> {
        let network = self.report.network;
        let title = |node| self.report.titles().stop(node);
        // The table is narrow, and more digits would break the names beside them.
        let short = |cost| if network.unit.is_some() { readable_cost(network, cost) } else { rounded_number(cost, 6) };
        let mut total = 0.0;
        let row = |(leg, line): (&Leg, Vec<Spot>)| {
            total += leg.cost;
            json!({
                "from": title(leg.from),
                "to": title(leg.to),
                "streets": main_streets(network, &route.edges[leg.steps.clone()]),
                "cost": short(leg.cost),
                "total": short(total),
                "line": self.sheet.flat(&line),
            })
        };
        route.legs.iter().zip(self.sheet.drawing.legs(route)).map(row).collect()
    }

    /// How much a route takes more than once, each stretch counted once.
    fn repeated(&self, route: &Route) -> Option<String> {
        let network = self.report.network;
        let steps = Some(repeated_steps(network, route)).filter(|steps| !steps.is_empty())?;
        let cost = steps.iter().map(|&step| network.graph.edge(route.edges[step]).length).sum();
        let plural = if steps.len() == 1 { "" } else { "s" };
        Some(format!("{} ({} edge{plural})", readable_cost(network, cost), steps.len()))
    }
}
