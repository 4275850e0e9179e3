//! Shortest walks between places, found on the merged graph and then followed on the overlay.
//!
//! A distance on the merged graph is a lower bound. It is exact if the overlay has the same walk, which fails only where
//! the walk turns round at a merged junction. Those few goals are searched for on the overlay.

use rustc_hash::FxHashMap;

use super::overlay::Overlay;
use super::patched::PatchedGraph;
use super::searches::{self, Row};
use crate::Graph;
use crate::control::Control;
use crate::digraph::{Node, OutArc};
use crate::job::Job;
use crate::parts::Part;
use crate::paths::Dijkstra;
use crate::prepared::MergedGraph;
use crate::problem::Ending;

/// Merging takes about as long as it saves in the searches from this many places.
const FEWEST_PLACES: usize = 4;

pub(super) struct MergedOverlay<'a> {
    overlay: &'a Overlay<'a>,
    merged: &'a MergedGraph,
    graph: PatchedGraph<'a>,
}

/// For each class on a walk that was followed, the overlay's vertex there; `None` from a U-turn on.
type Followed = FxHashMap<Node, Option<Node>>;

impl<'a> MergedOverlay<'a> {
    pub fn if_it_pays(graph: &'a Graph, overlay: &'a Overlay<'a>, job: &Job<'_>) -> Result<Option<Self>, Ending> {
        if !job.uses(Part::MergedJunctions) || !graph.turns().limits_u_turns() || overlay.places.count() < FEWEST_PLACES
        {
            return Ok(None);
        }
        let merged = graph.prepared().merged(graph.topology(), job.control).ok_or(Ending::Stopped)?;
        Self::new(overlay, merged, job.control).map(Some).ok_or(Ending::Stopped)
    }

    /// `None` if told to stop.
    fn new(overlay: &'a Overlay<'a>, merged: &'a MergedGraph, control: &Control) -> Option<Self> {
        let mut this = Self { overlay, merged, graph: PatchedGraph::new(&merged.graph, overlay.places.count()) };
        for (done, (vertex, _)) in overlay.graph.replacements().enumerate() {
            if control.should_stop_at(done) {
                return None;
            }
            // A dead end with a place in it must be entered, so the classes on its way out get all their arcs too.
            let mut next = Some(this.class_of(vertex));
            while let Some(class) = next.filter(|&class| !this.graph.is_replaced(class)) {
                this.graph.replace(class, this.arcs_on_overlay(class));
                next = if this.graph.place_at(class).is_some() { None } else { merged.way_out(class) };
            }
        }
        Some(this)
    }

    fn class_of(&self, vertex: Node) -> Node {
        match self.overlay.place_at(vertex) {
            Some(place) => self.graph.vertex_of(place),
            None => self.merged.class_of(vertex),
        }
    }

    fn arcs_on_overlay(&self, class: Node) -> Vec<OutArc> {
        let vertices: Vec<Node> = match self.graph.place_at(class) {
            Some(place) => vec![self.overlay.vertex_of(place)],
            None => self.merged.vertices_of(class).collect(),
        };
        let arcs = vertices.into_iter().flat_map(|vertex| self.overlay.arcs_from(vertex));
        let mut arcs: Vec<_> = arcs.map(|arc| OutArc::new(self.class_of(arc.head), arc.length)).collect();
        arcs.sort_unstable_by_key(|arc| (arc.head, arc.length.to_bits()));
        arcs.dedup_by_key(|arc| arc.head);
        arcs
    }

    /// As [`searches::row`].
    pub fn row(&self, search: &mut Dijkstra, from: Node, goals: &[Node], job: &Job<'_>) -> Option<Row> {
        let mut row = searches::row(&self.graph, search, from, goals, job.control)?;
        let mut followed = Followed::from_iter([(self.graph.vertex_of(from), Some(self.overlay.vertex_of(from)))]);
        let mut doubtful = Vec::new();
        row.arcs.retain(|arc| {
            let is_exact = self.follow(search, self.graph.vertex_of(arc.head), &mut followed).is_some();
            doubtful.extend((!is_exact).then_some(arc.head));
            is_exact
        });
        let on_overlay = |walk: &Vec<Node>| walk.iter().map(|class| followed[class]).collect::<Option<_>>();
        row.walks = row.walks.iter().filter_map(on_overlay).collect();

        job.count(Part::MergedJunctions, row.arcs.len());
        job.count(Part::UnmergedSearches, doubtful.len());
        let rest = searches::row(&self.overlay.graph, search, from, &doubtful, job.control)?;
        row.arcs.extend(rest.arcs);
        row.arcs.sort_unstable_by_key(|arc| arc.head);
        row.walks.extend(rest.walks);
        row.work += rest.work;
        Some(row)
    }

    /// The overlay's vertex at the end of the search's walk to this class, if the overlay has that walk.
    fn follow(&self, search: &Dijkstra, goal: Node, followed: &mut Followed) -> Option<Node> {
        let mut classes = Vec::new();
        let mut last = goal;
        while !followed.contains_key(&last) {
            classes.push(last);
            last = search.parent(last);
        }
        let mut vertex = followed[&last];
        for class in classes.into_iter().rev() {
            let is_the_step = |arc: &&OutArc| {
                self.class_of(arc.head) == class && search.distance(last) + arc.length == search.distance(class)
            };
            vertex = vertex.and_then(|tail| self.overlay.arcs_from(tail).iter().find(is_the_step)).map(|arc| arc.head);
            followed.insert(class, vertex);
            last = class;
        }
        vertex
    }
}
