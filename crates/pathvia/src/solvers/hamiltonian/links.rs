//! The steps that a Hamiltonian path may take, and those that it must.

use super::shape::Shape;
use crate::digraph::Node;
use crate::index::IndexVec;
use crate::problem::Problem;

pub(super) struct Links {
    /// In a two-way graph these are all neighbours, with the source and the target.
    pub onward: IndexVec<Node, Vec<Node>>,
    /// Whether a stretch between the terminals can always be turned round.
    pub is_two_way: bool,
    /// The neighbours that every Hamiltonian path has next to each node. Only a two-way graph gets any.
    pub forced: IndexVec<Node, Vec<Node>>,
    /// On a whole path, with both terminals.
    pub node_count: usize,
}

impl Links {
    /// `None` if the degrees leave no Hamiltonian path through the shape's required steps.
    pub fn new(problem: &Problem, shape: &Shape) -> Option<Self> {
        let &Problem { ref graph, source, target, .. } = problem;
        let nodes: Vec<Node> = graph.nodes().filter(|&node| shape.is_required[node]).collect();
        let mut onward = graph.for_each_node(Vec::new());
        let (mut backward, forced) = (onward.clone(), onward.clone());
        for &tail in &nodes {
            for arc in graph.arcs_from(tail).iter().filter(|arc| shape.is_required[arc.head]) {
                onward[tail].push(arc.head);
                backward[arc.head].push(tail);
            }
            onward[tail].sort_unstable();
        }
        let is_cut_off =
            |&node: &Node| node != target && onward[node].is_empty() || node != source && backward[node].is_empty();
        let has_required_steps = shape.required_steps.iter().all(|(tail, head)| onward[*tail].contains(head));
        (has_required_steps && !nodes.iter().any(is_cut_off)).then_some(())?;
        let is_inner = |node: &&Node| **node != source && **node != target;
        let is_symmetric_at =
            |&node: &Node| onward[node].iter().filter(is_inner).eq(backward[node].iter().filter(is_inner));
        let is_two_way = nodes.iter().filter(is_inner).all(is_symmetric_at);
        let mut links = Self { onward, is_two_way, forced, node_count: nodes.len() };
        if !is_two_way {
            for &(tail, head) in &shape.required_steps {
                backward[head].iter().for_each(|&other| links.onward[other].retain(|&next| next != head));
                links.onward[tail] = vec![head];
            }
            return Some(links);
        }
        links.onward[target] = std::mem::take(&mut backward[target]);
        for next in links.onward[source].clone().into_iter().filter(|&next| next != target) {
            links.onward[next].push(source);
        }
        for &(tail, head) in &shape.required_steps {
            links.forced[tail].push(head);
            links.forced[head].push(tail);
        }
        links.propagate(nodes, |node| if is_inner(&&node) { 2 } else { 1 })?;
        Some(links)
    }

    /// A node with no neighbour to spare is forced to them all, and one with enough forced neighbours loses the others.
    fn propagate(&mut self, mut pending: Vec<Node>, degree_of: impl Fn(Node) -> usize) -> Option<()> {
        while let Some(node) = pending.pop() {
            let (least, degree, most) = (self.forced[node].len(), degree_of(node), self.onward[node].len());
            (least <= degree && degree <= most).then_some(())?;
            if least != degree && most != degree {
                continue;
            }
            for other in self.onward[node].clone() {
                if self.forced[node].contains(&other) {
                    continue;
                }
                for (one, other) in [(node, other), (other, node)] {
                    if most == degree {
                        self.forced[one].push(other)
                    } else {
                        self.onward[one].retain(|&next| next != other)
                    }
                }
                pending.push(other);
            }
        }
        Some(())
    }
}
