//! The problem that the solvers here share: do each task once, in a cycle, and take shortest paths between them.
//!
//! A route that is no plain cycle has a *closing* task, which leads from its end back to its start for nothing.

use std::ops::Range;

use crate::digraph::{Digraph, DigraphBuilder, Node, OutArc};
use crate::index::{self, IndexVec, Indices, index_type};

index_type! {
    /// A stretch of required edges, a stop, or the closing.
    TaskId
}

index_type! {
    /// A task's modes are consecutive.
    ModeId
}

/// A mode of each task, in the order of a cycle. The first is one of task 0.
pub(super) type Tour = Vec<ModeId>;

/// One way to do a task: in one direction, and after one history of turns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mode {
    pub task: TaskId,
    pub entry: Node,
    pub exit: Node,
    pub cost: f64,
    /// Its index before any simplification.
    pub origin: usize,
}

pub(super) struct Network {
    pub graph: Digraph,
    pub modes: IndexVec<ModeId, Mode>,
    /// The closing, if there is one, is task 0.
    tasks: IndexVec<TaskId, Range<ModeId>>,
    /// For each vertex, the first that tasks have at the same node of the user's graph; or else itself.
    pub sites: IndexVec<Node, Node>,
    /// Vertices that stand for a choice of starts or of ends. No path goes through one.
    pub hubs: Vec<Node>,
    /// Whether every arc but the hubs' has its reverse, and so has every mode but the closing's only one.
    pub is_two_way: bool,
}

impl Network {
    /// The modes are sorted by task, and each task has one.
    pub fn new(
        graph: Digraph,
        modes: IndexVec<ModeId, Mode>,
        sites: IndexVec<Node, Node>,
        hubs: Vec<Node>,
        is_two_way: bool,
    ) -> Self {
        let mut end = ModeId::new(0);
        let range = |task: &[Mode]| {
            end += task.len();
            ModeId::new(end.index() - task.len())..end
        };
        let tasks = modes.chunk_by(|one, other| one.task == other.task).map(range).collect();
        Self { graph, modes, tasks, sites, hubs, is_two_way }
    }

    pub fn vertex_count(&self) -> usize {
        self.graph.node_count()
    }

    pub fn tasks(&self) -> impl Indices<TaskId> + use<> {
        self.tasks.indices()
    }

    pub fn modes_of(&self, task: TaskId) -> impl Indices<ModeId> + use<> {
        index::span(self.tasks[task].start, self.tasks[task].end)
    }

    pub fn first_mode(&self, task: TaskId) -> ModeId {
        self.tasks[task].start
    }

    pub fn cheapest_mode(&self, task: TaskId) -> ModeId {
        let cost = |mode: &ModeId| self.modes[*mode].cost;
        self.modes_of(task).min_by(|one, other| cost(one).total_cmp(&cost(other))).expect("a task has a mode")
    }

    /// What the tasks cost at least, with nothing between them.
    pub fn task_cost(&self) -> f64 {
        self.tasks().map(|task| self.modes[self.cheapest_mode(task)].cost).sum()
    }

    /// In a two-way network, the same task done backwards.
    pub fn opposite(&self, mode: ModeId) -> Option<ModeId> {
        let Mode { task, entry, exit, .. } = self.modes[mode];
        self.modes_of(task).find(|&other| (self.modes[other].exit, self.modes[other].entry) == (entry, exit))
    }

    /// The sites of a mode's entry and exit.
    pub fn sites_of(&self, mode: ModeId) -> [usize; 2] {
        [self.modes[mode].entry, self.modes[mode].exit].map(|vertex| self.sites[vertex].index())
    }

    /// The two sites that a task joins, whatever its mode. Only a closing with a choice of places has none.
    pub fn ends_of(&self, task: TaskId) -> Option<[usize; 2]> {
        let [one, other] = self.sites_of(self.first_mode(task));
        let joins_them = |mode| [[one, other], [other, one]].contains(&self.sites_of(mode));
        self.modes_of(task).all(joins_them).then_some([one, other])
    }

    /// Each arc's tail, head and length, in the order of the graph's arcs.
    pub fn arcs(&self) -> impl Iterator<Item = (Node, Node, f64)> + Clone + '_ {
        let from = |tail| self.graph.arcs_from(tail).iter().map(move |arc| (tail, arc.head, arc.length));
        self.graph.nodes().flat_map(from)
    }

    /// The length of all arcs and modes together.
    pub fn total_length(&self) -> f64 {
        self.graph.arcs().iter().map(|arc| arc.length).chain(self.modes.iter().map(|mode| mode.cost)).sum()
    }

    /// More than any tour costs.
    pub fn cost_limit(&self) -> f64 {
        (self.total_length() + 1.0) * (self.tasks.len() + 1) as f64
    }

    /// Rotates a cycle of all tasks into a tour.
    pub fn tour_from(&self, mut cycle: Vec<ModeId>) -> Tour {
        let first = cycle.iter().position(|&mode| self.modes[mode].task.index() == 0).expect("it has every task");
        cycle.rotate_left(first);
        cycle
    }
}

/// Each arc comes with its tail. The dearer of parallel arcs are dropped.
pub(super) fn digraph(vertex_count: usize, mut arcs: Vec<(Node, OutArc)>) -> Digraph {
    arcs.sort_by_key(|&(tail, _)| tail);
    let mut builder = DigraphBuilder::new(vertex_count, arcs.len());
    let mut arcs = arcs.into_iter().peekable();
    for vertex in index::first::<Node>(vertex_count) {
        while let Some((_, arc)) = arcs.next_if(|&(tail, _)| tail == vertex) {
            builder.add(arc);
        }
        builder.finish_node();
    }
    builder.build()
}
