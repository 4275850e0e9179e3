//! Single steps of a walk that obeys the turn rules.

use super::automaton::{History, TurnAutomaton};
use crate::NodeId;
use crate::topology::Topology;

/// All that decides how a walk may go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    pub node: NodeId,
    /// Where the walk came from; `None` where it may make a U-turn anyway.
    pub previous: Option<NodeId>,
    pub history: Option<History>,
}

impl Position {
    /// That of a walk which starts there.
    pub fn at(node: NodeId) -> Self {
        Self { node, previous: None, history: None }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Streets<'a> {
    pub topology: &'a Topology,
    pub automaton: &'a TurnAutomaton,
}

impl Streets<'_> {
    /// The position after a step to `head`, and the cost of the turn. `None` if the step is not allowed.
    #[inline]
    pub fn turn(&self, from: Position, head: NodeId) -> Option<(Position, f64)> {
        let is_barred_u_turn = from.previous == Some(head)
            && self.topology.turns().limits_u_turns()
            && !self.leads_only_to(from.node, head);
        if head == from.node || is_barred_u_turn {
            return None;
        }
        let (history, cost) = self.automaton.advance(from.history, from.node, head)?;
        Some((Position { node: head, previous: Some(from.node), history }, cost))
    }

    fn leads_only_to(&self, node: NodeId, neighbour: NodeId) -> bool {
        self.topology.steps_from(node).iter().all(|&(head, _)| head == neighbour || head == node)
    }
}
