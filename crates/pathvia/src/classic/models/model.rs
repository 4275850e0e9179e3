//! A mixed-integer model, which can be solved or written to a file.

use std::ops::Range;

use crate::classic::refusal::refusal;
use crate::{Error, Method};

/// The most matrix entries that we hand to HiGHS, whose MIP search needs gigabytes at this size.
pub(crate) const SOLVABLE_ENTRIES: usize = 5_000_000;

/// A word and up to three nodes, such as `x_3_7`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name {
    pub word: &'static str,
    nodes: [u32; 3],
    node_count: u8,
}

impl Name {
    pub fn new<const COUNT: usize>(word: &'static str, nodes: [usize; COUNT]) -> Self {
        let padded = std::array::from_fn(|place| nodes.get(place).map_or(0, |&node| node as u32));
        Self { word, nodes: padded, node_count: COUNT as u8 }
    }

    pub fn nodes(&self) -> impl Iterator<Item = usize> + '_ {
        self.nodes[..self.node_count.into()].iter().map(|&node| node as usize)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    AtMost,
    Equal,
    AtLeast,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub name: Name,
    pub sense: Sense,
    pub right_side: f64,
    entries: Range<usize>,
}

/// A limit on what a model's bounds prove about the problem.
#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    /// The model is only sure to hold the paths that cost at most this.
    pub trusted_cost: f64,
    pub note: String,
}

/// Column i is x for arc i; only those have a cost. The binary columns come first; the others are non-negative.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub columns: Vec<Name>,
    pub binary_count: usize,
    pub rows: Vec<Row>,
    entries: Vec<(usize, f64)>,
    /// The model's constants, for the header of a file.
    pub legend: Vec<String>,
    /// How the model differs from the paper's.
    pub notes: Vec<String>,
    pub doubt: Option<Doubt>,
}

impl Model {
    pub fn check_size(method: Method, entries: usize, most_entries: usize) -> Result<(), Error> {
        if entries <= most_entries {
            return Ok(());
        }
        let cause = format!("needs too much memory: its model has about {entries} coefficients (limit {most_entries})");
        Err(refusal(method, cause))
    }

    pub fn add_binary(&mut self, name: Name) -> usize {
        debug_assert_eq!(self.binary_count, self.columns.len());
        self.binary_count += 1;
        self.add_continuous(name)
    }

    pub fn add_continuous(&mut self, name: Name) -> usize {
        self.columns.push(name);
        self.columns.len() - 1
    }

    /// A row with no entries is only kept if it makes the model infeasible.
    pub fn add_row(
        &mut self,
        name: Name,
        entries: impl IntoIterator<Item = (usize, f64)>,
        sense: Sense,
        right_side: f64,
    ) {
        let start = self.entries.len();
        self.entries.extend(entries);
        let row = Row { name, sense, right_side, entries: start..self.entries.len() };
        let (lower, upper) = row.limits();
        if !row.entries.is_empty() || !(lower..=upper).contains(&0.0) {
            self.rows.push(row);
        }
    }

    pub fn entries(&self, row: &Row) -> &[(usize, f64)] {
        &self.entries[row.entries.clone()]
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    /// HiGHS calls a model with no columns "empty" whatever its rows say, so this is checked first.
    pub fn has_impossible_row(&self) -> bool {
        self.rows.iter().any(|row| row.entries.is_empty())
    }

    /// The part of a bound on the model that holds for the problem: a path outside the model costs more than
    /// `trusted_cost`.
    pub fn trusted(&self, bound: f64) -> f64 {
        self.doubt.as_ref().map_or(bound, |doubt| bound.min(doubt.trusted_cost))
    }
}

impl Row {
    pub fn limits(&self) -> (f64, f64) {
        match self.sense {
            Sense::AtMost => (f64::NEG_INFINITY, self.right_side),
            Sense::Equal => (self.right_side, self.right_side),
            Sense::AtLeast => (self.right_side, f64::INFINITY),
        }
    }
}

/// The largest power of two that is at most `value`; for a subnormal, the value itself.
pub(crate) fn power_of_two_below(value: f64) -> f64 {
    const MANTISSA: u64 = (1 << 52) - 1;
    if value.is_normal() { f64::from_bits(value.to_bits() & !MANTISSA) } else { value }
}
