//! Recognises a problem whose solutions are Hamiltonian paths that all cost the same.

use rustc_hash::FxHashMap;

use crate::digraph::Node;
use crate::index::IndexVec;
use crate::problem::Problem;

/// Every node that an arc leads to is required, or is the midpoint of a step between two that are. All the steps into
/// one node are equally long.
pub(super) struct Shape {
    pub cost: f64,
    pub is_required: IndexVec<Node, bool>,
    /// For each required edge, one step that takes it.
    pub required_steps: Vec<(Node, Node)>,
    midpoints: FxHashMap<(Node, Node), Node>,
}

impl Shape {
    pub fn of(problem: &Problem) -> Option<Self> {
        let Problem { graph, resources, groups, .. } = problem;
        let is_plain = !(problem.is_closure || problem.has_side_constraints() || resources.is_shared());
        (is_plain && problem.sequence.is_empty() && problem.outside.is_none()).then_some(())?;
        let mut is_required = graph.for_each_node(false);
        problem.required_nodes().for_each(|node| is_required[node] = true);
        let mut lengths_into = graph.for_each_node(None);
        let mut steps = FxHashMap::default();
        for tail in graph.nodes().filter(|&node| is_required[node]) {
            for arc in graph.arcs_from(tail) {
                let (head, length) = match graph.arcs_from(arc.head) {
                    _ if is_required[arc.head] => (arc.head, arc.length),
                    [onward] if is_required[onward.head] => {
                        steps.insert(arc.head, (tail, onward.head)).is_none().then_some(())?;
                        (onward.head, arc.length + onward.length)
                    }
                    _ => return None,
                };
                (resources.of(head).is_some() && *lengths_into[head].get_or_insert(length) == length).then_some(())?;
            }
        }
        let choices = groups.iter().filter(|group| !group.iter().any(|&node| is_required[node]));
        let required_steps =
            choices.map(|group| group.iter().find_map(|node| steps.get(node).copied())).collect::<Option<_>>()?;
        let midpoints = steps.into_iter().map(|(midpoint, step)| (step, midpoint)).collect();
        Some(Self { cost: lengths_into.iter().flatten().sum(), is_required, required_steps, midpoints })
    }

    /// Turns a path of required nodes into a walk that passes each midpoint that it can.
    pub fn with_midpoints(&self, path: &[Node]) -> Vec<Node> {
        let steps =
            path.windows(2).flat_map(|step| self.midpoints.get(&(step[0], step[1])).into_iter().chain([&step[1]]));
        path.first().into_iter().chain(steps).copied().collect()
    }
}
