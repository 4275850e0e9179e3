//! What a walk must visit and take, and what it must not.

use rustc_hash::{FxHashMap, FxHashSet};

use super::order::{Precedence, ordered_nodes};
use super::starts::path_starts;
use crate::digraph::Node;
use crate::prepared::{History, Streets, TurnAutomaton};
use crate::problem::PartialOrder;
use crate::topology::Topology;
use crate::{EdgeId, NodeId, Query};

/// Those of one path: a backup has its own. Of the rule that a group has *only* one node on the path, they keep just
/// what [`rival_of`](Self::rival_of) says.
pub(crate) struct Requirements<'a> {
    pub query: &'a Query,
    topology: &'a Topology,
    /// The walk visits a node of each, in this order. None is met by just starting or ending.
    pub sequence: Vec<Vec<NodeId>>,
    pub precedence: Precedence,
    /// The walk visits a node of each. None is met by a node that the walk must visit anyway.
    pub groups: Vec<Vec<NodeId>>,
    /// Whether some node must be both visited and avoided, so that there is no path.
    pub is_contradictory: bool,
    avoided: FxHashSet<NodeId>,
    closed: FxHashSet<(NodeId, NodeId)>,
    closed_ids: FxHashSet<EdgeId>,
    required_edges: FxHashSet<(NodeId, NodeId)>,
    required_ids: FxHashSet<EdgeId>,
    /// Of the required edges of both kinds.
    required_ends: FxHashSet<(NodeId, NodeId)>,
    ends_to_choose: FxHashSet<NodeId>,
    rivals: FxHashMap<NodeId, NodeId>,
}

impl<'a> Requirements<'a> {
    pub fn new(topology: &'a Topology, query: &'a Query) -> Self {
        Self::of_part(topology, query, query)
    }

    /// `query` is `whole` with a start chosen, or with more to avoid.
    pub fn of_part(topology: &'a Topology, query: &'a Query, whole: &Query) -> Self {
        let mut avoided: FxHashSet<NodeId> = query.avoid.iter().copied().collect();
        let exempt: FxHashSet<&NodeId> = whole.avoid.iter().collect();
        let everything: Vec<NodeId> =
            topology.nodes().take_while(|_| query.via_all).filter(|node| !exempt.contains(node)).collect();
        let ends = || query.fixed_start().into_iter().chain(query.fixed_end());
        let in_pairs = || query.before.iter().flat_map(|&(first, second)| [first, second]);
        let edge_ends = query.required_edge_ends(&topology.edges).flat_map(|(from, to)| [from, to]);
        let listed = query.via.iter().chain(&everything).copied();
        let required: FxHashSet<NodeId> = ends().chain(listed.clone()).chain(in_pairs()).chain(edge_ends).collect();
        for group in &query.exactly_one_of {
            if let Some(held) = group.iter().find(|node| required.contains(node)) {
                avoided.extend(group.iter().filter(|&node| node != held));
            }
        }

        let members = |group: &Vec<NodeId>| {
            let mut members: Vec<NodeId> = group.iter().copied().filter(|node| !avoided.contains(node)).collect();
            members.sort_unstable();
            members.dedup();
            members
        };
        let (ordered_groups, free_groups) =
            query.one_of.split_at(if query.ordered_groups { query.one_of.len() } else { 0 });
        let ordered_nodes = ordered_nodes(whole);
        let chains =
            [ordered_nodes.iter().map(|&node| vec![node]).collect(), ordered_groups.iter().map(members).collect()];
        let (sequence, precedence) = arranged(query, chains);

        let mut certain: FxHashSet<NodeId> = ends().chain(ordered_nodes).chain(in_pairs()).collect();
        let all_groups = free_groups.iter().chain(&query.exactly_one_of).map(members);
        let (lone, choices): (Vec<_>, Vec<_>) = all_groups.partition(|group| group.len() == 1);
        let stops = listed.chain(lone.into_iter().flatten());
        let mut groups: Vec<Vec<NodeId>> = stops.filter(|&stop| certain.insert(stop)).map(|stop| vec![stop]).collect();
        groups.extend(choices.into_iter().filter(|group| !group.iter().any(|node| certain.contains(node))));
        Self {
            query,
            topology,
            sequence,
            precedence,
            groups,
            is_contradictory: avoided.iter().any(|node| required.contains(node)),
            rivals: rivals(query.exactly_one_of.iter().map(members)),
            avoided,
            closed: query.avoid_edges.iter().copied().collect(),
            closed_ids: query.avoid_edge_ids.iter().copied().collect(),
            required_edges: query.via_edges.iter().copied().collect(),
            required_ids: query.via_edge_ids.iter().copied().collect(),
            required_ends: query.required_edge_ends(&topology.edges).collect(),
            ends_to_choose: query.to_one_of.iter().copied().collect(),
        }
    }

