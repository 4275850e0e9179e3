//! Checks that a path and its backup share nothing that they must not.

use rustc_hash::FxHashSet as HashSet;

use super::violation::{Violation, fault_at};
use crate::{Disjoint, EdgeId, Graph, NodeId, Query, Route};

/// The first route, holding the second.
pub(super) fn joined(graph: &Graph, query: &Query, first: Route, second: Route) -> Result<Route, Violation> {
    let Some(backup) = &query.backup else { return Ok(first) };
    let name = |position: usize| format!("{:?}", graph.name(first.nodes[position]));
    if backup.disjoint == Disjoint::Node {
        let taken: HashSet<&NodeId> = second.nodes.iter().collect();
        if let Some(position) = (1..first.nodes.len() - 1).find(|&position| taken.contains(&first.nodes[position])) {
            return fault_at(position, format!("both paths visit {}", name(position)));
        }
    }
    let taken: HashSet<&EdgeId> = second.edges.iter().collect();
    let shared: Vec<usize> = (0..first.edges.len()).filter(|&step| taken.contains(&first.edges[step])).collect();
    if let Some(&step) = shared.first().filter(|_| !backup.allow_sharing) {
        return fault_at(step + 1, format!("both paths take the edge from {} to {}", name(step), name(step + 1)));
    }
    if let Some(groups) = &backup.risk_groups {
        let at_risk: HashSet<&usize> = second.edges.iter().flat_map(|&edge| groups.of(edge)).collect();
        for (step, &edge) in first.edges.iter().enumerate() {
            if let Some(&group) = groups.of(edge).iter().find(|group| at_risk.contains(group)) {
                return fault_at(step + 1, format!("both paths are in the risk group {:?}", groups.names()[group]));
            }
        }
    }
    Ok(Route { backup: Some(Box::new(second)), shared_edges: shared.len(), ..first })
}
