//! Distances between any nodes under one round's tolls, from a customisable contraction hierarchy.
//!
//! On a large map, most searches only show that a pair has no leg worth adding, and a toll on a bridge sends each of
//! them over much of the map. The hierarchy takes the tolls in one pass, and then answers for all pairs.

use rustc_hash::FxHashMap;

use super::elimination::{DOWN, EdgeId, Elimination, Lengths, Rank, UP};
use crate::digraph::Node;
use crate::index::{IndexVec, index_vec};

/// This many steps of either loop cost as much as scanning one arc in a search.
pub(crate) const STEPS_PER_WORK: u64 = 8;

/// A search among one node's ancestors. All lists are by depth, so the root comes first and the node last.
struct Climb {
    ancestors: Vec<Rank>,
    /// Without the toll at either end.
    distances: Vec<f64>,
}

/// The cost from one node to a goal, without the toll at the goal.
#[derive(Clone, Copy)]
struct Remainder {
    on_leaving: f64,
    /// With the node's own toll.
    on_entering: f64,
}

/// The remainders to one goal, each found when first asked for. With a node's, those of its ancestors are known.
type Remainders = IndexVec<Rank, Option<Remainder>>;

pub(crate) struct TolledDistances {
    elimination: Elimination,
    /// For passing through each node.
    tolls: IndexVec<Rank, f64>,
    /// Of the cheapest ways through lower nodes.
    lengths: IndexVec<EdgeId, Lengths>,
    /// From some nodes, and to some.
    climbs: [FxHashMap<Node, Climb>; 2],
    /// For the goals of the present search.
    remainders: Vec<Remainders>,
    unknown: Vec<Rank>,
    steps: u64,
}

