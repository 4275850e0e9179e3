//! Coordinate reference systems: from a layer's numbers to places on the Earth, and to metres.

mod datum;
mod definition;
mod projection;
mod system;

pub(super) use system::{Declared, System};
