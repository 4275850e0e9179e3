//! Two sets of clusters such that every tour has a leg from the one to the other.
//!
//! These are the predecessor, successor and predecessor-successor inequalities of Balas, Fischetti and Pulleyblank.
//! Each takes a cut that a known part of the tour must cross, and leaves out the clusters that this part cannot visit.

use super::cluster_set::ClusterSet;
use super::ids::ClusterId;
use super::precedence::Precedence;
use crate::index;

#[derive(Clone)]
pub(crate) struct Passage {
    pub tails: ClusterSet,
    pub heads: ClusterSet,
    /// The tour makes the passage after any visit to one of these.
    triggers: ClusterSet,
    /// From one of the tails, it makes the passage if all of these are still to come.
    goals: ClusterSet,
}

/// Whether the rest of a tour must make a passage.
#[derive(PartialEq, Eq)]
pub(crate) enum Due {
    Always,
    /// If the rest starts at one of the tails.
    FromTails,
    No,
}

impl Passage {
    /// The leg that leaves a set for the last time. Neither of its ends is one of `earlier`, the clusters that come
    /// before some member. The set must not be empty or hold the depot.
    pub fn last_exit(cluster_count: usize, set: ClusterSet, earlier: &ClusterSet) -> Self {
        let (tails, heads) = sides(cluster_count, &set, earlier);
        Self { tails, heads, triggers: set, goals: ClusterSet::default() }
    }

    /// The leg that enters a set for the first time. Neither of its ends comes after a member. The set must not be
    /// empty or hold the depot.
    pub fn first_entry(cluster_count: usize, set: &ClusterSet, precedence: &Precedence) -> Self {
        let (heads, tails) = sides(cluster_count, set, &precedence.later.of_any(set));
        Self { tails, goals: heads.clone(), heads, triggers: ClusterSet::default() }
    }

    /// A leg by which the way from `first`, which is in the set, to `second`, which is not, leaves the set.
    pub fn between(
        cluster_count: usize,
        set: &ClusterSet,
        (first, second): (ClusterId, ClusterId),
        precedence: &Precedence,
    ) -> Self {
        let (tails, heads) = sides(cluster_count, set, &Self::never_between(cluster_count, first, second, precedence));
        let only = |cluster| ClusterSet::of(cluster_count, [cluster]);
        Self { tails, heads, triggers: only(first), goals: only(second) }
    }

    /// The clusters that no tour visits on its way from `first` to `second`, which must come after it.
    pub fn never_between(
        cluster_count: usize,
        first: ClusterId,
        second: ClusterId,
        precedence: &Precedence,
    ) -> ClusterSet {
        let mut barred = ClusterSet::of(cluster_count, [ClusterId::DEPOT]);
        barred.insert_all(precedence.earlier.all(first));
        barred.insert_all(precedence.later.all(second));
        barred
    }

    #[inline]
    pub fn holds(&self, from: ClusterId, to: ClusterId) -> bool {
        self.tails.contains(from) && self.heads.contains(to)
    }

    /// For a tour that has yet to visit just these clusters.
    #[inline]
    pub fn due(&self, remaining: &ClusterSet) -> Due {
        if self.triggers.meets(remaining) {
            Due::Always
        } else if self.goals.is_within(remaining) {
            Due::FromTails
        } else {
            Due::No
        }
    }
}

/// The set and its complement, both without the barred clusters.
fn sides(cluster_count: usize, set: &ClusterSet, barred: &ClusterSet) -> (ClusterSet, ClusterSet) {
    let mut inside = set.clone();
    let mut outside = ClusterSet::of(cluster_count, index::first(cluster_count));
    outside.remove_all(set);
    inside.remove_all(barred);
    outside.remove_all(barred);
    (inside, outside)
}
