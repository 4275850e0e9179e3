//! Distances on demand: short searches, and a cache of bounded size.

use std::ops::ControlFlow::{self, Break, Continue};

use rustc_hash::FxHashMap;

use crate::digraph::Node;
use crate::index::IndexVec;
use crate::paths::Dijkstra;
use crate::postman::lists::Lists;
use crate::postman::network::{ModeId, Network};

/// The number of modes on a vertex's list of the nearest.
const NEAREST: usize = 10;

/// The cache is emptied when it has this many pairs for each task.
const PAIRS_PER_TASK: usize = 200;

/// A search that fails goes this much further than it was asked to, since it may be asked again.
const OVERSHOOT: f64 = 1.25;

#[derive(Clone, Copy)]
enum Known {
    Exactly(f64),
    Above(f64),
}

pub(super) struct Distances<'a> {
    pub network: &'a Network,
    /// Stands for the distance where there is no path.
    pub penalty: f64,
    /// The vertices settled and the pairs looked up so far.
    pub work: u64,
    entering: Lists<ModeId>,
    search: Dijkstra,
    known: FxHashMap<(Node, Node), Known>,
    nearest: IndexVec<Node, Option<Vec<(ModeId, f64)>>>,
}

impl<'a> Distances<'a> {
    pub fn new(network: &'a Network) -> Self {
        let entries = network.modes.indices().map(|mode| (network.modes[mode].entry.index(), mode));
        Self {
            network,
            penalty: network.cost_limit(),
            work: 0,
            entering: Lists::new(network.vertex_count(), entries),
            search: Dijkstra::default(),
            known: FxHashMap::default(),
            nearest: network.graph.for_each_node(None),
        }
    }

    /// Tells `visit` of each vertex in order of distance from the roots, and of the modes that it is the entry of.
    pub fn sweep(
        &mut self,
        roots: impl IntoIterator<Item = Node>,
        mut visit: impl FnMut(Node, f64, &[ModeId]) -> ControlFlow<()>,
    ) {
        self.search.reset(self.network.vertex_count());
        for root in roots {
            self.search.reach(root, 0.0, root);
        }
        while let Some((vertex, distance)) = self.search.settle() {
            self.work += 1;
            if visit(vertex, distance, &self.entering[vertex.index()]).is_break() {
                return;
            }
            for arc in self.network.graph.arcs_from(vertex) {
                self.search.reach(arc.head, distance + arc.length, vertex);
            }
        }
    }

    /// The root from which the last sweep reached a vertex.
    pub fn root_of(&self, vertex: Node) -> Node {
        self.search.path_to(vertex)[0]
    }

    /// The distance, if it is at most the limit.
    pub fn within(&mut self, from: Node, to: Node, limit: f64) -> Option<f64> {
        self.work += 1;
        let distance = match self.known.get(&(from, to)) {
            _ if from == to => 0.0,
            Some(&Known::Exactly(distance)) => distance,
            Some(&Known::Above(least)) if least >= limit => return None,
            _ if limit < 0.0 => return None,
            _ => self.search_for(from, to, limit * OVERSHOOT)?,
        };
        (distance <= limit).then_some(distance)
    }

    fn search_for(&mut self, from: Node, to: Node, limit: f64) -> Option<f64> {
        let mut known = Known::Exactly(self.penalty);
        self.sweep([from], |vertex, distance, _| {
            if vertex != to && distance <= limit {
                return Continue(());
            }
            known = if vertex == to { Known::Exactly(distance) } else { Known::Above(limit) };
            Break(())
        });
        if self.known.len() > PAIRS_PER_TASK * self.network.tasks().len() {
            self.known.clear();
        }
        self.known.insert((from, to), known);
        if let Known::Exactly(distance) = known { Some(distance) } else { None }
    }

    /// From the end of one mode to the start of another.
    pub fn leg(&mut self, from: ModeId, to: ModeId) -> f64 {
        let modes = &self.network.modes;
        self.within(modes[from].exit, modes[to].entry, f64::INFINITY).unwrap_or(self.penalty)
    }

    /// The mode whose entry is the nearest but `rank`, and how far that is.
    pub fn neighbour(&mut self, from: Node, rank: usize) -> Option<(ModeId, f64)> {
        if self.nearest[from].is_none() {
            let mut nearest = Vec::with_capacity(NEAREST);
            self.sweep([from], |_, distance, modes| {
                nearest.extend(modes.iter().map(|&mode| (mode, distance)).take(2 * NEAREST));
                if nearest.len() < NEAREST { Continue(()) } else { Break(()) }
            });
            self.nearest[from] = Some(nearest);
        }
        self.nearest[from].as_ref()?.get(rank).copied()
    }
}
