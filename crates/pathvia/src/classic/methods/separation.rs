//! Finds the rows (4) that a fractional solution violates, by the minimum cuts of Padberg and Wolsey.
//!
//! The row of a set S says that |S| − x(S) is at least 1, where x(S) sums the arcs inside. With d(v) for the sum of the
//! arcs at v, twice the left side is the sum of 2 − d(v) over S, plus the arcs across its border. That is the capacity
//! of a cut, up to a constant.

use petgraph::algo::ford_fulkerson;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef};

use crate::classic::instance::Instance;
use crate::control::Control;

/// Capacities are whole numbers, with this many for an arc of value 1.
const UNITS: f64 = 1e6;
const UNLIMITED: u64 = 1 << 60;

/// Rows that are violated by less would hardly move the bound.
const LEAST_VIOLATION: f64 = 1e-3;

/// Each set is the most violated of those that hold some node. None is returned only if no row is violated, or if told
/// to stop.
pub(super) fn violated_sets(instance: &Instance, values: &[f64], control: &Control) -> Vec<Vec<usize>> {
    let arcs = instance.arcs.iter().zip(values).filter(|&(_, &value)| value * UNITS >= 1.0);
    let support: Vec<_> = arcs.map(|(arc, &value)| (arc.tail, arc.head, value)).collect();
    let mut degrees = vec![0.0; instance.node_count()];
    for &(tail, head, value) in &support {
        degrees[tail] += value;
        degrees[head] += value;
    }
    let (inside, outside) = (degrees.len(), degrees.len() + 1);
    let both_ways = support.iter().flat_map(|&(tail, head, value)| [(tail, head, value), (head, tail, value)]);
    let of_node = |(node, &degree): (usize, &f64)| {
        if degree > 2.0 { (inside, node, degree - 2.0) } else { (node, outside, 2.0 - degree) }
    };
    let mut network = DiGraph::<(), u64, usize>::default();
    (0..=outside).for_each(|_| _ = network.add_node(()));
    network.extend_with_edges(
        both_ways
            .chain(degrees.iter().enumerate().map(of_node))
            .map(|(tail, head, value)| (tail, head, (value * UNITS) as u64)),
    );

    let mut is_covered = vec![false; degrees.len()];
    let mut sets = Vec::new();
    for node in (0..degrees.len()).take_while(|_| !control.should_stop()) {
        // Without a node whose arcs sum to 1 or less, a set is at least as violated.
        if is_covered[node] || degrees[node] <= 1.0 {
            continue;
        }
        let held_inside = network.add_edge(inside.into(), node.into(), UNLIMITED);
        let mut is_member = source_side(&network, inside.into(), outside.into());
        network.remove_edge(held_inside);
        is_member.truncate(degrees.len());
        let set: Vec<usize> = (0..degrees.len()).filter(|&node| is_member[node]).collect();
        let held: f64 =
            support.iter().filter(|&&(tail, head, _)| is_member[tail] && is_member[head]).map(|arc| arc.2).sum();
        if held > set.len() as f64 - 1.0 + LEAST_VIOLATION {
            set.iter().for_each(|&member| is_covered[member] = true);
            sets.push(set);
        }
    }
    sets
}

/// Marks the smallest side round the source of a minimum cut.
fn source_side(network: &DiGraph<(), u64, usize>, source: NodeIndex<usize>, sink: NodeIndex<usize>) -> Vec<bool> {
    let (_, flows) = ford_fulkerson(network, source, sink);
    let mut residual =
        network.filter_map(|_, _| Some(()), |edge, &capacity| (flows[edge.index()] < capacity).then_some(()));
    for edge in network.edge_references().filter(|edge| flows[edge.id().index()] > 0) {
        residual.add_edge(edge.target(), edge.source(), ());
    }
    let mut is_reached = vec![false; network.node_count()];
    let mut search = Dfs::new(&residual, source);
    while let Some(node) = search.next(&residual) {
        is_reached[node.index()] = true;
    }
    is_reached
}
