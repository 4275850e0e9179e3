//! Stops of which some must come before others.

use rustc_hash::FxHashMap;

use crate::digraph::Node;

/// The walk visits a node of each stop, and the visits can be chosen so that in each pair the first stop's is no later
/// than the second's. A stop may share nodes with any other requirement, and with the walk's ends.
#[derive(Clone, Debug, Default)]
pub(crate) struct PartialOrder {
    pub stops: Vec<Vec<Node>>,
    /// Indices into `stops`, the lower first, so there is no circle. They need not be transitively closed.
    pub pairs: Vec<(usize, usize)>,
}

impl PartialOrder {
    /// The earliest place in the walk at which each stop can count; `None` if the walk breaks the order.
    pub fn places_in(&self, nodes: &[Node]) -> Option<Vec<usize>> {
        let mut visits: FxHashMap<Node, Vec<usize>> =
            self.stops.iter().flatten().map(|&node| (node, Vec::new())).collect();
        for (place, &node) in nodes.iter().enumerate().take_while(|_| !self.stops.is_empty()) {
            visits.entry(node).and_modify(|places| places.push(place));
        }
        let mut successors = vec![Vec::new(); self.stops.len()];
        self.pairs.iter().for_each(|&(first, second)| successors[first].push(second));
        let mut places = vec![0; self.stops.len()];
        for (index, stop) in self.stops.iter().enumerate() {
            let earliest = places[index];
            let place = stop.iter().flat_map(|node| &visits[node]).copied().filter(|&place| place >= earliest).min()?;
            places[index] = place;
            successors[index].iter().for_each(|&later| places[later] = places[later].max(place));
        }
        Some(places)
    }
}
