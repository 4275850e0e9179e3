//! A GeoJSON feature collection (RFC 7946).

use pathvia::{NodeId, Route};
use serde_json::{Value, json};

use super::line::{self, BACKUP_COLOUR};
use super::report::Report;
use super::route_json::number;
use crate::Point;

pub(super) fn render(report: &Report) -> String {
    let (network, outcome) = (report.network, &report.answer.outcome);
    let routes = report.answer.routes().zip(1_usize..).map(|(route, rank)| {
        let properties = json!({"kind": "route", "rank": rank, "cost": number(route.cost)});
        feature(line_geometry(&line::trace(network, route)), properties)
    });
    let backup = report.backup().map(|backup| {
        // Web viewers take a line's colour from `stroke`.
        let properties = json!({"kind": "backup", "cost": number(backup.cost), "stroke": BACKUP_COLOUR});
        feature(line_geometry(&line::trace(network, backup)), properties)
    });
    // Its ends are those of the first path.
    let backup_stops = report
        .backup()
        .into_iter()
        .flat_map(|backup| stops(report, backup, "backup_stop").into_iter().take(backup.legs.len()).skip(1));
    let stops = outcome.route().map(|route| stops(report, route, "stop")).unwrap_or_default();
    let culprits = report.culprits().into_iter().map(|node| node_feature(report, node, "cause"));
    let bottleneck = report.bottleneck().map(|node| node_feature(report, node, "bottleneck"));
    let collection = json!({
        "type": "FeatureCollection",
        "status": outcome.status(),
        "lower_bound": outcome.lower_bound().map(number),
        "reason": report.reason(),
        "attribution": report.attribution(),
        "features": routes.chain(backup).chain(stops).chain(backup_stops).chain(culprits).chain(bottleneck).collect::<Value>(),
    });
    format!("{collection}\n")
}

fn stops(report: &Report, route: &Route, kind: &str) -> Vec<Value> {
    let leg_costs = std::iter::once(0.0).chain(route.legs.iter().map(|leg| leg.cost));
    let stop = |(stop, (node, leg_cost)): (usize, _)| {
        let mut feature = node_feature(report, node, kind);
        feature["properties"]["stop"] = stop.into();
        feature["properties"]["cost"] = number(leg_cost);
        feature
    };
    route.stops().zip(leg_costs).enumerate().map(stop).collect()
}

fn node_feature(report: &Report, node: NodeId, kind: &str) -> Value {
    let network = report.network;
    let geometry = network.position(node).map(|point| json!({"type": "Point", "coordinates": [point.x, point.y]}));
    let properties = json!({
        "kind": kind,
        "node": network.graph.name(node),
        "label": network.label(node),
        "name": report.titles().name(node),
        "street": network.street_at(node),
    });
    feature(geometry.into(), properties)
}

fn feature(geometry: Value, properties: Value) -> Value {
    json!({"type": "Feature", "geometry": geometry, "properties": properties})
}

/// A line needs two points, and is cut where it crosses the antimeridian (sections 3.1.4 and 3.1.9).
fn line_geometry(points: &[Point]) -> Value {
    let [first, _, ..] = points else { return Value::Null };
    let (mut parts, mut part) = (Vec::new(), vec![[first.x, first.y]]);
    for pair in points.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        if (to.x - from.x).abs() > 180.0 {
            let border = 180_f64.copysign(from.x);
            let width = to.x + 2.0 * border - from.x;
            let latitude = if width == 0.0 { from.y } else { from.y + (to.y - from.y) * (border - from.x) / width };
            part.push([border, latitude]);
            parts.push(std::mem::replace(&mut part, vec![[-border, latitude]]));
        }
        part.push([to.x, to.y]);
    }
    if parts.is_empty() {
        return json!({"type": "LineString", "coordinates": part});
    }
    parts.push(part);
    json!({"type": "MultiLineString", "coordinates": parts})
}
