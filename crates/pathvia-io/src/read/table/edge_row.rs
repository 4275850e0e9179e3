//! The edges that one row of an edge table stands for. Files and data frames share these conventions.

use std::borrow::Cow;

use super::columns::{Columns, stated_two_way};
use super::number::is_infinite;
use super::quantity::Units;
use crate::error::quoted;
use crate::read::draft::Draft;
use crate::read::length;
use crate::{ReadError, ReadOptions};

/// The cells of one row.
pub(super) trait Cells {
    fn text(&self, column: usize) -> Cow<'_, str>;
    fn number(&self, column: usize) -> Option<f64>;
    fn decimal_mark(&self) -> char;
}

#[derive(Clone, Copy)]
pub(super) struct RowEdge {
    /// It leads from the row's target to its source.
    pub is_reversed: bool,
    pub length: f64,
    pub two_way: bool,
}

pub(super) struct RowReader<'a> {
    columns: &'a Columns,
    options: &'a ReadOptions,
    /// How many lengths were infinite, and how many were the one that means no edge.
    dropped: [usize; 2],
    units: Units,
}

impl<'a> RowReader<'a> {
    pub fn new(columns: &'a Columns, options: &'a ReadOptions) -> Self {
        Self { columns, options, dropped: [0; 2], units: Units::default() }
    }

    pub fn edges<C: Cells>(&mut self, row: &C) -> Result<impl Iterator<Item = RowEdge> + use<C>, ReadError> {
        let lengths = self.lengths(row)?;
        if let Some(column) = self.columns.unit {
            self.units.state(&row.text(column))?;
        }
        let two_way = self.options.undirected | self.is_two_way(row)?;
        let directions = lengths.into_iter().zip([false, true]);
        Ok(directions.filter_map(move |(length, is_reversed)| Some(RowEdge { is_reversed, length: length?, two_way })))
    }

    /// The lengths forwards and backwards, where there is such an edge.
    fn lengths(&mut self, row: &impl Cells) -> Result<[Option<f64>; 2], ReadError> {
        let Columns { weight, unused_weight, costs, .. } = *self.columns;
        let Some(costs) = costs else {
            let is_dropped = unused_weight.map(|column| self.length(row, column)).transpose()? == Some(None);
            return Ok([if is_dropped { None } else { self.weigh(row, weight)? }, None]);
        };
        let mut lengths = [None; 2];
        for (length, column) in lengths.iter_mut().zip(costs) {
            if !row.number(column).is_some_and(|cost| cost < 0.0) {
                let Some(cost) = self.length(row, column)? else { continue };
                *length = if weight == Some(costs[0]) { Some(cost) } else { self.weigh(row, weight)? };
            }
        }
        Ok(lengths)
    }

    fn weigh(&mut self, row: &impl Cells, weight: Option<usize>) -> Result<Option<f64>, ReadError> {
        weight.map_or(Ok(Some(1.0)), |column| self.length(row, column))
    }

    fn length(&mut self, row: &impl Cells, column: usize) -> Result<Option<f64>, ReadError> {
        let bare = row.number(column);
        let value = if bare.is_some() { bare } else { self.units.value(&row.text(column), row.decimal_mark())? };
        if value.is_some() && value == self.options.no_edge {
            self.dropped[1] += 1;
        } else if value.is_some_and(length::is_valid) {
            self.units.bare(bare.unwrap_or(0.0))?;
            return Ok(value);
        } else if is_infinite(&row.text(column)) {
            self.dropped[0] += 1;
        } else {
            return length::checked(value, &row.text(column)).map(Some);
        }
        Ok(None)
    }

    fn is_two_way(&self, row: &impl Cells) -> Result<bool, ReadError> {
        let Some(cell) = self.columns.direction.map(|column| row.text(column)) else { return Ok(false) };
        let refuse = || ReadError::new(format!("the type {} is neither Directed nor Undirected", quoted(&cell)));
        stated_two_way(&cell).ok_or_else(refuse)
    }

    /// Says which rows gave no edge, where the user may not expect it.
    pub fn finish(self, draft: &mut Draft) {
        let [infinite, marked] = self.dropped;
        draft.notes.extend(self.units.note());
        if infinite > 0 {
            draft.notes.push(format!("an infinite length is no edge, which leaves out {infinite}"));
        }
        if let Some(value) = self.options.no_edge.filter(|_| marked == 0) {
            draft.notes.push(format!("--no-edge dropped nothing, as no length is {value}"));
        }
    }
}
