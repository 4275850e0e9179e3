//! Orders the terminals by local search, with no regard to shared nodes.

use std::collections::VecDeque;

use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::distances::Distances;
use crate::control::Control;
use crate::index::IndexVec;
use crate::solvers::legs::model::{ClusterId, Model, TerminalId};

const ABSENT: usize = usize::MAX;

/// A kick reorders stretches of at most this many terminals, so that the repair stays local.
const KICK_REACH: usize = 30;

/// A kick needs three stops between the depot's two places.
const SHORTEST_KICKED: usize = 5;

/// How many clusters a kick of the other kind seats afresh.
const RESEATED: std::ops::RangeInclusive<usize> = 2..=6;

/// A move must gain this share of what it removes. Rounding could still make moves go round in a circle, so they are
/// counted too.
const LEAST_GAIN: f64 = 1e-12;
const MOST_MOVES_PER_TERMINAL: usize = 100;

const MOVES_BETWEEN_LOOKS: usize = 256;
const KICKS_BETWEEN_LOOKS: usize = 16;

/// A way to add a cluster to the tour.
struct Seat {
    extra_cost: f64,
    terminal: TerminalId,
    place: usize,
}

pub(super) struct Order<'a> {
    model: &'a Model<'a>,
    control: &'a Control,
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

    fn set_tour(&mut self, tour: &[TerminalId]) {
        self.tour.clear();
        self.tour.extend_from_slice(tour);
        self.place.fill(ABSENT);
        self.note_places(0..tour.len() - 1);
    }

    fn note_places(&mut self, places: std::ops::Range<usize>) {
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

    fn best_seat(&mut self, cluster: ClusterId) -> Seat {
        let members = self.model.terminals.members(cluster);
        let mut best =
            Seat { extra_cost: f64::INFINITY, terminal: self.model.terminals.first_member(cluster), place: 1 };
        for place in 1..self.tour.len() {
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
    fn wake_links(&mut self, places: &[usize]) {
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
            if self.reverse_stretch(place) || self.swap_stretches(place) || self.reseat(place) {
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
                    self.wake_links(&cuts);
                    self.tour[cuts[0] + 1..=cuts[2]].rotate_left(cuts[1] - cuts[0]);
                    self.note_places(cuts[0] + 1..cuts[2] + 1);
                    return true;
                }
            }
        }
        false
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

    /// Shakes the tour and descends, `kicks` times, keeping each result that is no worse.
    pub fn improve(&mut self, kicks: usize, random: &mut ChaCha8Rng) {
        let (mut best, mut best_cost) = (self.tour.clone(), self.cost());
        for kick in 0..kicks {
            if self.tour.len() < SHORTEST_KICKED || kick % KICKS_BETWEEN_LOOKS == 0 && self.control.should_stop() {
                return;
            }
            self.kick(random);
            self.descend();
            let cost = self.cost();
            self.work += self.tour.len() as u64 / 2;
            if cost <= best_cost {
                best.clone_from(&self.tour);
                best_cost = cost;
            } else {
                self.set_tour(&best);
            }
        }
    }

    fn kick(&mut self, random: &mut ChaCha8Rng) {
        let terminals = &self.model.terminals;
        // A double bridge would break a sequence.
        if terminals.has_choices() && (terminals.sequence().len() > 0 || random.random()) {
            self.reseat_stretch(random);
        } else {
            self.double_bridge(random);
        }
    }

    /// Takes a few neighbours out of the tour, and inserts their clusters again.
    fn reseat_stretch(&mut self, random: &mut ChaCha8Rng) {
        let terminals = &self.model.terminals;
        let last_place = self.tour.len() - 1;
        let start = random.random_range(1..=last_place - 1);
        let end = last_place.min(start + random.random_range(RESEATED));
        let mut lifted = self.tour[start..end].to_vec();
        lifted.retain(|&terminal| !terminals.is_in_sequence(terminal));
        self.tour.retain(|terminal| !lifted.contains(terminal));
        lifted.shuffle(random);
        for terminal in lifted {
            let seat = self.best_seat(terminals.cluster_of(terminal));
            self.tour.insert(seat.place, seat.terminal);
            self.wake(seat.terminal);
        }
        self.set_tour(&self.tour.clone());
    }

    /// Puts three neighbouring stretches in the opposite order.
    fn double_bridge(&mut self, random: &mut ChaCha8Rng) {
        let inner = self.tour.len() - 2;
        let [first, second, third] = [(); 3].map(|()| random.random_range(1..=KICK_REACH.min(inner / 3)));
        let start = random.random_range(0..=inner - first - second - third);
        let end = start + first + second + third;
        self.wake_links(&[start, start + first, start + first + second, end]);
        self.tour[start + 1..=end].rotate_left(first);
        self.tour[start + 1..=end - first].rotate_left(second);
        self.note_places(start + 1..end + 1);
    }
}
