//! Whether a batch is worth an index.

use pathvia::Graph;

use crate::NamedQuery;

/// Whether the graph has no index, and building one takes less time than these queries would lose without it.
pub fn index_pays<'a>(graph: &Graph, queries: impl IntoIterator<Item = &'a NamedQuery>) -> bool {
    let searches = queries.into_iter().map(|query| searches(graph, query)).fold(0, usize::saturating_add);
    searches > 0 && !graph.has_index() && graph.index_pays(searches)
}

/// About how many searches of the whole graph an index would spare this query: one from each place that it may leave.
fn searches(graph: &Graph, query: &NamedQuery) -> usize {
    if !query.revisit {
        return 0;
    }
    let stops = if query.via_all { graph.node_count() } else { query.via.len() };
    let members: usize = query.one_of.iter().chain(&query.exactly_one_of).map(Vec::len).sum();
    1 + stops + members + query.via_edges.len() + query.from_one_of.len() + 2 * query.before.len()
}
