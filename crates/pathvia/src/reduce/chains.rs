//! Finds nodes that arcs can skip.

use crate::digraph::Node;
use crate::index::IndexVec;
use crate::problem::Problem;

/// Marks nodes, no two adjacent, that can be replaced by an arc from each predecessor to each successor.
///
/// That is valid when a solution could take at most one of the new arcs, and so cannot pass the node twice: they all
/// leave one node, or all enter one, or join the same two nodes. The argument needs those neighbours to have a
/// resource, and the node to share its own with no other and to spend no budget.
pub(super) fn skippable_nodes(problem: &Problem) -> IndexVec<Node, bool> {
    let Problem { graph, resources, .. } = problem;
    let mut in_degree = graph.for_each_node(0u32);
    graph.arcs().iter().for_each(|arc| in_degree[arc.head] += 1);
    let mut must_stay = graph.for_each_node(false);
    for &node in problem.requirements().flatten().chain([&problem.source, &problem.target]) {
        must_stay[node] = true;
    }
    let is_unlimited = |node: Node| resources.of(node).is_none();
    for node in graph.nodes().filter(|&node| is_unlimited(node)) {
        graph.arcs_from(node).iter().for_each(|arc| must_stay[arc.head] = true);
    }

    let mut skipped = graph.for_each_node(false);
    for node in graph.nodes() {
        let is_charged = problem.budgets.iter().any(|budget| budget.amounts[node] > 0.0);
        if must_stay[node] || is_charged || !resources.is_sole_user(node) {
            continue;
        }
        let arcs = graph.arcs_from(node);
        let is_two_way_link =
            || in_degree[node] == 2 && arcs.len() == 2 && arcs.iter().all(|arc| graph.arc(arc.head, node).is_some());
        let is_passed_one_way = in_degree[node] <= 1 || arcs.len() <= 1 || is_two_way_link();
        if is_passed_one_way && !arcs.iter().any(|arc| skipped[arc.head] || is_unlimited(arc.head)) {
            skipped[node] = true;
            arcs.iter().for_each(|arc| must_stay[arc.head] = true);
        }
    }
    skipped
}
