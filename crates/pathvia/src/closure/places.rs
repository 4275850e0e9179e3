//! The positions at which a query's legs may start and end. From each, a walk may leave in any direction.

use rustc_hash::FxHashMap;

use crate::NodeId;
use crate::digraph::Node;
use crate::index::{self, IndexVec, Indices, index_vec};
use crate::prepared::{History, Position, Streets};
use crate::requirements::{Requirements, StepClass};

pub(super) const START: Node = Node::from_raw(0);
pub(super) const END: Node = Node::from_raw(1);

/// After the start and the end come the places at stops, and then those just after a required edge.
pub(super) struct Places {
    positions: IndexVec<Node, Position>,
    /// A stop's places are consecutive, and the first is the one with no history.
    at_stop: FxHashMap<NodeId, (Node, Node)>,
    classes: Vec<StepClass>,
    after_step: FxHashMap<StepClass, Node>,
}

impl Places {
    pub fn new(streets: Streets<'_>, requirements: &Requirements<'_>) -> Self {
        let query = requirements.query;
        let free = |node, history| Position { node, previous: None, history };
        let mut positions: IndexVec<Node, Position> =
            index_vec![free(query.source, None), free(query.target.unwrap_or(query.source), None)];
        // A stop that needs no visit of its own is still a place to turn round.
        let limits_u_turns = streets.topology.turns().limits_u_turns();
        let turning = requirements.turning_nodes().take_while(|_| limits_u_turns);
        let stops = requirements.stops();
        // A round trip may just go to a neighbour and back, and a run does not turn round by itself in a link.
        let may_double_back = query.is_round_trip() && !limits_u_turns;
        let neighbours = streets.topology.steps_from(query.source).iter().take_while(|_| may_double_back);
        let may_be_link = |&node: &NodeId| streets.topology.steps_from(node).len() == 2;
        let neighbours = neighbours.map(|&(neighbour, _)| neighbour).filter(may_be_link);
        let mut at_stop = FxHashMap::default();
        for stop in stops.chain(turning).chain(neighbours) {
            at_stop.entry(stop).or_insert_with(|| {
                let first = positions.next_idx();
                positions.extend(streets.automaton.states_at(stop).map(|history| free(stop, history)));
                (first, positions.next_idx())
            });
        }
        // A step that serves nothing has a place too, since the walk may turn round there to take the required edge.
        let classes = requirements.step_classes(streets);
        let after_step =
            classes.iter().map(|&class| (class, positions.push(free(class.head, class.history)))).collect();
        Self { positions, at_stop, classes, after_step }
    }

    pub fn count(&self) -> usize {
        self.positions.len()
    }

    pub fn ids(&self) -> impl Indices<Node> + use<> {
        index::first(self.count())
    }

    pub fn position(&self, place: Node) -> Position {
        self.positions[place]
    }

    pub fn is_after_step(&self, place: Node) -> bool {
        place.index() >= self.count() - self.classes.len()
    }

    /// Every place at one of these nodes that is a stop.
    pub fn at_stops(&self, nodes: &[NodeId]) -> Vec<Node> {
        nodes
            .iter()
            .filter_map(|node| self.at_stop.get(node))
            .flat_map(|&(first, end)| index::span(first, end))
            .collect()
    }

    #[inline]
    pub fn at_stop(&self, node: NodeId, history: Option<History>) -> Option<Node> {
        let &(first, end) = self.at_stop.get(&node)?;
        index::span(first, end).find(|&place| self.positions[place].history == history)
    }

    pub fn after_step(&self, class: &StepClass) -> Option<Node> {
        self.after_step.get(class).copied()
    }

    /// For each of the query's required edges, the places just after it.
    pub fn edge_groups(&self, requirements: &Requirements<'_>) -> Vec<Vec<Node>> {
        requirements.edge_groups(self.classes.iter().map(|class| (*class, self.after_step[class])))
    }
}
