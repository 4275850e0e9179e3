//! Answers a query by trying everything. It reads only the graph's edge list, and uses neither the
//! engine nor the verifier.

use std::collections::BTreeMap;

use crate::{Graph, NodeId, Query};

#[derive(Clone, Copy)]
struct Step {
    from: NodeId,
    to: NodeId,
    edge: usize,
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
    for (edge, found) in graph.edges().iter().enumerate() {
        let forward = Step { from: found.from, to: found.to, edge, length: found.length, two_way: found.two_way };
        for step in
            std::iter::once(forward).chain(found.two_way.then_some(Step { from: found.to, to: found.from, ..forward }))
        {
            if step.from != step.to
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
        let is_stop =
            query.via_all || query.via.contains(&node) || query.one_of.iter().any(|group| group.contains(&node));
        let is_after_required = query.via_edges.iter().any(|&ends| ends == (before, node) || ends == (node, before));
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

/// Sets of which a path must visit a node, in any order.
fn node_sets(graph: &Graph, query: &Query) -> Vec<Vec<NodeId>> {
    let required = |node: &NodeId| query.via.contains(node) || query.via_all && !query.avoid.contains(node);
    graph.nodes().filter(required).map(|node| vec![node]).chain(query.one_of.iter().cloned()).collect()
}

/// The costs of the `query.best` cheapest answers with distinct node sequences, cheapest first.
pub(super) fn costs(graph: &Graph, query: &Query) -> Vec<f64> {
    if query.revisit {
        return cheapest_walk(graph, query).into_iter().collect();
    }
    let (steps, sets) = (steps_by_tail(graph, query), node_sets(graph, query));
    let masks = sets.iter().map(|set| set.iter().fold(0, |mask, node| mask | 1 << node.index())).collect();
    let mut search = Enumeration { graph, query, steps, masks, found: BTreeMap::new(), limit: f64::INFINITY };
    search.extend(&mut vec![query.source], &mut Vec::new(), 1 << query.source.index(), 0.0);
    let mut costs: Vec<f64> = search.found.into_values().collect();
    costs.sort_by(f64::total_cmp);
    costs.truncate(query.best);
    costs
}

struct Enumeration<'a> {
    graph: &'a Graph,
    query: &'a Query,
    steps: Vec<Vec<Step>>,
    /// The node sets, with a bit for each node.
    masks: Vec<u64>,
    found: BTreeMap<Vec<NodeId>, f64>,
    /// When only the best path is wanted, its cost so far.
    limit: f64,
}

impl Enumeration<'_> {
    fn extend(&mut self, nodes: &mut Vec<NodeId>, taken: &mut Vec<Step>, visited: u64, cost: f64) {
        let last = nodes[nodes.len() - 1];
        let has_arrived = self.query.target == Some(last) && !taken.is_empty();
        if (has_arrived || self.query.target.is_none())
            && self.masks.iter().all(|mask| mask & visited != 0)
            && self.is_answer(nodes, taken)
        {
            let best = self.found.entry(nodes.clone()).or_insert(cost);
            *best = best.min(cost);
            self.limit = if self.query.best == 1 { cost.min(self.limit) } else { f64::INFINITY };
        }
        for index in 0..if has_arrived { 0 } else { self.steps[last.index()].len() } {
            let step = self.steps[last.index()][index];
            let may_enter = visited >> step.to.index() & 1 == 0 || self.query.target == Some(step.to);
            if may_enter && cost + step.length < self.limit && taken.last().is_none_or(|last| last.edge != step.edge) {
                nodes.push(step.to);
                taken.push(step);
                if let Some(turn_cost) = turn_cost(self.graph, self.query, nodes) {
                    self.extend(nodes, taken, visited | 1 << step.to.index(), cost + (step.length + turn_cost));
                }
                nodes.pop();
                taken.pop();
            }
        }
    }

    fn is_answer(&self, nodes: &[NodeId], taken: &[Step]) -> bool {
        let query = self.query;
        let inner = nodes.iter().filter(|&&node| node != query.source && Some(node) != query.target);
        query.via_edges.iter().all(|&ends| taken.iter().any(|step| step.is_on(ends)))
            && (!query.ordered || inner.filter_map(|node| query.via.iter().position(|stop| stop == node)).is_sorted())
    }
}

/// All that matters about a walk so far.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    /// As many as a turn needs: one with no turn rules, and otherwise at least the last edge's.
    last_nodes: Vec<NodeId>,
    /// A bit for each node set, and then for each required edge.
    met: u64,
    ordered_stops_made: usize,
    has_moved: bool,
}

/// Bellman-Ford over the states.
fn cheapest_walk(graph: &Graph, query: &Query) -> Option<f64> {
    let (steps, sets) = (steps_by_tail(graph, query), node_sets(graph, query));
    let sequence: &[NodeId] = if query.ordered { &query.via } else { &[] };
    let longest_turn = graph.turns().iter().map(|(turn, _)| turn.len()).max().unwrap_or(3);
    let remembered = if graph.turns().is_empty() { 1 } else { longest_turn - 1 };
    let bits =
        |met: &mut dyn Iterator<Item = bool>| met.enumerate().map(|(bit, met)| u64::from(met) << bit).sum::<u64>();
    let arrive = |nodes: &[NodeId], met: u64, made: usize| {
        let node = nodes[nodes.len() - 1];
        State {
            last_nodes: nodes[nodes.len().saturating_sub(remembered)..].to_vec(),
            met: met | bits(&mut sets.iter().map(|set| set.contains(&node))),
            ordered_stops_made: made + sequence[made..].iter().take_while(|&&stop| stop == node).count(),
            has_moved: nodes.len() > 1,
        }
    };
    let start = arrive(&[query.source], 0, 0);
    let mut best = BTreeMap::from([(start.clone(), 0.0)]);
    let mut pending = std::collections::VecDeque::from([start]);
    while let Some(state) = pending.pop_front() {
        for step in &steps[state.last_nodes[state.last_nodes.len() - 1].index()] {
            let nodes = [&state.last_nodes[..], &[step.to]].concat();
            let Some(turn_cost) = turn_cost(graph, query, &nodes) else { continue };
            let edges_met = bits(&mut query.via_edges.iter().map(|&ends| step.is_on(ends))) << sets.len();
            let next = arrive(&nodes, state.met | edges_met, state.ordered_stops_made);
            let cost = best[&state] + (step.length + turn_cost);
            if best.get(&next).is_none_or(|&known| cost < known) {
                best.insert(next.clone(), cost);
                pending.push_back(next);
            }
        }
    }
    let is_answer = |state: &State| {
        query.target.is_none_or(|target| state.last_nodes.last() == Some(&target))
            && state.met.count_ones() as usize == sets.len() + query.via_edges.len()
            && state.ordered_stops_made == sequence.len()
            && (state.has_moved || !query.is_round_trip())
    };
    best.into_iter().filter(|(state, _)| is_answer(state)).map(|(_, cost)| cost).reduce(f64::min)
}
