//! The parts of a branch-and-cut that know nothing of the problem: minimum cuts, odd cuts, an LP whose bounds are
//! proved in exact arithmetic, and the search tree.

mod certificate;
mod flow;
mod odd_cuts;
mod program;
mod pseudo_costs;
mod tree;

pub(super) use certificate::Certificate;
pub(super) use flow::{Link, Network};
pub(super) use odd_cuts::odd_cuts;
pub(super) use program::{Bounds, Column, Program, Row};
pub(super) use pseudo_costs::Candidate;
pub(super) use tree::{Relaxation, Verdict, Watch, search};
