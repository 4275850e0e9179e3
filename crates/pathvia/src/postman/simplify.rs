//! Shrinks a network to what its tasks need. Every tour keeps its cost.

use super::contraction::Contraction;
use super::network::{Mode, ModeId, Network, TaskId, digraph};
use crate::control::Control;
use crate::digraph::{Digraph, Node, OutArc};
use crate::index::IndexVec;
use crate::paths::Dijkstra;
use crate::problem::Ending;

/// Covers the rounding of sums that are taken in different orders.
const SUM_MARGIN: f64 = 1.0 + 1e-9;

/// The error is a proof if some task cannot be reached and left.
pub(super) fn simplified(network: &Network, control: &Control) -> Result<Network, Ending> {
    let graphs = [&network.graph, &network.graph.reversed()];
    let modes = live_modes(network, graphs, control)?;
    let is_near = near_vertices(graphs, &modes, control)?;
    let mut is_key = network.graph.for_each_node(false);
    modes.iter().flat_map(|mode| [mode.entry, mode.exit]).for_each(|vertex| is_key[vertex] = true);

    let near_arcs = network.arcs().filter(|&(tail, head, _)| is_near[tail] && is_near[head]);
    let mut contraction = Contraction::new(network.vertex_count(), near_arcs);
    contraction.run(&is_key, control);
    if control.should_stop() {
        return Err(Ending::Stopped);
    }

    let mut numbers: IndexVec<Node, Option<Node>> = network.graph.for_each_node(None);
    let mut first_at = numbers.clone();
    let mut sites: IndexVec<Node, Node> = IndexVec::new();
    let mut number = |vertex: Node| {
        *numbers[vertex].get_or_insert_with(|| {
            let new = sites.next_idx();
            sites.push(if is_key[vertex] { *first_at[network.sites[vertex]].get_or_insert(new) } else { new })
        })
    };
    let modes = modes.iter().map(|mode| Mode { entry: number(mode.entry), exit: number(mode.exit), ..*mode }).collect();
    let mut arcs = Vec::new();
    for (tail, head, length) in contraction.arcs() {
        arcs.push((number(tail), OutArc::new(number(head), length)));
        // Ties may have been broken differently in the two directions.
        if network.is_two_way && !network.hubs.contains(&tail) && !network.hubs.contains(&head) {
            arcs.push((number(head), OutArc::new(number(tail), length)));
        }
    }
    let hubs = network.hubs.iter().map(|&hub| number(hub)).collect();
    Ok(Network::new(digraph(sites.len(), arcs), modes, sites, hubs, network.is_two_way))
}

pub(super) fn distances_from(
    graph: &Digraph,
    roots: impl IntoIterator<Item = Node>,
    control: &Control,
) -> Result<IndexVec<Node, f64>, Ending> {
    let mut search = Dijkstra::default();
    search.reset(graph.node_count());
    for root in roots {
        search.reach(root, 0.0, root);
    }
    let mut settled = 0;
    while let Some((vertex, distance)) = search.settle() {
        settled += 1;
        if control.should_stop_at(settled) {
            return Err(Ending::Stopped);
        }
        for arc in graph.arcs_from(vertex) {
            search.reach(arc.head, distance + arc.length, vertex);
        }
    }
    Ok(graph.nodes().map(|vertex| search.distance(vertex)).collect())
}

/// Those that can come after task 0 and before it. Arcs run beside every mode but the closing's.
fn live_modes(network: &Network, [forward, backward]: [&Digraph; 2], control: &Control) -> Result<Vec<Mode>, Ending> {
    let first = TaskId::new(0);
    let first_modes = || network.modes_of(first).map(|mode: ModeId| network.modes[mode]);
    let after = distances_from(forward, first_modes().map(|mode| mode.exit), control)?;
    let before = distances_from(backward, first_modes().map(|mode| mode.entry), control)?;
    let is_live = |mode: &&Mode| mode.task == first || (after[mode.entry] + before[mode.exit]).is_finite();
    let modes: Vec<Mode> = network.modes.iter().filter(is_live).copied().collect();
    let live_tasks = modes.chunk_by(|one, other| one.task == other.task).count();
    if live_tasks < network.tasks().len() { Err(Ending::Proved) } else { Ok(modes) }
}

/// The vertices that may be on a shortest path from an exit to an entry. None of those is longer than the longest way
/// through a root; which is infinite, unless the root can come between any two.
fn near_vertices(
    [forward, backward]: [&Digraph; 2],
    modes: &[Mode],
    control: &Control,
) -> Result<IndexVec<Node, bool>, Ending> {
    let (exits, entries) = (|| modes.iter().map(|mode| mode.exit), || modes.iter().map(|mode| mode.entry));
    let root = modes[modes.len() / 2].exit;
    let (from_root, to_root) = (distances_from(forward, [root], control)?, distances_from(backward, [root], control)?);
    let longest = exits().map(|exit| to_root[exit]).fold(0.0, f64::max)
        + entries().map(|entry| from_root[entry]).fold(0.0, f64::max);
    let (after, before) = (distances_from(forward, exits(), control)?, distances_from(backward, entries(), control)?);
    let shortest = forward.nodes().map(|vertex| after[vertex] + before[vertex]);
    Ok(shortest.map(|shortest| shortest.is_finite() && shortest <= longest * SUM_MARGIN).collect())
}
