//! Shortest walks between places, from the contraction hierarchy by the buckets of Knopp and others.
//!
//! The hierarchy knows nothing of the query. It gives each pair's *direct* walk, which may pass other places but does
//! not turn round at them. A direct walk that may take something avoided is searched for again on the overlay. Then the
//! walks are joined at places, by Floyd and Warshall's algorithm.

use std::ops::ControlFlow::{Break, Continue};

use rustc_hash::{FxHashMap, FxHashSet};

use super::overlay::Overlay;
use super::searches;
use crate::control::Control;
use crate::digraph::{Node, OutArc};
use crate::index::{IndexVec, index_vec};
use crate::paths::Dijkstra;
use crate::prepared::{Direction, Hierarchy, SearchSpace};

/// A walk through a closed arc is taken to be a shortest one if it is longer by no more than this share.
const SUM_ERROR: f64 = 1e-9;

/// Joining the hierarchy's walks takes cubic time in the places. It beats plain searches while their square is below
/// this many times the vertices; and beyond the most, a query's searches are often so local that those win anyway.
const PLACE_PAIRS_PER_VERTEX: usize = 100;
const MOST_INDEXED_PLACES: usize = 1500;

/// Each closed arc takes two searches of the hierarchy, which together cost as much as settling this many vertices.
const WORK_PER_CLOSED_ARC: usize = 1000;

type Matrix = IndexVec<Node, IndexVec<Node, f64>>;

pub(super) struct IndexedWalks<'a> {
    hierarchy: &'a Hierarchy,
    forward: IndexVec<Node, SearchSpace>,
    backward: IndexVec<Node, SearchSpace>,
    direct: Matrix,
    /// The pairs whose direct walk comes from the overlay.
    searched: FxHashSet<(Node, Node)>,
    pub distances: Matrix,
}

/// For each vertex that a backward search settled, the places that it leads to.
struct Buckets(FxHashMap<Node, Vec<OutArc>>);

impl Buckets {
    fn new(backward: &IndexVec<Node, SearchSpace>) -> Self {
        let mut buckets: FxHashMap<Node, Vec<OutArc>> = FxHashMap::default();
        for (place, space) in backward.iter_enumerated() {
            space.0.iter().for_each(|settled| {
                buckets.entry(settled.rank).or_default().push(OutArc::new(place, settled.distance))
            });
        }
        Self(buckets)
    }

    fn distances(&self, forward: &SearchSpace, count: usize) -> IndexVec<Node, f64> {
        let mut distances = index_vec![f64::INFINITY; count];
        for settled in &forward.0 {
            for arc in self.0.get(&settled.rank).into_iter().flatten() {
                distances[arc.head] = least(distances[arc.head], settled.distance + arc.length);
            }
        }
        distances
    }
}

/// Whether the hierarchy is the faster way for this query, and its tables fit.
pub(super) fn suits(overlay: &Overlay<'_>, most_pairs: usize) -> bool {
    let vertices = overlay.junctions.graph.node_count();
    let places = overlay.places.count();
    let has_few_places =
        places <= MOST_INDEXED_PLACES && places * places <= most_pairs.min(PLACE_PAIRS_PER_VERTEX * vertices);
    has_few_places && overlay.closed_arcs.len() * WORK_PER_CLOSED_ARC <= places * vertices
}

impl<'a> IndexedWalks<'a> {
    /// `None` if told to stop.
    pub fn new(
        overlay: &Overlay<'_>,
        hierarchy: &'a Hierarchy,
        search: &mut Dijkstra,
        control: &Control,
    ) -> Option<Self> {
        let places = &overlay.places;
        let mut space =
            |direction, roots: &[OutArc]| (!control.should_stop()).then(|| hierarchy.search(direction, roots, search));
        let backward =
            overlay.arrivals().iter().map(|arrivals| space(Direction::Backward, arrivals)).collect::<Option<_>>()?;
        let buckets = Buckets::new(&backward);
        let mut forward = IndexVec::new();
        let mut direct = Matrix::new();
        for place in places.ids() {
            let arcs = overlay.arcs_from(overlay.vertex_of(place));
            let departures: Vec<OutArc> =
                arcs.iter().copied().filter(|arc| overlay.place_at(arc.head).is_none()).collect();
            forward.push(space(Direction::Forward, &departures)?);
            let mut row = buckets.distances(&forward[place], places.count());
            for (to, length) in arcs.iter().filter_map(|arc| Some((overlay.place_at(arc.head)?, arc.length))) {
                row[to] = least(row[to], length);
            }
            row[place] = 0.0;
            direct.push(row);
        }
        let mut walks =
            Self { hierarchy, forward, backward, direct, searched: FxHashSet::default(), distances: Matrix::new() };
        walks.avoid_closed_arcs(overlay, &buckets, search, control)?;
        walks.distances = joined(walks.direct.clone(), control)?;
        Some(walks)
    }

