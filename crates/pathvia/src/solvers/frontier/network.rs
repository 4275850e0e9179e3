//! The problem as the sweep sees it: links between nodes, and what a visit to each node counts for.
//!
//! It may relax the problem, but never tightens it. So a sweep's "no" holds, and its cheapest walk is optimal if
//! [`Problem::check`] passes it.

use crate::digraph::Node;
use crate::index::IndexVec;
use crate::problem::Problem;

/// Links lose their direction only if at most one in this many then allows a step that the graph has not.
const ONE_WAY_SHARE: usize = 16;

/// A node's place in the sequence. The source has the first, and the target the last.
pub(super) type Rank = u8;
pub(super) const NO_RANK: Rank = 0;

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub tail: Node,
    pub head: Node,
    pub length: f64,
}

pub(super) struct Network<'a> {
    pub problem: &'a Problem,
    pub links: Vec<Link>,
    /// If not, a link may be taken either way, which leaves far fewer states.
    pub is_directed: bool,
    /// The one node with no resource, which a walk may pass any number of times.
    pub hub: Option<Node>,
    /// The indices of the links at each node.
    pub links_at: IndexVec<Node, Vec<usize>>,
    pub is_required: IndexVec<Node, bool>,
    pub ranks: IndexVec<Node, Rank>,
    /// A walk visits at least one node of each.
    pub groups: Vec<&'a [Node]>,
    /// A walk visits at most one node of each.
    pub rivals: Vec<Vec<Node>>,
}

impl<'a> Network<'a> {
    /// `None` if the problem has a shape that the sweep does not cover.
    pub fn new(problem: &'a Problem, keeps_directions: bool) -> Option<Self> {
        let Problem { graph, resources, .. } = problem;
        let mut unlimited = graph.nodes().filter(|&node| resources.of(node).is_none());
        let hub = unlimited.next();
        let is_named = |hub| {
            [problem.source, problem.target].iter().chain(problem.requirements().flatten()).any(|&node| node == hub)
        };
        if problem.has_side_constraints() || unlimited.next().is_some() || hub.is_some_and(is_named) {
            return None;
        }
        let ranks = ranks(problem);
        let needs_directions = keeps_directions || hub.is_some() || ranks[problem.source] != NO_RANK;
        let edges = if needs_directions { None } else { edges(problem) };
        let is_directed = edges.is_none();
        let links = edges.unwrap_or_else(|| arcs(problem).collect());
        let mut links_at = graph.for_each_node(Vec::new());
        for (index, link) in links.iter().enumerate() {
            links_at[link.tail].push(index);
            links_at[link.head].push(index);
        }
        let mut is_required = graph.for_each_node(false);
        problem.required_nodes().for_each(|node| is_required[node] = true);
        let groups = problem.requirements().filter(|nodes| nodes.len() != 1).collect();
        let is_first_rival =
            |&node: &Node| resources.copies(node).count() > 1 && resources.copies(node).min() == Some(node);
        let rivals = graph.nodes().filter(is_first_rival).map(|node| resources.copies(node).collect()).collect();
        Some(Self { problem, links, is_directed, hub, links_at, is_required, ranks, groups, rivals })
    }

    pub fn is_terminal(&self, node: Node) -> bool {
        node == self.problem.source || node == self.problem.target
    }

    pub fn is_ordered(&self) -> bool {
        self.ranks[self.problem.source] != NO_RANK
    }

    /// The index and the far end of each link at the node.
    pub fn neighbours(&self, node: Node) -> impl Iterator<Item = (usize, Node)> + Clone + '_ {
        self.links_at[node].iter().map(move |&index| {
            let Link { tail, head, .. } = self.links[index];
            (index, if tail == node { head } else { tail })
        })
    }
}

fn arcs(problem: &Problem) -> impl Iterator<Item = Link> + '_ {
    let graph = &problem.graph;
    graph
        .nodes()
        .flat_map(|tail| graph.arcs_from(tail).iter().map(move |arc| Link { tail, head: arc.head, length: arc.length }))
}

/// One link for each pair of adjacent nodes; `None` unless the graph is nearly the same both ways. The reductions
/// leave a few one-way arcs even in a two-way graph.
fn edges(problem: &Problem) -> Option<Vec<Link>> {
    let mut edges = Vec::new();
    let mut one_way_count = 0;
    for link in arcs(problem) {
        match problem.graph.arc(link.head, link.tail) {
            Some(back) if back.length != link.length => return None,
            Some(_) if link.tail > link.head => continue,
            Some(_) => {}
            None => one_way_count += usize::from(link.tail != problem.source && link.head != problem.target),
        }
        edges.push(link);
    }
    (one_way_count * ONE_WAY_SHARE <= edges.len()).then_some(edges)
}

/// Ranks the stops of the sequence that a walk meets just once, and with a visit that no other ranked stop shares.
/// The others count only as groups.
fn ranks(problem: &Problem) -> IndexVec<Node, Rank> {
    let mut ranks = problem.graph.for_each_node(NO_RANK);
    let first = NO_RANK + 1;
    let mut last = first;
    (ranks[problem.source], ranks[problem.target]) = (first, Rank::MAX);
    for stop in problem.sequence.iter().filter(|stop| problem.is_one_place(stop)) {
        if last + 1 < Rank::MAX && stop.iter().all(|&node| ranks[node] == NO_RANK) {
            last += 1;
            stop.iter().for_each(|&node| ranks[node] = last);
        }
    }
    ranks[problem.target] = last + 1;
    // A single stop is in order wherever it lies.
    if last <= first + 1 { problem.graph.for_each_node(NO_RANK) } else { ranks }
}
