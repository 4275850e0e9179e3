//! Improves a tour by exchanging two neighbouring runs of tasks, moving a task or changing its mode, and, in a two-way
//! network, reversing a run. Each move starts with a leg to one of the nearest tasks.
//!
//! A *cut* is the leg after a place of the tour. Task 0 never leaves place 0.

use std::collections::VecDeque;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::distances::Distances;
use crate::control::Control;
use crate::digraph::Node;
use crate::index::{IndexVec, index_vec};
use crate::postman::network::{Mode, ModeId, Network, TaskId, Tour};

/// A move must save this share of what it takes out, so that rounding cannot make moves go round in a circle.
const LEAST_SAVING: f64 = 1e-11;

/// A task with more modes is a closing that may be anywhere.
const MOST_MODES: usize = 16;

/// A kick cuts legs that are this many hops apart on the lists of the nearest, each to one of the first few.
const KICK_HOPS: usize = 3;
const KICK_RANKS: usize = 10;

/// Moving this many tasks in the array takes as long as a unit of the searches' work.
const MOVES_PER_WORK: u64 = 16;

const TASKS_BETWEEN_LOOKS: usize = 64;

#[derive(Clone, Copy)]
enum Change {
    /// Of the two runs between three cuts, in order.
    Exchange([usize; 3]),
    Reversal([usize; 2]),
    Mode(usize, ModeId),
}

pub(super) struct LocalSearch<'a> {
    pub distances: Distances<'a>,
    network: &'a Network,
    tour: Tour,
    places: IndexVec<TaskId, usize>,
    waiting: VecDeque<TaskId>,
    is_waiting: IndexVec<TaskId, bool>,
    /// What takes back the changes since the last kick.
    undo: Vec<Change>,
}

impl<'a> LocalSearch<'a> {
    pub fn new(network: &'a Network) -> Self {
        let count = network.tasks().len();
        Self {
            distances: Distances::new(network),
            network,
            tour: Vec::new(),
            places: index_vec![0; count],
            waiting: VecDeque::new(),
            is_waiting: index_vec![false; count],
            undo: Vec::new(),
        }
    }

    pub fn tour(&self) -> &Tour {
        &self.tour
    }

    pub fn load(&mut self, tour: Tour) {
        self.tour = tour;
        self.note_places(0, self.tour.len() - 1);
    }

    pub fn cost(&mut self) -> f64 {
        (0..self.tour.len()).map(|place| self.mode(place).cost + self.leg(place)).sum()
    }

    /// Makes moves until none helps.
    pub fn descend(&mut self, control: &Control) {
        (0..self.tour.len()).for_each(|place| self.wake(place));
        self.settle(control);
        self.undo.clear();
    }

    /// Reorders three runs near a random task, descends, and goes back if the tour is then dearer.
    pub fn kick(&mut self, random: &mut ChaCha8Rng, control: &Control) {
        let mut cuts = [random.random_range(0..self.tour.len()); 4];
        for index in 1..cuts.len() {
            cuts[index] = (0..KICK_HOPS).fold(cuts[index - 1], |place, _| {
                let near = self.distances.neighbour(self.mode(place).exit, random.random_range(0..KICK_RANKS));
                near.map_or(place, |(mode, _)| self.place_of(mode))
            });
        }
        cuts.sort_unstable();
        if !cuts.is_sorted_by(|one, other| one < other) {
            return;
        }
        let [first, second, third, fourth] = cuts;
        let taken_out: f64 = cuts.iter().map(|&cut| self.leg(cut)).sum();
        self.make(Change::Exchange([first, second, fourth]));
        self.make(Change::Exchange([first, first + third - second, first + fourth - second]));
        let new_cuts = [first, first + fourth - third, first + fourth - second, fourth];
        let put_in: f64 = new_cuts.iter().map(|&cut| self.leg(cut)).sum();
        if put_in >= self.distances.penalty || self.settle(control) < put_in - taken_out {
            while let Some(change) = self.undo.pop() {
                self.apply(change);
            }
        }
        self.undo.clear();
    }

