//! Tests of what the public interface cannot reach. The others are in `tests/`.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::flow::chosen_arcs;
use super::load::load;
use super::objective::Objective;
use super::search::Search;
use super::separation::violated_sets;
use crate::classic::instance::{Arc, Instance};
use crate::classic::models::model::{Model, SOLVABLE_ENTRIES};
use crate::classic::models::{q2, q3};
use crate::control::Control;
use crate::finding::Verdict;
use crate::lp::highs::RunStatus;
use crate::{GraphBuilder, Method, Query, Settings};

/// From node 1 to node 4 through 2 and 3.
fn instance(arcs: &[(usize, usize, f64)]) -> Instance {
    let mut builder = GraphBuilder::new();
    let nodes = ["1", "2", "3", "4"].map(|name| builder.node(name));
    for &(tail, head, length) in arcs {
        builder.add_arc(nodes[tail - 1], nodes[head - 1], length).unwrap();
    }
    Instance::new(&builder.build(), &Query::new(nodes[0]).to(nodes[3]).via([nodes[1], nodes[2]]), Method::Q).unwrap()
}

/// The optimum of the model alone, with no cuts added.
fn optimum(model: &Model, instance: &Instance) -> f64 {
    let lengths: Vec<_> = instance.lengths().collect();
    let mut highs = load(model, &lengths).unwrap();
    assert!(highs.require_integers(model.binary_count));
    assert_eq!(highs.run(), RunStatus::Optimal);
    chosen_arcs(&highs.solution().0, lengths.len()).into_iter().map(|arc| lengths[arc]).sum()
}

#[test]
fn q2_needs_constraint_10_on_figure_1() {
    let figure = instance(&[(1, 2, 10.0), (1, 4, 1.0), (2, 3, 4.0), (3, 2, 2.0), (3, 4, 10.0)]);
    assert_eq!(optimum(&q2::orientation_model(&figure, SOLVABLE_ENTRIES).unwrap(), &figure), 7.0);
    assert_eq!(optimum(&q2::model(&figure, SOLVABLE_ENTRIES).unwrap(), &figure), 24.0);
}

#[test]
fn the_q3_model_itself_rules_out_a_cycle_of_length_zero() {
    let figure = instance(&[(1, 2, 10.0), (1, 4, 1.0), (2, 3, 0.0), (3, 2, 0.0), (3, 4, 10.0)]);
    assert_eq!(optimum(&q3::model(&figure, None, SOLVABLE_ENTRIES).unwrap(), &figure), 20.0);
}

#[test]
fn noise_beside_a_huge_length_gives_no_bound() {
    let figure = instance(&[(1, 2, 0.1), (1, 4, 6e8), (2, 3, 0.1), (3, 4, 0.2)]);
    let settings = Settings::default();
    let control = Control::new(&settings);
    let objective = Objective::new(&Search::new(&figure, &settings, &control));
    // HiGHS has reported such a bound, about twice the optimum, in the middle of a search.
    assert!(objective.unscale(3.5e-4) > 0.7);
    assert!(objective.safe_bound(3.5e-4) <= 0.4);
}

#[test]
fn a_bound_that_a_path_refutes_proves_nothing() {
    let figure = instance(&[(1, 2, 10.0), (2, 3, 4.0), (3, 4, 10.0)]);
    let settings = Settings::default();
    let control = Control::new(&settings);
    let mut search = Search::new(&figure, &settings, &control);
    search.raise_bound(25.0);
    search.offer(vec![0, 1, 2, 3]);
    assert!(matches!(search.into_finding().verdict, Verdict::Stopped { best: Some(_), lower_bound: 0.0 }));
}

#[test]
fn separation_finds_a_violated_row_whenever_some_set_has_one() {
    const NODES: usize = 6;
    let pairs = (0..NODES * NODES).map(|cell| Arc { tail: cell / NODES, head: cell % NODES, length: 1.0 });
    let arcs = pairs.filter(|arc| arc.tail != arc.head).collect();
    let complete = Instance::from_arcs(arcs, 0, 1, vec![false; NODES], vec![None; NODES]);
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut violated = 0;
    for _ in 0..300 {
        let mut value = || if random.random_bool(0.25) { f64::from(random.random_range(1..=4u8)) / 4.0 } else { 0.0 };
        let values: Vec<f64> = complete.arcs.iter().map(|_| value()).collect();
        let is_violated = |set: &Vec<usize>| {
            let inside =
                complete.arcs.iter().zip(&values).filter(|(arc, _)| set.contains(&arc.tail) && set.contains(&arc.head));
            inside.map(|(_, value)| value).sum::<f64>() > set.len() as f64 - 1.0
        };
        let mut all_sets = (1..1 << NODES).map(|mask| (0..NODES).filter(|node| mask >> node & 1 == 1).collect());
        let found = violated_sets(&complete, &values, &Control::unlimited());
        assert!(found.iter().all(is_violated), "{values:?}");
        assert_eq!(!found.is_empty(), all_sets.any(|set| is_violated(&set)), "{values:?}");
        violated += usize::from(!found.is_empty());
    }
    assert!((50..250).contains(&violated), "{violated}");
}
