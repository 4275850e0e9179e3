//! Which pairs of places a tour could have a leg between.

use super::places::{END, Places, START};
use crate::digraph::Node;
use crate::index::{IndexVec, index_vec};

/// The places that can come right after each.
pub(super) struct Successors {
    /// The places of the groups, which can come anywhere.
    anywhere: Vec<Node>,
    is_in_group: IndexVec<Node, bool>,
    /// The places of the sequence, and the end.
    in_sequence: Vec<Node>,
    /// For the start and the places of the sequence, those of the stops that follow them.
    next_in_sequence: IndexVec<Node, Vec<Node>>,
}

impl Successors {
    pub fn new(places: &Places, in_groups: impl Iterator<Item = Node>, sequence: &[Vec<Node>]) -> Self {
        let mut is_in_group = index_vec![false; places.count()];
        in_groups.for_each(|place| is_in_group[place] = true);
        let stops = [&[vec![START]], sequence, &[vec![END]]].concat();
        let mut next_in_sequence: IndexVec<Node, Vec<Node>> = index_vec![Vec::new(); places.count()];
        for two in stops.windows(2) {
            two[0].iter().for_each(|&place| next_in_sequence[place].extend(&two[1]));
        }
        let anywhere = places.ids().filter(|&place| is_in_group[place]).collect();
        Self { anywhere, is_in_group, in_sequence: stops[1..].concat(), next_in_sequence }
    }

    /// Sorted; empty for a place that no tour leaves.
    pub fn of(&self, place: Node) -> Vec<Node> {
        let in_sequence = if self.is_in_group[place] { &self.in_sequence } else { &self.next_in_sequence[place] };
        if in_sequence.is_empty() {
            return Vec::new();
        }
        let mut successors = [&self.anywhere[..], in_sequence].concat();
        successors.sort();
        successors.dedup();
        successors
    }
}
