//! One HTML page that holds its data, style and script, and asks the network for nothing.

use pathvia::{Leg, Route};
use serde_json::{Value, json};

use super::drawing::{Bounds, Drawing, Spot, cause_edges, marks};
use super::report::Report;
use crate::NodeName;
use crate::wording::{distance_travelled, main_streets, readable_cost, readable_gap, rounded_number};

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
        let mut total = 0.0;
        // The table is narrow, and more digits would break the names beside them.
        let short = |cost| if network.unit.is_some() { readable_cost(network, cost) } else { rounded_number(cost, 6) };
        let legs = route.into_iter().flat_map(|route| {
            let edges = |leg: &Leg| &route.edges[leg.steps.clone()];
            route.legs.iter().zip(self.drawing.legs(route)).map(move |(leg, line)| (leg, edges(leg), line))
        });
        let legs = legs.map(|(leg, edges, line)| {
            total += leg.cost;
            json!({
                "from": title(leg.from),
                "to": title(leg.to),
                "streets": main_streets(network, edges),
                "cost": short(leg.cost),
                "total": short(total),
                "line": self.flat(&line),
            })
        });
        json!({
            "cost": route.map(|route| readable_cost(network, route.cost)),
            "distance": route.and_then(|route| distance_travelled(network, &route.edges)),
            "marks": marks.collect::<Value>(),
            "legs": legs.collect::<Value>(),
        })
    }

    fn flat(&self, spots: &[Spot]) -> Vec<i64> {
        let on_grid = |spot: &Spot| [0, 1].map(|axis| ((spot[axis] - self.origin[axis]) * self.scale).round() as i64);
        spots.iter().flat_map(on_grid).collect()
    }
}
