//! The parts that serve precedence, each against exhaustive search.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::harness::{TOLERANCE, Trial, bare, is_same_cost, seeds};
use super::problem_oracle;
use super::random::Draw;
use super::samples::{small_mixed, streets_mixed, streets_with_turns};
use crate::control::Control;
use crate::parts::{Part, Parts};
use crate::{Graph, NodeId, Query};

type Sample = fn(&mut Draw) -> (Graph, Query);

/// Adds some pairs, all along one hidden order of a few nodes, unless they contradict the query.
fn with_pairs(draw: &mut Draw, (graph, query): (Graph, Query)) -> (Graph, Query) {
    let mut nodes: Vec<_> = graph.nodes().collect();
    nodes.shuffle(&mut draw.0);
    nodes.truncate(draw.0.random_range(2..=5));
    let ordered = Query { before: pairs_along(draw, &nodes, 0.4), ..query.clone() };
    let query = if ordered.validate(&graph).is_ok() { ordered } else { query };
    (graph, query)
}

fn pairs_along(draw: &mut Draw, nodes: &[NodeId], density: f64) -> Vec<(NodeId, NodeId)> {
    let all = (0..nodes.len()).flat_map(|second| (0..second).map(move |first| (nodes[first], nodes[second])));
    all.filter(|_| draw.0.random_bool(density)).collect()
}

/// A path from the first node to the last through all of a complete graph.
fn sequential_ordering(draw: &mut Draw, count: usize) -> (Graph, Query) {
    let graph = draw.complete_graph(count);
    let mut nodes: Vec<_> = graph.nodes().collect();
    nodes[1..count - 1].shuffle(&mut draw.0);
    let density = *[0.08, 0.15, 0.4].choose(&mut draw.0).unwrap();
    let mut before = pairs_along(draw, &nodes[1..count - 1], density);
    before.push((nodes[1], nodes[2]));
    (graph, Query { via_all: true, before, ..Query::new(nodes[0]).to(nodes[count - 1]) })
}

fn deliveries(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.streets(5, 4);
    let query = draw.plain_query(&graph, 4..=6);
    let before = query.via.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
    (graph, Query { before, via: Vec::new(), revisit: draw.0.random(), ..query })
}

/// The optimum of a [`sequential_ordering`], by Held and Karp's recursion over every subset.
fn optimum_by_subsets(graph: &Graph, query: &Query) -> f64 {
    let count = graph.node_count();
    let mut waits_for = vec![0usize; count];
    query.before.iter().for_each(|(first, second)| waits_for[second.index()] |= 1 << first.index());
    waits_for[count - 1] = (1 << (count - 1)) - 1;
    let mut steps = vec![Vec::new(); count];
    for edge in graph.edges() {
        steps[edge.from.index()].push((edge.to, edge.length));
        steps[edge.to.index()].extend(edge.two_way.then_some((edge.from, edge.length)));
    }
    let mut costs = vec![vec![f64::INFINITY; count]; 1 << count];
    costs[1][0] = 0.0;
    for visited in (1..1usize << count).step_by(2) {
        for (last, steps) in steps.iter().enumerate() {
            let cost = costs[visited][last];
            for &(next, length) in steps.iter().take_while(|_| cost.is_finite()) {
                if visited & 1 << next.index() == 0 && waits_for[next.index()] & !visited == 0 {
                    let known = &mut costs[visited | 1 << next.index()][next.index()];
                    *known = known.min(cost + length);
                }
            }
        }
    }
    costs[(1 << count) - 1][count - 1]
}

/// Cases that are too large for the oracle of paths.
fn run_large(mut trial: Trial, count: u64) -> Trial {
    for seed in seeds(count) {
        let (graph, query) = sequential_ordering(&mut Draw::new(seed), 14);
        let outcome = trial.solve(&graph, &query).outcome;
        let expected = optimum_by_subsets(&graph, &query);
        let is_right = outcome.route().is_some_and(|route| is_same_cost(&graph, route.cost, expected));
        assert!(is_right && outcome.status() == "optimal", "seed {seed}: expected {expected}, found {outcome:?}");
        trial.feasible += 1;
    }
    trial
}

#[test]
fn each_part_acts_and_the_answers_are_the_same_without_it() {
    let tree_alone = bare().without(&[Part::Prefixes]);
    for (part, parts) in
        [(Part::PrecedenceRows, tree_alone), (Part::Prefixes, bare()), (Part::Annealing, Parts::default())]
    {
        let with = run_large(Trial::new(parts), 20);
        assert!(with.count(part) > 0, "{part:?} never acted: {with:?}");
        let without = Trial::new(parts.without(&[part])).run(20, |draw| sequential_ordering(draw, 8));
        assert_eq!(without.count(part), 0, "{part:?} acted though it was switched off");
    }
}

#[test]
fn reinsertion_finds_walks_where_legs_clash() {
    let with = Trial::new(Parts::default()).run(60, deliveries);
    assert!(with.count(Part::Reinsertion) > 0, "{with:?}");
    let without = Trial::new(Parts::default().without(&[Part::Reinsertion])).run(20, deliveries);
    assert_eq!(without.count(Part::Reinsertion), 0);
}

#[test]
fn no_row_or_bound_removes_a_known_optimum() {
    let samples: [(u64, Sample); 5] = [
        (200, |draw| {
            let case = small_mixed(draw);
            with_pairs(draw, case)
        }),
        (60, |draw| {
            let case = streets_mixed(draw);
            with_pairs(draw, case)
        }),
        (5, |draw| {
            let case = streets_with_turns(draw);
            with_pairs(draw, case)
        }),
        (30, deliveries),
        (20, |draw| sequential_ordering(draw, 9)),
    ];
    for (part, mut parts) in [
        (Part::Prefixes, Parts::default()),
        (Part::Prefixes, bare()),
        (Part::PrecedenceRows, bare().without(&[Part::Prefixes])),
    ] {
        parts.debug_solution = Some(problem_oracle::optimum);
        let trial = samples.iter().fold(Trial::new(parts), |trial, (count, sample)| trial.run(*count, sample));
        assert!(trial.count(part) > 0 && trial.feasible > 0 && trial.infeasible > 0, "{part:?}: {trial:?}");
    }
}

#[test]
fn a_stopped_search_has_a_true_bound() {
    let mut open_gaps = 0;
    for seed in seeds(6) {
        let (graph, query) = sequential_ordering(&mut Draw::new(seed), 14);
        let optimum = optimum_by_subsets(&graph, &query);
        for looks in (0..25).map(|step| step * step) {
            let control = Control::stopping_after(looks);
            let outcome = Trial::new(bare()).solve_under(&graph, &query, &control).unwrap().outcome;
            let is_true = outcome.lower_bound().is_some_and(|bound| bound <= optimum * (1.0 + TOLERANCE));
            assert!(is_true, "seed {seed}, {looks} looks: {outcome:?} for {optimum}");
            open_gaps += u32::from(outcome.status() == "feasible");
        }
    }
    assert!(open_gaps > 0);
}
