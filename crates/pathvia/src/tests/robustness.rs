//! Changes that must not move the optimum, and searches that are cut short.

use std::sync::Arc;
use std::time::Duration;

use rand::Rng;
use rand::seq::SliceRandom;

use super::harness::{TOLERANCE, Trial, bare, eager, one_thread, seeds};
use super::oracle;
use super::random::{Draw, EdgeList, ListedEdge, graph_of};
use super::samples::{map_with_turns, small_mixed, streets_plain, streets_tangled};
use crate::control::Control;
use crate::parts::{Part, Parts};
use crate::{NodeId, Query, Settings, solve};

const SIDE: usize = 7;
const NODES: usize = SIDE * SIDE;

fn optimum(node_count: usize, edges: &EdgeList, query: &Query) -> Option<f64> {
    let answer = solve(&graph_of(node_count, edges), query, &one_thread()).unwrap();
    assert!(answer.complete);
    answer.outcome.route().map(|route| route.cost)
}

#[test]
fn equivalent_inputs_have_the_same_optimum() {
    let mut feasible = 0;
    for seed in seeds(40) {
        let mut draw = Draw::new(seed);
        let edges = draw.street_edges(SIDE, SIDE);
        let query = draw.plain_query(&graph_of(NODES, &edges), 4..=8);
        let expected = optimum(NODES, &edges, &query);
        let check = |change: &str, found: Option<f64>| {
            let agrees =
                found.zip(expected).map_or(found == expected, |(one, other)| (one - other).abs() <= 1e-9 * other);
            assert!(agrees, "seed {seed}, {change}: {found:?} for {expected:?}");
        };
        let changed =
            |change: &dyn Fn(ListedEdge) -> ListedEdge| edges.iter().copied().map(change).collect::<EdgeList>();

        let mut names: Vec<usize> = (0..NODES).collect();
        names.shuffle(&mut draw.0);
        let mut shuffled = changed(&|(from, to, length, two_way)| (names[from], names[to], length, two_way));
        shuffled.shuffle(&mut draw.0);
        let rename = |node: &NodeId| NodeId(names[node.index()] as u32);
        let renamed =
            Query::new(rename(&query.source)).to(rename(&query.target.unwrap())).via(query.via.iter().map(rename));
        check("renamed and shuffled", optimum(NODES, &shuffled, &renamed));

        let backwards = Query { source: query.target.unwrap(), target: Some(query.source), ..query.clone() };
        check(
            "reversed",
            optimum(NODES, &changed(&|(from, to, length, two_way)| (to, from, length, two_way)), &backwards),
        );

        let halves = |(&(from, to, length, two_way), middle)| {
            [(from, middle, length / 2.0, two_way), (middle, to, length / 2.0, two_way)]
        };
        check(
            "subdivided",
            optimum(NODES + edges.len(), &edges.iter().zip(NODES..).flat_map(halves).collect(), &query),
        );

        for factor in [1e-7, 1e11] {
            let scaled = changed(&|(from, to, length, two_way)| (from, to, length * factor, two_way));
            check("scaled", optimum(NODES, &scaled, &query).map(|cost| cost / factor));
        }
        if expected.is_some_and(|cost| cost < 1e12) {
            let absent = (0..NODES * NODES).map(|cell| (cell / NODES, cell % NODES, 1e12, false));
            check("absent edges as 1e12", optimum(NODES, &edges.iter().copied().chain(absent).collect(), &query));
            feasible += 1;
        }
    }
    assert!(feasible > 10);
}

