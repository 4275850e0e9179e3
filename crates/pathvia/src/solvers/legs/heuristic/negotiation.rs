//! Turns an order of terminals into legs that share no resource, by negotiated congestion: legs that clash are routed
//! again under rising tolls, and the order changes when that has become cheaper than going round.

use std::ops::Range;
use std::sync::Arc;

use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::order::Order;
use crate::control::Control;
use crate::digraph::Node;
use crate::index::{IndexVec, index_vec};
use crate::problem::{Problem, Resource};
use crate::solvers::legs::model::{LegPath, Model, PairId, Rates, TerminalId};
use crate::solvers::legs::searches::AStar;

const MOST_ROUNDS: usize = 40;

/// The first toll on a shared resource, as a share of a mean arc, and the share of each round's toll that stays.
const FIRST_PRESSURE: f64 = 0.2;
const REMEMBERED: f64 = 0.3;

/// Where the legs cost nothing, a mean arc is taken to be this share of what a missing pair counts for.
const NOMINAL_ARC: f64 = 1e-4;

/// No one pace suits every tangle, so each attempt draws how fast the tolls grow, and now and then one is slow to
/// change the order.
const PRESSURE_GROWTH: Range<f64> = 1.15..1.5;
const SLOW_ATTEMPTS: u32 = 4;
const SLOW_ROUNDS_PER_ORDER: usize = 3;

/// Legs that still clash are given up when they cost this many times the best walk.
const HOPELESS: f64 = 1.03;

/// A budget's first rate, as a share of what the legs cost for each unit spent; its growth; and how often it grows.
const FIRST_RATE: f64 = 0.1;
const RATE_GROWTH: Range<f64> = 1.05..2.5;
const MOST_RATE_RISES: usize = 8;

/// A leg is replaced only by one that is shorter by this share, so that rounding cannot go on for ever.
const LEAST_GAIN: f64 = 1e-12;

#[derive(Clone, Copy, Default)]
struct Congestion {
    /// Grows each time that the resource is found shared.
    history: f64,
    uses: u32,
}

type Congestions = IndexVec<Resource, Congestion>;

pub(super) struct Negotiation<'a> {
    model: &'a Model<'a>,
    control: &'a Control,
    a_star: AStar<'a>,
    /// All zero between calls.
    congestion: Congestions,
    with_history: Vec<Resource>,
    /// The leg out of each terminal.
    leaving: IndexVec<TerminalId, Option<Arc<LegPath>>>,
    /// The toll for each other use of a resource.
    pressure: f64,
    rates: Vec<f64>,
}

impl<'a> Negotiation<'a> {
    pub fn new(model: &'a Model<'a>, control: &'a Control) -> Self {
        Self {
            model,
            control,
            a_star: AStar::new(model, control),
            congestion: index_vec![Congestion::default(); model.graph().node_count()],
            with_history: Vec::new(),
            leaving: model.terminals.for_each_terminal(None),
            pressure: 0.0,
            rates: Vec::new(),
        }
    }

    pub fn work(&self) -> u64 {
        self.a_star.work
    }

    /// Returns the last legs tried, in the order of the tour, and whether they are a whole tour with no clash
    /// that keeps to the budgets.
    pub fn route(
        &mut self,
        order: &mut Order<'_>,
        tolls: &[(Resource, f64)],
        rates: &Rates,
        cutoff: f64,
        random: &mut ChaCha8Rng,
    ) -> (Vec<Arc<LegPath>>, bool) {
        tolls.iter().for_each(|&(resource, toll)| self.raise(resource, toll));
        self.rates = rates.to_vec();
        let is_whole = self.negotiate_within_budgets(order, cutoff, random).is_some();
        self.with_history.drain(..).for_each(|resource| self.congestion[resource].history = 0.0);
        if is_whole && self.model.legs_can_clash {
            self.shorten(order);
        }
        (self.take_legs(order), is_whole)
    }

