//! Looks for a small neighbourhood whose stops cannot all be visited, even with free travel outside it.
//!
//! A few stops on the ramps of one interchange, or beyond a lone bridge, are the usual reason why a street query has no
//! path. The main search would prove that again for each order of the other stops.

use rustc_hash::FxHashSet;

use super::neighbourhood::Neighbourhood;
use crate::digraph::{DigraphBuilder, Node, OutArc};
use crate::job::Job;
use crate::parts::Part;
use crate::problem::{Ending, PartialOrder, Precision, Problem, Resolution, Resources, Use};
use crate::solvers::legs::model::{Model, TerminalId};

const FIRST_SIZE: usize = 24;
const EAGER_SIZE: usize = 6;
const LARGEST_SIZE: usize = 800;

/// Each neighbourhood's search gives up after this many tree nodes.
const MOST_TREE_NODES: u64 = 300;

/// Legs that must cross in a district defeat the tree, but it is often narrow. So sweeps of its frontier may do this much
/// work before the tree does any.
const DISTRICT_SWEEP_WORK: u64 = 40_000_000;

/// In units of an arc scanned by a search.
const WORK_PER_ARC: u64 = 200;
const WORK_PER_PIVOT: u64 = 300;
const WORK_PER_STATE: u64 = 40;

/// Solves a problem by the whole engine, with its reductions.
pub(crate) type Subsolver = fn(Problem, &Job<'_>) -> Resolution;

/// Tries the neighbourhoods of each terminal in turn, then again at twice the size.
pub(super) struct Probe {
    subsolver: Subsolver,
    tried: usize,
    districts: FxHashSet<Vec<Node>>,
    work: u64,
}

impl Probe {
    pub fn new(subsolver: Subsolver) -> Self {
        Self { subsolver, tried: 0, districts: FxHashSet::default(), work: 0 }
    }

    /// Goes on until its work in all reaches `allowance`.
    pub fn proves_infeasible(&mut self, model: &Model<'_>, job: &Job<'_>, allowance: u64) -> bool {
        let terminals = &model.terminals;
        while self.work < allowance && !job.control.should_stop() {
            let first_size = if job.parts.is_eager { EAGER_SIZE } else { FIRST_SIZE };
            let size = first_size << (self.tried / terminals.count());
            // A larger one would be about as hard as the whole problem.
            if size > LARGEST_SIZE.min(model.graph().node_count() / 2) {
                break;
            }
            let centre = terminals.get(TerminalId::new(self.tried % terminals.count())).entry;
            self.tried += 1;
            if let Some(district) = self.new_district(model, job, centre, size) {
                let mut sweeping = side_job(job);
                sweeping.sweeps_head_start = DISTRICT_SWEEP_WORK;
                if self.has_no_walk(model, &district, job, &sweeping) {
                    job.count(Part::Districts, 1);
                    return true;
                }
            }
            if self.has_no_walk(model, &Neighbourhood::by_arcs(model, centre, size), job, &side_job(job)) {
                return true;
            }
        }
        false
    }

    /// Each stop in a district finds the same one.
    fn new_district(&mut self, model: &Model<'_>, job: &Job<'_>, centre: Node, size: usize) -> Option<Neighbourhood> {
        let district = job.uses(Part::Districts).then(|| Neighbourhood::of_district(model, centre, size))??;
        let mut nodes = district.nodes.to_vec();
        nodes.sort_unstable();
        self.districts.insert(nodes).then_some(district)
    }

    fn has_no_walk(
        &mut self,
        model: &Model<'_>,
        neighbourhood: &Neighbourhood,
        job: &Job<'_>,
        side_job: &Job<'_>,
    ) -> bool {
        let local = local_problem(model, neighbourhood);
        self.work += WORK_PER_ARC * local.graph.arc_count() as u64;
        let resolution = (self.subsolver)(local, side_job);
        self.work += WORK_PER_PIVOT * resolution.statistics.lp_iterations;
        self.work += WORK_PER_STATE * resolution.statistics.states;
        let has_no_walk = resolution.ending == Ending::Proved && resolution.best.is_none();
        if has_no_walk {
            job.count(Part::Probes, 1);
            job.blame.inspect(|blame| blame(&neighbourhood.nodes));
        }
        has_no_walk
    }
}

fn side_job<'a>(job: &Job<'a>) -> Job<'a> {
    let mut job = job.alone();
    job.precision = Precision::WHOLE;
    job.cutoff = f64::INFINITY;
    // Any walk settles the question.
    job.gap = 1.0;
    job.parts = job.parts.without(&[Part::Probes]);
    job.tree_node_limit = MOST_TREE_NODES;
    job
}

/// One node with no resource stands for the rest of the graph, and only the requirements that lie wholly in the
/// neighbourhood are kept. So every solution leaves a solution here.
fn local_problem(model: &Model<'_>, neighbourhood: &Neighbourhood) -> Problem {
    let problem = model.problem;
    let Neighbourhood { nodes, local } = neighbourhood;
    let rest = nodes.next_idx();
    let mut builder = DigraphBuilder::new(nodes.len() + 1, 0);
    for &node in nodes.iter() {
        for arc in problem.graph.arcs_from(node) {
            builder.add(OutArc::new(local.get(&arc.head).copied().unwrap_or(rest), 1.0));
        }
        builder.finish_node();
    }
    for (inside, &node) in nodes.iter_enumerated() {
        if model.reversed().arcs_from(node).iter().any(|arc| !local.contains_key(&arc.head)) {
            builder.add(OutArc::new(inside, 0.0));
        }
    }
    builder.finish_node();

    let kept = |nodes: &[Node]| nodes.iter().map(|node| local.get(node).copied()).collect::<Option<Vec<_>>>();
    let uses = nodes.iter().map(|&node| problem.resources.use_by(node)).chain([Use::Nothing]);
    let mut local = Problem {
        graph: builder.build(),
        resources: Resources::from_names(uses),
        source: local[&problem.source],
        target: local[&problem.target],
        groups: problem.requirements().filter_map(kept).collect(),
        sequence: Vec::new(),
        order: PartialOrder::default(),
        budgets: Vec::new(),
        is_closure: false,
        outside: None,
    };
    local.drop_implied_groups();
    local
}
