//! A sparse LU factorisation of the basis, with Forrest and Tomlin's update.
//!
//! The factors are indexed by *slots*, in the order of their pivots. A basic variable's *position* is the row on which
//! its column first pivoted, and passes to the variable that replaces it. An update appends a slot, and retires the old
//! one by giving it an inverse pivot of zero. Nothing else is rewritten, so updates can be taken back.

use super::elimination::{Elimination, NOISE};
use super::sparse::{Lines, Marked, Sparse};

/// The factors are made again after this many updates, and one more for so many rows; or once the updates hold this
/// many times the factors' entries and some to spare.
const MOST_UPDATES: usize = 100;
const ROWS_PER_UPDATE: usize = 50;
const UPDATE_SIZE_RATIO: usize = 2;
const SPARE_UPDATE_ENTRIES: usize = 200;

const ALL: fn(usize) -> u64 = |_| u64::MAX;

#[derive(Clone, Copy)]
struct Slot {
    position: u32,
    inverse_pivot: f64,
}

#[derive(Default)]
pub(super) struct Factor {
    slots: Vec<Slot>,
    /// By row, and by position.
    first_slots: Vec<u32>,
    live_slots: Vec<u32>,
    lower_columns: Lines,
    lower_rows: Lines,
    /// A bit for each of those that has entries.
    used_lower_columns: Vec<u64>,
    used_lower_rows: Vec<u64>,
    upper_columns: Lines,
    /// Without the updates' columns.
    upper_rows: Lines,
    /// For each update: the combination of rows that its slot stands for; the slot that it retired, and that one's
    /// inverse pivot.
    combinations: Lines,
    retired: Vec<(u32, f64)>,
    own_size: usize,
    /// Counts the factorisations.
    generation: u64,
    // What the next update needs from the last solves.
    combination: Sparse,
    spike: Sparse,
    elimination: Elimination,
}

/// A state to which the factors can go back, until they are made again.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    generation: u64,
    updates: usize,
}

fn is_noise<const N: usize>(values: [f64; N]) -> bool {
    values.iter().map(|value| value.abs()).sum::<f64>() <= NOISE
}

impl Factor {
    /// Factorises the basis made of `columns` and of a unit column for each row where `has_unit` holds.
    /// Returns the row on which each of `columns` pivots, or `None` for one that is dependent; a row that
    /// gets no pivot acts as if it had a unit column.
    pub fn factorise(&mut self, columns: &[&[(u32, f32)]], has_unit: &[bool]) -> Vec<Option<u32>> {
        let count = has_unit.len();
        self.elimination.run(columns, has_unit);
        let Elimination { pivots, lower, upper, .. } = &mut self.elimination;
        let mut pivot_rows = vec![None; columns.len()];
        let mut is_pivoted = has_unit.to_vec();
        for &(row, column, _) in pivots.iter() {
            pivot_rows[column as usize] = Some(row);
            is_pivoted[row as usize] = true;
        }
        let unit = |row: usize| Slot { position: row as u32, inverse_pivot: 1.0 };
        self.slots.clear();
        self.slots.extend((0..count).filter(|&row| has_unit[row]).map(unit));
        self.slots.extend(pivots.iter().map(|&(position, _, pivot)| Slot { position, inverse_pivot: 1.0 / pivot }));
        self.slots.extend((0..count).filter(|&row| !is_pivoted[row]).map(unit));
        self.first_slots.resize(count, 0);
        self.slots.iter().zip(0..).for_each(|(slot, index)| self.first_slots[slot.position as usize] = index);
        self.live_slots.clone_from(&self.first_slots);

        for (entries, by_column, by_row) in [
            (lower, &mut self.lower_columns, &mut self.lower_rows),
            (upper, &mut self.upper_columns, &mut self.upper_rows),
        ] {
            entries.retain_mut(|(row, column, _)| {
                let pivot_row = pivot_rows[*column as usize];
                (*row, *column) = (self.first_slots[*row as usize], self.first_slots[pivot_row.unwrap_or(0) as usize]);
                pivot_row.is_some()
            });
            by_row.fill(count, entries.iter().copied());
            by_column.fill(count, entries.iter().map(|&(row, column, value)| (column, row, value)));
        }
        self.lower_columns.note_used(&mut self.used_lower_columns);
        self.lower_rows.note_used(&mut self.used_lower_rows);
        self.combinations.fill(0, std::iter::empty());
        self.retired.clear();
        self.own_size = self.size() + count;
        self.generation += 1;
        pivot_rows
    }

    fn size(&self) -> usize {
        self.lower_columns.entry_count() + self.upper_columns.entry_count() + self.combinations.entry_count()
    }

    fn row_count(&self) -> usize {
        self.first_slots.len()
    }

    /// Makes a vector that is all zero long enough for a solve.
    pub fn fit<const N: usize>(&self, vector: &mut Marked<N>) {
        vector.resize(self.slots.len());
    }

    /// Where the right-hand side of [`solve`](Self::solve) has its entry for this row.
    #[inline]
    pub fn slot_of_row(&self, row: usize) -> usize {
        self.first_slots[row] as usize
    }

