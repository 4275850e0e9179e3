//! Shortest paths.

mod dijkstra;
mod heap;
mod sweep;

pub(crate) use dijkstra::Dijkstra;
pub(crate) use heap::Heap;
pub(crate) use sweep::Sweep;
