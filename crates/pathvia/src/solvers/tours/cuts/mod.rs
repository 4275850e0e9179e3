//! The rows beyond the degrees, and the search for violated ones.

mod comb;
mod cut;
mod pool;
mod separator;
mod shrinking;
mod subtours;
mod tightening;
mod view;

pub(super) use cut::Cut;
pub(super) use separator::{Separator, gauge};
pub(super) use view::View;
