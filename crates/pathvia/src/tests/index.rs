//! The shortest-path index, and stored graphs.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::cases;
use super::harness::{Trial, eager, is_same_cost, one_thread, seeds};
use super::random::Draw;
use super::samples::{map_mixed, map_with_turns, small_mixed, small_with_turns};
use crate::parts::{Part, Parts};
use crate::{Error, Graph, Indexing, Query, Recipe, Settings, Turns, solve};

fn with_revisits((graph, query): (Graph, Query)) -> (Graph, Query) {
    (graph, Query { revisit: true, best: 1, ..query })
}

#[test]
fn every_option_with_the_index() {
    for sample in [small_mixed, map_mixed, small_with_turns, map_with_turns] {
        let trial = Trial::new(eager(Parts::default())).run(500, |draw| with_revisits(sample(draw)));
        assert!(trial.count(Part::Hierarchy) > 100 && trial.feasible > 100, "{trial:?}");
    }
}

/// These maps are too large for the oracle, and large enough for a deep hierarchy.
#[test]
fn the_optimum_is_the_same_with_and_without_the_index() {
    let [indexed, plain] = [eager(Parts::default()), Parts::default().without(&[Part::Hierarchy])].map(Trial::new);
    let mut feasible = 0;
    for seed in seeds(12) {
        let mut draw = Draw::new(seed);
        let graph = draw.map(18, 18);
        let graph = if seed % 3 == 0 { graph } else { draw.with_turns(graph) };
        assert!(graph.build_index(&Settings::default()));
        let reopened = Graph::from_bytes(&graph.to_bytes()).unwrap();
        for _ in 0..20 {
            let query = Query { revisit: true, best: 1, via_all: false, ..draw.mixed_query(&graph) };
            let (one, other) = (indexed.solve(&reopened, &query).outcome, plain.solve(&graph, &query).outcome);
            assert_eq!(one.status(), other.status(), "seed {seed}: {query:?}");
            if let Some((one, other)) = one.route().zip(other.route()) {
                assert!(is_same_cost(&graph, one.cost, other.cost), "seed {seed}: {query:?}");
                feasible += 1;
            }
        }
    }
    assert!(feasible > 40 && indexed.count(Part::Hierarchy) > 40 && plain.count(Part::Hierarchy) == 0, "{feasible}");
}

/// With few rules most junctions are merged, and with sparse streets some walks turn round at one.
#[test]
fn the_optimum_is_the_same_with_and_without_merged_junctions() {
    let plain = Parts::default().without(&[Part::Hierarchy]);
    let [merged, plain] = [plain, plain.without(&[Part::MergedJunctions])].map(Trial::new);
    let mut feasible = 0;
    for seed in seeds(60) {
        let mut draw = Draw::new(seed);
        let mut graph = if seed % 2 == 0 { draw.map(14, 14) } else { draw.map(60, 2) };
        let mut turns = Turns::new();
        turns.limit_u_turns();
        let ruled = draw.with_turns(graph.clone());
        ruled.turns().iter().step_by(25).for_each(|(nodes, _)| turns.forbid(nodes).unwrap());
        graph.set_turns(turns).unwrap();
        for _ in 0..10 {
            let query = Query { revisit: true, best: 1, via_all: false, ..draw.mixed_query(&graph) };
            let (one, other) = (merged.solve(&graph, &query).outcome, plain.solve(&graph, &query).outcome);
            assert_eq!(one.status(), other.status(), "seed {seed}: {query:?}");
            if let Some((one, other)) = one.route().zip(other.route()) {
                assert!(is_same_cost(&graph, one.cost, other.cost), "seed {seed}: {query:?}");
                feasible += 1;
            }
        }
    }
    assert!(feasible > 40 && merged.count(Part::MergedJunctions) > 1000, "{feasible}");
    assert_eq!(plain.count(Part::MergedJunctions), 0);
}

/// The way past a forbidden turn at `x` is a long street with one-way side streets, and a turning place at its end.
#[test]
fn a_u_turn_at_a_merged_junction_is_not_taken() {
    let street: String = (0..20).map(|at| format!(" m{at}-m{}:1 m{at}>off{at}:1", at + 1)).collect();
    let mut graph = cases::graph(&format!("a>s:1 s>x:1 x>t:1 t>b:1 x-m0:1{street}"));
    let mut turns = Turns::new();
    turns.limit_u_turns();
    turns.forbid(&cases::nodes(&graph, "s x t")).unwrap();
    graph.set_turns(turns).unwrap();
    let trial = Trial::new(Parts::default());
    let answer = trial.solve(&graph, &Query { revisit: true, ..cases::query(&graph, "a s t b") });
    assert_eq!(answer.outcome.route().unwrap().cost, 4.0 + 2.0 * 21.0);
    assert!(trial.count(Part::UnmergedSearches) > 0);
}

