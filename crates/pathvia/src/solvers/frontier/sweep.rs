//! One pass of the dynamic programme, which keeps at most a given number of states after each step.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use super::network::Network;
use super::penalties::Penalty;
use super::plan::{SLOTS, Step, StepLink};
use super::state::{Draft, State};

/// The states that are extended between two questions whether to go on.
const STATES_BETWEEN_LOOKS: usize = 1 << 12;

/// The next layer is thinned already while it is made, whenever it is this many times too large.
const OVERFLOW: usize = 3;

const NO_LINK: u8 = u8::MAX;

pub(super) struct Limits<'a> {
    pub cutoff: f64,
    /// No greater penalty is within the cutoff.
    pub slack: Penalty,
    pub states: usize,
    pub goes_on: &'a dyn Fn() -> bool,
}

#[derive(Default)]
pub(super) struct Swept {
    /// The cost and the links of the cheapest solution that was kept.
    pub best: Option<(f64, Vec<usize>)>,
    /// The least penalty of a state that was dropped for want of room.
    pub dropped: Option<Penalty>,
    /// How many were extended.
    pub states: u64,
}

/// How a state came from one of the layer before.
#[derive(Clone, Copy)]
struct Origin {
    parent: u32,
    /// Among the step's links.
    links: [u8; 2],
}

#[derive(Clone, Copy)]
struct Partial<const RANKS: usize> {
    draft: Draft<RANKS>,
    cost: f64,
    origin: Origin,
}

/// The most that a sweep needs for each state that its limits allow.
pub(super) fn bytes_per_state(step_count: usize) -> usize {
    // Both layers, and the table, may have as much room again as they use.
    let in_layers = 2 * OVERFLOW * (2 * size_of::<Partial<SLOTS>>() + 2 * size_of::<u32>());
    in_layers + step_count * size_of::<Origin>()
}

/// `None` if told to stop.
pub(super) fn sweep(network: &Network<'_>, steps: &[Step], limits: &Limits<'_>) -> Option<Swept> {
    if network.is_ordered() {
        sweep_with::<SLOTS>(network, steps, limits)
    } else {
        sweep_with::<0>(network, steps, limits)
    }
}

fn sweep_with<const RANKS: usize>(network: &Network<'_>, steps: &[Step], limits: &Limits<'_>) -> Option<Swept> {
    let origin = Origin { parent: 0, links: [NO_LINK; 2] };
    let mut partials = vec![Partial::<RANKS> { draft: Draft { state: State::EMPTY, penalty: 0 }, cost: 0.0, origin }];
    let mut next = Layer { partials: Vec::new(), table: HashTable::new(), limits, slack: limits.slack, dropped: None };
    let mut origins: Vec<Vec<Origin>> = Vec::with_capacity(steps.len());
    let mut states = 0;
    for step in steps {
        for (parent, partial) in partials.iter().enumerate() {
            if states % STATES_BETWEEN_LOOKS == 0 && !(limits.goes_on)() {
                return None;
            }
            states += 1;
            next.extend(network, step, Partial { origin: Origin { parent: parent as u32, ..origin }, ..*partial });
        }
        next.hand_over(&mut partials);
        origins.push(partials.iter().map(|partial| partial.origin).collect());
    }
    // Every node has left the frontier, so each state is a solution.
    let best = partials.iter().enumerate().min_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
    let best = best.map(|(index, partial)| (partial.cost, trace_back(steps, &origins, index)));
    Some(Swept { best, dropped: next.dropped, states: states as u64 })
}

fn trace_back(steps: &[Step], origins: &[Vec<Origin>], mut index: usize) -> Vec<usize> {
    let mut links = Vec::new();
    for (step, origins) in steps.iter().zip(origins).rev() {
        let origin = origins[index];
        let taken = origin.links.into_iter().filter(|&link| link != NO_LINK);
        links.extend(taken.map(|link| step.links[usize::from(link)].index));
        index = origin.parent as usize;
    }
    links
}

