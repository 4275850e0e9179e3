//! Spares pricing most of its searches on a large map, by bounding each pair's legs with their tolls.

use crate::digraph::Node;
use crate::index::IndexVec;
use crate::job::Job;
use crate::parts::Part;
use crate::solvers::legs::decisions::{Decisions, MOST_WAYPOINTS};
use crate::solvers::legs::model::{ClusterId, Model, PairId};
use crate::solvers::legs::searches::{Elimination, STEPS_PER_WORK, TolledDistances};

/// The hierarchy is first tried once the searches have cost this much for each arc, several times what a try does. Each
/// later try waits until they have cost this many times more.
const WORK_PER_ARC_BEFORE: u64 = 200;
const WAIT_GROWTH: u64 = 4;

/// It is made only if a round of searches has cost at least this many steps for each of its triangles. Making it costs
/// about this much work for each.
const STEPS_PER_TRIANGLE: u64 = 4;
const WORK_PER_TRIANGLE: u64 = 4;

/// The hierarchies of all threads take at most one part in this many of the memory limit.
const MEMORY_SHARE: usize = 16;
const BYTES_PER_TRIANGLE: usize = 32;

/// Each order of a leg's decided nodes is tried, so a leg with more does without the hierarchy. They must all be waypoints.
const MOST_DECIDED_NODES: usize = 4;
const _: () = assert!(MOST_DECIDED_NODES <= MOST_WAYPOINTS);

struct Hierarchy {
    distances: TolledDistances,
    /// The mean work of a round before it was made, and the sum of that over the rounds since.
    work_per_round: u64,
    work_spared: u64,
}

pub(super) struct Screen<'a> {
    model: &'a Model<'a>,
    job: &'a Job<'a>,
    hierarchy: Option<Hierarchy>,
    rounds: u64,
    /// The searches' work at which the hierarchy is tried next.
    next_try: u64,
    /// All but that of the present hierarchy's rounds.
    work: u64,
}

impl<'a> Screen<'a> {
    pub fn new(model: &'a Model<'a>, job: &'a Job<'a>) -> Self {
        // It knows nothing of what budgets charge. A fixed order has few pairs, and fees are what makes them dear.
        let applies = model.legs_can_clash && model.problem.budgets.is_empty() && job.uses(Part::TolledDistances);
        let next_try = if applies && job.parts.is_eager {
            0
        } else if applies && !model.has_fixed_order() {
            WORK_PER_ARC_BEFORE * model.graph().arc_count() as u64
        } else {
            u64::MAX
        };
        Self { model, job, hierarchy: None, rounds: 0, next_try, work: 0 }
    }

    pub fn work(&self) -> u64 {
        self.work + self.hierarchy.as_ref().map_or(0, |hierarchy| hierarchy.distances.work())
    }

    /// `search_work` is that of all rounds so far.
    pub fn begin_round(
        &mut self,
        tolls: impl Iterator<Item = (Node, f64)>,
        decisions: &Decisions<'_>,
        search_work: u64,
    ) {
        self.rounds += 1;
        self.drop_if_too_dear();
        if self.hierarchy.is_none() && search_work >= self.next_try {
            self.make_hierarchy(search_work);
        }
        let Some(hierarchy) = &mut self.hierarchy else { return };
        hierarchy.work_spared = hierarchy.work_spared.saturating_add(hierarchy.work_per_round);
        let Model { problem, terminals, .. } = self.model;
        let stops = terminals.ids().flat_map(|terminal| [terminals.get(terminal).entry, terminals.get(terminal).exit]);
        let blocked = stops.filter(|&node| terminals.is_blocked[node]);
        let taken = decisions.taken_nodes().flat_map(|(_, node)| problem.resources.copies(node));
        hierarchy.distances.customise(tolls.chain(blocked.chain(taken).map(|node| (node, f64::INFINITY))));
    }

    fn make_hierarchy(&mut self, search_work: u64) {
        let Self { model, job, .. } = *self;
        let work_per_round = if job.parts.is_eager { u64::MAX } else { search_work / self.rounds };
        let affordable = (work_per_round / STEPS_PER_TRIANGLE).saturating_mul(STEPS_PER_WORK);
        let room = job.memory_limit / MEMORY_SHARE / BYTES_PER_TRIANGLE / job.threads();
        let elimination = Elimination::new(model.graph(), affordable.min(room as u64) as usize, job.control);
        self.work += elimination.as_ref().map_or(0, |made| WORK_PER_TRIANGLE * made.triangles.len() as u64);
        self.hierarchy =
            elimination.map(|made| Hierarchy { distances: TolledDistances::new(made), work_per_round, work_spared: 0 });
        self.next_try = WAIT_GROWTH * search_work;
    }

    /// With many stops close together, the searches that it spares are short ones.
    fn drop_if_too_dear(&mut self) {
        if let Some(dropped) = self.hierarchy.take_if(|hierarchy| hierarchy.distances.work() > hierarchy.work_spared) {
            self.work += dropped.distances.work();
        }
    }

    /// The distances of this round, if they can guide a search for the leg out of `cluster`.
    pub fn distances_for(&mut self, cluster: ClusterId, decisions: &Decisions<'_>) -> Option<&mut TolledDistances> {
        let hierarchy = self.hierarchy.as_mut()?;
        let own = decisions.on_nodes().iter().filter(|decision| decision.is_entered && decision.cluster == cluster);
        (own.count() <= MOST_DECIDED_NODES).then_some(&mut hierarchy.distances)
    }

    /// No leg of the pair that obeys the decisions costs less, with its tolls.
    ///
    /// A node that one leg is decided to enter is closed to all. That leg enters each of its own just once, so it is a
    /// series of stretches between them that pass through none.
    #[inline]
    pub fn least_cost(
        &mut self,
        cluster: ClusterId,
        pair: PairId,
        decisions: &Decisions<'_>,
        tolls: &IndexVec<Node, f64>,
    ) -> f64 {
        let Self { model, job, .. } = *self;
        let Some(distances) = self.distances_for(cluster, decisions) else { return 0.0 };
        job.count(Part::TolledDistances, 1);
        let own = decisions.taken_nodes().filter(|&(owner, _)| owner == cluster);
        let mut own: Vec<Node> = own.map(|(_, node)| node).collect();
        let (start, goal) = model.nodes_of(pair);
        let mut stretch = |from: Node, to: Node| if from == to { 0.0 } else { distances.between(from, to) + tolls[to] };
        in_best_order(start, &mut own, goal, &mut stretch)
    }
}

fn in_best_order(from: Node, through: &mut [Node], to: Node, stretch: &mut impl FnMut(Node, Node) -> f64) -> f64 {
    if through.is_empty() {
        return stretch(from, to);
    }
    let mut cheapest = f64::INFINITY;
    for first in 0..through.len() {
        through.swap(0, first);
        let next = through[0];
        cheapest = cheapest.min(stretch(from, next) + in_best_order(next, &mut through[1..], to, stretch));
        through.swap(0, first);
    }
    cheapest
}
