//! The left-right planarity test of de Fraysseix and Rosenstiehl, in Brandes's formulation.
//!
//! It gives a drawing in the form that charts need: the order in which a walk round a spanning tree meets the
//! nodes and the ends of the other edges.

use std::ops::Range;

const NONE: u32 = u32::MAX;

/// Places on the walk round the spanning tree.
pub(super) struct Drawing {
    pub node_places: Vec<u32>,
    /// For each edge outside the tree, the places of its ends, the lower first. No two of them interleave.
    pub chords: Vec<Option<(u32, u32)>>,
    /// For each end of each edge, a number that gives the order of the edges round that node.
    pub angles: Vec<[i64; 2]>,
}

/// An edge as the first search directed it: down the tree, or back up to an ancestor.
#[derive(Clone, Copy)]
struct Edge {
    tail: u32,
    head: u32,
    /// The least height to which it or an edge below it returns, and the next least.
    lowest: u32,
    second_lowest: u32,
    /// Its return edge to the height `lowest`.
    lowest_edge: u32,
    /// How many conflicts there were when the second search took it.
    conflicts_before: u32,
    /// It lies on the same side as `reference`, or on the right if there is none, unless it is flipped.
    reference: u32,
    is_flipped: bool,
}

/// Return edges that lie on one side, linked from `high` to `low` by their references.
#[derive(Clone, Copy)]
struct Run {
    low: u32,
    high: u32,
}

const EMPTY: Run = Run { low: NONE, high: NONE };

/// Two runs that must lie on different sides.
type Conflict = [Run; 2];

enum Step {
    Down(u32),
    Back(u32),
    Up(u32),
}

/// Keeps its vectors between tests.
#[derive(Default)]
pub(super) struct Planarity {
    edges: Vec<Edge>,
    heights: Vec<u32>,
    parent_edges: Vec<u32>,
    first_listed: Vec<u32>,
    listed: Vec<u32>,
    conflicts: Vec<Conflict>,
}

impl Planarity {
    /// The graph has no loops and no parallel edges.
    pub fn is_planar(&mut self, node_count: usize, ends: &[(u32, u32)]) -> bool {
        self.orient(node_count, ends);
        self.list_out_edges(|_, nesting| nesting);
        self.conflicts.clear();
        self.walk(Self::constrain).is_some()
    }

    /// `None` if the graph is not planar. The result is checked, so no proof rests on the test itself.
    pub fn draw(&mut self, node_count: usize, ends: &[(u32, u32)]) -> Option<Drawing> {
        self.is_planar(node_count, ends).then_some(())?;
        self.resolve_sides();
        self.list_out_edges(|edge, nesting| if edge.is_flipped { -nesting } else { nesting });

        let mut node_places = vec![0; node_count];
        // The places where each tree edge is begun and left, and the tree edge being followed out of each node.
        let (mut spans, mut followed) = (vec![(0, 0); ends.len()], vec![0; node_count]);
        let (mut back_edges, mut clock) = (Vec::new(), 0);
        self.walk(|this, step| {
            clock += 3;
            match step {
                Step::Down(edge) => {
                    let Edge { tail, head, .. } = this.edges[edge as usize];
                    if this.heights[tail as usize] == 0 {
                        node_places[tail as usize] = clock - 1;
                    }
                    (spans[edge as usize].0, node_places[head as usize]) = (clock, clock + 1);
                    followed[tail as usize] = edge;
                }
                Step::Back(edge) => back_edges.push((edge, clock, followed[this.edges[edge as usize].head as usize])),
                Step::Up(edge) => spans[edge as usize].1 = clock,
            }
            Some(())
        });
        let mut chords = vec![None; ends.len()];
        // Back edges that end beside one tree edge are nested, so the one that was met later comes first.
        let angle = |place: u32, met: u32| (i64::from(place) << u32::BITS) - i64::from(met);
        let mut angles: Vec<[i64; 2]> = spans.iter().map(|&(begun, _)| [angle(begun, 0); 2]).collect();
        for (edge, place, beside) in back_edges {
            let (begun, left) = spans[beside as usize];
            let Edge { tail, is_flipped, .. } = self.edges[edge as usize];
            chords[edge as usize] = Some(if is_flipped { (begun, place) } else { (place, left) });
            angles[edge as usize] = [angle(place, 0), angle(if is_flipped { begun } else { left }, place)];
            if ends[edge as usize].0 != tail {
                angles[edge as usize].reverse();
            }
        }
        are_nested(chords.iter().flatten().copied().collect()).then_some(Drawing { node_places, chords, angles })
    }