    /// The groups, the sequence and the order, given the nodes of a problem that stand for each set of the user's.
    pub fn on_nodes(&self, visits: impl Fn(&[NodeId]) -> Vec<Node>) -> (Vec<Vec<Node>>, Vec<Vec<Node>>, PartialOrder) {
        let each = |sets: &[Vec<NodeId>]| sets.iter().map(|set| visits(set)).collect();
        let order = PartialOrder { stops: each(&self.precedence.stops), pairs: self.precedence.pairs.clone() };
        (each(&self.groups), each(&self.sequence), order)
    }

    /// The nodes at which a leg may start or end, other than at the path's own ends. Some may come twice.
    pub fn stops(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.sequence.iter().chain(&self.precedence.stops).chain(&self.groups).flatten().copied()
    }

    /// The starts that need be tried, and every node that the query names other than to avoid it.
    pub fn named_nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        let query = self.query;
        let ends = path_starts(self.topology, query).into_iter().chain(query.listed_ends().iter().copied());
        let edge_ends = query.required_edge_ends(&self.topology.edges).flat_map(|(from, to)| [from, to]);
        ends.chain(query.stops()).chain(query.backup_stops()).chain(edge_ends)
    }

    /// The avoided nodes, and the ends of the avoided edges.
    pub fn closed_places(&self) -> impl Iterator<Item = NodeId> + '_ {
        let of_ids =
            self.query.avoid_edge_ids.iter().map(|&id| self.topology.edge(id)).map(|edge| (edge.from, edge.to));
        let edge_ends = self.query.avoid_edges.iter().copied().chain(of_ids).flat_map(|(from, to)| [from, to]);
        self.avoided.iter().copied().chain(edge_ends)
    }

    /// Whether the query gives this node as its end, or as one of them.
    #[inline]
    pub fn lists_end(&self, node: NodeId) -> bool {
        self.query.target == Some(node) || !self.ends_to_choose.is_empty() && self.ends_to_choose.contains(&node)
    }

    pub fn may_end_at(&self, node: NodeId) -> bool {
        self.query.listed_ends().is_empty() || self.lists_end(node)
    }

    /// Nodes with the same rival are in one exactly-one group, so an elementary path enters one of them, once.
    #[inline]
    pub fn rival_of(&self, node: NodeId) -> Option<NodeId> {
        if self.has_rivals() { self.rivals.get(&node).copied() } else { None }
    }

    pub fn has_rivals(&self) -> bool {
        !self.rivals.is_empty()
    }

    pub fn requires_id(&self, edge: EdgeId) -> bool {
        self.required_ids.contains(&edge)
    }

    pub fn avoids(&self, node: NodeId) -> bool {
        self.avoided.contains(&node)
    }

    pub fn avoids_anything(&self) -> bool {
        !(self.avoided.is_empty() && self.closed.is_empty() && self.closed_ids.is_empty())
    }

    /// Whether the step is neither a self-loop, nor on anything that is avoided.
    #[inline]
    pub fn allows(&self, tail: NodeId, head: NodeId, edge: EdgeId) -> bool {
        let is_avoided = || {
            self.avoided.contains(&tail)
                || self.avoided.contains(&head)
                || self.closed.contains(&(tail, head))
                || self.closed_ids.contains(&edge)
                || self.topology.edge(edge).two_way && self.closed.contains(&(head, tail))
        };
        tail != head && !(self.avoids_anything() && is_avoided())
    }

    /// Whether a required edge joins the two nodes, in either direction.
    #[inline]
    pub fn joins_required_ends(&self, one: NodeId, other: NodeId) -> bool {
        !self.required_ends.is_empty()
            && (self.required_ends.contains(&(one, other)) || self.required_ends.contains(&(other, one)))
    }

    /// The query's nodes at which a walk may make a U-turn, given the graph's limit on them.
    pub fn turning_nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        let query = self.query;
        query
            .stops()
            .chain(self.topology.nodes().take_while(|_| query.via_all))
            .filter(|node| !self.avoided.contains(node))
    }

    /// Tells apart the steps between the ends of a required edge, as far as they differ in what they serve or where
    /// they leave the walk.
    pub fn class_of(&self, tail: NodeId, head: NodeId, edge: EdgeId, history: Option<History>) -> StepClass {
        let serves_reverse = self.topology.edge(edge).two_way && self.required_edges.contains(&(head, tail));
        StepClass { tail, head, serves_reverse, required_id: self.requires_id(edge).then_some(edge), history }
    }

    /// Each class of allowed steps between the ends of a required edge, once.
    pub fn step_classes(&self, streets: Streets<'_>) -> Vec<StepClass> {
        let mut classes = Vec::new();
        let mut seen_tails = FxHashSet::default();
        let mut seen_classes = FxHashSet::default();
        let ends = self.query.required_edge_ends(&self.topology.edges).flat_map(|(from, to)| [from, to]);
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
        class.serves_reverse || class.required_id.is_some() || self.required_edges.contains(&(class.tail, class.head))
    }

    /// For each of the query's required edges, the items whose class serves it. Those given by id come last.
    pub fn edge_groups<Item: Copy>(&self, items: impl Iterator<Item = (StepClass, Item)>) -> Vec<Vec<Item>> {
        let mut serving: FxHashMap<(NodeId, NodeId), Vec<Item>> = FxHashMap::default();
        let mut taking: FxHashMap<EdgeId, Vec<Item>> = FxHashMap::default();
        for (class, item) in items {
            class.required_id.into_iter().for_each(|id| taking.entry(id).or_default().push(item));
            serving.entry((class.tail, class.head)).or_default().push(item);
            if class.serves_reverse {
                serving.entry((class.head, class.tail)).or_default().push(item);
            }
        }
        let by_ends = self.query.via_edges.iter().map(|ends| serving.get(ends));
        let by_id = self.query.via_edge_ids.iter().map(|id| taking.get(id));
        by_ends.chain(by_id).map(|items| items.cloned().unwrap_or_default()).collect()
    }
}

