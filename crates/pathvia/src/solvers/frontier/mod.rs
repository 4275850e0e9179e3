//! A dynamic programme for narrow graphs, which sweeps over the nodes and keeps only what matters at the frontier.
//! Its time depends on the graph's width, and not on how the legs cross, so it runs beside the tree search.

mod network;
mod ordering;
mod penalties;
mod plan;
mod search;
mod state;
mod sweep;
mod walk;

pub(super) use search::Frontier;
