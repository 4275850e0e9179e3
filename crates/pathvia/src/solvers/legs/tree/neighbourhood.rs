//! The parts of the graph that probes look at.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::digraph::{Node, OutArc};
use crate::index::IndexVec;
use crate::paths::Heap;
use crate::problem::Problem;
use crate::solvers::legs::model::Model;

/// A district has at most this many arcs in and out. With more, free travel outside leaves room for nearly any stops.
const MOST_BORDER_ARCS: usize = 8;

/// The walk's ends and some nodes round a centre, each with the other users of its resource.
#[derive(Default)]
pub(super) struct Neighbourhood {
    pub nodes: IndexVec<Node, Node>,
    pub local: FxHashMap<Node, Node>,
}

impl Neighbourhood {
    /// The nodes that are the fewest arcs away. It follows the long ramps of an interchange.
    pub fn by_arcs(model: &Model<'_>, centre: Node, size: usize) -> Self {
        let mut neighbourhood = Self::default();
        neighbourhood.keep(model.problem, centre);
        let mut scanned = Node::new(0);
        while let Some(&node) = neighbourhood.nodes.get(scanned).filter(|_| neighbourhood.nodes.len() < size) {
            streets_at(model, node).take(size).for_each(|arc| neighbourhood.keep(model.problem, arc.head));
            scanned += 1;
        }
        neighbourhood.with_ends(model.problem)
    }

    /// The nearest nodes, as many between half the size and all of it as have the fewest arcs across their border. It
    /// stops at the bridges of an island. `None` if that border is not narrow.
    pub fn of_district(model: &Model<'_>, centre: Node, size: usize) -> Option<Self> {
        let problem = model.problem;
        let (mut nearest, mut is_inside) = (Vec::new(), FxHashSet::default());
        let mut heap = Heap::default();
        heap.push(0.0, centre);
        // The ends are always kept, and a free one is next to every node.
        let is_end = |node: Node| node == problem.source || node == problem.target;
        let mut border = 0usize;
        let mut narrowest = None;
        while let Some((distance, node)) = heap.pop().filter(|_| nearest.len() < size) {
            if is_end(node) || !is_inside.insert(node) {
                continue;
            }
            nearest.push(node);
            for arc in streets_at(model, node).filter(|arc| !is_end(arc.head) && arc.head != node) {
                if is_inside.contains(&arc.head) {
                    border -= 1;
                } else {
                    border += 1;
                    heap.push(distance + arc.length, arc.head);
                }
            }
            if 2 * nearest.len() > size && narrowest.is_none_or(|(least, _)| border <= least) {
                narrowest = Some((border, nearest.len()));
            }
        }
        let (_, count) = narrowest.filter(|&(border, _)| border <= MOST_BORDER_ARCS)?;
        let mut neighbourhood = Self::default();
        nearest[..count].iter().for_each(|&node| neighbourhood.keep(problem, node));
        Some(neighbourhood.with_ends(problem))
    }

    fn with_ends(mut self, problem: &Problem) -> Self {
        self.keep(problem, problem.source);
        self.keep(problem, problem.target);
        self
    }

    fn keep(&mut self, problem: &Problem, node: Node) {
        for copy in problem.resources.copies(node) {
            self.local.entry(copy).or_insert_with(|| self.nodes.push(copy));
        }
    }
}

/// The arcs out of the node and those into it, turned round.
fn streets_at<'a>(model: &'a Model<'_>, node: Node) -> impl Iterator<Item = &'a OutArc> {
    let arcs = model.graph().arcs_from(node).iter().chain(model.reversed().arcs_from(node));
    let outside = model.problem.outside;
    arcs.filter(move |arc| Some(arc.head) != outside)
}
