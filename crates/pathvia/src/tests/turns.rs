//! Forbidden turns, turn costs and the limit on U-turns.

use super::cases::{answer, graph, nodes, optima, query};
use super::harness::{Trial, bare, eager};
use super::samples::{map_with_turns, small_with_turns, streets_with_turns};
use super::{oracle, random::Draw};
use crate::parts::{Part, Parts};
use crate::{Graph, Query, Turns, verify};

#[test]
fn every_option_with_turns() {
    for parts in [Parts::default(), eager(bare())] {
        for (count, sample) in [(1500, small_with_turns as fn(&mut Draw) -> _), (800, map_with_turns)] {
            let trial = Trial::new(parts).run(count, sample);
            assert!(trial.feasible > 100 && trial.infeasible > 100, "{trial:?}");
        }
    }
}

#[test]
fn the_copies_of_a_junction_share_one_visit() {
    for parts in [Parts::default(), bare()] {
        let trial = Trial::new(parts).run(300, streets_with_turns);
        assert!(trial.feasible > 50 && trial.count(Part::CapacityRows) > 50 && trial.branched > 5, "{trial:?}");
    }
}

#[test]
fn the_random_turns_matter() {
    let changes = |seed: &u64| {
        let (graph, query) = map_with_turns(&mut Draw::new(*seed));
        let mut plain = graph.clone();
        plain.set_turns(Turns::new()).unwrap();
        oracle::costs(&graph, &query) != oracle::costs(&plain, &query)
    };
    assert!((0..200).filter(changes).count() > 20);
}

/// A crossroads at `x`, with no turn from `s` to `t`. Beyond it, `m` leads on to the dead end `d`.
fn crossroads(limits_u_turns: bool) -> Graph {
    let mut graph = graph("s-x:1 x-t:1 x-m:1 m-d:5");
    let mut turns = Turns::new();
    turns.forbid(&nodes(&graph, "s x t")).unwrap();
    if limits_u_turns {
        turns.limit_u_turns();
    }
    graph.set_turns(turns).unwrap();
    graph
}

#[test]
fn a_u_turn_needs_a_stop_or_a_dead_end() {
    let free = crossroads(false);
    assert_eq!(optima(&free, &query(&free, "s t")), [None, Some(4.0)]);
    let limited = crossroads(true);
    assert_eq!(optima(&limited, &query(&limited, "s t")), [None, Some(14.0)]);
    assert_eq!(optima(&limited, &query(&limited, "s m t")), [None, Some(4.0)]);
    let [x, m] = ["x", "m"].map(|name| limited.node(name).unwrap());
    assert_eq!(optima(&limited, &Query { via_edges: vec![(x, m)], ..query(&limited, "s t") }), [None, Some(4.0)]);
}

#[test]
fn turn_costs_are_in_the_route_and_its_legs() {
    let mut graph = graph("s-a:1 a-b:1 b-s:1");
    let mut turns = Turns::new();
    for (turn, cost) in [("s a b", 10.0), ("s b a", 20.0), ("b s a", 100.0), ("s a b s", 0.5)] {
        turns.charge(&nodes(&graph, turn), cost).unwrap();
    }
    graph.set_turns(turns).unwrap();
    let route = answer(&graph, &query(&graph, "s a b s")).outcome.route().unwrap().clone();
    assert_eq!((route.cost, route.turn_costs), (13.5, vec![0.0, 10.0, 0.5]));
    assert_eq!(route.legs.iter().map(|leg| leg.cost).collect::<Vec<_>>(), [1.0, 11.0, 1.5]);
}

#[test]
fn the_verifier_catches_bad_turns() {
    let graph = crossroads(true);
    let query = Query { revisit: true, ..query(&graph, "s t") };
    let fault = |path| verify(&graph, &query, &nodes(&graph, path)).unwrap_err().message;
    assert_eq!(fault("s x t"), r#"the path takes the forbidden turn "s" > "x" > "t""#);
    assert!(fault("s x m x t").contains(r#"U-turn at "m""#));
}

#[test]
fn bad_turns_are_refused() {
    let graph = graph("a-b:1 b-c:1");
    assert!(Turns::new().forbid(&nodes(&graph, "a b")).is_err());
    assert!(Turns::new().charge(&nodes(&graph, "a b c"), -1.0).is_err());
    let mut turns = Turns::new();
    turns.forbid(&nodes(&graph, "a b c")).unwrap();
    assert!(super::cases::graph("a-b:1").set_turns(turns).is_err());
}
