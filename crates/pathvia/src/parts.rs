//! The engine's parts, each with a switch and a counter. Tests take some away, so that the others must do all the
//! work, and check that the one under test has acted.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use crate::lp::{FALLBACK, LpFactory, Simplex};
use crate::problem::{Problem, Walk};

/// The work that one thread does before others join it: a few milliseconds, against the cost of starting them.
const SOLO_WORK: u64 = 3_000_000;

const EXPLAINING_TIME: Duration = Duration::from_millis(500);

/// Each variant says what its counter counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// Queries that were settled on a part of the graph.
    Regions,
    /// Tables of distances that came from the hierarchy.
    Hierarchy,
    /// Distances that the graph with merged junctions gave.
    MergedJunctions,
    /// Distances for which that graph made a U-turn. They must be searched for again, so it has no switch.
    UnmergedSearches,
    /// Parts split because their best path broke a rule that translations leave out. It has no switch.
    Refinement,
    /// Arcs that the reductions removed.
    UselessArcs,
    /// Nodes that the reductions skipped.
    Chains,
    /// Problems that one shortest-path search solved.
    DirectSolver,
    /// Problems that the solver for pure tours took.
    TourSolver,
    /// Its violated rows; likewise for the next four.
    TourSubtours,
    TourGroupRows,
    TourZeroHalfRows,
    TourCombs,
    TourPool,
    /// Edges that entered its LP for their reduced cost. A proof needs them, so this has no switch.
    TourPricing,
    /// Edges that it dropped for their reduced cost.
    TourElimination,
    /// Hamiltonian paths that rotations found.
    Rotations,
    /// Problems that the search on assignments settled.
    Assignment,
    /// Branches that it solved to break a cycle. It needs them, so this has no switch.
    CycleBreaking,
    /// Searches that a sweep of the frontier settled.
    Frontier,
    /// Best walks that the heuristic found.
    Heuristic,
    /// Best walks that it found by topological routing.
    TopologicalRouting,
    /// Dives for a walk.
    Dives,
    /// Proofs by a probe that there is no walk.
    Probes,
    /// Those of them on a district with a narrow border.
    Districts,
    /// Proofs that there is no walk from the ways in which a path can wind round its stops.
    Homotopy,
    /// Requirements that an explanation dropped at once, because either kind of proof did not need them.
    Suspects,
    /// Violated rows found; likewise for the next six.
    CapacityRows,
    SubtourRows,
    BudgetRows,
    GroupRows,
    CrossingRows,
    CliqueRows,
    ZeroHalfRows,
    /// Queries that were solved on the sparse graph.
    Postman,
    /// Those that a T-join proved; likewise a flow.
    Matching,
    Flow,
    /// Bounds that spanning trees raised.
    HeldKarp,
    /// Solutions of its LP that were turned into tours. The search needs whole ones, so this has no switch.
    Roundings,
    /// Violated rows found on the sparse graph. The search needs all but the domino rows, so only those have a switch.
    ConnectivityRows,
    CocircuitRows,
    DominoRows,
    TurnRows,
    /// Violated precedence rows found.
    PrecedenceRows,
    /// Layers that the dynamic programme over prefixes made.
    Prefixes,
    /// Best walks that annealing found.
    Annealing,
    /// Best walks that were found by taking stops out and putting them back.
    Reinsertion,
    /// Pairs dropped for their reduced cost.
    ReducedCostFixing,
    /// Searches for a leg that were answered from an earlier one.
    LegCache,
    /// Pairs whose legs a hierarchy bounded under the tolls.
    TolledDistances,
    /// Fees for which a search knew the distances to its goal by parity.
    ChartDistances,
    /// Branchings tried out on the LP.
    StrongBranching,
    /// Tree nodes split as the LP suggested. Without it, the enumeration splits them all.
    LpBranching,
    /// Those of them split by the side on which two legs pass each other.
    SideBranching,
    /// Tree nodes settled or split with no LP. The search needs it, so it has no switch.
    Enumeration,
    /// LPs solved afresh after a failure.
    LpFallback,
}

const PART_COUNT: usize = Part::LpFallback as usize + 1;

/// Finds a solution by other means.
pub(crate) type Oracle = fn(&Problem) -> Option<Walk>;

#[derive(Clone, Copy)]
pub(crate) struct Parts {
    /// A bit for each part.
    switched_off: u64,
    pub make_lp: LpFactory,
    pub fallback_lp: LpFactory,
    /// The work that one thread does before others join it.
    pub solo_work: u64,
    /// What each search for an explanation may take, however quick the proof was.
    pub explaining_time: Duration,
    /// Use regions, probes and the hierarchy even on graphs too small for them to pay, as the oracle's are.
    pub is_eager: bool,
    /// Solve on the sparse graph whatever can be, however few its stops.
    pub prefers_postman: bool,
    /// Give the frontier's sweeps all the work that they want, and start them with little room.
    pub sweeps_at_once: bool,
    /// No reduction, row, fixing or prune may remove the walk that this gives. The solve panics if one does.
    pub debug_solution: Option<Oracle>,
}

impl Default for Parts {
    fn default() -> Self {
        Self {
            switched_off: 0,
            make_lp: Simplex::boxed,
            fallback_lp: FALLBACK,
            solo_work: SOLO_WORK,
            explaining_time: EXPLAINING_TIME,
            is_eager: false,
            prefers_postman: false,
            sweeps_at_once: false,
            debug_solution: None,
        }
    }
}

impl Parts {
    pub fn has(&self, part: Part) -> bool {
        self.switched_off & 1 << part as u32 == 0
    }

    /// Switches off all others.
    #[must_use]
    pub fn only(mut self, parts: &[Part]) -> Self {
        self.switched_off |= !Self::default().without(parts).switched_off;
        self
    }

    #[must_use]
    pub fn without(mut self, parts: &[Part]) -> Self {
        parts.iter().for_each(|&part| self.switched_off |= 1 << part as u32);
        self
    }
}

/// How often each part has acted. Only tests count.
#[derive(Debug)]
pub(crate) struct Tally([AtomicU64; PART_COUNT]);

impl Default for Tally {
    fn default() -> Self {
        Self([const { AtomicU64::new(0) }; PART_COUNT])
    }
}

impl Tally {
    #[inline]
    pub fn add(&self, part: Part, count: usize) {
        if cfg!(test) {
            self.0[part as usize].fetch_add(count as u64, Ordering::Relaxed);
        }
    }

    #[cfg(test)]
    pub fn of(&self, part: Part) -> u64 {
        self.0[part as usize].load(Ordering::Relaxed)
    }
}
