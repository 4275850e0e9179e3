//! Runs the engine with chosen parts, and compares its answers with the oracle's.

use super::oracle;
use super::random::Draw;
use crate::control::Control;
use crate::job::Job;
use crate::parts::{Part, Parts, Tally};
use crate::solve::solve_job;
use crate::{Answer, Error, Graph, Query, Reason, Settings};

/// What docs/guarantees.md promises.
pub(super) const TOLERANCE: f64 = 1e-10;

/// `PATHVIA_SOAK=100` makes each test draw a hundred times as many cases.
pub(super) fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("PATHVIA_SOAK").map_or(1, |factor| factor.parse().unwrap())
}

/// No reductions and no heuristic: the tree search must find every path and prove every "no".
pub(super) fn bare() -> Parts {
    Parts::default().without(&[
        Part::UselessArcs,
        Part::Chains,
        Part::DirectSolver,
        Part::Heuristic,
        Part::Dives,
        Part::Probes,
    ])
}

pub(super) fn eager(parts: Parts) -> Parts {
    let mut parts = parts;
    parts.is_eager = true;
    parts
}

pub(super) fn one_thread() -> Settings {
    Settings { threads: 1, ..Settings::default() }
}

/// Integer costs below the stated limit must be equal; others may differ by the stated tolerance.
pub(super) fn is_same_cost(graph: &Graph, one: f64, other: f64) -> bool {
    let is_exact = graph.topology().grain().is_some() && one <= 1e13;
    (one - other).abs() <= if is_exact { 0.0 } else { TOLERANCE * one.max(other) }
}

/// A run of cases, and what it exercised.
pub(super) struct Trial {
    pub settings: Settings,
    parts: Parts,
    tally: Tally,
    pub feasible: u32,
    pub infeasible: u32,
    /// The cases in which some tree node was split.
    pub branched: u32,
}

impl Trial {
    pub fn new(parts: Parts) -> Self {
        Self { settings: one_thread(), parts, tally: Tally::default(), feasible: 0, infeasible: 0, branched: 0 }
    }

    /// How often the part has acted.
    pub fn count(&self, part: Part) -> u64 {
        self.tally.of(part)
    }

    pub fn solve_under(&self, graph: &Graph, query: &Query, control: &Control) -> Result<Answer, Error> {
        solve_job(graph, query, &self.settings, &Job::new(graph, &self.settings, control, self.parts, &self.tally))
    }

    pub fn solve(&self, graph: &Graph, query: &Query) -> Answer {
        self.solve_under(graph, query, &Control::new(&self.settings)).unwrap()
    }

    pub fn run(mut self, count: u64, draw: impl Fn(&mut Draw) -> (Graph, Query)) -> Self {
        for seed in seeds(count) {
            let (graph, query) = draw(&mut Draw::new(seed));
            self.check(&graph, &query, seed);
        }
        self
    }

    pub fn check(&mut self, graph: &Graph, query: &Query, seed: u64) {
        let context = || format!("seed {seed}\n{query:?}\n{:?}\n{:?}", graph.edges(), graph.turns());
        let splits_before = self.count(Part::LpBranching);
        let answer = self.solve_under(graph, query, &Control::new(&self.settings));
        let answer = answer.unwrap_or_else(|error| panic!("{error}: {}", context()));
        let expected = oracle::costs(graph, query);
        let found: Vec<_> = answer.routes().map(|route| route.cost).collect();
        let agrees = expected.len() == found.len()
            && expected.iter().zip(&found).all(|(&one, &other)| is_same_cost(graph, one, other));
        assert!(
            agrees && answer.complete && found.is_sorted(),
            "expected {expected:?}, found {found:?}: {}",
            context()
        );
        assert_eq!(
            answer.outcome.status(),
            if expected.is_empty() { "infeasible" } else { "optimal" },
            "{}",
            context()
        );
        let sequences: std::collections::HashSet<_> = answer.routes().map(|route| &route.nodes).collect();
        assert_eq!(sequences.len(), found.len(), "a path is listed twice: {}", context());
        if let Some(reason) = answer.outcome.reason() {
            check_reason(graph, query, reason, &context());
        }
        self.feasible += u32::from(!expected.is_empty());
        self.infeasible += u32::from(expected.is_empty());
        self.branched += u32::from(self.count(Part::LpBranching) > splits_before);
    }
}

impl std::fmt::Debug for Trial {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { feasible, infeasible, branched, tally, .. } = self;
        write!(formatter, "{feasible} feasible, {infeasible} infeasible, {branched} branched; {tally:?}")
    }
}

fn check_reason(graph: &Graph, query: &Query, reason: &Reason, context: &str) {
    let (listed, unlisted): (Vec<_>, Vec<_>) = reason.nodes.iter().partition(|node| query.via.contains(node));
    let groups = reason
        .groups
        .iter()
        .map(|&index| query.one_of[index].clone())
        .chain(unlisted.into_iter().map(|node| vec![node]));
    let core = Query {
        via: listed,
        via_all: false,
        one_of: groups.collect(),
        via_edges: reason.edges.clone(),
        ..query.clone()
    };
    assert_eq!(oracle::costs(graph, &core), [], "the conflict has a path: {reason:?}: {context}");
    if let Some(gate) = reason.bottleneck {
        assert!(reason.message.contains(&format!("behind {:?}", graph.name(gate))), "{reason:?}: {context}");
    }
    // The oracle's work doubles with each requirement.
    if query.via.len() > 7 {
        return;
    }
    let with_revisits = oracle::costs(graph, &Query { revisit: true, ..query.clone() });
    let agrees = match (with_revisits.first(), reason.revisit_cost) {
        (Some(&expected), Some(found)) => is_same_cost(graph, expected, found),
        (expected, found) => expected.is_none() && found.is_none(),
    };
    assert!(agrees, "with revisits {with_revisits:?}: {reason:?}: {context}");
}
