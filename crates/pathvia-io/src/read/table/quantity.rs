//! Lengths that carry their unit, as `10 mi` and `1:30` do.

use super::number::{self, is_numeric};
use crate::ReadError;
use crate::error::quoted;
use crate::read::measure::{self, Measure};

const SEXAGESIMAL: f64 = 60.0;

fn is_unit(text: &str) -> bool {
    let is_symbol = ["s", "h", "hr"].contains(&text);
    is_symbol || matches!(measure::of(text), Some(Measure::LengthUnit | Measure::TimeUnit))
}

/// The number and the unit of `10 mi`.
pub(super) fn split(cell: &str) -> Option<(&str, &str)> {
    let digits = cell.trim_end_matches(char::is_alphabetic);
    let (digits, unit) = (digits.trim_end(), &cell[digits.len()..]);
    (!unit.is_empty() && is_numeric(digits) && is_unit(unit)).then_some((digits, unit))
}

/// The cell without its unit.
pub(super) fn digits(cell: &str) -> &str {
    split(cell).map_or(cell, |(digits, _)| digits)
}

/// A time such as `1:30`, counted in its last part, and the name of its form.
pub(super) fn clock(cell: &str) -> Option<(f64, &'static str)> {
    let whole = |part: &str| part.parse::<u32>().ok().map(f64::from);
    let (first, rest) = cell.split_once(':')?;
    let form = *["h:mm", "h:mm:ss"].get(rest.matches(':').count())?;
    let add = |total: f64, part: &str| {
        whole(part).filter(|&value| part.len() == 2 && value < SEXAGESIMAL).map(|value| total * SEXAGESIMAL + value)
    };
    Some((rest.split(':').try_fold(whole(first)?, add)?, form))
}

/// Holds the lengths of a table to one unit.
#[derive(Default)]
pub(super) struct Units {
    /// The first unit within a cell, and a note on how that cell was read.
    written: Option<(String, String)>,
    /// The first unit in a column of units.
    stated: Option<String>,
    has_bare_number: bool,
}

impl Units {
    /// Takes note of a length with no unit. Zero is the same in all.
    pub fn bare(&mut self, length: f64) -> Result<(), ReadError> {
        self.has_bare_number |= length != 0.0;
        match &self.written {
            Some((unit, _)) if self.has_bare_number => {
                Err(ReadError::new(format!("some lengths are in {} and some have no unit; use one unit", quoted(unit))))
            }
            _ => Ok(()),
        }
    }

    /// The value of a cell that carries a unit; `None` if it carries none.
    pub fn value(&mut self, cell: &str, decimal_mark: char) -> Result<Option<f64>, ReadError> {
        let with_unit = || split(cell).and_then(|(digits, unit)| Some((number::parse(digits, decimal_mark)?, unit)));
        let Some((value, unit)) = clock(cell).or_else(with_unit) else { return Ok(None) };
        let note = || format!("the lengths are in {}, so {} was read as {value}", quoted(unit), quoted(cell));
        check_same(&self.written.get_or_insert_with(|| (unit.into(), note())).0, unit)?;
        self.bare(0.0).map(|()| Some(value))
    }

    /// Takes note of a cell in the column of units.
    pub fn state(&mut self, unit: &str) -> Result<(), ReadError> {
        if self.stated.as_deref() == Some(unit) || !is_unit(unit) {
            return Ok(());
        }
        check_same(self.stated.get_or_insert_with(|| unit.into()), unit)
    }

    pub fn note(self) -> Option<String> {
        self.written.map(|(_, note)| note)
    }
}

fn check_same(first: &str, unit: &str) -> Result<(), ReadError> {
    // `1 mile` and `2 miles` agree, but `m` and `ms` do not.
    let singular = |unit: &str| {
        let unit = unit.to_lowercase();
        unit.strip_suffix('s').filter(|stem| stem.len() > 1).unwrap_or(&unit).to_owned()
    };
    if first == unit || singular(first) == singular(unit) {
        return Ok(());
    }
    let (first, unit) = (quoted(first), quoted(unit));
    Err(ReadError::new(format!("this length is in {unit}, but an earlier one is in {first}; use one unit")))
}