/// Steps from `tail` to `head` that serve the same required edges, and leave the walk with the same history.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StepClass {
    pub tail: NodeId,
    pub head: NodeId,
    /// Whether they serve a required edge from `head` to `tail`, as a two-way edge does.
    serves_reverse: bool,
    required_id: Option<EdgeId>,
    pub history: Option<History>,
}

/// The histories that a walk can have after this step.
fn arrivals(automaton: &TurnAutomaton, tail: NodeId, head: NodeId) -> impl Iterator<Item = Option<History>> + '_ {
    automaton.states_at(tail).filter_map(move |history| Some(automaton.advance(history, tail, head)?.0))
}

/// The longer chain of stops becomes the sequence, whose layers give the best bounds. The other joins the pairs.
fn arranged(query: &Query, mut chains: [Vec<Vec<NodeId>>; 2]) -> (Vec<Vec<NodeId>>, Precedence) {
    chains.sort_by_key(Vec::len);
    let [shorter, longer] = chains;
    let (mut sequence, mut precedence) = (Precedence::default(), Precedence::of_pairs(query));
    sequence.add_chain(longer);
    precedence.add_chain(shorter);
    sequence.trim(query.fixed_start(), query.fixed_end());
    precedence.trim(query.fixed_start(), query.fixed_end());
    (sequence.stops, precedence)
}

/// Gives each group's members its first as their rival, unless one of them has a rival already.
fn rivals(groups: impl Iterator<Item = Vec<NodeId>>) -> FxHashMap<NodeId, NodeId> {
    let mut rivals = FxHashMap::default();
    for group in groups.filter(|group| group.len() > 1) {
        if !group.iter().any(|node| rivals.contains_key(node)) {
            rivals.extend(group.iter().map(|&node| (node, group[0])));
        }
    }
    rivals
}
