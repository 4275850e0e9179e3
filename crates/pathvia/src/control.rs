//! The clock, the stop signal and the progress reports of one solve.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::{CancelToken, Progress, ProgressCallback, Settings};

const REPORT_INTERVAL: Duration = Duration::from_millis(100);

pub(crate) struct Control {
    started: Instant,
    deadline: Option<Instant>,
    cancel: CancelToken,
    progress: Option<ProgressCallback>,
    last_report: Mutex<Instant>,
    /// Lets a test stop a search at an exact moment.
    #[cfg(test)]
    looks_left: std::sync::atomic::AtomicI64,
}

impl Control {
    pub fn new(settings: &Settings) -> Self {
        let started = Instant::now();
        Self {
            started,
            deadline: settings.time_limit.and_then(|limit| started.checked_add(limit)),
            cancel: settings.cancel.clone(),
            progress: settings.progress.clone(),
            last_report: Mutex::new(started),
            #[cfg(test)]
            looks_left: i64::MAX.into(),
        }
    }

    pub fn unlimited() -> Self {
        Self::new(&Settings::default())
    }

    /// A control for side work: it reports nothing, and also stops once `budget` is spent.
    pub fn for_side_work(&self, budget: Option<Duration>) -> Self {
        let own_deadline = budget.and_then(|budget| Instant::now().checked_add(budget));
        Self {
            started: self.started,
            deadline: self.deadline.into_iter().chain(own_deadline).min(),
            cancel: self.cancel.clone(),
            progress: None,
            last_report: Mutex::new(self.started),
            #[cfg(test)]
            looks_left: i64::MAX.into(),
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    #[cfg(test)]
    pub fn stopping_after(looks: i64) -> Self {
        Self { looks_left: looks.into(), ..Self::new(&Settings::default()) }
    }

    pub fn should_stop(&self) -> bool {
        #[cfg(test)]
        if self.looks_left.fetch_sub(1, std::sync::atomic::Ordering::Relaxed) <= 0 {
            return true;
        }
        self.cancel.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// For a loop over a whole graph: looks at the clock on only a few of its steps.
    pub fn should_stop_at(&self, step: usize) -> bool {
        const STEPS_BETWEEN_LOOKS: usize = 1 << 14;
        (step + 1).is_multiple_of(STEPS_BETWEEN_LOOKS) && self.should_stop()
    }

    /// Cheap to call often: it passes on at most one report in each interval.
    pub fn report(&self, cost: Option<f64>, lower_bound: f64, tree_nodes: u64) {
        let lower_bound = lower_bound.max(0.0).min(cost.unwrap_or(f64::INFINITY));
        self.pass_on(|elapsed| Progress { cost, lower_bound, tree_nodes, elapsed, indexing: None });
    }

    pub fn report_indexing(&self, share: f64) {
        self.pass_on(|elapsed| Progress {
            cost: None,
            lower_bound: 0.0,
            tree_nodes: 0,
            elapsed,
            indexing: Some(share),
        });
    }

    fn pass_on(&self, progress: impl FnOnce(Duration) -> Progress) {
        let Some(callback) = &self.progress else { return };
        let Ok(mut last_report) = self.last_report.try_lock() else { return };
        if last_report.elapsed() >= REPORT_INTERVAL {
            callback(&progress(self.elapsed()));
            *last_report = Instant::now();
        }
    }
}
