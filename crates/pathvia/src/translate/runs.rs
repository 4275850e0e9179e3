//! Follows a walk along a chain of links, to the next node at which anything can happen.

use rustc_hash::FxHashSet;

use super::region::Region;
use crate::prepared::{Position, Streets};
use crate::requirements::Requirements;
use crate::topology::Step;
use crate::{EdgeId, NodeId};

/// One or more steps with no choice between them.
pub(super) struct Run {
    /// The node that each step enters, and its edge.
    pub steps: Vec<Step>,
    pub arrival: Position,
    /// With the costs of its turns.
    pub length: f64,
}

impl Run {
    pub fn edges(&self) -> impl Iterator<Item = EdgeId> + '_ {
        self.steps.iter().map(|&(_, edge)| edge)
    }
}

pub(super) struct Runs<'a> {
    streets: Streets<'a>,
    region: &'a Region,
    /// Nodes that are no links, whatever their edges; `None` if no node is one.
    named: Option<FxHashSet<NodeId>>,
    turning_nodes: FxHashSet<NodeId>,
}

impl<'a> Runs<'a> {
    pub fn new(streets: Streets<'a>, requirements: &Requirements<'_>, region: &'a Region) -> Self {
        let query = requirements.query;
        let turns = streets.topology.turns();
        // A walk may turn round in a chain to get past a turn rule, and a ranked path may end in one.
        let may_turn_in_chain = query.lets_nodes_repeat() && turns.iter().len() > 0 && !turns.limits_u_turns();
        let has_links = !(may_turn_in_chain || query.via_all || query.best > 1);
        // A round trip may just go to a neighbour and back.
        let neighbours = streets.topology.steps_at(query.source).take_while(|_| query.is_round_trip());
        let named = || requirements.named_nodes().chain(neighbours.map(|(neighbour, _)| neighbour)).collect();
        let turning_nodes = requirements.turning_nodes().take_while(|_| turns.limits_u_turns()).collect();
        Self { streets, region, named: has_links.then(named), turning_nodes }
    }

    /// The run that begins with this step; `None` if a step of it is not allowed.
    pub fn follow(&self, requirements: &Requirements<'_>, from: Position, first: Step) -> Option<Run> {
        let mut run = Run { steps: Vec::new(), arrival: from, length: 0.0 };
        let mut next = Some(first);
        while let Some((head, edge)) = next {
            let tail = run.arrival.node;
            let (arrival, turn_cost) = self.step(requirements, run.arrival, head, edge)?;
            run.steps.push((head, edge));
            run.arrival = arrival;
            run.length += self.streets.topology.edge(edge).length + turn_cost;
            next = self.step_on(tail, head);
        }
        Some(run)
    }

    fn step(
        &self,
        requirements: &Requirements<'_>,
        from: Position,
        head: NodeId,
        edge: EdgeId,
    ) -> Option<(Position, f64)> {
        let (mut arrival, turn_cost) = if head == from.node && requirements.requires_id(edge) {
            let (history, turn_cost) = self.streets.automaton.advance(from.history, head, head)?;
            (Position { node: head, previous: None, history }, turn_cost)
        } else {
            self.streets.turn(from, head).filter(|_| requirements.allows(from.node, head, edge))?
        };
        let query = requirements.query;
        let could_go_back = query.lets_nodes_repeat() || query.is_round_trip() && from.node == query.source;
        let may_go_back = || self.turning_nodes.contains(&head) || requirements.joins_required_ends(from.node, head);
        if !(could_go_back && self.streets.topology.turns().limits_u_turns()) || may_go_back() {
            arrival.previous = None;
        }
        Some((arrival, turn_cost))
    }

    /// If `node` is a link, the step on from it. A link joins two neighbours by two one-way edges, by two two-way
    /// edges, or by a one-way edge each way to each. So two runs have the same edges or none in common.
    fn step_on(&self, previous: NodeId, node: NodeId) -> Option<Step> {
        let Streets { topology, automaton } = self.streets;
        let is_two_way = |&(_, edge): &Step| topology.edge(edge).two_way;
        let onward = match (topology.steps_into(node), topology.steps_from(node)) {
            (&[_], &[only]) => only,
            (&[(one, _), (other, _)], &[first, second])
                if ([one, other] == [first.0, second.0] || [other, one] == [first.0, second.0])
                    && one != other
                    && is_two_way(&first) == is_two_way(&second) =>
            {
                if first.0 == previous {
                    second
                } else {
                    first
                }
            }
            _ => return None,
        };
        let is_link = onward.0 != previous
            && onward.0 != node
            && !self.named.as_ref()?.contains(&node)
            && automaton.histories_at(node).is_empty()
            && self.region.number_of(node).is_some();
        is_link.then_some(onward)
    }
}