    /// Lists each item's edge at the item's node, keeping their order.
    fn list(&mut self, items: impl DoubleEndedIterator<Item = (u32, u32)> + Clone) {
        self.first_listed.clear();
        self.first_listed.resize(self.heights.len() + 1, 0);
        items.clone().for_each(|(node, _)| self.first_listed[node as usize] += 1);
        (0..self.heights.len()).for_each(|node| self.first_listed[node + 1] += self.first_listed[node]);
        self.listed.resize(self.first_listed[self.heights.len()] as usize, 0);
        for (node, edge) in items.rev() {
            self.first_listed[node as usize] -= 1;
            self.listed[self.first_listed[node as usize] as usize] = edge;
        }
    }

    fn places_of(&self, node: u32) -> Range<usize> {
        self.first_listed[node as usize] as usize..self.first_listed[node as usize + 1] as usize
    }

    /// Sorts the edges out of each node by `key`, which is told how deep each nests among them.
    fn list_out_edges(&mut self, key: impl Fn(&Edge, i64) -> i64) {
        let edges = std::mem::take(&mut self.edges);
        self.list(edges.iter().enumerate().map(|(index, edge)| (edge.tail, index as u32)));
        for (node, &height) in self.heights.iter().enumerate() {
            let places = self.places_of(node as u32);
            self.listed[places].sort_by_key(|&index| {
                let edge = &edges[index as usize];
                key(edge, 2 * i64::from(edge.lowest) + i64::from(edge.second_lowest < height))
            });
        }
        self.edges = edges;
    }

    /// The first search, which finds the tree and how low each edge returns.
    fn orient(&mut self, node_count: usize, ends: &[(u32, u32)]) {
        for vector in [&mut self.heights, &mut self.parent_edges] {
            vector.clear();
            vector.resize(node_count, NONE);
        }
        self.list(ends.iter().enumerate().flat_map(|(edge, &(one, other))| [(one, edge as u32), (other, edge as u32)]));
        let unseen = Edge {
            tail: NONE,
            head: NONE,
            lowest: 0,
            second_lowest: 0,
            lowest_edge: NONE,
            conflicts_before: 0,
            reference: NONE,
            is_flipped: false,
        };
        self.edges.clear();
        self.edges.resize(ends.len(), unseen);
        let mut path = Vec::new();
        for root in 0..node_count as u32 {
            if self.heights[root as usize] == NONE {
                self.heights[root as usize] = 0;
                path.push((root, self.places_of(root)));
            }
            while let Some((node, places)) = path.last_mut() {
                let (tail, height) = (*node, self.heights[*node as usize]);
                let Some(edge) =
                    places.map(|place| self.listed[place]).find(|&edge| self.edges[edge as usize].tail == NONE)
                else {
                    path.pop();
                    self.pass_up(self.parent_edges[tail as usize]);
                    continue;
                };
                let head = ends[edge as usize].0 ^ ends[edge as usize].1 ^ tail;
                let lowest = self.heights[head as usize].min(height);
                self.edges[edge as usize] = Edge { tail, head, lowest, second_lowest: height, ..unseen };
                if self.heights[head as usize] == NONE {
                    (self.heights[head as usize], self.parent_edges[head as usize]) = (height + 1, edge);
                    path.push((head, self.places_of(head)));
                } else {
                    self.pass_up(edge);
                }
            }
        }
    }

