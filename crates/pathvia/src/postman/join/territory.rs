//! Which region covers each node.
//!
//! On a large map, thousands of blossoms form one round the other. So a blossom takes over the *territory* of its
//! largest child, and only the other children's nodes are relabelled; and a territory knows its rim.

use super::packing::RegionId;
use super::trails::Trail;
use crate::index::{IndexVec, index_type};
use crate::postman::lists::Lists;

index_type! {
    /// Each odd node's region starts with one.
    TerritoryId
}

#[derive(Clone, Copy)]
pub(super) struct Cover {
    /// The region that came to the node, and its radius then.
    pub owner: RegionId,
    pub level: i64,
    /// The odd node from which it came, and the way.
    pub source: usize,
    pub trail: Option<Trail>,
}

#[derive(Clone, Copy)]
struct Place {
    territory: TerritoryId,
    offset: i64,
}

struct Territory {
    /// The outermost region. Its radius, the shift and a node's offset add up to how far it reaches beyond that node.
    top: RegionId,
    shift: i64,
    /// A stack: what was added last leaves first.
    nodes: Vec<usize>,
    /// The nodes that have a neighbour outside, and maybe others.
    rim: Vec<usize>,
}

pub(super) struct Territories {
    /// For each node, its neighbours and the edges to them.
    pub steps: Lists<(u32, u32)>,
    pub covers: Vec<Option<Cover>>,
    places: Vec<Option<Place>>,
    territories: IndexVec<TerritoryId, Territory>,
    /// The rim that lists each node. Entries on other rims are stale.
    rims: Vec<Option<TerritoryId>>,
}

impl Territories {
    pub fn new(node_count: usize, steps: Lists<(u32, u32)>) -> Self {
        let (covers, places, rims) = (vec![None; node_count], vec![None; node_count], vec![None; node_count]);
        Self { steps, covers, places, territories: IndexVec::new(), rims }
    }

    pub fn found(&mut self, top: RegionId) -> TerritoryId {
        self.territories.push(Territory { top, shift: 0, nodes: Vec::new(), rim: Vec::new() })
    }

    pub fn nodes(&self, territory: TerritoryId) -> &[usize] {
        &self.territories[territory].nodes
    }

    /// The outermost region over a node. Its radius, plus the second value, is how far it reaches beyond the node.
    #[inline]
    pub fn top(&self, node: usize) -> Option<(RegionId, i64)> {
        let Place { territory, offset } = self.places[node]?;
        Some((self.territories[territory].top, self.territories[territory].shift + offset))
    }

    /// Gives a territory a new top, whose radius is less by `shift`.
    pub fn hand_over(&mut self, territory: TerritoryId, top: RegionId, shift: i64) {
        self.territories[territory].top = top;
        self.territories[territory].shift += shift;
    }

    pub fn cover(&mut self, territory: TerritoryId, node: usize, cover: Cover) {
        self.covers[node] = Some(cover);
        self.push(territory, node, -cover.level);
    }

    fn push(&mut self, territory: TerritoryId, node: usize, offset: i64) {
        self.places[node] = Some(Place { territory, offset: offset - self.territories[territory].shift });
        self.territories[territory].nodes.push(node);
        self.put_on_rim(node);
    }

    /// Gives up the node that was covered last.
    pub fn uncover(&mut self, territory: TerritoryId) {
        if let Some(node) = self.territories[territory].nodes.pop() {
            (self.covers[node], self.places[node], self.rims[node]) = (None, None, None);
            self.expose_neighbours(node);
        }
    }

    /// Moves the last nodes of one territory to another. Both must have the same top just then.
    pub fn transfer(&mut self, from: TerritoryId, to: TerritoryId, count: usize) {
        let Territory { nodes, shift, .. } = &mut self.territories[from];
        let (nodes, shift) = (nodes.split_off(nodes.len() - count), *shift);
        for &node in &nodes {
            self.push(to, node, shift + self.places[node].map_or(0, |place| place.offset));
        }
        if self.territories[from].nodes.is_empty() {
            self.territories[from].rim = Vec::new();
        } else {
            nodes.into_iter().for_each(|node| self.expose_neighbours(node));
        }
    }

    fn expose_neighbours(&mut self, node: usize) {
        (0..self.steps[node].len()).for_each(|step| self.put_on_rim(self.steps[node][step].0 as usize));
    }

    fn put_on_rim(&mut self, node: usize) {
        if let Some(Place { territory, .. }) = self.places[node]
            && self.rims[node].replace(territory) != Some(territory)
        {
            self.territories[territory].rim.push(node);
        }
    }

    /// The nodes that have a neighbour outside.
    pub fn rim(&mut self, territory: TerritoryId) -> Vec<usize> {
        let mut rim = std::mem::take(&mut self.territories[territory].rim);
        let is_outside =
            |&(neighbour, _): &(u32, u32)| self.places[neighbour as usize].is_none_or(|it| it.territory != territory);
        rim.retain(|&node| {
            self.rims[node].take_if(|it| *it == territory).is_some() && self.steps[node].iter().any(is_outside)
        });
        rim.iter().for_each(|&node| self.rims[node] = Some(territory));
        self.territories[territory].rim.clone_from(&rim);
        rim
    }
}
