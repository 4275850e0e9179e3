//! How the walk of one query may go on from a position.

use crate::prepared::{Position, Streets};
use crate::requirements::Requirements;
use crate::topology::Step;
use crate::{EdgeId, NodeId};

pub(super) struct Rules<'a> {
    pub streets: Streets<'a>,
    requirements: &'a Requirements<'a>,
    /// Whether some turn is forbidden or has a cost.
    pub has_turns: bool,
    /// Without such turns the limit on U-turns is idle: a shortest path makes none, and at a task they are allowed.
    pub limits_u_turns: bool,
    is_turning_node: Vec<bool>,
    /// Empty unless U-turns are limited.
    forgets: Vec<bool>,
}

impl<'a> Rules<'a> {
    pub fn new(streets: Streets<'a>, requirements: &'a Requirements<'a>) -> Self {
        let turns = streets.topology.turns();
        let has_turns = turns.iter().len() > 0;
        let mut is_turning_node = vec![false; streets.topology.node_count()];
        requirements.turning_nodes().for_each(|node| is_turning_node[node.index()] = true);
        let limits_u_turns = has_turns && turns.limits_u_turns();
        let mut rules = Self { streets, requirements, has_turns, limits_u_turns, is_turning_node, forgets: Vec::new() };
        let forgets =
            |node| streets.topology.steps_into(node).iter().all(|&(tail, _)| rules.may_turn_round(tail, node));
        rules.forgets = streets.topology.nodes().take_while(|_| limits_u_turns).map(forgets).collect();
        rules
    }

    pub fn avoids(&self, node: NodeId) -> bool {
        self.requirements.avoids(node)
    }

    pub fn is_turning_node(&self, node: NodeId) -> bool {
        self.is_turning_node[node.index()]
    }

    fn may_turn_round(&self, tail: NodeId, head: NodeId) -> bool {
        !self.limits_u_turns || self.is_turning_node(head) || self.requirements.joins_required_ends(tail, head)
    }

    /// Whether a walk may leave the node in any direction but those that its history forbids, however it came.
    pub fn forgets_direction(&self, node: NodeId) -> bool {
        !self.limits_u_turns || self.forgets[node.index()]
    }

    /// Whether a walk has only one position at the node.
    pub fn is_calm(&self, node: NodeId) -> bool {
        self.streets.automaton.histories_at(node).is_empty() && self.forgets_direction(node)
    }

    /// Whether the node only joins two stretches of one street.
    pub fn is_link(&self, node: NodeId) -> bool {
        let topology = self.streets.topology;
        let is_two_way = |edge: EdgeId| topology.edge(edge).two_way;
        match (topology.steps_from(node), topology.steps_into(node)) {
            (&[(head, _)], &[(tail, _)]) => head != tail,
            (&[(one, first), (other, second)], [_, _]) => {
                one != other && one != node && other != node && is_two_way(first) && is_two_way(second)
            }
            _ => false,
        }
    }

    /// The position after a step and what the step costs, if it is allowed.
    pub fn step(&self, from: Position, (head, edge): Step) -> Option<(Position, f64)> {
        if !self.requirements.allows(from.node, head, edge) || head == from.node {
            return None;
        }
        let (position, turn_cost) = self.streets.turn(from, head)?;
        let previous = position.previous.filter(|&tail| !self.may_turn_round(tail, head));
        Some((Position { previous, ..position }, turn_cost + self.streets.topology.edge(edge).length))
    }
}
