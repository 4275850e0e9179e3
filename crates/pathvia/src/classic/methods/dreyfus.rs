//! Dreyfus's reduction: where nodes may repeat, a best route is a chain of shortest paths between s, the required
//! nodes and t, so only their order is open. That is a travelling salesman problem on the distances.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::search::Search;
use super::{ibaraki_dp, mip};
use crate::classic::instance::{Arc, Instance};
use crate::classic::models::model::{Model, SOLVABLE_ENTRIES};
use crate::classic::models::q;
use crate::classic::refusal::refusal;
use crate::{Error, Method};

/// Up to this many stops the dynamic programme orders them faster than the MIP.
const MOST_STOPS_FOR_TABLE: usize = 15;

/// The most entries in all shortest-path trees together: 1 GiB.
const MOST_TREE_ENTRIES: usize = 1 << 28;

const NODES_PER_CHECK: usize = 4096;

pub(super) fn solve(search: &mut Search) -> Result<(), Error> {
    let instance = search.instance;
    let terminals: Vec<_> = [instance.source].into_iter().chain(instance.stops()).chain([instance.target]).collect();
    let last = terminals.len() - 1;
    Model::check_size(Method::Dreyfus, last.saturating_mul(last * q::ENTRIES_PER_ARC), SOLVABLE_ENTRIES)?;
    if last.saturating_mul(instance.node_count()) > MOST_TREE_ENTRIES {
        let cause = format!("needs too much memory for {last} shortest-path trees of {} nodes", instance.node_count());
        return Err(refusal(Method::Dreyfus, cause));
    }

    let (mut legs, mut trees) = (Vec::new(), Vec::new());
    for (tail, &start) in terminals[..last].iter().enumerate() {
        let Some((distances, parents)) = shortest_paths(start, search) else { return Ok(()) };
        let all = (1..=last).map(|head| Arc { tail, head, length: distances[terminals[head]] });
        legs.extend(all.filter(|leg| leg.head != tail && leg.length.is_finite()));
        trees.push(parents);
    }
    let required = (0..=last).map(|terminal| terminal != 0 && terminal != last).collect();
    let tour = Instance::from_arcs(legs, 0, last, required, vec![None; last + 1]);

    let mut ordering = Search::new(&tour, search.settings, search.control);
    if last - 1 <= MOST_STOPS_FOR_TABLE {
        ibaraki_dp::solve(&mut ordering)?;
    } else {
        mip::solve(q::model(&tour, Method::Dreyfus, SOLVABLE_ENTRIES)?, &mut ordering)?;
    }
    if let Some(order) = &ordering.best {
        // Built from t backwards, as the trees point.
        let mut nodes = vec![instance.target];
        for &tail in order.nodes.iter().rev().skip(1) {
            while let Some(&node) = nodes.last().filter(|&&node| node != terminals[tail]) {
                nodes.push(trees[tail][node] as usize);
            }
        }
        nodes.reverse();
        search.offer(nodes);
    }
    if ordering.is_beaten(ordering.lower_bound()) && ordering.best.is_some() == search.best.is_some() {
        search.conclude();
    } else {
        search.raise_bound(ordering.lower_bound());
    }
    (search.statistics, search.notes) = (ordering.statistics, ordering.notes);
    Ok(())
}

/// Dijkstra's algorithm: each node's distance and parent. `None` if the solve was stopped.
fn shortest_paths(start: usize, search: &Search) -> Option<(Vec<f64>, Vec<u32>)> {
    let instance = search.instance;
    let mut distances = vec![f64::INFINITY; instance.node_count()];
    let mut parents = vec![0; instance.node_count()];
    distances[start] = 0.0;
    // Non-negative floats sort as their bits do.
    let mut queue = BinaryHeap::from([Reverse((0, start))]);
    for count in 0.. {
        let Some(Reverse((distance_bits, node))) = queue.pop() else { break };
        if count % NODES_PER_CHECK == 0 && search.control.should_stop() {
            return None;
        }
        if distance_bits != distances[node].to_bits() {
            continue;
        }
        for arc in &instance.arcs[instance.arcs_from(node)] {
            let distance = distances[node] + arc.length;
            if distance < distances[arc.head] {
                (distances[arc.head], parents[arc.head]) = (distance, node as u32);
                queue.push(Reverse((distance.to_bits(), arc.head)));
            }
        }
    }
    Some((distances, parents))
}
