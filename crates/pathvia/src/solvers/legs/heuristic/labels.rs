//! Tells which changes to a tour keep the precedence, and searches among those.
//!
//! Two neighbouring stretches may swap unless something in the first must come before something in the second. It is
//! enough to look at the pairs of the transitive reduction, since whatever must come between two clusters lies between
//! them in the tour.

use std::ops::Range;

use super::distances::Distances;
use crate::index::IndexVec;
use crate::solvers::legs::model::{ClusterId, Precedence, Relation, TerminalId, Terminals};

/// The work of judging one swap.
const WORK_PER_SWAP: u64 = 2;

/// The places whose links are cut, in order. The two stretches between them swap.
pub(super) type Cuts = [usize; 3];

pub(super) struct Labels<'a> {
    terminals: &'a Terminals,
    precedence: &'a Precedence,
    /// A cluster is labelled if it has the present stamp.
    stamps: IndexVec<ClusterId, u64>,
    stamp: u64,
    pub work: u64,
}

impl<'a> Labels<'a> {
    /// `None` without precedence.
    pub fn new(terminals: &'a Terminals) -> Option<Self> {
        Some(Self {
            terminals,
            precedence: terminals.precedence()?,
            stamps: terminals.for_each_cluster(0),
            stamp: 0,
            work: 0,
        })
    }

    #[inline]
    fn label(&mut self, relation: &Relation, terminal: TerminalId) {
        let nearest = relation.nearest(self.terminals.cluster_of(terminal));
        nearest.iter().for_each(|&cluster| self.stamps[cluster] = self.stamp);
        self.work += 1 + nearest.len() as u64 / 2;
    }

    #[inline]
    fn is_labelled(&self, terminal: TerminalId) -> bool {
        self.stamps[self.terminals.cluster_of(terminal)] == self.stamp
    }

    /// How many terminals at the start of `rest` may jump ahead of the stretch just before them.
    pub fn free_to_overtake(&mut self, stretch: &[TerminalId], rest: &[TerminalId]) -> usize {
        self.stamp += 1;
        stretch.iter().for_each(|&terminal| self.label(&self.precedence.later, terminal));
        rest.iter().take_while(|&&terminal| !self.is_labelled(terminal)).count()
    }

    pub fn may_swap(&mut self, tour: &[TerminalId], [first, second, third]: Cuts) -> bool {
        self.free_to_overtake(&tour[first + 1..=second], &tour[second + 1..=third]) == third - second
    }

    pub fn may_reverse(&mut self, stretch: &[TerminalId]) -> bool {
        self.stamp += 1;
        stretch.iter().all(|&terminal| {
            self.label(&self.precedence.later, terminal);
            !self.is_labelled(terminal)
        })
    }

    /// The places at which the cluster may be inserted. There is one, if the tour keeps the precedence so far.
    pub fn window(&self, tour: &[TerminalId], cluster: ClusterId) -> Range<usize> {
        let is_in = |relation: &Relation, terminal| relation.all(cluster).contains(self.terminals.cluster_of(terminal));
        let last_earlier = tour.iter().rposition(|&terminal| is_in(&self.precedence.earlier, terminal));
        let first_later = tour.iter().position(|&terminal| is_in(&self.precedence.later, terminal));
        last_earlier.unwrap_or(0) + 1..first_later.unwrap_or(tour.len() - 1) + 1
    }

    /// The SOP-3-exchange of Gambardella and Dorigo: the best swap whose first cut is the link out of `first`. As the
    /// first stretch grows, it labels what must follow it, and the second grows until it meets a label.
    pub fn swap_after(&mut self, tour: &[TerminalId], distances: &Distances<'_>, first: usize) -> Option<(f64, Cuts)> {
        let link = |from: usize, to: usize| distances.between(tour[from], tour[to]);
        let last_stop = tour.len() - 2;
        let mut best = (0.0, None);
        self.stamp += 1;
        for second in first + 1..last_stop {
            self.label(&self.precedence.later, tour[second]);
            let (one, other, added) = (link(first, first + 1), link(second, second + 1), link(first, second + 1));
            // Few good swaps start with a link that is longer than both which it replaces.
            if added >= one.max(other) {
                continue;
            }
            for (third, &terminal) in (second + 1..).zip(&tour[second + 1..=last_stop]) {
                if self.is_labelled(terminal) {
                    break;
                }
                self.work += WORK_PER_SWAP;
                let gain =
                    one + other - added + link(third, third + 1) - link(third, first + 1) - link(second, third + 1);
                if gain > best.0 {
                    best = (gain, Some([first, second, third]));
                }
            }
        }
        Some((best.0, best.1?))
    }

    /// The mirror image: the best swap whose last cut is the link out of `third`.
    pub fn swap_before(&mut self, tour: &[TerminalId], distances: &Distances<'_>, third: usize) -> Option<(f64, Cuts)> {
        let link = |from: usize, to: usize| distances.between(tour[from], tour[to]);
        let mut best = (0.0, None);
        self.stamp += 1;
        for second in (1..third).rev() {
            self.label(&self.precedence.earlier, tour[second + 1]);
            let (one, other, added) = (link(third, third + 1), link(second, second + 1), link(second, third + 1));
            if added >= one.max(other) {
                continue;
            }
            for first in (0..second).rev() {
                if self.is_labelled(tour[first + 1]) {
                    break;
                }
                self.work += WORK_PER_SWAP;
                let gain =
                    one + other - added + link(first, first + 1) - link(third, first + 1) - link(first, second + 1);
                if gain > best.0 {
                    best = (gain, Some([first, second, third]));
                }
            }
        }
        Some((best.0, best.1?))
    }
}
