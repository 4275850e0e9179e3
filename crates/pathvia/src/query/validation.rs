//! Refuses a query that contradicts itself or does not fit its graph.

use rustc_hash::{FxHashMap, FxHashSet};

use super::backup::Disjoint;
use super::definition::Query;
use crate::{EdgeId, Error, Graph, MAX_LENGTH, NodeId};

impl Query {
    /// Refuses a query that contradicts itself or does not fit the graph, naming both sides.
    pub fn validate(&self, graph: &Graph) -> Result<(), Error> {
        let contradiction = foreign_part(self, graph)
            .or_else(|| clash_of_options(self))
            .or_else(|| bad_budget(self, graph))
            .or_else(|| avoided_node_conflict(self, graph))
            .or_else(|| avoided_choice(self, graph))
            .or_else(|| required_edge_conflict(self, graph))
            .or_else(|| required_id_conflict(self, graph))
            .or_else(|| circular_order(self, graph));
        contradiction.map_or(Ok(()), |message| Err(Error::InvalidQuery(message)))
    }
}

fn foreign_part(query: &Query, graph: &Graph) -> Option<String> {
    let pairs = query.via_edges.iter().chain(&query.avoid_edges).flat_map(|&(from, to)| [from, to]);
    let ends = query.listed_starts().iter().chain(query.listed_ends()).copied();
    let mut nodes =
        query.stops().chain(query.backup_stops()).chain(query.avoid.iter().copied()).chain(pairs).chain(ends);
    if nodes.any(|node| node.index() >= graph.node_count()) {
        return Some("the query holds a node of another graph".into());
    }
    if query.via_edge_ids.iter().chain(&query.avoid_edge_ids).any(|edge| edge.index() >= graph.edge_count()) {
        return Some("the query holds an edge of another graph".into());
    }
    let risk_groups = query.backup.as_ref()?.risk_groups.as_ref()?;
    (risk_groups.edge_count() != graph.edge_count()).then(|| "the risk groups are those of another graph".into())
}

fn clash_of_options(query: &Query) -> Option<String> {
    if query.best == 0 {
        return Some("the number of best paths must be at least 1".into());
    }
    let is_ranked = query.best > 1;
    let has_backup = query.backup.is_some();
    let has_ends_to_choose = !query.to_one_of.is_empty();
    let has_other_end = query.target.is_some_and(|target| query.has_free_start() || target != query.source);
    let shares_despite_nodes =
        query.backup.as_ref().is_some_and(|backup| backup.allow_sharing && backup.disjoint == Disjoint::Node);
    const SAME_ENDS: &str = "both paths lead from one given node to another";
    let clashes = [
        (is_ranked && query.revisit, "`best` and `revisit`", "the k best paths are elementary"),
        (is_ranked && query.trail, "`best` and `trail`", "the k best paths are elementary"),
        (is_ranked && has_backup, "`best` and `backup`", "only the best pair of paths is found"),
        (
            query.trail && query.revisit,
            "`trail` and `revisit`",
            "one forbids repeating an edge, and the other allows it",
        ),
        (has_backup && query.revisit, "`backup` and `revisit`", "both paths are elementary"),
        (has_backup && query.trail, "`backup` and `trail`", "both paths are elementary"),
        (has_backup && query.is_round_trip(), "`backup` and `round_trip`", SAME_ENDS),
        (has_backup && query.from_anywhere, "`backup` and `from_anywhere`", SAME_ENDS),
        (has_backup && query.has_free_start(), "`backup` and `from_one_of`", SAME_ENDS),
        (has_backup && has_ends_to_choose, "`backup` and `to_one_of`", SAME_ENDS),
        (has_backup && query.target.is_none(), "`backup` and a free end", SAME_ENDS),
        (shares_despite_nodes, "`allow_sharing` and a `backup` by node", "only edges can be shared"),
        (
            query.from_anywhere && !query.from_one_of.is_empty(),
            "`from_anywhere` and `from_one_of`",
            "each gives the start",
        ),
        (has_ends_to_choose && query.is_round_trip(), "`to_one_of` and `round_trip`", "each gives the end"),
        (has_ends_to_choose && query.target.is_some(), "`to_one_of` and `to`", "each gives the end"),
        (query.round_trip && has_other_end, "`round_trip` and `to`", "each gives the end"),
    ];
    let (_, sides, cause) = clashes.into_iter().find(|&(holds, _, _)| holds)?;
    Some(format!("{sides} do not combine: {cause}"))
}

fn bad_budget(query: &Query, graph: &Graph) -> Option<String> {
    let is_in_range = |number: &f64| (0.0..=MAX_LENGTH).contains(number);
    query.budgets.iter().find_map(|budget| {
        let name = &budget.name;
        if !is_in_range(&budget.limit) {
            return Some(format!("the budget for {name:?} is {}, which is not a number from 0 to 1e100", budget.limit));
        }
        let amounts = budget.amounts()?;
        if amounts.len() != graph.edge_count() {
            return Some(format!("the amounts of the budget for {name:?} are those of another graph"));
        }
        let place = amounts.iter().position(|amount| !is_in_range(amount))?;
        let edge = edge_name(graph, EdgeId(place as u32));
        Some(format!("the {edge} has {} for {name:?}, which is not a number from 0 to 1e100", amounts[place]))
    })
}

