//! The LP's solution, summed over the legs with the same ends.

use super::model::{ClusterId, TerminalId, Terminals};

/// The total from one terminal to another, or from one cluster to another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Flow<End = TerminalId> {
    pub from: End,
    pub to: End,
    pub amount: f64,
}

/// Adds up the flows that share both ends, and sorts them.
pub(super) fn merged<End: Copy + Ord>(flows: impl Iterator<Item = Flow<End>>) -> Vec<Flow<End>> {
    let mut flows: Vec<_> = flows.collect();
    flows.sort_by_key(|flow| (flow.from, flow.to));
    flows.dedup_by(|next, kept| {
        let has_same_ends = (next.from, next.to) == (kept.from, kept.to);
        if has_same_ends {
            kept.amount += next.amount;
        }
        has_same_ends
    });
    flows
}

pub(super) fn between_clusters(terminals: &Terminals, flows: &[Flow]) -> Vec<Flow<ClusterId>> {
    merged(flows.iter().map(|flow| of_clusters(terminals, flow)))
}

/// The total between each two clusters, both ways together, from the lower to the higher.
pub(super) fn undirected(terminals: &Terminals, flows: &[Flow]) -> Vec<Flow<ClusterId>> {
    let unordered = |flow: Flow<ClusterId>| Flow { from: flow.from.min(flow.to), to: flow.from.max(flow.to), ..flow };
    merged(flows.iter().map(|flow| unordered(of_clusters(terminals, flow))))
}

fn of_clusters(terminals: &Terminals, flow: &Flow) -> Flow<ClusterId> {
    Flow { from: terminals.cluster_of(flow.from), to: terminals.cluster_of(flow.to), amount: flow.amount }
}
