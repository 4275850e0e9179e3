//! Builds the problem of an elementary path from a fixed start, of which only the nodes matter.
//!
//! The region's nodes come first, each standing for a visit with no history. The [`Extra`] nodes follow.

use rustc_hash::FxHashMap;

use super::branch::{Branch, BranchRules, Step};
use super::region::Region;
use crate::control::Control;
use crate::digraph::{DigraphBuilder, Node, OutArc};
use crate::index::{self, Indices};
use crate::prepared::{History, Streets};
use crate::problem::{Problem, Resources, Use};
use crate::requirements::{Requirements, StepClass};
use crate::{EdgeId, NodeId};

#[derive(Clone, Copy)]
enum Extra {
    /// The target of a round trip, or of a path that may end anywhere.
    End,
    /// All that the region leaves out.
    Outside,
    /// A copy of a junction for walks with this history. It shares the junction's resource.
    Copy(History),
    /// The middle of a required edge: visiting it is taking a step of this class.
    Midpoint(StepClass),
    /// A copy of the node at this place in the branch's stretch, for walks that have followed it so far.
    Followed { place: usize, history: Option<History> },
}

pub(crate) struct Translation<'a> {
    streets: Streets<'a>,
    requirements: &'a Requirements<'a>,
    region: &'a Region,
    branch: &'a Branch,
    rules: BranchRules<'a>,
    extras: Vec<Extra>,
    first_extra: Node,
    target: Node,
    outside: Option<Node>,
    copies: FxHashMap<History, Node>,
    midpoints: FxHashMap<StepClass, Node>,
    first_followed: Node,
}

impl<'a> Translation<'a> {
    /// If the query allows revisits, arcs enter its source and leave its target. That is no [`Problem`] to solve, but
    /// shows what a walk could reach.
    pub fn new(
        streets: Streets<'a>,
        requirements: &'a Requirements<'a>,
        region: &'a Region,
        branch: &'a Branch,
    ) -> Self {
        let first_extra = Node::new(region.node_count(streets.topology));
        let mut translation = Self {
            streets,
            requirements,
            region,
            branch,
            rules: BranchRules::new(branch),
            extras: Vec::new(),
            first_extra,
            target: first_extra,
            outside: None,
            copies: FxHashMap::default(),
            midpoints: FxHashMap::default(),
            first_followed: first_extra,
        };
        translation.add_extras();
        translation
    }

    fn add_extras(&mut self) {
        let query = self.requirements.query;
        self.target = match query.target.filter(|_| !query.is_round_trip()) {
            Some(target) => self.plain(target),
            None => self.add(Extra::End),
        };
        if !self.region.is_whole() {
            self.outside = Some(self.add(Extra::Outside));
        }
        let automaton = self.streets.automaton;
        for number in self.plain_nodes().take_while(|_| automaton.history_count() > 0) {
            for &history in automaton.histories_at(self.region.node(number)) {
                let copy = self.add(Extra::Copy(history));
                self.copies.insert(history, copy);
            }
        }
        for class in self.requirements.step_classes(self.streets) {
            if self.requirements.is_served_by(&class) {
                let midpoint = self.add(Extra::Midpoint(class));
                self.midpoints.insert(class, midpoint);
            }
        }
        self.first_followed = self.first_extra + self.extras.len();
        let course = [&self.branch.prefix[..], &self.branch.stretch].concat();
        let mut history = None;
        for (step, steps_taken) in course.windows(2).zip(1usize..) {
            history = automaton.advance(history, step[0], step[1]).and_then(|(history, _)| history);
            if let Some(place) = steps_taken.checked_sub(self.branch.prefix.len()) {
                self.add(Extra::Followed { place, history });
            }
        }
    }

    fn add(&mut self, extra: Extra) -> Node {
        self.extras.push(extra);
        self.first_extra + (self.extras.len() - 1)
    }

    fn plain_nodes(&self) -> impl Indices<Node> + use<> {
        index::first(self.first_extra.index())
    }

    /// The node for a visit with no history, to a node that the query names.
    fn plain(&self, node: NodeId) -> Node {
        self.region.number_of(node).expect("a region holds every node that its query names")
    }