fn avoided_node_conflict(query: &Query, graph: &Graph) -> Option<String> {
    let avoided: FxHashSet<NodeId> = query.avoid.iter().copied().collect();
    let in_order = query.before.iter().flat_map(|&(first, second)| [first, second]);
    let required = query.via.iter().copied().chain(in_order).chain(query.backup_stops());
    let edge_ends = query.required_edge_ends(graph.edges()).flat_map(|(from, to)| [from, to]);
    let mut roles = (query.fixed_start().into_iter().map(|source| (source, "the start")))
        .chain(query.target.map(|target| (target, "the end")))
        .chain(required.map(|node| (node, "required")))
        .chain(edge_ends.map(|end| (end, "on a required edge")));
    let (node, role) = roles.find(|(node, _)| avoided.contains(node))?;
    Some(format!("node {:?} is both {role} and avoided", graph.name(node)))
}

fn avoided_choice(query: &Query, graph: &Graph) -> Option<String> {
    let avoided: FxHashSet<NodeId> = query.avoid.iter().copied().collect();
    if query.from_anywhere && avoided.len() == graph.node_count() {
        return Some("the path may start anywhere, but no node is left that is not avoided".into());
    }
    let groups = query.one_of.iter().chain(&query.exactly_one_of).map(|group| (group, "required"));
    let ends = [(&query.from_one_of, "the start"), (&query.to_one_of, "the end")];
    let mut choices = groups.chain(ends.into_iter().filter(|(nodes, _)| !nodes.is_empty()));
    let (nodes, role) = choices.find(|(nodes, _)| nodes.iter().all(|node| avoided.contains(node)))?;
    if nodes.is_empty() {
        return Some("a one-of group is empty".into());
    }
    let names: Vec<_> = nodes.iter().map(|&node| format!("{:?}", graph.name(node))).collect();
    Some(format!("one of {} is {role}, but each of them is avoided", names.join(", ")))
}

fn required_edge_conflict(query: &Query, graph: &Graph) -> Option<String> {
    let closings = Closings::new(query);
    // For each pair of neighbours, whether an edge that is not avoided joins them. Each tail is looked at once.
    let mut is_open: FxHashMap<(NodeId, NodeId), bool> = FxHashMap::default();
    for from in query.via_edges.iter().map(|&(from, _)| from).collect::<FxHashSet<_>>() {
        for (to, edge) in graph.steps_from(from) {
            *is_open.entry((from, to)).or_default() |= !closings.close(graph, edge);
        }
    }
    query.via_edges.iter().find_map(|&(from, to)| {
        let name = || format!("edge from {:?} to {:?}", graph.name(from), graph.name(to));
        match is_open.get(&(from, to)) {
            _ if from == to => Some(format!("the {} is required, but self-loops are never taken", name())),
            None => Some(format!("an {} is required, but the graph has none", name())),
            Some(false) => Some(format!("the {} is both required and avoided", name())),
            Some(true) => None,
        }
    })
}

fn required_id_conflict(query: &Query, graph: &Graph) -> Option<String> {
    let closings = Closings::new(query);
    let closed = query.via_edge_ids.iter().find(|&&edge| closings.close(graph, edge))?;
    Some(format!("the {} is both required and avoided", edge_name(graph, *closed)))
}

fn edge_name(graph: &Graph, edge: EdgeId) -> String {
    let edge = graph.edge(edge);
    format!("edge from {:?} to {:?}", graph.name(edge.from), graph.name(edge.to))
}

/// The edges that a query avoids.
struct Closings {
    by_ends: FxHashSet<(NodeId, NodeId)>,
    by_id: FxHashSet<EdgeId>,
}

impl Closings {
    fn new(query: &Query) -> Self {
        Self {
            by_ends: query.avoid_edges.iter().copied().collect(),
            by_id: query.avoid_edge_ids.iter().copied().collect(),
        }
    }

    fn close(&self, graph: &Graph, id: EdgeId) -> bool {
        let edge = graph.edge(id);
        self.by_id.contains(&id)
            || self.by_ends.contains(&(edge.from, edge.to))
            || edge.two_way && self.by_ends.contains(&(edge.to, edge.from))
    }
}

fn circular_order(query: &Query, graph: &Graph) -> Option<String> {
    let sorted: FxHashSet<NodeId> = query.nodes_in_order().into_iter().collect();
    // Each node that could not be sorted has a predecessor that could not either, so going back must come round.
    let unsorted = query.before.iter().filter(|(first, _)| !sorted.contains(first));
    let predecessor: FxHashMap<NodeId, NodeId> = unsorted.clone().map(|&(first, second)| (second, first)).collect();
    let mut node = unsorted.map(|&(first, _)| first).next()?;
    let mut seen = FxHashSet::default();
    while seen.insert(node) {
        node = predecessor[&node];
    }
    let mut cycle = vec![node];
    while cycle.len() == 1 || cycle.last() != Some(&node) {
        cycle.push(predecessor[&cycle[cycle.len() - 1]]);
    }
    let names: Vec<_> = cycle.iter().rev().map(|&node| format!("{:?}", graph.name(node))).collect();
    Some(format!("the `before` pairs go round in a circle: {}", names.join(" before ")))
}
