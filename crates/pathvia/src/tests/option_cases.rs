//! Small cases of free ends, precedence, trails, budgets and backups, worked out on paper.

use std::sync::Arc;

use super::cases::{answer, graph, nodes, query};
use crate::{
    Backup, Budget, Cause, Course, Disjoint, Graph, NodeId, Query, RiskGroups, Route, Turns, verify, verify_edges,
    verify_pair,
};

fn route(graph: &Graph, query: &Query) -> Route {
    answer(graph, query).outcome.route().unwrap().clone()
}

fn why_not(graph: &Graph, query: &Query) -> (Cause, String) {
    let reason = answer(graph, query).outcome.reason().unwrap().clone();
    (reason.cause, reason.message)
}

fn pair(graph: &Graph, names: &str) -> (NodeId, NodeId) {
    let nodes = nodes(graph, names);
    (nodes[0], nodes[1])
}

fn protected(graph: &Graph, names: &str, disjoint: Disjoint) -> Query {
    Query { backup: Some(Backup::new(disjoint)), ..query(graph, names) }
}

#[test]
fn a_walk_crosses_all_seven_bridges() {
    let graph = graph("n-k:1 n-k:2 s-k:3 s-k:4 n-l:5 s-l:6 k-l:7");
    let all = Query { via_edge_ids: graph.edge_ids().collect(), round_trip: true, ..Query::from_anywhere() };
    // Pairing the four odd banks costs 1 + 6.
    assert_eq!(route(&graph, &Query { revisit: true, ..all.clone() }).cost, 28.0 + 7.0);
    assert_eq!(answer(&graph, &Query { trail: true, ..all }).outcome.status(), "infeasible");
}

#[test]
fn a_trail_may_cross_a_junction_twice() {
    let graph = graph("s-x:1 x-a:1 a-b:5 b-x:1 x-t:1");
    let plain = query(&graph, "s a t");
    assert_eq!(route(&graph, &Query { trail: true, ..plain.clone() }).nodes.len(), 6);
    assert_eq!(route(&graph, &Query { revisit: true, ..plain }).cost, 4.0);
}

#[test]
fn passing_the_drop_off_early_does_not_count() {
    let graph = graph("s-drop:1 drop-pick:1 s-t:1");
    let query = Query { revisit: true, before: vec![pair(&graph, "pick drop")], ..query(&graph, "s t") };
    assert_eq!(route(&graph, &query).stops().collect::<Vec<_>>(), nodes(&graph, "s pick drop t"));
}

#[test]
fn a_budget_takes_the_dearer_of_two_parallel_edges() {
    let graph = graph("s>t:1 s>t:5");
    let query = Query { budgets: vec![Budget::new("delay", [9.0, 2.0].into(), 3.0)], ..query(&graph, "s t") };
    assert_eq!(route(&graph, &query).cost, 5.0);
    assert_eq!(verify(&graph, &query, &nodes(&graph, "s t")).unwrap().cost, 5.0);
}

#[test]
fn a_budget_is_proved_too_low_where_all_lengths_are_zero() {
    let graph = graph("a-c:0 d-b:0 c-b:0 c-a:0 d-c:0 c-b:0 a-b:0 c-d:0");
    let before = ["b c", "c a", "d b"].map(|names| pair(&graph, names)).to_vec();
    let query = Query { revisit: true, before, budgets: vec![Budget::hops(2.0)], ..Query::from_anywhere() };
    let answer = answer(&graph, &query);
    assert_eq!(answer.outcome.reason().unwrap().budgets[0].needed, 3.0);
    assert!(answer.statistics.tree_nodes < 100, "{:?}", answer.statistics);
}

#[test]
fn decimal_amounts_that_add_up_to_the_limit_keep_to_it() {
    let graph = graph("s>a:1 a>t:1");
    let query = Query { budgets: vec![Budget::new("delay", [0.1, 0.2].into(), 0.3)], ..query(&graph, "s t") };
    assert_eq!(route(&graph, &query).cost, 2.0);
}

#[test]
fn the_best_pair_need_not_hold_the_shortest_path() {
    let graph = graph("s-a:1 a-b:1 b-t:1 s-b:4 a-t:4");
    let route = route(&graph, &protected(&graph, "s t", Disjoint::Edge));
    assert_eq!((route.cost, route.total_cost(), route.shared_edges), (5.0, 10.0, 0));
}

#[test]
fn the_cheaper_of_two_like_paths_comes_first() {
    for edges in ["s>a:1 a>t:1 s>t:5", "s>t:2 s>a:4 a>t:1"] {
        let graph = graph(edges);
        assert_eq!(route(&graph, &protected(&graph, "s t", Disjoint::Node)).cost, 2.0);
    }
}

