//! Sweeps with more and more room, each when the work of the search beside them has paid for it.

use super::network::Network;
use super::ordering::{Orderer, Ordering};
use super::penalties::Penalties;
use super::plan::{self, SLOTS, Step};
use super::sweep::{Limits, Swept, bytes_per_state, sweep};
use super::walk::walk_along;
use crate::job::Job;
use crate::parts::Part;
use crate::problem::{Fault, Problem, Walk};

/// The search for an order takes time in the square of the nodes, and a dense graph is never narrow.
const MOST_NODES: usize = 5000;
const MOST_ARCS_PER_NODE: usize = 12;

/// The states that the first sweep keeps after a step, and the factor for each later sweep.
const FIRST_ROOM: usize = 64;
const EAGER_ROOM: usize = 2;
const GROWTH: usize = 4;

/// The sweeps take at most one part in this many of the memory limit.
const MEMORY_SHARE: usize = 3;

/// Before each sweep, a better order is sought from this many starts, with a beam of one for this many states of room.
const STARTS: usize = 2;
const ROOM_PER_BEAM: usize = 64;
const WIDEST_BEAM: usize = 256;

/// In units of an arc scanned by a search.
const WORK_PER_STATE: u64 = 40;
const FIRST_WORK_PER_ARC: u64 = 60;

/// The sweeps' work as a share of the other search's. It starts at the least, and is one when the other search has done
/// [`EVEN_WORK`], or as much as a whole sweep is guessed to take. By then the query is not a quick one.
const LEAST_SHARE: f64 = 1.0 / 16.0;
const MOST_SHARE: f64 = 4.0;
const EVEN_WORK: f64 = 1e8;

/// With more states than this, only the penalties could bring a sweep to a proof, so the share stays low.
const HOPELESS_STATES: f32 = 1e9;
const HOPELESS_SHARE: f64 = 1.0 / 8.0;

/// What a sweep has shown.
#[derive(Default)]
pub(crate) struct Finding {
    /// It has passed [`Problem::check`].
    pub walk: Option<Walk>,
    /// No walk within the cutoff beats `walk`.
    pub is_proof: bool,
    /// The cheapest way is through the outside.
    pub leaves_region: bool,
}

pub(crate) struct Frontier<'a> {
    problem: &'a Problem,
    job: &'a Job<'a>,
    stage: Stage<'a>,
    /// For the states after each step of the next sweep.
    room: usize,
    work: u64,
    /// A guess at the work of what comes next.
    next_work: u64,
    /// How many all sweeps have extended.
    pub states: u64,
}

enum Stage<'a> {
    Fresh { keeps_directions: bool },
    Sweeping(Box<Sweeper<'a>>),
    Over,
}

struct Sweeper<'a> {
    network: Network<'a>,
    orderer: Orderer,
    ordering: Ordering,
    penalties: Option<Penalties>,
}

impl<'a> Frontier<'a> {
    /// Does no work yet.
    pub fn new(problem: &'a Problem, job: &'a Job<'a>) -> Self {
        let (nodes, arcs) = (problem.graph.node_count(), problem.graph.arc_count());
        let may_suit = job.uses(Part::Frontier)
            && !problem.is_closure
            && nodes <= MOST_NODES
            && arcs <= MOST_ARCS_PER_NODE * nodes;
        Self {
            problem,
            job,
            stage: if may_suit { Stage::Fresh { keeps_directions: false } } else { Stage::Over },
            room: if job.parts.sweeps_at_once { EAGER_ROOM } else { FIRST_ROOM },
            work: 0,
            next_work: FIRST_WORK_PER_ARC * arcs as u64,
            states: 0,
        }
    }

    /// Whether [`advance`](Self::advance) is within the sweeps' share, beside a search that has done this much.
    pub fn is_due(&self, other_work: u64) -> bool {
        let other_work = other_work as f64;
        let mut head_start = self.job.sweeps_head_start;
        let share = match &self.stage {
            Stage::Over => return false,
            _ if self.job.parts.sweeps_at_once => return true,
            Stage::Fresh { .. } => (other_work / EVEN_WORK).max(LEAST_SHARE),
            Stage::Sweeping(sweeper) if sweeper.ordering.states > HOPELESS_STATES => {
                head_start = 0;
                (other_work / EVEN_WORK).clamp(LEAST_SHARE, HOPELESS_SHARE)
            }
            Stage::Sweeping(sweeper) => {
                let whole_sweep = f64::from(sweeper.ordering.states) * WORK_PER_STATE as f64;
                (other_work / whole_sweep.min(EVEN_WORK)).clamp(LEAST_SHARE, MOST_SHARE)
            }
        };
        (self.work + self.next_work) as f64 <= head_start as f64 + share * other_work
    }