    /// Tells the tree edge above `edge` how low it returns.
    fn pass_up(&mut self, edge: u32) {
        let Some(&Edge { tail, lowest, second_lowest, .. }) = self.edges.get(edge as usize) else { return };
        let Some(parent) = self.edges.get_mut(self.parent_edges[tail as usize] as usize) else { return };
        let other = if lowest == parent.lowest { NONE } else { lowest.max(parent.lowest) };
        parent.second_lowest = parent.second_lowest.min(second_lowest).min(other);
        parent.lowest = parent.lowest.min(lowest);
    }

    /// Walks the tree in the listed order, until `visit` gives `None`.
    fn walk(&mut self, mut visit: impl FnMut(&mut Self, Step) -> Option<()>) -> Option<()> {
        let mut path = Vec::new();
        for root in 0..self.heights.len() as u32 {
            if self.heights[root as usize] == 0 {
                path.push((NONE, self.places_of(root)));
            }
            while let Some((above, places)) = path.last_mut() {
                if let Some(edge) = places.next().map(|place| self.listed[place]) {
                    let head = self.edges[edge as usize].head;
                    if self.parent_edges[head as usize] == edge {
                        visit(self, Step::Down(edge))?;
                        path.push((edge, self.places_of(head)));
                    } else {
                        visit(self, Step::Back(edge))?;
                    }
                } else {
                    if *above != NONE {
                        visit(self, Step::Up(*above))?;
                    }
                    path.pop();
                }
            }
        }
        Some(())
    }

    /// One step of the second search, which gives `None` when the sides contradict each other.
    fn constrain(&mut self, step: Step) -> Option<()> {
        if let Step::Down(edge) | Step::Back(edge) = step {
            self.edges[edge as usize].conflicts_before = self.conflicts.len() as u32;
        }
        let edge = match step {
            Step::Down(_) => return Some(()),
            Step::Back(edge) => {
                self.edges[edge as usize].lowest_edge = edge;
                self.conflicts.push([EMPTY, Run { low: edge, high: edge }]);
                edge
            }
            Step::Up(edge) => {
                self.trim(edge);
                edge
            }
        };
        let Edge { tail, lowest, lowest_edge, .. } = self.edges[edge as usize];
        if lowest < self.heights[tail as usize] {
            let parent = self.parent_edges[tail as usize];
            if self.listed[self.places_of(tail).start] == edge {
                self.edges[parent as usize].lowest_edge = lowest_edge;
            } else {
                self.merge(edge, parent)?;
            }
        }
        Some(())
    }

    fn lowest_of(&self, edge: u32) -> Option<u32> {
        self.edges.get(edge as usize).map(|edge| edge.lowest)
    }

    fn append(&mut self, run: &mut Run, lower: Run) {
        if lower.high != NONE {
            *self.edges.get_mut(run.low as usize).map_or(&mut run.high, |edge| &mut edge.reference) = lower.high;
            run.low = lower.low;
        }
    }

    /// Puts the return edges of `edge` on one side, and those of earlier siblings that end higher on the other.
    fn merge(&mut self, edge: u32, parent: u32) -> Option<()> {
        let (edge, parent) = (self.edges[edge as usize], self.edges[parent as usize]);
        let [mut opposite, mut own] = [EMPTY; 2];
        while self.conflicts.len() > edge.conflicts_before as usize {
            let ([run, Run { high: NONE, .. }] | [Run { high: NONE, .. }, run]) = self.conflicts.pop()? else {
                return None;
            };
            if self.lowest_of(run.low) > Some(parent.lowest) {
                self.append(&mut own, run);
            } else {
                self.edges[run.low as usize].reference = parent.lowest_edge;
            }
        }
        while let Some(&[one, other]) = self.conflicts.last() {
            let (higher, lower) = match [one, other].map(|run| self.lowest_of(run.high) > Some(edge.lowest)) {
                [false, false] => break,
                [true, false] => (one, other),
                [false, true] => (other, one),
                [true, true] => return None,
            };
            self.conflicts.pop();
            self.append(&mut own, lower);
            self.append(&mut opposite, higher);
        }
        if own.high != NONE || opposite.high != NONE {
            self.conflicts.push([opposite, own]);
        }
        Some(())
    }

