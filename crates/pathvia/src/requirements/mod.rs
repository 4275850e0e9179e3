//! A query's demands in their plainest form, which every translation starts from.

mod demands;
mod order;
mod starts;

pub(crate) use demands::{Requirements, StepClass};
pub(crate) use starts::{path_starts, round_trip_starts};
