//! Orders the terminals by local search, with no regard to shared nodes. Every move keeps the precedence.

use std::collections::VecDeque;

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::distances::Distances;
use super::labels::{Cuts, Labels};
use crate::control::Control;
use crate::index::IndexVec;
use crate::solvers::legs::model::{ClusterId, Model, TerminalId};

const ABSENT: usize = usize::MAX;

/// A move must gain this share of what it removes. Rounding could still make moves go round in a circle, so they are
/// counted too.
const LEAST_GAIN: f64 = 1e-12;
const MOST_MOVES_PER_TERMINAL: usize = 100;

const MOVES_BETWEEN_LOOKS: usize = 256;

/// A way to add a cluster to the tour.
pub(super) struct Seat {
    extra_cost: f64,
    pub terminal: TerminalId,
    pub place: usize,
}

pub(super) struct Order<'a> {
    pub model: &'a Model<'a>,
    pub control: &'a Control,
    /// Only under precedence.
    pub labels: Option<Labels<'a>>,
    pub distances: Distances<'a>,
    /// One terminal of each cluster, with the depot both first and last.
    pub tour: Vec<TerminalId>,
    /// The depot's place is 0.
    place: IndexVec<TerminalId, usize>,
    /// Terminals around which a move may have become possible.
    pending: VecDeque<TerminalId>,
    is_pending: IndexVec<TerminalId, bool>,
    /// Taken off the links into each terminal when judging a half-made move.
    pub potentials: IndexVec<TerminalId, f64>,
    pub work: u64,
}

impl<'a> Order<'a> {
    pub fn new(model: &'a Model<'a>, control: &'a Control, distances: Distances<'a>) -> Self {
        Self {
            model,
            control,
            labels: Labels::new(&model.terminals),
            distances,
            tour: Vec::new(),
            place: model.terminals.for_each_terminal(ABSENT),
            pending: VecDeque::new(),
            is_pending: model.terminals.for_each_terminal(false),
            potentials: model.terminals.for_each_terminal(0.0),
            work: 0,
        }
    }

    /// The distance from the terminal at one place to the terminal at another.
    #[inline]
    fn link(&self, from: usize, to: usize) -> f64 {
        self.distances.between(self.tour[from], self.tour[to])
    }

    pub fn cost(&self) -> f64 {
        (1..self.tour.len()).map(|place| self.link(place - 1, place)).sum()
    }

    pub fn total_work(&self) -> u64 {
        self.work + self.labels.as_ref().map_or(0, |labels| labels.work)
    }

    pub fn place_of(&self, terminal: TerminalId) -> Option<usize> {
        Some(self.place[terminal]).filter(|&place| place != ABSENT)
    }

    pub fn set_tour(&mut self, tour: &[TerminalId]) {
        self.tour.clear();
        self.tour.extend_from_slice(tour);
        self.place.fill(ABSENT);
        self.note_places(0..tour.len() - 1);
    }

    pub fn note_places(&mut self, places: std::ops::Range<usize>) {
        self.work += places.len() as u64 / 8;
        places.for_each(|place| self.place[self.tour[place]] = place);
    }

    /// Inserts the clusters that `partial` lacks, one by one. `None` if told to stop.
    pub fn complete(&mut self, partial: &[TerminalId], random: &mut ChaCha8Rng) -> Option<()> {
        let terminals = &self.model.terminals;
        self.set_tour(partial);
        let is_absent = |&cluster: &ClusterId| terminals.members(cluster).all(|member| self.place[member] == ABSENT);
        let mut absent: Vec<_> = terminals.clusters().filter(is_absent).collect();
        absent.shuffle(random);
        for (count, cluster) in absent.into_iter().enumerate() {
            if (count + 1).is_multiple_of(MOVES_BETWEEN_LOOKS) && self.control.should_stop() {
                return None;
            }
            let seat = self.best_seat(cluster);
            self.tour.insert(seat.place, seat.terminal);
        }
        self.note_places(0..self.tour.len() - 1);
        self.wake_all();
        Some(())
    }

    pub fn best_seat(&mut self, cluster: ClusterId) -> Seat {
        let members = self.model.terminals.members(cluster);
        let places = self.labels.as_ref().map_or(1..self.tour.len(), |labels| labels.window(&self.tour, cluster));
        let terminal = self.model.terminals.first_member(cluster);
        let mut best = Seat { extra_cost: f64::INFINITY, terminal, place: places.start };
        for place in places {
            let (before, after) = (self.tour[place - 1], self.tour[place]);
            let saved = self.distances.between(before, after);
            for member in members.clone() {
                let extra = self.distances.between(before, member) + self.distances.between(member, after) - saved;
                if extra < best.extra_cost {
                    best = Seat { extra_cost: extra, terminal: member, place };
                }
            }
        }
        self.work += (members.len() * self.tour.len()) as u64 / 2;
        best
    }

    pub fn wake(&mut self, terminal: TerminalId) {
        if !std::mem::replace(&mut self.is_pending[terminal], true) {
            self.pending.push_back(terminal);
        }
    }

    pub fn wake_all(&mut self) {
        (0..self.tour.len()).for_each(|place| self.wake(self.tour[place]));
    }

    /// Wakes both ends of the links that leave these places.
    pub fn wake_links(&mut self, places: &[usize]) {
        places.iter().flat_map(|&place| [place, place + 1]).for_each(|place| self.wake(self.tour[place]));
    }

