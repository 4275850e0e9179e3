//! One pass of the dynamic programme, a layer for each length of prefix.
//!
//! Two prefixes with the same clusters and the same last terminal have the same completions, so only the cheaper is
//! kept. A prefix whose bound is above the cutoff is dead. If a layer is still too wide, those with the highest bounds
//! are *dropped*, and the pass proves no more than the least of these.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::completion::{Completion, Outlook, Step};
use crate::control::Control;
use crate::solvers::legs::model::{ClusterId, ClusterSet, Precedence, TerminalId, Terminals};

/// A new prefix has only a rough bound. So this many are given a better one for each that the layer may keep, and they
/// are thinned out whenever there are twice as many.
const SURVEYED_PER_KEPT: usize = 2;

const SETS_BETWEEN_LOOKS: usize = 1024;

/// The work for making, sorting and storing one prefix, in looks at a step.
const WORK_PER_PREFIX: usize = 40;

/// Covers the rounding of a tour's cost, summed in another order, for each of its legs.
const SUM_ERROR: f64 = f64::EPSILON;

#[derive(Clone, Copy)]
struct Prefix {
    cost: f64,
    /// No tour that starts with it costs less.
    bound: f64,
    /// The same, but for the reduced length of the next leg.
    base: f64,
    end: End,
    /// Which of its layer's sets remains to be visited.
    set: u32,
}

/// All that is kept of a prefix once its layer is done.
#[derive(Clone, Copy)]
struct End {
    terminal: TerminalId,
    /// Its place in the layer before.
    parent: u32,
}

struct Layer {
    /// Sorted by set.
    prefixes: Vec<Prefix>,
    /// The words of one set after another.
    sets: Vec<u64>,
}

impl Layer {
    fn load(&self, set: u32, into: &mut ClusterSet) {
        into.set_words(words_of(&self.sets, set, into.words().len()));
    }
}

fn words_of(sets: &[u64], set: u32, length: usize) -> &[u64] {
    &sets[set as usize * length..][..length]
}

pub(super) struct Pass<'a> {
    terminals: &'a Terminals,
    precedence: &'a Precedence,
    pub width: usize,
    layer: Layer,
    /// The layers after the depot's, up to the present one.
    history: Vec<Vec<End>>,
    least_dropped: f64,
    pub work: u64,
}

impl<'a> Pass<'a> {
    /// The most memory that a pass takes for each unit of width.
    pub fn bytes_per_width(terminals: &Terminals) -> usize {
        let set = size_of_val(ClusterSet::empty(terminals.cluster_count()).words());
        // Two layers before they are thinned out, in vectors that may have as much room again as they use.
        let in_hand = 2 * 2 * SURVEYED_PER_KEPT * (2 * size_of::<Prefix>() + set);
        in_hand + terminals.cluster_count() * size_of::<End>()
    }

    pub fn new(terminals: &'a Terminals, precedence: &'a Precedence, width: usize) -> Self {
        let all = ClusterSet::of(terminals.cluster_count(), terminals.clusters());
        let end = End { terminal: TerminalId::DEPOT, parent: 0 };
        let start = Prefix { cost: 0.0, bound: 0.0, base: f64::NEG_INFINITY, end, set: 0 };
        let layer = Layer { prefixes: vec![start], sets: all.words().to_vec() };
        Self { terminals, precedence, width, layer, history: Vec::new(), least_dropped: f64::INFINITY, work: 0 }
    }

    pub fn is_over(&self) -> bool {
        self.layer.prefixes.is_empty() || self.history.len() == self.terminals.cluster_count()
    }

    pub fn has_dropped(&self) -> bool {
        self.least_dropped.is_finite()
    }

    /// No tour within the last cutoff costs less.
    pub fn bound(&self) -> f64 {
        let rounded_down = 1.0 - SUM_ERROR * self.terminals.cluster_count() as f64;
        let bounds = self.layer.prefixes.iter().map(|prefix| prefix.bound.max(prefix.cost * rounded_down));
        bounds.fold(self.least_dropped, f64::min)
    }

    /// The tour of a pass that is over, with the depot first and last.
    pub fn tour(&self) -> Option<Vec<TerminalId>> {
        self.layer.prefixes.first()?;
        let mut tour = Vec::new();
        let mut place = 0;
        for layer in self.history.iter().rev() {
            tour.push(layer[place].terminal);
            place = layer[place].parent as usize;
        }
        tour.push(TerminalId::DEPOT);
        tour.reverse();
        Some(tour)
    }

    /// Makes the next layer. `None` if told to stop.
    pub fn advance(&mut self, completion: &Completion<'_>, cutoff: f64, control: &Control) -> Option<()> {
        let mut prefixes = self.extensions(completion, cutoff, control)?;
        self.thin_out(&mut prefixes, SURVEYED_PER_KEPT * self.width);
        let mut layer = self.grouped(prefixes, control)?;
        if self.history.len() + 1 < self.terminals.cluster_count() {
            self.survey(&mut layer, completion, control)?;
        }
        layer.prefixes.retain(|prefix| prefix.bound <= cutoff);
        self.thin_out(&mut layer.prefixes, self.width);
        self.history.push(layer.prefixes.iter().map(|prefix| prefix.end).collect());
        self.layer = layer;
        Some(())
    }

    /// Whether a prefix of this many legs may go on by this step.
    #[inline]
    fn is_open(&self, step: &Step, remaining: &ClusterSet, legs: usize) -> bool {
        if step.cluster == ClusterId::DEPOT {
            return legs + 1 == self.terminals.cluster_count();
        }
        remaining.contains(step.cluster) && !self.precedence.earlier.all(step.cluster).meets(remaining)
    }

