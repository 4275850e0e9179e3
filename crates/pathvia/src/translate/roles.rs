//! What each node of a translation by runs stands for, and so what it uses, spends and meets.

use rustc_hash::FxHashMap;

use super::runs::Run;
use crate::digraph::Node;
use crate::index::IndexVec;
use crate::job::Sharing;
use crate::prepared::Position;
use crate::problem::{Allowance, Resources, Use};
use crate::requirements::Requirements;
use crate::topology::{Step, Topology};
use crate::{Disjoint, EdgeId, NodeId, Query};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Layer {
    First,
    Backup,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Midpoint {
    pub layer: Layer,
    pub tail: NodeId,
    pub first: Step,
    pub arrival: Position,
    /// Whether the first path may take the run too.
    pub is_shared: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// The first visit to a fixed start. A free start comes one arc later.
    Start,
    /// The visit to a fixed end, where nodes do not repeat. Otherwise the end comes one arc earlier.
    End,
    Hinge,
    /// All that the region leaves out.
    Outside,
    Visit(Layer, Position),
    Midpoint(Midpoint),
}

/// What a midpoint's run takes.
struct Load {
    /// Runs that have an edge in common have the same lowest one.
    lowest_edge: EdgeId,
    edge_count: usize,
    /// For each budget.
    amounts: Vec<f64>,
}

#[derive(PartialEq, Eq, Hash)]
enum ResourceName {
    Node(Layer, NodeId),
    Edge(EdgeId),
}

pub(super) struct Roles {
    list: IndexVec<Node, Role>,
    nodes: FxHashMap<Role, Node>,
    loads: FxHashMap<Node, Load>,
    hinge: Option<Node>,
}

impl Roles {
    pub const START: Node = Node::from_raw(0);
    pub const END: Node = Node::from_raw(1);

    pub fn new(query: &Query) -> Self {
        let (list, nodes, loads, hinge) = Default::default();
        let mut roles = Self { list, nodes, loads, hinge };
        roles.node_for(Role::Start);
        roles.node_for(Role::End);
        roles.hinge = query.backup.is_some().then(|| roles.node_for(Role::Hinge));
        roles
    }

    pub fn get(&self, node: Node) -> Option<Role> {
        self.list.get(node).copied()
    }

    pub fn find(&self, role: Role) -> Option<Node> {
        self.nodes.get(&role).copied()
    }

    /// Adds the node if it is new.
    pub fn node_for(&mut self, role: Role) -> Node {
        *self.nodes.entry(role).or_insert_with(|| self.list.push(role))
    }

    pub fn end_of(&self, layer: Layer) -> Node {
        self.hinge.filter(|_| layer == Layer::First).unwrap_or(Self::END)
    }

    pub fn midpoint(&mut self, midpoint: Midpoint, run: &Run, query: &Query) -> Node {
        let node = self.node_for(Role::Midpoint(midpoint));
        self.loads.entry(node).or_insert_with(|| Load {
            lowest_edge: run.edges().fold(midpoint.first.1, EdgeId::min),
            edge_count: run.steps.len(),
            amounts: query.budgets.iter().map(|budget| budget.spent_along(run.edges())).collect(),
        });
        node
    }

    /// The nodes that stand for a visit to each of the user's.
    pub fn visits(&self, query: &Query) -> FxHashMap<(Layer, NodeId), Vec<Node>> {
        let mut visits: FxHashMap<(Layer, NodeId), Vec<Node>> = FxHashMap::default();
        let start = query.fixed_start().map(|start| (start, Self::START));
        let end = query.fixed_end().filter(|_| !query.lets_nodes_repeat()).map(|end| (end, self.end_of(Layer::First)));
        for (user_node, node) in start.into_iter().chain(end) {
            visits.entry((Layer::First, user_node)).or_default().push(node);
        }
        for (node, role) in self.list.iter_enumerated() {
            if let Role::Visit(layer, position) = *role {
                visits.entry((layer, position.node)).or_default().push(node);
            }
        }
        visits
    }

    /// For each required edge, the midpoints that take it. Its ends are no links, so it is a run by itself.
    pub fn edge_groups(&self, topology: &Topology, query: &Query) -> Vec<Vec<Node>> {
        let mut by_ends: FxHashMap<(NodeId, NodeId), Vec<Node>> =
            query.via_edges.iter().map(|&ends| (ends, Vec::new())).collect();
        let mut by_id: FxHashMap<EdgeId, Vec<Node>> = query.via_edge_ids.iter().map(|&id| (id, Vec::new())).collect();
        for (node, role) in self.list.iter_enumerated() {
            let Role::Midpoint(Midpoint { layer: Layer::First, tail, first: (head, edge), .. }) = *role else {
                continue;
            };
            by_id.entry(edge).and_modify(|group| group.push(node));
            by_ends.entry((tail, head)).and_modify(|group| group.push(node));
            if topology.edge(edge).two_way {
                by_ends.entry((head, tail)).and_modify(|group| group.push(node));
            }
        }
        let of_ends = query.via_edges.iter().filter_map(|ends| by_ends.remove(ends));
        of_ends.chain(query.via_edge_ids.iter().filter_map(|id| by_id.remove(id))).collect()
    }

    /// `requirements` are the first path's.
    pub fn resources(&self, requirements: &Requirements<'_>) -> Resources {
        let query = requirements.query;
        let shares_no_node = query.backup.as_ref().is_some_and(|backup| backup.disjoint == Disjoint::Node);
        let use_by = |(node, role): (Node, &Role)| match *role {
            Role::Start | Role::End | Role::Hinge => Use::Own,
            Role::Outside => Use::Nothing,
            Role::Visit(..) if query.lets_nodes_repeat() => Use::Nothing,
            Role::Visit(_, at) if shares_no_node => Use::Shared(ResourceName::Node(Layer::First, at.node)),
            Role::Visit(Layer::First, at) => {
                Use::Shared(ResourceName::Node(Layer::First, requirements.rival_of(at.node).unwrap_or(at.node)))
            }
            Role::Visit(Layer::Backup, at) => Use::Shared(ResourceName::Node(Layer::Backup, at.node)),
            Role::Midpoint(_) if query.revisit => Use::Nothing,
            Role::Midpoint(Midpoint { is_shared: true, .. }) => Use::Own,
            Role::Midpoint(_) => Use::Shared(ResourceName::Edge(self.loads[&node].lowest_edge)),
        };
        Resources::from_names(self.list.iter_enumerated().map(use_by))
    }

    /// Each budget for each path, and the limit on sharing.
    pub fn allowances(&self, query: &Query, sharing: Sharing) -> Vec<Allowance> {
        let allowance = |limit: f64, amount: &dyn Fn(&Midpoint, &Load) -> f64| {
            let amount_at = |(node, role): (Node, &Role)| match role {
                Role::Midpoint(midpoint) => amount(midpoint, &self.loads[&node]),
                _ => 0.0,
            };
            Allowance::new(self.list.iter_enumerated().map(amount_at).collect(), limit)
        };
        let mut allowances = Vec::new();
        for layer in [Layer::First].into_iter().chain(self.hinge.map(|_| Layer::Backup)) {
            for (index, budget) in query.budgets.iter().enumerate() {
                let amount =
                    |midpoint: &Midpoint, load: &Load| if midpoint.layer == layer { load.amounts[index] } else { 0.0 };
                allowances.push(allowance(budget.most(), &amount));
            }
        }
        if let Sharing::Limited(most) = sharing {
            let shared_edges =
                |midpoint: &Midpoint, load: &Load| if midpoint.is_shared { load.edge_count as f64 } else { 0.0 };
            allowances.push(allowance(most as f64, &shared_edges));
        }
        allowances
    }
}