#[test]
fn a_search_stopped_at_any_moment_tells_the_truth() {
    let mut statuses = std::collections::BTreeSet::new();
    for seed in seeds(300) {
        let mut draw = Draw::new(seed);
        let (graph, query) = match seed % 10 {
            0 => streets_tangled(&mut draw),
            1..5 => streets_plain(&mut draw),
            5 => map_with_turns(&mut draw),
            _ => small_mixed(&mut draw),
        };
        let expected = oracle::costs(&graph, &query);
        let parts = if draw.0.random() { bare() } else { Default::default() };
        let trial = Trial::new(if draw.0.random() { eager(parts) } else { parts });
        for looks in (0..40).map(|step| step + step * step / 4) {
            let control = Control::stopping_after(looks);
            let answer = trial.solve_under(&graph, &query, &control).unwrap();
            let context = format!("seed {seed}, {looks} looks: {:?} for {expected:?}", answer.outcome);
            statuses.insert(answer.outcome.status());
            match (expected.first(), answer.outcome.lower_bound()) {
                (Some(optimum), Some(bound)) => assert!(bound <= optimum * (1.0 + TOLERANCE), "{context}"),
                (Some(_), None) => panic!("{context}"),
                (None, _) => assert!(answer.outcome.route().is_none(), "{context}"),
            }
            assert!(
                answer
                    .runners_up
                    .iter()
                    .zip(expected.iter().skip(1))
                    .all(|(route, cost)| route.cost <= cost * (1.0 + TOLERANCE)),
                "{context}"
            );
            if answer.complete {
                assert_eq!(answer.routes().count(), expected.len(), "{context}");
                break;
            }
        }
    }
    assert_eq!(Vec::from_iter(statuses), ["feasible", "infeasible", "optimal", "unknown"]);
}

/// Only on a large graph do the reductions look at the clock in the middle of a pass.
#[test]
fn a_reduction_stopped_midway_tells_the_truth() {
    let (graph, query) = "grid130-2".parse::<crate::Recipe>().unwrap().generate(1);
    let optimum = solve(&graph, &query, &one_thread()).unwrap().outcome.route().unwrap().cost;
    for looks in 0..15 {
        let control = Control::stopping_after(looks);
        let outcome = Trial::new(Default::default()).solve_under(&graph, &query, &control).unwrap().outcome;
        assert!(outcome.lower_bound().is_some_and(|bound| bound <= optimum), "{looks} looks: {outcome:?}");
    }
}

/// Far too hard to finish, so that only a limit ends the search.
fn hard_case() -> (crate::Graph, Query) {
    let side = 60;
    let mut draw = Draw::new(1);
    let mut edges = EdgeList::new();
    for node in 0..side * side {
        let neighbours =
            [(node % side + 1 < side).then_some(node + 1), (node + side < side * side).then_some(node + side)];
        edges.extend(
            neighbours.into_iter().flatten().map(|next| (node, next, f64::from(draw.0.random_range(1..50)), true)),
        );
    }
    let graph = graph_of(side * side, &edges);
    // Stops that are spread out leave room for a path.
    let is_spaced = |node: &NodeId| node.index() % 3 == 1 && node.index() / side % 3 == 1;
    let mut stops: Vec<_> = graph.nodes().filter(is_spaced).collect();
    stops.shuffle(&mut draw.0);
    (graph, Query::new(stops[0]).to(stops[1]).via(stops[2..300].iter().copied()))
}

#[test]
fn the_progress_callback_can_cancel() {
    let (graph, query) = hard_case();
    let mut settings = Settings::default();
    let cancel = settings.cancel.clone();
    settings.progress = Some(Arc::new(move |progress| {
        if progress.lower_bound > 0.0 {
            cancel.cancel();
        }
    }));
    let answer = solve(&graph, &query, &settings).unwrap();
    assert!(settings.cancel.is_cancelled() && !answer.complete && answer.outcome.lower_bound() > Some(0.0));
}

