//! Strings the links of a sweep's solution into a walk.

use super::network::{NO_RANK, Network};
use crate::digraph::Node;
use crate::problem::Walk;

/// `None` if the walk takes a link against the only direction that the graph has for it.
pub(super) fn walk_along(network: &Network<'_>, links: &[usize]) -> Option<Walk> {
    let problem = network.problem;
    let mut successors = problem.graph.for_each_node(Vec::new());
    for link in links.iter().map(|&index| network.links[index]) {
        successors[link.tail].push(link.head);
        if !network.is_directed {
            successors[link.head].push(link.tail);
        }
    }
    // Runs up to the target or the hub.
    let fragment_from = |start: Node| {
        let mut nodes = vec![start];
        while let Some(&last) = nodes.last().filter(|&&last| Some(last) != network.hub) {
            let is_onward = |next: &&Node| nodes.iter().nth_back(1) != Some(next);
            let Some(&next) = successors[last].iter().find(is_onward) else { break };
            nodes.push(next);
        }
        nodes
    };
    let mut from_hub: Vec<_> =
        network.hub.iter().flat_map(|&hub| &successors[hub]).map(|&start| fragment_from(start)).collect();
    from_hub.sort_by_key(|nodes| {
        (
            nodes.last() == Some(&problem.target),
            nodes.iter().map(|&node| network.ranks[node]).find(|&rank| rank != NO_RANK),
        )
    });
    let nodes = [fragment_from(problem.source), from_hub.concat()].concat();
    let lengths = nodes.windows(2).map(|step| problem.graph.arc(step[0], step[1]).map(|arc| arc.length));
    Some(Walk { cost: lengths.sum::<Option<f64>>()?, nodes })
}
