//! What rules out every path.

use rustc_hash::FxHashSet;

use crate::{BudgetShortfall, Cause, EdgeId, Graph, NodeId, Query, Reason};

/// One thing that a query demands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Requirement {
    Node(NodeId),
    BackupNode(NodeId),
    /// An index into `Query::one_of`; likewise `exactly_one_of`, `via_edges`, `via_edge_ids` and `before`.
    Group(usize),
    ExactGroup(usize),
    Edge(usize),
    EdgeId(usize),
    Pair(usize),
}

impl Requirement {
    /// The members of a group of either kind.
    pub fn members(self, query: &Query) -> Option<&[NodeId]> {
        match self {
            Self::Group(index) => Some(&query.one_of[index]),
            Self::ExactGroup(index) => Some(&query.exactly_one_of[index]),
            _ => None,
        }
    }

    /// The place of a required edge of either kind among all of them, those given by id last.
    pub fn edge_index(self, query: &Query) -> Option<usize> {
        match self {
            Self::Edge(index) => Some(index),
            Self::EdgeId(index) => Some(query.via_edges.len() + index),
            _ => None,
        }
    }
}

/// The nodes of `via` come in their order. Pairs come first, so that a conflict keeps one only if its order matters.
pub(super) fn requirements(graph: &Graph, query: &Query) -> Vec<Requirement> {
    let mut covered: FxHashSet<NodeId> =
        query.avoid.iter().copied().chain(query.fixed_start()).chain(query.fixed_end()).collect();
    let is_literal = query.ordered && query.lets_nodes_repeat();
    let mut is_new = |node: &NodeId| covered.insert(*node);
    let mut nodes: Vec<NodeId> = query.via.iter().copied().filter(|node| is_new(node) || is_literal).collect();
    let in_pairs = query.before.iter().flat_map(|&(first, second)| [first, second]);
    nodes.extend(in_pairs.chain(graph.nodes().take_while(|_| query.via_all)).filter(is_new));
    ((0..query.before.len()).map(Requirement::Pair))
        .chain(nodes.into_iter().map(Requirement::Node))
        .chain((0..query.one_of.len()).map(Requirement::Group))
        .chain((0..query.exactly_one_of.len()).map(Requirement::ExactGroup))
        .chain((0..query.via_edges.len()).map(Requirement::Edge))
        .chain((0..query.via_edge_ids.len()).map(Requirement::EdgeId))
        .chain(query.backup_stops().map(Requirement::BackupNode))
        .collect()
}

/// What a path and its backup must not both use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shared {
    Node(NodeId),
    Edge(EdgeId),
    RiskGroup(usize),
}

pub(super) enum Obstacle {
    /// Nothing leads from the start to the end.
    NoWay,
    /// Each of these alone is enough.
    CutOff {
        unreached: Vec<Requirement>,
        trapped: Vec<Requirement>,
    },
    /// With a free start: these lie apart from `anchor`, which is in the part that holds the most requirements.
    Apart {
        outliers: Vec<Requirement>,
        anchor: Requirement,
    },
    DeadEnd {
        requirement: Requirement,
        gate: NodeId,
    },
    Conflict(Vec<Requirement>),
    /// Empty if no one budget is known to be enough to blame.
    OverBudget(Vec<BudgetShortfall>),
    /// The backup has no path even by itself. The nodes are its stops.
    InBackup(Box<Obstacle>),
    NeededByBoth(Shared),
    NoPair(Vec<Requirement>),
}

impl Obstacle {
    pub fn cause(&self) -> Cause {
        match self {
            Self::CutOff { unreached, .. } if unreached.is_empty() => Cause::NoWayOut,
            Self::NoWay | Self::CutOff { .. } | Self::Apart { .. } => Cause::Unreachable,
            Self::DeadEnd { .. } => Cause::DeadEnd,
            Self::Conflict(_) => Cause::Conflict,
            Self::OverBudget(_) => Cause::Budget,
            Self::InBackup(obstacle) => obstacle.cause(),
            Self::NeededByBoth(_) | Self::NoPair(_) => Cause::NoDisjointPair,
        }
    }

    /// Fills in what the reason says beyond its cause and message.
    pub fn describe(self, graph: &Graph, query: &Query, reason: &mut Reason) {
        let involved = match self {
            Self::NoWay => Vec::new(),
            Self::CutOff { unreached, trapped } => [unreached, trapped].concat(),
            Self::Apart { outliers, anchor } if graph.turns().is_empty() => [outliers, vec![anchor]].concat(),
            // A round trip makes no turn at its start, which might just join a few of them.
            Self::Apart { .. } => requirements(graph, query),
            Self::DeadEnd { requirement, gate } => {
                reason.bottleneck = Some(gate);
                vec![requirement]
            }
            Self::Conflict(requirements) | Self::NoPair(requirements) => requirements,
            Self::OverBudget(shortfalls) => {
                reason.budgets = shortfalls;
                requirements(graph, query)
            }
            Self::InBackup(obstacle) => {
                obstacle.describe(graph, query, reason);
                reason.backup_nodes = std::mem::take(&mut reason.nodes);
                Vec::new()
            }
            Self::NeededByBoth(shared) => {
                match shared {
                    Shared::Node(node) => reason.shared_node = Some(node),
                    Shared::Edge(edge) => reason.shared_edge = Some(edge),
                    Shared::RiskGroup(group) => {
                        reason.shared_risk_group = risk_group_name(query, group).map(String::from)
                    }
                }
                requirements(graph, query)
            }
        };
        for requirement in involved {
            match requirement {
                Requirement::Node(node) => reason.nodes.push(node),
                Requirement::BackupNode(node) => reason.backup_nodes.push(node),
                Requirement::Group(index) => reason.groups.push(index),
                Requirement::ExactGroup(index) => reason.exact_groups.push(index),
                Requirement::Edge(index) => reason.edges.push(query.via_edges[index]),
                Requirement::EdgeId(index) => reason.edge_ids.push(query.via_edge_ids[index]),
                Requirement::Pair(index) => reason.pairs.push(query.before[index]),
            }
        }
    }
}

pub(super) fn risk_group_name(query: &Query, group: usize) -> Option<&str> {
    Some(&query.backup.as_ref()?.risk_groups.as_ref()?.names()[group])
}
