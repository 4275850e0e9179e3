//! Remembers each pair's last search, so that most pricing rounds need not repeat it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::memo::Memo;
use crate::digraph::Node;
use crate::job::Job;
use crate::parts::Part;
use crate::solvers::legs::decisions::MOST_WAYPOINTS;
use crate::solvers::legs::model::{LegPath, Model, PairId};
use crate::solvers::legs::searches::{AStar, Found, Labelling, Request, TolledDistances};

/// When what is remembered takes more room than this many nodes of a leg, all is forgotten.
const MOST_SIZE: usize = 10_000_000;
const SIZE_PER_LEG: usize = 20;

/// A floor at the very limit would settle nothing once the duals have moved a little. So the plain search goes further,
/// by this share of the way from the pair's distance to the limit.
const OVERSHOOT: f64 = 0.3;

/// Searches with the same key are over the same legs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    pair: PairId,
    has_fees: bool,
    waypoints: [Option<Node>; MOST_WAYPOINTS],
}

pub(super) struct LegCache<'a> {
    model: &'a Model<'a>,
    job: &'a Job<'a>,
    a_star: AStar<'a>,
    labelling: Labelling<'a>,
    shortest: FxHashMap<PairId, Arc<LegPath>>,
    latest: FxHashMap<Key, Memo>,
    size: usize,
}

impl<'a> LegCache<'a> {
    pub fn new(model: &'a Model<'a>, job: &'a Job<'a>) -> Self {
        Self {
            model,
            job,
            a_star: AStar::new(model, job.control),
            labelling: Labelling::new(model, job),
            shortest: FxHashMap::default(),
            latest: FxHashMap::default(),
            size: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.a_star.work + self.labelling.work
    }

    /// Like [`Labelling::find`], but the leg may be at or above the limit.
    ///
    /// The searches get harder in steps: with nothing, with tolls and rates, with waypoints too, and with fees too. Each relaxes
    /// the next, so its floor holds there, and its leg is the next one's answer if the new step costs it nothing.
    pub fn cheapest(&mut self, request: Request<'_>, limit: f64) -> Found {
        let Request { pair, waypoints, fees, tolls, rates } = request;
        if self.size > MOST_SIZE {
            self.shortest = FxHashMap::default();
            self.latest = FxHashMap::default();
            self.size = 0;
        }
        let Some(shortest) = self.shortest(pair) else { return Found { floor: 0.0, leg: None } };
        let mut found = Found { floor: shortest.cost, leg: Some(shortest) };
        let needs_step = |found: &Found, is_unharmed: &dyn Fn(&LegPath) -> bool| {
            found.floor < limit && found.leg.as_ref().is_some_and(|leg| !is_unharmed(leg))
        };
        if needs_step(&found, &|leg| rates.is_empty() && leg.nodes.iter().all(|&node| tolls[node] == 0.0)) {
            found = self.recall_or_search(Request { waypoints: &[], fees: &[], ..request }, limit);
        }
        if needs_step(&found, &|leg| waypoints.iter().all(|waypoint| leg.nodes.contains(waypoint))) {
            found = self.recall_or_search(Request { fees: &[], ..request }, limit);
        }
        let graph = self.model.graph();
        if needs_step(&found, &|leg| fees.iter().all(|fee| fee.paid_by(graph, leg) == 0.0)) {
            found = self.recall_or_search(request, limit);
        }
        found
    }

    /// Such a search is cheaper than remembering it.
    pub fn cheapest_guided(&mut self, distances: &mut TolledDistances, request: Request<'_>, limit: f64) -> Found {
        self.labelling.find_guided(distances, request, limit)
    }

    fn recall_or_search(&mut self, request: Request<'_>, limit: f64) -> Found {
        let Request { pair, waypoints, fees, tolls, rates } = request;
        let key = Key {
            pair,
            has_fees: !fees.is_empty(),
            waypoints: std::array::from_fn(|place| waypoints.get(place).copied()),
        };
        let memo = self.latest.get(&key).filter(|_| self.job.uses(Part::LegCache));
        if let Some(found) = memo.and_then(|memo| memo.recall(self.model, request, limit)) {
            self.job.count(Part::LegCache, 1);
            return found;
        }
        let (found, tolls_met) = if waypoints.is_empty() && fees.is_empty() {
            let room = (limit - self.model.table.pair(pair).distance).max(0.0);
            (self.a_star.find(pair, limit + OVERSHOOT * room, rates, |node| tolls[node]), &self.a_star.tolls_met)
        } else {
            (self.labelling.find(request, limit), &self.labelling.tolls_met)
        };
        let memo = Memo::new(request, &found, tolls_met);
        self.size += memo.size();
        self.size -= self.latest.insert(key, memo).map_or(0, |old| old.size());
        found
    }

    /// `None` only if the search was stopped.
    pub fn shortest(&mut self, pair: PairId) -> Option<Arc<LegPath>> {
        if let Some(leg) = self.shortest.get(&pair) {
            return Some(leg.clone());
        }
        let leg = self.a_star.shortest(pair)?;
        self.size += SIZE_PER_LEG + leg.nodes.len();
        self.shortest.insert(pair, leg.clone());
        Some(leg)
    }
}

#[cfg(test)]
mod tests;
