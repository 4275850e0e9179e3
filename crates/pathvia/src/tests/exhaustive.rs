//! The engine, whole and with parts switched off, against the oracle.

use super::oracle;
use super::random::Draw;
use crate::control::Control;
use crate::engine::Parts;
use crate::solve::{solve_under, solve_with};
use crate::{Answer, Graph, Query, Reason, Settings};

/// `PATHVIA_SOAK=100` makes each test draw a hundred times as many cases.
pub(super) fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("PATHVIA_SOAK").map_or(1, |factor| factor.parse().unwrap())
}

/// No reductions and no heuristic: the tree search must find every path and prove every "no".
pub(super) fn bare() -> Parts {
    Parts { reductions: false, heuristic: false, probing: false, ..Parts::default() }
}

pub(super) fn one_thread() -> Settings {
    Settings { threads: 1, ..Settings::default() }
}

/// Integer costs below the stated limit must be equal; others may differ by the stated tolerance.
pub(super) fn is_same_cost(graph: &Graph, one: f64, other: f64) -> bool {
    let is_exact = graph.has_integer_lengths() && one <= 1e13;
    (one - other).abs() <= if is_exact { 0.0 } else { 2e-10 * one.max(other) }
}

/// What a run of cases exercised.
#[derive(Debug, Default)]
pub(super) struct Coverage {
    pub feasible: u32,
    pub infeasible: u32,
    pub branched: u32,
}

