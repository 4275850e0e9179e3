//! Finds legs of negative reduced cost, and with them the only bounds that the search trusts.
//!
//! For any duals of the right signs, a tour costs at least the duals' constant plus the reduced costs of
//! its legs. It has one leg out of each cluster, so the cheapest reduced cost out of each gives a bound.

mod cache;
mod live_pairs;
mod memo;
mod screen;

pub(super) use live_pairs::LivePairs;

use std::sync::Arc;

use super::decisions::Decisions;
use super::model::{ClusterId, LegPath, Model, PairId};
use super::prices::Prices;
use super::searches::{Found, Request};
use crate::digraph::Node;
use crate::index::IndexVec;
use crate::job::Job;
use cache::LegCache;
use live_pairs::{ROUNDING, scattered};
use screen::Screen;

/// A leg is worth adding if its reduced cost is below zero by this share of a typical tour. Less is rounding error.
const WORTHWHILE_SHARE: f64 = 1e-13;

/// Most rounds find a new leg among this many candidates, so the rest are sorted only if need be.
const FIRST_CANDIDATES: usize = 16;

/// Looking at this many pairs costs as much as scanning one arc.
const PAIRS_PER_WORK: u64 = 4;

/// What one round of pricing works from.
pub(super) struct Round<'a> {
    pub prices: &'a Prices<'a>,
    pub decisions: &'a Decisions<'a>,
    pub cutoff: f64,
    pub typical_cost: f64,
    /// Whether the master holds a leg already.
    pub is_known: &'a dyn Fn(&LegPath) -> bool,
}

pub(super) struct Priced {
    /// No wanted walk that obeys the decisions costs less.
    pub bound: f64,
    /// Legs of negative reduced cost that the master lacks.
    pub legs: Vec<Arc<LegPath>>,
    /// For each cluster, a lower bound on the reduced cost of the leg out of it.
    cheapest: IndexVec<ClusterId, f64>,
}

/// A pair whose legs may have a negative reduced cost.
#[derive(Clone, Copy)]
struct Candidate {
    pair: PairId,
    /// What its legs are paid for their ends.
    reward: f64,
    /// A bound on the reduced cost that leaves out fees, and perhaps tolls, which can only raise it.
    floor: f64,
}

pub(super) struct Pricer<'a> {
    model: &'a Model<'a>,
    job: &'a Job<'a>,
    cache: LegCache<'a>,
    screen: Screen<'a>,
    pub live: LivePairs,
    /// All zero between calls.
    tolls: IndexVec<Node, f64>,
    work: u64,
}

