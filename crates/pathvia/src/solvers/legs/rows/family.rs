//! What a family of rows must provide.
//!
//! A family's file answers four questions: why its rows are valid (its header), a leg's coefficient and what a row's
//! dual adds to pricing ([`Row`]), and how to find violated ones ([`Separator`]).

use std::any::Any;
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use crate::control::Control;
use crate::lp::Entries;
use crate::problem::Resource;
use crate::solvers::legs::charts::Chart;
use crate::solvers::legs::flow::Flow;
use crate::solvers::legs::model::{LegPath, Model, PairId, TerminalId};
use crate::solvers::legs::prices::Prices;

/// A row is added only if it is violated by more than this, which is well above the LP's own tolerance.
pub(super) const VIOLATION: f64 = 1e-4;

/// A leg with its ends at hand, because loops over all columns need them.
pub(crate) struct Column {
    pub leg: Arc<LegPath>,
    pub pair: PairId,
    pub from: TerminalId,
    pub to: TerminalId,
}

impl Column {
    pub fn new(model: &Model<'_>, leg: Arc<LegPath>) -> Self {
        let ends = model.table.pair(leg.pair);
        Self { pair: leg.pair, from: ends.from, to: ends.to, leg }
    }
}

pub(crate) type SharedRow = Arc<dyn Row>;

/// `Σ coefficient(leg) · x(leg) ≤ limit`, which every solution of the problem satisfies.
pub(crate) trait Row: Any + Send + Sync {
    fn limit(&self) -> f64;

    fn coefficient(&self, model: &Model<'_>, column: &Column) -> f32;

    /// Makes each leg pay `amount` times its coefficient. Charging less is safe, and only weakens the bound.
    fn charge<'a>(&'a self, amount: f64, prices: &mut Prices<'a>);

    /// Two rows that share it are taken to be the same. A collision can only cost speed.
    fn fingerprint(&self) -> u64;

    /// A value that the left side never falls to. The LP solver needs a finite lower bound.
    fn floor(&self) -> f64 {
        -1.0
    }

    /// Set if the coefficient is a leg's uses of this resource. The master then finds the entries by its own index.
    fn resource(&self) -> Option<Resource> {
        None
    }

    /// Set if the row is about two legs on this chart. The tree may then branch on how they pass each other.
    fn chart(&self) -> Option<&Chart> {
        None
    }

    fn entries(&self, model: &Model<'_>, columns: &[Column]) -> Entries {
        let coefficients = columns.iter().map(|column| self.coefficient(model, column));
        (0..).zip(coefficients).filter(|&(_, coefficient)| coefficient != 0.0).collect()
    }
}

/// A fingerprint that differs from family to family.
pub(super) fn fingerprint_of<Family: Row>(contents: impl Hash) -> u64 {
    FxBuildHasher.hash_one((std::any::type_name::<Family>(), contents))
}

/// The left side of a row whose coefficients depend only on a leg's ends.
pub(super) fn total(flows: &[Flow], coefficient: impl Fn(TerminalId, TerminalId) -> f32) -> f64 {
    flows.iter().map(|flow| f64::from(coefficient(flow.from, flow.to)) * flow.amount).sum()
}

/// The LP's solution, which separators try to cut off.
pub(crate) struct Point<'a> {
    /// Each leg in use, with its value.
    pub legs: Vec<(&'a LegPath, f64)>,
    pub flows: Vec<Flow>,
    /// The rows that the LP holds.
    pub rows: &'a [SharedRow],
    /// How much dearer than this solution a wanted walk can be.
    pub gap: f64,
    /// A separator whose own work in all has passed this should do only what is cheap.
    pub work_allowance: u64,
}

impl Point<'_> {
    pub fn rows_of<Family: Row>(&self) -> impl Iterator<Item = &Family> {
        self.rows.iter().filter_map(|row| (&**row as &dyn Any).downcast_ref())
    }
}

pub(crate) trait Separator: Send {
    fn violated_rows(&mut self, model: &Model<'_>, point: &Point<'_>, control: &Control) -> Vec<SharedRow>;

    /// A separator for another thread, which starts with what this one has learnt.
    fn fork(&self) -> Box<dyn Separator>;
}
