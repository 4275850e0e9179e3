//! Answers a query by trying everything. It reads only the graph's edge list, and uses neither the
//! engine nor the verifier.

use std::collections::BTreeMap;

use crate::{Budget, Disjoint, EdgeId, Graph, NodeId, Query};

#[derive(Clone, Copy)]
pub(super) struct Step {
    from: NodeId,
    pub to: NodeId,
    pub edge: EdgeId,
    length: f64,
    two_way: bool,
}

impl Step {
    fn is_on(&self, (from, to): (NodeId, NodeId)) -> bool {
        (self.from, self.to) == (from, to) || self.two_way && (self.to, self.from) == (from, to)
    }
}

fn steps_by_tail(graph: &Graph, query: &Query) -> Vec<Vec<Step>> {
    let mut steps = vec![Vec::new(); graph.node_count()];
    for (edge, found) in graph.edge_ids().zip(graph.edges()) {
        let forward = Step { from: found.from, to: found.to, edge, length: found.length, two_way: found.two_way };
        for step in
            std::iter::once(forward).chain(found.two_way.then_some(Step { from: found.to, to: found.from, ..forward }))
        {
            if (step.from != step.to || query.via_edge_ids.contains(&edge))
                && !query.avoid_edge_ids.contains(&edge)
                && !query.avoid.contains(&step.to)
                && !query.avoid_edges.iter().any(|&ends| step.is_on(ends))
            {
                steps[step.from.index()].push(step);
            }
        }
    }
    steps
}

/// What the turns that end with the last of these nodes cost; `None` if one is not allowed.
fn turn_cost(graph: &Graph, query: &Query, nodes: &[NodeId]) -> Option<f64> {
    if let [.., before, node, after] = *nodes
        && before == after
        && graph.turns().limits_u_turns()
    {
        let is_stop = is_stop(query, node);
        let is_after_required =
            required_ends(graph, query).any(|ends| ends == (before, node) || ends == (node, before));
        let leads_elsewhere = |from, to| from == node && to != before && to != node;
        let has_other_way = graph
            .edges()
            .iter()
            .any(|edge| leads_elsewhere(edge.from, edge.to) || edge.two_way && leads_elsewhere(edge.to, edge.from));
        if !is_stop && !is_after_required && has_other_way {
            return None;
        }
    }
    graph.turns().iter().filter(|(turn, _)| nodes.ends_with(turn)).map(|(_, cost)| cost).sum()
}

fn is_stop(query: &Query, node: NodeId) -> bool {
    query.via_all
        || query.via.contains(&node)
        || query.one_of.iter().chain(&query.exactly_one_of).any(|group| group.contains(&node))
        || query.before.iter().any(|&(first, second)| first == node || second == node)
}

fn required_ends<'a>(graph: &'a Graph, query: &'a Query) -> impl Iterator<Item = (NodeId, NodeId)> + 'a {
    query.via_edges.iter().copied().chain(query.via_edge_ids.iter().map(|&id| (graph.edge(id).from, graph.edge(id).to)))
}

fn starts(graph: &Graph, query: &Query) -> Vec<NodeId> {
    let is_named = |&node: &NodeId| {
        is_stop(query, node) || required_ends(graph, query).any(|(from, to)| from == node || to == node)
    };
    let starts_at_stop =
        query.round_trip && graph.turns().limits_u_turns() && graph.nodes().any(|node| is_named(&node));
    let is_start = |node: &NodeId| match &query.from_one_of[..] {
        _ if query.from_anywhere => !starts_at_stop || is_named(node),
        [] => *node == query.source,
        listed => listed.contains(node),
    };
    graph.nodes().filter(|node| is_start(node) && !query.avoid.contains(node)).collect()
}

/// Amounts and limits are drawn as multiples of a tenth, so this counts exactly.
fn tenths(amount: f64) -> u64 {
    (10.0 * amount).round() as u64
}

