//! Tells a caller of each better path while a solve runs.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::Route;
use crate::finding::Claim;
use crate::threads::lock;

/// Expanding and verifying a path takes time from the search, so it is done no more often than this.
const INTERVAL: Duration = Duration::from_millis(100);

pub(crate) struct Interim<'a> {
    /// `None` for a path that solves only a relaxation of the query.
    verify: &'a (dyn Fn(&Claim) -> Option<Route> + Sync),
    /// Takes a route and a lower bound.
    tell: &'a (dyn Fn(Route, f64) + Sync),
    state: Mutex<State>,
}

struct State {
    /// Of the best claim that passed the verifier.
    cost: f64,
    untold: Option<Route>,
    last_turn: Instant,
}

impl<'a> Interim<'a> {
    pub fn new(verify: &'a (dyn Fn(&Claim) -> Option<Route> + Sync), tell: &'a (dyn Fn(Route, f64) + Sync)) -> Self {
        Self { verify, tell, state: Mutex::new(State { cost: f64::INFINITY, untold: None, last_turn: Instant::now() }) }
    }

    /// For the result of one run, which will not be offered again.
    pub fn keep(&self, claim: &Claim) {
        self.keep_in(&mut lock(&self.state), claim);
    }

    fn keep_in(&self, state: &mut State, claim: &Claim) {
        if claim.cost < state.cost
            && let Some(route) = (self.verify)(claim)
        {
            (state.cost, state.untold) = (claim.cost, Some(route));
        }
    }

    /// Cheap to call often: the claim is made only if it is better, and it is time to tell.
    pub fn offer(&self, cost: Option<f64>, bound: f64, claim: impl FnOnce() -> Option<Claim>) {
        let Ok(mut state) = self.state.try_lock() else { return };
        let is_better = cost.is_some_and(|cost| cost < state.cost);
        if !is_better && state.untold.is_none() || state.last_turn.elapsed() < INTERVAL {
            return;
        }
        if let Some(claim) = is_better.then(claim).flatten() {
            self.keep_in(&mut state, &claim);
        }
        if let Some(route) = state.untold.take() {
            (self.tell)(route, bound);
        }
        state.last_turn = Instant::now();
    }
}
