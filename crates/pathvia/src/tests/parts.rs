//! Each part acts, and the answers are the oracle's with it and without it.

use rand::Rng;

use super::harness::{Trial, bare, eager, is_same_cost, seeds};
use super::problem_oracle;
use super::random::{Draw, graph_of};
use super::samples::{
    map_mixed, map_with_turns, small_mixed, streets_mixed, streets_ordered, streets_plain, streets_tangled,
    streets_with_turns, tour, until_it_acts, until_it_acts_among,
};
use crate::control::Control;
use crate::parts::{Part, Parts};
use crate::problem::{Problem, Walk};
use crate::{Graph, Query};

type Sample = fn(&mut Draw) -> (Graph, Query);

fn check_part(part: Part, parts: Parts, count: u64, sample: impl Fn(&mut Draw) -> (Graph, Query)) {
    let with = Trial::new(parts).run(count, &sample);
    assert!(with.count(part) > 0, "{part:?} never acted: {with:?}");
    let without = Trial::new(parts.without(&[part])).run(count, &sample);
    assert_eq!(without.count(part), 0, "{part:?} acted though it was switched off");
}

#[test]
fn the_parts_before_the_search() {
    for part in [Part::Regions, Part::UselessArcs, Part::Chains, Part::DirectSolver, Part::Heuristic] {
        check_part(part, eager(Parts::default()), 200, map_mixed);
    }
}

#[test]
fn the_families_of_rows() {
    check_part(Part::CapacityRows, bare(), 100, streets_mixed);
    check_part(Part::SubtourRows, bare(), 100, streets_mixed);
    check_part(Part::GroupRows, bare(), 200, streets_mixed);
    check_part(Part::CrossingRows, bare(), 100, streets_ordered);
    check_part(Part::ZeroHalfRows, bare(), 15, streets_tangled);
}

#[test]
fn the_parts_of_the_tree() {
    for part in [Part::ReducedCostFixing, Part::LegCache, Part::StrongBranching] {
        check_part(part, bare(), 15, streets_tangled);
    }
    check_part(Part::LpBranching, bare(), 300, streets_mixed);
}

#[test]
fn branching_on_sides() {
    let sample = |draw: &mut Draw| until_it_acts(Part::SideBranching, draw, streets_ordered);
    check_part(Part::SideBranching, bare(), 6, sample);
    with_debug_solution(bare(), problem_oracle::optimum).run(6, sample);
}

/// Sparse one-way streets, where legs have few ways round each other.
fn one_way_streets(draw: &mut Draw) -> (Graph, Query) {
    let mut edges = draw.street_edges(6, 6);
    for (from, to, _, two_way) in &mut edges {
        let (low, high) = (*from.min(to), *from.max(to));
        let street = if high == low + 1 { low / 6 } else { low % 6 + 1 };
        (*from, *to) = if street % 2 == 0 { (low, high) } else { (high, low) };
        *two_way = draw.0.random_bool(0.3);
    }
    let graph = graph_of(36, &edges);
    let query = draw.plain_query(&graph, 4..=8);
    (graph, query)
}

#[test]
fn clique_rows() {
    let parts = eager(bare()).without(&[Part::Regions]);
    for sample in [one_way_streets, streets_plain] {
        let sample = |draw: &mut Draw| until_it_acts_among(parts, Part::CliqueRows, draw, sample);
        let trial = with_debug_solution(parts, problem_oracle::optimum).run(4, sample);
        assert!(trial.count(Part::CliqueRows) > 0, "{trial:?}");
    }
    let without = Trial::new(parts.without(&[Part::CliqueRows])).run(10, one_way_streets);
    assert_eq!(without.count(Part::CliqueRows), 0);
}

#[test]
fn distances_on_charts() {
    let parts = eager(bare()).without(&[Part::Regions]);
    let sample = |draw: &mut Draw| until_it_acts_among(parts, Part::ChartDistances, draw, streets_ordered);
    let trial = with_debug_solution(parts, problem_oracle::optimum).run(4, sample);
    assert!(trial.count(Part::ChartDistances) > 0, "{trial:?}");
    let without = Trial::new(parts.without(&[Part::ChartDistances])).run(4, sample);
    assert_eq!(without.count(Part::ChartDistances), 0);
}

/// Branching on nodes gives legs waypoints, and closes those to the others.
#[test]
fn distances_under_tolls() {
    let parts = eager(bare()).without(&[Part::Regions]);
    let samples: [(u64, Sample); 3] = [
        (10, streets_tangled),
        (10, |draw| until_it_acts(Part::LpBranching, draw, streets_with_turns)),
        (100, streets_mixed),
    ];
    for (count, sample) in samples {
        let trial = with_debug_solution(parts, problem_oracle::optimum).run(count, sample);
        assert!(trial.count(Part::TolledDistances) > 0 && trial.branched > 0, "{trial:?}");
    }
    let without = Trial::new(parts.without(&[Part::TolledDistances])).run(10, streets_mixed);
    assert_eq!(without.count(Part::TolledDistances), 0);
}