/// How far a walk has come with each of the query's demands.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Progress {
    /// A bit for each node set that is met.
    sets_met: u64,
    /// A bit for each member of an exactly-one group; likewise for the nodes of `before` whose visit has counted.
    visited: u64,
    counted: u64,
    /// A bit for each required edge.
    edges_met: u64,
    ordered_stops_made: usize,
    ordered_groups_met: usize,
    /// Only on a trail: a bit for each edge.
    edges_taken: u128,
    tenths_spent: Vec<u64>,
}

fn bit(node: NodeId) -> u64 {
    1 << node.index()
}

fn mask(nodes: &[NodeId]) -> u64 {
    nodes.iter().fold(0, |mask, &node| mask | bit(node))
}

/// One path's query, laid out for the searches.
struct Rules<'a> {
    graph: &'a Graph,
    query: &'a Query,
    steps: Vec<Vec<Step>>,
    sequence: Vec<NodeId>,
    /// A path visits a node of each of some sets. For each node, a bit for each set that it is in.
    sets_at: Vec<u64>,
    set_count: u32,
    in_pairs: u64,
}

impl<'a> Rules<'a> {
    fn new(graph: &'a Graph, query: &'a Query) -> Self {
        let required = |node: &NodeId| query.via.contains(node) || query.via_all && !query.avoid.contains(node);
        let groups = query.one_of.iter().chain(&query.exactly_one_of).map(|group| mask(group));
        let sets: Vec<u64> = graph.nodes().filter(required).map(bit).chain(groups).collect();
        let sets_at = |node| sets.iter().enumerate().map(|(place, set)| u64::from(set & bit(node) != 0) << place).sum();
        let mut sequence: Vec<NodeId> = Vec::new();
        for &node in query.via.iter().filter(|_| query.ordered) {
            let is_fixed_end = Some(node) == query.target || !query.has_free_start() && node == query.source;
            if query.revisit || query.trail || !(is_fixed_end || sequence.contains(&node)) {
                sequence.push(node);
            }
        }
        Self {
            graph,
            query,
            steps: steps_by_tail(graph, query),
            sequence,
            sets_at: graph.nodes().map(sets_at).collect(),
            set_count: sets.len() as u32,
            in_pairs: query.before.iter().fold(0, |mask, &(first, second)| mask | bit(first) | bit(second)),
        }
    }

    fn start_at(&self, node: NodeId) -> Option<Progress> {
        self.arrive(Progress { tenths_spent: vec![0; self.query.budgets.len()], ..Progress::default() }, node)
    }

    /// `None` if that breaks a rule.
    fn arrive(&self, mut progress: Progress, node: NodeId) -> Option<Progress> {
        let query = self.query;
        progress.sets_met |= self.sets_at[node.index()];
        progress.visited |= bit(node) & query.exactly_one_of.iter().fold(0, |all, group| all | mask(group));
        if query.before.iter().all(|&(first, second)| second != node || progress.counted & bit(first) != 0) {
            progress.counted |= bit(node) & self.in_pairs;
        }
        progress.ordered_stops_made +=
            self.sequence[progress.ordered_stops_made..].iter().take_while(|&&stop| stop == node).count();
        let groups_left = &query.one_of[progress.ordered_groups_met..];
        progress.ordered_groups_met +=
            groups_left.iter().take_while(|group| query.ordered_groups && group.contains(&node)).count();
        query.exactly_one_of.iter().all(|group| (mask(group) & progress.visited).count_ones() <= 1).then_some(progress)
    }

    fn take(&self, progress: &Progress, step: &Step) -> Option<Progress> {
        let query = self.query;
        let mut progress = progress.clone();
        if query.trail {
            if progress.edges_taken >> step.edge.index() & 1 == 1 {
                return None;
            }
            progress.edges_taken |= 1 << step.edge.index();
        }
        let by_ends = query.via_edges.iter().map(|&ends| step.is_on(ends));
        let met = by_ends.chain(query.via_edge_ids.iter().map(|&id| id == step.edge));
        progress.edges_met |= met.enumerate().map(|(place, met)| u64::from(met) << place).sum::<u64>();
        for (spent, budget) in progress.tenths_spent.iter_mut().zip(&query.budgets) {
            *spent += tenths(budget.amount(step.edge));
        }
        let is_within = |(spent, budget): (&u64, &Budget)| *spent <= tenths(budget.limit);
        progress.tenths_spent.iter().zip(&query.budgets).all(is_within).then(|| self.arrive(progress, step.to))?
    }

