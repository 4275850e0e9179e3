//! Small cases with answers known from the literature or worked out on paper.

use crate::{Answer, Cause, Error, Graph, GraphBuilder, NodeId, Query, Settings, solve, verify};

/// Parses edges such as `a>b:1` (one-way) and `a-b:1` (two-way).
pub(super) fn graph(edges: &str) -> Graph {
    let mut builder = GraphBuilder::new();
    for edge in edges.split_whitespace() {
        let parts: Vec<_> = edge.split(['>', '-', ':']).collect();
        let add = if edge.contains('-') { GraphBuilder::add_edge } else { GraphBuilder::add_arc };
        let (from, to) = (builder.node(parts[0]), builder.node(parts[1]));
        add(&mut builder, from, to, parts[2].parse().unwrap()).unwrap();
    }
    builder.build()
}

pub(super) fn nodes(graph: &Graph, names: &str) -> Vec<NodeId> {
    names.split_whitespace().map(|name| graph.node(name).unwrap()).collect()
}

/// The first name is the source, the last the target, and the others are required.
pub(super) fn query(graph: &Graph, names: &str) -> Query {
    let nodes = nodes(graph, names);
    Query::new(nodes[0]).to(nodes[nodes.len() - 1]).via(nodes[1..nodes.len() - 1].to_vec())
}

pub(super) fn answer(graph: &Graph, query: &Query) -> Answer {
    solve(graph, query, &Settings::default()).unwrap()
}

/// The optimum without revisits and with them.
pub(super) fn optima(graph: &Graph, query: &Query) -> [Option<f64>; 2] {
    [false, true]
        .map(|revisit| answer(graph, &Query { revisit, ..query.clone() }).outcome.route().map(|route| route.cost))
}

#[test]
fn figure_1_of_andrade() {
    let graph = graph("1>2:10 1>4:1 2>3:4 3>2:2 3>4:10");
    let answer = answer(&graph, &query(&graph, "1 2 3 4"));
    let route = answer.outcome.route().unwrap();
    assert_eq!((answer.outcome.status(), route.cost), ("optimal", 24.0));
    assert_eq!(route.stops().collect::<Vec<_>>(), nodes(&graph, "1 2 3 4"));
    assert_eq!(route.legs.iter().map(|leg| leg.cost).collect::<Vec<_>>(), [10.0, 4.0, 10.0]);
}

#[test]
fn round_trips_through_everything() {
    let triangle = graph("a-b:1 b-c:1 a-c:3");
    assert_eq!(optima(&triangle, &Query { via_all: true, ..query(&triangle, "a a") }), [Some(5.0), Some(4.0)]);
    let with_hub = graph("a-b:1 b-c:1 a-c:1 hub-a:0 hub-b:0 hub-c:0");
    assert_eq!(optima(&with_hub, &Query { via_all: true, ..query(&with_hub, "a a") }), [Some(2.0), Some(0.0)]);
}

#[test]
fn the_requested_ends_are_kept() {
    let graph = graph("1-2:1 1-3:3 1-4:3 2-3:2 2-4:2 3-4:2");
    assert_eq!(optima(&graph, &Query { via_all: true, ..query(&graph, "1 4") })[0], Some(5.0));
    assert_eq!(optima(&graph, &Query { via_all: true, ..query(&graph, "2 4") })[0], Some(6.0));
}

#[test]
fn a_round_trip_takes_no_edge_out_and_back() {
    let single = graph("a-b:1");
    assert_eq!(optima(&single, &query(&single, "a b a")), [None, Some(2.0)]);
    let parallel = graph("a-b:1 a-b:5");
    assert_eq!(optima(&parallel, &query(&parallel, "a b a")), [Some(6.0), Some(2.0)]);
}

#[test]
fn integer_costs_are_exact_beside_huge_lengths() {
    let graph = graph("s>a:1000000000000 s>b:1000000000001 a>b:3 b>a:1 a>t:1 b>t:1");
    assert_eq!(optima(&graph, &query(&graph, "s a b t"))[0], Some(1e12 + 3.0));
}

#[test]
fn costs_past_the_exact_range_come_with_a_note() {
    let graph = graph("s>a:100000000000001 a>t:1");
    assert!(answer(&graph, &query(&graph, "s a t")).notes[0].contains("too large to prove to the unit"));
}

#[test]
fn huge_runners_up_are_sorted_and_come_with_a_note() {
    let huge = "1000000000000000";
    let graph = graph(&format!("0>2:{huge} 0>3:6 0>4:9 1>2:6 1>3:8 1>5:2 2>1:8 2>5:{huge} 3>1:4 3>5:{huge}"));
    let answer = answer(&graph, &Query { best: 3, ..query(&graph, "0 5") });
    let costs: Vec<f64> = answer.routes().map(|route| route.cost).collect();
    let is_near = |(cost, exact): (&f64, f64)| (cost - exact).abs() <= super::harness::TOLERANCE * exact;
    assert!(costs.len() == 3 && costs.is_sorted() && costs.iter().zip([12.0, 1e15 + 6.0, 1e15 + 10.0]).all(is_near));
    assert!(answer.notes[0].contains("too large to prove to the unit"));
}

