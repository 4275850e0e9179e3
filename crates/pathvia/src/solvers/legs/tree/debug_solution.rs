//! A solution that is known from elsewhere. Tests supply one, and the search panics at the very step that would
//! remove it: an invalid row, a bound or a fixing above its cost, or a prune.

use std::sync::Arc;

use crate::digraph::Node;
use crate::index::IndexVec;
use crate::problem::Walk;
use crate::solvers::legs::charts::{ChartStore, Parity};
use crate::solvers::legs::decisions::{BranchVariable, Decision};
use crate::solvers::legs::model::{ClusterId, Model, TerminalId, Terminals};
use crate::solvers::legs::pricing::LivePairs;
use crate::solvers::legs::rows::{Column, SharedRow};

/// Covers the rounding of sums taken in another order.
const SUM_ERROR: f64 = 1e-13;

pub(super) struct DebugSolution<'a> {
    model: &'a Model<'a>,
    tour: Vec<Column>,
    cost: f64,
    charts: Arc<ChartStore>,
}

impl<'a> DebugSolution<'a> {
    pub fn new(model: &'a Model<'a>, walk: &Walk, charts: Arc<ChartStore>) -> Self {
        assert_eq!(model.problem.check(&walk.nodes), Ok(()), "the debug solution is no solution");
        let terminals = &model.terminals;
        let mut is_served = terminals.for_each_cluster(false);
        let mut tour = Vec::new();
        let mut from = TerminalId::DEPOT;
        let mut entered = Vec::new();
        for (place, &node) in walk.nodes.iter().enumerate() {
            entered.extend((place > 0).then_some(node));
            while let Some(to) = next_terminal(terminals, &is_served, from, node) {
                let pair = model.table.pair_between(from, to).expect("the table lacks a pair of the debug solution");
                tour.push(Column::new(model, model.leg(pair, std::mem::take(&mut entered), false)));
                is_served[terminals.cluster_of(to)] = true;
                from = to;
            }
        }
        assert_eq!(tour.len(), terminals.cluster_count(), "the debug solution is no tour");
        Self { model, tour, cost: walk.cost * (1.0 + SUM_ERROR), charts }
    }

    fn obeys(&self, decisions: &[Decision]) -> bool {
        let cluster_of = |terminal| self.model.terminals.cluster_of(terminal);
        let makes_true = |column: &Column, variable| {
            let (from, to) = (cluster_of(column.from), cluster_of(column.to));
            match variable {
                BranchVariable::Visits(terminal) => column.to == terminal,
                BranchVariable::Follows(pair) => column.pair == pair,
                BranchVariable::Adjacent(first, second) => (from.min(to), from.max(to)) == (first, second),
                BranchVariable::Enters(cluster, node) => from == cluster && column.leg.nodes.contains(&node),
                BranchVariable::Passes(chart) => {
                    let chart = self.charts.get(chart);
                    chart.has_parity(self.model.graph(), &column.leg, chart.fitting(Parity::Odd))
                }
            }
        };
        decisions
            .iter()
            .all(|decision| self.tour.iter().any(|column| makes_true(column, decision.variable)) == decision.value)
    }

    pub fn check_rows(&self, rows: &[SharedRow]) {
        for row in rows {
            let total: f32 = self.tour.iter().map(|column| row.coefficient(self.model, column)).sum();
            assert!(f64::from(total) <= row.limit(), "a row cuts off the debug solution");
        }
    }

    pub fn check_bound(&self, decisions: &[Decision], bound: f64, cutoff: f64) {
        // Pricing leaves out the pairs of walks that are no longer wanted.
        let is_wanted = self.cost <= cutoff && self.obeys(decisions);
        assert!(!is_wanted || bound <= self.cost, "the bound {bound} is above the debug solution");
    }

    pub fn check_fixing(&self, live: &LivePairs, cutoff: f64) {
        let survives =
            |column: &Column| live.tour_bound(self.model, column.pair).is_some_and(|bound| bound <= self.cost);
        assert!(self.cost > cutoff || self.tour.iter().all(survives), "fixing removes the debug solution");
    }

    pub fn check_prune(&self, decisions: &[Decision], cutoff: f64) {
        assert!(self.cost > cutoff || !self.obeys(decisions), "a prune removes the debug solution");
    }
}

/// A terminal at this node that the tour may visit now. The depot comes last, since it is entered at the target.
fn next_terminal(
    terminals: &Terminals,
    is_served: &IndexVec<ClusterId, bool>,
    from: TerminalId,
    node: Node,
) -> Option<TerminalId> {
    let is_ready = |cluster| {
        let earlier = terminals.precedence().map_or(&[][..], |precedence| precedence.earlier.nearest(cluster));
        !is_served[cluster] && earlier.iter().all(|&other| is_served[other])
    };
    let mut here = terminals.ids().rev().filter(|&to| terminals.get(to).entry == node);
    here.find(|&to| is_ready(terminals.cluster_of(to)) && terminals.may_follow(from, to))
}