    fn is_answer(&self, progress: &Progress, start: NodeId, end: NodeId, has_moved: bool) -> bool {
        let query = self.query;
        let has_arrived = match &query.to_one_of[..] {
            _ if query.is_round_trip() => end == start && has_moved,
            [] => query.target.is_none_or(|target| target == end),
            listed => listed.contains(&end),
        };
        has_arrived
            && progress.sets_met.count_ones() == self.set_count
            && progress.counted == self.in_pairs
            && progress.edges_met.count_ones() as usize == query.via_edges.len() + query.via_edge_ids.len()
            && progress.ordered_stops_made == self.sequence.len()
            && (!query.ordered_groups || progress.ordered_groups_met == query.one_of.len())
    }
}

/// The costs of the `query.best` cheapest answers with distinct node sequences, cheapest first.
pub(super) fn costs(graph: &Graph, query: &Query) -> Vec<f64> {
    if query.backup.is_some() {
        return best_pair(graph, query).into_iter().map(|(_, cost)| cost).collect();
    }
    let rules = Rules::new(graph, query);
    if query.revisit || query.trail {
        let from_each_start = starts(graph, query).into_iter().filter_map(|start| cheapest_walk(&rules, start));
        return from_each_start.reduce(f64::min).into_iter().collect();
    }
    let mut found: BTreeMap<Vec<NodeId>, f64> = BTreeMap::new();
    let mut limit = f64::INFINITY;
    for_each_path(&rules, &mut |nodes, _, cost| {
        let mut key = nodes.to_vec();
        // A cycle from anywhere is the same from each of its nodes.
        if query.from_anywhere && query.round_trip {
            key.pop();
            let lowest = (0..key.len()).min_by_key(|&place| key[place]).unwrap();
            key.rotate_left(lowest);
        }
        let best = found.entry(key).or_insert(cost);
        *best = best.min(cost);
        limit = if query.best == 1 { cost.min(limit) } else { f64::INFINITY };
        limit
    });
    let mut costs: Vec<f64> = found.into_values().collect();
    costs.sort_by(f64::total_cmp);
    costs.truncate(query.best);
    costs
}

/// Hears an answer's nodes, steps and cost, and says below which cost others are still wanted.
type Visitor<'a> = dyn FnMut(&[NodeId], &[Step], f64) -> f64 + 'a;

fn for_each_path(rules: &Rules<'_>, visit: &mut Visitor<'_>) {
    let mut search = Enumeration { rules, visit, nodes: Vec::new(), taken: Vec::new(), limit: f64::INFINITY };
    for start in starts(rules.graph, rules.query) {
        search.nodes = vec![start];
        rules.start_at(start).into_iter().for_each(|progress| search.extend(&progress, bit(start), 0.0));
    }
}

struct Enumeration<'a, 'b> {
    rules: &'a Rules<'a>,
    visit: &'a mut Visitor<'b>,
    nodes: Vec<NodeId>,
    taken: Vec<Step>,
    limit: f64,
}

impl Enumeration<'_, '_> {
    fn extend(&mut self, progress: &Progress, visited: u64, cost: f64) {
        let Rules { graph, query, steps, .. } = self.rules;
        let (start, last) = (self.nodes[0], self.nodes[self.nodes.len() - 1]);
        let has_moved = !self.taken.is_empty();
        if self.rules.is_answer(progress, start, last, has_moved) {
            self.limit = (self.visit)(&self.nodes, &self.taken, cost);
        }
        if has_moved && (last == start || Some(last) == query.target) {
            return;
        }
        for step in &steps[last.index()] {
            let may_enter = visited & bit(step.to) == 0 || query.is_round_trip() && step.to == start;
            let is_new_edge = self.taken.last().is_none_or(|last| last.edge != step.edge);
            if !(may_enter && is_new_edge && cost + step.length < self.limit) {
                continue;
            }
            self.nodes.push(step.to);
            self.taken.push(*step);
            if let Some((turn_cost, next)) = turn_cost(graph, query, &self.nodes).zip(self.rules.take(progress, step)) {
                self.extend(&next, visited | bit(step.to), cost + (step.length + turn_cost));
            }
            self.nodes.pop();
            self.taken.pop();
        }
    }
}

