//! A lower bound on what it costs to complete a prefix.
//!
//! Give each terminal any potential, and each of some passages a reward that is not negative. A leg's *reduced* length
//! is its length, plus the potential of its start, less that of its end, less the rewards of the passages that it
//! makes. The rest of a tour then costs the sum of its reduced lengths, plus the difference of two potentials, plus
//! at least the rewards of the passages that are still due. It has one leg out of each cluster that remains, and to
//! another such.
//!
//! The LP's duals are good potentials and rewards, but the bound is true for any.

use crate::control::Control;
use crate::index::IndexVec;
use crate::solvers::legs::model::{ClusterId, ClusterSet, Due, Model, Passage, TerminalId, Terminals};
use crate::solvers::legs::prices::Prices;

/// A bound is lowered by this share of the size of its terms, for each term of the longest sum in it.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub to: TerminalId,
    pub cluster: ClusterId,
    pub length: f64,
    pub reduced: f64,
}

type Exit = (ClusterId, f64);

const NO_EXIT: Exit = (ClusterId::DEPOT, f64::INFINITY);

pub(super) struct Completion<'a> {
    terminals: &'a Terminals,
    potentials: IndexVec<TerminalId, f64>,
    rewards: Vec<(Passage, f64)>,
    /// The legs out of each terminal, by reduced length.
    steps: IndexVec<TerminalId, Vec<Step>>,
    /// The same for each cluster: where each leg leads, and its reduced length. The first is also kept apart, since it
    /// is most often the only one looked at.
    exits: IndexVec<ClusterId, Vec<Exit>>,
    first_exits: IndexVec<ClusterId, Exit>,
    /// Covers the rounding errors of a bound.
    margin: f64,
}

/// What the bounds of all prefixes with the same clusters share.
#[derive(Default)]
pub(super) struct Outlook {
    shared: f64,
    /// The places in `rewards` of those that depend on where the prefix ends.
    undecided: Vec<usize>,
}

impl<'a> Completion<'a> {
    /// `None` if told to stop.
    pub fn new(model: &'a Model<'a>, prices: &Prices<'_>, control: &Control) -> Option<Self> {
        let Model { terminals, table, .. } = model;
        let (potentials, rewards) = potentials_and_rewards(terminals, prices);
        let mut steps = IndexVec::with_capacity(terminals.count());
        let mut magnitude = 0.0;
        for from in terminals.ids() {
            if from.is_time_to_look() && control.should_stop() {
                return None;
            }
            let mut earned = terminals.for_each_cluster(0.0);
            for (passage, reward) in rewards.iter().filter(|(one, _)| one.tails.contains(terminals.cluster_of(from))) {
                passage.heads.iter().for_each(|head| earned[head] += reward);
                magnitude += reward;
            }
            magnitude += table.reach(from).longest + 2.0 * potentials[from].abs();
            let step = |pair| {
                let (to, length) = (table.pair(pair).to, table.pair(pair).distance);
                let cluster = terminals.cluster_of(to);
                Step { to, cluster, length, reduced: length + potentials[from] - potentials[to] - earned[cluster] }
            };
            let mut leaving: Vec<Step> = table.pairs_from(from).map(step).collect();
            leaving.sort_by(|a, b| a.reduced.total_cmp(&b.reduced));
            steps.push(leaving);
        }
        let highest_potential = potentials.iter().fold(0.0, |most, potential| potential.abs().max(most));
        magnitude += highest_potential * terminals.cluster_count() as f64;
        let margin = ROUNDING * (terminals.cluster_count() + rewards.len()) as f64 * magnitude;
        let exits: IndexVec<ClusterId, _> =
            terminals.clusters().map(|from| exits_of(from, terminals, &steps)).collect();
        let first_exits = exits.iter().map(|exits| exits.first().copied().unwrap_or(NO_EXIT)).collect();
        margin.is_finite().then_some(Self { terminals, potentials, rewards, steps, exits, first_exits, margin })
    }

