//! The kinds of random case that the tests draw.

use rand::Rng;

use super::harness::{Trial, bare};
use super::random::{Draw, EdgeList, graph_of};
use crate::parts::{Part, Parts};
use crate::{Graph, Query};

/// A whole grid of two-way edges.
pub(super) fn grid(draw: &mut Draw, width: usize, height: usize) -> Graph {
    let count = width * height;
    let pairs = (0..count).flat_map(|node| [(node, node + 1), (node, node + width)]);
    let pairs = pairs.filter(|&(from, to)| to < count && (to == from + width || to % width != 0));
    let edges: EdgeList = pairs.map(|(from, to)| (from, to, f64::from(draw.0.random_range(0..30u8)), true)).collect();
    graph_of(count, &edges)
}

pub(super) fn small_plain(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.small_graph();
    let query = draw.plain_query(&graph, 0..=7);
    (graph, query)
}

pub(super) fn small_mixed(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.small_graph();
    let query = draw.mixed_query(&graph);
    (graph, query)
}

pub(super) fn streets_plain(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.streets(6, 5);
    let query = draw.plain_query(&graph, 5..=12);
    (graph, query)
}

/// Draws until this part acts in the bare search.
pub(super) fn until_it_acts(part: Part, draw: &mut Draw, sample: fn(&mut Draw) -> (Graph, Query)) -> (Graph, Query) {
    until_it_acts_among(bare(), part, draw, sample)
}

pub(super) fn until_it_acts_among(
    parts: Parts,
    part: Part,
    draw: &mut Draw,
    sample: fn(&mut Draw) -> (Graph, Query),
) -> (Graph, Query) {
    loop {
        let (graph, query) = sample(draw);
        let trial = Trial::new(parts);
        trial.solve(&graph, &query);
        if trial.count(part) > 0 {
            return (graph, query);
        }
    }
}

/// Only a few street queries need a tree.
pub(super) fn streets_tangled(draw: &mut Draw) -> (Graph, Query) {
    until_it_acts(Part::LpBranching, draw, streets_plain)
}

/// A fixed order makes legs cross, and a bridge may let them.
pub(super) fn streets_ordered(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.streets_with_bridges(6, 5);
    let query = draw.plain_query(&graph, 2..=4);
    (graph, Query { ordered: true, ..query })
}

pub(super) fn streets_mixed(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.streets(4, 4);
    let query = draw.mixed_query(&graph);
    (graph, query)
}

pub(super) fn map_mixed(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.map(4, 3);
    let query = Query { via_all: false, ..draw.mixed_query(&graph) };
    (graph, query)
}

pub(super) fn small_with_turns(draw: &mut Draw) -> (Graph, Query) {
    let (graph, query) = small_mixed(draw);
    (draw.with_turns(graph), query)
}

pub(super) fn map_with_turns(draw: &mut Draw) -> (Graph, Query) {
    let (graph, query) = map_mixed(draw);
    (draw.with_turns(graph), query)
}

pub(super) fn streets_with_turns(draw: &mut Draw) -> (Graph, Query) {
    let graph = draw.streets(5, 5);
    let query = draw.plain_query(&graph, 1..=5);
    (draw.with_turns(graph), query)
}

/// A round trip through every node of a complete graph.
pub(super) fn tour(draw: &mut Draw, nodes: usize) -> (Graph, Query) {
    let graph = draw.complete_graph(nodes);
    let source = graph.nodes().next().unwrap();
    (graph, Query { via_all: true, ..Query::new(source).to(source) })
}
