//! A query in the paper's terms: a simple digraph, two different nodes s and t, and a set P.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::refusal::refusal;
use crate::{Error, Graph, Method, NodeId, Query};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub tail: usize,
    pub head: usize,
    pub length: f64,
}

/// Arcs into s and out of t stay, as in the paper: dropping them would change the LP bounds.
pub(crate) struct Instance {
    /// Sorted by tail and then head, with no loops and at most one for each ordered pair.
    pub arcs: Vec<Arc>,
    pub source: usize,
    pub target: usize,
    /// Marks P, which holds neither s nor t.
    pub required: Vec<bool>,
    /// The user's node behind each of ours. A round trip ends at a copy of s; a free end is `None`.
    pub originals: Vec<Option<NodeId>>,
    first_arc: Vec<usize>,
}

impl Instance {
    pub fn new(graph: &Graph, query: &Query, method: Method) -> Result<Self, Error> {
        check_options(query, method)?;
        if graph.turns().iter().len() > 0 {
            return Err(refusal(method, "does not cover turns (--no-turn-restrictions ignores those of a map)"));
        }
        let avoided: FxHashSet<_> = query.avoid.iter().copied().collect();
        let mut originals: Vec<_> = graph.nodes().filter(|node| !avoided.contains(node)).map(Some).collect();
        let mut numbers = vec![None; graph.node_count()];
        for (number, node) in originals.iter().flatten().enumerate() {
            numbers[node.index()] = Some(number);
        }
        let number = |node: NodeId| numbers[node.index()].expect("a valid query avoids nothing that it needs");

        let mut arcs = usable_arcs(graph, query, &numbers);
        let source = number(query.source);
        let target = query.fixed_end().map(number).filter(|&target| target != source).unwrap_or(originals.len());
        if query.is_round_trip() {
            let returns: Vec<_> =
                arcs.iter().filter(|arc| arc.head == source).map(|&arc| Arc { head: target, ..arc }).collect();
            arcs.retain(|arc| query.revisit || arc.head != source);
            arcs.extend(returns);
            originals.push(query.fixed_end());
        } else if query.target.is_none() {
            arcs.extend((0..target).map(|tail| Arc { tail, head: target, length: 0.0 }));
            originals.push(None);
        }

        let mut required = vec![query.via_all; originals.len()];
        for &node in &query.via {
            required[number(node)] = true;
        }
        (required[source], required[target]) = (false, false);
        let instance = Self::from_arcs(arcs, source, target, required, originals);

        // Only a trip with fewer than two stops could take one edge out and back, which the models cannot forbid.
        let may_double_back = query.is_round_trip() && !query.revisit && instance.stops().count() < 2;
        if may_double_back && graph.steps_from(query.source).any(|(_, edge)| graph.edge(edge).two_way) {
            return Err(refusal(method, "does not cover round trips on two-way edges with fewer than two stops"));
        }
        if query.is_round_trip() && instance.stops().next().is_none() && graph.turns().limits_u_turns() {
            return Err(refusal(method, "does not cover round trips with no stops where U-turns are limited"));
        }
        Ok(instance)
    }

    /// Of parallel arcs the shortest is kept.
    pub fn from_arcs(
        mut arcs: Vec<Arc>,
        source: usize,
        target: usize,
        required: Vec<bool>,
        originals: Vec<Option<NodeId>>,
    ) -> Self {
        arcs.sort_by_key(|arc| (arc.tail, arc.head, arc.length.to_bits()));
        arcs.dedup_by_key(|arc| (arc.tail, arc.head));
        let mut first_arc = vec![0; required.len() + 1];
        for arc in &arcs {
            first_arc[arc.tail + 1] += 1;
        }
        for node in 0..required.len() {
            first_arc[node + 1] += first_arc[node];
        }
        Self { arcs, source, target, required, originals, first_arc }
    }

    pub fn node_count(&self) -> usize {
        self.required.len()
    }

    /// The nodes of P.
    pub fn stops(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.node_count()).filter(|&node| self.required[node])
    }

    /// Indices into `arcs`.
    pub fn arcs_from(&self, node: usize) -> Range<usize> {
        self.first_arc[node]..self.first_arc[node + 1]
    }

    /// For each node, the indices of the arcs that enter it.
    pub fn arcs_by_head(&self) -> Vec<Vec<usize>> {
        let mut entering = vec![Vec::new(); self.node_count()];
        for (index, arc) in self.arcs.iter().enumerate() {
            entering[arc.head].push(index);
        }
        entering
    }

    pub fn find_arc(&self, tail: usize, head: usize) -> Option<usize> {
        let leaving = self.arcs_from(tail);
        self.arcs[leaving.clone()].binary_search_by_key(&head, |arc| arc.head).ok().map(|place| leaving.start + place)
    }

    pub fn lengths(&self) -> impl Iterator<Item = f64> + '_ {
        self.arcs.iter().map(|arc| arc.length)
    }

    pub fn shortest_positive_length(&self) -> Option<f64> {
        self.lengths().filter(|&length| length > 0.0).reduce(f64::min)
    }
}

fn check_options(query: &Query, method: Method) -> Result<(), Error> {
    let uncovered = [
        (query.ordered, "a fixed order (--ordered)"),
        (!query.one_of.is_empty(), "groups (--one-of)"),
        (!query.via_edges.is_empty(), "required edges (--via-edge)"),
        (query.best > 1, "more than one path (--best)"),
        (query.has_free_start(), "a free start (--from-anywhere, --from-one-of)"),
        (!query.to_one_of.is_empty(), "a choice of ends (--to-one-of)"),
        (!query.exactly_one_of.is_empty(), "groups (--exactly-one-of)"),
        (!query.before.is_empty(), "precedence (--before)"),
        (query.trail, "trails (--trail)"),
        (!query.budgets.is_empty(), "budgets (--budget)"),
        (query.backup.is_some(), "a second path (--backup)"),
        (!query.via_edge_ids.is_empty(), "required edges (--via-edge-id, --via-all-edges, --via-edges-where)"),
    ];
    if let Some((_, option)) = uncovered.iter().find(|(asked, _)| *asked) {
        return Err(refusal(method, format_args!("does not cover {option}")));
    }
    match (method == Method::Dreyfus, query.revisit) {
        (true, false) => Err(Error::Unsupported(
            "the method dreyfus finds routes that may repeat nodes, so it only gives a lower bound for an elementary \
             path; add --revisit to allow repeats, or use the method auto"
                .into(),
        )),
        (false, true) => Err(refusal(method, "does not cover repeated nodes (--revisit)")),
        _ => Ok(()),
    }
}

/// `numbers` is `None` for an avoided node.
fn usable_arcs(graph: &Graph, query: &Query, numbers: &[Option<usize>]) -> Vec<Arc> {
    let closed: FxHashSet<_> = query.avoid_edges.iter().copied().collect();
    let closed_ids: FxHashSet<_> = query.avoid_edge_ids.iter().copied().collect();
    let steps = graph.nodes().flat_map(|from| graph.steps_from(from).map(move |(to, edge)| (from, to, edge)));
    steps
        .filter(|(_, _, edge)| !closed_ids.contains(edge))
        .filter_map(|(from, to, edge)| {
            let edge = graph.edge(edge);
            let is_closed = closed.contains(&(from, to)) || edge.two_way && closed.contains(&(to, from));
            let arc = Arc { tail: numbers[from.index()]?, head: numbers[to.index()]?, length: edge.length };
            (from != to && !is_closed).then_some(arc)
        })
        .collect()
}
