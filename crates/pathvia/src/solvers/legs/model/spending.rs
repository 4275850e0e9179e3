//! The least that legs can spend of each budget, and what that costs them once the budgets have prices.

use super::leg_path::LegPath;
use super::table::{PairId, Potential, Table};
use crate::digraph::Node;
use crate::index::IndexVec;
use crate::problem::Allowance;

/// The price of one unit of each budget. None is negative, and one that is missing is 0.
pub(crate) type Rates = [f64];

pub(crate) struct Spending<'a> {
    budgets: &'a [Allowance],
    /// For each budget, a table whose lengths are its amounts. It has the same pairs as that of the true lengths.
    tables: Vec<Table>,
}

impl<'a> Spending<'a> {
    pub fn new(budgets: &'a [Allowance], tables: Vec<Table>) -> Self {
        Self { budgets, tables }
    }

    /// No leg of the pair spends less.
    pub fn least(&self, budget: usize, pair: PairId) -> f64 {
        self.tables[budget].pair(pair).distance
    }

    /// No leg of the pair pays less.
    #[inline]
    pub fn least_charge(&self, rates: &Rates, pair: PairId) -> f64 {
        rates.iter().enumerate().fold(0.0, |charge, (budget, rate)| charge + rate * self.least(budget, pair))
    }

    pub fn charge_of(&self, rates: &Rates, leg: &LegPath) -> f64 {
        rates.iter().zip(self.budgets).fold(0.0, |charge, (rate, budget)| charge + rate * budget.spent_on(&leg.nodes))
    }

    /// For one search for a leg of the pair.
    pub fn surcharge(&self, rates: &Rates, pair: PairId) -> Surcharge<'_> {
        let all = rates.iter().zip(self.budgets).zip(&self.tables);
        let priced = all.filter(|((rate, _), _)| **rate > 0.0);
        Surcharge(
            priced
                .map(|((&rate, budget), table)| (rate, &budget.amounts, table.potential_to(table.pair(pair).to)))
                .collect(),
        )
    }
}

/// Each priced budget's rate, its amounts, and the least that is spent from each node to the goal.
pub(crate) struct Surcharge<'a>(Vec<(f64, &'a IndexVec<Node, f64>, &'a Potential)>);

impl Surcharge<'_> {
    /// For entering the node.
    #[inline]
    pub fn at(&self, node: Node) -> f64 {
        self.0.iter().fold(0.0, |charge, (rate, amounts, _)| charge + rate * amounts[node])
    }

    /// No way on from the node to the goal pays less.
    #[inline]
    pub fn ahead(&self, node: Node) -> f64 {
        self.0.iter().fold(0.0, |charge, (rate, _, potential)| charge + rate * potential.at(node))
    }
}
