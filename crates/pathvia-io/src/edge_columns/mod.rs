//! The columns, attributes or tags of a graph's edges.
//!
//! Few queries name a column, so the cells stay text in one string of bytes, which costs little to write, to keep and
//! to store. It is taken apart, and checked, only for a query that needs it.

mod stored;
mod table;
mod writer;

pub(crate) use stored::{EdgeColumns, Kind, REVERSE, SPEED};
pub(crate) use table::{Item, Table};
pub(crate) use writer::{Cells, ColumnWriter};
