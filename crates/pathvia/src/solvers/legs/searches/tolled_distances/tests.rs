//! The hierarchy against Floyd and Warshall's method.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::{Elimination, TolledDistances};
use crate::Settings;
use crate::control::Control;
use crate::digraph::{Digraph, DigraphBuilder, Node, OutArc};
use crate::tests::random::Draw;

/// Whole lengths, so that sums in any order are equal. Some nodes are joined to nearly all others, as a free end is.
fn random_graph(draw: &mut Draw) -> Digraph {
    let random = &mut draw.0;
    let (count, hubs) = (random.random_range(1..100), random.random_range(0..3));
    let mut builder = DigraphBuilder::new(count, 0);
    for tail in 0..count {
        for head in (0..count).filter(|&head| head != tail) {
            if random.random_bool(if tail.min(head) < hubs { 0.7 } else { 2.0 / count as f64 }) {
                builder.add(OutArc::new(Node::new(head), f64::from(random.random_range(0..30))));
            }
        }
        builder.finish_node();
    }
    builder.build()
}

fn all_distances(graph: &Digraph, tolls: &[f64]) -> Vec<Vec<f64>> {
    let direct = |from: Node, to: Node| {
        graph.arc(from, to).map_or(if from == to { 0.0 } else { f64::INFINITY }, |arc| arc.length)
    };
    let mut distances: Vec<Vec<f64>> =
        graph.nodes().map(|from| graph.nodes().map(|to| direct(from, to)).collect()).collect();
    for (via, toll) in tolls.iter().enumerate() {
        let onward = distances[via].clone();
        for row in &mut distances {
            let beyond = row[via] + toll;
            row.iter_mut().zip(&onward).for_each(|(known, rest)| *known = known.min(beyond + rest));
        }
    }
    distances
}

#[test]
fn distances_follow_each_change_of_tolls() {
    let control = Control::new(&Settings::default());
    for seed in 0..40 {
        let mut draw = Draw::new(seed);
        let graph = random_graph(&mut draw);
        let mut distances = TolledDistances::new(Elimination::new(&graph, usize::MAX, &control).unwrap());
        for _ in 0..2 {
            let toll = |_| *[0.0, 0.0, 0.0, 3.0, 40.0, f64::INFINITY].choose(&mut draw.0).unwrap();
            let tolls: Vec<f64> = graph.nodes().map(toll).collect();
            distances.customise(graph.nodes().zip(tolls.iter().copied()));
            let expected = all_distances(&graph, &tolls);
            for to in graph.nodes() {
                distances.aim_at(&[Node::new(0), to]);
                for from in graph.nodes() {
                    let found = [distances.between(from, to), distances.cost_to_goal(from, 1)];
                    assert_eq!(found, [expected[from.index()][to.index()]; 2], "seed {seed}: {from:?} to {to:?}");
                }
            }
        }
    }
}

#[test]
fn no_hierarchy_has_more_triangles_than_allowed() {
    let control = Control::new(&Settings::default());
    for seed in 0..40 {
        let graph = random_graph(&mut Draw::new(seed));
        let needed = Elimination::new(&graph, usize::MAX, &control).unwrap().triangles.len();
        assert!(Elimination::new(&graph, needed, &control).is_some(), "seed {seed}");
        assert!(needed == 0 || Elimination::new(&graph, needed - 1, &control).is_none(), "seed {seed}");
    }
}
