//! How the search suits itself to the problem's shape. Only speed depends on it.

use crate::solvers::legs::model::Model;

/// With fewer clusters, the tree finds a good walk as soon as a dive from the root would.
const DIVING_CLUSTERS: usize = 100;

/// Rounds of tightening rows, at the root and below it. They pay most on two-way tours, where they find combs.
const TOUR_ROUNDS: TighteningRounds = TighteningRounds { at_root: 100, below: 3 };
const OTHER_ROUNDS: TighteningRounds = TighteningRounds { at_root: 5, below: 0 };

/// With this many legs in a fixed order, they are likely to be tangled. The root may then take long, so topological
/// routing gets this much work for each arc beforehand.
const TANGLED_LEGS: usize = 6;
const HEAD_START_PER_ARC: u64 = 1000;

/// The work of topological routing, as shares of the relaxation's.
#[derive(Clone, Copy, Default)]
pub(super) struct UntanglingShares {
    pub with_walk: f64,
    pub without_walk: f64,
    /// The relaxation's work that is counted on before the root is solved.
    pub head_start: u64,
}

impl UntanglingShares {
    /// In a free order, the stops are mostly arranged so that legs need not cross. The router knows no budgets.
    fn of(model: &Model<'_>) -> Self {
        if !model.legs_can_clash || !model.problem.budgets.is_empty() {
            Self::default()
        } else if model.problem.sequence.len() + 1 >= TANGLED_LEGS {
            Self {
                with_walk: 0.1,
                without_walk: 2.0,
                head_start: HEAD_START_PER_ARC * model.graph().arc_count() as u64,
            }
        } else {
            Self { with_walk: 0.0, without_walk: 0.25, head_start: 0 }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct TighteningRounds {
    pub at_root: usize,
    pub below: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Tactics {
    pub tightening_rounds: TighteningRounds,
    /// On two-way inputs the LP can evade a ban on one direction by turning a stretch of the tour round.
    pub branches_on_adjacency: bool,
    /// If not, pairs are branched on only when nothing else is open.
    pub always_branches_on_pairs: bool,
    pub branches_on_nodes: bool,
    /// If not, the "true" child is always taken first: on a pure tour it leads to a walk sooner.
    pub follows_estimates: bool,
    /// Where legs clash the heuristic often fails, and the LP can guide a dive.
    pub dives: bool,
    pub dives_at_root: bool,
    /// On one-way tours, the nearest successors are a poor guide for the local search.
    pub steers_heuristic: bool,
    pub probes: bool,
    /// In a fixed order the last rounds of pricing are many and gain little, so rows and branching do not wait for them.
    pub cuts_pricing_short: bool,
    /// In a free order the same holds for branching, but the root needs good duals to fix pairs by.
    pub cuts_pricing_short_below_root: bool,
    /// Rows on charts make pricing dearer, so below the root they are sought only while they pay.
    pub cuts_separation_short: bool,
    pub untangling: UntanglingShares,
}

impl Tactics {
    pub fn of(model: &Model<'_>) -> Self {
        let is_two_way_tour = model.is_two_way && !model.legs_can_clash;
        Self {
            tightening_rounds: if is_two_way_tour { TOUR_ROUNDS } else { OTHER_ROUNDS },
            branches_on_adjacency: model.is_two_way,
            always_branches_on_pairs: !is_two_way_tour,
            branches_on_nodes: model.legs_can_clash,
            follows_estimates: model.legs_can_clash,
            dives: model.legs_can_clash,
            dives_at_root: model.legs_can_clash && model.terminals.cluster_count() >= DIVING_CLUSTERS,
            steers_heuristic: !model.is_two_way && !model.legs_can_clash,
            probes: model.legs_can_clash,
            cuts_pricing_short: model.legs_can_clash && model.has_fixed_order() && model.problem.budgets.is_empty(),
            cuts_pricing_short_below_root: model.legs_can_clash && !model.problem.has_side_constraints(),
            cuts_separation_short: model.legs_can_clash && model.terminals.precedence().is_none(),
            untangling: UntanglingShares::of(model),
        }
    }
}