    /// Takes legs for the order that do not clash, and makes them as short as they leave each other room to be.
    pub fn tighten(&mut self, order: &Order<'_>, legs: Vec<Arc<LegPath>>) -> Vec<Arc<LegPath>> {
        legs.into_iter().for_each(|leg| self.lay(leg));
        self.shorten(order);
        self.take_legs(order)
    }

    fn take_legs(&mut self, order: &Order<'_>) -> Vec<Arc<LegPath>> {
        let starts = &order.tour[..order.tour.len() - 1];
        let legs = starts.iter().filter_map(|&terminal| self.leaving[terminal].clone()).collect();
        self.model.terminals.ids().for_each(|terminal| drop(self.lift(terminal)));
        legs
    }

    fn raise(&mut self, resource: Resource, toll: f64) {
        self.congestion[resource].history += toll;
        self.with_history.push(resource);
    }

    fn lift(&mut self, terminal: TerminalId) -> Option<Arc<LegPath>> {
        let leg = self.leaving[terminal].take()?;
        self.model.problem.resources.along(&leg.nodes).for_each(|resource| self.congestion[resource].uses -= 1);
        Some(leg)
    }

    fn lay(&mut self, leg: Arc<LegPath>) {
        self.model.problem.resources.along(&leg.nodes).for_each(|resource| self.congestion[resource].uses += 1);
        let terminal = self.model.table.pair(leg.pair).from;
        self.leaving[terminal] = Some(leg);
    }

    fn laid(&self) -> impl Iterator<Item = &Arc<LegPath>> {
        self.leaving.iter().flatten()
    }

    /// Lays the cheapest leg under the present tolls, and returns its cost with them.
    fn lay_cheapest(&mut self, pair: PairId) -> Option<f64> {
        let price = |congestion: Congestion| congestion.history + self.pressure * f64::from(congestion.uses);
        let toll = |node| toll_at(node, self.model.problem, &self.congestion, price);
        let found = self.a_star.find(pair, f64::INFINITY, &self.rates, toll);
        self.lay(found.leg?);
        Some(found.floor)
    }

    /// Makes the laid legs those of the order's pairs.
    fn follow(&mut self, order: &Order<'_>) -> Option<()> {
        let mut wanted = self.model.terminals.for_each_terminal(None);
        for ends in order.tour.windows(2) {
            wanted[ends[0]] = Some(self.model.table.pair_between(ends[0], ends[1])?);
        }
        let mut missing = Vec::new();
        for (terminal, &wanted) in wanted.iter_enumerated() {
            if self.leaving[terminal].as_ref().map(|leg| leg.pair) != wanted {
                self.lift(terminal);
                missing.extend(wanted);
            }
        }
        for pair in missing {
            // A pure tour takes no search, so a stop need not lose it.
            if self.model.legs_can_clash && self.control.should_stop() {
                return None;
            }
            self.lay_cheapest(pair)?;
        }
        Some(())
    }

    fn clashes(&self, leg: &LegPath) -> bool {
        self.model.problem.resources.along(&leg.nodes).any(|resource| self.congestion[resource].uses > 1)
    }

    /// A budget that the laid legs pass, and what they spend of it.
    fn overspent(&self) -> Option<(usize, f64)> {
        self.model.problem.budgets.iter().enumerate().find_map(|(index, budget)| {
            let spent: f64 = self.laid().map(|leg| budget.spent_on(&leg.nodes)).sum();
            (spent > budget.limit).then_some((index, spent))
        })
    }

    /// Lays all legs again at a higher rate, for as long as they pass a budget.
    fn negotiate_within_budgets(&mut self, order: &mut Order<'_>, cutoff: f64, random: &mut ChaCha8Rng) -> Option<()> {
        for _ in 0..MOST_RATE_RISES {
            self.negotiate(order, cutoff, random)?;
            let Some((budget, spent)) = self.overspent() else { return Some(()) };
            let cost: f64 = self.laid().map(|leg| leg.cost).sum();
            if cost > cutoff {
                break;
            }
            self.rates.resize(self.model.problem.budgets.len(), 0.0);
            let raised = self.rates[budget] * random.random_range(RATE_GROWTH);
            self.rates[budget] = if raised > 0.0 { raised } else { FIRST_RATE * cost / spent };
            self.model.terminals.ids().for_each(|terminal| drop(self.lift(terminal)));
        }
        None
    }