    /// Returns the saving.
    fn settle(&mut self, control: &Control) -> f64 {
        let mut saving = 0.0;
        let mut looked_at = 0_usize;
        while let Some(task) = self.waiting.pop_front() {
            self.is_waiting[task] = false;
            looked_at += 1;
            if looked_at.is_multiple_of(TASKS_BETWEEN_LOOKS) && control.should_stop() {
                break;
            }
            saving += self.improve(self.places[task]).unwrap_or(0.0);
        }
        saving
    }

    fn mode(&self, place: usize) -> Mode {
        self.network.modes[self.tour[place]]
    }

    fn place_of(&self, mode: ModeId) -> usize {
        self.places[self.network.modes[mode].task]
    }

    fn after(&self, place: usize) -> usize {
        if place + 1 == self.tour.len() { 0 } else { place + 1 }
    }

    fn before(&self, place: usize) -> usize {
        place.checked_sub(1).unwrap_or(self.tour.len() - 1)
    }

    /// Where the leg after a place ends.
    fn goal(&self, cut: usize) -> Node {
        self.mode(self.after(cut)).entry
    }

    fn leg(&mut self, cut: usize) -> f64 {
        self.distances.leg(self.tour[cut], self.tour[self.after(cut)])
    }

    /// What a move saves that ends with this leg, if it saves anything.
    fn saving(&mut self, taken_out: f64, put_in: f64, from: Node, to: Node) -> Option<f64> {
        let room = taken_out * (1.0 - LEAST_SAVING) - put_in;
        let last = self.distances.within(from, to, room).filter(|&last| last < room)?;
        Some(taken_out - put_in - last)
    }

    fn improve(&mut self, place: usize) -> Option<f64> {
        if let Some(saving) = self.change_mode(place).or_else(|| self.reverse_before(place)) {
            return Some(saving);
        }
        let old = self.leg(place);
        let mut rank = 0;
        while let Some((mode, new)) = self.distances.neighbour(self.mode(place).exit, rank).filter(|it| it.1 < old) {
            let other = self.place_of(mode);
            let saving = if other == place {
                None
            } else if self.tour[other] == mode {
                self.exchange(place, self.before(other), old, new)
            } else {
                self.insert(place, mode, old, new)
            };
            let is_reversed = self.network.is_two_way && self.network.modes[mode].entry == self.mode(other).exit;
            if let Some(saving) = saving.or_else(|| is_reversed.then(|| self.reverse([place, other]))?) {
                return Some(saving);
            }
            rank += 1;
        }
        None
    }

    fn change_mode(&mut self, place: usize) -> Option<f64> {
        let modes = self.network.modes_of(self.mode(place).task);
        if !(2..=MOST_MODES).contains(&modes.len()) || self.tour.len() == 1 {
            return None;
        }
        let before = self.before(place);
        let old = self.leg(before) + self.mode(place).cost + self.leg(place);
        let (saving, mode) = { modes }.find_map(|mode| {
            let Mode { entry, exit, cost, .. } = self.network.modes[mode];
            let first = self.distances.within(self.mode(before).exit, entry, old - cost)?;
            Some((self.saving(old, first + cost, exit, self.goal(place))?, mode))
        })?;
        self.make(Change::Mode(place, mode));
        Some(saving)
    }

    /// The task before the first cut gets the successor of the second, by a leg of length `new`.
    fn exchange(&mut self, first: usize, second: usize, old: f64, new: f64) -> Option<f64> {
        let old = old + self.leg(second);
        let count = self.tour.len();
        let ahead = |cut: usize| (cut + count - first) % count;
        let mut rank = 0;
        while let Some((mode, next)) =
            self.distances.neighbour(self.mode(second).exit, rank).filter(|it| new + it.1 < old)
        {
            rank += 1;
            let third = self.before(self.place_of(mode));
            if self.tour[self.place_of(mode)] != mode || second == first || ahead(third) <= ahead(second) {
                continue;
            }
            let old = old + self.leg(third);
            if let Some(saving) = self.saving(old, new + next, self.mode(third).exit, self.goal(first)) {
                let mut cuts = [first, second, third];
                cuts.sort_unstable();
                self.make(Change::Exchange(cuts));
                return Some(saving);
            }
        }
        None
    }

