//! Reads any column of a table as numbers, by the rules for its lengths.

use super::number::{self, Notation};
use super::quantity::{self, Units};
use crate::ReadError;
use crate::read::draft::Draft;

pub(crate) struct AmountReader {
    decimal_mark: char,
    units: Units,
    notes: Vec<String>,
}

impl AmountReader {
    /// `cells` are all that will be read, each with its line.
    pub fn new<'a>(cells: impl Iterator<Item = (&'a str, usize)>, delimiter: u8) -> Result<Self, ReadError> {
        let (mut notation, mut draft) = (Notation::default(), Draft::default());
        cells.for_each(|(cell, line)| notation.observe(quantity::digits(cell), line));
        let decimal_mark = notation.decimal_mark(delimiter, &mut draft)?;
        Ok(Self { decimal_mark, units: Units::default(), notes: draft.notes })
    }

    /// `None` if the cell is no number.
    pub fn read(&mut self, cell: &str) -> Result<Option<f64>, ReadError> {
        match number::parse(cell, self.decimal_mark) {
            Some(amount) => self.units.bare(amount).map(|()| Some(amount)),
            None => self.units.value(cell, self.decimal_mark),
        }
    }

    /// What was assumed.
    pub fn notes(self) -> impl Iterator<Item = String> {
        self.notes.into_iter().chain(self.units.note())
    }
}
