//! What to say when a required edge could mean any of several.

use std::collections::{HashMap, HashSet};

use pathvia::{NodeId, Query};

use crate::Network;
use crate::wording::node_title;

/// A required edge is a pair of nodes, so it is met once, however many edges join them.
pub(super) fn required_once(network: &Network, query: &Query) -> Option<String> {
    let mut edge_counts: HashMap<(NodeId, NodeId), usize> = query.via_edges.iter().map(|&ends| (ends, 0)).collect();
    let tails: HashSet<NodeId> = query.via_edges.iter().map(|&(from, _)| from).collect();
    for from in tails {
        for (to, _) in network.graph.steps_from(from) {
            edge_counts.entry((from, to)).and_modify(|count| *count += 1);
        }
    }
    let &(from, to) = query.via_edges.iter().find(|ends| edge_counts[ends] > 1)?;
    let others = match edge_counts.values().filter(|&&count| count > 1).count() - 1 {
        0 => String::new(),
        count => format!("; the same goes for {count} more"),
    };
    Some(format!(
        "{} edges lead from {:?} to {:?}, and the required pair counts once, by its cheapest edge{others}",
        edge_counts[&(from, to)],
        node_title(network, from),
        node_title(network, to),
    ))
}
