//! Rules that the translations leave out, because few paths break them. A part whose best path does is split into
//! parts that hold all its other paths.

use rustc_hash::FxHashSet;

use crate::finding::Claim;
use crate::requirements::round_trip_starts;
use crate::translate::Branch;
use crate::{Graph, NodeId, Query};

/// The parts that cover all paths, the most promising last. A round trip gets one for each start.
pub(super) fn first_parts(graph: &Graph, query: &Query) -> Vec<Branch> {
    if !(query.is_round_trip() && query.has_free_start()) {
        return vec![Branch::default()];
    }
    let from = |start| {
        let mut branch = Branch::default();
        branch.restrictions.start = Some(start);
        branch
    };
    round_trip_starts(graph.prepared().streets(graph.topology()), query).into_iter().rev().map(from).collect()
}

/// `None` if the claim breaks no rule.
pub(super) fn parts_without(query: &Query, branch: &Branch, claim: &Claim) -> Option<[Branch; 2]> {
    let mut parts = [branch.clone(), branch.clone()];
    if let Some((group, member)) = overfull_group(query, claim) {
        // A path holds this member and no other, or not this one.
        parts[0].restrictions.avoided.push(member);
        parts[1].restrictions.avoided.extend(group.iter().filter(|&&other| other != member));
    } else {
        // One of the two paths keeps out of the group.
        let group = shared_risk_group(query, claim)?;
        for (path, part) in parts.iter_mut().enumerate() {
            part.restrictions.barred_risk_groups[path].push(group);
        }
    }
    Some(parts)
}

/// An exactly-one group of which the path holds several nodes, and one of those.
fn overfull_group<'a>(query: &'a Query, claim: &Claim) -> Option<(&'a [NodeId], NodeId)> {
    let visited: FxHashSet<&NodeId> = claim.nodes.iter().take_while(|_| !query.exactly_one_of.is_empty()).collect();
    query.exactly_one_of.iter().find_map(|group| {
        let mut held = group.iter().filter(|node| visited.contains(node));
        let first = *held.next()?;
        held.any(|&other| other != first).then_some((&group[..], first))
    })
}

fn shared_risk_group(query: &Query, claim: &Claim) -> Option<usize> {
    let groups = query.backup.as_ref()?.risk_groups.as_ref()?;
    let groups_of = |path: &Claim| -> FxHashSet<usize> {
        path.edges.iter().flatten().flat_map(|&edge| groups.of(edge)).copied().collect()
    };
    groups_of(claim).intersection(&groups_of(claim.backup.as_ref()?)).copied().min()
}

/// Whether two round trips are one cycle, started at different nodes.
pub(super) fn is_same_cycle(one: &Claim, other: &Claim) -> bool {
    let (one, other) = (&one.nodes[1..], &other.nodes[1..]);
    let shift = other.iter().position(|node| Some(node) == one.first());
    shift.is_some_and(|shift| one.iter().eq(other[shift..].iter().chain(&other[..shift])))
}