    /// Every node that stands for a visit to one of these. Those outside the region have none.
    pub fn visits_to(&self, nodes: &[NodeId]) -> Vec<Node> {
        let query = self.requirements.query;
        let mut visits = Vec::with_capacity(nodes.len());
        for &node in nodes {
            visits.extend(self.region.number_of(node));
            visits.extend((query.is_round_trip() && node == query.source).then_some(self.target));
            visits.extend(
                self.streets.automaton.histories_at(node).iter().filter_map(|history| self.copies.get(history)),
            );
        }
        visits
    }

    /// The midpoints that stand for each of the query's required edges.
    pub fn edge_groups(&self) -> Vec<Vec<Node>> {
        let extras = self.extras.iter().zip(index::span(self.first_extra, self.first_followed));
        let midpoint = |(extra, node): (&Extra, Node)| {
            if let Extra::Midpoint(class) = *extra { Some((class, node)) } else { None }
        };
        self.requirements.edge_groups(extras.filter_map(midpoint))
    }

    pub fn user_node(&self, node: Node) -> Option<NodeId> {
        let Some(extra) = node.index().checked_sub(self.first_extra.index()) else {
            return Some(self.region.node(node));
        };
        match self.extras[extra] {
            Extra::End => self.requirements.query.target,
            Extra::Outside | Extra::Midpoint(_) => None,
            Extra::Copy(history) => Some(self.streets.automaton.last_step(history).1),
            Extra::Followed { place, .. } => Some(self.branch.stretch[place]),
        }
    }

    /// `None` if told to stop.
    pub fn problem(&self, control: &Control) -> Option<Problem> {
        let expected_arcs = if self.region.is_whole() { self.streets.topology.edges.len() } else { 0 };
        let mut builder = DigraphBuilder::new(self.first_extra.index() + self.extras.len(), expected_arcs);
        for number in self.plain_nodes() {
            if control.should_stop_at(number.index()) {
                return None;
            }
            self.add_arcs_of_visit(&mut builder, self.region.node(number), None);
            builder.finish_node();
        }
        for &extra in &self.extras {
            self.add_arcs_of_extra(&mut builder, extra);
            builder.finish_node();
        }
        let (mut groups, sequence, order) = self.requirements.on_nodes(|nodes| self.visits_to(nodes));
        groups.extend(self.edge_groups());
        let mut problem = Problem {
            graph: builder.build(),
            resources: self.resources(),
            source: self.plain(self.requirements.query.source),
            target: self.target,
            groups,
            sequence,
            order,
            budgets: Vec::new(),
            is_closure: false,
            outside: self.outside,
        };
        problem.drop_implied_groups();
        Some(problem)
    }

    fn resources(&self) -> Resources {
        if self.outside.is_none() && self.copies.is_empty() && !self.requirements.has_rivals() {
            return Resources::default();
        }
        let automaton = self.streets.automaton;
        let shared = |node| Use::Shared(self.requirements.rival_of(node).unwrap_or(node));
        let of_plain = |number| {
            let node = self.region.node(number);
            let is_alone = automaton.histories_at(node).is_empty() && self.requirements.rival_of(node).is_none();
            if is_alone { Use::Own } else { shared(node) }
        };
        let of_extra = |extra: &Extra| match *extra {
            Extra::Outside => Use::Nothing,
            Extra::Copy(history) => shared(automaton.last_step(history).1),
            Extra::End | Extra::Midpoint(_) | Extra::Followed { .. } => Use::Own,
        };
        Resources::from_names(self.plain_nodes().map(of_plain).chain(self.extras.iter().map(of_extra)))
    }

    fn add_arcs_of_extra(&self, builder: &mut DigraphBuilder, extra: Extra) {
        match extra {
            Extra::End => {}
            Extra::Outside => self.add_arcs_from_outside(builder),
            Extra::Copy(history) => {
                self.add_arcs_of_visit(builder, self.streets.automaton.last_step(history).1, Some(history));
            }
            Extra::Midpoint(class) => self.add_arrival(builder, class.head, class.history, 0.0),
            Extra::Followed { place, history } => {
                let tail = self.branch.stretch[place];
                let allows = |next| self.rules.allows(tail, next) && self.rules.allows_leaving(place, next);
                self.add_steps(builder, tail, history, allows);
                self.add_step_along_stretch(builder, tail, history, place + 1);
            }
        }
    }