    /// Makes improving moves until none is left.
    pub fn descend(&mut self) {
        let mut moves_left = MOST_MOVES_PER_TERMINAL * self.tour.len();
        let mut tries = 0usize;
        while let Some(terminal) = self.pending.pop_front() {
            self.is_pending[terminal] = false;
            let place = self.place[terminal];
            if place == ABSENT || moves_left == 0 {
                continue;
            }
            if self.reverse_stretch(place)
                || self.swap_stretches(place)
                || self.swap_by_labels(place)
                || self.reseat(place)
            {
                moves_left -= 1;
            }
            tries += 1;
            if tries.is_multiple_of(MOVES_BETWEEN_LOOKS) && self.control.should_stop() {
                moves_left = 0;
            }
        }
    }

    /// The place whose link leads into `terminal`.
    fn place_before(&self, terminal: TerminalId) -> Option<usize> {
        match self.place[terminal] {
            ABSENT => None,
            0 => Some(self.tour.len() - 2),
            place => Some(place - 1),
        }
    }

    /// The 3-opt move that turns nothing round: cuts three links and swaps the two stretches between.
    fn swap_stretches(&mut self, first: usize) -> bool {
        let links = self.tour.len() - 1;
        let ahead = |place: usize| if place >= first { place - first } else { place + links - first };
        let removed = self.link(first, first + 1);
        let is_promising =
            |gain: f64, head: TerminalId| gain + self.potentials[head] > self.potentials[self.tour[first + 1]];
        for &successor in &self.distances.neighbours[self.tour[first]] {
            let gain = removed - self.distances.between(self.tour[first], successor);
            let Some(second) = self
                .place_before(successor)
                .filter(|_| is_promising(gain, successor) && successor != self.tour[first + 1])
            else {
                continue;
            };
            let gain = gain + self.link(second, second + 1);
            self.work += 6;
            for &next in &self.distances.neighbours[self.tour[second]] {
                let gain = gain - self.distances.between(self.tour[second], next);
                let Some(third) =
                    self.place_before(next).filter(|&third| is_promising(gain, next) && ahead(third) > ahead(second))
                else {
                    continue;
                };
                let added = self.link(third, first + 1);
                if gain + self.link(third, third + 1) > added * (1.0 + LEAST_GAIN) + LEAST_GAIN * removed {
                    let mut cuts = [first, second, third];
                    cuts.sort_unstable();
                    if self.labels.as_mut().is_none_or(|labels| labels.may_swap(&self.tour, cuts)) {
                        self.swap(cuts);
                        return true;
                    }
                }
            }
        }
        false
    }

    /// The same move under precedence, which often rules out all the nearest neighbours.
    fn swap_by_labels(&mut self, place: usize) -> bool {
        let Some(labels) = &mut self.labels else { return false };
        let found = labels.swap_after(&self.tour, &self.distances, place);
        let found = found.or_else(|| labels.swap_before(&self.tour, &self.distances, place));
        let removed = |cuts: &Cuts| cuts.iter().map(|&cut| self.link(cut, cut + 1)).sum::<f64>();
        let Some((_, cuts)) = found.filter(|(gain, cuts)| *gain > LEAST_GAIN * removed(cuts)) else { return false };
        self.swap(cuts);
        true
    }

    pub fn swap(&mut self, cuts: Cuts) {
        self.wake_links(&cuts);
        self.tour[cuts[0] + 1..=cuts[2]].rotate_left(cuts[1] - cuts[0]);
        self.note_places(cuts[0] + 1..cuts[2] + 1);
    }

    /// The 2-opt move, on the link out of `place` or the one into it.
    fn reverse_stretch(&mut self, place: usize) -> bool {
        if !self.model.is_two_way {
            return false;
        }
        let terminal = self.tour[place];
        for index in 0..self.distances.neighbours[terminal].len() {
            let neighbour = self.distances.neighbours[terminal][index];
            let Some(before) = self.place_before(terminal).zip(self.place_before(neighbour)) else { continue };
            self.work += 4;
            for (one, other) in [(place, self.place[neighbour]), before] {
                let (low, high) = (one.min(other), one.max(other));
                let removed = self.link(low, low + 1) + self.link(high, high + 1);
                let gain = removed * (1.0 - LEAST_GAIN) - self.link(low, high) - self.link(low + 1, high + 1);
                if high < low + 2 || gain <= 0.0 {
                    continue;
                }
                if self.labels.as_mut().is_some_and(|labels| !labels.may_reverse(&self.tour[low + 1..=high])) {
                    continue;
                }
                self.work += (high - low) as u64 / 2;
                if gain > (low + 1..high).map(|inner| self.link(inner + 1, inner) - self.link(inner, inner + 1)).sum() {
                    self.wake_links(&[low, high]);
                    self.tour[low + 1..=high].reverse();
                    self.note_places(low + 1..high + 1);
                    return true;
                }
            }
        }
        false
    }

    /// Moves a cluster with a choice of terminals to its best terminal and place.
    fn reseat(&mut self, place: usize) -> bool {
        let terminal = self.tour[place];
        if self.model.terminals.is_alone(terminal) {
            return false;
        }
        let through = self.link(place - 1, place) + self.link(place, place + 1);
        let saved = through * (1.0 - LEAST_GAIN) - self.link(place - 1, place + 1);
        self.tour.remove(place);
        let seat = self.best_seat(self.model.terminals.cluster_of(terminal));
        if seat.extra_cost >= saved {
            self.tour.insert(place, terminal);
            return false;
        }
        self.wake_links(&[place - 1]);
        self.tour.insert(seat.place, seat.terminal);
        self.place[terminal] = ABSENT;
        self.note_places(0..self.tour.len() - 1);
        self.wake_links(&[seat.place - 1, seat.place]);
        true
    }
}
