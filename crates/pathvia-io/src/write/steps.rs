//! A CSV table with one row for each node of each path.

use pathvia::{EdgeId, NodeId, Route};

use super::line::step_cost;
use super::report::Report;
use super::route_json::number;
use crate::CoordinateSystem;

/// One node of a path, with the edge that leads to it.
struct Step<'a> {
    report: &'a Report<'a>,
    rank: usize,
    index: usize,
    node: NodeId,
    stop: Option<usize>,
    edge: Option<EdgeId>,
    cost: f64,
    turn_cost: Option<f64>,
    total: f64,
}

/// A header, and the cell below it for a step.
type Column = (&'static str, fn(&Step) -> Option<String>);

const ALWAYS: [Column; 9] = [
    ("rank", |step| Some(step.rank.to_string())),
    ("step", |step| Some(step.index.to_string())),
    ("node", |step| Some(guarded(step.report.network.graph.name(step.node)))),
    ("label", |step| step.report.network.label(step.node).map(guarded)),
    ("stop", |step| Some(step.stop?.to_string())),
    ("edge", |step| Some(step.edge?.index().to_string())),
    ("edge_key", |step| step.report.network.edge_key(step.edge?).map(guarded)),
    ("cost", |step| Some(number(step.cost).to_string())),
    ("total", |step| Some(number(step.total).to_string())),
];

/// Scripts count on the places of the columns, so those that not every answer has come last.
fn columns(report: &Report) -> Vec<Column> {
    let mut columns = ALWAYS.to_vec();
    if let Some(system) = report.network.coordinate_system {
        let [x, y] = if system == CoordinateSystem::Geographic { ["longitude", "latitude"] } else { ["x", "y"] };
        columns.push((x, |step| Some(step.report.network.position(step.node)?.x.to_string())));
        columns.push((y, |step| Some(step.report.network.position(step.node)?.y.to_string())));
    }
    if !report.resolved.stop_names.is_empty() {
        columns.push(("name", |step| step.stop.and(step.report.titles().name(step.node)).map(guarded)));
    }
    if report.network.has_streets() {
        columns.push(("street", |step| {
            let network = step.report.network;
            step.edge.map_or_else(|| network.street_at(step.node), |edge| network.edge_street(edge)).map(guarded)
        }));
    }
    if report.network.graph.turns().iter().any(|(_, cost)| cost.is_some()) {
        columns.push(("turn_cost", |step| Some(number(step.turn_cost?).to_string())));
    }
    if report.resolved.query.backup.is_some() {
        columns.push(("role", |step| Some(if step.rank == 1 { "first" } else { "backup" }.into())));
    }
    columns
}

pub(super) fn render(report: &Report) -> String {
    let columns = columns(report);
    let header: Vec<_> = columns.iter().map(|&(header, _)| header.to_owned()).collect();
    let steps = report.paths().zip(1..).flat_map(|(route, rank)| steps(report, route, rank));
    let rows = steps.map(|step| columns.iter().map(|(_, cell)| cell(&step).unwrap_or_default()).collect());
    let mut table = csv::Writer::from_writer(Vec::new());
    for row in std::iter::once(header).chain(rows) {
        table.write_record(&row).expect("the rows are equally long, and go to memory");
    }
    let text = String::from_utf8(table.into_inner().expect("memory can be flushed")).expect("every cell is text");
    // Without a byte-order mark Excel takes UTF-8 for a code page.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

fn steps<'a>(report: &'a Report<'a>, route: &Route, rank: usize) -> Vec<Step<'a>> {
    let stop_steps: Vec<_> = std::iter::once(0).chain(route.legs.iter().map(|leg| leg.steps.end)).collect();
    let mut total = 0.0;
    let step = |(index, &node): (usize, _)| {
        let arrival = index.checked_sub(1);
        let edge = arrival.map(|step| route.edges[step]);
        let cost = arrival.map_or(0.0, |step| step_cost(report.network, route, step));
        let turn_cost = arrival.and_then(|step| route.turn_costs.get(step).copied());
        total += cost;
        Step { report, rank, index, node, stop: stop_steps.binary_search(&index).ok(), edge, cost, turn_cost, total }
    };
    route.nodes.iter().enumerate().map(step).collect()
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
///
/// Text that starts with an apostrophe gets one too, so that dropping one always gives the name back.
fn guarded(text: &str) -> String {
    let is_negative_integer = text.starts_with('-') && text.parse::<i64>().is_ok();
    let is_live = text.starts_with(['\'', '\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_live && !is_negative_integer { format!("'{text}") } else { text.into() }
}
