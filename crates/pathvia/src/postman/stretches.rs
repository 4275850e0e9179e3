//! Joins required edges into stretches that some best route takes from end to end.
//!
//! A route that turns round inside a stretch covers the rest from the other end, and turns round there too. Going all
//! the way and back costs the same. That needs the freedom to turn round, so the nodes nearby must be calm.

use super::rules::Rules;
use crate::topology::Step;
use crate::{EdgeId, NodeId};

pub(super) struct Stretch {
    pub from: NodeId,
    /// Not empty.
    pub steps: Vec<Step>,
}

impl Stretch {
    pub fn to(&self) -> NodeId {
        self.steps[self.steps.len() - 1].0
    }

    pub fn reversed(&self) -> Self {
        let tails = std::iter::once(self.from).chain(self.steps.iter().map(|&(head, _)| head));
        let mut steps: Vec<Step> = tails.zip(&self.steps).map(|(tail, &(_, edge))| (tail, edge)).collect();
        steps.reverse();
        Self { from: self.to(), steps }
    }
}

/// No stretch goes through a pinned node.
pub(super) fn stretches(rules: &Rules<'_>, edges: &[EdgeId], is_pinned: &[bool]) -> Vec<Stretch> {
    let topology = rules.streets.topology;
    let mut is_required = vec![false; topology.edges.len()];
    edges.iter().for_each(|edge| is_required[edge.index()] = true);
    let is_inner = |node: NodeId| {
        let fits = |(neighbour, edge): Step| is_required[edge.index()] && rules.is_calm(neighbour);
        !is_pinned[node.index()] && rules.is_link(node) && rules.is_calm(node) && topology.steps_at(node).all(fits)
    };
    let mut is_done = vec![false; topology.edges.len()];
    let mut stretches = Vec::new();
    // What the first pass leaves are rings with no other node.
    for is_ring in [false, true] {
        for &edge in edges {
            let (from, to) = (topology.edge(edge).from, topology.edge(edge).to);
            let starts = [(from, to), (to, from)].into_iter().take(1 + usize::from(topology.edge(edge).two_way));
            let start = { starts }.find(|&(from, _)| !is_done[edge.index()] && (is_ring || !is_inner(from)));
            let Some((from, to)) = start else { continue };
            let mut steps = Vec::new();
            let mut next = Some((to, edge));
            while let Some((head, edge)) = next {
                is_done[edge.index()] = true;
                steps.push((head, edge));
                let onward = topology.steps_from(head).iter().copied().take_while(|_| is_inner(head));
                next = { onward }.find(|(_, edge)| !is_done[edge.index()]);
            }
            stretches.push(Stretch { from, steps });
        }
    }
    stretches
}
