//! A pure tour as a cycle that visits one *terminal* of each *cluster*.
//!
//! The depot closes the cycle: it is left as the source and entered as the target. If the costs are symmetric but for
//! the ends, then those are terminals of their own, and the depot's only neighbours.
//!
//! Edges end at *ports*. With symmetric costs a terminal is one port, which a visit uses twice. Otherwise it has a port
//! to leave by and one to enter by, and a visit uses each once. So both kinds are models on undirected edges.

use super::table::{Arc, Table, Terminal};
use crate::digraph::Node;
use crate::index::{self, IndexVec, Indices, index_vec};
use crate::job::Job;
use crate::problem::{Ending, Problem, Walk};

pub(crate) const DEPOT: Terminal = Terminal::from_raw(0);

/// Decimal costs that differ by this share are one sum taken in two orders.
const SUM_ERROR: f64 = 1e-13;

/// The problem's own arc, and the master's note of it.
const BYTES_PER_ARC: usize = 24;

pub(crate) type Port = u32;
pub(crate) type Cluster = u32;

/// With symmetric costs, the tail is the lesser end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edge {
    pub tail: Terminal,
    pub head: Terminal,
}

pub(crate) struct Instance<'a> {
    pub problem: &'a Problem,
    pub table: Table,
    pub is_symmetric: bool,
    /// The depot has the source.
    nodes: IndexVec<Terminal, Node>,
    clusters: IndexVec<Terminal, Cluster>,
    /// A cluster's terminals are consecutive.
    first_members: Vec<Terminal>,
}

impl<'a> Instance<'a> {
    pub fn new(problem: &'a Problem, job: &Job<'_>) -> Result<Self, Ending> {
        let arc_count = problem.graph.arc_count();
        let mut instance = Self {
            problem,
            table: Table::Sparse(Vec::new()),
            is_symmetric: false,
            nodes: IndexVec::new(),
            clusters: IndexVec::new(),
            first_members: vec![DEPOT],
        };
        instance.add_cluster(&[problem.source]);
        problem.groups.iter().for_each(|group| instance.add_cluster(group));
        if Table::bytes_for(instance.nodes.len(), arc_count) + BYTES_PER_ARC * arc_count > job.memory_limit {
            return Err(Ending::OutOfMemory);
        }
        let goes_on = || if job.control.should_stop() { Err(Ending::Stopped) } else { Ok(()) };
        goes_on()?;
        instance.table = Table::new(instance.nodes.len(), arc_count, instance.arcs(DEPOT, DEPOT));
        goes_on()?;
        instance.use_symmetry();
        Ok(instance)
    }

    fn add_cluster(&mut self, nodes: &[Node]) {
        self.nodes.extend(nodes);
        let cluster = self.cluster_count() as Cluster;
        self.clusters.resize(self.nodes.len(), cluster);
        self.first_members.push(self.nodes.next_idx());
    }

