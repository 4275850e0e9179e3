//! Searches for the cheapest leg of one pair.

mod a_star;
mod chart_distances;
mod elimination;
mod fee;
mod found;
mod labelling;
mod potentials;
mod request;
mod small_set;
mod tolled_distances;

pub(super) use a_star::AStar;
pub(super) use elimination::Elimination;
pub(super) use fee::{Fee, MOST_FEES};
pub(super) use found::{Found, TollMet};
pub(super) use labelling::Labelling;
pub(super) use request::Request;
pub(super) use tolled_distances::{STEPS_PER_WORK, TolledDistances};