#[test]
fn limits_end_the_search() {
    let (graph, query) = hard_case();
    let out_of_time = solve(&graph, &query, &Settings { time_limit: Some(Duration::ZERO), ..one_thread() }).unwrap();
    assert_eq!(out_of_time.outcome.status(), "unknown");

    let out_of_memory = solve(&graph, &query, &Settings { memory_limit: Some(2 << 20), ..one_thread() }).unwrap();
    assert_eq!(out_of_memory.outcome.status(), "unknown");
    assert_eq!(out_of_memory.notes, ["the search stopped at the memory limit of 2 MiB"]);

    let query = Query { via: query.via[..60].to_vec(), ..query };
    let near_enough = solve(&graph, &query, &Settings { gap: 0.3, ..one_thread() }).unwrap();
    assert_eq!(near_enough.outcome.status(), "feasible");
    assert!(near_enough.outcome.gap() <= Some(0.3));
}

#[test]
fn a_tree_that_outgrows_the_memory_limit_leaves_a_path_and_a_true_bound() {
    // Taken backwards, the stops make the legs wind round each other.
    let (graph, mut query) = "grid14-5".parse::<crate::Recipe>().unwrap().generate(6);
    query.via.reverse();
    query.ordered = true;
    let optimum = solve(&graph, &query, &one_thread()).unwrap().outcome.route().unwrap().cost;
    let mut trial = Trial::new(Parts::default().without(&[Part::CrossingRows]));
    trial.settings.memory_limit = Some(28 << 10);
    let answer = trial.solve(&graph, &query);
    assert_eq!(answer.outcome.status(), "feasible");
    assert!(answer.outcome.lower_bound().is_some_and(|bound| 0.0 < bound && bound <= optimum));
    assert_eq!(answer.notes, ["the search stopped at the memory limit of 28 KiB"]);
}

#[test]
fn one_thread_and_one_seed_repeat_exactly() {
    for seed in 0..10 {
        let mut draw = Draw::new(seed);
        let graph = draw.streets(9, 9);
        let query = draw.plain_query(&graph, 8..=8);
        let run = || {
            let answer = solve(&graph, &query, &Settings { seed, ..one_thread() }).unwrap();
            (answer.outcome.route().cloned(), answer.statistics.lp_iterations, answer.statistics.tree_nodes)
        };
        assert_eq!(run(), run());
    }
}

/// Many lengths that are equal but for rounding give reduced costs that differ by the simplex's tolerance.
#[test]
fn near_ties_do_not_stall_the_simplex() {
    let rows = include_str!("data/near-ties.csv").lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>());
    let edges: EdgeList =
        rows.map(|row| (row[0].parse().unwrap(), row[1].parse().unwrap(), row[2].parse().unwrap(), false)).collect();
    let groups: [&[u32]; 9] = [
        &[1, 10, 24],
        &[2, 17, 22],
        &[3, 13, 16, 24],
        &[4, 23],
        &[5, 16, 21],
        &[6, 11, 19],
        &[7, 13, 14, 19],
        &[8, 17, 18],
        &[9, 12, 15, 20, 23, 25],
    ];
    let one_of = groups.map(|group| group.iter().copied().map(NodeId).collect()).to_vec();
    let query = Query { one_of, revisit: true, ..Query::new(NodeId(0)).to(NodeId(0)) };
    let graph = graph_of(26, &edges);
    for parts in [Default::default(), bare()] {
        let mut trial = Trial::new(parts);
        trial.check(&graph, &query, 0);
        let statistics = trial.solve(&graph, &query).statistics;
        assert!(statistics.lp_iterations < 10_000, "{statistics:?}");
        assert_eq!(trial.count(Part::LpFallback), 0);
    }
}

/// With a step that is quadratic in the query, this would take minutes.
#[test]
fn a_huge_query_can_be_stopped_early() {
    let star: EdgeList = (1..=200_000).map(|leaf| (0, leaf, 1.0, true)).collect();
    let graph = graph_of(star.len() + 1, &star);
    let via_edges: Vec<_> = graph.edges().iter().map(|edge| (edge.from, edge.to)).collect();
    let query = Query { via_edges, revisit: true, ..Query::new(NodeId(0)) };
    let outcome =
        Trial::new(Default::default()).solve_under(&graph, &query, &Control::stopping_after(1)).unwrap().outcome;
    assert_eq!(outcome.status(), "unknown");
}
