//! A tour as an array, in which paths are reversed and the reversals can be taken back.

use super::costs::Costs;
use crate::index::{IndexVec, index_vec};
use crate::solvers::tours::table::Terminal;

#[derive(Clone, Copy)]
struct Reversal {
    start: usize,
    length: usize,
    was_backwards: bool,
}

pub(super) struct Cycle<'a> {
    costs: Costs<'a>,
    order: Vec<Terminal>,
    places: IndexVec<Terminal, u32>,
    /// Whether the tour runs down the array.
    is_backwards: bool,
    /// The skew of the step from each place to the next one up, and their sum. Empty where no search needs them.
    skews: Vec<i64>,
    skew: i64,
    log: Vec<Reversal>,
    /// The number of terminals moved.
    pub work: u64,
}

impl<'a> Cycle<'a> {
    pub fn new(costs: Costs<'a>, order: Vec<Terminal>, terminal_count: usize) -> Self {
        let mut places = index_vec![0; terminal_count];
        order.iter().zip(0..).for_each(|(&terminal, place)| places[terminal] = place);
        let steps =
            order.iter().zip(order.iter().cycle().skip(1)).take_while(|_| costs.suits_reversals && !costs.is_symmetric);
        let skews: Vec<i64> = steps.map(|(&tail, &head)| costs.skew(tail, head)).collect();
        Self { costs, order, places, is_backwards: false, skew: skews.iter().sum(), skews, log: Vec::new(), work: 0 }
    }

    /// In no particular direction.
    pub fn terminals(&self) -> &[Terminal] {
        &self.order
    }

    pub fn tour(&self) -> Vec<Terminal> {
        if self.is_backwards { self.order.iter().rev().copied().collect() } else { self.order.clone() }
    }

    #[inline]
    fn neighbour(&self, terminal: Terminal, is_below: bool) -> Terminal {
        let (place, count) = (self.places[terminal] as usize, self.order.len());
        let place = place + if is_below { count - 1 } else { 1 };
        self.order[if place >= count { place - count } else { place }]
    }

    #[inline]
    pub fn next(&self, terminal: Terminal) -> Terminal {
        self.neighbour(terminal, self.is_backwards)
    }

    #[inline]
    pub fn previous(&self, terminal: Terminal) -> Terminal {
        self.neighbour(terminal, !self.is_backwards)
    }

    /// How many steps lead from the one to the other.
    #[inline]
    pub fn steps(&self, from: Terminal, to: Terminal) -> usize {
        let (low, high) = if self.is_backwards { (to, from) } else { (from, to) };
        let (low, high) = (self.places[low] as usize, self.places[high] as usize);
        if high >= low { high - low } else { high + self.order.len() - low }
    }

    /// How much dearer the tour is than its reverse.
    #[inline]
    pub fn skew(&self) -> i64 {
        if self.is_backwards { -self.skew } else { self.skew }
    }

    /// Reverses the whole tour. This is not logged.
    pub fn turn_round(&mut self) {
        self.is_backwards = !self.is_backwards;
    }

    /// Reverses the path from `first` to `last`, by moving it or the rest, whichever is shorter.
    pub fn reverse(&mut self, first: Terminal, last: Terminal) {
        let (count, was_backwards) = (self.order.len(), self.is_backwards);
        let mut start = self.places[if was_backwards { last } else { first }] as usize;
        let mut length = self.steps(first, last) + 1;
        if 2 * length > count {
            (start, length) = ((start + length) % count, count - length);
            self.turn_round();
        }
        self.mirror(start, length);
        self.log.push(Reversal { start, length, was_backwards });
    }

    fn mirror(&mut self, start: usize, length: usize) {
        self.mirror_terminals(start, length);
        if length > 1 && !self.skews.is_empty() {
            self.mirror_skews(start, length);
        }
    }

    fn mirror_skews(&mut self, start: usize, length: usize) {
        let count = self.order.len();
        let wrap = |place: usize| if place >= count { place - count } else { place };
        self.work += length as u64;
        for step in 0..length / 2 {
            let (low, high) = (wrap(start + step), wrap(start + length - 2 - step));
            let (one, other) = (self.skews[low], self.skews[high]);
            (self.skews[low], self.skews[high]) = (-other, -one);
            self.skew -= if low == high { 2 * one } else { 2 * (one + other) };
        }
        for place in [wrap(start + count - 1), wrap(start + length - 1)] {
            let skew = self.costs.skew(self.order[place], self.order[wrap(place + 1)]);
            self.skew += skew - std::mem::replace(&mut self.skews[place], skew);
        }
    }

    fn mirror_terminals(&mut self, start: usize, length: usize) {
        let count = self.order.len();
        self.work += length as u64;
        if let Some(stretch) = self.order.get_mut(start..start + length) {
            stretch.reverse();
            stretch.iter().zip(start as u32..).for_each(|(&terminal, place)| self.places[terminal] = place);
            return;
        }
        let (mut low, mut high) = (start, start + length - 1 - count);
        for _ in 0..length / 2 {
            self.order.swap(low, high);
            self.places[self.order[low]] = low as u32;
            self.places[self.order[high]] = high as u32;
            low = if low + 1 == count { 0 } else { low + 1 };
            high = if high == 0 { count - 1 } else { high - 1 };
        }
    }

    /// A point to go back to.
    pub fn mark(&self) -> usize {
        self.log.len()
    }

    pub fn go_back_to(&mut self, mark: usize) {
        while let Some(reversal) = (self.log.len() > mark).then(|| self.log.pop()).flatten() {
            self.mirror(reversal.start, reversal.length);
            self.is_backwards = reversal.was_backwards;
        }
    }

    pub fn forget_marks(&mut self) {
        self.log.clear();
    }
}