    fn add_arcs_of_visit(&self, builder: &mut DigraphBuilder, tail: NodeId, history: Option<History>) {
        let query = self.requirements.query;
        let is_last = query.target == Some(tail) && !query.is_round_trip() && !query.revisit;
        if is_last {
            return;
        }
        self.add_steps(builder, tail, history, |next| self.rules.allows(tail, next));
        if self.branch.prefix.last() == Some(&tail) {
            self.add_step_along_stretch(builder, tail, history, 0);
        }
    }

    /// Adds each step that `allows` accepts; it is asked about ending the path too.
    #[inline]
    fn add_steps(
        &self,
        builder: &mut DigraphBuilder,
        tail: NodeId,
        history: Option<History>,
        allows: impl Fn(Step) -> bool,
    ) {
        for &(head, edge) in self.streets.topology.steps_from(tail) {
            let Some((history, length)) = self.step(tail, history, head, edge).filter(|_| allows(Some(head))) else {
                continue;
            };
            self.add_arrival(builder, head, history, length);
            if self.requirements.joins_required_ends(tail, head)
                && let Some(&midpoint) = self.midpoints.get(&self.requirements.class_of(tail, head, edge, history))
            {
                builder.add(OutArc::new(midpoint, length));
            }
        }
        if self.requirements.query.target.is_none() && allows(None) {
            builder.add(OutArc::new(self.target, 0.0));
        }
    }

    fn add_step_along_stretch(
        &self,
        builder: &mut DigraphBuilder,
        tail: NodeId,
        history: Option<History>,
        place: usize,
    ) {
        let Some(&next) = self.branch.stretch.get(place) else { return };
        for &(head, edge) in self.streets.topology.steps_from(tail).iter().filter(|&&(head, _)| head == next) {
            if let Some((_, length)) = self.step(tail, history, head, edge) {
                builder.add(OutArc::new(self.first_followed + place, length));
            }
        }
    }

    /// Travel outside is free, and a walk comes back with no history. Both only relax the problem.
    fn add_arcs_from_outside(&self, builder: &mut DigraphBuilder) {
        let topology = self.streets.topology;
        for head in self.plain_nodes().map(|number| self.region.node(number)) {
            for &(tail, edge) in
                topology.steps_into(head).iter().filter(|&&(tail, _)| self.region.number_of(tail).is_none())
            {
                if self.requirements.allows(tail, head, edge) && self.rules.allows(tail, Some(head)) {
                    self.add_arrival(builder, head, None, topology.edge(edge).length);
                }
            }
        }
        if self.requirements.query.target.is_none() {
            builder.add(OutArc::new(self.target, 0.0));
        }
    }

    /// The history after a step, and its length with the turn; `None` if it is not allowed.
    #[inline]
    fn step(
        &self,
        tail: NodeId,
        history: Option<History>,
        head: NodeId,
        edge: EdgeId,
    ) -> Option<(Option<History>, f64)> {
        let Streets { topology, automaton } = self.streets;
        // Only a round trip can go back to the node that it came from, and that is its source.
        let goes_back = history.is_some_and(|history| automaton.last_step(history).0 == head);
        if goes_back && head != self.requirements.query.source || !self.requirements.allows(tail, head, edge) {
            return None;
        }
        let (history, turn_cost) = automaton.advance(history, tail, head)?;
        Some((history, topology.edge(edge).length + turn_cost))
    }

    #[inline]
    fn add_arrival(&self, builder: &mut DigraphBuilder, head: NodeId, history: Option<History>, length: f64) {
        let query = self.requirements.query;
        // A round trip ends at a copy of its source, so it has at least one edge. No history matters at the end.
        if query.target == Some(head) {
            builder.add(OutArc::new(self.target, length));
        }
        if (query.target == Some(head) || head == query.source) && !query.revisit {
            return;
        }
        let inside = match history {
            Some(history) => self.copies.get(&history).copied(),
            None => self.region.number_of(head),
        };
        if let Some(node) = inside.or(self.outside) {
            builder.add(OutArc::new(node, length));
        }
    }
}
