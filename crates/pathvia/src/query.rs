//! What the user asks of a graph.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Error, Graph, NodeId};

/// A question about one graph. Start from [`Query::new`], and set the fields that matter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query {
    /// Where the path starts.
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
    /// Visit `via` in its order. With `revisit` the list is followed to the letter, so a node listed
    /// twice is visited twice, and passing one early does not count. Without it, a node's first
    /// mention counts and the path's ends are skipped.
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
        }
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

    /// Whether the path returns to its source.
    pub fn is_round_trip(&self) -> bool {
        self.target == Some(self.source)
    }

    /// Refuses a query that contradicts itself or does not fit the graph, naming both sides.
    pub fn validate(&self, graph: &Graph) -> Result<(), Error> {
        self.contradiction(graph).map_or(Ok(()), |message| Err(Error::InvalidQuery(message)))
    }

    fn contradiction(&self, graph: &Graph) -> Option<String> {
        let edge_ends = self.via_edges.iter().chain(&self.avoid_edges).flat_map(|(from, to)| [from, to]);
        let listed = self.via.iter().chain(self.one_of.iter().flatten()).chain(&self.avoid).chain(edge_ends);
        if listed.chain([&self.source]).chain(&self.target).any(|node| node.index() >= graph.node_count()) {
            return Some("the query holds a node of another graph".into());
        }
        if self.best == 0 {
            return Some("the number of best paths must be at least 1".into());
        }
        if self.best > 1 && self.revisit {
            return Some("`best` and `revisit` do not combine: the k best paths are elementary".into());
        }
        self.avoided_node_conflict(graph).or_else(|| self.required_edge_conflict(graph))
    }

    fn avoided_node_conflict(&self, graph: &Graph) -> Option<String> {
        let avoided: FxHashSet<NodeId> = self.avoid.iter().copied().collect();
        let mut roles = std::iter::once((self.source, "the start"))
            .chain(self.target.map(|target| (target, "the end")))
            .chain(self.via.iter().map(|&node| (node, "required")))
            .chain(self.via_edges.iter().flat_map(|&(from, to)| [from, to]).map(|end| (end, "on a required edge")));
        if let Some((node, role)) = roles.find(|(node, _)| avoided.contains(node)) {
            return Some(format!("node {:?} is both {role} and avoided", graph.name(node)));
        }
        let group = self.one_of.iter().find(|group| group.iter().all(|node| avoided.contains(node)))?;
        if group.is_empty() {
            return Some("a one-of group is empty".into());
        }
        let names: Vec<_> = group.iter().map(|&node| format!("{:?}", graph.name(node))).collect();
        Some(format!("one of {} is required, but each of them is avoided", names.join(", ")))
    }

    fn required_edge_conflict(&self, graph: &Graph) -> Option<String> {
        let avoided: FxHashSet<(NodeId, NodeId)> = self.avoid_edges.iter().copied().collect();
        // For each pair of neighbours, whether a one-way edge joins them. Each tail's edges are looked at once.
        let mut has_one_way_edge: FxHashMap<(NodeId, NodeId), bool> = FxHashMap::default();
        for from in self.via_edges.iter().map(|&(from, _)| from).collect::<FxHashSet<_>>() {
            for (to, edge) in graph.steps_from(from) {
                *has_one_way_edge.entry((from, to)).or_default() |= !graph.edge(edge).two_way;
            }
        }
        self.via_edges.iter().find_map(|&(from, to)| {
            let name = || format!("edge from {:?} to {:?}", graph.name(from), graph.name(to));
            if from == to {
                return Some(format!("the {} is required, but self-loops are never taken", name()));
            }
            let Some(&has_one_way_edge) = has_one_way_edge.get(&(from, to)) else {
                return Some(format!("an {} is required, but the graph has none", name()));
            };
            let is_closed = avoided.contains(&(from, to)) || !has_one_way_edge && avoided.contains(&(to, from));
            is_closed.then(|| format!("the {} is both required and avoided", name()))
        })
    }
}
