//! The problem, and the one test of whether a walk solves it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::resources::Resources;
use crate::digraph::{Digraph, Node};

/// Find the cheapest walk from `source` to `target` that meets every group, follows the sequence, and uses no
/// resource twice.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub graph: Digraph,
    pub resources: Resources,
    /// No arc enters it.
    pub source: Node,
    /// No arc leaves it. It is never the source.
    pub target: Node,
    /// The walk visits a node of each. A group that holds one user of a resource holds them all.
    pub groups: Vec<Vec<Node>>,
    /// The walk visits a node of each of these too, in this order. None of their nodes is in a group.
    pub sequence: Vec<Vec<Node>>,
    /// Whether each arc stands for a shortest walk between two stops, so that passing through a node never pays.
    /// No node has a resource then.
    pub is_closure: bool,
    /// A node with no resource that stands for all that was left out of the graph. It keeps bounds true for the whole
    /// graph, but a walk through it is no solution.
    pub outside: Option<Node>,
}

#[derive(Clone, Debug)]
pub(crate) struct Walk {
    pub nodes: Vec<Node>,
    pub cost: f64,
}

/// Why a walk along a problem's arcs is no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The node at this place in the walk uses a resource that a later one uses too.
    Overuse { place: usize },
    /// The walk has the wrong ends, misses a group, or breaks the sequence.
    Unmet,
    /// The walk has no other fault, but passes through [`Problem::outside`].
    Outside,
}

impl Problem {
    /// Every source of walks goes through this.
    pub fn check(&self, nodes: &[Node]) -> Result<(), Fault> {
        let mut first_use = FxHashMap::default();
        for (place, &node) in nodes.iter().enumerate() {
            if let Some(earlier) = self.resources.of(node).and_then(|resource| first_use.insert(resource, place)) {
                return Err(Fault::Overuse { place: earlier });
            }
        }
        let visited: FxHashSet<Node> = nodes.iter().copied().collect();
        let has_right_ends = nodes.first() == Some(&self.source) && nodes.last() == Some(&self.target);
        let meets_groups = self.groups.iter().all(|group| group.iter().any(|node| visited.contains(node)));
        let mut rest = nodes.iter();
        let follows_sequence = self.sequence.iter().all(|stop| rest.any(|node| stop.contains(node)));
        if !(has_right_ends && meets_groups && follows_sequence) {
            Err(Fault::Unmet)
        } else if self.outside.is_some_and(|outside| visited.contains(&outside)) {
            Err(Fault::Outside)
        } else {
            Ok(())
        }
    }

    /// Whether there is anything to visit between the ends.
    pub fn has_requirements(&self) -> bool {
        !(self.groups.is_empty() && self.sequence.is_empty())
    }

    /// The groups, and the stops of the sequence.
    pub fn requirements(&self) -> impl Iterator<Item = &[Node]> {
        self.groups.iter().chain(&self.sequence).map(Vec::as_slice)
    }

    /// The nodes that the problem names as being on every solution.
    pub fn required_nodes(&self) -> impl Iterator<Item = Node> + '_ {
        self.requirements().filter(|nodes| nodes.len() == 1).flatten().copied().chain([self.source, self.target])
    }

    /// Whether the nodes are one node, or copies of one. Such a group is a required stop, and leaves no choice of place.
    pub fn is_one_place(&self, nodes: &[Node]) -> bool {
        let Some((&first, rest)) = nodes.split_first() else { return false };
        let resource = self.resources.of(first);
        rest.iter().all(|&node| resource.is_some() && self.resources.of(node) == resource)
    }

    /// Drops each group that holds a place which every solution visits anyway.
    pub fn drop_implied_groups(&mut self) {
        let mut is_required = self.graph.for_each_node(false);
        for &node in self.sequence.iter().flatten().chain([&self.source, &self.target]) {
            is_required[node] = true;
        }
        let mut groups = std::mem::take(&mut self.groups);
        groups.retain(|group| {
            let is_stop = self.is_one_place(group);
            let is_repeated = is_stop && is_required[group[0]];
            if is_stop {
                group.iter().for_each(|&node| is_required[node] = true);
            }
            !is_repeated
        });
        groups.retain(|group| self.is_one_place(group) || !group.iter().any(|&node| is_required[node]));
        self.groups = groups;
    }
}
