//! Proofs by homotopy that there is no path, against exhaustive search.

use rand::Rng;

use super::harness::{Trial, eager};
use super::random::Draw;
use super::samples::grid;
use super::{oracle, problem_oracle};
use crate::parts::{Part, Parts};
use crate::{Graph, Query};

type Sample = fn(&mut Draw) -> (Graph, Query);

/// The probe has the first word on every query: no heuristic finds a path before it.
fn probe_first() -> Parts {
    eager(Parts::default()).without(&[Part::Regions, Part::Heuristic, Part::Frontier, Part::Probes])
}

fn ordered(draw: &mut Draw, graph: Graph) -> (Graph, Query) {
    let query = draw.plain_query(&graph, 2..=6);
    (graph, Query { ordered: true, ..query })
}

fn on_streets(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.streets(5, 5);
    ordered(draw, graph)
}

fn with_bridges(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.streets_with_bridges(5, 4);
    ordered(draw, graph)
}

fn with_turns(draw: &mut Draw) -> (Graph, Query) {
    let (graph, query) = on_streets(draw);
    (draw.with_turns(graph), query)
}

fn with_other_options(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.streets(4, 4);
    let via = draw.nodes(&graph, 2..=4);
    let query =
        Query { via, ordered: true, via_all: false, trail: draw.0.random_bool(0.1), ..draw.mixed_query(&graph) };
    let is_valid = query.validate(&graph).is_ok();
    if is_valid { (graph, query) } else { with_other_options(draw) }
}

#[test]
fn proofs_agree_with_exhaustive_search() {
    let mut parts = probe_first();
    parts.debug_solution = Some(problem_oracle::optimum);
    let samples: [(u64, Sample); 4] =
        [(100, on_streets), (100, with_bridges), (50, with_turns), (200, with_other_options)];
    for parts in [parts, parts.without(&[Part::UselessArcs, Part::Chains])] {
        for (count, sample) in samples {
            let trial = Trial::new(parts).run(count, sample);
            assert!(trial.count(Part::Homotopy) > 0 && trial.feasible > 0, "{trial:?}");
        }
    }
    assert_eq!(Trial::new(parts.without(&[Part::Homotopy])).run(20, on_streets).count(Part::Homotopy), 0);
}

/// The second leg cuts off a corner of the grid, and the last two stops must be reached from its other side. So the
/// first two legs both pass behind the stop in the second row, where there is room for one.
fn two_legs_in_one_lane(side: usize) -> (Graph, Query) {
    let graph = grid(&mut Draw::new(0), side, side);
    let at = |row: usize, column: usize| graph.nodes().nth(row * side + column).unwrap();
    let via = [at(0, side - 2), at(side - 2, 0), at(side - 1, side / 2), at(1, side / 3)];
    let query = Query { ordered: true, ..Query::new(at(side / 2, 1)).via(via).to(at(side / 3, side / 3)) };
    (graph, query)
}

#[test]
fn the_engine_turns_to_homotopy_by_itself() {
    let (graph, query) = two_legs_in_one_lane(6);
    assert_eq!(oracle::costs(&graph, &query), []);

    let (graph, query) = two_legs_in_one_lane(24);
    let trial = Trial::new(Parts::default());
    assert_eq!(trial.solve(&graph, &query).outcome.status(), "infeasible");
    assert!(trial.count(Part::Homotopy) > 0, "{trial:?}");
}
