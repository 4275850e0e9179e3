//! Runs HiGHS on a thread of its own. HiGHS can go for minutes without looking at an interrupt, so the caller
//! keeps the best solution and bound as they arrive, and is free to leave without the worker.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::flow::{Flow, chosen_arcs};
use super::load::load;
use super::objective::Objective;
use super::search::Search;
use crate::Error;
use crate::classic::models::model::Model;
use crate::lp::highs::{Event, RunStatus};

pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// How long a worker that was told to stop is waited for.
const GRACE: Duration = Duration::from_millis(80);

/// HiGHS recurses deeply in its clique table.
const STACK_BYTES: usize = 64 << 20;

pub(super) struct Run {
    pub status: RunStatus,
    /// The values of the columns.
    pub values: Vec<f64>,
    /// The value of a solved LP, or the bound of a MIP, in the objective's scale.
    pub bound: f64,
    /// The arcs of each cycle in the improving solutions that were met on the way.
    pub cycles: Vec<Vec<usize>>,
}

impl Run {
    fn without_solution(status: RunStatus, bound: f64) -> Self {
        Self { status, values: Vec::new(), bound, cycles: Vec::new() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Program {
    Integer,
    Relaxed,
}

/// The state of the search, counted from the start of one run.
struct Report {
    bound: f64,
    tree_nodes: u64,
    lp_iterations: u64,
}

enum Message {
    Solution(Vec<usize>),
    Progress(Report),
    Done(Result<Run, Error>),
}

struct Job {
    model: Arc<Model>,
    costs: Vec<f64>,
    relax: bool,
    gap: f64,
    seed: u64,
    time_limit: Option<Duration>,
    stop: Arc<AtomicBool>,
    sender: Sender<Message>,
}

/// Solves the model or its relaxation. Paths, bounds and counts go to `search`.
pub(super) fn run(
    model: &Arc<Model>,
    program: Program,
    objective: &Objective,
    search: &mut Search,
) -> Result<Run, Error> {
    if model.has_impossible_row() {
        return Ok(Run::without_solution(RunStatus::Infeasible, f64::INFINITY));
    }
    let (sender, receiver) = mpsc::channel();
    let stop = Arc::new(AtomicBool::new(false));
    let job = Job {
        model: Arc::clone(model),
        costs: objective.costs.clone(),
        relax: program == Program::Relaxed,
        gap: search.settings.gap,
        seed: search.settings.seed,
        time_limit: search.control.time_left(),
        stop: Arc::clone(&stop),
        sender,
    };
    spawn(move || job.send(Message::Done(job.solve())))?;

    let before = search.statistics;
    let mut cycles = Vec::new();
    let mut stopped_at = None;
    while stopped_at.is_none_or(|moment: Instant| moment.elapsed() < GRACE) {
        match receiver.recv_timeout(POLL_INTERVAL) {
            Ok(Message::Solution(arcs)) => {
                if let Some(flow) = Flow::new(search.instance, &arcs) {
                    search.offer(flow.path);
                    cycles.extend(flow.cycles);
                }
            }
            Ok(Message::Progress(report)) => {
                search.statistics.tree_nodes = before.tree_nodes + report.tree_nodes;
                search.statistics.lp_iterations = before.lp_iterations + report.lp_iterations;
                if report.bound.is_finite() {
                    search.raise_bound(model.trusted(objective.safe_bound(report.bound)));
                }
            }
            Ok(Message::Done(run)) => return run.map(|run| Run { cycles, ..run }),
            Err(RecvTimeoutError::Timeout) => search.raise_bound(0.0),
            Err(RecvTimeoutError::Disconnected) => return Err(Error::Internal("the HiGHS thread died".into())),
        }
        if stopped_at.is_none() && search.control.should_stop() {
            stop.store(true, Ordering::Relaxed);
            stopped_at = Some(Instant::now());
        }
    }
    Ok(Run::without_solution(RunStatus::Stopped, f64::NEG_INFINITY))
}

/// Starts a thread for HiGHS that nobody joins.
pub(super) fn spawn(work: impl FnOnce() + Send + 'static) -> Result<(), Error> {
    let thread = std::thread::Builder::new().name("highs".into()).stack_size(STACK_BYTES);
    thread.spawn(work).map(drop).map_err(|error| Error::Internal(format!("no thread could be started: {error}")))
}

impl Job {
    fn send(&self, message: Message) {
        if self.sender.send(message).is_err() {
            self.stop.store(true, Ordering::Relaxed);
        }
    }

    fn solve(&self) -> Result<Run, Error> {
        let mut highs = load(&self.model, &self.costs)?;
        // Only x needs branching. Q2's λ cannot orient a cycle even in fractions: its k arcs need k units in (6),
        // and the k − 1 nodes other than the root allow one each in (7).
        if !self.relax && !highs.require_integers(self.costs.len()) {
            return Err(Error::Internal("HiGHS refused the model's integer columns".into()));
        }
        highs.set_number(c"mip_rel_gap", self.gap);
        highs.set_number(c"mip_abs_gap", 0.0);
        highs.set_integer(c"random_seed", (self.seed % i32::MAX as u64) as i32);
        if let Some(limit) = self.time_limit {
            highs.set_number(c"time_limit", limit.as_secs_f64());
        }
        let mut last_report = Instant::now();
        let status = highs.run_watched(&mut |event| {
            match event {
                Event::Solution(values) => self.send(Message::Solution(chosen_arcs(values, self.costs.len()))),
                Event::Search { dual_bound, tree_nodes, lp_iterations } if last_report.elapsed() >= POLL_INTERVAL => {
                    self.send(Message::Progress(Report { bound: dual_bound, tree_nodes, lp_iterations }));
                    last_report = Instant::now();
                }
                _ => {}
            }
            self.stop.load(Ordering::Relaxed)
        });
        let has_mip_bound = !self.relax && matches!(status, RunStatus::Optimal | RunStatus::Stopped);
        let bound = if has_mip_bound { highs.mip_dual_bound() } else { f64::NEG_INFINITY };
        let (tree_nodes, lp_iterations) = (highs.mip_node_count(), highs.simplex_iterations());
        self.send(Message::Progress(Report { bound, tree_nodes, lp_iterations }));
        let bound = if self.relax { highs.objective_value() } else { bound };
        Ok(Run { values: highs.solution().0, ..Run::without_solution(status, bound) })
    }
}
