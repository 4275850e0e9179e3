//! What a query says about the order of visits, less what is met by just starting or ending.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{NodeId, Query};

/// Sets of nodes to visit, and pairs of their indices, the lower first: the first's visit is no later.
#[derive(Default)]
pub(crate) struct Precedence {
    pub stops: Vec<Vec<NodeId>>,
    pub pairs: Vec<(usize, usize)>,
}

impl Precedence {
    pub(super) fn of_pairs(query: &Query) -> Self {
        let nodes = query.nodes_in_order();
        let index: FxHashMap<NodeId, usize> = nodes.iter().copied().zip(0..).collect();
        let mut pairs: Vec<_> = query.before.iter().map(|(first, second)| (index[first], index[second])).collect();
        pairs.sort_unstable();
        pairs.dedup();
        Self { stops: nodes.into_iter().map(|node| vec![node]).collect(), pairs }
    }

    pub(super) fn add_chain(&mut self, stops: Vec<Vec<NodeId>>) {
        let first = self.stops.len();
        self.stops.extend(stops);
        self.pairs.extend((first + 1..self.stops.len()).map(|later| (later - 1, later)));
    }

    /// Drops each stop that the start meets before anything else has to be, and likewise for the end. Pairs must be
    /// sorted.
    pub(super) fn trim(&mut self, start: Option<NodeId>, end: Option<NodeId>) {
        let holding = |node: Option<NodeId>| -> Vec<bool> {
            self.stops.iter().map(|stop| node.is_some_and(|node| stop.contains(&node))).collect()
        };
        let (mut is_at_start, mut is_at_end) = (holding(start), holding(end));
        self.pairs.iter().for_each(|&(first, second)| is_at_start[second] &= is_at_start[first]);
        self.pairs.iter().rev().for_each(|&(first, second)| is_at_end[first] &= is_at_end[second]);
        let mut kept = Vec::new();
        let mut renumbered = vec![None; self.stops.len()];
        for (index, stop) in std::mem::take(&mut self.stops).into_iter().enumerate() {
            if !(is_at_start[index] || is_at_end[index]) {
                renumbered[index] = Some(kept.len());
                kept.push(stop);
            }
        }
        self.stops = kept;
        self.pairs =
            self.pairs.iter().filter_map(|&(first, second)| renumbered[first].zip(renumbered[second])).collect();
    }
}

/// The nodes of `via` whose order counts.
pub(super) fn ordered_nodes(query: &Query) -> Vec<NodeId> {
    let mut stops = if query.ordered { query.via.clone() } else { Vec::new() };
    if query.lets_nodes_repeat() {
        stops.dedup();
    } else {
        let mut mentioned: FxHashSet<_> = query.fixed_start().into_iter().chain(query.fixed_end()).collect();
        stops.retain(|&stop| mentioned.insert(stop));
    }
    stops
}
