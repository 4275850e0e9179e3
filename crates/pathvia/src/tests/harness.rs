//! Runs the engine with chosen parts, and compares its answers with the oracle's.

use super::oracle;
use super::random::Draw;
use crate::control::Control;
use crate::job::Job;
use crate::parts::{Part, Parts, Tally};
use crate::solve::solve_job;
use crate::{Answer, Backup, Cause, Course, Error, Graph, Query, Reason, Route, Settings, verify, verify_pair};

/// What docs/guarantees.md promises.
pub(super) const TOLERANCE: f64 = 1e-10;

const LONGEST_SOLVE: std::time::Duration = std::time::Duration::from_secs(60);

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
        Part::TourSolver,
        Part::Heuristic,
        Part::Dives,
        Part::Probes,
        Part::Homotopy,
        Part::Frontier,
        Part::Rotations,
        Part::Assignment,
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
    pub fn new(mut parts: Parts) -> Self {
        // On a busy machine, the clock would otherwise decide what a reason says.
        parts.explaining_time = LONGEST_SOLVE;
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
        // A search that hangs then fails with its seed.
        let settings = Settings { time_limit: Some(LONGEST_SOLVE), ..self.settings.clone() };
        let answer = self.solve_under(graph, query, &Control::new(&settings));
        let answer = answer.unwrap_or_else(|error| panic!("{error}: {}", context()));
        let expected = oracle::costs(graph, query);
        let found: Vec<_> = answer.routes().map(|route| route.total_cost()).collect();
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
        if let Some(route) = answer.outcome.route().filter(|_| query.backup.is_some()) {
            assert_eq!(Some(route.shared_edges), oracle::best_pair(graph, query).map(|best| best.0), "{}", context());
        }
        if let Some(route) = answer.outcome.route() {
            check_by_nodes_alone(graph, query, route, &context);
        }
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

/// Given only the nodes of a best route, the verifier must find edges that are as good.
fn check_by_nodes_alone(graph: &Graph, query: &Query, route: &Route, context: &dyn Fn() -> String) {
    fn course(route: &Route) -> Course<'_> {
        Course { nodes: &route.nodes, edges: None }
    }
    let again = match &route.backup {
        Some(backup) => verify_pair(graph, query, course(route), course(backup)),
        None => verify(graph, query, &route.nodes),
    };
    let again = again.unwrap_or_else(|violation| panic!("{violation}: {}", context()));
    let is_alike =
        is_same_cost(graph, again.total_cost(), route.total_cost()) && again.shared_edges == route.shared_edges;
    assert!(is_alike, "{again:?} is not {route:?}: {}", context());
}

fn check_shortfalls(graph: &Graph, query: &Query, reason: &Reason, context: &str) {
    for shortfall in &reason.budgets {
        let has_path_at = |limit: f64| {
            let mut query = query.clone();
            query.budgets[shortfall.budget].limit = limit;
            !oracle::costs(graph, &query).is_empty()
        };
        let is_least = !shortfall.is_least || !has_path_at(shortfall.needed - 0.1);
        assert!(has_path_at(shortfall.needed) && is_least, "{reason:?}: {context}");
    }
}

fn check_shared_part(graph: &Graph, query: &Query, reason: &Reason, context: &str) {
    let groups = query.backup.as_ref().and_then(|backup| backup.risk_groups.as_ref());
    let uses_it = |step: &oracle::Step| {
        let mut risks =
            groups.iter().flat_map(|groups| groups.of(step.edge).iter().map(|&group| &groups.names()[group]));
        reason.shared_node == Some(step.to)
            || reason.shared_edge == Some(step.edge)
            || risks.any(|name| reason.shared_risk_group.as_ref() == Some(name))
    };
    if reason.shared_node.is_some() || reason.shared_edge.is_some() || reason.shared_risk_group.is_some() {
        let paths = oracle::paths_of_pair(graph, query).concat();
        assert!(paths.iter().all(|(steps, _)| steps.iter().any(uses_it)), "{reason:?}: {context}");
    }
}

fn check_reason(graph: &Graph, query: &Query, reason: &Reason, context: &str) {
    check_shortfalls(graph, query, reason, context);
    check_shared_part(graph, query, reason, context);
    let (listed, unlisted): (Vec<_>, Vec<_>) = reason.nodes.iter().partition(|node| query.via.contains(node));
    let exact_groups = reason.exact_groups.iter().map(|&index| query.exactly_one_of[index].clone());
    let core = Query {
        via: listed,
        via_all: false,
        one_of: reason.groups.iter().map(|&index| query.one_of[index].clone()).collect(),
        exactly_one_of: exact_groups.chain(unlisted.into_iter().map(|node| vec![node])).collect(),
        via_edges: reason.edges.clone(),
        via_edge_ids: reason.edge_ids.clone(),
        before: reason.pairs.clone(),
        backup: query.backup.clone().map(|backup| Backup { via: reason.backup_nodes.clone(), ..backup }),
        ..query.clone()
    };
    assert_eq!(oracle::costs(graph, &core), [], "the conflict has a path: {reason:?}: {context}");
    if let Some(gate) = reason.bottleneck {
        assert!(reason.message.contains(&format!("behind {:?}", graph.name(gate))), "{reason:?}: {context}");
    }
    // The oracle's work doubles with each requirement.
    if query.via.len() > 7 || query.backup.is_some() || reason.cause == Cause::Budget {
        return;
    }
    let with_revisits = oracle::costs(graph, &Query { revisit: true, trail: false, ..query.clone() });
    let agrees = match (with_revisits.first(), reason.revisit_cost) {
        (Some(&expected), Some(found)) => is_same_cost(graph, expected, found),
        (expected, found) => expected.is_none() && found.is_none(),
    };
    assert!(agrees, "with revisits {with_revisits:?}: {reason:?}: {context}");
}
