//! A feature's geometry, and its two standard encodings.

mod arc;
mod shape;
pub(super) mod wkb;
pub(super) mod wkt;

pub(super) use shape::Shape;
