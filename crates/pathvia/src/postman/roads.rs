//! Translates a query into a network in which every path obeys the turn rules, and a tour back into a route.
//!
//! A vertex is a position of the walk, and an arc is a run of steps with no choice on the way.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::demands::Demands;
use super::network::{Mode, ModeId, Network, TaskId, digraph};
use super::rules::Rules;
use super::stretches::{Stretch, stretches};
use crate::control::Control;
use crate::digraph::{Node, OutArc, Shortcut};
use crate::finding::Claim;
use crate::index::{IndexVec, index_vec};
use crate::paths::Dijkstra;
use crate::prepared::{History, Position};
use crate::problem::Ending;
use crate::topology::Step;
use crate::{NodeId, Query};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Vertex {
    /// The node, where the walk came from if it may not go back there, and its history.
    At(NodeId, Option<NodeId>, Option<History>),
    /// Before a required edge, which a walk with this history may take wherever it came from.
    Gate(NodeId, Option<History>),
    /// The route ends at this node.
    Finish(NodeId),
    AnyStart,
    AnyEnd,
}

impl Vertex {
    fn at(position: Position) -> Self {
        Self::At(position.node, position.previous, position.history)
    }

    fn start(node: NodeId) -> Self {
        Self::At(node, None, None)
    }

    fn node(self) -> Option<NodeId> {
        match self {
            Self::At(node, ..) | Self::Gate(node, _) | Self::Finish(node) => Some(node),
            Self::AnyStart | Self::AnyEnd => None,
        }
    }
}

pub(super) struct Roads {
    pub network: Network,
    vertices: IndexVec<Node, Vertex>,
    steps: Vec<Step>,
    /// The steps of the arcs that have any, and of each mode.
    runs: IndexVec<Shortcut, Range<usize>>,
    services: Vec<Range<usize>>,
    has_closing: bool,
}

struct Builder<'a> {
    rules: &'a Rules<'a>,
    vertices: IndexVec<Node, Vertex>,
    numbers: FxHashMap<Vertex, Node>,
    arcs: Vec<(Node, OutArc)>,
    modes: IndexVec<ModeId, Mode>,
    task_count: usize,
    steps: Vec<Step>,
    runs: IndexVec<Shortcut, Range<usize>>,
    services: Vec<Range<usize>>,
    /// The nodes at which a task or the route may start or end.
    is_key: Vec<bool>,
    /// Those that lead to [`Vertex::AnyEnd`].
    is_end: Vec<bool>,
    meets_one_way: bool,
}

impl Roads {
    /// The error is a proof if the turn rules leave no way to take some required edge.
    pub fn new(rules: &Rules<'_>, query: &Query, demands: &Demands, control: &Control) -> Result<Self, Ending> {
        let mut builder = Builder::new(rules);
        query.listed_starts().iter().chain(query.listed_ends()).for_each(|node| builder.is_key[node.index()] = true);
        let stretches = stretches(rules, &demands.edges, &builder.is_key);
        let stretch_ends = stretches.iter().flat_map(|stretch| [stretch.from, stretch.to()]);
        let mut task_nodes: Vec<NodeId> = stretch_ends.chain(demands.stops.iter().copied()).collect();
        task_nodes.sort_unstable();
        task_nodes.dedup();
        task_nodes.iter().for_each(|node| builder.is_key[node.index()] = true);

        if query.is_round_trip() {
            builder.close_round_trip(query, &task_nodes);
        } else {
            builder.close_path(query, &task_nodes);
        }
        let closing_modes = builder.modes.len();
        builder.task_count = closing_modes.min(1);
        stretches.iter().try_for_each(|stretch| builder.add_stretch(stretch))?;
        demands.stops.iter().for_each(|&stop| builder.add_stop(stop));
        let sites = builder.explore(control)?;

        let Builder { vertices, numbers, arcs, modes, steps, runs, services, meets_one_way, .. } = builder;
        let hubs = [Vertex::AnyStart, Vertex::AnyEnd].iter().filter_map(|hub| numbers.get(hub)).copied().collect();
        let is_two_way = !rules.has_turns && !meets_one_way && closing_modes <= 1;
        let network = Network::new(digraph(vertices.len(), arcs), modes, sites, hubs, is_two_way);
        Ok(Self { network, vertices, steps, runs, services, has_closing: closing_modes > 0 })
    }

