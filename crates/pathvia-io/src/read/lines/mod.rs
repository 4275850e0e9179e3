//! Line layers from a GIS, whose lines become a network by sharing vertices.
//!
//! `sources` read a file into a `Layer`, and `build` makes the network from that. As on a street map, every vertex
//! becomes a node, so any of them can be a stop.

mod build;
mod columns;
mod crs;
mod gaps;
mod join;
mod layer;
mod oneway;
mod shapes;
pub(super) mod sources;
mod topology;
mod weights;

pub(super) use build::build;
pub(super) use layer::Layer;
