//! The query itself.

use rustc_hash::FxHashMap;

use super::backup::Backup;
use super::budget::Budget;
use crate::{Edge, EdgeId, NodeId};

/// A question about one graph. Start from [`Query::new`], and set the fields that matter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query {
    /// Where the path starts, unless `from_anywhere` or `from_one_of` is set.
    pub source: NodeId,
    /// Where it ends; `None` is anywhere. The source makes it a round trip, which has at least one
    /// edge and, unless `revisit` is set, never takes one two-way edge out and back.
    pub target: Option<NodeId>,
    /// Nodes to visit. Repeats and the path's own ends are harmless.
    pub via: Vec<NodeId>,
    /// Visit every node that is not avoided.
    pub via_all: bool,
    /// Let nodes and edges repeat.
    pub revisit: bool,
    /// Visit `via` in its order. With `revisit` or `trail` the list is followed to the letter, so a node listed
    /// twice is visited twice, and passing one early does not count. Otherwise a node's first
    /// mention counts, and the path's ends are skipped if they are fixed.
    pub ordered: bool,
    /// Visit at least one node of each group. The path's ends count, and groups may overlap.
    pub one_of: Vec<Vec<NodeId>>,
    /// Take an edge from the first node to the second; a two-way edge counts either way.
    pub via_edges: Vec<(NodeId, NodeId)>,
    /// Never visit these nodes.
    pub avoid: Vec<NodeId>,
    /// Take no edge from the first node to the second; a two-way edge is closed both ways.
    pub avoid_edges: Vec<(NodeId, NodeId)>,
    /// How many of the cheapest paths with distinct node sequences to find; 1 by default.
    pub best: usize,
    /// Start at whichever node is best. Where the graph limits U-turns, a round trip starts at one of its stops, if it
    /// has any.
    pub from_anywhere: bool,
    /// If not empty, start at whichever of these is best. Unless it is a round trip, a path of one node counts.
    pub from_one_of: Vec<NodeId>,
    /// If not empty, end at whichever of these is best. `target` must be `None`.
    pub to_one_of: Vec<NodeId>,
    /// End at the start, wherever that is.
    pub round_trip: bool,
    /// The path holds exactly one node of each group, its ends included. Where nodes may repeat, so may that one.
    pub exactly_one_of: Vec<Vec<NodeId>>,
    /// Meet the groups of `one_of` in their order. One visit may meet several in a row.
    pub ordered_groups: bool,
    /// Visit both nodes, and the first one first. Where a node is passed more than once, one of its visits counts for
    /// all its pairs.
    pub before: Vec<(NodeId, NodeId)>,
    /// Let nodes repeat, but take no edge twice, not even in opposite directions.
    pub trail: bool,
    /// Limits on sums along the path.
    pub budgets: Vec<Budget>,
    /// Find a second path too.
    pub backup: Option<Backup>,
    /// Take each of these very edges; a two-way edge counts either way. No other self-loop is ever taken.
    pub via_edge_ids: Vec<EdgeId>,
    /// Never take these edges.
    pub avoid_edge_ids: Vec<EdgeId>,
}

impl Query {
    /// A path from `source` that may end anywhere and has nothing to visit yet.
    pub fn new(source: NodeId) -> Self {
        Self {
            source,
            target: None,
            via: Vec::new(),
            via_all: false,
            revisit: false,
            ordered: false,
            one_of: Vec::new(),
            via_edges: Vec::new(),
            avoid: Vec::new(),
            avoid_edges: Vec::new(),
            best: 1,
            from_anywhere: false,
            from_one_of: Vec::new(),
            to_one_of: Vec::new(),
            round_trip: false,
            exactly_one_of: Vec::new(),
            ordered_groups: false,
            before: Vec::new(),
            trail: false,
            budgets: Vec::new(),
            backup: None,
            via_edge_ids: Vec::new(),
            avoid_edge_ids: Vec::new(),
        }
    }

    /// A path that may start and end anywhere, and has nothing to visit yet.
    pub fn from_anywhere() -> Self {
        Self { from_anywhere: true, ..Self::new(NodeId(0)) }
    }

    /// Ends the path at `target`.
    #[must_use]
    pub fn to(mut self, target: NodeId) -> Self {
        self.target = Some(target);
        self
    }