    #[inline]
    pub fn steps(&self, from: TerminalId) -> &[Step] {
        &self.steps[from]
    }

    /// The bound for a whole tour.
    pub fn of_tour(&self) -> f64 {
        let mut outlook = Outlook::default();
        self.survey(&ClusterSet::of(self.terminals.cluster_count(), self.terminals.clusters()), &mut outlook);
        let first_leg = self.steps(TerminalId::DEPOT).first().map_or(f64::INFINITY, |step| step.reduced);
        self.after(TerminalId::DEPOT, &outlook) + first_leg
    }

    /// Makes `outlook` that of the prefixes after which these clusters remain, the depot among them. Returns the work.
    pub fn survey(&self, remaining: &ClusterSet, outlook: &mut Outlook) -> usize {
        let mut work = self.rewards.len() + remaining.count() / 2;
        let mut total = self.potentials[TerminalId::DEPOT] - self.margin;
        for cluster in remaining.iter().skip(1) {
            let mut exit = self.first_exits[cluster];
            if !remaining.contains(exit.0) {
                let mut exits = self.exits[cluster].iter().inspect(|_| work += 1);
                exit = exits.find(|exit| remaining.contains(exit.0)).copied().unwrap_or(NO_EXIT);
            }
            total += exit.1;
        }
        outlook.undecided.clear();
        for (place, (passage, reward)) in self.rewards.iter().enumerate() {
            match passage.due(remaining) {
                Due::Always => total += reward,
                Due::FromTails => outlook.undecided.push(place),
                Due::No => {}
            }
        }
        outlook.shared = total;
        work
    }

    /// The rest of a tour from `last` costs at least this, plus the reduced length of its first leg.
    #[inline]
    pub fn after(&self, last: TerminalId, outlook: &Outlook) -> f64 {
        let cluster = self.terminals.cluster_of(last);
        let rewards = outlook.undecided.iter().map(|&place| &self.rewards[place]);
        let due: f64 =
            rewards.map(|(passage, reward)| if passage.tails.contains(cluster) { *reward } else { 0.0 }).sum();
        outlook.shared + due - self.potentials[last]
    }
}

fn exits_of(cluster: ClusterId, terminals: &Terminals, steps: &IndexVec<TerminalId, Vec<Step>>) -> Vec<Exit> {
    let steps = terminals.members(cluster).flat_map(|member| &steps[member]);
    let mut exits: Vec<Exit> = steps.map(|step| (step.cluster, step.reduced)).collect();
    exits.sort_by(|a, b| a.1.total_cmp(&b.1));
    exits
}

/// A row that charges the legs out of some clusters, except for a passage, may as well reward that passage: the two
/// differ by a constant for each cluster.
fn potentials_and_rewards(
    terminals: &Terminals,
    prices: &Prices<'_>,
) -> (IndexVec<TerminalId, f64>, Vec<(Passage, f64)>) {
    let count = terminals.cluster_count();
    let mut potentials = prices.entering.clone();
    let mut rewards: Vec<_> = prices.passages.iter().map(|&(passage, amount)| (passage.clone(), amount)).collect();
    for &(is_inside, amount) in prices.sets() {
        let has_depot = is_inside[TerminalId::DEPOT];
        let is_far = |&cluster: &ClusterId| terminals.members(cluster).any(|member| is_inside[member] != has_depot);
        let far_side = ClusterSet::of(count, terminals.clusters().filter(is_far));
        if far_side.count() == 0 {
            continue;
        }
        // The row's passage is then the way into the far side, which the potentials turn into the way out.
        if has_depot {
            far_side.iter().flat_map(|far| terminals.members(far)).for_each(|member| potentials[member] += amount);
        }
        rewards.push((Passage::last_exit(count, far_side, &ClusterSet::default()), amount));
    }
    rewards.retain(|&(_, reward)| reward > 0.0);
    (potentials, rewards)
}
