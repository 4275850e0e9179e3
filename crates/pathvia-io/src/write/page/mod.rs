//! One HTML page that holds its data, style and script, and asks the network for nothing.

use pathvia::{Leg, Route};
use serde_json::{Value, json};

use super::drawing::{Bounds, Drawing, Spot, cause_edges, marks};
use super::line::repeated_steps;
use super::report::Report;
use crate::NodeName;
use crate::wording::{distance_travelled, main_streets, readable_cost, readable_gap, rounded_number, spending};

/// Points are stored as integers on a grid this wide, which resolves half a metre across a continent.
const GRID: f64 = 1e7;

pub(super) fn render(report: &Report) -> String {
    // Inside a script element only `<` can end the data early, and JSON may spell it as an escape.
    let data = Page::new(report).data().to_string().replace('<', "\\u003c");
    format!(
        include_str!("page.html"),
        title = report.headline(),
        style = include_str!("page.css"),
        data = data,
        script = concat!(include_str!("view.js"), include_str!("map.js"), include_str!("panel.js")),
    )
}

struct Page<'a> {
    report: &'a Report<'a>,
    drawing: Drawing<'a>,
    origin: Spot,
    scale: f64,
}

impl<'a> Page<'a> {
    fn new(report: &'a Report<'a>) -> Self {
        let drawing = Drawing::new(report.network);
        let bounds = Bounds::around(drawing.spots.iter().copied());
        Self { report, drawing, origin: bounds.low, scale: GRID / bounds.extent() }
    }

    /// Lists by node and by edge are flat, which keeps a city's page to a few megabytes.
    fn data(&self) -> Value {
        let (report, drawing) = (self.report, &self.drawing);
        let (network, graph, outcome) = (report.network, &report.network.graph, &report.answer.outcome);
        let mut views: Vec<_> = report.answer.routes().map(|route| self.view(Some(route))).collect();
        if views.is_empty() {
            views.push(self.view(None));
        }
        let edges = drawing.steps.iter().map(|&step| {
            let ends = [step.0.index(), step.1.index(), usize::from(graph.edge(step.2).two_way)];
            ends.map(|value| value as i64).into_iter().chain(self.flat(&drawing.bends(step))).collect::<Value>()
        });
        let cause_lines = cause_edges(report).into_iter().map(|step| self.flat(&drawing.line(step)));
        json!({
            "status": outcome.status(),
            "bound": outcome.lower_bound().map(|bound| readable_cost(network, bound)),
            "gap": outcome.gap().filter(|&gap| gap > 0.0).map(readable_gap),
            "weight": network.weight,
            "reason": report.reason(),
            "skipped": report.resolved.skipped.iter().map(NodeName::as_given).collect::<Value>(),
            "skippedEdges": report.resolved.skipped_edges.len(),
            "notes": report.notes().chain(&drawing.caveats).collect::<Vec<_>>(),
            "attribution": report.attribution(),
            "edgeCount": graph.edge_count(),
            "ids": graph.nodes().map(|node| graph.name(node)).collect::<Value>(),
            "labels": network.labels,
            "points": self.flat(&drawing.spots),
            "edges": edges.collect::<Value>(),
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
        let repeats = route.map(|route| self.drawing.repeats(route)).unwrap_or_default();
        json!({
            "cost": route.map(|route| readable_cost(network, route.total_cost())),
            "distance": route.and_then(|route| distance_travelled(network, &route.edges)),
            "budgets": route.and_then(spending),
            "repeated": route.and_then(|route| self.repeated(route)),
            "repeats": repeats.iter().map(|line| self.flat(line)).collect::<Value>(),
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
                "line": self.flat(&line),
            })
        };
        route.legs.iter().zip(self.drawing.legs(route)).map(row).collect()
    }

    /// How much a route takes more than once, each stretch counted once.
    fn repeated(&self, route: &Route) -> Option<String> {
        let network = self.report.network;
        let steps = Some(repeated_steps(network, route)).filter(|steps| !steps.is_empty())?;
        let cost = steps.iter().map(|&step| network.graph.edge(route.edges[step]).length).sum();
        let plural = if steps.len() == 1 { "" } else { "s" };
        Some(format!("{} ({} edge{plural})", readable_cost(network, cost), steps.len()))
    }

    fn flat(&self, spots: &[Spot]) -> Vec<i64> {
        let on_grid = |spot: &Spot| [0, 1].map(|axis| ((spot[axis] - self.origin[axis]) * self.scale).round() as i64);
        spots.iter().flat_map(on_grid).collect()
    }
}
