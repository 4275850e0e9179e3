//! How one run of a solver should go: its limits, its parts, and whom it tells.

use std::sync::OnceLock;

use crate::control::Control;
use crate::digraph::Node;
use crate::finding::Claim;
use crate::interim::Interim;
use crate::parts::{Part, Parts, Tally};
use crate::problem::{Precision, Walk};
use crate::transcript::Transcript;
use crate::{Graph, Indexing, Settings};

const DEFAULT_MEMORY_LIMIT: u64 = 4 << 30;
const MOST_THREADS: usize = 256;

/// Searches run on several threads only if together they may scan more arcs than this.
const PARALLEL_WORK: usize = 100_000;

/// What one pair of stops costs in a table of distances, in the heuristic's matrix and in each thread's pricing lists.
const BYTES_PER_PAIR: usize = 96;

/// Whether a path and its backup may take the same edge.
#[derive(Clone, Copy)]
pub(crate) enum Sharing {
    Forbidden,
    /// Each such edge adds this to the cost, which is more than any pair costs by itself.
    Charged(f64),
    /// At most this many.
    Limited(usize),
}

/// Turns a walk of the problem at hand into the user's path.
pub(crate) type Expansion<'a> = &'a (dyn Fn(&Walk) -> Claim + Sync);

/// Hears of some nodes of the problem at hand, among which lie stops that rule out every walk. It is only a hint.
pub(crate) type Blame<'a> = &'a (dyn Fn(&[Node]) + Sync);

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub control: &'a Control,
    pub precision: Precision,
    pub parts: Parts,
    tally: &'a Tally,
    pub seed: u64,
    pub gap: f64,
    pub memory_limit: usize,
    pub indexing: Indexing,
    /// Only walks that cost at most this are wanted.
    pub cutoff: f64,
    /// The cost of a path that an earlier run found for the same problem.
    pub known_cost: Option<f64>,
    /// While later paths are ranked: the first one's cost, which progress reports keep showing.
    pub settled_cost: Option<f64>,
    /// A bound for the paths that are no part of this run's problem.
    pub bound_elsewhere: f64,
    pub tree_node_limit: u64,
    /// The work that sweeps of a narrow frontier may do beyond their share.
    pub sweeps_head_start: u64,
    pub sharing: Sharing,
    /// Set if the caller wants each better path.
    pub interim: Option<&'a Interim<'a>>,
    pub expansion: Option<Expansion<'a>>,
    pub blame: Option<Blame<'a>>,
    /// Set if the solver must write down its proof.
    pub transcript: Option<&'a dyn Transcript>,
    thread_limit: usize,
    is_reported: bool,
}

impl<'a> Job<'a> {
    pub fn new(graph: &Graph, settings: &Settings, control: &'a Control, parts: Parts, tally: &'a Tally) -> Self {
        Self {
            control,
            precision: Precision::of(graph),
            parts,
            tally,
            seed: settings.seed,
            gap: settings.gap,
            memory_limit: settings.memory_limit.unwrap_or(DEFAULT_MEMORY_LIMIT.try_into().unwrap_or(usize::MAX / 2)),
            indexing: settings.indexing,
            cutoff: f64::INFINITY,
            known_cost: None,
            settled_cost: None,
            bound_elsewhere: f64::INFINITY,
            tree_node_limit: u64::MAX,
            sweeps_head_start: 0,
            sharing: Sharing::Forbidden,
            interim: None,
            expansion: None,
            blame: None,
            transcript: None,
            thread_limit: settings.threads,
            is_reported: true,
        }
    }

