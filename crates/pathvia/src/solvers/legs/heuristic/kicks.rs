//! Random changes that take an order out of a local optimum.

use std::ops::RangeInclusive;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::order::Order;
use crate::solvers::legs::model::TerminalId;

/// A kick reorders stretches of at most this many terminals, so that the repair stays local.
const KICK_REACH: usize = 30;

/// A kick needs three stops between the depot's two places.
const SHORTEST_KICKED: usize = 5;

/// How many clusters a kick of the other kind seats afresh.
const RESEATED: RangeInclusive<usize> = 2..=6;

/// Under precedence, a kick makes this many swaps, or lifts this many stretches.
const SWAPS: RangeInclusive<usize> = 2..=4;
const LIFTED_STRETCHES: RangeInclusive<usize> = 1..=4;

/// Precedence cuts most swaps short, so they may start out longer than other kicks.
const SWAP_REACH: usize = 60;

const KICKS_BETWEEN_LOOKS: usize = 16;

impl Order<'_> {
    /// Shakes the tour and descends, `kicks` times, keeping each result that is no worse.
    pub fn improve(&mut self, kicks: usize, random: &mut ChaCha8Rng) {
        let (mut best, mut best_cost) = (self.tour.clone(), self.cost());
        for kick in 0..kicks {
            if !self.may_be_kicked() || kick % KICKS_BETWEEN_LOOKS == 0 && self.control.should_stop() {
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

    pub fn may_be_kicked(&self) -> bool {
        self.tour.len() >= SHORTEST_KICKED
    }

    pub fn kick(&mut self, random: &mut ChaCha8Rng) {
        let terminals = &self.model.terminals;
        if terminals.precedence().is_some() {
            return if random.random() { self.reseat_neighbourhood(random) } else { self.swap_at_random(random) };
        }
        // A double bridge would break a sequence.
        if terminals.has_choices() && (terminals.sequence().len() > 0 || random.random()) {
            self.reseat_stretch(random);
        } else {
            self.double_bridge(random);
        }
    }

    /// Takes a few neighbours out of the tour, and inserts their clusters again.
    fn reseat_stretch(&mut self, random: &mut ChaCha8Rng) {
        let start = random.random_range(1..=self.tour.len() - 2);
        self.seat_afresh(self.stretch_from(start, random).to_vec(), random);
    }

    fn stretch_from(&self, start: usize, random: &mut ChaCha8Rng) -> &[TerminalId] {
        &self.tour[start..(self.tour.len() - 1).min(start + random.random_range(RESEATED))]
    }

    /// Likewise for a few stretches. Each is near the one before, or must come before or after it: a cluster often
    /// cannot move unless those do too.
    fn reseat_neighbourhood(&mut self, random: &mut ChaCha8Rng) {
        let mut lifted = Vec::new();
        let mut place = random.random_range(1..=self.tour.len() - 2);
        for _ in 0..random.random_range(LIFTED_STRETCHES) {
            let start = place.saturating_sub(random.random_range(0..*RESEATED.start())).max(1);
            let stretch = self.stretch_from(start, random);
            let ends = [start - 1, start + stretch.len()];
            lifted.extend_from_slice(stretch);
            let related = stretch.choose(random).and_then(|&terminal| self.related_place(terminal, random));
            ends.into_iter().for_each(|end| self.wake(self.tour[end]));
            place = related.unwrap_or(place);
        }
        lifted.sort_unstable();
        lifted.dedup();
        self.seat_afresh(lifted, random);
    }

    fn related_place(&self, terminal: TerminalId, random: &mut ChaCha8Rng) -> Option<usize> {
        let terminals = &self.model.terminals;
        let precedence = terminals.precedence()?;
        let relation = if random.random() { &precedence.earlier } else { &precedence.later };
        let partner = relation.nearest(terminals.cluster_of(terminal)).choose(random).filter(|_| random.random());
        let neighbour = self.distances.neighbours[terminal].choose(random).map(|&near| terminals.cluster_of(near));
        let cluster = partner.copied().or(neighbour)?;
        terminals.members(cluster).find_map(|member| self.place_of(member))
    }

    fn seat_afresh(&mut self, mut lifted: Vec<TerminalId>, random: &mut ChaCha8Rng) {
        let terminals = &self.model.terminals;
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

    /// Swaps a few overlapping pairs of stretches, as far as the precedence allows.
    fn swap_at_random(&mut self, random: &mut ChaCha8Rng) {
        let last_stop = self.tour.len() - 2;
        let mut middle = random.random_range(1..last_stop);
        for _ in 0..random.random_range(SWAPS) {
            let Some(labels) = &mut self.labels else { return };
            let rest = &self.tour[middle + 1..=last_stop.min(middle + SWAP_REACH)];
            let mut length = random.random_range(1..=SWAP_REACH.min(middle));
            let mut free = 0;
            while length > 0 {
                free = labels.free_to_overtake(&self.tour[middle + 1 - length..=middle], rest);
                if free > 0 {
                    break;
                }
                length /= 2;
            }
            if free > 0 {
                let cuts = [middle - length, middle, middle + random.random_range(1..=free)];
                self.swap(cuts);
                middle = random.random_range(cuts[0]..=cuts[2]).clamp(1, last_stop - 1);
            }
        }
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
