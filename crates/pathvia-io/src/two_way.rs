//! Whether "no path" comes only from reading a table's rows as one-way.

use std::time::Duration;

use pathvia::{Answer, Graph, GraphBuilder, Query, Settings};

use crate::{Format, Network};

/// The longest search that a hint is worth.
const LONGEST_SEARCH: Duration = Duration::from_secs(1);

/// Whether `answer` says that there is no path, and one is found once the table's edges are two-way.
///
/// The search stays within what is left of the time limit, so `false` proves nothing.
pub fn has_two_way_path(network: &Network, query: &Query, answer: &Answer, settings: &Settings) -> bool {
    let is_table = matches!(network.format, Some(Format::EdgeList | Format::Matrix));
    let time_left = settings.time_limit.unwrap_or(Duration::MAX).saturating_sub(answer.statistics.elapsed);
    let is_worth_trying = is_table && answer.outcome.reason().is_some() && !time_left.is_zero();
    if !is_worth_trying || network.graph.edges().iter().all(|edge| edge.two_way) {
        return false;
    }
    let mut first_path = Settings::default();
    first_path.time_limit = Some(time_left.min(LONGEST_SEARCH));
    first_path.gap = 1.0;
    first_path.threads = 1;
    first_path.memory_limit = settings.memory_limit;
    first_path.cancel = settings.cancel.clone();
    let mut query = query.clone();
    query.best = 1;
    let answer = two_way(&network.graph).and_then(|graph| pathvia::solve(&graph, &query, &first_path));
    answer.is_ok_and(|answer| answer.outcome.route().is_some())
}

/// The nodes keep their ids, so a query of one graph is a query of the other.
fn two_way(graph: &Graph) -> Result<Graph, pathvia::Error> {
    let mut builder = GraphBuilder::new();
    for node in graph.nodes() {
        builder.node(graph.name(node));
    }
    for edge in graph.edges() {
        builder.add_edge(edge.from, edge.to, edge.length)?;
    }
    let mut two_way = builder.build();
    two_way.set_turns(graph.turns().clone())?;
    Ok(two_way)
}