    fn avoid_closed_arcs(
        &mut self,
        overlay: &Overlay<'_>,
        buckets: &Buckets,
        search: &mut Dijkstra,
        control: &Control,
    ) -> Option<()> {
        if overlay.closed_arcs.is_empty() {
            return Some(());
        }
        let count = overlay.places.count();
        let from_places = Buckets::new(&self.forward);
        let mut doubtful: IndexVec<Node, FxHashSet<Node>> = index_vec![FxHashSet::default(); count];
        for &(tail, arc) in &overlay.closed_arcs {
            if control.should_stop() {
                return None;
            }
            let before = from_places
                .distances(&self.hierarchy.search(Direction::Backward, &[OutArc::new(tail, 0.0)], search), count);
            let after = buckets.distances(&self.hierarchy.search(Direction::Forward, &[arc], search), count);
            for (from, before) in before.iter_enumerated() {
                let may_take_arc = |&to: &Node| (before + after[to]) * (1.0 - SUM_ERROR) <= self.direct[from][to];
                doubtful[from].extend(
                    after.indices().filter(|&to| to != from && (before + after[to]).is_finite()).filter(may_take_arc),
                );
            }
        }
        for (from, goals) in doubtful.iter_enumerated().filter(|(_, goals)| !goals.is_empty()) {
            let mut goals_left = goals.len();
            searches::visit_places(&overlay.graph, search, from, Some(control), |place, _| {
                goals_left -= usize::from(goals.contains(&place));
                if goals_left == 0 { Break(()) } else { Continue(()) }
            })?;
            for &to in goals {
                self.direct[from][to] = search.distance(overlay.vertex_of(to));
                self.searched.insert((from, to));
            }
            if control.should_stop() {
                return None;
            }
        }
        Some(())
    }

    /// The overlay's vertices on a shortest walk, which must exist. Between two of the junction graph's own, the arc may
    /// be one that passes a place.
    pub fn walk(&self, overlay: &Overlay<'_>, search: &mut Dijkstra, from: Node, to: Node) -> Vec<Node> {
        let places = if self.direct[from][to] == self.distances[from][to] {
            vec![from, to]
        } else {
            self.joints(search, from, to)
        };
        let mut walk = vec![overlay.vertex_of(from)];
        for ends in places.windows(2) {
            let (from, to) = (ends[0], ends[1]);
            if self.searched.contains(&(from, to)) {
                walk.extend(&searches::walk_between(&overlay.graph, search, from, to)[1..]);
                continue;
            }
            let is_the_direct_walk =
                |arc: &OutArc| arc.head == overlay.vertex_of(to) && arc.length == self.direct[from][to];
            if !overlay.arcs_from(overlay.vertex_of(from)).iter().any(is_the_direct_walk) {
                walk.extend(self.hierarchy.walk(&self.forward[from], &self.backward[to]));
            }
            walk.push(overlay.vertex_of(to));
        }
        walk
    }

    /// The places at which a shortest walk joins direct ones, with its ends.
    fn joints(&self, search: &mut Dijkstra, from: Node, to: Node) -> Vec<Node> {
        search.reset(self.direct.len());
        search.reach(from, 0.0, from);
        while let Some((place, distance)) = search.settle().filter(|&(place, _)| place != to) {
            for (next, length) in self.direct[place].iter_enumerated() {
                search.reach(next, distance + length, place);
            }
        }
        search.path_to(to)
    }
}

/// `None` if told to stop.
fn joined(mut distances: Matrix, control: &Control) -> Option<Matrix> {
    for joint in distances.indices() {
        if control.should_stop() {
            return None;
        }
        let onward = distances[joint].clone();
        for row in distances.iter_mut().filter(|row| row[joint].is_finite()) {
            let to_joint = row[joint];
            row.iter_mut()
                .zip(onward.iter())
                .for_each(|(distance, onward)| *distance = least(*distance, to_joint + onward));
        }
    }
    Some(distances)
}

/// Unlike `f64::min`, this is one instruction.
#[inline]
fn least(one: f64, other: f64) -> f64 {
    if other < one { other } else { one }
}
