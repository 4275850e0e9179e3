//! The lines of a DIMACS file.

use crate::ReadError;
use crate::error::quoted;

/// The lines that are neither blank nor comments, with their numbers.
pub(super) fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with(['c', '#']))
}

pub(super) fn whole_number(word: &str) -> Result<usize, ReadError> {
    word.parse().map_err(|_| ReadError::new(format!("{} is not a whole number from 0 to 2^64", quoted(word))))
}