    /// The problem's arcs between clusters, with these terminals for its ends.
    fn arcs(&self, source: Terminal, target: Terminal) -> impl Iterator<Item = Arc> + '_ {
        let Problem { graph, .. } = self.problem;
        let mut terminals = graph.for_each_node(None);
        self.nodes.iter_enumerated().for_each(|(terminal, &node)| terminals[node] = Some(terminal));
        terminals[self.problem.source] = Some(source);
        terminals[self.problem.target] = Some(target);
        let tails = self.terminals().filter(move |&tail| tail != DEPOT || source == DEPOT);
        let arcs = tails.flat_map(|tail| graph.arcs_from(self.nodes[tail]).iter().map(move |arc| (tail, arc)));
        arcs.filter_map(move |(tail, arc)| {
            let head = terminals[arc.head]?;
            let is_useful = self.clusters[tail] != self.clusters[head] && (tail, head) != (source, target);
            is_useful.then_some((tail, head, arc.length))
        })
    }

    fn use_symmetry(&mut self) {
        // A cycle of two would take one edge twice.
        if self.cluster_count() < 3 {
            return;
        }
        let (mut is_exact, mut is_round_trip) = (true, true);
        for tail in self.terminals() {
            for (head, cost) in self.table.arcs_from(tail) {
                let back = self.table.cost(head, tail);
                if cost == back {
                    continue;
                }
                is_exact = false;
                let is_whole = cost.fract() == 0.0 && back.fract() == 0.0;
                if is_whole || (cost - back).abs() > SUM_ERROR * cost {
                    if tail != DEPOT && head != DEPOT {
                        return;
                    }
                    is_round_trip = false;
                }
            }
        }
        self.is_symmetric = true;
        if is_exact {
            return;
        }
        let mut ends = [DEPOT; 2];
        if !is_round_trip {
            ends = [self.problem.source, self.problem.target].map(|end| {
                self.add_cluster(&[end]);
                Terminal::new(self.nodes.len() - 1)
            });
        }
        self.table = Table::Sparse(Vec::new());
        let closing = ends.into_iter().filter(|&end| end != DEPOT).map(|end| (DEPOT, end, 0.0));
        let arcs = self.arcs(ends[0], ends[1]).chain(closing);
        let both_ways = arcs.flat_map(|(tail, head, cost)| [(tail, head, cost), (head, tail, cost)]);
        self.table = Table::new(self.nodes.len(), self.problem.graph.arc_count(), both_ways);
    }

    pub fn terminal_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn terminals(&self) -> impl Indices<Terminal> + use<> {
        index::first(self.nodes.len())
    }

    pub fn for_each_terminal<T: Clone>(&self, value: T) -> IndexVec<Terminal, T> {
        index_vec![value; self.nodes.len()]
    }

    pub fn cluster_count(&self) -> usize {
        self.first_members.len() - 1
    }

    pub fn clusters(&self) -> std::ops::Range<Cluster> {
        0..self.cluster_count() as Cluster
    }

    #[inline]
    pub fn cluster_of(&self, terminal: Terminal) -> Cluster {
        self.clusters[terminal]
    }

    #[inline]
    pub fn members(&self, cluster: Cluster) -> impl Indices<Terminal> + use<> {
        index::span(self.first_members[cluster as usize], self.first_members[cluster as usize + 1])
    }

    /// Whether some cluster leaves a choice of terminal.
    pub fn has_choices(&self) -> bool {
        self.terminal_count() > self.cluster_count()
    }

    /// 0 or 1: the low bits of a port that tell the ports of one terminal apart.
    #[inline]
    fn side_bits(&self) -> u32 {
        u32::from(!self.is_symmetric)
    }

    pub fn port_count(&self) -> usize {
        self.nodes.len() << self.side_bits()
    }

    /// How many edges of a tour end at a port of a terminal that it visits.
    pub fn degree(&self) -> i32 {
        2 >> self.side_bits()
    }

    /// The one to leave by comes first.
    #[inline]
    pub fn ports_of(&self, terminal: Terminal) -> std::ops::Range<Port> {
        terminal.raw() << self.side_bits()..(terminal.raw() + 1) << self.side_bits()
    }

    #[inline]
    pub fn terminal_at(&self, port: Port) -> Terminal {
        Terminal::from_raw(port >> self.side_bits())
    }

    #[inline]
    pub fn ends(&self, edge: Edge) -> (Port, Port) {
        (self.ports_of(edge.tail).start, self.ports_of(edge.head).end - 1)
    }

    /// The edge that a step takes.
    #[inline]
    pub fn edge(&self, tail: Terminal, head: Terminal) -> Edge {
        if self.is_symmetric && head < tail { Edge { tail: head, head: tail } } else { Edge { tail, head } }
    }

    pub fn edges_of<'t>(&'t self, tour: &'t [Terminal]) -> impl Iterator<Item = Edge> + 't {
        tour.iter().zip(tour.iter().cycle().skip(1)).map(|(&tail, &head)| self.edge(tail, head))
    }

    #[inline]
    pub fn cost(&self, edge: Edge) -> f64 {
        self.table.cost(edge.tail, edge.head)
    }

    /// No tour costs less than the first, or more than the second: each cluster is left once.
    pub fn cost_range(&self) -> (f64, f64) {
        let range_of = |cluster| {
            let costs = self.members(cluster).flat_map(|tail| self.table.arcs_from(tail));
            costs.fold((f64::INFINITY, 0.0f64), |(least, most), (_, cost)| (least.min(cost), most.max(cost)))
        };
        self.clusters().map(range_of).fold((0.0, 0.0), |sums, range| (sums.0 + range.0, sums.1 + range.1))
    }

    /// The walk that a cycle stands for, at the cost of the problem's own arcs. `None` if one of them is missing.
    pub fn walk(&self, tour: &[Terminal]) -> Option<Walk> {
        let Problem { graph, source, target, .. } = self.problem;
        let (before, after) = tour.split_at(tour.iter().position(|&terminal| terminal == DEPOT)?);
        let mut nodes: Vec<Node> = after[1..].iter().chain(before).map(|&terminal| self.nodes[terminal]).collect();
        if nodes.first() == Some(target) {
            nodes.reverse();
        } else if nodes.first() != Some(source) {
            nodes.insert(0, *source);
            nodes.push(*target);
        }
        let lengths = nodes.windows(2).map(|step| graph.arc(step[0], step[1]).map(|arc| arc.length));
        Some(Walk { cost: lengths.sum::<Option<f64>>()?, nodes })
    }

    /// The inverse of [`walk`](Self::walk). `None` if the walk is no tour.
    pub fn tour(&self, walk: &Walk) -> Option<Vec<Terminal>> {
        let terminal_of = |node: &Node| self.terminals().skip(1).find(|&terminal| self.nodes[terminal] == *node);
        let tour: Vec<_> = [DEPOT].into_iter().chain(walk.nodes.iter().filter_map(terminal_of)).collect();
        (tour.len() == self.cluster_count()).then_some(tour)
    }
}
