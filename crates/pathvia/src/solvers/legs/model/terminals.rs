//! The stops that legs run between.
//!
//! A solution is a tour that visits exactly one *terminal* of each *cluster*. The depot joins the target
//! to the source and so closes the tour. A required node is a cluster of one terminal, and a group has a
//! terminal for each member. A sequence cuts the tour into layers: each of its stops leads from one layer
//! to the next, and every other cluster has a copy of its terminals in each layer. Each stop of the partial order
//! is a cluster too, and those that one visit meets are joined by legs of no length.

use super::ids::{ClusterId, TerminalId};
use super::precedence::Precedence;
use crate::digraph::Node;
use crate::index::{self, IndexVec, Indices, index_vec};
use crate::problem::Problem;

#[derive(Clone, Copy)]
pub(crate) struct Terminal {
    /// Where a leg into it ends.
    pub entry: Node,
    /// Where a leg out of it starts. It differs from `entry` only at the depot.
    pub exit: Node,
    pub cluster: ClusterId,
    entry_layer: usize,
    exit_layer: usize,
}

pub(crate) struct Terminals {
    /// Sorted by cluster. After the depot come the sequence's clusters, the partial order's, and the groups.
    list: IndexVec<TerminalId, Terminal>,
    first_member: IndexVec<ClusterId, TerminalId>,
    sequence_length: usize,
    precedence: Option<Precedence>,
    /// Nodes that no leg may pass through.
    pub is_blocked: IndexVec<Node, bool>,
}

impl Terminals {
    pub fn count_for(problem: &Problem) -> usize {
        let members = |sets: &[Vec<Node>]| sets.iter().map(Vec::len).sum::<usize>();
        let in_layers =
            (members(&problem.groups) + members(&problem.order.stops)).saturating_mul(problem.sequence.len() + 1);
        in_layers.saturating_add(members(&problem.sequence) + 1)
    }

    pub fn new(problem: &Problem) -> Self {
        let last_layer = problem.sequence.len();
        let depot = Terminal {
            entry: problem.target,
            exit: problem.source,
            cluster: ClusterId::DEPOT,
            entry_layer: last_layer,
            exit_layer: 0,
        };
        let mut list: IndexVec<TerminalId, Terminal> = index_vec![depot];
        let mut first_member: IndexVec<ClusterId, TerminalId> = index_vec![TerminalId::DEPOT];
        for (layer, stop) in problem.sequence.iter().enumerate() {
            let cluster = first_member.push(list.next_idx());
            for &node in stop {
                list.push(Terminal { entry: node, exit: node, cluster, entry_layer: layer, exit_layer: layer + 1 });
            }
        }
        for group in problem.order.stops.iter().chain(&problem.groups) {
            let cluster = first_member.push(list.next_idx());
            for &node in group {
                for layer in 0..=last_layer {
                    list.push(Terminal { entry: node, exit: node, cluster, entry_layer: layer, exit_layer: layer });
                }
            }
        }
        first_member.push(list.next_idx());
        let is_blocked = blocked_nodes(problem);
        let terminals = Self { list, first_member, sequence_length: last_layer, precedence: None, is_blocked };
        Self { precedence: terminals.precedence_of(problem), ..terminals }
    }

    fn precedence_of(&self, problem: &Problem) -> Option<Precedence> {
        if problem.order.pairs.is_empty() {
            return None;
        }
        let clusters = |&(first, second): &(usize, usize)| (self.of_ordered_stop(first), self.of_ordered_stop(second));
        let in_sequence = self.sequence().zip(self.sequence().skip(1));
        let pairs: Vec<_> = problem.order.pairs.iter().map(clusters).chain(in_sequence).collect();
        Some(Precedence::new(self.cluster_count(), &pairs))
    }

    /// The pairs of the partial order, and those of the sequence. `None` if there is no partial order.
    #[inline]
    pub fn precedence(&self) -> Option<&Precedence> {
        self.precedence.as_ref()
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    pub fn ids(&self) -> impl Indices<TerminalId> + use<> {
        index::first(self.count())
    }

    pub fn for_each_terminal<T: Clone>(&self, value: T) -> IndexVec<TerminalId, T> {
        index_vec![value; self.count()]
    }

    pub fn for_each_cluster<T: Clone>(&self, value: T) -> IndexVec<ClusterId, T> {
        index_vec![value; self.cluster_count()]
    }

    #[inline]
    pub fn get(&self, terminal: TerminalId) -> &Terminal {
        &self.list[terminal]
    }

    #[inline]
    pub fn cluster_of(&self, terminal: TerminalId) -> ClusterId {
        self.list[terminal].cluster
    }

    pub fn cluster_count(&self) -> usize {
        self.first_member.len() - 1
    }

    pub fn clusters(&self) -> impl Indices<ClusterId> + use<> {
        index::first(self.cluster_count())
    }

    /// The clusters that must be visited in this order.
    pub fn sequence(&self) -> impl Indices<ClusterId> + use<> {
        index::span(ClusterId::DEPOT + 1, ClusterId::DEPOT + 1 + self.sequence_length)
    }

    /// The cluster of the partial order's stop with this index.
    pub fn of_ordered_stop(&self, index: usize) -> ClusterId {
        ClusterId::DEPOT + 1 + self.sequence_length + index
    }

    pub fn is_in_sequence(&self, terminal: TerminalId) -> bool {
        (1..=self.sequence_length).contains(&self.cluster_of(terminal).index())
    }

    pub fn first_member(&self, cluster: ClusterId) -> TerminalId {
        self.first_member[cluster]
    }

    pub fn members(&self, cluster: ClusterId) -> impl Indices<TerminalId> + use<> {
        index::span(self.first_member[cluster], self.first_member[cluster + 1])
    }

    /// With nothing to visit, the only tour is the depot's leg to itself.
    #[inline]
    pub fn may_follow(&self, from: TerminalId, to: TerminalId) -> bool {
        let (from, to) = (self.get(from), self.get(to));
        (from.cluster != to.cluster || self.count() == 1)
            && from.exit_layer == to.entry_layer
            && self.precedence().is_none_or(|precedence| precedence.may_follow(from.cluster, to.cluster))
    }

    /// Whether every tour visits this terminal.
    pub fn is_alone(&self, terminal: TerminalId) -> bool {
        self.members(self.cluster_of(terminal)).len() == 1
    }

    /// Whether some cluster has more than one terminal.
    pub fn has_choices(&self) -> bool {
        self.count() > self.cluster_count()
    }
}

/// A leg must end at each required stop, and that uses its resource, so no other leg can pass it. In a closure an arc
/// is as short as any way through a node.
fn blocked_nodes(problem: &Problem) -> IndexVec<Node, bool> {
    let mut is_blocked = problem.graph.for_each_node(problem.is_closure);
    let stops = problem.requirements().filter(|nodes| problem.is_one_place(nodes)).flatten();
    for &node in stops.chain([&problem.source, &problem.target]) {
        if problem.resources.of(node).is_some() && !is_blocked[node] {
            problem.resources.copies(node).for_each(|copy| is_blocked[copy] = true);
        }
    }
    is_blocked
}