#[test]
fn every_stop_that_is_cut_off_is_named_at_once() {
    let graph = graph("s-a:1 a-t:1 x-y:1 y>a:1 a>z:1");
    let query = query(&graph, "s z x a y t");
    let reason = answer(&graph, &query).outcome.reason().unwrap().clone();
    assert_eq!(reason.message, r#""x" and "y" cannot be reached from "s", and no way leads on from "z" to "t""#);
    assert_eq!(reason.nodes, nodes(&graph, "x y z"));
    assert_eq!(crate::unreachable_stops(&graph, &query), nodes(&graph, "z x y"));
}

#[test]
fn a_round_trip_can_turn_in_a_chain_while_a_stop_is_cut_off() {
    let graph = graph("s-a:1 a-b:1 b>c:1 b-d:1 x>s:1");
    let query = Query { revisit: true, avoid: nodes(&graph, "b"), ..query(&graph, "s x s") };
    assert_eq!(answer(&graph, &query).outcome.reason().unwrap().nodes, nodes(&graph, "x"));
}

#[test]
fn reasons_name_the_obstacle() {
    let check = |edges, names, cause, message: &str| {
        let graph = graph(edges);
        let answer = answer(&graph, &query(&graph, names));
        let reason = answer.outcome.reason().unwrap();
        assert_eq!((reason.cause, reason.message.as_str()), (cause, message));
    };
    check("s>t:1 x>t:1", "s x t", Cause::Unreachable, r#""x" cannot be reached from "s""#);
    check("t>s:1", "s t", Cause::Unreachable, r#""t" cannot be reached from "s""#);
    check("s>t:1 s>x:1", "s x t", Cause::NoWayOut, r#"no way leads on from "x" to "t""#);
    check(
        "hub-s:1 hub-x:1 hub-t:1",
        "s x t",
        Cause::DeadEnd,
        r#""x" is a dead end behind "hub", so a path would have to pass "hub" twice; with revisits allowed there is a route of cost 4"#,
    );
    check(
        "s-a:1 a-m:1 m-x:1 m-y:1 x-n:1 y-n:1 n-b:1 b-t:1",
        "s a x b y t",
        Cause::Conflict,
        r#""x" and "y" cannot both be visited on a path from "s" to "t" without repeating a node or an edge; with revisits allowed there is a route of cost 8"#,
    );
}

#[test]
fn contradictions_name_both_sides() {
    let graph = graph("a-b:1 b-c:1");
    let refusal = |query: Query| solve(&graph, &query, &Settings::default()).unwrap_err().to_string();
    let (plain, ends) = (query(&graph, "a b c"), nodes(&graph, "a b"));
    assert_eq!(refusal(Query { avoid: vec![ends[1]], ..plain.clone() }), r#"node "b" is both required and avoided"#);
    let on_edge = Query { via_edges: vec![(ends[0], ends[1])], avoid_edges: vec![(ends[1], ends[0])], ..plain };
    assert_eq!(refusal(on_edge), r#"the edge from "a" to "b" is both required and avoided"#);
}

#[test]
fn bad_lengths_and_names_are_refused() {
    let mut builder = GraphBuilder::new();
    let node = builder.node("Salem");
    for length in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(builder.add_arc(node, node, length), Err(Error::InvalidLength(_))));
    }
    assert_eq!(
        builder.build().node("salme").unwrap_err().to_string(),
        r#"no node is named "salme"; did you mean "Salem"?"#
    );
}

#[test]
fn the_verifier_catches_each_kind_of_fault() {
    let graph = graph("s-a:1 a-b:1 b-t:1 s-b:1 a-t:1 c>t:1");
    let [a, b, c] = ["a", "b", "c"].map(|name| graph.node(name).unwrap());
    let plain = query(&graph, "s t");
    for (query, path, fault) in [
        (plain.clone(), "", "empty"),
        (plain.clone(), "a t", "starts at"),
        (plain.clone(), "s a", "ends at"),
        (plain.clone(), "s t", "no edge"),
        (plain.clone(), "s a b a t", "twice"),
        (plain.clone().via([b]), "s a t", "misses the required node \"b\""),
        (Query { via_all: true, ..plain.clone() }, "s a b t", "misses the required node \"c\""),
        (Query { ordered: true, ..plain.clone().via([b, a]) }, "s a b t", "\"a\" after \"b\""),
        (Query { one_of: vec![vec![b, c]], ..plain.clone() }, "s a t", "none of the group"),
        (Query { via_edges: vec![(a, b)], ..plain.clone() }, "s a t", "required edge"),
        (Query { avoid: vec![a], ..plain.clone() }, "s a t", "avoided"),
        (Query { avoid_edges: vec![(b, a)], ..plain.clone() }, "s a b t", "avoided edge"),
        (query(&graph, "s s"), "s", "at least one edge"),
        (query(&graph, "s s"), "s a s", "out to \"a\" and back"),
    ] {
        let message = verify(&graph, &query, &nodes(&graph, path)).unwrap_err().message;
        assert!(message.contains(fault), "{path}: {message}");
    }
}