impl<'a> Pricer<'a> {
    pub fn new(model: &'a Model<'a>, job: &'a Job<'a>, live: LivePairs) -> Self {
        Self {
            model,
            job,
            cache: LegCache::new(model, job),
            screen: Screen::new(model, job),
            live,
            tolls: model.graph().for_each_node(0.0),
            work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.work + self.cache.work() + self.screen.work()
    }

    pub fn price(&mut self, round: &Round<'_>) -> Priced {
        let Model { terminals, problem, .. } = self.model;
        let tolls = round.prices.tolls.iter();
        let tolls = tolls.flat_map(|&(resource, toll)| problem.resources.users(resource).map(move |node| (node, toll)));
        tolls.clone().for_each(|(node, toll)| self.tolls[node] = toll);
        self.screen.begin_round(tolls.clone(), round.decisions, self.cache.work());
        let mut priced = Priced { bound: round.prices.constant, legs: Vec::new(), cheapest: IndexVec::new() };
        let mut magnitude = round.prices.magnitude;
        for cluster in terminals.clusters() {
            if terminals.members(cluster).any(|member| member.is_time_to_look()) && self.job.control.should_stop() {
                priced.bound = f64::NEG_INFINITY;
                break;
            }
            let cheapest = self.price_cluster(cluster, round, &mut priced.legs);
            priced.bound += cheapest;
            priced.cheapest.push(cheapest);
            magnitude += cheapest.abs();
        }
        tolls.for_each(|(node, _)| self.tolls[node] = 0.0);
        priced.bound -= ROUNDING * magnitude;
        if !priced.bound.is_finite() {
            priced.bound = f64::NEG_INFINITY;
        }
        priced
    }

    /// Returns a lower bound, at most 0, on the reduced cost of the allowed legs out of `cluster`.
    fn price_cluster(&mut self, cluster: ClusterId, round: &Round<'_>, legs: &mut Vec<Arc<LegPath>>) -> f64 {
        let mut candidates = self.candidates(cluster, round);
        let order = |a: &Candidate, b: &Candidate| {
            a.floor.total_cmp(&b.floor).then_with(|| scattered(a.pair).cmp(&scattered(b.pair)))
        };
        let sorted = candidates.len().min(FIRST_CANDIDATES);
        if candidates.len() > sorted {
            candidates.select_nth_unstable_by(sorted, order);
        }
        candidates[..sorted].sort_unstable_by(order);

        let worthwhile = -WORTHWHILE_SHARE * round.typical_cost;
        let mut cheapest = 0.0f64;
        let mut has_added = false;
        for place in 0..candidates.len() {
            if place == sorted {
                candidates[sorted..].sort_unstable_by(order);
            }
            let candidate = candidates[place];
            // One new leg is enough for a round, and the rest cost no less than this.
            if candidate.floor >= worthwhile || has_added {
                return candidate.floor.min(cheapest);
            }
            let found = self.cheapest_leg(cluster, candidate, round);
            let reduced_cost = (found.floor - candidate.reward).max(candidate.floor);
            cheapest = cheapest.min(reduced_cost);
            if let Some(leg) = found.leg.filter(|leg| reduced_cost < worthwhile && !(round.is_known)(leg)) {
                legs.push(leg);
                has_added = true;
            }
        }
        cheapest
    }

    fn candidates(&mut self, cluster: ClusterId, round: &Round<'_>) -> Vec<Candidate> {
        let Round { prices, decisions, cutoff, .. } = *round;
        let mut candidates = Vec::new();
        for from in self.model.terminals.members(cluster) {
            let most_paid = prices.most_paid_from(from);
            let mut rewards = None;
            self.work += self.live.leaving(from).len() as u64 / PAIRS_PER_WORK;
            for live in self.live.leaving(from) {
                let may_pay = live.distance < most_paid + prices.entering[live.to];
                if !may_pay || live.tour_bound > cutoff || !decisions.allows(live.pair, from, live.to) {
                    continue;
                }
                let reward = rewards.get_or_insert_with(|| prices.rewards_from(from)).to(live.to);
                let least_cost = live.distance + self.model.spending.least_charge(&prices.rates, live.pair);
                if least_cost >= reward {
                    continue;
                }
                let least_cost = least_cost.max(self.screen.least_cost(cluster, live.pair, decisions, &self.tolls));
                if least_cost < reward {
                    candidates.push(Candidate { pair: live.pair, reward, floor: least_cost - reward });
                }
            }
        }
        candidates
    }

    /// Closes nodes to this leg by infinite tolls, for the length of its search.
    fn cheapest_leg(&mut self, cluster: ClusterId, candidate: Candidate, round: &Round<'_>) -> Found {
        let close = |node: Node| (node, std::mem::replace(&mut self.tolls[node], f64::INFINITY));
        let closed: Vec<(Node, f64)> = round.decisions.nodes_closed_to(cluster).map(close).collect();
        let waypoints = round.decisions.waypoints_of(cluster);
        let fees = round.prices.fees_of(candidate.pair, round.decisions.barred_parities());
        let (tolls, rates) = (&self.tolls, &round.prices.rates);
        let request = Request { pair: candidate.pair, waypoints: &waypoints, fees: &fees, tolls, rates };
        let found = match self.screen.distances_for(cluster, round.decisions) {
            Some(distances) => self.cache.cheapest_guided(distances, request, candidate.reward),
            None => self.cache.cheapest(request, candidate.reward),
        };
        // Backwards, because a node may have been closed twice.
        closed.into_iter().rev().for_each(|(node, toll)| self.tolls[node] = toll);
        found
    }

    /// `priced` must come from these prices, with no decisions.
    pub fn fix_by_reduced_cost(&mut self, prices: &Prices<'_>, priced: &Priced) {
        if priced.bound.is_finite() {
            self.live.raise_bounds(self.model, prices, priced.bound, &priced.cheapest, self.job.control);
        }
    }

    pub fn shortest_legs(&mut self, pairs: impl Iterator<Item = PairId>) -> Vec<Arc<LegPath>> {
        let pairs = pairs.take_while(|_| !self.job.control.should_stop());
        pairs.filter_map(|pair| self.cache.shortest(pair)).collect()
    }
}