#[test]
fn a_dense_graph_keeps_a_core() {
    let mut draw = Draw::new(1);
    let graph = draw.complete_graph(70);
    let query = Query { revisit: true, ..draw.plain_query(&graph, 5..=5) };
    let cost = |trial: Trial| trial.solve(&graph, &query).outcome.route().unwrap().cost;
    assert!(is_same_cost(&graph, cost(Trial::new(Parts::default())), cost(Trial::new(eager(Parts::default())))));
    assert!(graph.prepared().index.hierarchy().unwrap().core_size() > 0);
}

#[test]
fn the_index_is_built_once_it_pays() {
    let (graph, query) = with_revisits("grid50-20".parse::<Recipe>().unwrap().generate(1));
    let cost = |settings: &Settings| solve(&graph, &query, settings).unwrap().outcome.route().unwrap().cost;
    let first = cost(&one_thread());
    assert!(!graph.has_index() && !graph.index_pays(20) && graph.index_pays(2000));
    assert!(
        (0..60).all(|_| cost(&Settings { indexing: Indexing::Never, ..one_thread() }) == first) && !graph.has_index()
    );
    assert!((0..60).all(|_| cost(&one_thread()) == first) && graph.has_index());
}

#[test]
fn building_can_be_cancelled_and_taken_up_again() {
    let (graph, query) = with_revisits("grid200-5".parse::<Recipe>().unwrap().generate(1));
    let cost = || solve(&graph, &query, &one_thread()).unwrap().outcome.route().unwrap().cost;
    let expected = cost();
    assert!(!graph.build_index(&Settings { time_limit: Some(Duration::ZERO), ..one_thread() }));
    let mut settings = one_thread();
    let (cancel, has_reported) = (settings.cancel.clone(), Arc::new(AtomicBool::new(false)));
    let flag = has_reported.clone();
    settings.progress = Some(Arc::new(move |progress| {
        flag.store(progress.indexing.is_some(), Ordering::Relaxed);
        cancel.cancel();
    }));
    // A machine so fast that it finishes before the first report has nothing to take up.
    assert_ne!(graph.build_index(&settings), has_reported.load(Ordering::Relaxed));
    assert!(graph.build_index(&one_thread()));
    assert_eq!(cost(), expected);
}

fn stored_sample() -> (Graph, Query, Vec<u8>) {
    let (graph, query) = with_revisits(map_with_turns(&mut Draw::new(3)));
    graph.build_index(&Settings::default());
    let bytes = graph.to_bytes();
    (graph, query, bytes)
}

#[test]
fn a_stored_graph_is_the_same_graph() {
    let (graph, _, bytes) = stored_sample();
    let reopened = Graph::from_bytes(&bytes).unwrap();
    assert_eq!((reopened.edges(), reopened.turns()), (graph.edges(), graph.turns()));
    assert!(reopened.has_index() && graph.nodes().all(|node| reopened.find(graph.name(node)) == Some(node)));
    assert_eq!(reopened.to_bytes(), bytes);
}

#[test]
fn every_cut_and_every_changed_byte_is_refused() {
    let (_, _, bytes) = stored_sample();
    let refusal = |bytes: &[u8]| match Graph::from_bytes(bytes) {
        Err(Error::InvalidBytes(message)) => message,
        other => panic!("{other:?}"),
    };
    let changed = |place: usize| [&bytes[..place], &[bytes[place] ^ 0x10], &bytes[place + 1..]].concat();
    assert!((0..bytes.len()).all(|length| refusal(&bytes[..length]).contains("cut short")));
    assert!((24..bytes.len()).all(|place| refusal(&changed(place)).contains("damaged")));
    assert!((8..16).all(|place| refusal(&changed(place)).contains("newer")));
}

#[test]
fn forged_bytes_cause_no_panic() {
    const HEADER: usize = 32;
    let (_, query, bytes) = stored_sample();
    let trial = Trial::new(eager(Parts::default()));
    let mut opened = 0;
    for place in HEADER..bytes.len() {
        let mut forged = bytes.clone();
        forged[place] ^= 1 << (place % 7);
        let checksum = xxhash_rust::xxh3::xxh3_64(&forged[HEADER..]);
        forged[HEADER - 8..HEADER].copy_from_slice(&checksum.to_le_bytes());
        if let Ok(graph) = Graph::from_bytes(&forged) {
            let _ = trial.solve_under(&graph, &query, &crate::control::Control::stopping_after(10_000));
            opened += 1;
        }
    }
    assert!(opened > 100 && opened < bytes.len() - 100);
}
