//! The engine, whole and with parts switched off, against the oracle.

use super::harness::{Trial, bare, eager, is_same_cost, seeds};
use super::random::Draw;
use super::samples::{
    map_mixed, small_mixed, small_plain, streets_mixed, streets_ordered, streets_plain, streets_tangled, tour,
};
use crate::Graph;
use crate::control::Control;
use crate::parts::{Part, Parts};

#[test]
fn plain_queries_on_small_graphs() {
    for parts in [Parts::default(), bare()] {
        let trial = Trial::new(parts).run(3000, small_plain);
        assert!(trial.feasible > 500 && trial.infeasible > 500, "{trial:?}");
    }
}

#[test]
fn every_option_on_small_graphs() {
    for parts in [Parts::default(), bare()] {
        let trial = Trial::new(parts).run(4000, small_mixed);
        assert!(trial.feasible > 500 && trial.infeasible > 500, "{trial:?}");
    }
}

#[test]
fn every_option_on_streets() {
    for parts in [Parts::default(), bare()] {
        let trial = Trial::new(parts).run(800, streets_mixed);
        assert!(trial.branched > 5 && trial.infeasible > 30, "{trial:?}");
    }
}

#[test]
fn every_option_on_maps_with_chains() {
    let trial = Trial::new(Parts::default()).run(1500, map_mixed);
    assert!(trial.feasible > 300 && trial.infeasible > 300, "{trial:?}");
}

#[test]
fn every_option_on_growing_regions() {
    for parts in [eager(Parts::default()), eager(bare())] {
        for sample in [small_mixed, streets_mixed, map_mixed] {
            let trial = Trial::new(parts).run(600, sample);
            assert!(trial.count(Part::Regions) > 50, "{trial:?}");
        }
    }
}

#[test]
fn crowded_streets_need_branching() {
    for parts in [Parts::default(), bare()] {
        let trial = Trial::new(parts).run(300, streets_plain);
        assert!(trial.feasible > 30 && trial.infeasible > 30, "{trial:?}");
        let trial = Trial::new(parts).run(30, streets_tangled);
        assert!(trial.branched > 10, "{trial:?}");
    }
}

#[test]
fn legs_that_must_cross() {
    let with_rows = Trial::new(bare()).run(300, streets_ordered);
    let without = Trial::new(bare().without(&[Part::CrossingRows])).run(300, streets_ordered);
    assert!(with_rows.feasible > 30 && with_rows.infeasible > 30, "{with_rows:?}");
    assert!(
        with_rows.count(Part::CrossingRows) > 0 && with_rows.branched < without.branched,
        "{with_rows:?} {without:?}"
    );
}

/// These maps are too large for the oracle, so the search without either part stands in for it.
#[test]
fn crossing_rows_and_probes_change_no_answer() {
    const QUICK_CASES: u64 = 150;
    let plain_trial = Trial::new(bare().without(&[Part::CrossingRows]));
    let full_trial = Trial::new(Parts::default().without(&[Part::UselessArcs, Part::Chains, Part::Heuristic]));
    for seed in seeds(QUICK_CASES) {
        let mut draw = Draw::new(seed);
        let graph = draw.streets_with_bridges(10, 9);
        let query = draw.plain_query(&graph, 3..=8);
        // Only a soak run may pass over the rare query that would take very long.
        let looks = if seed < QUICK_CASES { i64::MAX } else { 20_000 };
        let [plain, full] = [&plain_trial, &full_trial]
            .map(|trial| trial.solve_under(&graph, &query, &Control::stopping_after(looks)).unwrap());
        if !(plain.complete && full.complete) {
            assert!(seed >= QUICK_CASES, "seed {seed} was not settled");
            continue;
        }
        assert_eq!(plain.outcome.status(), full.outcome.status(), "seed {seed}");
        assert!(
            plain.routes().zip(full.routes()).all(|(one, other)| is_same_cost(&graph, one.cost, other.cost)),
            "seed {seed}"
        );
    }
    assert!(full_trial.count(Part::CrossingRows) > 0, "{full_trial:?}");
    assert!(full_trial.count(Part::LpBranching) < plain_trial.count(Part::LpBranching), "{full_trial:?}");
}

#[cfg(feature = "highs")]
#[test]
fn highs_as_the_master_solver() {
    let mut parts = bare();
    parts.make_lp = crate::lp::HighsLp::boxed;
    assert!(Trial::new(parts).run(500, small_mixed).infeasible > 50);
    assert!(Trial::new(parts).run(15, streets_tangled).branched > 5);
}

#[test]
fn several_threads() {
    let threaded = || {
        let mut parts = bare();
        parts.solo_work = 0;
        let mut trial = Trial::new(parts);
        trial.settings.threads = 3;
        trial
    };
    assert!(threaded().run(30, streets_tangled).branched > 20);
    assert!(threaded().run(300, streets_mixed).branched > 2);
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
    let trials = [bare(), bare().without(&[Part::ZeroHalfRows]), Parts::default()].map(Trial::new);
    for seed in seeds(150) {
        let (graph, query) = tour(&mut Draw::new(seed), 13);
        let optimum = cheapest_tour(&graph);
        for trial in &trials {
            let outcome = trial.solve(&graph, &query).outcome;
            assert_eq!(outcome.status(), "optimal");
            assert!(is_same_cost(&graph, optimum, outcome.route().unwrap().cost), "seed {seed}");
        }
    }
    let [with_rows, without, _] = &trials;
    assert!(with_rows.count(Part::ZeroHalfRows) > 0 && without.count(Part::ZeroHalfRows) == 0, "{with_rows:?}");
    assert!(with_rows.count(Part::LpBranching) < without.count(Part::LpBranching), "{with_rows:?} {without:?}");
}