impl Coverage {
    pub fn check(&mut self, graph: &Graph, query: &Query, settings: &Settings, parts: Parts, seed: u64) -> Answer {
        let context = || format!("seed {seed}\n{query:?}\n{:?}", graph.edges());
        let answer = solve_with(graph, query, settings, parts).unwrap_or_else(|error| panic!("{error}: {}", context()));
        let (expected, found) =
            (oracle::costs(graph, query), answer.routes().map(|route| route.cost).collect::<Vec<_>>());
        let agrees = expected.len() == found.len()
            && expected.iter().zip(&found).all(|(&one, &other)| is_same_cost(graph, one, other));
        assert!(agrees && answer.complete, "expected {expected:?}, found {found:?}: {}", context());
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
        self.branched += u32::from(answer.statistics.tree_nodes > 1);
        answer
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

fn run(count: u64, settings: &Settings, parts: Parts, draw: impl Fn(&mut Draw) -> (Graph, Query)) -> Coverage {
    let mut coverage = Coverage::default();
    for seed in seeds(count) {
        let (graph, query) = draw(&mut Draw::new(seed));
        coverage.check(&graph, &query, settings, parts, seed);
    }
    coverage
}

fn small_plain(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.small_graph();
    let query = draw.plain_query(&graph, 0..=7);
    (graph, query)
}

pub(super) fn small_mixed(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.small_graph();
    let query = draw.mixed_query(&graph);
    (graph, query)
}

pub(super) fn streets_plain(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.streets(6, 5);
    let query = draw.plain_query(&graph, 5..=12);
    (graph, query)
}

/// Only a few street queries need a tree, so this draws until one does.
pub(super) fn streets_tangled(draw: &mut Draw) -> (Graph, Query) {
    loop {
        let (graph, query) = streets_plain(draw);
        if solve_with(&graph, &query, &one_thread(), bare()).unwrap().statistics.tree_nodes > 1 {
            return (graph, query);
        }
    }
}

/// A fixed order makes legs cross, and a bridge may let them.
fn streets_ordered(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.streets_with_bridges(6, 5);
    let query = draw.plain_query(&graph, 2..=4);
    (graph, Query { ordered: true, ..query })
}

fn streets_mixed(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.streets(4, 4);
    let query = draw.mixed_query(&graph);
    (graph, query)
}

#[test]
fn plain_queries_on_small_graphs() {
    for parts in [Parts::default(), bare()] {
        let coverage = run(3000, &one_thread(), parts, small_plain);
        assert!(coverage.feasible > 500 && coverage.infeasible > 500, "{coverage:?}");
    }
}

#[test]
fn every_option_on_small_graphs() {
    for parts in [Parts::default(), bare()] {
        let coverage = run(4000, &one_thread(), parts, small_mixed);
        assert!(coverage.feasible > 500 && coverage.infeasible > 500, "{coverage:?}");
    }
}

#[test]
fn crowded_streets_need_branching() {
    for parts in [Parts::default(), bare()] {
        let coverage = run(300, &one_thread(), parts, streets_plain);
        assert!(coverage.feasible > 30 && coverage.infeasible > 30, "{coverage:?}");
        let coverage = run(30, &one_thread(), parts, streets_tangled);
        assert!(coverage.branched > 10, "{coverage:?}");
    }
}

#[test]
fn legs_that_must_cross() {
    let with_rows = run(300, &one_thread(), bare(), streets_ordered);
    let without = run(300, &one_thread(), Parts { crossing_rows: false, ..bare() }, streets_ordered);
    assert!(with_rows.feasible > 30 && with_rows.infeasible > 30, "{with_rows:?}");
    assert!(with_rows.branched < without.branched, "{with_rows:?} {without:?}");
}

/// These maps are too large for the oracle, so the search without either part stands in for it.
#[test]
fn crossing_rows_and_probes_change_no_answer() {
    const QUICK_CASES: u64 = 150;
    let (mut shortened, mut infeasible) = (0, 0);
    for seed in seeds(QUICK_CASES) {
        let mut draw = Draw::new(seed);
        let graph = draw.streets_with_bridges(10, 9);
        let query = draw.plain_query(&graph, 3..=8);
        // Only a soak run may pass over the rare query that would take very long.
        let looks = if seed < QUICK_CASES { i64::MAX } else { 20_000 };
        let [plain, full] = [Parts { crossing_rows: false, ..bare() }, Parts { probing: true, ..bare() }]
            .map(|parts| solve_under(&graph, &query, &one_thread(), parts, &Control::stopping_after(looks)).unwrap());
        if !(plain.complete && full.complete) {
            assert!(seed >= QUICK_CASES, "seed {seed} was not settled");
            continue;
        }
        assert_eq!(plain.outcome.status(), full.outcome.status(), "seed {seed}");
        assert!(
            plain.routes().zip(full.routes()).all(|(one, other)| is_same_cost(&graph, one.cost, other.cost)),
            "seed {seed}"
        );
        shortened += u32::from(full.statistics.tree_nodes < plain.statistics.tree_nodes);
        infeasible += u32::from(full.outcome.reason().is_some());
    }
    assert!(shortened > 3 && infeasible > 3, "{shortened} {infeasible}");
}

#[test]
fn every_option_on_streets() {
    for parts in [Parts::default(), bare()] {
        let coverage = run(800, &one_thread(), parts, streets_mixed);
        assert!(coverage.branched > 30 && coverage.infeasible > 30, "{coverage:?}");
    }
}

#[cfg(feature = "highs")]
#[test]
fn highs_as_the_master_solver() {
    let parts = Parts { make_lp: crate::lp::HighsLp::boxed, ..bare() };
    assert!(run(500, &one_thread(), parts, small_mixed).infeasible > 50);
    assert!(run(15, &one_thread(), parts, streets_tangled).branched > 5);
}

#[test]
fn several_threads() {
    let (settings, parts) = (Settings { threads: 3, ..Settings::default() }, Parts { solo_work: 0, ..bare() });
    assert!(run(30, &settings, parts, streets_tangled).branched > 20);
    assert!(run(300, &settings, parts, streets_mixed).branched > 10);
}

/// Held and Karp's dynamic programme, for a round trip through every node of a complete graph.
fn cheapest_tour(graph: &Graph) -> f64 {
    let count = graph.node_count();
    let mut best = vec![vec![f64::INFINITY; count]; 1 << count];
    best[0][0] = 0.0;
    for visited in 0..1usize << count {
        for from in graph.nodes() {
            for (to, edge) in graph.steps_from(from).filter(|(to, _)| visited >> to.index() & 1 == 0) {
                let (cost, next) = (best[visited][from.index()] + graph.edge(edge).length, visited | 1 << to.index());
                if to.index() != 0 || next == (1 << count) - 1 {
                    best[next][to.index()] = best[next][to.index()].min(cost);
                }
            }
        }
    }
    best[(1 << count) - 1][0]
}

#[test]
fn tours_of_complete_graphs() {
    for seed in seeds(150) {
        let graph = Draw::new(seed).complete_graph(13);
        let source = graph.nodes().next().unwrap();
        let answer =
            solve_with(&graph, &Query { via_all: true, ..Query::new(source).to(source) }, &one_thread(), bare())
                .unwrap();
        assert_eq!(answer.outcome.status(), "optimal");
        assert!(is_same_cost(&graph, cheapest_tour(&graph), answer.outcome.route().unwrap().cost), "seed {seed}");
    }
}
