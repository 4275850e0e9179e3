//! The nodes and edges that a drawing points out.

use std::collections::{BTreeSet, HashMap, HashSet};

use pathvia::{Cause, NodeId, Route};
use serde::Serialize;

use super::steps::{Step, all_steps};
use crate::write::line::distinct_stops;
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
        for (stop, node) in distinct_stops(route).enumerate() {
            match stop {
                0 => add(node, Role::Start, "S"),
                _ => add(node, if stop == route.legs.len() { Role::End } else { Role::Stop }, &stop.to_string()),
            }
        }
    } else {
        report.bottleneck().into_iter().for_each(|node| add(node, Role::Bottleneck, "×2"));
        report.culprits().into_iter().for_each(|node| add(node, Role::Cause, "!"));
        add(query.source, Role::Start, "S");
        query.target.filter(|_| !query.is_round_trip()).into_iter().for_each(|node| add(node, Role::End, "T"));
        query.via.iter().chain(query.one_of.iter().flatten()).for_each(|&node| add(node, Role::Required, ""));
    }
    query.avoid.iter().collect::<BTreeSet<_>>().into_iter().for_each(|&node| add(node, Role::Avoided, "×"));
    marks.sort_by_key(|mark| mark.role);
    marks
}

/// The required edges that rule out every path, and the edges of the dead end or island that holds the cause.
pub(in crate::write) fn cause_edges(report: &Report) -> Vec<Step> {
    let Some(reason) = report.answer.outcome.reason() else { return Vec::new() };
    let mut steps = all_steps(&report.network.graph);
    let pocket = if reason.cause == Cause::Conflict { HashSet::new() } else { pocket(report, &steps) };
    let required: HashSet<_> = reason.edges.iter().flat_map(|&(from, to)| [(from, to), (to, from)]).collect();
    steps.retain(|(from, to, _)| pocket.contains(from) || pocket.contains(to) || required.contains(&(*from, *to)));
    steps
}

/// What hangs together with the cause without the bottleneck or anything avoided; nothing if that takes in the start.
fn pocket(report: &Report, steps: &[Step]) -> HashSet<NodeId> {
    let (graph, query) = (&report.network.graph, &report.resolved.query);
    let walls: HashSet<_> = query.avoid.iter().copied().chain(report.bottleneck()).collect();
    let closed: HashSet<_> = query.avoid_edges.iter().flat_map(|&(from, to)| [(from, to), (to, from)]).collect();
    let mut joined = petgraph::unionfind::UnionFind::new(graph.node_count());
    for (from, to, _) in steps {
        if !walls.contains(from) && !walls.contains(to) && !closed.contains(&(*from, *to)) {
            joined.union(from.index(), to.index());
        }
    }
    let parts = joined.into_labeling();
    let culprits = report.culprits().into_iter().filter(|node| !walls.contains(node));
    let mut guilty: HashSet<_> = culprits.map(|node| parts[node.index()]).collect();
    guilty.remove(&parts[query.source.index()]);
    graph.nodes().filter(|node| guilty.contains(&parts[node.index()])).collect()
}