    /// Where that of [`solve_transposed`](Self::solve_transposed) has its entry for this position.
    #[inline]
    pub fn slot_of_position(&self, position: usize) -> usize {
        self.live_slots[position] as usize
    }

    /// Multiplies by the basis's inverse. Shows `visit` the result by position, and leaves the vector all zero.
    #[inline]
    pub fn solve<const N: usize>(&mut self, vector: &mut Marked<N>, mut visit: impl FnMut(u32, [f64; N])) {
        let mask = |word: usize| self.used_lower_columns.get(word).copied().unwrap_or(0);
        vector.upwards(mask, |vector, slot| {
            let values = vector.get(slot);
            if !is_noise(values) {
                vector.subtract(self.lower_columns.line(slot), values);
            }
        });
        for (update, &(retired, _)) in self.retired.iter().enumerate() {
            let values = vector.dot(self.combinations.line(update));
            vector.take(retired as usize);
            if !is_noise(values) {
                *vector.at(self.row_count() + update) = values;
            }
        }
        self.spike.clear();
        vector.for_each(|slot, values| {
            if values[0].abs() > NOISE {
                self.spike.push((slot as u32, values[0]));
            }
        });
        vector.downwards(ALL, |vector, slot| {
            let Slot { position, inverse_pivot } = self.slots[slot];
            let values = vector.take(slot).map(|value| value * inverse_pivot);
            if !is_noise(values) {
                vector.subtract(self.upper_columns.line(slot), values);
                visit(position, values);
            }
        });
    }

    /// Multiplies by the transposed inverse. Puts the result in `result` by row, and leaves the vector all zero.
    pub fn solve_transposed(&mut self, vector: &mut Marked<1>, result: &mut Sparse) {
        let count = self.row_count();
        self.combination.clear();
        vector.upwards(ALL, |vector, slot| {
            if slot < count {
                let value = vector.take(slot)[0] * self.slots[slot].inverse_pivot;
                if value.abs() > NOISE {
                    *vector.at(slot) = [value];
                    vector.subtract(self.upper_rows.line(slot), [value]);
                    self.combination.push((slot as u32, value));
                }
            }
        });
        for (slot, Slot { inverse_pivot, .. }) in self.slots.iter().enumerate().skip(count) {
            let value = (vector.take(slot)[0] - vector.dot(self.upper_columns.line(slot))[0]) * inverse_pivot;
            if value.abs() > NOISE {
                *vector.at(slot) = [value];
                self.combination.push((slot as u32, value));
            }
        }
        for update in (0..self.retired.len()).rev() {
            let [value] = vector.take(count + update);
            if value.abs() > NOISE {
                vector.subtract(self.combinations.line(update), [-value]);
            }
        }
        let mask = |word: usize| self.used_lower_rows.get(word).copied().unwrap_or(0);
        vector.downwards(mask, |vector, slot| {
            let values = vector.get(slot);
            if !is_noise(values) {
                vector.subtract(self.lower_rows.line(slot), values);
            }
        });
        result.clear();
        vector.drain(|slot, [value]| {
            if value.abs() > NOISE {
                result.push((self.slots[slot].position, value));
            }
        });
    }

    /// Replaces the column at a position. The last transposed solve must have been of that position's unit vector, and
    /// the last solve's first vector the new column, with `pivot` as its result there.
    pub fn update(&mut self, position: usize, pivot: f64) {
        let retired = std::mem::replace(&mut self.live_slots[position], self.slots.len() as u32);
        self.retired.push((retired, std::mem::take(&mut self.slots[retired as usize].inverse_pivot)));
        self.combinations.push(self.combination.iter().copied());
        self.upper_columns.push(self.spike.iter().copied().filter(|entry| entry.0 != retired));
        self.slots.push(Slot { position: position as u32, inverse_pivot: 1.0 / pivot });
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { generation: self.generation, updates: self.retired.len() }
    }

    /// Returns whether that was possible.
    pub fn go_back_to(&mut self, checkpoint: Checkpoint) -> bool {
        if checkpoint.generation != self.generation {
            return false;
        }
        for (retired, inverse_pivot) in self.retired.drain(checkpoint.updates..).rev() {
            let slot = &mut self.slots[retired as usize];
            slot.inverse_pivot = inverse_pivot;
            self.live_slots[slot.position as usize] = retired;
        }
        self.slots.truncate(self.row_count() + checkpoint.updates);
        self.upper_columns.truncate(self.slots.len());
        self.combinations.truncate(checkpoint.updates);
        true
    }

    pub fn is_fresh(&self) -> bool {
        self.retired.is_empty()
    }

    /// Whether the updates now cost more to apply than factorising again would.
    pub fn is_worn(&self) -> bool {
        self.retired.len() >= MOST_UPDATES + self.row_count() / ROWS_PER_UPDATE
            || self.size() > (1 + UPDATE_SIZE_RATIO) * self.own_size + SPARE_UPDATE_ENTRIES
    }
}
