//! A GPX 1.1 file: the stops as waypoints, then a track for each path.

use pathvia::NodeId;

use super::line;
use super::markup::escaped;
use super::report::Report;
use crate::Point;
use crate::wording::readable_cost;

const PROLOGUE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="pathvia" xmlns="http://www.topografix.com/GPX/1/1">
"#;

pub(super) fn render(report: &Report) -> String {
    let network = report.network;
    let description = report.reason().map_or_else(|| report.headline(), |reason| format!("infeasible: {reason}"));
    let copyright = report.attribution().map(|owner| format!(r#"<copyright author="{owner}"/>"#)).unwrap_or_default();
    let mut text = format!("{PROLOGUE}  <metadata><desc>{}</desc>{copyright}</metadata>\n", escaped(&description));

    let stops =
        report.answer.outcome.route().into_iter().flat_map(|route| line::marked_stops(&report.resolved.query, route));
    let numbered = stops.map(|(stop, node)| (node, if stop == 0 { "S".into() } else { stop.to_string() }));
    let culprits = report.culprits().into_iter().chain(report.bottleneck()).map(|node| (node, "!".into()));
    let of_backup = report.backup().into_iter().flat_map(line::backup_stops);
    text.extend(numbered.chain(of_backup).chain(culprits).filter_map(|(node, mark)| waypoint(report, node, &mark)));

    let ranked = report.answer.routes().zip(1..).map(|(route, rank)| (route, format!("Path {rank}"), ""));
    for (route, name, kind) in
        ranked.chain(report.backup().map(|backup| (backup, "Backup".into(), "<type>backup</type>")))
    {
        text += &format!("  <trk><name>{name}, cost {}</name>{kind}<trkseg>\n", readable_cost(network, route.cost));
        text.extend(line::trace(network, route).iter().map(|point| format!("    <trkpt {}/>\n", location(point))));
        text += "  </trkseg></trk>\n";
    }
    text + "</gpx>\n"
}

fn waypoint(report: &Report, node: NodeId, mark: &str) -> Option<String> {
    let name = escaped(&report.titles().stop(node));
    Some(format!("  <wpt {}><name>{mark}: {name}</name></wpt>\n", location(&report.network.position(node)?)))
}

/// The schema wants plain decimals, which is how Rust prints them, and a longitude below 180.
fn location(point: &Point) -> String {
    format!(r#"lat="{}" lon="{}""#, point.y, if point.x >= 180.0 { -180.0 } else { point.x })
}
