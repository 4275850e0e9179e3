//! The start of a tour, read off the LP's flows.

use super::distances::Distances;
use crate::index::IndexVec;
use crate::solvers::legs::flow::Flow;
use crate::solvers::legs::model::{ClusterSet, TerminalId, Terminals};

/// The heaviest `flows` that form chains, or the sequence alone if those break it. The depot is first and last.
pub(super) fn partial_tour(terminals: &Terminals, distances: &Distances<'_>, flows: &[Flow]) -> Vec<TerminalId> {
    let mut tour = joined_chains(terminals, distances, flows);
    drop_latecomers(terminals, &mut tour);
    let in_sequence = tour.iter().filter(|&&terminal| terminals.is_in_sequence(terminal));
    if !in_sequence.map(|&terminal| terminals.cluster_of(terminal)).eq(terminals.sequence()) {
        tour = vec![TerminalId::DEPOT];
        tour.extend(terminals.sequence().map(|cluster| terminals.first_member(cluster)));
    }
    tour.push(TerminalId::DEPOT);
    tour
}

/// Drops each terminal that should have come before an earlier one.
fn drop_latecomers(terminals: &Terminals, tour: &mut Vec<TerminalId>) {
    let Some(precedence) = terminals.precedence() else { return };
    let mut kept = ClusterSet::empty(terminals.cluster_count());
    tour.retain(|&terminal| {
        let cluster = terminals.cluster_of(terminal);
        let is_in_time = !precedence.later.all(cluster).meets(&kept);
        if is_in_time {
            kept.insert(cluster);
        }
        is_in_time
    });
}

/// Links terminals greedily by flow, then joins the chains nearest first.
fn joined_chains(terminals: &Terminals, distances: &Distances<'_>, flows: &[Flow]) -> Vec<TerminalId> {
    let mut flows = flows.to_vec();
    flows.sort_by(|a, b| b.amount.total_cmp(&a.amount));
    let mut chosen = terminals.for_each_cluster(None);
    let mut next = terminals.for_each_terminal(None);
    let mut has_previous = terminals.for_each_terminal(false);
    // For a terminal at either end of a chain, the one at the other end.
    let mut far_end: IndexVec<TerminalId, TerminalId> = terminals.ids().collect();
    for Flow { from, to, .. } in flows {
        let is_free = |terminal| chosen[terminals.cluster_of(terminal)].is_none_or(|other| other == terminal);
        let joins_two_chains = next[from].is_none() && !has_previous[to] && far_end[from] != to;
        if !(is_free(from) && is_free(to) && joins_two_chains) {
            continue;
        }
        chosen[terminals.cluster_of(from)] = Some(from);
        chosen[terminals.cluster_of(to)] = Some(to);
        next[from] = Some(to);
        has_previous[to] = true;
        let (first, last) = (far_end[from], far_end[to]);
        far_end[first] = last;
        far_end[last] = first;
    }

    let mut starts: Vec<TerminalId> =
        chosen.into_iter().flatten().filter(|&terminal| !has_previous[terminal]).collect();
    let mut tour: Vec<TerminalId> = Vec::new();
    let gap = |tour: &[TerminalId], start| tour.last().map(|&last| distances.between(last, start).to_bits());
    while let Some(nearest) = (0..starts.len()).min_by_key(|&place| gap(&tour, starts[place])) {
        tour.extend(std::iter::successors(Some(starts.swap_remove(nearest)), |&terminal| next[terminal]));
    }
    match tour.iter().position(|&terminal| terminal == TerminalId::DEPOT) {
        Some(place) => tour.rotate_left(place),
        None => tour.insert(0, TerminalId::DEPOT),
    }
    tour
}
