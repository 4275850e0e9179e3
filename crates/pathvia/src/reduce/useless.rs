//! Finds arcs that no elementary solution can take.

use super::dominators::DominatorTree;
use crate::control::Control;
use crate::digraph::{Digraph, Node};
use crate::index::IndexVec;
use crate::problem::Problem;

/// For each arc, whether it survives. `None` if told to stop.
pub(super) fn usable_arcs(problem: &Problem, control: &Control) -> Option<Vec<bool>> {
    let reversed = problem.graph.reversed();
    let mut usable = arcs_on_simple_paths(problem, &reversed, control)?;
    // The only arc into a node of every solution is in every solution, so its tail takes no other
    // unless it may be visited again. Likewise for the only arc out.
    let forced_head = forced_neighbours(problem, &reversed);
    let forced_tail = forced_neighbours(problem, &problem.graph);
    for tail in problem.graph.nodes() {
        for index in problem.graph.arc_range(tail) {
            let head = problem.graph.arcs()[index].head;
            usable[index] &= forced_head[tail].is_none_or(|forced| forced == head)
                && forced_tail[head].is_none_or(|forced| forced == tail);
        }
    }
    Some(usable)
}

/// For each node, a node of every solution whose only arc in `graph` leads to it.
fn forced_neighbours(problem: &Problem, graph: &Digraph) -> IndexVec<Node, Option<Node>> {
    let mut forced = graph.for_each_node(None);
    for mut node in problem.required_nodes() {
        while let [only] = graph.arcs_from(node)
            && forced[only.head].is_none()
            && problem.resources.of(only.head).is_some()
        {
            forced[only.head] = Some(node);
            node = only.head;
        }
    }
    forced
}

/// An arc is useless if a node with a resource lies on every walk from the source to its tail and on every walk
/// from its head to the target: a path that took the arc would visit that node twice. This removes all that
/// is off the source-target chain of the block-cut tree, and the dead ends that one-way arcs make.
fn arcs_on_simple_paths(problem: &Problem, reversed: &Digraph, control: &Control) -> Option<Vec<bool>> {
    let graph = &problem.graph;
    let before = DominatorTree::new(graph, reversed, problem.source, control)?;
    let after = DominatorTree::new(reversed, graph, problem.target, control)?;
    let is_limited = |node: Node| problem.resources.of(node).is_some();
    let mut usable = vec![false; graph.arc_count()];
    // The dominators of the current tail that stand after some other node, and the nodes they stand after.
    let mut gates: Vec<Node> = Vec::new();
    let mut behind_gates = RangeCounts::new(graph.node_count());
    for (step, &tail) in before.preorder().iter().enumerate() {
        if control.should_stop_at(step) {
            return None;
        }
        while let Some(gate) = gates.pop_if(|gate| !before.dominates(*gate, tail)) {
            behind_gates.add(after.subtree(gate), -1);
        }
        if is_limited(tail) && after.subtree(tail).len() > 1 {
            gates.push(tail);
            behind_gates.add(after.subtree(tail), 1);
        }
        for index in graph.arc_range(tail) {
            let head = graph.arcs()[index].head;
            let returns_to_head = is_limited(head) && before.dominates(head, tail);
            let returns_to_gate = || !gates.is_empty() && behind_gates.at(after.subtree(head).start) > 0;
            usable[index] = after.reaches(head) && !returns_to_head && !returns_to_gate();
        }
    }
    Some(usable)
}

/// A Fenwick tree that counts the ranges over each place.
struct RangeCounts(Vec<i32>);

impl RangeCounts {
    fn new(places: usize) -> Self {
        Self(vec![0; places + 1])
    }

    fn add(&mut self, range: std::ops::Range<u32>, amount: i32) {
        for (place, amount) in [(range.start, amount), (range.end, -amount)] {
            let mut index = place as usize + 1;
            while index < self.0.len() {
                self.0[index] += amount;
                index += 1 << index.trailing_zeros();
            }
        }
    }

    fn at(&self, place: u32) -> i32 {
        let (mut index, mut count) = (place as usize + 1, 0);
        while index > 0 {
            count += self.0[index];
            index &= index - 1;
        }
        count
    }
}