    /// Does the next piece of work. Only walks within the cutoff, which is finite, are wanted.
    pub fn advance(&mut self, cutoff: f64, goes_on: &dyn Fn() -> bool) -> Finding {
        match std::mem::replace(&mut self.stage, Stage::Over) {
            Stage::Fresh { keeps_directions } => self.prepare(keeps_directions).map(|()| Finding::default()),
            Stage::Sweeping(sweeper) => self.sweep_once(sweeper, cutoff, goes_on),
            Stage::Over => None,
        }
        .unwrap_or_default()
    }

    fn prepare(&mut self, keeps_directions: bool) -> Option<()> {
        let network = Network::new(self.problem, keeps_directions)?;
        // The node that a step places needs a slot too.
        let mut orderer = Orderer::new(&network, SLOTS - 1)?;
        let ordering = (0..STARTS).filter_map(|_| orderer.search(1)).min_by(|a, b| a.states.total_cmp(&b.states))?;
        self.work += std::mem::take(&mut orderer.work);
        // The LP takes about a pivot for each node.
        self.next_work = (ordering.nodes.len() * network.links.len()) as u64 + self.most_work(&ordering);
        self.stage = Stage::Sweeping(Box::new(Sweeper { network, orderer, ordering, penalties: None }));
        Some(())
    }

    fn most_work(&self, ordering: &Ordering) -> u64 {
        WORK_PER_STATE * (self.room * ordering.nodes.len()) as u64
    }

    fn sweep_once(
        &mut self,
        mut sweeper: Box<Sweeper<'a>>,
        cutoff: f64,
        goes_on: &dyn Fn() -> bool,
    ) -> Option<Finding> {
        let memory = self.job.memory_limit / MEMORY_SHARE;
        let step_count = sweeper.ordering.nodes.len();
        let most_room = memory.checked_sub(step_count * size_of::<Step>())? / bytes_per_state(step_count);
        let room = Some(self.room.min(most_room)).filter(|&room| room > 0)?;
        let Sweeper { network, orderer, ordering, penalties } = &mut *sweeper;
        for _ in 0..STARTS {
            goes_on().then_some(())?;
            let beam_width = (room / ROOM_PER_BEAM).clamp(1, WIDEST_BEAM);
            if let Some(better) = orderer.search(beam_width).filter(|other| other.states < ordering.states) {
                *ordering = better;
            }
        }
        let penalties = penalties.get_or_insert_with(|| Penalties::new(network, self.job, cutoff));
        let steps = plan::steps(network, &ordering.nodes, penalties)?;
        let swept = sweep(network, &steps, &Limits { cutoff, slack: penalties.slack(cutoff), states: room, goes_on })?;
        self.states += swept.states;
        self.work +=
            WORK_PER_STATE * swept.states + std::mem::take(&mut orderer.work) + std::mem::take(&mut penalties.work);
        self.next_work = GROWTH as u64 * WORK_PER_STATE * swept.states;

        let Swept { best, dropped, .. } = swept;
        let wanted = best.as_ref().map_or(cutoff, |&(cost, _)| self.job.precision.cutoff(cost).min(cutoff));
        let is_exhaustive = dropped.is_none_or(|penalty| penalties.bound_with(penalty) > wanted);
        let walk = match best.map(|(_, links)| walk_along(network, &links)) {
            Some(None) => {
                self.stage = Stage::Fresh { keeps_directions: true };
                return None;
            }
            walk => walk.flatten(),
        };
        let fault = walk.as_ref().and_then(|walk| self.problem.check(&walk.nodes).err());
        if !is_exhaustive && room < most_room {
            self.room *= GROWTH;
            self.stage = Stage::Sweeping(sweeper);
        }
        Some(Finding {
            walk: walk.filter(|_| fault.is_none()),
            is_proof: is_exhaustive && fault.is_none(),
            leaves_region: is_exhaustive && fault == Some(Fault::Outside),
        })
    }
}
