//! How to solve: the method, when to stop, and whom to tell.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::{Answer, Error};

/// The algorithm. All but `Auto` come from the literature and are there for comparison.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Branch, cut and price on legs: the fastest, and the only one that covers every query.
    #[default]
    Auto,
    /// Andrade's flow model, solved again after cutting off the cycles found.
    Q,
    /// Andrade's compact model with abstract orientations.
    Q2,
    /// Andrade's primal-dual model.
    Q3,
    /// Ibaraki's dynamic programme over visited sets.
    IbarakiDp,
    /// Ibaraki's branch and bound on the flow relaxation.
    IbarakiBb,
    /// Dreyfus's reduction to a travelling salesman problem; for queries with `revisit`.
    Dreyfus,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] =
        &[Self::Auto, Self::Q, Self::Q2, Self::Q3, Self::IbarakiDp, Self::IbarakiBb, Self::Dreyfus];

    /// The name that the command line and [`FromStr`] use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Q => "q",
            Self::Q2 => "q2",
            Self::Q3 => "q3",
            Self::IbarakiDp => "ibaraki-dp",
            Self::IbarakiBb => "ibaraki-bb",
            Self::Dreyfus => "dreyfus",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|method| method.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|method| method.name()).collect();
            Error::InvalidSettings(format!("no method is named {name:?}; choose from {}", names.join(", ")))
        })
    }
}

/// Whether a solve may build the graph's index, which speeds up queries with `revisit`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Indexing {
    /// Once the searches on the graph have cost about as much as building does. A solve spends at most half its time
    /// limit on that, and the next goes on where it left off.
    #[default]
    WhenItPays,
    /// An index that the graph has is still used.
    Never,
}

/// Stops a solve from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes each solve that holds this token return its best path and bound.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The state of a running solve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best path so far.
    pub cost: Option<f64>,
    /// No path is cheaper than this.
    pub lower_bound: f64,
    /// Search-tree nodes finished.
    pub tree_nodes: u64,
    /// Time since the solve began.
    pub elapsed: Duration,
    /// While the graph's index is built: how much of that is done, from 0 to 1.
    pub indexing: Option<f64>,
}

impl Progress {
    /// `(cost - lower_bound) / cost`, once there is a path.
    pub fn gap(&self) -> Option<f64> {
        self.cost.map(|cost| crate::outcome::gap(cost, self.lower_bound))
    }
}

/// Called about ten times a second, from any of the solver's threads but one at a time.
pub type ProgressCallback = Arc<dyn Fn(&Progress) + Send + Sync>;

/// Called at most ten times a second, from any of the solver's threads but one at a time.
pub type InterimCallback = Arc<dyn Fn(&Answer) + Send + Sync>;

/// Start from `Settings::default()`, which runs the main engine on all cores until it has a proof.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The algorithm.
    pub method: Method,
    /// Stop after this long, with the best path and bound so far.
    pub time_limit: Option<Duration>,
    /// Stop once `(cost - lower_bound) / cost` is at most this.
    pub gap: f64,
    /// The most threads to use; 0 is one for each core.
    pub threads: usize,
    /// The main engine stops with its best path and bound when its tables and search tree would pass
    /// about this many bytes. `None` is 4 GiB.
    pub memory_limit: Option<usize>,
    /// Seeds the heuristics. With one thread and one seed, results repeat exactly.
    pub seed: u64,
    /// With [`Method::Q2`] or [`Method::Q3`]: solve only the LP relaxation.
    pub relax: bool,
    /// With [`Method::Q3`]: the constant M. By default a safe one is derived from the graph.
    pub big_m: Option<f64>,
    /// Whether the graph's index may be built.
    pub indexing: Indexing,
    /// Receives the best cost and bound while the solve runs.
    pub progress: Option<ProgressCallback>,
    /// While the main engine runs, receives what it would answer if it were stopped, whenever that has a better path.
    /// The path is verified. A solve that ends at once never calls it.
    pub interim: Option<InterimCallback>,
    /// Stops the solve when cancelled.
    pub cancel: CancelToken,
}

impl Settings {
    /// Refuses values that are out of range or do not go with the method.
    pub fn validate(&self) -> Result<(), Error> {
        let fault = if !(0.0..=1.0).contains(&self.gap) {
            "the gap must be a fraction from 0 to 1, such as 0.01 for 1%"
        } else if self.relax && !matches!(self.method, Method::Q2 | Method::Q3) {
            "only the methods q2 and q3 have a relaxation to solve"
        } else if self.big_m.is_some() && self.method != Method::Q3 {
            "only the method q3 has a big M"
        } else if self.big_m.is_some_and(|big_m| !(big_m.is_finite() && big_m > 0.0)) {
            "the big M must be a positive number"
        } else {
            return Ok(());
        };
        Err(Error::InvalidSettings(fault.into()))
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Settings")
            .field("method", &self.method)
            .field("time_limit", &self.time_limit)
            .field("gap", &self.gap)
            .field("threads", &self.threads)
            .field("memory_limit", &self.memory_limit)
            .field("seed", &self.seed)
            .field("relax", &self.relax)
            .field("big_m", &self.big_m)
            .field("indexing", &self.indexing)
            .finish_non_exhaustive()
    }
}
