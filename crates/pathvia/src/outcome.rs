//! What a solve returns.

use std::ops::Range;
use std::time::Duration;

use crate::{EdgeId, NodeId};

/// A path that has passed [`verify`](crate::verify).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The nodes in order. A round trip lists its source first and last.
    pub nodes: Vec<NodeId>,
    /// `edges[i]` leads from `nodes[i]` to `nodes[i + 1]`.
    pub edges: Vec<EdgeId>,
    /// The sum of the edges' lengths, and of `turn_costs`.
    pub cost: f64,
    /// For each edge, the cost of the turns that end with it. Empty if the graph charges for no turn.
    pub turn_costs: Vec<f64>,
    /// The path cut at each stop.
    pub legs: Vec<Leg>,
    /// The second path, if the query asks for one.
    pub backup: Option<Box<Route>>,
    /// How many edges this path and its backup both take.
    pub shared_edges: usize,
}

impl Route {
    /// The cost of this path and its backup together, which is what a solve minimises.
    pub fn total_cost(&self) -> f64 {
        self.cost + self.backup.as_ref().map_or(0.0, |backup| backup.cost)
    }

    /// The start, each node at which a requirement is met, and the end, in the order visited.
    pub fn stops(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.nodes.first().copied().into_iter().chain(self.legs.iter().map(|leg| leg.to))
    }
}

/// The part of a route between two consecutive stops.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Leg {
    /// The stop that it leaves.
    pub from: NodeId,
    /// The stop that it reaches.
    pub to: NodeId,
    /// The sum of its edges' lengths, and of the turns onto them.
    pub cost: f64,
    /// Its place in [`Route::edges`]. Its nodes are `nodes[steps.start..=steps.end]`.
    pub steps: Range<usize>,
}

/// The kind of obstacle that rules out every path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The target, or something required, cannot be reached from the source.
    Unreachable,
    /// The target cannot be reached from something required.
    NoWayOut,
    /// Something required lies behind one node, which a path would have to pass twice.
    DeadEnd,
    /// No path meets all the listed requirements together.
    Conflict,
    /// There are paths, but none within the budgets.
    Budget,
    /// There is a first path and there is a backup, but any two share something.
    NoDisjointPair,
}

impl Cause {
    /// The name used in JSON and Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unreachable => "unreachable",
            Self::NoWayOut => "no_way_out",
            Self::DeadEnd => "dead_end",
            Self::Conflict => "conflict",
            Self::Budget => "budget",
            Self::NoDisjointPair => "no_disjoint_pair",
        }
    }
}

/// A budget that no path keeps to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BudgetShortfall {
    /// An index into [`Query::budgets`](crate::Query::budgets).
    pub budget: usize,
    /// A limit that would do, with the rest of the query unchanged.
    pub needed: f64,
    /// Whether it is proved that no lower limit would.
    pub is_least: bool,
}

/// Why there is no path. The query stays infeasible if its requirements are cut down to `nodes`, `groups`,
/// `exact_groups`, `edges`, `edge_ids`, `pairs` and `backup_nodes`, with everything else unchanged.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reason {
    /// The kind of obstacle.
    pub cause: Cause,
    /// The whole explanation in the user's node names.
    pub message: String,
    /// The required nodes involved.
    pub nodes: Vec<NodeId>,
    /// The groups involved, as indices into [`Query::one_of`](crate::Query::one_of).
    pub groups: Vec<usize>,
    /// The required edges involved.
    pub edges: Vec<(NodeId, NodeId)>,
    /// For a dead end, the node that would be passed twice.
    pub bottleneck: Option<NodeId>,
    /// The cost of the best route found for the same query with `revisit`, if there is one.
    pub revisit_cost: Option<f64>,
    /// The groups involved, as indices into [`Query::exactly_one_of`](crate::Query::exactly_one_of).
    pub exact_groups: Vec<usize>,
    /// The edges involved that are required by id.
    pub edge_ids: Vec<EdgeId>,
    /// The pairs of [`Query::before`](crate::Query::before) involved.
    pub pairs: Vec<(NodeId, NodeId)>,
    /// The backup's stops involved.
    pub backup_nodes: Vec<NodeId>,
    /// Each budget of which a higher limit alone would give a path.
    pub budgets: Vec<BudgetShortfall>,
    /// A node that both paths need.
    pub shared_node: Option<NodeId>,
    /// An edge that both paths need.
    pub shared_edge: Option<EdgeId>,
    /// The name of a risk group that both paths need.
    pub shared_risk_group: Option<String>,
}

