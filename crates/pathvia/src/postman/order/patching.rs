//! Joins cycles of tasks into one, as Karp did: the smallest cycle swaps a successor with a task of another.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow::{Break, Continue};

use super::distances::Distances;
use crate::control::Control;
use crate::index::{IndexVec, index_vec};
use crate::postman::network::{ModeId, Tour};

/// A cycle tries this many tasks of other cycles; and all of them, if that leaves a leg with no path.
const TRIES: usize = 6;

#[derive(Clone, Copy)]
struct Member {
    cycle: usize,
    previous: ModeId,
    next: ModeId,
}

struct Patching<'a, 'b> {
    distances: &'a mut Distances<'b>,
    cycles: Vec<Vec<ModeId>>,
    /// `None` for a mode that is not used.
    members: IndexVec<ModeId, Option<Member>>,
}

/// The cycles hold each task once. `None` if told to stop.
pub(super) fn patched(distances: &mut Distances<'_>, cycles: Vec<Vec<ModeId>>, control: &Control) -> Option<Tour> {
    let network = distances.network;
    let mut members = index_vec![None; network.modes.len()];
    for (cycle, modes) in cycles.iter().enumerate() {
        for (place, &mode) in modes.iter().enumerate() {
            let [previous, next] = [modes.len() - 1, 1].map(|offset| modes[(place + offset) % modes.len()]);
            members[mode] = Some(Member { cycle, previous, next });
        }
    }
    let mut smallest: BinaryHeap<_> = cycles.iter().map(Vec::len).zip(0..).map(Reverse).collect();
    let mut patching = Patching { distances, cycles, members };
    let mut last = 0;
    while patching.cycles[last].len() < network.tasks().len() {
        let Reverse((size, cycle)) = smallest.pop().filter(|_| !control.should_stop())?;
        if size == patching.cycles[cycle].len()
            && let Some((from, to)) = patching.best_swap(cycle, TRIES)
        {
            last = patching.swap(from, to);
            smallest.push(Reverse((patching.cycles[last].len(), last)));
        }
    }
    let cycle = std::iter::successors(Some(patching.cycles[last][0]), |&mode| Some(patching.member(mode).next));
    Some(network.tour_from(cycle.take(network.tasks().len()).collect()))
}

impl Patching<'_, '_> {
    fn member(&self, mode: ModeId) -> Member {
        self.members[mode].expect("the mode is used")
    }

    /// A mode of the cycle, and its new successor.
    fn best_swap(&mut self, cycle: usize, tries: usize) -> Option<(ModeId, ModeId)> {
        let modes = &self.distances.network.modes;
        let mut others = Vec::new();
        self.distances.sweep(self.cycles[cycle].iter().map(|&mode| modes[mode].exit), |_, distance, entering| {
            let is_other = |mode: &&ModeId| self.members[**mode].is_some_and(|member| member.cycle != cycle);
            others.extend(entering.iter().filter(is_other).map(|&mode| (mode, distance)));
            if others.len() < tries { Continue(()) } else { Break(()) }
        });
        let mut swaps = Vec::new();
        for &(to, distance) in &others {
            let root = self.distances.root_of(modes[to].entry);
            let leaving = self.cycles[cycle].iter().filter(|&&from| modes[from].exit == root);
            swaps.extend(leaving.take(TRIES).map(|&from| (from, to, distance)));
        }
        let (mut best, mut least_rise) = (None, f64::INFINITY);
        for (from, to, distance) in swaps {
            let (next, previous) = (self.member(from).next, self.member(to).previous);
            let rise = distance - self.distances.leg(from, next) - self.distances.leg(previous, to);
            let back = self.distances.within(modes[previous].exit, modes[next].entry, least_rise - rise);
            if let Some(back) = back.filter(|back| rise + back < least_rise) {
                (best, least_rise) = (Some((from, to)), rise + back);
            }
        }
        let has_no_path = least_rise > self.distances.penalty / 2.0;
        if has_no_path && others.len() >= tries { self.best_swap(cycle, TRIES * tries) } else { best }
    }

    /// Returns the joint cycle.
    fn swap(&mut self, from: ModeId, to: ModeId) -> usize {
        let (own, other) = (self.member(from), self.member(to));
        for (previous, next) in [(from, to), (other.previous, own.next)] {
            self.members[previous] = Some(Member { next, ..self.member(previous) });
            self.members[next] = Some(Member { previous, ..self.member(next) });
        }
        for mode in std::mem::take(&mut self.cycles[own.cycle]) {
            self.members[mode] = Some(Member { cycle: other.cycle, ..self.member(mode) });
            self.cycles[other.cycle].push(mode);
        }
        other.cycle
    }
}