/// Every answer for the first path by itself and for the backup by itself, each with its cost.
pub(super) fn paths_of_pair(graph: &Graph, query: &Query) -> [Vec<(Vec<Step>, f64)>; 2] {
    let backup = Query {
        target: query.target,
        via: query.backup.as_ref().unwrap().via.clone(),
        avoid: query.avoid.clone(),
        avoid_edges: query.avoid_edges.clone(),
        avoid_edge_ids: query.avoid_edge_ids.clone(),
        budgets: query.budgets.clone(),
        ..Query::new(query.source)
    };
    [query, &backup].map(|query| {
        let mut paths = Vec::new();
        for_each_path(&Rules::new(graph, query), &mut |_, steps, cost| {
            paths.push((steps.to_vec(), cost));
            f64::INFINITY
        });
        paths
    })
}

/// The shared edges and the total cost of the best pair.
pub(super) fn best_pair(graph: &Graph, query: &Query) -> Option<(usize, f64)> {
    let backup = query.backup.as_ref()?;
    let risks = |step: &Step| {
        backup.risk_groups.iter().flat_map(|groups| groups.of(step.edge)).fold(0u64, |mask, group| mask | 1 << group)
    };
    let [firsts, seconds] = paths_of_pair(graph, query).map(|paths| {
        let summary = |(steps, cost): (Vec<Step>, f64)| {
            let inner = steps[1..].iter().fold(0, |mask, step| mask | bit(step.from));
            let edges = steps.iter().fold(0u128, |mask, step| mask | 1 << step.edge.index());
            (inner, edges, steps.iter().fold(0, |mask, step| mask | risks(step)), cost)
        };
        paths.into_iter().map(summary).collect::<Vec<_>>()
    });
    let pairs = firsts.iter().flat_map(|one| seconds.iter().map(move |other| (one, other)));
    let allowed = pairs.filter(|(one, other)| {
        (backup.disjoint == Disjoint::Edge || one.0 & other.0 == 0)
            && (backup.allow_sharing || one.1 & other.1 == 0)
            && one.2 & other.2 == 0
    });
    let scores = allowed.map(|(one, other)| ((one.1 & other.1).count_ones() as usize, one.3 + other.3));
    scores.min_by(|a, b| a.partial_cmp(b).unwrap())
}

/// Bellman-Ford over all that matters about a walk so far: its progress, whether it has moved, and as many of its last
/// nodes as a turn needs.
fn cheapest_walk(rules: &Rules<'_>, start: NodeId) -> Option<f64> {
    let Rules { graph, query, steps, .. } = rules;
    let longest_turn = graph.turns().iter().map(|(turn, _)| turn.len()).max().unwrap_or(3);
    let remembered = if graph.turns().is_empty() { 1 } else { longest_turn - 1 };
    let first = (rules.start_at(start)?, false, vec![start]);
    let mut best = BTreeMap::from([(first.clone(), 0.0)]);
    let mut pending = std::collections::VecDeque::from([first]);
    while let Some(state) = pending.pop_front() {
        let (progress, _, last_nodes) = &state;
        for step in &steps[last_nodes[last_nodes.len() - 1].index()] {
            let nodes = [&last_nodes[..], &[step.to]].concat();
            let Some((turn_cost, progress)) = turn_cost(graph, query, &nodes).zip(rules.take(progress, step)) else {
                continue;
            };
            let next = (progress, true, nodes[nodes.len().saturating_sub(remembered)..].to_vec());
            let cost = best[&state] + (step.length + turn_cost);
            if best.get(&next).is_none_or(|&known| cost < known) {
                best.insert(next.clone(), cost);
                pending.push_back(next);
            }
        }
    }
    let answers = best.into_iter().filter(|((progress, has_moved, nodes), _)| {
        rules.is_answer(progress, start, nodes[nodes.len() - 1], *has_moved)
    });
    answers.map(|(_, cost)| cost).reduce(f64::min)
}
