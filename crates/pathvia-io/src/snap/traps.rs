//! Finds the nodes that forbidden turns cut off, such as those of a slip road from which every allowed turn leads off
//! the map. Only turns of three nodes are heeded: the solver has the last word on what can be reached.

use std::collections::HashSet;

use pathvia::{Graph, NodeId};

/// A root may itself be trapped, and then seems to be cut off from nearly all.
const ROOTS_TRIED: usize = 3;

/// An edge in one direction.
#[derive(Clone, Copy)]
struct Arc {
    tail: NodeId,
    head: NodeId,
}

/// The indices of the arcs at each node, all in one list.
struct ArcsByNode {
    first: Vec<usize>,
    arcs: Vec<usize>,
}

impl ArcsByNode {
    fn new(node_count: usize, arcs: &[Arc], end: fn(&Arc) -> NodeId) -> Self {
        let mut first = vec![0; node_count + 1];
        arcs.iter().for_each(|arc| first[end(arc).index() + 1] += 1);
        (0..node_count).for_each(|node| first[node + 1] += first[node]);
        let (mut next, mut sorted) = (first.clone(), vec![0; arcs.len()]);
        for (index, arc) in arcs.iter().enumerate() {
            let slot = &mut next[end(arc).index()];
            sorted[*slot] = index;
            *slot += 1;
        }
        Self { first, arcs: sorted }
    }

    fn at(&self, node: NodeId) -> &[usize] {
        &self.arcs[self.first[node.index()]..self.first[node.index() + 1]]
    }
}

pub(super) struct Traps {
    arcs: Vec<Arc>,
    leaving: ArcsByNode,
    entering: ArcsByNode,
    forbidden: HashSet<[NodeId; 3]>,
    /// By node: whether any turn there is forbidden, which spares most look-ups.
    is_restricted: Vec<bool>,
    limits_u_turns: bool,
}

impl Traps {
    /// `None` if the graph forbids no turn of three nodes.
    pub fn new(graph: &Graph) -> Option<Self> {
        let turns = graph.turns().iter().filter(|(_, cost)| cost.is_none());
        let forbidden: HashSet<[NodeId; 3]> = turns.filter_map(|(nodes, _)| nodes.try_into().ok()).collect();
        if forbidden.is_empty() {
            return None;
        }
        let mut is_restricted = vec![false; graph.node_count()];
        forbidden.iter().for_each(|[_, via, _]| is_restricted[via.index()] = true);
        let arcs = graph.nodes().flat_map(|tail| graph.steps_from(tail).map(move |(head, _)| Arc { tail, head }));
        let arcs: Vec<_> = arcs.filter(|arc| arc.tail != arc.head).collect();
        Some(Self {
            leaving: ArcsByNode::new(graph.node_count(), &arcs, |arc| arc.tail),
            entering: ArcsByNode::new(graph.node_count(), &arcs, |arc| arc.head),
            arcs,
            forbidden,
            is_restricted,
            limits_u_turns: graph.turns().limits_u_turns(),
        })
    }

    /// Keeps those nodes of a strongly connected component that a round trip from most of it can stop at.
    pub fn remove_from(&self, component: &mut Vec<NodeId>) {
        let roots = component.iter().step_by(component.len().div_ceil(ROOTS_TRIED));
        let free = roots.map(|&root| self.stops_from(root, component)).find(|free| 2 * free.len() > component.len());
        if let Some(free) = free {
            *component = free;
        }
    }

    /// Those of the nodes that a round trip from the root can have as its only stop, where it may turn back.
    fn stops_from(&self, root: NodeId, nodes: &[NodeId]) -> Vec<NodeId> {
        let onward = |arc: usize| self.leaving.at(self.arcs[arc].head);
        let back = |arc: usize| self.entering.at(self.arcs[arc].tail);
        let is_reached = self.search(self.leaving.at(root), onward, |arc, next| self.may_drive(arc, next));
        let leads_home = self.search(self.entering.at(root), back, |arc, previous| self.may_drive(previous, arc));
        let may_leave = |node, arrival| {
            self.leaving
                .at(node)
                .iter()
                .any(|&departure| leads_home[departure] && !self.is_forbidden(arrival, departure))
        };
        let is_free =
            |&node: &NodeId| self.entering.at(node).iter().any(|&arc| is_reached[arc] && may_leave(node, arc));
        nodes.iter().copied().filter(is_free).collect()
    }

    /// By arc: whether it is found from the first ones.
    fn search<'a>(
        &self,
        first: &[usize],
        neighbours: impl Fn(usize) -> &'a [usize],
        may_step: impl Fn(usize, usize) -> bool,
    ) -> Vec<bool> {
        let (mut is_found, mut stack) = (vec![false; self.arcs.len()], first.to_vec());
        first.iter().for_each(|&arc| is_found[arc] = true);
        while let Some(arc) = stack.pop() {
            for &next in neighbours(arc) {
                if !is_found[next] && may_step(arc, next) {
                    is_found[next] = true;
                    stack.push(next);
                }
            }
        }
        is_found
    }

    fn is_forbidden(&self, arrival: usize, departure: usize) -> bool {
        let Arc { tail, head } = self.arcs[arrival];
        self.is_restricted[head.index()] && self.forbidden.contains(&[tail, head, self.arcs[departure].head])
    }

    /// Whether one arc may follow the other at a node that is no stop.
    fn may_drive(&self, arrival: usize, departure: usize) -> bool {
        let Arc { tail, head } = self.arcs[arrival];
        let leads_back = |&arc: &usize| self.arcs[arc].head == tail;
        let is_barred_u_turn =
            self.limits_u_turns && leads_back(&departure) && !self.leaving.at(head).iter().all(leads_back);
        !is_barred_u_turn && !self.is_forbidden(arrival, departure)
    }
}
