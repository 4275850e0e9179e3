//! The nodes and edges that a drawing points out.

use std::collections::{BTreeSet, HashMap, HashSet};

use pathvia::{Cause, NodeId, Route};
use serde::Serialize;

use super::steps::{Step, all_steps};
use crate::write::line::{backup_stops, marked_stops};
use crate::write::report::Report;

/// Why a node is marked. Where marks crowd each other out, the earlier role stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::write) enum Role {
    Cause,
    Bottleneck,
    Start,
    End,
    Stop,
    Backup,
    Required,
    Avoided,
}

pub(in crate::write) struct Mark {
    pub node: NodeId,
    pub role: Role,
    pub text: String,
}

/// One mark a node, in the order of the roles. Stop number `k` is where leg `k` ends.
pub(in crate::write) fn marks(report: &Report, route: Option<&Route>) -> Vec<Mark> {
    let query = &report.resolved.query;
    let mut marks = Vec::<Mark>::new();
    let mut marked = HashMap::new();
    let mut add = |node, role, text: &str| {
        let index = *marked.entry(node).or_insert(marks.len());
        match marks.get_mut(index) {
            None => marks.push(Mark { node, role, text: text.into() }),
            Some(mark) if route.is_some() || matches!(role, Role::Start | Role::End) => {
                mark.text += &format!(",{text}");
            }
            Some(_) => {}
        }
    };
    if let Some(route) = route {
        for (stop, node) in marked_stops(query, route) {
            match stop {
                0 => add(node, Role::Start, "S"),
                _ => add(node, if stop == route.legs.len() { Role::End } else { Role::Stop }, &stop.to_string()),
            }
        }
        route
            .backup
            .iter()
            .flat_map(|backup| backup_stops(backup))
            .for_each(|(node, text)| add(node, Role::Backup, &text));
    } else {
        report.bottleneck().into_iter().for_each(|node| add(node, Role::Bottleneck, "×2"));
        report.culprits().into_iter().for_each(|node| add(node, Role::Cause, "!"));
        query.fixed_start().iter().chain(&query.from_one_of).for_each(|&node| add(node, Role::Start, "S"));
        query.to_one_of.iter().for_each(|&node| add(node, Role::End, "T"));
        query.target.filter(|_| !query.is_round_trip()).into_iter().for_each(|node| add(node, Role::End, "T"));
        let members = query.one_of.iter().chain(&query.exactly_one_of).flatten();
        let in_order = query.before.iter().flat_map(|(first, second)| [first, second]);
        let of_backup = query.backup.iter().flat_map(|backup| &backup.via);
        query
            .via
            .iter()
            .chain(members)
            .chain(in_order)
            .chain(of_backup)
            .for_each(|&node| add(node, Role::Required, ""));
    }
    query.avoid.iter().collect::<BTreeSet<_>>().into_iter().for_each(|&node| add(node, Role::Avoided, "×"));
    marks.sort_by_key(|mark| mark.role);
    marks
}

/// The required or shared edges that rule out every path, and the edges of the dead end or island that holds the cause.
pub(in crate::write) fn cause_edges(report: &Report) -> Vec<Step> {
    let Some(reason) = report.answer.outcome.reason() else { return Vec::new() };
    let mut steps = all_steps(&report.network.graph);
    let is_enclosed = matches!(reason.cause, Cause::Unreachable | Cause::NoWayOut | Cause::DeadEnd);
    let pocket = if is_enclosed { pocket(report, &steps) } else { HashSet::new() };
    let by_id: HashSet<_> = reason.edge_ids.iter().chain(&reason.shared_edge).collect();
    let groups = report.resolved.query.backup.as_ref().and_then(|backup| backup.risk_groups.as_ref());
    let is_at_risk = |edge| {
        let shared = groups.zip(reason.shared_risk_group.as_ref());
        shared.is_some_and(|(groups, name)| groups.of(edge).iter().any(|&group| groups.names()[group] == *name))
    };
    let required: HashSet<_> = reason.edges.iter().flat_map(|&(from, to)| [(from, to), (to, from)]).collect();
    steps.retain(|(from, to, edge)| {
        let is_named = required.contains(&(*from, *to)) || by_id.contains(edge) || is_at_risk(*edge);
        is_named || pocket.contains(from) || pocket.contains(to)
    });
    steps
}

/// What hangs together with the cause without the bottleneck or anything avoided; nothing if that takes in the start.
fn pocket(report: &Report, steps: &[Step]) -> HashSet<NodeId> {
    let (graph, query) = (&report.network.graph, &report.resolved.query);
    let walls: HashSet<_> = query.avoid.iter().copied().chain(report.bottleneck()).collect();
    let closed: HashSet<_> = query.avoid_edges.iter().flat_map(|&(from, to)| [(from, to), (to, from)]).collect();
    let mut joined = petgraph::unionfind::UnionFind::new(graph.node_count());
    let closed_ids: HashSet<_> = query.avoid_edge_ids.iter().collect();
    for (from, to, edge) in steps {
        if !walls.contains(from) && !walls.contains(to) && !closed_ids.contains(edge) && !closed.contains(&(*from, *to))
        {
            joined.union(from.index(), to.index());
        }
    }
    let parts = joined.into_labeling();
    let culprits = report.culprits().into_iter().filter(|node| !walls.contains(node));
    let mut guilty: HashSet<_> = culprits.map(|node| parts[node.index()]).collect();
    // With no start to go by, the pieces of the graph are all alike.
    if query.from_anywhere {
        return HashSet::new();
    }
    for start in query.fixed_start().iter().chain(&query.from_one_of) {
        guilty.remove(&parts[start.index()]);
    }
    graph.nodes().filter(|node| guilty.contains(&parts[node.index()])).collect()
}
