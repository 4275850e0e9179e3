//! Turns a query that allows revisits into a tour problem on the shortest walks between its stops.
//!
//! Legs that may share nodes do not affect each other, so each can be a shortest walk. That holds under turn rules too,
//! once a stop has a *place* for each history with which it can be reached.

mod overlay;
mod places;
mod reach;
mod searches;

pub(crate) use reach::{Access, Reach};

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::digraph::{DigraphBuilder, Node, OutArc};
use crate::index::{IndexVec, index_vec};
use crate::job::Job;
use crate::problem::{Ending, Problem, Resources, Use};
use crate::requirements::Requirements;
use crate::threads::map_in_parallel;
use crate::{Graph, NodeId};
use overlay::Overlay;
use places::{END, Places, START};
use searches::Row;

/// Searches run on several threads only if together they may scan more arcs than this.
const PARALLEL_WORK: usize = 100_000;

/// What one pair of places costs, here and in the solver.
const BYTES_PER_PAIR: usize = 96;

/// The problem's nodes are the places.
pub(crate) struct Closure<'a> {
    graph: &'a Graph,
    overlay: Overlay<'a>,
    /// The vertices of the shortest walks that were kept, by their first place.
    kept_walks: IndexVec<Node, Vec<Vec<Node>>>,
}

impl<'a> Closure<'a> {
    pub fn new(graph: &'a Graph, requirements: &'a Requirements<'a>, job: &Job<'_>) -> Result<(Self, Problem), Ending> {
        let overlay = Overlay::new(graph, requirements, job.control, job.memory_limit / BYTES_PER_PAIR)?;
        let places = &overlay.places;
        let node_groups = requirements.groups.iter().map(|group| places.at_stops(group));
        let mut groups: Vec<Vec<Node>> = node_groups.chain(places.edge_groups(requirements)).collect();
        let mut sequence: Vec<Vec<Node>> = requirements.sequence.iter().map(|&stop| places.at_stops(&[stop])).collect();
        // A search for a place that nothing enters would go through the whole graph.
        for set in groups.iter_mut().chain(&mut sequence) {
            set.retain(|&place| overlay.is_entered(place));
            if set.is_empty() {
                return Err(Ending::Proved);
            }
        }

        let rows = rows_by_searching(graph, &overlay, &Successors::new(places, &groups, &sequence), job)?;
        let mut builder = DigraphBuilder::new(places.count(), rows.iter().map(|row| row.arcs.len()).sum());
        let mut kept_walks = IndexVec::new();
        for row in rows {
            if job.control.should_stop() {
                return Err(Ending::Stopped);
            }
            row.arcs.into_iter().for_each(|arc: OutArc| builder.add(arc));
            builder.finish_node();
            kept_walks.push(row.walks);
        }
        let mut problem = Problem {
            graph: builder.build(),
            resources: Resources::from_names(places.ids().map(|_| Use::<()>::Nothing)),
            source: START,
            target: END,
            groups,
            sequence,
            is_closure: true,
            outside: None,
        };
        problem.drop_implied_groups();
        Ok((Self { graph, overlay, kept_walks }, problem))
    }

    /// The user's nodes on a walk along the problem's arcs.
    pub fn expand(&self, places: &[Node]) -> Vec<NodeId> {
        let mut nodes = vec![self.overlay.requirements.query.source];
        for ends in places.windows(2) {
            for step in self.shortest_walk(ends[0], ends[1]).windows(2) {
                self.overlay.append_nodes(step[0], step[1], &mut nodes);
            }
        }
        nodes
    }

    fn shortest_walk(&self, from: Node, to: Node) -> Vec<Node> {
        let goal = self.overlay.vertex_of(to);
        match self.kept_walks[from].iter().find(|walk| walk.last() == Some(&goal)) {
            Some(walk) => walk.clone(),
            None => searches::walk_between(&self.overlay, &mut self.graph.prepared().searches.borrow(), from, to),
        }
    }
}

/// The places that can come right after each.
struct Successors {
    /// The places of the groups, which can come anywhere.
    anywhere: Vec<Node>,
    is_in_group: IndexVec<Node, bool>,
    /// The places of the sequence, and the end.
    in_sequence: Vec<Node>,
    /// For the start and the places of the sequence, those of the stops that follow them.
    next_in_sequence: IndexVec<Node, Vec<Node>>,
}

impl Successors {
    fn new(places: &Places, groups: &[Vec<Node>], sequence: &[Vec<Node>]) -> Self {
        let mut is_in_group = index_vec![false; places.count()];
        groups.iter().flatten().for_each(|&place| is_in_group[place] = true);
        let stops = [&[vec![START]], sequence, &[vec![END]]].concat();
        let mut next_in_sequence: IndexVec<Node, Vec<Node>> = index_vec![Vec::new(); places.count()];
        for two in stops.windows(2) {
            two[0].iter().for_each(|&place| next_in_sequence[place].extend(&two[1]));
        }
        let anywhere = places.ids().filter(|&place| is_in_group[place]).collect();
        Self { anywhere, is_in_group, in_sequence: stops[1..].concat(), next_in_sequence }
    }

    /// Sorted; empty for a place that no tour leaves.
    fn of(&self, place: Node) -> Vec<Node> {
        let in_sequence = if self.is_in_group[place] { &self.in_sequence } else { &self.next_in_sequence[place] };
        if in_sequence.is_empty() {
            return Vec::new();
        }
        let mut successors = [&self.anywhere[..], in_sequence].concat();
        successors.sort();
        successors.dedup();
        successors
    }
}

fn rows_by_searching(
    graph: &Graph,
    overlay: &Overlay<'_>,
    successors: &Successors,
    job: &Job<'_>,
) -> Result<Vec<Row>, Ending> {
    let count = overlay.places.count();
    let threads = if overlay.junctions.graph.arc_count() * count > PARALLEL_WORK { job.threads() } else { 1 };
    let pair_count = AtomicUsize::new(0);
    map_in_parallel(
        count,
        threads,
        || graph.prepared().searches.borrow(),
        |search, place| {
            let place = Node::new(place);
            let row =
                searches::row(overlay, search, place, &successors.of(place), job.control).ok_or(Ending::Stopped)?;
            let pairs = pair_count.fetch_add(row.arcs.len(), Ordering::Relaxed) + row.arcs.len();
            if pairs > job.memory_limit / BYTES_PER_PAIR { Err(Ending::OutOfMemory) } else { Ok(row) }
        },
    )
}