    pub fn with_control<'b>(&self, control: &'b Control) -> Job<'b>
    where
        'a: 'b,
    {
        Job { control, ..*self }
    }

    pub fn with_interim<'b>(&self, interim: Option<&'b Interim<'b>>) -> Job<'b>
    where
        'a: 'b,
    {
        Job { interim, ..*self }
    }

    pub fn with_expansion<'b>(&self, expansion: Option<Expansion<'b>>) -> Job<'b>
    where
        'a: 'b,
    {
        Job { expansion, ..*self }
    }

    pub fn with_blame<'b>(&self, blame: Option<Blame<'b>>) -> Job<'b>
    where
        'a: 'b,
    {
        Job { blame, ..*self }
    }

    pub fn with_transcript<'b>(&self, transcript: &'b dyn Transcript) -> Job<'b>
    where
        'a: 'b,
    {
        Job { transcript: Some(transcript), ..*self }
    }

    /// For a search within a search: one thread, and no reports.
    pub fn alone(&self) -> Self {
        Self {
            thread_limit: 1,
            is_reported: false,
            interim: None,
            blame: None,
            transcript: None,
            known_cost: None,
            sharing: Sharing::Forbidden,
            ..*self
        }
    }

    pub fn sharing_by(&self, sharing: Sharing) -> Self {
        Self { sharing, ..*self }
    }

    pub fn uses(&self, part: Part) -> bool {
        self.parts.has(part)
    }

    #[inline]
    pub fn count(&self, part: Part, count: usize) {
        self.tally.add(part, count);
    }

    pub fn threads(&self) -> usize {
        // Asking the system takes longer than a small solve.
        static CORES: OnceLock<usize> = OnceLock::new();
        match self.thread_limit {
            0 => *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from)),
            limit => limit.min(MOST_THREADS),
        }
    }

    /// For searches that together may scan this many arcs.
    pub fn threads_for(&self, work: usize) -> usize {
        if work > PARALLEL_WORK { self.threads() } else { 1 }
    }

    /// How many pairs of stops fit the memory limit.
    pub fn most_pairs(&self) -> usize {
        self.memory_limit / BYTES_PER_PAIR
    }

    /// Tells the user why a search ended as [`Ending::OutOfMemory`](crate::problem::Ending).
    pub fn memory_note(&self) -> String {
        let (shift, unit) = if self.memory_limit < 1 << 20 { (10, "KiB") } else { (20, "MiB") };
        format!("the search stopped at the memory limit of {} {unit}", self.memory_limit >> shift)
    }

    /// Whether a walk of this cost is as near the bound as the user asked.
    pub fn is_near_enough(&self, cost: Option<f64>, bound: f64) -> bool {
        let (cost, bound) = self.without_charges(cost.or(self.known_cost), bound);
        self.gap > 0.0 && cost.is_some_and(|cost| crate::outcome::gap(cost, bound) <= self.gap)
    }

    pub fn report(&self, cost: Option<f64>, bound: f64, tree_nodes: u64) {
        let (cost, bound) = self.as_reported(cost, bound);
        if self.is_reported {
            self.control.report(cost, bound, tree_nodes);
        }
    }

    /// Goes with [`report`](Self::report), and is as cheap: `best` is seldom called.
    pub fn report_walk(&self, cost: Option<f64>, bound: f64, best: impl FnOnce() -> Option<Walk>) {
        self.report_claim(cost, bound, || Some(self.expansion?(&best()?)));
    }

    /// The same for a solver that works on the user's graph.
    pub fn report_claim(&self, cost: Option<f64>, bound: f64, best: impl FnOnce() -> Option<Claim>) {
        if let Some(interim) = self.interim {
            interim.offer(cost, self.as_reported(cost, bound).1, best);
        }
    }

    fn as_reported(&self, cost: Option<f64>, bound: f64) -> (Option<f64>, f64) {
        let bound = self.settled_cost.unwrap_or(bound.min(self.bound_elsewhere));
        self.without_charges(self.settled_cost.or(cost).or(self.known_cost), bound)
    }

    /// A cost and a bound as the user counts them.
    fn without_charges(&self, cost: Option<f64>, bound: f64) -> (Option<f64>, f64) {
        let Sharing::Charged(charge) = self.sharing else { return (cost, bound) };
        let charges = cost.map_or(f64::INFINITY, |cost| (cost / charge).floor() * charge);
        (cost.map(|cost| cost - charges), (bound - charges).max(0.0))
    }
}
