//! Heuristics on the order of the tasks. They need no table of distances, and no proof depends on them.

mod distances;
mod incumbent;
mod local_search;
mod patching;

pub(super) use incumbent::{Expand, Incumbent};
