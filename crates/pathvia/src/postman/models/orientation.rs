//! Picks a direction for each task of a mixed network: makes all degrees even by a T-join, and then balances the
//! sites by a flow in which turning a two-way passage round costs nothing. With even degrees, none is turned halfway.

use rustc_hash::FxHashSet;

use crate::control::Control;
use crate::postman::flow::{Flow, FlowArc, UNLIMITED, cheapest_flow};
use crate::postman::network::Network;
use crate::postman::skeleton::Skeleton;

/// Balances the tasks and the given edges of the skeleton. The flow's first arcs turn the passages round, tasks first.
pub(super) fn balancing_flow(
    network: &Network,
    skeleton: &Skeleton,
    given: &[usize],
    control: &Control,
) -> Option<Flow> {
    let has_edge: FxHashSet<[usize; 2]> = skeleton.edges.iter().map(|edge| edge.ends).collect();
    let tasks = network.tasks().map(|task| {
        let ends = network.sites_of(network.first_mode(task));
        (ends, network.modes_of(task).any(|mode| network.sites_of(mode) == [ends[1], ends[0]]))
    });
    let edges =
        given.iter().map(|&edge| skeleton.edges[edge].ends).map(|ends| (ends, has_edge.contains(&[ends[1], ends[0]])));
    let mut excess = vec![0; skeleton.site_count()];
    let mut arcs = Vec::new();
    for ([tail, head], is_two_way) in tasks.chain(edges) {
        excess[tail] -= 1;
        excess[head] += 1;
        arcs.push(FlowArc { ends: [head, tail], cost: 0, capacity: if is_two_way { 2 } else { 0 } });
    }
    let deadhead = |ends, cost| FlowArc { ends, cost: skeleton.units.of(cost), capacity: UNLIMITED };
    arcs.extend(skeleton.edges.iter().map(|edge| deadhead(edge.ends, edge.cost)));
    cheapest_flow(&arcs, excess, control)
}

/// The sites at which each task should start and end, if the given edges are taken too.
pub(super) fn directions(
    network: &Network,
    skeleton: &Skeleton,
    given: &[usize],
    control: &Control,
) -> Option<Vec<[usize; 2]>> {
    let (is_in_join, _) = skeleton.join(given, control)?;
    let even: Vec<usize> =
        given.iter().copied().chain((0..is_in_join.len()).filter(|&edge| is_in_join[edge])).collect();
    let flow = balancing_flow(network, skeleton, &even, control)?;
    let direction = |(task, &turned): (_, &i64)| {
        let [tail, head] = network.sites_of(network.first_mode(task));
        if turned > 0 { [head, tail] } else { [tail, head] }
    };
    Some(network.tasks().zip(&flow.amounts).map(direction).collect())
}