    /// The route that does these modes of the network in turn. There must be one.
    pub fn route(&self, tour: &[ModeId]) -> Claim {
        let modes = &self.network.modes;
        let mut search = Dijkstra::default();
        let mut visited = Vec::new();
        let mut steps: Vec<Step> = Vec::new();
        let mut cost = 0.0;
        for (&mode, &next) in tour.iter().zip(tour.iter().cycle().skip(1)) {
            visited.extend((!self.has_closing).then_some(modes[mode].entry));
            steps.extend(&self.steps[self.services[mode.index()].clone()]);
            cost += modes[mode].cost;
            let path = self.shortest_path(&mut search, modes[mode].exit, modes[next].entry);
            for arc in path.windows(2).filter_map(|ends| self.network.graph.arc(ends[0], ends[1])) {
                steps.extend(self.runs.get(arc.shortcut).map_or(&[][..], |run| &self.steps[run.clone()]));
                cost += arc.length;
            }
            visited.extend(path);
        }
        let start = visited.iter().find_map(|&vertex| self.vertices[vertex].node());
        let nodes = start.into_iter().chain(steps.iter().map(|&(head, _)| head)).collect();
        Claim { edges: Some(steps.iter().map(|&(_, edge)| edge).collect()), ..Claim::along_nodes(nodes, cost) }
    }

    fn shortest_path(&self, search: &mut Dijkstra, from: Node, to: Node) -> Vec<Node> {
        search.reset(self.vertices.len());
        search.reach(from, 0.0, from);
        while let Some((vertex, distance)) = search.settle().filter(|&(vertex, _)| vertex != to) {
            for arc in self.network.graph.arcs_from(vertex) {
                search.reach(arc.head, distance + arc.length, vertex);
            }
        }
        assert!(search.distance(to).is_finite(), "a tour has a path for each leg");
        search.path_to(to)
    }
}

impl<'a> Builder<'a> {
    fn new(rules: &'a Rules<'a>) -> Self {
        let node_count = rules.streets.topology.node_count();
        Self {
            rules,
            vertices: IndexVec::new(),
            numbers: FxHashMap::default(),
            arcs: Vec::new(),
            modes: IndexVec::new(),
            task_count: 0,
            steps: Vec::new(),
            runs: IndexVec::new(),
            services: Vec::new(),
            is_key: vec![false; node_count],
            is_end: vec![false; node_count],
            meets_one_way: false,
        }
    }

    fn number(&mut self, vertex: Vertex) -> Node {
        *self.numbers.entry(vertex).or_insert_with(|| self.vertices.push(vertex))
    }

    /// Adds to the task in hand.
    fn add_mode(&mut self, entry: Vertex, exit: Vertex, cost: f64, steps: &[Step]) {
        let (entry, exit) = (self.number(entry), self.number(exit));
        self.modes.push(Mode { task: TaskId::new(self.task_count), entry, exit, cost, origin: self.modes.len() });
        self.services.push(self.steps.len()..self.steps.len() + steps.len());
        self.steps.extend(steps);
    }

    fn finish_at(&self, node: NodeId) -> Vertex {
        if self.rules.is_calm(node) { Vertex::start(node) } else { Vertex::Finish(node) }
    }

    /// A round trip makes no turn at its start. Where no rule could bind that is no gain, so of all such starts on the
    /// route one is enough.
    fn close_round_trip(&mut self, query: &Query, task_nodes: &[NodeId]) {
        let rules = self.rules;
        let mut starts = query.listed_starts().to_vec();
        let on_every_route = |node: &&NodeId| task_nodes.binary_search(node).is_ok();
        if let Some(&start) = starts.iter().find(on_every_route).filter(|_| !rules.has_turns) {
            starts = vec![start];
        } else if starts.is_empty() && rules.has_turns {
            let may_start =
                |node| !rules.limits_u_turns || self.is_key[NodeId::index(node)] || rules.is_turning_node(node);
            let gaining = rules.streets.topology.nodes().filter(|&node| !rules.is_calm(node) && may_start(node));
            let calm = task_nodes.iter().find(|&&node| rules.is_calm(node));
            starts = calm.into_iter().copied().chain(gaining).collect();
        }
        for start in starts.into_iter().filter(|&start| !rules.avoids(start)) {
            self.is_key[start.index()] = true;
            self.add_mode(self.finish_at(start), Vertex::start(start), 0.0, &[]);
        }
    }

