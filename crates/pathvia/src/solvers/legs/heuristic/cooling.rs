//! The schedule of simulated annealing. It cools again and again, each time more slowly, and needs to know neither the
//! unit of length nor the time limit.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

/// The first run has this many steps for each cluster, and each later one this many times more than the one before.
const FIRST_STEPS_PER_CLUSTER: f64 = 4.0;
const RUN_GROWTH: f64 = 1.1;

/// The rough course of a tour hardly changes during a run, so this share of the runs start from a new one.
const FRESH_RUNS: f64 = 0.8;

/// The first and the last temperature of a run, as shares of what a step typically loses.
const HOTTEST: f64 = 0.25;
const COLDEST: f64 = 0.05;

/// The weight of the latest loss in the typical one.
const LATEST_WEIGHT: f64 = 0.01;

/// A smaller change, as a share of the cost, is rounding error.
const SUM_ERROR: f64 = 1e-12;

pub(super) struct Cooling {
    steps_done: f64,
    run_length: f64,
    /// The mean logarithm of the losses, which a few huge ones do not sway.
    log_loss: Option<f64>,
}

impl Cooling {
    pub fn new(cluster_count: usize) -> Self {
        Self { steps_done: 0.0, run_length: FIRST_STEPS_PER_CLUSTER * cluster_count as f64, log_loss: None }
    }

    pub fn accepts(&mut self, cost: f64, new_cost: f64, random: &mut ChaCha8Rng) -> bool {
        if new_cost <= cost * (1.0 + SUM_ERROR) {
            return true;
        }
        let loss = new_cost - cost;
        let log_loss = self.log_loss.get_or_insert(loss.ln());
        *log_loss += LATEST_WEIGHT * (loss.ln() - *log_loss);
        let temperature = log_loss.exp() * HOTTEST * (COLDEST / HOTTEST).powf(self.steps_done / self.run_length);
        random.random::<f64>() < (-loss / temperature).exp()
    }

    /// Counts a step, and says whether the search should now start from a new tour.
    pub fn step(&mut self, random: &mut ChaCha8Rng) -> bool {
        self.steps_done += 1.0;
        if self.steps_done < self.run_length {
            return false;
        }
        self.steps_done = 0.0;
        self.run_length *= RUN_GROWTH;
        random.random_bool(FRESH_RUNS)
    }
}