    /// Adds nodes to visit.
    #[must_use]
    pub fn via(mut self, nodes: impl IntoIterator<Item = NodeId>) -> Self {
        self.via.extend(nodes);
        self
    }

    /// Whether the path returns to its start.
    pub fn is_round_trip(&self) -> bool {
        self.round_trip || self.target.is_some() && self.target == self.fixed_start()
    }

    /// Whether `source` is ignored.
    pub fn has_free_start(&self) -> bool {
        self.from_anywhere || !self.from_one_of.is_empty()
    }

    /// The start, unless it is free.
    pub fn fixed_start(&self) -> Option<NodeId> {
        (!self.has_free_start()).then_some(self.source)
    }

    /// The end, unless it is free.
    pub fn fixed_end(&self) -> Option<NodeId> {
        if self.round_trip { self.fixed_start() } else { self.target }
    }

    /// Empty if the path may start anywhere.
    pub(crate) fn listed_starts(&self) -> &[NodeId] {
        if self.has_free_start() { &self.from_one_of } else { std::slice::from_ref(&self.source) }
    }

    /// Empty if the path may end anywhere, or if `round_trip` alone says where.
    pub(crate) fn listed_ends(&self) -> &[NodeId] {
        if self.to_one_of.is_empty() { self.target.as_slice() } else { &self.to_one_of }
    }

    pub(crate) fn lets_nodes_repeat(&self) -> bool {
        self.revisit || self.trail
    }

    /// The nodes that the first path is asked by name to visit, or to choose among. Some may come twice.
    pub(crate) fn stops(&self) -> impl Iterator<Item = NodeId> + '_ {
        let members = self.one_of.iter().chain(&self.exactly_one_of).flatten();
        let in_order = self.before.iter().flat_map(|&(first, second)| [first, second]);
        self.via.iter().chain(members).copied().chain(in_order)
    }

    pub(crate) fn backup_stops(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.backup.iter().flat_map(|backup| &backup.via).copied()
    }

    /// The ends of the required edges: those given by their ends, and then those given by id.
    pub(crate) fn required_edge_ends<'a>(&'a self, edges: &'a [Edge]) -> impl Iterator<Item = (NodeId, NodeId)> + 'a {
        let by_id = self.via_edge_ids.iter().map(|edge| (edges[edge.index()].from, edges[edge.index()].to));
        self.via_edges.iter().copied().chain(by_id)
    }

    /// Whether the nodes of a path and the cheapest edges between them do not say enough.
    pub(crate) fn tells_edges_apart(&self) -> bool {
        self.trail || self.backup.is_some() || !self.budgets.is_empty() || !self.via_edge_ids.is_empty()
    }

    /// Whether it asks more than to meet some nodes, groups and edges in any order.
    pub fn has_side_constraints(&self) -> bool {
        let has_order = self.ordered || self.ordered_groups || !self.before.is_empty();
        has_order || self.trail || self.backup.is_some() || !self.budgets.is_empty() || !self.exactly_one_of.is_empty()
    }

    /// The nodes of `before`, each after its predecessors. Those on a circle of pairs, or after one, are left out.
    pub(crate) fn nodes_in_order(&self) -> Vec<NodeId> {
        let mut waiting_for: FxHashMap<NodeId, usize> = FxHashMap::default();
        let mut successors: FxHashMap<NodeId, Vec<NodeId>> = FxHashMap::default();
        for &(first, second) in &self.before {
            *waiting_for.entry(second).or_default() += 1;
            successors.entry(first).or_default().push(second);
        }
        let mut sorted: Vec<NodeId> =
            successors.keys().copied().filter(|node| !waiting_for.contains_key(node)).collect();
        sorted.sort_unstable();
        let mut done = 0;
        while let Some(node) = sorted.get(done) {
            for &next in successors.get(node).into_iter().flatten() {
                let count = waiting_for.entry(next).or_default();
                *count -= 1;
                sorted.extend((*count == 0).then_some(next));
            }
            done += 1;
        }
        sorted
    }

    /// The backup path as a query of its own.
    pub(crate) fn of_backup(&self) -> Option<Self> {
        Some(Self {
            target: self.target,
            via: self.backup.as_ref()?.via.clone(),
            avoid: self.avoid.clone(),
            avoid_edges: self.avoid_edges.clone(),
            avoid_edge_ids: self.avoid_edge_ids.clone(),
            budgets: self.budgets.clone(),
            ..Self::new(self.source)
        })
    }
}
