//! Checks a path against a graph and a query. It shares no code with any solver.

use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap as HashMap, FxHashSet as HashSet};

use crate::{EdgeId, Graph, Leg, NodeId, Query, Route};

/// How a path fails a query.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Violation {
    /// The fault, in the user's node names.
    pub message: String,
    /// The index in the path of the node at fault, where there is one.
    pub position: Option<usize>,
}

fn fault_at<T>(position: usize, message: String) -> Result<T, Violation> {
    Err(Violation { message, position: Some(position) })
}

fn fault<T>(message: String) -> Result<T, Violation> {
    Err(Violation { message, position: None })
}

/// Checks that `nodes` is a path that answers `query`, and prices it with the cheapest usable edges.
/// This says nothing about whether a cheaper path exists.
pub fn verify(graph: &Graph, query: &Query, nodes: &[NodeId]) -> Result<Route, Violation> {
    query.validate(graph).or_else(|error| fault(error.to_string()))?;
    if let Some(position) = nodes.iter().position(|node| node.index() >= graph.node_count()) {
        return fault_at(position, "the path holds a node of another graph".into());
    }
    let path = Path { graph, query, nodes, closed: query.avoid_edges.iter().copied().collect() };
    path.check_ends()?;
    let first_visits = path.first_visits()?;
    let mut edges = path.cheapest_edges()?;
    path.check_u_turns()?;
    let turn_costs = path.turn_costs()?;
    let mut stops = vec![0, nodes.len() - 1];
    stops.extend(path.required_edge_stops(&mut edges)?);
    stops.extend(path.required_node_stops(&first_visits)?);
    stops.extend(path.group_stops(&first_visits, &stops)?);
    stops.sort_unstable();
    stops.dedup();

    let step_cost = |step: usize| graph.edge(edges[step]).length + turn_costs.get(step).unwrap_or(&0.0);
    let cost_of = |steps: Range<usize>| steps.fold(0.0, |sum, step| sum + step_cost(step));
    let legs = stops.windows(2).map(|ends| Leg {
        from: nodes[ends[0]],
        to: nodes[ends[1]],
        cost: cost_of(ends[0]..ends[1]),
        steps: ends[0]..ends[1],
    });
    Ok(Route { nodes: nodes.to_vec(), cost: cost_of(0..edges.len()), legs: legs.collect(), edges, turn_costs })
}

struct Path<'a> {
    graph: &'a Graph,
    query: &'a Query,
    nodes: &'a [NodeId],
    closed: HashSet<(NodeId, NodeId)>,
}

