//! Which clusters a tour must visit before which. The depot is in no pair: it comes before all and after all.

use super::cluster_set::ClusterSet;
use super::ids::ClusterId;
use crate::index::{self, IndexVec, index_vec};

/// One side of the order: what comes after each cluster, or what comes before it.
pub(crate) struct Relation {
    /// The transitive closure.
    all: IndexVec<ClusterId, ClusterSet>,
    /// The transitive reduction, sorted.
    nearest: IndexVec<ClusterId, Vec<ClusterId>>,
}

impl Relation {
    fn new(cluster_count: usize, pairs: impl Iterator<Item = (ClusterId, ClusterId)> + Clone) -> Self {
        let room = pairs.clone().map(|(_, second)| second.index() + 1).max().unwrap_or(0);
        let mut nearest: IndexVec<ClusterId, Vec<ClusterId>> = index_vec![Vec::new(); cluster_count];
        pairs.for_each(|(first, second)| nearest[first].push(second));
        let order = topological_order(&nearest);
        let mut rank: IndexVec<ClusterId, usize> = index_vec![0; cluster_count];
        order.iter().enumerate().for_each(|(place, &cluster)| rank[cluster] = place);

        let mut all = index_vec![ClusterSet::default(); cluster_count];
        for &cluster in order.iter().rev() {
            if nearest[cluster].is_empty() {
                continue;
            }
            let mut reached = ClusterSet::empty(room);
            // In this order, whatever implies a pair is seen before it.
            nearest[cluster].sort_unstable_by_key(|&other| rank[other]);
            nearest[cluster].retain(|&other| {
                let is_new = !reached.contains(other);
                if is_new {
                    reached.insert(other);
                    reached.insert_all(&all[other]);
                }
                is_new
            });
            nearest[cluster].sort_unstable();
            all[cluster] = reached;
        }
        Self { all, nearest }
    }

    #[inline]
    pub fn all(&self, cluster: ClusterId) -> &ClusterSet {
        &self.all[cluster]
    }

    /// Those with no other cluster that must come in between.
    #[inline]
    pub fn nearest(&self, cluster: ClusterId) -> &[ClusterId] {
        &self.nearest[cluster]
    }

    /// The union over a set.
    pub fn of_any(&self, set: &ClusterSet) -> ClusterSet {
        let mut union = ClusterSet::empty(self.all.len());
        set.iter().for_each(|cluster| union.insert_all(&self.all[cluster]));
        union
    }
}

pub(crate) struct Precedence {
    pub earlier: Relation,
    pub later: Relation,
}

impl Precedence {
    /// The memory that it takes, if only the first so many clusters are in pairs.
    pub fn bytes_for(ordered_count: usize) -> usize {
        ordered_count.saturating_mul(ordered_count) / u8::BITS as usize * 2
    }

    /// The pairs must have no cycle.
    pub fn new(cluster_count: usize, pairs: &[(ClusterId, ClusterId)]) -> Self {
        Self {
            earlier: Relation::new(cluster_count, pairs.iter().map(|&(first, second)| (second, first))),
            later: Relation::new(cluster_count, pairs.iter().copied()),
        }
    }

    #[inline]
    pub fn is_before(&self, first: ClusterId, second: ClusterId) -> bool {
        self.later.all(first).contains(second)
    }

    /// Whether some order has `to` straight after `from`.
    pub fn may_follow(&self, from: ClusterId, to: ClusterId) -> bool {
        if from == ClusterId::DEPOT {
            self.earlier.nearest(to).is_empty()
        } else if to == ClusterId::DEPOT {
            self.later.nearest(from).is_empty()
        } else if self.is_before(from, to) {
            self.later.nearest(from).binary_search(&to).is_ok()
        } else {
            !self.is_before(to, from)
        }
    }
}

/// Kahn's method.
fn topological_order(successors: &IndexVec<ClusterId, Vec<ClusterId>>) -> Vec<ClusterId> {
    let mut waiting_for: IndexVec<ClusterId, usize> = index_vec![0; successors.len()];
    successors.iter().flatten().for_each(|&cluster| waiting_for[cluster] += 1);
    let mut order: Vec<_> = index::first(successors.len()).filter(|&cluster| waiting_for[cluster] == 0).collect();
    let mut scanned = 0;
    while let Some(&cluster) = order.get(scanned) {
        for &next in &successors[cluster] {
            waiting_for[next] -= 1;
            if waiting_for[next] == 0 {
                order.push(next);
            }
        }
        scanned += 1;
    }
    debug_assert_eq!(order.len(), successors.len(), "the pairs have a cycle");
    order
}
