//! The moves that change which terminal of a cluster is visited.

use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::costs::Costs;
use crate::control::Control;
use crate::index::IndexVec;
use crate::solvers::tours::instance::{DEPOT, Instance};
use crate::solvers::tours::table::Terminal;

/// One round takes out at most this many clusters.
const MOST_REMOVED: usize = 30;

/// At first a round may lose this share of the mean step. That falls to nothing by the last round.
const FIRST_ALLOWANCE: f64 = 0.7;

const WORK_PER_COST: u64 = 3;
const ROUNDS_BETWEEN_LOOKS: usize = 16;

pub(super) struct Chooser<'a> {
    instance: &'a Instance<'a>,
    costs: Costs<'a>,
    /// The cost of the cheapest way to each terminal, and the terminal before it.
    labels: IndexVec<Terminal, (i64, Terminal)>,
    pub work: u64,
}

impl<'a> Chooser<'a> {
    pub fn new(instance: &'a Instance<'a>, costs: Costs<'a>) -> Self {
        Self { instance, costs, labels: instance.for_each_terminal((0, DEPOT)), work: 0 }
    }

    /// Picks the best terminals for this order of the clusters, by a shortest path. Puts the depot first, and returns
    /// the cost.
    pub fn repick(&mut self, tour: &mut [Terminal]) -> i64 {
        let Self { instance, costs, .. } = *self;
        let depot_place = tour.iter().position(|&terminal| terminal == DEPOT).unwrap_or(0);
        tour.rotate_left(depot_place);
        self.labels[DEPOT].0 = 0;
        for (place, &terminal) in tour.iter().enumerate() {
            let tails = instance.members(instance.cluster_of(terminal));
            for head in instance.members(instance.cluster_of(*tour.get(place + 1).unwrap_or(&DEPOT))) {
                let ways = tails.clone().map(|tail| (self.labels[tail].0 + costs.of(tail, head), tail));
                self.labels[head] = ways.min_by_key(|way| way.0).unwrap_or((0, DEPOT));
                self.work += WORK_PER_COST * tails.len() as u64;
            }
        }
        let mut head = DEPOT;
        for terminal in tour.iter_mut().rev() {
            head = self.labels[head].1;
            *terminal = head;
        }
        self.labels[DEPOT].0
    }

    /// Each round takes some clusters out, and puts each back at its cheapest terminal and place.
    pub fn ruin_and_recreate(
        &mut self,
        best: &mut Vec<Terminal>,
        rounds: usize,
        random: &mut ChaCha8Rng,
        control: &Control,
    ) {
        let mut best_cost = self.repick(best);
        let (mut current, mut current_cost) = (best.clone(), best_cost);
        let mut trial = Vec::new();
        for round in 1..=rounds {
            if round.is_multiple_of(ROUNDS_BETWEEN_LOOKS) && control.should_stop() {
                break;
            }
            trial.clone_from(&current);
            for terminal in self.ruin(&mut trial, random) {
                self.insert(&mut trial, terminal);
            }
            let cost = self.repick(&mut trial);
            let share = FIRST_ALLOWANCE * (1.0 - round as f64 / rounds as f64) * random.random::<f64>();
            if cost <= current_cost + (share * best_cost as f64 / best.len() as f64) as i64 {
                std::mem::swap(&mut current, &mut trial);
                current_cost = cost;
            }
            if current_cost < best_cost {
                best.clone_from(&current);
                best_cost = current_cost;
            }
        }
    }

    /// Takes out a stretch, the terminals near one place, or any. The depot stays.
    fn ruin(&mut self, tour: &mut Vec<Terminal>, random: &mut ChaCha8Rng) -> Vec<Terminal> {
        let count = random.random_range(1..=MOST_REMOVED.min(tour.len() / 2));
        let mut removed: Vec<Terminal> = tour[1..].to_vec();
        let centre = random.random_range(0..removed.len());
        match random.random_range(0..3) {
            0 => removed.rotate_left(centre),
            1 => {
                removed.sort_by_cached_key(|&other| (other != tour[centre]).then(|| self.costs.of(tour[centre], other)))
            }
            _ => removed.shuffle(random),
        }
        removed.truncate(count);
        tour.retain(|terminal| !removed.contains(terminal));
        removed.shuffle(random);
        removed
    }

    fn insert(&mut self, tour: &mut Vec<Terminal>, removed: Terminal) {
        let members = self.instance.members(self.instance.cluster_of(removed));
        let mut best = (i64::MAX, 0, removed);
        for (place, &tail) in tour.iter().enumerate() {
            let head = *tour.get(place + 1).unwrap_or(&DEPOT);
            let saved = self.costs.of(tail, head);
            for member in members.clone() {
                let added = self.costs.of(tail, member) + self.costs.of(member, head) - saved;
                if added < best.0 {
                    best = (added, place + 1, member);
                }
            }
        }
        self.work += WORK_PER_COST * (tour.len() * (2 * members.len() + 1)) as u64;
        tour.insert(best.1, best.2);
    }
}
