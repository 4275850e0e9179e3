//! The frontier's dynamic programme, against exhaustive search and against the tree search.

use super::harness::{TOLERANCE, Trial, bare, eager, is_same_cost, seeds};
use super::random::Draw;
use super::samples::{
    grid, map_mixed, map_with_turns, small_mixed, small_plain, streets_mixed, streets_ordered, streets_plain,
};
use super::{oracle, problem_oracle};
use crate::control::Control;
use crate::parts::{Part, Parts};
use crate::{Graph, Query};

type Sample = fn(&mut Draw) -> (Graph, Query);

/// The sweeps come before the tree, and no heuristic helps them.
fn sweeps_first() -> Parts {
    let mut parts = Parts::default().without(&[Part::Heuristic, Part::DirectSolver]);
    parts.sweeps_at_once = true;
    parts
}

fn grid_mixed(draw: &mut Draw) -> (Graph, Query) {
    let graph = grid(draw, 4, 4);
    let query = draw.mixed_query(&graph);
    (graph, query)
}

#[test]
fn sweeps_agree_with_exhaustive_search() {
    let samples: [(u64, Sample); 8] = [
        (200, small_plain),
        (300, small_mixed),
        (40, streets_plain),
        (40, streets_ordered),
        (100, streets_mixed),
        (60, grid_mixed),
        (100, map_mixed),
        (100, map_with_turns),
    ];
    let unreduced = sweeps_first().without(&[Part::UselessArcs, Part::Chains]);
    for parts in [sweeps_first(), eager(unreduced)] {
        for (count, sample) in samples {
            let trial = Trial::new(parts).run(count, sample);
            assert!(trial.count(Part::Frontier) >= count / 10 && trial.feasible > 0, "{trial:?}");
        }
    }
    let without = Trial::new(sweeps_first().without(&[Part::Frontier])).run(20, streets_mixed);
    assert_eq!(without.count(Part::Frontier), 0);
}

#[test]
fn no_sweep_removes_a_known_optimum() {
    let mut parts = eager(sweeps_first());
    parts.debug_solution = Some(problem_oracle::optimum);
    assert!(Trial::new(parts).run(150, map_with_turns).count(Part::Frontier) > 0);
}

/// These are too large for exhaustive search, and need several sweeps.
#[test]
fn sweeps_agree_with_the_tree_search() {
    let (sweeps, tree) = (Trial::new(sweeps_first()), Trial::new(Parts::default().without(&[Part::Frontier])));
    for seed in seeds(30) {
        let mut draw = Draw::new(seed);
        let graph = if seed % 2 == 0 { grid(&mut draw, 7, 8) } else { draw.streets(7, 8) };
        let query = draw.plain_query(&graph, 4..=9);
        let [found, expected] =
            [&sweeps, &tree].map(|trial| trial.solve(&graph, &query).outcome.route().map(|route| route.cost));
        let agrees = found.zip(expected).map_or(found == expected, |(one, other)| is_same_cost(&graph, one, other));
        assert!(agrees, "seed {seed}: {found:?} for {expected:?}");
    }
    assert!(sweeps.count(Part::Frontier) >= 15, "{sweeps:?}");
}

/// Two legs that join the opposite corners of a grid would have to cross.
#[test]
fn the_engine_turns_to_sweeps_by_itself() {
    let graph = grid(&mut Draw::new(0), 5, 8);
    let nodes: Vec<_> = graph.nodes().collect();
    let query = Query { ordered: true, ..Query::new(nodes[0]).to(nodes[35]).via([nodes[39], nodes[4]]) };
    let trial = Trial::new(Parts::default().without(&[Part::CrossingRows, Part::Probes, Part::Homotopy]));
    let answer = trial.solve(&graph, &query);
    assert_eq!(answer.outcome.status(), "infeasible");
    assert!(trial.count(Part::Frontier) > 0 && answer.statistics.states > 0, "{trial:?}");
}

#[test]
fn a_sweep_that_is_stopped_proves_nothing() {
    let trial = Trial::new(sweeps_first());
    let mut stopped = 0;
    for seed in seeds(15) {
        let (graph, query) = streets_plain(&mut Draw::new(seed));
        let expected = oracle::costs(&graph, &query);
        for looks in (0..120).step_by(3) {
            let answer = trial.solve_under(&graph, &query, &Control::stopping_after(looks)).unwrap();
            if let Some(optimum) = expected.first() {
                let is_true = answer.outcome.lower_bound().is_some_and(|bound| bound <= optimum * (1.0 + TOLERANCE));
                assert!(is_true, "seed {seed}, {looks} looks: {:?}", answer.outcome);
            }
            if answer.complete {
                break;
            }
            stopped += u32::from(answer.statistics.states > 0);
        }
    }
    assert!(stopped > 0);
}

#[test]
fn sweeps_stand_aside_without_the_memory() {
    let mut draw = Draw::new(1);
    let graph = grid(&mut draw, 7, 8);
    let query = draw.plain_query(&graph, 6..=6);
    let states_within = |memory_limit| {
        let mut trial = Trial::new(sweeps_first());
        trial.settings.memory_limit = memory_limit;
        trial.solve(&graph, &query).statistics.states
    };
    assert!(states_within(None) > 0);
    assert_eq!(states_within(Some(64 << 10)), 0);
    assert_eq!(Trial::new(bare()).solve(&graph, &query).statistics.states, 0);
}