    /// Forgets the return edges that end at the tail of a tree edge, which takes the side of the highest one left.
    fn trim(&mut self, tree_edge: u32) {
        let Edge { tail, lowest, .. } = self.edges[tree_edge as usize];
        let height = self.heights[tail as usize];
        while let Some(mut runs) = self.conflicts.pop() {
            if runs.iter().filter_map(|run| self.lowest_of(run.low)).min() == Some(height) {
                self.edges.get_mut(runs[0].low as usize).into_iter().for_each(|edge| edge.is_flipped = true);
                continue;
            }
            for side in 0..2 {
                while self.lowest_of(runs[side].high) == Some(height) {
                    runs[side].high = self.edges[runs[side].high as usize].reference;
                }
                if runs[side].high == NONE && runs[side].low != NONE {
                    let last = &mut self.edges[runs[side].low as usize];
                    (last.reference, last.is_flipped) = (runs[1 - side].low, true);
                    runs[side] = EMPTY;
                }
            }
            if lowest < height {
                let [left, right] = runs.map(|run| run.high);
                self.edges[tree_edge as usize].reference =
                    if self.lowest_of(left) > self.lowest_of(right) { left } else { right };
            }
            self.conflicts.push(runs);
            break;
        }
    }

    /// Afterwards no edge has a reference, and the flipped ones lie on the left.
    fn resolve_sides(&mut self) {
        let mut chain = Vec::new();
        for first in 0..self.edges.len() as u32 {
            let mut edge = first;
            while edge != NONE {
                chain.push(edge);
                edge = std::mem::replace(&mut self.edges[edge as usize].reference, NONE);
            }
            let mut is_left = false;
            for edge in chain.drain(..).rev() {
                is_left ^= self.edges[edge as usize].is_flipped;
                self.edges[edge as usize].is_flipped = is_left;
            }
        }
    }
}

/// Whether each two spans lie apart or one within the other. Equal places are at one node, so they may touch.
fn are_nested(mut spans: Vec<(u32, u32)>) -> bool {
    spans.sort_unstable_by_key(|&(low, high)| (low, std::cmp::Reverse(high)));
    let mut open: Vec<u32> = Vec::new();
    spans.into_iter().all(|(low, high)| {
        while open.pop_if(|end| *end <= low).is_some() {}
        let fits = open.last().is_none_or(|&end| high <= end);
        open.push(high);
        fits
    })
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::{Planarity, are_nested};

    #[test]
    fn interleaved_spans_are_noticed() {
        assert!(are_nested(vec![(1, 9), (1, 4), (5, 9), (6, 7)]));
        assert!(!are_nested(vec![(1, 9), (2, 6), (3, 4), (5, 7)]));
    }

    #[test]
    fn kuratowski_graphs_are_not_planar() {
        let complete: Vec<_> = (0..5).flat_map(|one| (0..one).map(move |other| (one, other))).collect();
        let bipartite: Vec<_> = (0..3).flat_map(|one| (3..6).map(move |other| (one, other))).collect();
        for edges in [complete, bipartite] {
            assert!(!Planarity::default().is_planar(6, &edges));
            assert!(Planarity::default().draw(6, &edges[1..]).is_some());
        }
    }

    #[test]
    fn parts_of_a_triangulated_grid_are_drawn() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let mut planarity = Planarity::default();
        for _ in 0..500 {
            let (side, share) = (random.random_range(2..12u32), random.random_range(0.3..1.0));
            let mut names: Vec<u32> = (0..side * side).collect();
            names.shuffle(&mut random);
            let corners = (0..side * (side - 1)).filter(|node| node % side + 1 < side);
            let ends = corners.flat_map(|node| [1, side, side + 1].map(|step| (node, node + step)));
            let mut edges: Vec<_> = ends.map(|(one, other)| (names[one as usize], names[other as usize])).collect();
            edges.retain(|_| random.random_bool(share));
            edges.shuffle(&mut random);
            assert!(planarity.draw(names.len(), &edges).is_some(), "{edges:?}");
        }
    }
}
