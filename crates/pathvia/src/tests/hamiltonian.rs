//! Hamiltonian paths by rotations.

use rand::Rng;
use rand::seq::SliceRandom;

use super::harness::{Trial, eager};
use super::random::{Draw, EdgeList, graph_of};
use crate::control::Control;
use crate::parts::{Part, Parts};
use crate::{Graph, NodeId, Query};

/// Edges of length 1 between random nodes.
fn random_edges(draw: &mut Draw, node_count: usize, count: usize, two_way: bool) -> EdgeList {
    let mut node = || draw.0.random_range(0..node_count);
    (0..count).map(|_| (node(), node(), 1.0, two_way)).collect()
}

fn round_trip() -> Query {
    Query { via_all: true, ..Query::new(NodeId(0)).to(NodeId(0)) }
}

/// A few have one longer edge, so that the first path need not be the best.
fn small_case(draw: &mut Draw) -> (Graph, Query) {
    let (node_count, two_way) = (draw.0.random_range(2..=8), draw.0.random());
    let mut edges = random_edges(draw, node_count, if two_way { 2 } else { 4 } * node_count, two_way);
    edges[0].2 = if draw.0.random_bool(0.2) { 3.0 } else { 1.0 };
    let target = [Some(NodeId(0)), Some(NodeId(1)), None][draw.0.random_range(0..3)];
    let required = edges.iter().filter(|edge| edge.0 != edge.1).take(draw.0.random_range(0..=1));
    let via_edges = required.map(|edge| (NodeId(edge.0 as u32), NodeId(edge.1 as u32))).collect();
    (graph_of(node_count, &edges), Query { target, via_edges, best: draw.0.random_range(1..=2), ..round_trip() })
}

#[test]
fn rotations_agree_with_exhaustive_search() {
    let with = Trial::new(eager(Parts::default())).run(400, small_case);
    assert!(with.count(Part::Rotations) > 40 && with.infeasible > 40, "{with:?}");
    let without = Trial::new(eager(Parts::default().without(&[Part::Rotations]))).run(40, small_case);
    assert_eq!(without.count(Part::Rotations), 0);
}

/// A cycle through all nodes, hidden among random edges.
fn planted(draw: &mut Draw, node_count: usize, extra_edges: usize, two_way: bool) -> Graph {
    let mut order: Vec<usize> = (0..node_count).collect();
    order.shuffle(&mut draw.0);
    let mut edges = random_edges(draw, node_count, extra_edges, two_way);
    edges.extend((0..node_count).map(|place| (order[place], order[(place + 1) % node_count], 1.0, two_way)));
    edges.shuffle(&mut draw.0);
    graph_of(node_count, &edges)
}

#[test]
fn rotations_find_a_planted_cycle() {
    for (extra_edges, two_way) in [(900, true), (6000, false)] {
        let graph = planted(&mut Draw::new(0), 600, extra_edges, two_way);
        let trial = Trial::new(Parts::default());
        let answer = trial.solve(&graph, &round_trip());
        assert_eq!((answer.outcome.status(), answer.outcome.route().unwrap().cost), ("optimal", 600.0));
        assert_eq!(trial.count(Part::Rotations), 1);
    }
}

#[test]
fn rotations_keep_to_required_edges() {
    let graph = planted(&mut Draw::new(1), 600, 900, true);
    let trial = Trial::new(Parts::default());
    let cycle = trial.solve(&graph, &round_trip()).outcome.route().unwrap().nodes.clone();
    let via_edges = cycle.windows(2).step_by(50).map(|step| (step[0], step[1])).collect();
    let answer = trial.solve(&graph, &Query { via_edges, ..round_trip() });
    assert_eq!((answer.outcome.status(), trial.count(Part::Rotations)), ("optimal", 2));
}

#[test]
fn rotations_stop_when_told() {
    let graph = planted(&mut Draw::new(0), 600, 900, true);
    let answer = Trial::new(Parts::default()).solve_under(&graph, &round_trip(), &Control::stopping_after(5));
    assert_eq!(answer.unwrap().outcome.status(), "unknown");
}