impl Path<'_> {
    fn name(&self, node: NodeId) -> String {
        format!("{:?}", self.graph.name(node))
    }

    fn check_ends(&self) -> Result<(), Violation> {
        let (Some(&first), Some(&last)) = (self.nodes.first(), self.nodes.last()) else {
            return fault("the path is empty".into());
        };
        if first != self.query.source {
            return fault_at(
                0,
                format!("the path starts at {}, not {}", self.name(first), self.name(self.query.source)),
            );
        }
        if let Some(target) = self.query.target.filter(|&target| target != last) {
            let message = format!("the path ends at {}, not {}", self.name(last), self.name(target));
            return fault_at(self.nodes.len() - 1, message);
        }
        if self.query.is_round_trip() && self.nodes.len() == 1 {
            return fault("a round trip takes at least one edge".into());
        }
        Ok(())
    }

    fn first_visits(&self) -> Result<HashMap<NodeId, usize>, Violation> {
        let avoided: HashSet<_> = self.query.avoid.iter().collect();
        let mut first_visits = HashMap::with_capacity_and_hasher(self.nodes.len(), FxBuildHasher);
        for (position, node) in self.nodes.iter().enumerate() {
            if avoided.contains(node) {
                return fault_at(position, format!("the path visits {}, which is avoided", self.name(*node)));
            }
            let is_return = self.query.is_round_trip() && position == self.nodes.len() - 1;
            if *first_visits.entry(*node).or_insert(position) != position && !is_return && !self.query.revisit {
                return fault_at(position, format!("the path visits {} twice", self.name(*node)));
            }
        }
        if self.query.via_all
            && let Some(missed) =
                self.graph.nodes().find(|node| !avoided.contains(node) && !first_visits.contains_key(node))
        {
            return fault(format!("the path misses the required node {}", self.name(missed)));
        }
        Ok(first_visits)
    }

    /// The edges that may carry the step out of `nodes[step]`.
    fn usable_edges(&self, step: usize) -> impl Iterator<Item = EdgeId> + '_ {
        let (from, to) = (self.nodes[step], self.nodes[step + 1]);
        let is_closed = move |edge| {
            self.closed.contains(&(from, to)) || self.graph.edge(edge).two_way && self.closed.contains(&(to, from))
        };
        self.graph.steps_from(from).filter(move |&(head, edge)| head == to && !is_closed(edge)).map(|(_, edge)| edge)
    }

    fn cheapest(&self, edges: impl Iterator<Item = EdgeId>) -> Option<EdgeId> {
        edges.min_by(|&a, &b| self.graph.edge(a).length.total_cmp(&self.graph.edge(b).length))
    }

    fn cheapest_edges(&self) -> Result<Vec<EdgeId>, Violation> {
        let mut edges = Vec::with_capacity(self.nodes.len());
        for (step, ends) in self.nodes.windows(2).enumerate() {
            let ends_text = || format!("from {} to {}", self.name(ends[0]), self.name(ends[1]));
            match self.cheapest(self.usable_edges(step)) {
                _ if ends[0] == ends[1] => {
                    return fault_at(step + 1, format!("the step {} is a self-loop", ends_text()));
                }
                Some(edge) => edges.push(edge),
                None if self.graph.steps_from(ends[0]).any(|(head, _)| head == ends[1]) => {
                    return fault_at(step + 1, format!("the path takes the avoided edge {}", ends_text()));
                }
                None => return fault_at(step + 1, format!("there is no edge {}", ends_text())),
            }
        }
        if self.query.revisit || edges.len() != 2 || edges[0] != edges[1] {
            return Ok(edges);
        }
        // One edge out and back: either step must fall back on its second cheapest.
        let other_edge = |step| self.cheapest(self.usable_edges(step).filter(|&edge| edge != edges[0]));
        let other_back = other_edge(1).map(|back| vec![edges[0], back]);
        let other_out = other_edge(0).map(|out| vec![out, edges[1]]);
        let cost = |pair: &[EdgeId]| self.graph.edge(pair[0]).length + self.graph.edge(pair[1]).length;
        match other_back.into_iter().chain(other_out).min_by(|a, b| cost(a).total_cmp(&cost(b))) {
            Some(pair) => Ok(pair),
            None => fault_at(1, format!("the round trip takes one edge out to {} and back", self.name(self.nodes[1]))),
        }
    }

    fn check_u_turns(&self) -> Result<(), Violation> {
        let query = self.query;
        if !self.graph.turns().limits_u_turns() {
            return Ok(());
        }
        let stops: HashSet<NodeId> = query.via.iter().chain(query.one_of.iter().flatten()).copied().collect();
        let required: HashSet<(NodeId, NodeId)> = query.via_edges.iter().copied().collect();
        for (three, position) in self.nodes.windows(3).zip(1..).filter(|(three, _)| three[0] == three[2]) {
            let (before, node) = (three[0], three[1]);
            let is_at_stop = query.via_all || stops.contains(&node);
            let follows_required_edge = required.contains(&(before, node)) || required.contains(&(node, before));
            let is_dead_end = self.graph.steps_from(node).all(|(next, _)| next == before || next == node);
            if !(is_at_stop || follows_required_edge || is_dead_end) {
                let message = format!("the path makes a U-turn at {}, which is no stop or dead end", self.name(node));
                return fault_at(position, message);
            }
        }
        Ok(())
    }

    /// For each step, the cost of the turns that end with it; empty if the graph charges for none.
    fn turn_costs(&self) -> Result<Vec<f64>, Violation> {
        let turns = self.graph.turns();
        let charges = turns.iter().any(|(_, cost)| cost.is_some());
        let mut costs = vec![0.0; if charges { self.nodes.len() - 1 } else { 0 }];
        let first_nodes: HashSet<NodeId> = turns.iter().map(|(nodes, _)| nodes[0]).collect();
        for (start, three) in self.nodes.windows(3).enumerate().filter(|(_, three)| first_nodes.contains(&three[0])) {
            for (turn, cost) in turns.starting_with(three).filter(|(turn, _)| self.nodes[start..].starts_with(turn)) {
                let last_step = start + turn.len() - 2;
                let Some(cost) = cost else {
                    let names: Vec<_> = turn.iter().map(|&node| self.name(node)).collect();
                    return fault_at(last_step + 1, format!("the path takes the forbidden turn {}", names.join(" > ")));
                };
                costs[last_step] += cost;
            }
        }
        Ok(costs)
    }

    /// A required edge that is only taken backwards must be a two-way one, so `edges` may change.
    fn required_edge_stops(&self, edges: &mut [EdgeId]) -> Result<Vec<usize>, Violation> {
        let mut stops = Vec::new();
        let mut first_steps: HashMap<(NodeId, NodeId), usize> = HashMap::default();
        for (step, ends) in self.nodes.windows(2).enumerate().filter(|_| !self.query.via_edges.is_empty()) {
            first_steps.entry((ends[0], ends[1])).or_insert(step);
        }
        for &(from, to) in &self.query.via_edges {
            let step = if let Some(&step) = first_steps.get(&(from, to)) {
                step
            } else if let Some(&step) = first_steps.get(&(to, from))
                && let Some(edge) = self.cheapest(self.usable_edges(step).filter(|&edge| self.graph.edge(edge).two_way))
            {
                edges[step] = edge;
                step
            } else {
                return fault(format!(
                    "the path misses the required edge from {} to {}",
                    self.name(from),
                    self.name(to)
                ));
            };
            stops.extend([step, step + 1]);
        }
        Ok(stops)
    }

    fn required_node_stops(&self, first_visits: &HashMap<NodeId, usize>) -> Result<Vec<usize>, Violation> {
        let query = self.query;
        let mut stops: Vec<usize> = Vec::new();
        let mut mentioned: HashSet<NodeId> = query.target.into_iter().chain([query.source]).collect();
        for &node in &query.via {
            let Some(&first_visit) = first_visits.get(&node) else {
                return fault(format!("the path misses the required node {}", self.name(node)));
            };
            let counts = mentioned.insert(node) || query.ordered && query.revisit;
            if !counts {
                continue;
            }
            let previous = stops.last().copied().unwrap_or(0);
            if !query.ordered {
                stops.push(first_visit);
            } else if let Some(ahead) = self.nodes[previous..].iter().position(|&visited| visited == node) {
                stops.push(previous + ahead);
            } else {
                let message =
                    format!("the path does not visit {} after {}", self.name(node), self.name(self.nodes[previous]));
                return fault_at(first_visit, message);
            }
        }
        if query.via_all {
            stops.extend(first_visits.values());
        }
        Ok(stops)
    }

    /// A group that none of the `stops` already serves gets a stop at its first member on the path.
    fn group_stops(&self, first_visits: &HashMap<NodeId, usize>, stops: &[usize]) -> Result<Vec<usize>, Violation> {
        let mut served: HashSet<NodeId> = stops.iter().map(|&position| self.nodes[position]).collect();
        let mut group_stops = Vec::new();
        for group in &self.query.one_of {
            let Some(&position) = group.iter().filter_map(|node| first_visits.get(node)).min() else {
                let names: Vec<_> = group.iter().map(|&node| self.name(node)).collect();
                return fault(format!("the path visits none of the group {}", names.join(", ")));
            };
            if !group.iter().any(|node| served.contains(node)) {
                served.insert(self.nodes[position]);
                group_stops.push(position);
            }
        }
        Ok(group_stops)
    }
}
