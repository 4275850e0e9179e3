//! What a query makes of the edges' columns: the amounts of a budget, risk groups, or a choice of edges.

mod amounts;
mod list;
mod risk_groups;
mod selection;
mod view;

pub(super) use amounts::amounts;
pub(crate) use list::bracketed;
pub(super) use risk_groups::risk_groups;
pub(super) use selection::{selection, with_listed_ids};
pub(super) use view::Columns;
