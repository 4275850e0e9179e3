//! A TSPLIB tour file.

use super::report::Report;
use crate::wording::printable;

pub(super) fn render(report: &Report) -> String {
    let nodes = report.answer.outcome.route().map_or(&[][..], |route| &route.nodes);
    // A tour is closed by definition, so a round trip leaves out its return and anything else says what it is.
    let (nodes, shape) = match nodes {
        [open @ .., _] if report.resolved.query.is_round_trip() => (open, "round trip"),
        [] => (nodes, "no path"),
        _ => (nodes, "open path"),
    };
    let lines: String = nodes.iter().map(|&node| format!("{}\n", report.network.graph.name(node))).collect();
    let comment = |&node| {
        let name = printable(report.titles().name(node)?);
        Some(format!("COMMENT : node {} is {name}\n", report.network.graph.name(node)))
    };
    let names: String = report.resolved.stop_names.keys().filter_map(comment).collect();
    let backup = report.backup().map(|backup| {
        let nodes: Vec<_> = backup.nodes.iter().map(|&node| report.network.graph.name(node)).collect();
        format!("COMMENT : the cost includes the backup {}\n", nodes.join(" "))
    });
    let names = names + &backup.unwrap_or_default();
    format!(
        "NAME : pathvia\nCOMMENT : {shape}, {}\n{names}TYPE : TOUR\nDIMENSION : {}\nTOUR_SECTION\n{lines}-1\nEOF\n",
        report.headline(),
        nodes.len()
    )
}
