//! Free ends, exactly-one groups, precedence, trails, budgets and backups, against the oracle.

use rand::Rng;

use super::harness::{TOLERANCE, Trial, bare, eager, seeds};
use super::oracle;
use super::random::Draw;
use crate::control::Control;
use crate::parts::{Part, Parts};
use crate::{Backup, Disjoint, Graph, Query};

fn sometimes_with_turns(draw: &mut Draw, graph: Graph) -> Graph {
    if draw.0.random_bool(0.3) { draw.with_turns(graph) } else { graph }
}

fn tiny(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.tiny_graph();
    let graph = sometimes_with_turns(draw, graph);
    let query = draw.query_with_any_options(&graph, true);
    (graph, query)
}

fn with_chains(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.map(3, 3);
    let graph = sometimes_with_turns(draw, graph);
    let query = draw.query_with_any_options(&graph, true);
    (graph, query)
}

fn streets_with_budgets(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.streets(4, 4);
    let mut query = draw.plain_query(&graph, 0..=3);
    query.revisit = draw.0.random_bool(0.3);
    query.budgets = (0..draw.0.random_range(1..=2)).map(|_| draw.budget(&graph, 4..=9)).collect();
    (graph, query)
}

fn streets_with_backup(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.streets(4, 4);
    let query = Query { backup: Some(draw.backup(&graph)), ..draw.plain_query(&graph, 0..=2) };
    (graph, query)
}

#[test]
fn any_mix_on_tiny_graphs() {
    for (parts, stream) in [Parts::default(), bare(), eager(Parts::default())].into_iter().zip(0..) {
        let trial = Trial::new(parts).run(2000, |draw| tiny(draw.on_stream(stream)));
        assert!(trial.feasible > 400 && trial.infeasible > 400 && trial.count(Part::Refinement) > 5, "{trial:?}");
    }
}

#[test]
fn any_mix_on_maps_with_chains() {
    for (parts, stream) in [Parts::default(), eager(bare())].into_iter().zip(0..) {
        let trial = Trial::new(parts).run(400, |draw| with_chains(draw.on_stream(stream)));
        assert!(trial.feasible > 60 && trial.infeasible > 60, "{trial:?}");
    }
}

#[test]
fn any_mix_with_revisits_on_the_index() {
    let sample = |draw: &mut Draw| {
        let (graph, query) = with_chains(draw);
        (graph, Query { revisit: true, trail: false, backup: None, best: 1, budgets: Vec::new(), ..query })
    };
    let trial = Trial::new(eager(Parts::default())).run(300, sample);
    assert!(trial.count(Part::Hierarchy) > 100, "{trial:?}");
}

/// Wherever a search is stopped, its path is no cheaper than the optimum, and its bound is no higher.
#[test]
fn any_mix_stopped_early_keeps_a_true_bound() {
    let (mut trial, mut unproved) = (Trial::new(bare()), 0);
    for seed in seeds(1500) {
        let draw = &mut Draw::new(seed);
        let (graph, query) = tiny(draw);
        trial.settings.gap = if draw.0.random() { 0.3 } else { 0.0 };
        let answer = trial.solve_under(&graph, &query, &Control::stopping_after(draw.0.random_range(0..60))).unwrap();
        let optimum = oracle::costs(&graph, &query).first().copied();
        let bound = answer.outcome.lower_bound();
        let is_true = optimum.is_none_or(|optimum| bound.is_some_and(|bound| bound <= optimum * (1.0 + TOLERANCE)));
        assert!(is_true, "seed {seed}: {optimum:?} against {answer:?}");
        unproved += u32::from(answer.outcome.status() == "feasible");
    }
    assert!(unproved > 10, "{unproved}");
}

#[test]
fn budgets_are_priced_and_branched_on() {
    for parts in [Parts::default(), bare()] {
        let trial = Trial::new(parts).run(300, streets_with_budgets);
        assert!(trial.count(Part::BudgetRows) > 50 && trial.branched > 10 && trial.infeasible > 30, "{trial:?}");
    }
}

#[test]
fn the_enumeration_alone_keeps_to_budgets() {
    let sample = |draw: &mut Draw| {
        let graph = draw.tiny_graph();
        let query = Query { budgets: vec![draw.budget(&graph, 1..=4)], ..draw.plain_query(&graph, 0..=2) };
        (graph, query)
    };
    let trial = Trial::new(bare().without(&[Part::BudgetRows, Part::LpBranching])).run(500, sample);
    assert!(trial.count(Part::Enumeration) > 200, "{trial:?}");
}

#[test]
fn a_path_and_its_backup_are_seen_to_cross() {
    let sample = |draw: &mut Draw| {
        let graph = draw.streets(5, 4);
        let backup = Backup { via: draw.nodes(&graph, 1..=1), ..Backup::new(Disjoint::Node) };
        let query = Query { backup: Some(backup), ..draw.plain_query(&graph, 1..=1) };
        (graph, query)
    };
    let trial = Trial::new(bare()).run(150, sample);
    assert!(trial.count(Part::CrossingRows) > 0 && trial.feasible > 30, "{trial:?}");
}

#[test]
fn pairs_of_paths_on_streets() {
    for parts in [Parts::default(), bare()] {
        let trial = Trial::new(parts).run(200, streets_with_backup);
        assert!(trial.feasible > 50 && trial.infeasible > 30 && trial.count(Part::Refinement) > 20, "{trial:?}");
    }
}
