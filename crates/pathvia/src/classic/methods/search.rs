//! The best path and bound of a running method, and what they prove.

use crate::classic::instance::Instance;
use crate::control::Control;
use crate::finding::{Claim, Finding, Verdict};
use crate::{Settings, Statistics};

/// `optimal` means within this fraction of the optimum, where it cannot mean exactly.
const RELATIVE_TOLERANCE: f64 = 1e-9;

/// Up to this cost, integer lengths give an exact optimum: the tolerance is at most one unit.
const LARGEST_EXACT_COST: f64 = 1.0 / RELATIVE_TOLERANCE;

pub(super) struct Path {
    pub nodes: Vec<usize>,
    pub cost: f64,
}

pub(super) struct Search<'a> {
    pub instance: &'a Instance,
    pub settings: &'a Settings,
    pub control: &'a Control,
    pub statistics: Statistics,
    pub notes: Vec<String>,
    pub best: Option<Path>,
    /// The value of the LP relaxation, when nothing more was asked for.
    pub relaxation: Option<f64>,
    pub integer_lengths: bool,
    /// Infinite once it is proved that there is no path.
    lower_bound: f64,
}

impl<'a> Search<'a> {
    pub fn new(instance: &'a Instance, settings: &'a Settings, control: &'a Control) -> Self {
        Self {
            instance,
            settings,
            control,
            statistics: Statistics::default(),
            notes: Vec::new(),
            best: None,
            relaxation: None,
            integer_lengths: instance.lengths().all(|length| length.fract() == 0.0),
            lower_bound: 0.0,
        }
    }

    pub fn cost(&self) -> Option<f64> {
        self.best.as_ref().map(|path| path.cost)
    }

    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// Keeps a route from s to t if it visits all of P and is the cheapest so far.
    pub fn offer(&mut self, nodes: Vec<usize>) {
        let instance = self.instance;
        let mut missing = instance.required.clone();
        for &node in &nodes {
            missing[node] = false;
        }
        let lengths = nodes.windows(2).map(|ends| Some(instance.arcs[instance.find_arc(ends[0], ends[1])?].length));
        if let Some(cost) = lengths.sum::<Option<f64>>()
            && !missing.contains(&true)
            && self.cost().is_none_or(|best| cost < best)
        {
            self.best = Some(Path { nodes, cost });
        }
    }

    /// Records that no path costs less than `bound`.
    pub fn raise_bound(&mut self, bound: f64) {
        self.lower_bound = self.lower_bound.max(self.rounded_up(bound));
        if self.lower_bound.is_finite() {
            self.control.report(self.cost(), self.lower_bound, self.statistics.tree_nodes);
        }
    }

    /// Records that the method has ruled out everything cheaper than the best path, or every path if there is none.
    pub fn conclude(&mut self) {
        self.raise_bound(self.cost().unwrap_or(f64::INFINITY));
    }

    /// Whether paths that cost at least `bound` can be ignored.
    pub fn is_beaten(&self, bound: f64) -> bool {
        let Some(cost) = self.cost() else { return bound == f64::INFINITY };
        if self.is_exact(cost) { bound.ceil() >= cost } else { bound >= cost * (1.0 - RELATIVE_TOLERANCE) }
    }

    /// Whether the proof is complete, or the gap that the user asked for is reached.
    pub fn is_settled(&self) -> bool {
        self.is_beaten(self.lower_bound)
            || self.cost().is_some_and(|cost| crate::outcome::gap(cost, self.lower_bound) <= self.settings.gap)
    }

    pub fn is_over(&self) -> bool {
        self.is_settled() || self.control.should_stop()
    }

    pub fn note_numerical_trouble(&mut self) {
        self.notes.push("the LP solver's precision was not enough to finish the proof; try the method auto".into());
    }

    pub fn into_finding(mut self) -> Finding {
        if self.cost().is_some_and(|cost| self.lower_bound > cost * (1.0 + RELATIVE_TOLERANCE)) {
            // A path below the bound shows that the bound is false.
            self.lower_bound = 0.0;
            self.note_numerical_trouble();
        }
        let is_proved = self.is_beaten(self.lower_bound);
        if is_proved && self.integer_lengths && self.cost().is_some_and(|cost| !self.is_exact(cost)) {
            self.notes.push("with a cost above 1e9, this method proves optimality to one part in 1e9".into());
        }
        let claim = self.best.map(|Path { nodes, cost }| {
            Claim::along_nodes(nodes.into_iter().filter_map(|node| self.instance.originals[node]).collect(), cost)
        });
        let verdict = match (self.relaxation, claim) {
            (Some(lower_bound), _) => Verdict::Relaxed { lower_bound },
            (None, Some(claim)) if is_proved => Verdict::Optimal(claim),
            (None, None) if is_proved => Verdict::Infeasible,
            (None, best) => Verdict::Stopped { best, lower_bound: self.lower_bound },
        };
        Finding { verdict, statistics: self.statistics, notes: self.notes }
    }

    fn is_exact(&self, cost: f64) -> bool {
        self.integer_lengths && cost <= LARGEST_EXACT_COST
    }

    fn rounded_up(&self, bound: f64) -> f64 {
        if self.integer_lengths { bound.ceil() } else { bound }
    }
}