    /// Moves a task into a cut, in another mode.
    fn insert(&mut self, cut: usize, mode: ModeId, old: f64, new: f64) -> Option<f64> {
        let place = self.place_of(mode);
        let before = place.checked_sub(1).filter(|&before| before != cut)?;
        let old = old + self.leg(before) + self.mode(place).cost + self.leg(place);
        let Mode { exit, cost, .. } = self.network.modes[mode];
        let onward = self.distances.within(exit, self.goal(cut), old - new - cost)?;
        let saving = self.saving(old, new + cost + onward, self.mode(before).exit, self.goal(place))?;
        self.make(Change::Mode(place, mode));
        self.make(Change::Exchange(if cut < place { [cut, before, place] } else { [before, place, cut] }));
        Some(saving)
    }

    /// Tries to join the task's entry to the entry of another.
    fn reverse_before(&mut self, place: usize) -> Option<f64> {
        let cut = place.checked_sub(1).filter(|_| self.network.is_two_way)?;
        let old = self.leg(cut);
        let mut rank = 0;
        while let Some((mode, _)) = self.distances.neighbour(self.mode(place).entry, rank).filter(|it| it.1 < old) {
            rank += 1;
            let other = self.place_of(mode);
            if self.tour[other] == mode
                && let Some(saving) = self.reverse([cut, self.before(other)])
            {
                return Some(saving);
            }
        }
        None
    }

    fn reverse(&mut self, mut cuts: [usize; 2]) -> Option<f64> {
        cuts.sort_unstable();
        let [first, second] = Some(cuts).filter(|cuts| cuts[0] != cuts[1])?;
        let old = self.leg(first) + self.leg(second);
        let new = self.distances.within(self.mode(first).exit, self.mode(second).exit, old)?;
        let saving = self.saving(old, new, self.goal(first), self.goal(second))?;
        self.make(Change::Reversal(cuts));
        Some(saving)
    }

    fn wake(&mut self, place: usize) {
        let task = self.mode(place).task;
        if !std::mem::replace(&mut self.is_waiting[task], true) {
            self.waiting.push_back(task);
        }
    }

    fn make(&mut self, change: Change) {
        let cuts = match &change {
            Change::Exchange(cuts) => &cuts[..],
            Change::Reversal(cuts) => &cuts[..],
            &Change::Mode(place, _) => &[self.before(place), place],
        };
        for &cut in cuts {
            self.wake(cut);
            self.wake(self.after(cut));
        }
        let inverse = self.apply(change);
        self.undo.push(inverse);
    }

    /// Returns the change that takes this one back.
    fn apply(&mut self, change: Change) -> Change {
        match change {
            Change::Exchange([first, second, third]) => {
                self.tour[first + 1..=third].rotate_left(second - first);
                self.note_places(first + 1, third);
                Change::Exchange([first, first + third - second, third])
            }
            Change::Reversal([first, second]) => {
                let run = &mut self.tour[first + 1..=second];
                run.reverse();
                run.iter_mut().for_each(|mode| *mode = self.network.opposite(*mode).unwrap_or(*mode));
                self.note_places(first + 1, second);
                change
            }
            Change::Mode(place, mode) => Change::Mode(place, std::mem::replace(&mut self.tour[place], mode)),
        }
    }

    fn note_places(&mut self, first: usize, last: usize) {
        self.distances.work += (last + 1 - first) as u64 / MOVES_PER_WORK;
        for place in first..=last {
            let task = self.mode(place).task;
            self.places[task] = place;
        }
    }
}