impl Reason {
    pub(crate) fn new(cause: Cause, message: String) -> Self {
        Self {
            cause,
            message,
            nodes: Vec::new(),
            groups: Vec::new(),
            edges: Vec::new(),
            bottleneck: None,
            revisit_cost: None,
            exact_groups: Vec::new(),
            edge_ids: Vec::new(),
            pairs: Vec::new(),
            backup_nodes: Vec::new(),
            budgets: Vec::new(),
            shared_node: None,
            shared_edge: None,
            shared_risk_group: None,
        }
    }
}

/// What was proved. With a backup, costs and bounds are those of both paths together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Outcome {
    /// No path is cheaper than this one.
    #[non_exhaustive]
    Optimal {
        /// The cheapest path.
        route: Route,
    },
    /// The solve stopped with a path but before the proof.
    #[non_exhaustive]
    Feasible {
        /// The best path found.
        route: Route,
        /// No path is cheaper than this.
        lower_bound: f64,
    },
    /// There is no path.
    #[non_exhaustive]
    Infeasible {
        /// Why.
        reason: Reason,
    },
    /// The solve stopped with neither a path nor a proof.
    #[non_exhaustive]
    Unknown {
        /// No path is cheaper than this.
        lower_bound: f64,
    },
    /// Only an LP relaxation was solved, as [`Settings::relax`](crate::Settings::relax) asked.
    #[non_exhaustive]
    Relaxed {
        /// The relaxation's value.
        lower_bound: f64,
    },
}

impl Outcome {
    /// `"optimal"`, `"feasible"`, `"infeasible"`, `"unknown"` or `"relaxed"`.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Optimal { .. } => "optimal",
            Self::Feasible { .. } => "feasible",
            Self::Infeasible { .. } => "infeasible",
            Self::Unknown { .. } => "unknown",
            Self::Relaxed { .. } => "relaxed",
        }
    }

    /// The path, if there is one.
    pub fn route(&self) -> Option<&Route> {
        match self {
            Self::Optimal { route } | Self::Feasible { route, .. } => Some(route),
            _ => None,
        }
    }

    /// A cost that no path goes below; `None` when there is proved to be no path.
    pub fn lower_bound(&self) -> Option<f64> {
        match *self {
            Self::Optimal { ref route } => Some(route.total_cost()),
            Self::Feasible { lower_bound, .. } | Self::Unknown { lower_bound } | Self::Relaxed { lower_bound } => {
                Some(lower_bound)
            }
            Self::Infeasible { .. } => None,
        }
    }

    /// `(cost - lower_bound) / cost`, if there is a path.
    pub fn gap(&self) -> Option<f64> {
        Some(gap(self.route()?.total_cost(), self.lower_bound()?))
    }

    /// Why there is no path, if that was proved.
    pub fn reason(&self) -> Option<&Reason> {
        match self {
            Self::Infeasible { reason } => Some(reason),
            _ => None,
        }
    }
}

pub(crate) fn gap(cost: f64, lower_bound: f64) -> f64 {
    if cost > lower_bound { (cost - lower_bound) / cost } else { 0.0 }
}

/// The work that a solve did. A count that does not apply to the method is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Simplex pivots.
    pub lp_iterations: u64,
    /// Nodes of the search tree.
    pub tree_nodes: u64,
    /// Rounds in which violated rows were added.
    pub cut_rounds: u64,
    /// States of a dynamic programme.
    pub states: u64,
    /// Wall time from the call to the verified answer.
    pub elapsed: Duration,
}

impl Statistics {
    pub(crate) fn add(&mut self, other: &Self) {
        self.lp_iterations += other.lp_iterations;
        self.tree_nodes += other.tree_nodes;
        self.cut_rounds += other.cut_rounds;
        self.states += other.states;
    }
}

/// Everything that [`solve`](crate::solve) found out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The best path and what was proved about it.
    pub outcome: Outcome,
    /// With [`Query::best`](crate::Query::best) above 1: the second cheapest path, the third, and so
    /// on. Only paths whose rank is proved are listed.
    pub runners_up: Vec<Route>,
    /// Whether [`routes`](Self::routes) is proved to hold as many of the cheapest paths as were asked
    /// for, or all that exist.
    pub complete: bool,
    /// Things that the user should be told, such as why a result is not proved.
    pub notes: Vec<String>,
    /// The work done.
    pub statistics: Statistics,
}

impl Answer {
    /// The best path and its runners-up, cheapest first.
    pub fn routes(&self) -> impl Iterator<Item = &Route> {
        self.outcome.route().into_iter().chain(&self.runners_up)
    }
}
