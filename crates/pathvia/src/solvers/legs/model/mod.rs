//! The problem as a tour of terminals. Nothing here changes during a search.

mod leg_path;
mod spending;
mod table;
mod terminals;
mod tour_model;

pub(super) use leg_path::LegPath;
pub(super) use spending::Rates;
pub(super) use table::{Pair, PairId, Potential, Table};
pub(super) use terminals::{ClusterId, TerminalId, Terminals};
pub(super) use tour_model::Model;