    fn negotiate(&mut self, order: &mut Order<'_>, cutoff: f64, random: &mut ChaCha8Rng) -> Option<()> {
        self.pressure = 0.0;
        self.follow(order)?;
        let cost: f64 = self.laid().map(|leg| leg.cost).sum();
        let steps = 1 + self.laid().map(|leg| leg.nodes.len()).sum::<usize>();
        let mean_arc = if cost > 0.0 { cost / steps as f64 } else { NOMINAL_ARC * order.distances.missing };
        self.pressure = FIRST_PRESSURE * mean_arc;
        let growth = random.random_range(PRESSURE_GROWTH);
        let rounds_per_order = if random.random_ratio(1, SLOW_ATTEMPTS) { SLOW_ROUNDS_PER_ORDER } else { 1 };
        for round in 0.. {
            let clashing: Vec<_> = self.laid().filter(|leg| self.clashes(leg)).cloned().collect();
            if clashing.is_empty() {
                break;
            }
            let is_hopeless = self.laid().map(|leg| leg.cost).sum::<f64>() > HOPELESS * cutoff;
            if round == MOST_ROUNDS || is_hopeless {
                return None;
            }
            self.reroute(clashing, order, random)?;
            if (round + 1) % rounds_per_order == 0 && self.laid().any(|leg| self.clashes(leg)) {
                order.descend();
                self.follow(order)?;
            }
            self.pressure *= growth;
        }
        Some(())
    }

    /// Raises the tolls where these legs clash, and lays them again. The order hears what they cost now.
    fn reroute(
        &mut self,
        mut clashing: Vec<Arc<LegPath>>,
        order: &mut Order<'_>,
        random: &mut ChaCha8Rng,
    ) -> Option<()> {
        let resources = &self.model.problem.resources;
        for resource in clashing.iter().flat_map(|leg| resources.along(&leg.nodes)) {
            if self.congestion[resource].uses > 1 {
                self.raise(resource, REMEMBERED * self.pressure);
            }
        }
        clashing.shuffle(random);
        for leg in clashing {
            if self.control.should_stop() {
                return None;
            }
            if self.clashes(&leg) {
                let ends = self.model.table.pair(leg.pair);
                self.lift(ends.from);
                order.distances.bend(leg.pair, self.lay_cheapest(leg.pair)?);
                order.wake(ends.from);
                order.wake(ends.to);
            }
        }
        Some(())
    }

    /// Gives each leg the shortest way that the others leave free.
    fn shorten(&mut self, order: &Order<'_>) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &terminal in order.tour[1..].iter().take_while(|_| !self.control.should_stop()) {
                let Some(leg) = self.lift(terminal) else { continue };
                let price = |congestion: Congestion| if congestion.uses > 0 { f64::INFINITY } else { 0.0 };
                let toll = |node| toll_at(node, self.model.problem, &self.congestion, price);
                let found = self.a_star.find(leg.pair, leg.cost * (1.0 - LEAST_GAIN), &[], toll);
                let Some(shorter) = found.leg.filter(|other| other.cost < leg.cost) else {
                    self.lay(leg);
                    continue;
                };
                self.lay(shorter.clone());
                // It can still clash with itself, on two copies of a junction.
                if self.clashes(&shorter) || self.overspent().is_some() {
                    self.lift(terminal);
                    self.lay(leg);
                } else {
                    has_changed = true;
                }
            }
        }
    }
}

/// The outside is closed, since a walk through it would be of no use.
#[inline]
fn toll_at(node: Node, problem: &Problem, congestion: &Congestions, price: impl Fn(Congestion) -> f64) -> f64 {
    match problem.resources.of(node) {
        Some(resource) => price(congestion[resource]),
        None if problem.outside == Some(node) => f64::INFINITY,
        None => 0.0,
    }
}
