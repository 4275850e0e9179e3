//! Decides when the hierarchy is worth building, and builds it within a caller's limits.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use super::hierarchy::{Contraction, Hierarchy};
use crate::control::Control;
use crate::digraph::Digraph;

/// On a map, building takes about as long as this many searches of the whole graph.
const SEARCHES_PER_BUILD: u64 = 300;

/// A smaller graph is searched in well under a millisecond. One with more arcs for each vertex is no map.
const SMALLEST_GRAPH: usize = 2000;
const MOST_ARCS_PER_VERTEX: usize = 8;

/// Unasked, building never gets further ahead than this many times the work of the searches so far. That limits the
/// loss on a graph that has no good hierarchy.
const MOST_LEAD: u64 = 3;

/// A hierarchy whose core holds more than one vertex in this many is no faster than plain searches.
const LARGEST_CORE_SHARE: usize = 8;

const STEPS_BETWEEN_LOOKS: usize = 32;

/// A caller that must have the hierarchy looks this often whether another thread has finished with it.
const WAIT: Duration = Duration::from_millis(5);

#[derive(Default)]
pub(crate) struct Index {
    hierarchy: OnceLock<Hierarchy>,
    unfinished: Mutex<Option<Contraction>>,
    /// Vertices that searches have settled for want of a hierarchy.
    search_work: AtomicU64,
}

impl Index {
    pub fn finished(hierarchy: Hierarchy) -> Self {
        Self { hierarchy: hierarchy.into(), ..Self::default() }
    }

    pub fn hierarchy(&self) -> Option<&Hierarchy> {
        self.hierarchy.get()
    }

    /// The hierarchy, if it is built and beats plain searches.
    pub fn useful_hierarchy(&self, graph: &Digraph) -> Option<&Hierarchy> {
        self.hierarchy().filter(|hierarchy| hierarchy.core_size() <= graph.node_count() / LARGEST_CORE_SHARE)
    }

    pub fn note_search_work(&self, settled: usize) {
        self.search_work.fetch_add(settled as u64, Ordering::Relaxed);
    }

    /// Whether settling this many vertices in plain searches costs more than building.
    pub fn pays_for(graph: &Digraph, search_work: u64) -> bool {
        let count = graph.node_count();
        let is_like_a_map = count >= SMALLEST_GRAPH && graph.arc_count() <= MOST_ARCS_PER_VERTEX * count;
        is_like_a_map && search_work >= SEARCHES_PER_BUILD * count as u64
    }

    /// Builds on if the searches so far have paid for it, with at most half the time that is left. While one thread
    /// builds, the others go on with plain searches.
    pub fn build_if_it_pays(&self, graph: &Digraph, control: &Control) {
        let search_work = self.search_work.load(Ordering::Relaxed);
        if self.hierarchy().is_none()
            && Self::pays_for(graph, search_work)
            && let Some(mut unfinished) = self.try_lock()
        {
            let limit = control.for_side_work(control.time_left().map(|left| left / 2));
            self.build_on(&mut unfinished, graph, control, |work| {
                work > MOST_LEAD * search_work || limit.should_stop()
            });
        }
    }

    /// Returns whether the hierarchy is complete.
    pub fn build(&self, graph: &Digraph, control: &Control) -> bool {
        while self.hierarchy().is_none() && !control.should_stop() {
            match self.try_lock() {
                Some(mut unfinished) => self.build_on(&mut unfinished, graph, control, |_| control.should_stop()),
                None => std::thread::sleep(WAIT),
            }
        }
        self.hierarchy().is_some()
    }

    /// A progress callback that panics does so between two steps, and leaves the contraction whole.
    fn try_lock(&self) -> Option<MutexGuard<'_, Option<Contraction>>> {
        match self.unfinished.try_lock() {
            Ok(guard) => Some(guard),
            Err(std::sync::TryLockError::Poisoned(poison)) => Some(PoisonError::into_inner(poison)),
            Err(std::sync::TryLockError::WouldBlock) => None,
        }
    }

    fn build_on(
        &self,
        unfinished: &mut Option<Contraction>,
        graph: &Digraph,
        control: &Control,
        must_pause: impl Fn(u64) -> bool,
    ) {
        while self.hierarchy().is_none() {
            let contraction = unfinished.get_or_insert_with(|| Contraction::new(graph));
            control.report_indexing(contraction.share_done(graph));
            if must_pause(contraction.work) {
                return;
            }
            if let Some(hierarchy) = (0..STEPS_BETWEEN_LOOKS).find_map(|_| contraction.step(graph)) {
                self.hierarchy.get_or_init(|| hierarchy);
                *unfinished = None;
            }
        }
    }
}