/// The states after a step, while they are made.
struct Layer<'a, const RANKS: usize> {
    partials: Vec<Partial<RANKS>>,
    /// Places in `partials`.
    table: HashTable<u32>,
    limits: &'a Limits<'a>,
    /// Falls below that of the limits once this layer has been thinned.
    slack: Penalty,
    dropped: Option<Penalty>,
}

impl<const RANKS: usize> Layer<'_, RANKS> {
    /// Adds the states that come of giving the step's node no link, one or two.
    #[inline]
    fn extend(&mut self, network: &Network<'_>, step: &Step, mut none: Partial<RANKS>) {
        let is_directed = network.is_directed;
        let placed = if network.is_terminal(step.node) {
            none.draft.place_terminal(step, is_directed && step.node == network.problem.source)
        } else {
            none.draft.place(step)
        };
        if placed.is_none() {
            return;
        }
        let all_left: Penalty = step.links.iter().map(|link| link.choice.left).sum();
        let with = |before: &Partial<RANKS>, link: &StepLink| {
            let state = &before.draft.state;
            (state.has_room(link.tail, true, is_directed) && state.has_room(link.head, false, is_directed))
                .then_some(())?;
            let mut after = Partial { cost: before.cost + link.length, ..*before };
            after.draft.penalty = after.draft.penalty.saturating_add(link.choice.taken);
            after.draft.join(step, link.tail, link.head, is_directed).map(|()| after)
        };
        self.add(step, none, all_left);
        for (place, first) in step.links.iter().enumerate() {
            let Some(mut one) = with(&none, first) else { continue };
            one.origin.links[0] = place as u8;
            self.add(step, one, all_left - first.choice.left);
            for (place, second) in step.links.iter().enumerate().skip(place + 1) {
                let Some(mut two) = with(&one, second) else { continue };
                two.origin.links[1] = place as u8;
                self.add(step, two, all_left - first.choice.left - second.choice.left);
            }
        }
    }

    /// `left` is the penalty for the step's links that were not taken.
    #[inline]
    fn add(&mut self, step: &Step, mut partial: Partial<RANKS>, left: Penalty) {
        partial.draft.penalty = partial.draft.penalty.saturating_add(left);
        if partial.cost > self.limits.cutoff
            || partial.draft.finish(step).is_none()
            || partial.draft.penalty > self.slack
        {
            return;
        }
        let Self { partials, table, .. } = self;
        let state = &partial.draft.state;
        let state_at = |&index: &u32| &partials[index as usize].draft.state;
        let hash_at = |index: &u32| FxBuildHasher.hash_one(state_at(index));
        match table.entry(FxBuildHasher.hash_one(state), |index| state_at(index) == state, hash_at) {
            Entry::Occupied(entry) => {
                let known = &mut partials[*entry.get() as usize];
                if partial.cost < known.cost {
                    *known = partial;
                }
            }
            Entry::Vacant(entry) => {
                entry.insert(partials.len() as u32);
                partials.push(partial);
                if partials.len() >= OVERFLOW * self.limits.states {
                    self.thin();
                    self.index();
                }
            }
        }
    }

    /// Keeps the states with the least penalties. Whatever the lower slack turns away has a penalty above one that is
    /// noted as dropped.
    fn thin(&mut self) {
        let room = self.limits.states;
        if self.partials.len() > room {
            let (_, first_dropped, _) = self.partials.select_nth_unstable_by_key(room, |partial| partial.draft.penalty);
            self.slack = first_dropped.draft.penalty;
            self.dropped = Some(self.dropped.map_or(self.slack, |dropped| dropped.min(self.slack)));
            self.partials.truncate(room);
        }
    }

    fn index(&mut self) {
        let Self { partials, table, .. } = self;
        let hash_at = |&index: &u32| FxBuildHasher.hash_one(partials[index as usize].draft.state);
        table.clear();
        for index in 0..partials.len() as u32 {
            table.insert_unique(hash_at(&index), index, hash_at);
        }
    }

    fn hand_over(&mut self, partials: &mut Vec<Partial<RANKS>>) {
        self.thin();
        std::mem::swap(partials, &mut self.partials);
        self.partials.clear();
        self.table.clear();
        self.slack = self.limits.slack;
    }
}
