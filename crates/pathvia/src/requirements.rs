//! A query's demands in their plainest form, which both translations start from.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::prepared::{History, Streets, TurnAutomaton};
use crate::topology::Topology;
use crate::{EdgeId, NodeId, Query};

pub(crate) struct Requirements<'a> {
    pub query: &'a Query,
    topology: &'a Topology,
    /// Nodes to visit in this order. No two in a row are the same, and none is met by just starting or ending.
    pub sequence: Vec<NodeId>,
    /// The walk visits a node of each. None is met by a node that the walk must visit anyway.
    pub groups: Vec<Vec<NodeId>>,
    avoided: FxHashSet<NodeId>,
    closed: FxHashSet<(NodeId, NodeId)>,
    required_edges: FxHashSet<(NodeId, NodeId)>,
}

impl<'a> Requirements<'a> {
    pub fn new(topology: &'a Topology, query: &'a Query) -> Self {
        let avoided: FxHashSet<NodeId> = query.avoid.iter().copied().collect();
        let sequence = sequence(query);
        let mut certain: FxHashSet<NodeId> =
            sequence.iter().copied().chain([query.source]).chain(query.target).collect();
        let members = |group: &Vec<NodeId>| {
            let mut members: Vec<NodeId> = group.iter().copied().filter(|node| !avoided.contains(node)).collect();
            members.sort_unstable();
            members.dedup();
            members
        };
        let (lone, choices): (Vec<_>, Vec<_>) = query.one_of.iter().map(members).partition(|group| group.len() == 1);
        let everything = topology.nodes().take_while(|_| query.via_all).filter(|node| !avoided.contains(node));
        let stops = query.via.iter().copied().chain(everything).chain(lone.into_iter().flatten());
        let mut groups: Vec<Vec<NodeId>> = stops.filter(|&stop| certain.insert(stop)).map(|stop| vec![stop]).collect();
        groups.extend(choices.into_iter().filter(|group| !group.iter().any(|node| certain.contains(node))));
        Self {
            query,
            topology,
            sequence,
            groups,
            avoided,
            closed: query.avoid_edges.iter().copied().collect(),
            required_edges: query.via_edges.iter().copied().collect(),
        }
    }

    pub fn avoids(&self, node: NodeId) -> bool {
        self.avoided.contains(&node)
    }

    pub fn avoids_anything(&self) -> bool {
        !(self.avoided.is_empty() && self.closed.is_empty())
    }

    /// Whether the step is neither a self-loop, nor on anything that is avoided.
    #[inline]
    pub fn allows(&self, tail: NodeId, head: NodeId, edge: EdgeId) -> bool {
        let is_avoided = || {
            self.avoided.contains(&tail)
                || self.avoided.contains(&head)
                || self.closed.contains(&(tail, head))
                || self.topology.edge(edge).two_way && self.closed.contains(&(head, tail))
        };
        tail != head && !(self.avoids_anything() && is_avoided())
    }

    /// Whether a required edge joins the two nodes, in either direction.
    #[inline]
    pub fn joins_required_ends(&self, one: NodeId, other: NodeId) -> bool {
        !self.required_edges.is_empty()
            && (self.required_edges.contains(&(one, other)) || self.required_edges.contains(&(other, one)))
    }

    /// The query's nodes at which a walk may make a U-turn, given the graph's limit on them.
    pub fn turning_nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        let query = self.query;
        let listed = query.via.iter().chain(query.one_of.iter().flatten()).copied();
        listed.chain(self.topology.nodes().take_while(|_| query.via_all)).filter(|node| !self.avoided.contains(node))
    }

    /// Tells apart the steps between the ends of a required edge, as far as they differ in what they serve or where
    /// they leave the walk.
    pub fn class_of(&self, tail: NodeId, head: NodeId, edge: EdgeId, history: Option<History>) -> StepClass {
        let serves_reverse = self.topology.edge(edge).two_way && self.required_edges.contains(&(head, tail));
        StepClass { tail, head, serves_reverse, history }
    }

    /// Each class of allowed steps between the ends of a required edge, once.
    pub fn step_classes(&self, streets: Streets<'_>) -> Vec<StepClass> {
        let mut classes = Vec::new();
        let mut seen_tails = FxHashSet::default();
        let mut seen_classes = FxHashSet::default();
        let ends = self.query.via_edges.iter().flat_map(|&(from, to)| [from, to]);
        for tail in ends.filter(|&end| seen_tails.insert(end)) {
            for &(head, edge) in self.topology.steps_from(tail) {
                if self.joins_required_ends(tail, head) && self.allows(tail, head, edge) {
                    let found =
                        arrivals(streets.automaton, tail, head).map(|history| self.class_of(tail, head, edge, history));
                    classes.extend(found.filter(|&class| seen_classes.insert(class)));
                }
            }
        }
        classes
    }

    pub fn is_served_by(&self, class: &StepClass) -> bool {
        class.serves_reverse || self.required_edges.contains(&(class.tail, class.head))
    }

    /// For each of the query's required edges, the items whose class serves it.
    pub fn edge_groups<Item: Copy>(&self, items: impl Iterator<Item = (StepClass, Item)>) -> Vec<Vec<Item>> {
        let mut serving: FxHashMap<(NodeId, NodeId), Vec<Item>> = FxHashMap::default();
        for (class, item) in items {
            serving.entry((class.tail, class.head)).or_default().push(item);
            if class.serves_reverse {
                serving.entry((class.head, class.tail)).or_default().push(item);
            }
        }
        self.query.via_edges.iter().map(|ends| serving.get(ends).cloned().unwrap_or_default()).collect()
    }
}

/// Steps from `tail` to `head` that serve the same required edges, and leave the walk with the same history.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StepClass {
    pub tail: NodeId,
    pub head: NodeId,
    /// Whether they serve a required edge from `head` to `tail`, as a two-way edge does.
    serves_reverse: bool,
    pub history: Option<History>,
}

/// The histories that a walk can have after this step.
fn arrivals(automaton: &TurnAutomaton, tail: NodeId, head: NodeId) -> impl Iterator<Item = Option<History>> + '_ {
    automaton.states_at(tail).filter_map(move |history| Some(automaton.advance(history, tail, head)?.0))
}

fn sequence(query: &Query) -> Vec<NodeId> {
    let mut stops = if query.ordered { query.via.clone() } else { Vec::new() };
    if query.revisit {
        stops.dedup();
        stops.pop_if(|last| Some(*last) == query.target);
        if stops.first() == Some(&query.source) {
            stops.remove(0);
        }
    } else {
        let mut mentioned: FxHashSet<_> = query.target.into_iter().chain([query.source]).collect();
        stops.retain(|&stop| mentioned.insert(stop));
    }
    stops
}
