//! A priority queue of indices by distance. The standard binary heap took half of a search's time.

use crate::index::Idx;

const ARITY: usize = 4;
const LEAST_CAPACITY: usize = 64;

/// A 4-ary heap that chooses among children without branching. Keys are never negative, so their bits
/// sort as they do.
pub(crate) struct Heap<I> {
    /// Followed by enough `u64::MAX` that every entry with a child has four.
    keys: Vec<u64>,
    items: Vec<I>,
    length: usize,
}

impl<I> Default for Heap<I> {
    fn default() -> Self {
        Self { keys: Vec::new(), items: Vec::new(), length: 0 }
    }
}

impl<I: Idx> Heap<I> {
    pub fn clear(&mut self) {
        self.keys[..self.length].fill(u64::MAX);
        self.length = 0;
    }

    #[inline]
    pub fn push(&mut self, distance: f64, item: I) {
        if self.length + ARITY >= self.keys.len() {
            self.keys.resize(2 * self.length + LEAST_CAPACITY, u64::MAX);
            self.items.resize(self.keys.len(), item);
        }
        let key = distance.to_bits();
        let mut place = self.length;
        self.length += 1;
        while place > 0 && self.keys[(place - 1) / ARITY] > key {
            let parent = (place - 1) / ARITY;
            self.put(place, self.keys[parent], self.items[parent]);
            place = parent;
        }
        self.put(place, key, item);
    }

    #[inline]
    pub fn peek(&self) -> Option<(f64, I)> {
        (self.length > 0).then(|| (f64::from_bits(self.keys[0]), self.items[0]))
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(f64, I)> {
        self.length = self.length.checked_sub(1)?;
        let least = (f64::from_bits(self.keys[0]), self.items[0]);
        let key = std::mem::replace(&mut self.keys[self.length], u64::MAX);
        let item = self.items[self.length];
        let mut place = 0;
        while ARITY * place + 1 < self.length {
            let (child, child_key) = self.least_child(place);
            if child_key >= key {
                break;
            }
            self.put(place, child_key, self.items[child]);
            place = child;
        }
        if self.length > 0 {
            self.put(place, key, item);
        }
        Some(least)
    }

    #[inline]
    fn least_child(&self, place: usize) -> (usize, u64) {
        let first = ARITY * place + 1;
        let keys = &self.keys[first..first + ARITY];
        let left = usize::from(keys[1] < keys[0]);
        let right = 2 + usize::from(keys[3] < keys[2]);
        let left_key = keys[0].min(keys[1]);
        let right_key = keys[2].min(keys[3]);
        (first + std::hint::select_unpredictable(right_key < left_key, right, left), left_key.min(right_key))
    }

    #[inline]
    fn put(&mut self, place: usize, key: u64, item: I) {
        self.keys[place] = key;
        self.items[place] = item;
    }
}