    /// A free end is best at a task.
    fn close_path(&mut self, query: &Query, task_nodes: &[NodeId]) {
        let [starts, ends] = [query.listed_starts(), query.listed_ends()].map(|listed| {
            let nodes = if listed.is_empty() { task_nodes } else { listed };
            nodes.iter().copied().filter(|&node| !self.rules.avoids(node)).collect::<Vec<_>>()
        });
        let exit = if let [start] = starts[..] { Vertex::start(start) } else { Vertex::AnyStart };
        let entry = if let [end] = ends[..] { self.finish_at(end) } else { Vertex::AnyEnd };
        self.add_mode(entry, exit, 0.0, &[]);
        for &start in starts.iter().filter(|_| exit == Vertex::AnyStart) {
            let arc = (self.number(exit), OutArc::new(self.number(Vertex::start(start)), 0.0));
            self.arcs.push(arc);
        }
        ends.iter().for_each(|end| self.is_end[end.index()] = entry == Vertex::AnyEnd);
    }

    fn add_stretch(&mut self, stretch: &Stretch) -> Result<(), Ending> {
        let (head, edge) = stretch.steps[0];
        let edge = self.rules.streets.topology.edge(edge);
        let modes_before = self.modes.len();
        if head == stretch.from {
            self.add_mode(Vertex::start(head), Vertex::start(head), edge.length, &stretch.steps);
        } else {
            self.add_direction(stretch);
            if edge.two_way {
                self.add_direction(&stretch.reversed());
            }
            self.meets_one_way |= !edge.two_way;
        }
        self.task_count += 1;
        if self.modes.len() == modes_before { Err(Ending::Proved) } else { Ok(()) }
    }

    fn add_direction(&mut self, Stretch { from, steps }: &Stretch) {
        let (rules, node) = (self.rules, *from);
        for history in rules.streets.automaton.states_at(node) {
            let start = Position { node, previous: None, history };
            let onward = |(from, sum), &step| rules.step(from, step).map(|(to, cost)| (to, sum + cost));
            if let Some((end, cost)) = steps.iter().try_fold((start, 0.0), onward) {
                let entry = if rules.forgets_direction(node) { Vertex::at(start) } else { Vertex::Gate(node, history) };
                self.add_mode(entry, Vertex::at(end), cost, steps);
            }
        }
    }

    fn add_stop(&mut self, node: NodeId) {
        for history in self.rules.streets.automaton.states_at(node) {
            self.add_mode(Vertex::At(node, None, history), Vertex::At(node, None, history), 0.0, &[]);
        }
        self.task_count += 1;
    }

    /// Finds all vertices and arcs that can be reached from those of the tasks. Returns their sites.
    fn explore(&mut self, control: &Control) -> Result<IndexVec<Node, Node>, Ending> {
        let mut first_at: FxHashMap<NodeId, Node> = FxHashMap::default();
        let mut sites: IndexVec<Node, Node> = index_vec![];
        while let Some(&vertex) = self.vertices.get(sites.next_idx()) {
            let tail = sites.next_idx();
            if control.should_stop_at(tail.index()) {
                return Err(Ending::Stopped);
            }
            let key_node = vertex.node().filter(|node| self.is_key[node.index()]);
            sites.push(key_node.map_or(tail, |node| *first_at.entry(node).or_insert(tail)));
            let Vertex::At(node, previous, history) = vertex else { continue };
            let any_end = self.is_end[node.index()].then_some(Vertex::AnyEnd);
            for free in [Vertex::Gate(node, history), Vertex::Finish(node)].into_iter().chain(any_end) {
                let head = key_node.and_then(|_| self.numbers.get(&free));
                self.arcs.extend(head.map(|&head| (tail, OutArc::new(head, 0.0))));
            }
            for &step in self.rules.streets.topology.steps_from(node) {
                self.add_run(tail, Position { node, previous, history }, step);
            }
        }
        Ok(sites)
    }

    fn add_run(&mut self, tail: Node, mut position: Position, mut step: Step) {
        let (rules, first) = (self.rules, self.steps.len());
        let topology = rules.streets.topology;
        let mut length = 0.0;
        loop {
            let Some((reached, cost)) = rules.step(position, step) else { return self.steps.truncate(first) };
            self.meets_one_way |= !topology.edge(step.1).two_way;
            self.steps.push(step);
            length += cost;
            let came_from = std::mem::replace(&mut position, reached).node;
            if self.is_key[reached.node.index()] || !rules.is_link(reached.node) {
                break;
            }
            // Turning round is of use only to get past a turn rule.
            let ways = topology.steps_from(reached.node);
            if rules.has_turns && ways.iter().any(|&way| way.0 == came_from && rules.step(reached, way).is_some()) {
                break;
            }
            step = *ways.iter().find(|way| way.0 != came_from).expect("a link leads on");
        }
        let arc = OutArc {
            head: self.number(Vertex::at(position)),
            shortcut: self.runs.push(first..self.steps.len()),
            length,
        };
        self.arcs.push((tail, arc));
    }
}
