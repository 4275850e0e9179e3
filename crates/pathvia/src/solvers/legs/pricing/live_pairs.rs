//! The pairs that may still be in a better tour, and reduced-cost fixing, which thins them out.

use crate::control::Control;
use crate::index::IndexVec;
use crate::solvers::legs::model::{ClusterId, Model, PairId, TerminalId};
use crate::solvers::legs::prices::Prices;

/// A bound is lowered by this share of the size of its terms, which covers their rounding errors.
pub(super) const ROUNDING: f64 = 2e-14;

#[derive(Clone, Copy)]
pub(super) struct LivePair {
    pub pair: PairId,
    pub to: TerminalId,
    pub distance: f64,
    /// No tour with this pair costs less.
    pub tour_bound: f64,
}

/// For each terminal, the live pairs out of it, sorted.
#[derive(Clone)]
pub(crate) struct LivePairs(IndexVec<TerminalId, Vec<LivePair>>);

impl LivePairs {
    /// `None` if told to stop.
    pub fn all(model: &Model<'_>, control: &Control) -> Option<Self> {
        let live_pair = |pair| {
            let ends = model.table.pair(pair);
            LivePair { pair, to: ends.to, distance: ends.distance, tour_bound: 0.0 }
        };
        let leaving = |from: TerminalId| {
            let is_stopped = from.is_time_to_look() && control.should_stop();
            (!is_stopped).then(|| model.table.pairs_from(from).map(live_pair).collect())
        };
        model.terminals.ids().map(leaving).collect::<Option<_>>().map(Self)
    }

    pub(super) fn leaving(&self, from: TerminalId) -> &[LivePair] {
        &self.0[from]
    }

    /// `None` if the pair has been dropped.
    pub fn tour_bound(&self, model: &Model<'_>, pair: PairId) -> Option<f64> {
        let leaving = self.leaving(model.table.pair(pair).from);
        leaving.binary_search_by_key(&pair, |live| live.pair).ok().map(|place| leaving[place].tour_bound)
    }

    /// Reduced-cost fixing. `bound` and `cheapest` must come from these prices, with no decisions. A tour with a given
    /// pair pays that pair's reduced cost in place of its cluster's cheapest.
    pub(super) fn raise_bounds(
        &mut self,
        model: &Model<'_>,
        prices: &Prices<'_>,
        bound: f64,
        cheapest: &IndexVec<ClusterId, f64>,
        control: &Control,
    ) {
        for (from, leaving) in self.0.iter_mut_enumerated() {
            if from.is_time_to_look() && control.should_stop() {
                return;
            }
            let without_this_leg = bound - cheapest[model.terminals.cluster_of(from)];
            let rewards = prices.rewards_from(from);
            for live in leaving {
                let least_cost = live.distance + model.spending.least_charge(&prices.rates, live.pair);
                let reduced_cost = least_cost * (1.0 - ROUNDING) - rewards.to(live.to);
                live.tour_bound = live.tour_bound.max(without_this_leg + reduced_cost);
            }
        }
    }

    /// Returns how many there were.
    pub fn drop_above(&mut self, cutoff: f64) -> usize {
        let mut dropped = 0;
        for leaving in self.0.iter_mut() {
            let count = leaving.len();
            leaving.retain(|live| live.tour_bound <= cutoff);
            dropped += count - leaving.len();
        }
        dropped
    }

    /// For each terminal, the successors that look best: by reduced cost once pairs have bounds, and until then by how
    /// much longer the leg is than the shortest into its end. None are given once the control says to stop.
    pub fn promising(&self, count: usize, control: &Control) -> IndexVec<TerminalId, Vec<PairId>> {
        let mut shortest_into: IndexVec<TerminalId, f64> = self.0.iter().map(|_| f64::INFINITY).collect();
        for live in self.0.iter().flatten() {
            shortest_into[live.to] = shortest_into[live.to].min(live.distance);
        }
        let rank = |live: &LivePair| {
            let excess = live.distance - shortest_into[live.to];
            (live.tour_bound.to_bits(), excess.to_bits(), scattered(live.pair))
        };
        let mut is_stopped = false;
        let best = |(from, leaving): (TerminalId, &Vec<LivePair>)| {
            is_stopped = is_stopped || from.is_time_to_look() && control.should_stop();
            if is_stopped {
                return Vec::new();
            }
            let mut ranked: Vec<_> = leaving.iter().map(|live| (rank(live), live.pair)).collect();
            if ranked.len() > count {
                ranked.select_nth_unstable(count);
                ranked.truncate(count);
            }
            ranked.sort_unstable();
            ranked.iter().map(|&(_, pair)| pair).collect()
        };
        self.0.iter_enumerated().map(best).collect()
    }
}

/// Breaks ties. In their plain order, every terminal's new legs would go to the same few.
pub(super) fn scattered(pair: PairId) -> u32 {
    const GOLDEN_RATIO: u32 = 0x9E37_79B1;
    pair.raw().wrapping_mul(GOLDEN_RATIO)
}
