//! What depends on the graph alone. Each part is made when it is first needed, and then shared by all queries and threads.

mod automaton;
mod hierarchy;
mod indexing;
mod junctions;
mod merged;
mod pool;
mod streets;

pub(crate) use automaton::{History, TurnAutomaton};
pub(crate) use hierarchy::{Direction, Hierarchy, SearchSpace};
pub(crate) use indexing::Index;
pub(crate) use junctions::{JunctionGraph, RunStep};
pub(crate) use merged::MergedGraph;
pub(crate) use pool::Pool;
pub(crate) use streets::{Position, Streets};

use std::sync::OnceLock;

use crate::bytes::{Malformed, Reader, Writer};
use crate::control::Control;
use crate::paths::Dijkstra;
use crate::topology::Topology;

/// Every method must be given the one topology that this belongs to.
#[derive(Default)]
pub(crate) struct Prepared {
    automaton: OnceLock<TurnAutomaton>,
    junctions: OnceLock<JunctionGraph>,
    merged: OnceLock<MergedGraph>,
    pub index: Index,
    /// Scratch space for searches of the junction graph.
    pub searches: Pool<Dijkstra>,
}

impl Prepared {
    pub fn streets<'a>(&'a self, topology: &'a Topology) -> Streets<'a> {
        Streets { topology, automaton: self.automaton.get_or_init(|| TurnAutomaton::new(topology)) }
    }

    /// `None` if told to stop. Threads that ask at the same moment each make one, so that none waits past its limit.
    pub fn junctions(&self, topology: &Topology, control: &Control) -> Option<&JunctionGraph> {
        if let Some(junctions) = self.junctions.get() {
            return Some(junctions);
        }
        let junctions = JunctionGraph::new(self.streets(topology), control)?;
        Some(self.junctions.get_or_init(|| junctions))
    }

    /// `None` if told to stop.
    pub fn merged(&self, topology: &Topology, control: &Control) -> Option<&MergedGraph> {
        if let Some(merged) = self.merged.get() {
            return Some(merged);
        }
        let merged = MergedGraph::new(self.streets(topology), self.junctions(topology, control)?, control)?;
        Some(self.merged.get_or_init(|| merged))
    }

    /// Writes the index if it is built, and nothing else that is not needed for it.
    pub fn write(&self, out: &mut Writer) {
        let index = self.junctions.get().zip(self.index.hierarchy());
        out.word(index.is_some().into());
        if let Some((junctions, hierarchy)) = index {
            junctions.write(out);
            hierarchy.write(out);
        }
    }

    pub fn read(topology: &Topology, input: &mut Reader<'_>) -> Result<Self, Malformed> {
        let mut prepared = Self::default();
        if input.word()? != 0 {
            let junctions = JunctionGraph::read(prepared.streets(topology), input)?;
            prepared.index = Index::finished(Hierarchy::read(junctions.graph.node_count(), input)?);
            prepared.junctions = junctions.into();
        }
        Ok(prepared)
    }
}

impl std::fmt::Debug for Prepared {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Prepared").finish_non_exhaustive()
    }
}
