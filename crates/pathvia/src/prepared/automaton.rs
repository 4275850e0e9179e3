//! Follows a walk through the turn rules, by Aho and Corasick's automaton.
//!
//! All that matters about the way so far is its *history*: its longest end that begins some turn. Most walks have none
//! at most nodes, so only the junctions with rules get further states.

use rustc_hash::FxHashMap;

use crate::NodeId;
use crate::index::{IndexVec, index_type};
use crate::topology::Topology;

index_type! {
    /// Two or more nodes with which some turn begins.
    History
}

struct Prefix {
    node: NodeId,
    previous: NodeId,
    parent: Option<History>,
    /// Its longest proper end that is a prefix too.
    fallback: Option<History>,
    /// Of the turns that it ends with; infinite if one is forbidden.
    cost: f64,
    /// Whether some turn goes on from it. If not, there is no need to remember it.
    is_unfinished: bool,
}

#[derive(Default)]
pub(crate) struct TurnAutomaton {
    prefixes: IndexVec<History, Prefix>,
    /// From a prefix or none, and a step, to the prefix that is one node longer.
    extensions: FxHashMap<(Option<History>, NodeId, NodeId), History>,
    histories_at: FxHashMap<NodeId, Vec<History>>,
    /// Whether some prefix ends at each node. It spares most steps a look-up, and is empty if there are no rules.
    ends_prefix: Vec<bool>,
}

impl TurnAutomaton {
    pub fn new(topology: &Topology) -> Self {
        let mut automaton = Self::default();
        // Shorter prefixes come first, because a fallback must be finished before those that use it.
        let mut turns: Vec<_> = topology.turns().iter().map(|(nodes, cost)| (nodes, cost, None)).collect();
        if !turns.is_empty() {
            automaton.ends_prefix = vec![false; topology.node_count()];
        }
        while !turns.is_empty() {
            for (rest, cost, prefix) in &mut turns {
                let longer = automaton.extend(*prefix, rest[0], rest[1]);
                if rest.len() == 2 {
                    automaton.prefixes[longer].cost += cost.unwrap_or(f64::INFINITY);
                }
                *prefix = Some(longer);
                *rest = &rest[1..];
            }
            turns.retain(|(rest, _, _)| rest.len() > 1);
        }
        for history in automaton.prefixes.indices() {
            let Prefix { node, previous, parent, is_unfinished, .. } = automaton.prefixes[history];
            let fallback =
                parent.and_then(|parent| automaton.longest_match(automaton.prefixes[parent].fallback, previous, node));
            automaton.prefixes[history].fallback = fallback;
            automaton.prefixes[history].cost += fallback.map_or(0.0, |fallback| automaton.prefixes[fallback].cost);
            if is_unfinished {
                automaton.histories_at.entry(node).or_default().push(history);
            }
        }
        automaton
    }

    fn extend(&mut self, parent: Option<History>, tail: NodeId, head: NodeId) -> History {
        if let Some(parent) = parent {
            self.prefixes[parent].is_unfinished = true;
        }
        self.ends_prefix[head.index()] = true;
        let prefix = Prefix { node: head, previous: tail, parent, fallback: None, cost: 0.0, is_unfinished: false };
        *self.extensions.entry((parent, tail, head)).or_insert_with(|| self.prefixes.push(prefix))
    }

    fn longest_match(&self, mut history: Option<History>, tail: NodeId, head: NodeId) -> Option<History> {
        loop {
            if let Some(&longer) = self.extensions.get(&(history, tail, head)) {
                return Some(longer);
            }
            history = self.prefixes[history?].fallback;
        }
    }

    /// The history after a step, and the cost of the turns that the step ends. `None` if one of them is forbidden.
    #[inline]
    pub fn advance(&self, history: Option<History>, tail: NodeId, head: NodeId) -> Option<(Option<History>, f64)> {
        if !self.may_have_history(head) {
            return Some((None, 0.0));
        }
        let matched = self.longest_match(history, tail, head);
        let cost = matched.map_or(0.0, |matched| self.prefixes[matched].cost);
        let mut ends = std::iter::successors(matched, |&longer| self.prefixes[longer].fallback);
        cost.is_finite().then(|| (ends.find(|&end| self.prefixes[end].is_unfinished), cost))
    }

    #[inline]
    fn may_have_history(&self, node: NodeId) -> bool {
        self.ends_prefix.get(node.index()) == Some(&true)
    }

    /// Histories are numbered below this.
    pub fn history_count(&self) -> usize {
        self.prefixes.len()
    }

    /// The histories that a walk can have at a node, besides none.
    #[inline]
    pub fn histories_at(&self, node: NodeId) -> &[History] {
        if self.may_have_history(node) { self.histories_at.get(&node).map_or(&[], Vec::as_slice) } else { &[] }
    }

    /// In no set order.
    pub fn nodes_with_histories(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.histories_at.keys().copied()
    }

    /// None, and then each of the node's histories.
    pub fn states_at(&self, node: NodeId) -> impl Iterator<Item = Option<History>> + '_ {
        std::iter::once(None).chain(self.histories_at(node).iter().copied().map(Some))
    }

    /// A history's last node, and the one before.
    pub fn last_step(&self, history: History) -> (NodeId, NodeId) {
        (self.prefixes[history].previous, self.prefixes[history].node)
    }
}
