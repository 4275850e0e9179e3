//! The problem, and the one test of whether a walk solves it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::allowance::Allowance;
use super::order::PartialOrder;
use super::resources::Resources;
use crate::digraph::{Digraph, Node};
use crate::index::IndexVec;

/// Find the cheapest walk from `source` to `target` that meets every group, follows the sequence and the partial
/// order, keeps to the budgets, and uses no resource twice.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub graph: Digraph,
    pub resources: Resources,
    /// No arc enters it.
    pub source: Node,
    /// No arc leaves it. It is never the source.
    pub target: Node,
    /// The walk visits a node of each.
    pub groups: Vec<Vec<Node>>,
    /// The walk visits a node of each of these too, in this order. One visit may count for several in a row.
    pub sequence: Vec<Vec<Node>>,
    pub order: PartialOrder,
    pub budgets: Vec<Allowance>,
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
    /// The walk has the wrong ends, misses a group, or breaks the sequence or the order.
    Unmet,
    /// The walk spends too much of the budget with this index.
    OverBudget(usize),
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
        let meet =
            |earliest: usize, stop: &Vec<Node>| (earliest..nodes.len()).find(|&place| stop.contains(&nodes[place]));
        let follows_sequence = self.sequence.iter().try_fold(0, meet).is_some();
        if !(has_right_ends && meets_groups && follows_sequence && self.order.places_in(nodes).is_some()) {
            Err(Fault::Unmet)
        } else if let Some(index) = self.budgets.iter().position(|budget| budget.spent_on(nodes) > budget.limit) {
            Err(Fault::OverBudget(index))
        } else if self.outside.is_some_and(|outside| visited.contains(&outside)) {
            Err(Fault::Outside)
        } else {
            Ok(())
        }
    }

    /// Whether it asks more than groups, a sequence and resources can say.
    pub fn has_side_constraints(&self) -> bool {
        !(self.order.stops.is_empty() && self.budgets.is_empty())
    }

    /// Whether there is anything to visit between the ends.
    pub fn has_requirements(&self) -> bool {
        self.requirements().next().is_some()
    }

    /// The groups, and the stops of the sequence and of the order.
    pub fn requirements(&self) -> impl Iterator<Item = &[Node]> {
        self.groups.iter().chain(&self.sequence).chain(&self.order.stops).map(Vec::as_slice)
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

    /// Drops each group that holds all the nodes of a required stop, or an end: it is met whenever that is.
    pub fn drop_implied_groups(&mut self) {
        let ends = [vec![self.source], vec![self.target]];
        let mut stops = RequiredStops { holding: self.graph.for_each_node(None), sizes: Vec::new() };
        let ordered = ends.iter().chain(&self.sequence).chain(&self.order.stops);
        ordered.filter(|nodes| self.is_one_place(nodes)).for_each(|stop| stops.add(stop));
        let mut groups = std::mem::take(&mut self.groups);
        groups.retain(|group| {
            let is_stop = self.is_one_place(group);
            let is_repeated = is_stop && stops.has_one_within(group);
            if is_stop && !is_repeated {
                stops.add(group);
            }
            !is_repeated
        });
        groups.retain(|group| self.is_one_place(group) || !stops.has_one_within(group));
        self.groups = groups;
    }
}

struct RequiredStops {
    /// The latest stop that holds each node.
    holding: IndexVec<Node, Option<u32>>,
    sizes: Vec<usize>,
}

impl RequiredStops {
    fn add(&mut self, nodes: &[Node]) {
        nodes.iter().for_each(|&node| self.holding[node] = Some(self.sizes.len() as u32));
        self.sizes.push(nodes.len());
    }

    fn has_one_within(&self, group: &[Node]) -> bool {
        let mut held: Vec<(u32, Node)> = group.iter().filter_map(|&node| Some((self.holding[node]?, node))).collect();
        held.sort_unstable();
        held.dedup();
        held.chunk_by(|a, b| a.0 == b.0).any(|same| same.len() == self.sizes[same[0].0 as usize])
    }
}