impl TolledDistances {
    pub fn new(elimination: Elimination) -> Self {
        let (tolls, lengths) = (index_vec![0.0; elimination.ranks.len()], elimination.lengths.clone());
        Self {
            elimination,
            tolls,
            lengths,
            climbs: Default::default(),
            remainders: Vec::new(),
            unknown: Vec::new(),
            steps: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.steps / STEPS_PER_WORK
    }

    /// Tolls are not negative, and an infinite one closes its node. The nodes that are left out are free.
    pub fn customise(&mut self, tolls: impl Iterator<Item = (Node, f64)>) {
        self.tolls.fill(0.0);
        tolls.for_each(|(node, toll)| self.tolls[self.elimination.ranks[node]] += toll);
        self.climbs.iter_mut().for_each(FxHashMap::clear);
        self.lengths.copy_from_slice(&self.elimination.lengths);
        self.steps += (self.elimination.triangles.len() + self.lengths.len()) as u64;
        let mut triangles = &self.elimination.triangles[..];
        for (rank, &toll) in self.tolls.iter_enumerated() {
            let edges = self.elimination.edges_from(rank);
            // A node's edges are final by now, and those that it shortens all come later.
            let (earlier, later) = self.lengths.split_at_mut(edges.end.index());
            let mut rest = &earlier[edges.start.index()..];
            while let [low, higher @ ..] = rest {
                let (opposite, other_triangles) = triangles.split_at(higher.len());
                let via = [low[DOWN] + toll, low[UP] + toll];
                for (high, edge) in higher.iter().zip(opposite) {
                    let known = &mut later[edge.index() - edges.end.index()];
                    *known = [UP, DOWN].map(|way| least(known[way], via[way] + high[way]));
                }
                (rest, triangles) = (higher, other_triangles);
            }
        }
    }

    /// The least cost of a walk from one node to another, without the tolls at its ends.
    pub fn between(&mut self, from: Node, to: Node) -> f64 {
        self.climb(from, UP);
        self.climb(to, DOWN);
        let (out, back) = (&self.climbs[UP][&from], &self.climbs[DOWN][&to]);
        let ends = [from, to].map(|end| self.elimination.ranks[end]);
        let common = out.ancestors.iter().zip(&back.ancestors).take_while(|(one, other)| one == other);
        let mut cheapest = f64::INFINITY;
        for ((summit, _), (up, down)) in common.zip(out.distances.iter().zip(&back.distances)) {
            let toll = if ends.contains(summit) { 0.0 } else { self.tolls[*summit] };
            cheapest = least(cheapest, up + toll + down);
            self.steps += 1;
        }
        cheapest
    }

    /// Makes these the goals that [`cost_to_goal`](Self::cost_to_goal) knows by their places.
    pub fn aim_at(&mut self, goals: &[Node]) {
        self.remainders.resize_with(self.remainders.len().max(goals.len()), IndexVec::new);
        for (place, &goal) in goals.iter().enumerate() {
            self.climb(goal, DOWN);
            let mut remainders = std::mem::take(&mut self.remainders[place]);
            remainders.clear();
            remainders.resize(self.tolls.len(), None);
            let Climb { ancestors, distances } = &self.climbs[DOWN][&goal];
            for (&rank, &descent) in ancestors.iter().zip(distances) {
                remainders[rank] = Some(self.remainder(rank, descent, &remainders));
            }
            remainders[self.elimination.ranks[goal]] = Some(Remainder { on_leaving: 0.0, on_entering: 0.0 });
            self.steps += remainders.len() as u64;
            self.remainders[place] = remainders;
        }
    }

    /// Like [`between`](Self::between), but quick for many nodes that are near each other.
    #[inline]
    pub fn cost_to_goal(&mut self, from: Node, goal: usize) -> f64 {
        let rank = self.elimination.ranks[from];
        self.remainders[goal][rank].unwrap_or_else(|| self.find_remainder(rank, goal)).on_leaving
    }

    fn find_remainder(&mut self, rank: Rank, goal: usize) -> Remainder {
        let ancestors = self.elimination.way_up(rank).skip(1);
        self.unknown.extend(ancestors.take_while(|&rank| self.remainders[goal][rank].is_none()));
        loop {
            let next = self.unknown.pop().unwrap_or(rank);
            let remainder = self.remainder(next, f64::INFINITY, &self.remainders[goal]);
            self.remainders[goal][next] = Some(remainder);
            self.steps += STEPS_PER_WORK + self.elimination.heads_from(next).len() as u64;
            if next == rank {
                return remainder;
            }
        }
    }

    /// `descent` is the cost of going to the goal through lower nodes only.
    fn remainder(&self, rank: Rank, descent: f64, known: &Remainders) -> Remainder {
        let edges = self.lengths[self.elimination.edges_from(rank)].iter().zip(self.elimination.heads_from(rank));
        let climbing = edges.filter_map(|(length, &head)| Some(length[UP] + known[head]?.on_entering));
        let on_leaving = climbing.fold(descent, least);
        Remainder { on_leaving, on_entering: on_leaving + self.tolls[rank] }
    }

    fn climb(&mut self, node: Node, way: usize) {
        let Self { elimination, tolls, lengths, climbs, steps, .. } = self;
        climbs[way].entry(node).or_insert_with(|| {
            let first = elimination.ranks[node];
            let mut ancestors: Vec<Rank> = elimination.way_up(first).collect();
            ancestors.reverse();
            let mut distances = vec![f64::INFINITY; ancestors.len()];
            distances[ancestors.len() - 1] = 0.0;
            for (depth, &rank) in ancestors.iter().enumerate().rev() {
                let beyond = if rank == first { 0.0 } else { distances[depth] + tolls[rank] };
                let edges = elimination.edges_from(rank);
                *steps += (edges.end.index() - edges.start.index()) as u64;
                for (length, &head) in lengths[edges.clone()].iter().zip(&elimination.head_depths[edges]) {
                    distances[head as usize] = least(distances[head as usize], beyond + length[way]);
                }
            }
            Climb { ancestors, distances }
        });
    }
}

/// Nothing here is NaN, and `f64::min` takes longer to allow for it.
#[inline]
fn least(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}

#[cfg(test)]
mod tests;