/// These are too large for exhaustive search, and have trees that are deep enough for legs with several waypoints.
#[test]
fn the_hierarchy_agrees_with_plain_searches() {
    let parts = eager(Parts::default()).without(&[Part::Regions, Part::Frontier, Part::Probes]);
    let (with, without) = (Trial::new(parts), Trial::new(parts.without(&[Part::TolledDistances])));
    let mut settled = 0;
    for seed in seeds(12) {
        let mut draw = Draw::new(seed);
        let graph = draw.streets_with_bridges(9, 9);
        let query = draw.plain_query(&graph, 10..=14);
        // Without sweeps and probes a rare case takes minutes. If it is stopped, its bound must still hold.
        let solve = |trial: &Trial| trial.solve_under(&graph, &query, &Control::stopping_after(20_000)).unwrap();
        let (one, other) = (solve(&with), solve(&without));
        for (bounding, finding) in [(&one, &other), (&other, &one)] {
            let bound = bounding.outcome.lower_bound().unwrap_or(f64::INFINITY);
            let cost = finding.outcome.route().map_or(f64::INFINITY, |route| route.cost);
            assert!(
                bound <= cost || is_same_cost(&graph, bound, cost) && bound.is_finite(),
                "seed {seed}: {bound} is above {cost}"
            );
        }
        settled += u64::from(one.complete && other.complete);
    }
    assert!(10 * settled >= 9 * seeds(12).end, "only {settled} were settled");
    assert!(with.count(Part::TolledDistances) > 0 && with.count(Part::LpBranching) > 20, "{with:?}");
}

#[test]
fn topological_routing() {
    let many_legs = |draw: &mut Draw| {
        let graph = draw.streets(12, 12);
        let query = draw.plain_query(&graph, 5..=5);
        (graph, Query { ordered: true, ..query })
    };
    // Too large for the oracle, but each path passes the verifier, and any path will do.
    let mut trial = Trial::new(Parts::default());
    trial.settings.gap = 1.0;
    for seed in 0..12 {
        let (graph, query) = many_legs(&mut Draw::new(seed));
        trial.solve_under(&graph, &query, &Control::stopping_after(5000)).unwrap();
    }
    assert!(trial.count(Part::TopologicalRouting) > 0, "{trial:?}");
}

#[test]
fn reinsertion_without_precedence() {
    let parts = eager(Parts::default()).without(&[Part::Regions, Part::Frontier, Part::Assignment, Part::Probes]);
    for sample in [one_way_streets, streets_mixed] {
        let sample = |draw: &mut Draw| until_it_acts_among(parts, Part::Reinsertion, draw, sample);
        check_part(Part::Reinsertion, parts, 3, sample);
    }
}

#[test]
fn dives() {
    let parts = Parts::default().without(&[Part::Heuristic, Part::CrossingRows, Part::CapacityRows]);
    check_part(Part::Dives, parts, 40, streets_ordered);
}

#[test]
fn probes() {
    let parts = eager(Parts::default().without(&[Part::Regions, Part::UselessArcs]));
    check_part(Part::Probes, parts, 150, streets_plain);
    check_part(Part::Districts, parts, 3, |draw| until_it_acts_among(parts, Part::Districts, draw, streets_plain));
}

#[test]
fn a_probe_narrows_the_conflict() {
    let parts = eager(Parts::default().without(&[Part::Regions, Part::UselessArcs]));
    check_part(Part::Suspects, parts, 3, |draw| until_it_acts_among(parts, Part::Suspects, draw, streets_plain));
}

fn with_debug_solution(mut parts: Parts, oracle: fn(&Problem) -> Option<Walk>) -> Trial {
    parts.debug_solution = Some(oracle);
    Trial::new(parts)
}

#[test]
fn nothing_removes_a_known_optimum() {
    let samples: [(u64, Sample); 6] = [
        (500, small_mixed),
        (200, streets_mixed),
        (200, map_with_turns),
        (15, streets_with_turns),
        (60, |draw| {
            let graph = draw.streets_with_bridges(5, 4);
            let query = draw.plain_query(&graph, 2..=3);
            (graph, Query { ordered: true, ..query })
        }),
        (40, |draw| tour(draw, 8)),
    ];
    let checked = [
        Part::CapacityRows,
        Part::SubtourRows,
        Part::GroupRows,
        Part::CrossingRows,
        Part::ZeroHalfRows,
        Part::ReducedCostFixing,
        Part::UselessArcs,
        Part::LpBranching,
    ];
    let mut counts = checked.map(|_| 0);
    for parts in [eager(Parts::default()), bare()] {
        for (count, sample) in samples {
            let trial = with_debug_solution(parts, problem_oracle::optimum).run(count, sample);
            counts.iter_mut().zip(checked).for_each(|(count, part)| *count += trial.count(part));
        }
    }
    assert!(!counts.contains(&0), "{checked:?} acted {counts:?} times");
}

#[test]
#[should_panic(expected = "the debug solution")]
fn a_debug_solution_that_is_said_to_be_cheaper_is_missed() {
    let understated =
        |problem: &Problem| problem_oracle::optimum(problem).map(|walk| Walk { cost: walk.cost / 2.0, ..walk });
    with_debug_solution(bare(), understated).run(5, |draw| tour(draw, 6));
}
