//! Planar drawings of the streets round two legs, which tell whether the legs must cross.

mod builder;
mod chart;
mod planarity;

pub(super) use builder::ChartBuilder;
pub(super) use chart::{Chart, Link, Parity, site_of};