#[test]
fn reasons_name_the_budget_the_pairs_and_what_both_paths_need() {
    let line = graph("s>a:1 a>b:1 b>t:1");
    let plain = query(&line, "s t");
    assert_eq!(
        why_not(&line, &Query { budgets: vec![Budget::hops(2.0)], ..plain.clone() }),
        (
            Cause::Budget,
            r#"no path from "s" to "t" keeps to the budget of 2 for "hops"; the least that would do for "hops" is 3"#
                .into()
        )
    );
    let backwards = Query { before: vec![pair(&line, "s a"), pair(&line, "b a")], ..plain };
    assert_eq!(answer(&line, &backwards).outcome.reason().unwrap().pairs, [pair(&line, "b a")]);

    let bow_tie = graph("s-a:1 s-b:1 a-x:1 b-x:1 x-c:1 x-d:1 c-t:1 d-t:1 t-u:1");
    let both_need = |query: &Query, subject: &str| {
        let (cause, message) = why_not(&bow_tie, query);
        assert!(cause == Cause::NoDisjointPair && message.ends_with(&format!("both need {subject}")), "{message}");
    };
    both_need(&protected(&bow_tie, "s t", Disjoint::Node), r#"the node "x""#);
    both_need(&protected(&bow_tie, "s u", Disjoint::Edge), r#"the edge from "t" to "u""#);
    let ducts = bow_tie.edge_ids().map(|edge| (edge.index() < 2).then_some("duct 7"));
    let backup = Backup { risk_groups: Some(Arc::new(RiskGroups::new(ducts))), ..Backup::new(Disjoint::Edge) };
    both_need(&Query { backup: Some(backup), ..query(&bow_tie, "s t") }, r#"the risk group "duct 7""#);
}

#[test]
fn a_stop_that_can_only_be_the_start_is_not_called_cut_off() {
    let mut graph = graph("x-a:1 a-b:1 b-c:1 c-a:1");
    let mut turns = Turns::new();
    turns.forbid(&nodes(&graph, "a x a")).unwrap();
    graph.set_turns(turns).unwrap();
    let query = Query { round_trip: true, ..Query::from_anywhere() }.via(nodes(&graph, "x b"));
    let reason = answer(&graph, &query).outcome.reason().unwrap().clone();
    assert_eq!((reason.cause, reason.revisit_cost), (Cause::Conflict, Some(4.0)));
}

#[test]
fn options_that_do_not_combine_are_both_named() {
    let graph = graph("a-b:1 b-c:1");
    let plain = query(&graph, "a c");
    let backed_up = protected(&graph, "a c", Disjoint::Edge);
    let circle = ["a b", "b c", "c a"].map(|names| pair(&graph, names)).to_vec();
    for (query, refusal) in [
        (Query { trail: true, revisit: true, ..plain.clone() }, "`trail` and `revisit`"),
        (Query { trail: true, best: 2, ..plain.clone() }, "`best` and `trail`"),
        (Query { best: 2, ..backed_up.clone() }, "`best` and `backup`"),
        (Query { target: None, ..backed_up.clone() }, "`backup` and a free end"),
        (Query { from_anywhere: true, ..backed_up }, "`backup` and `from_anywhere`"),
        (Query { before: circle, ..plain.clone() }, r#"circle: "a" before "b" before "c" before "a""#),
        (Query { budgets: vec![Budget::new("toll", [1.0, -1.0].into(), 5.0)], ..plain }, r#""c" has -1 for "toll""#),
    ] {
        let message = query.validate(&graph).unwrap_err().to_string();
        assert!(message.contains(refusal), "{message}");
    }
}

#[test]
fn the_verifier_catches_each_new_kind_of_fault() {
    let graph = graph("s-a:1 a-b:1 b-t:1 s-b:1 a-t:1");
    let plain = query(&graph, "s t");
    let edges: Vec<_> = graph.edge_ids().collect();
    let groups = vec![nodes(&graph, "b"), nodes(&graph, "a")];
    for (query, path, fault) in [
        (Query { from_one_of: nodes(&graph, "a b"), ..plain.clone() }, "s a t", "not one of"),
        (Query { target: None, to_one_of: nodes(&graph, "a b"), ..plain.clone() }, "s a t", "ends at"),
        (Query { round_trip: true, ..Query::from_anywhere() }, "s a t", "ends at"),
        (Query { exactly_one_of: vec![nodes(&graph, "a b")], ..plain.clone() }, "s a b t", "only one of"),
        (Query { one_of: groups, ordered_groups: true, ..plain.clone() }, "s a b t", "after \"b\""),
        (Query { before: vec![pair(&graph, "b a")], ..plain.clone() }, "s a b t", "\"a\" after \"b\""),
        (Query { trail: true, ..plain.clone() }, "s a b a t", "a second time"),
        (Query { budgets: vec![Budget::hops(2.0)], ..plain.clone() }, "s a b t", "over the budget"),
        (Query { via_edge_ids: vec![edges[1]], ..plain.clone() }, "s a t", "required edge"),
        (Query { avoid_edge_ids: vec![edges[0]], ..plain.clone() }, "s a t", "avoided edge"),
        (protected(&graph, "s t", Disjoint::Edge), "s a t", "none is given"),
    ] {
        let message = verify(&graph, &query, &nodes(&graph, path)).unwrap_err().message;
        assert!(message.contains(fault), "{path}: {message}");
    }
    let wrong_edge = verify_edges(&graph, &plain, &nodes(&graph, "s a t"), &edges[..2]).unwrap_err();
    assert_eq!(wrong_edge.position, Some(2));
    for (disjoint, second, fault) in [
        (Disjoint::Node, "s b a t", "both paths visit \"a\""),
        (Disjoint::Edge, "s b a t", "both paths take the edge from \"a\" to \"b\""),
        (Disjoint::Edge, "s t", "in the backup, there is no edge"),
    ] {
        let paths = ["s a b t", second].map(|names| nodes(&graph, names));
        let [first, second] = [0, 1].map(|place| Course { nodes: &paths[place], edges: None });
        let message = verify_pair(&graph, &protected(&graph, "s t", disjoint), first, second).unwrap_err().message;
        assert!(message.contains(fault), "{message}");
    }
}
