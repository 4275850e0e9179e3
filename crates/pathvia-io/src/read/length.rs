//! The text of a length, and the reason when it is none.

use pathvia::MAX_LENGTH;

use crate::ReadError;
use crate::error::quoted;
use crate::wording::readable_number;

/// A length written with a decimal point; `None` if it is the number that stands for no edge.
pub(super) fn parse_unless(text: &str, no_edge: Option<f64>) -> Result<Option<f64>, ReadError> {
    checked_unless(text.trim().parse().ok(), text, no_edge)
}

/// Like [`checked`]; `None` if the value is the number that stands for no edge.
pub(super) fn checked_unless(value: Option<f64>, text: &str, no_edge: Option<f64>) -> Result<Option<f64>, ReadError> {
    if value.is_some() && value == no_edge { Ok(None) } else { checked(value, text).map(Some) }
}

pub(super) fn is_valid(length: f64) -> bool {
    (0.0..=MAX_LENGTH).contains(&length)
}

/// `value` is what `text` was read as.
pub(super) fn checked(value: Option<f64>, text: &str) -> Result<f64, ReadError> {
    let fault = match value {
        Some(length) if is_valid(length) => return Ok(length),
        _ if text.trim().is_empty() => return Err(ReadError::new("the length is missing")),
        Some(length) if length < 0.0 => &format!(
            "is negative; if it means that there is no edge, --no-edge {} drops such rows or cells",
            readable_number(length)
        ),
        Some(length) if length > MAX_LENGTH => "is above the limit of 1e100; leave out an edge that cannot be taken",
        _ => "is not a number",
    };
    Err(ReadError::new(format!("the length {} {fault}", quoted(text.trim()))))
}
