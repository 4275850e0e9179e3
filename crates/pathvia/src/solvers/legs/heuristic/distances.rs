//! The distances between terminals as the heuristic sees them. It may bend them, and later restore them.

use crate::control::Control;
use crate::index::IndexVec;
use crate::solvers::legs::model::{Model, Pair, PairId, Table, TerminalId};

/// How many of its nearest terminals each one tries as its successor.
const NEIGHBOUR_COUNT: usize = 8;

/// A square matrix is used up to this many terminals, and above that if one cell in this many holds a pair.
const SMALL_MATRIX: usize = 512;
const MOST_CELLS_PER_PAIR: usize = 4;

/// A missing pair counts as this many tours of the longest legs.
const MISSING_FACTOR: f64 = 4.0;

pub(super) struct Distances<'a> {
    table: &'a Table,
    /// A square matrix if `width` is not 0, and otherwise one entry for each pair.
    values: Vec<f64>,
    width: usize,
    /// Stands for a missing pair. It is more than any tour without one costs.
    pub missing: f64,
    bent: Vec<PairId>,
    pub neighbours: IndexVec<TerminalId, Vec<TerminalId>>,
}

impl<'a> Distances<'a> {
    /// `None` if told to stop.
    pub fn new(model: &'a Model<'a>, control: &Control) -> Option<Self> {
        let Model { terminals, table, .. } = model;
        let longest = terminals.ids().map(|from| table.reach(from).longest).fold(0.0, f64::max);
        let missing = if longest > 0.0 { MISSING_FACTOR * longest * terminals.cluster_count() as f64 } else { 1.0 };
        let count = terminals.count();
        let is_dense = count <= SMALL_MATRIX || count * count <= MOST_CELLS_PER_PAIR * table.pair_count();
        let mut distances = Self {
            table,
            values: Vec::with_capacity(if is_dense { count * count } else { table.pair_count() }),
            width: if is_dense { count } else { 0 },
            missing,
            bent: Vec::new(),
            neighbours: IndexVec::with_capacity(count),
        };
        for from in terminals.ids() {
            if from.is_time_to_look() && control.should_stop() {
                return None;
            }
            let row_length = if is_dense { count } else { table.pairs_from(from).len() };
            distances.values.resize(distances.values.len() + row_length, missing);
            table.pairs_from(from).for_each(|pair| distances.set(pair, table.pair(pair).distance));
            distances.neighbours.push(nearest(table, from));
        }
        Some(distances)
    }

    #[inline]
    pub fn between(&self, from: TerminalId, to: TerminalId) -> f64 {
        if self.width > 0 {
            self.values[from.index() * self.width + to.index()]
        } else {
            self.table.pair_between(from, to).map_or(self.missing, |pair| self.values[pair.index()])
        }
    }

    fn set(&mut self, pair: PairId, distance: f64) {
        let ends = self.table.pair(pair);
        let place = if self.width > 0 { ends.from.index() * self.width + ends.to.index() } else { pair.index() };
        self.values[place] = distance;
    }

    pub fn bend(&mut self, pair: PairId, distance: f64) {
        self.bent.push(pair);
        self.set(pair, distance.min(self.missing));
    }

    pub fn restore(&mut self) {
        while let Some(pair) = self.bent.pop() {
            self.set(pair, self.table.pair(pair).distance);
        }
    }
}

fn nearest(table: &Table, from: TerminalId) -> Vec<TerminalId> {
    let mut pairs: Vec<_> = table.pairs_from(from).map(|pair| table.pair(pair)).collect();
    // Ties go to the terminals just after this one, or the first few would be everyone's neighbours.
    let key = |pair: &Pair| (pair.distance.to_bits(), pair.to.raw().wrapping_sub(from.raw()));
    if pairs.len() > NEIGHBOUR_COUNT {
        pairs.select_nth_unstable_by_key(NEIGHBOUR_COUNT, key);
        pairs.truncate(NEIGHBOUR_COUNT);
    }
    pairs.sort_unstable_by_key(key);
    pairs.iter().map(|pair| pair.to).collect()
}
