//! Small directed cuts in the LP's flow between clusters, by shortest augmenting paths.

use crate::index::{IndexVec, index_vec};
use crate::solvers::legs::flow::Flow;
use crate::solvers::legs::model::{ClusterId, ClusterSet};

/// Wide paths are filled first, which takes fewer of them. Less room than the last is rounding error.
const LEAST_ROOMS: [f64; 3] = [0.2, 0.03, 1e-9];

/// Each flow makes two arcs with neighbouring numbers: itself, and a way back with no capacity.
pub(super) struct DirectedCuts {
    leaving: IndexVec<ClusterId, Vec<usize>>,
    heads: Vec<ClusterId>,
    capacities: Vec<f64>,
    rooms: Vec<f64>,
    /// What the last search reached, in order, and by which arcs.
    reached: Vec<ClusterId>,
    is_reached: IndexVec<ClusterId, bool>,
    arc_into: IndexVec<ClusterId, usize>,
}

fn opposite(arc: usize) -> usize {
    arc ^ 1
}

impl DirectedCuts {
    pub fn new(cluster_count: usize, flows: impl Iterator<Item = Flow<ClusterId>>) -> Self {
        let mut leaving: IndexVec<ClusterId, Vec<usize>> = index_vec![Vec::new(); cluster_count];
        let (mut heads, mut capacities) = (Vec::new(), Vec::new());
        for Flow { from, to, amount } in flows {
            leaving[from].push(heads.len());
            leaving[to].push(opposite(heads.len()));
            heads.extend([to, from]);
            capacities.extend([amount, 0.0]);
        }
        Self {
            leaving,
            heads,
            rooms: capacities.clone(),
            capacities,
            reached: Vec::new(),
            is_reached: index_vec![false; cluster_count],
            arc_into: index_vec![0; cluster_count],
        }
    }

    /// If less than `enough` can be sent from the source to the sink without the barred clusters, the smallest side
    /// round the source of a minimum cut.
    pub fn side(&mut self, source: ClusterId, sink: ClusterId, barred: &ClusterSet, enough: f64) -> Option<ClusterSet> {
        self.rooms.copy_from_slice(&self.capacities);
        let mut sent = 0.0;
        for least_room in LEAST_ROOMS {
            while self.find_path(source, sink, barred, least_room) {
                sent += self.augment(source, sink);
                if sent >= enough {
                    return None;
                }
            }
        }
        Some(ClusterSet::of(self.leaving.len(), self.reached.iter().copied()))
    }

    fn find_path(&mut self, source: ClusterId, sink: ClusterId, barred: &ClusterSet, least_room: f64) -> bool {
        self.reached.drain(..).for_each(|cluster| self.is_reached[cluster] = false);
        self.reached.push(source);
        self.is_reached[source] = true;
        let mut scanned = 0;
        while let Some(&tail) = self.reached.get(scanned).filter(|_| !self.is_reached[sink]) {
            for &arc in &self.leaving[tail] {
                let head = self.heads[arc];
                if self.rooms[arc] > least_room && !self.is_reached[head] && !barred.contains(head) {
                    self.is_reached[head] = true;
                    self.arc_into[head] = arc;
                    self.reached.push(head);
                }
            }
            scanned += 1;
        }
        self.is_reached[sink]
    }

    fn augment(&mut self, source: ClusterId, sink: ClusterId) -> f64 {
        let arc_into = |cluster| (cluster != source).then(|| self.arc_into[cluster]);
        let path = std::iter::successors(arc_into(sink), |&arc| arc_into(self.heads[opposite(arc)]));
        let amount = path.clone().map(|arc| self.rooms[arc]).fold(f64::INFINITY, f64::min);
        for arc in path {
            self.rooms[arc] -= amount;
            self.rooms[opposite(arc)] += amount;
        }
        amount
    }
}