    /// For each set and each terminal that may come next, the cheapest way there. Each still names its parent's set.
    fn extensions(&mut self, completion: &Completion<'_>, cutoff: f64, control: &Control) -> Option<Vec<Prefix>> {
        let mut remaining = ClusterSet::empty(self.terminals.cluster_count());
        let mut place_of = self.terminals.for_each_terminal(None::<usize>);
        let mut found: Vec<Prefix> = Vec::new();
        let mut limit = cutoff;
        let mut parent = 0;
        let mut work = 0;
        for (count, same_set) in self.layer.prefixes.chunk_by(|a, b| a.set == b.set).enumerate() {
            if count.is_multiple_of(SETS_BETWEEN_LOOKS) && control.should_stop() {
                return None;
            }
            self.layer.load(same_set[0].set, &mut remaining);
            let first_new = found.len();
            for prefix in same_set {
                let steps = completion.steps(prefix.end.terminal).iter();
                for step in steps.take_while(|step| prefix.base + step.reduced <= limit) {
                    work += 1;
                    if !self.is_open(step, &remaining, self.history.len()) {
                        continue;
                    }
                    let cost = prefix.cost + step.length;
                    let bound = prefix.bound.max(prefix.base + step.reduced);
                    let longer = Prefix { cost, bound, end: End { terminal: step.to, parent }, ..*prefix };
                    let place = *place_of[step.to].get_or_insert(found.len());
                    match found.get_mut(place) {
                        None => found.push(longer),
                        Some(rival) if cost < rival.cost => *rival = longer,
                        Some(_) => {}
                    }
                }
                parent += 1;
            }
            found[first_new..].iter().for_each(|prefix| place_of[prefix.end.terminal] = None);
            if found.len() > 2 * SURVEYED_PER_KEPT * self.width {
                let dropped = keep_best(&mut found, SURVEYED_PER_KEPT * self.width);
                self.least_dropped = self.least_dropped.min(dropped);
                limit = limit.min(dropped);
            }
        }
        self.work += work;
        Some(found)
    }

    /// Gives each extension its own set.
    fn grouped(&mut self, mut prefixes: Vec<Prefix>, control: &Control) -> Option<Layer> {
        let mut remaining = ClusterSet::empty(self.terminals.cluster_count());
        let length = remaining.words().len();
        let mut sets = Vec::new();
        let mut known: HashTable<u32> = HashTable::with_capacity(prefixes.len());
        for (count, prefix) in prefixes.iter_mut().enumerate() {
            if control.should_stop_at(count) {
                return None;
            }
            self.layer.load(prefix.set, &mut remaining);
            remaining.remove(self.terminals.cluster_of(prefix.end.terminal));
            let (words, next) = (remaining.words(), known.len() as u32);
            let is_same = |&set: &u32| words_of(&sets, set, length) == words;
            let hash_of = |&set: &u32| FxBuildHasher.hash_one(words_of(&sets, set, length));
            prefix.set = *known.entry(FxBuildHasher.hash_one(words), is_same, hash_of).or_insert(next).get();
            if prefix.set == next {
                sets.extend_from_slice(words);
            }
        }
        prefixes.sort_unstable_by_key(|prefix| prefix.set);
        self.work += (WORK_PER_PREFIX * prefixes.len()) as u64;
        Some(Layer { prefixes, sets })
    }

    /// Gives each prefix of the next layer its full bound.
    fn survey(&mut self, layer: &mut Layer, completion: &Completion<'_>, control: &Control) -> Option<()> {
        let mut remaining = ClusterSet::empty(self.terminals.cluster_count());
        let length = remaining.words().len();
        let mut outlook = Outlook::default();
        for (count, same_set) in layer.prefixes.chunk_by_mut(|a, b| a.set == b.set).enumerate() {
            if (count + 1).is_multiple_of(SETS_BETWEEN_LOOKS) && control.should_stop() {
                return None;
            }
            remaining.set_words(words_of(&layer.sets, same_set[0].set, length));
            self.work += completion.survey(&remaining, &mut outlook) as u64;
            for prefix in same_set {
                let mut steps = completion.steps(prefix.end.terminal).iter();
                let next = steps.find(|step| self.is_open(step, &remaining, self.history.len() + 1));
                prefix.base = prefix.cost + completion.after(prefix.end.terminal, &outlook);
                prefix.bound = next.map_or(f64::INFINITY, |step| prefix.bound.max(prefix.base + step.reduced));
            }
        }
        Some(())
    }

    fn thin_out(&mut self, prefixes: &mut Vec<Prefix>, count: usize) {
        self.least_dropped = self.least_dropped.min(keep_best(prefixes, count));
    }
}

/// Keeps so many with the lowest bounds, in their order, and returns the least bound of the others.
fn keep_best(prefixes: &mut Vec<Prefix>, count: usize) -> f64 {
    if prefixes.len() <= count {
        return f64::INFINITY;
    }
    let mut bounds: Vec<f64> = prefixes.iter().map(|prefix| prefix.bound).collect();
    let (kept, &mut first_dropped, _) = bounds.select_nth_unstable_by(count, f64::total_cmp);
    let mut ties = 0..kept.iter().filter(|&&bound| bound == first_dropped).count();
    prefixes.retain(|prefix| prefix.bound < first_dropped || prefix.bound == first_dropped && ties.next().is_some());
    first_dropped
}
