//! Minimum-cost flows, by successive shortest paths. Each search ends at the nearest vertex that lacks flow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::lists::Lists;
use crate::control::Control;

pub(super) const UNLIMITED: i64 = i64::MAX;

const SEARCHES_BETWEEN_LOOKS: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct FlowArc {
    pub ends: [usize; 2],
    /// Not negative.
    pub cost: i64,
    pub capacity: i64,
}

pub(super) struct Flow {
    pub amounts: Vec<i64>,
    /// No arc with room left costs less than the rise in potential along it.
    pub potentials: Vec<i64>,
}

struct Router<'a> {
    arcs: &'a [FlowArc],
    steps: Lists<(u32, u32)>,
    flow: Flow,
    excess: Vec<i64>,
    /// For each vertex that the search in hand has reached, its distance and the arc to it.
    labels: Vec<Option<(i64, u32)>>,
    reached: Vec<usize>,
}

/// Sends each vertex's excess to those where it is negative, as far as there are paths. `None` if told to stop.
pub(super) fn cheapest_flow(arcs: &[FlowArc], excess: Vec<i64>, control: &Control) -> Option<Flow> {
    let count = excess.len();
    let mut router = Router {
        arcs,
        steps: Lists::of_edges(count, arcs.iter().map(|arc| arc.ends)),
        flow: Flow { amounts: vec![0; arcs.len()], potentials: vec![0; count] },
        excess,
        labels: vec![None; count],
        reached: Vec::new(),
    };
    let mut searches = 0_usize;
    // Sources in the order of the map would push a growing front of unmet demand before them.
    let mut sources: Vec<usize> = (0..count).filter(|&vertex| router.excess[vertex] > 0).collect();
    sources.shuffle(&mut ChaCha8Rng::seed_from_u64(0));
    for source in sources {
        while router.excess[source] > 0 {
            searches += 1;
            if searches.is_multiple_of(SEARCHES_BETWEEN_LOOKS) && control.should_stop() {
                return None;
            }
            let Some(sink) = router.search(source) else { break };
            router.augment(source, sink);
        }
    }
    Some(router.flow)
}

impl Router<'_> {
    /// The room and the cost of an arc, when it is taken from this end.
    fn residual(&self, from: usize, arc: usize) -> (i64, i64) {
        let (FlowArc { ends, cost, capacity }, amount) = (self.arcs[arc], self.flow.amounts[arc]);
        if from == ends[0] { (capacity - amount, cost) } else { (amount, -cost) }
    }

    /// Returns the nearest vertex that lacks flow, and makes the way there cost nothing.
    fn search(&mut self, source: usize) -> Option<usize> {
        self.reached.drain(..).for_each(|vertex| self.labels[vertex] = None);
        self.labels[source] = Some((0, 0));
        self.reached.push(source);
        // Ties go to the vertex that was reached first, which keeps a search among arcs that cost nothing local.
        let mut queue = BinaryHeap::from([Reverse((0, 0, source))]);
        let (length, sink) = loop {
            let Reverse((distance, _, vertex)) = queue.pop()?;
            if self.excess[vertex] < 0 {
                break (distance, vertex);
            }
            let is_current = self.labels[vertex].is_some_and(|(label, _)| label == distance);
            for &(head, arc) in self.steps[vertex].iter().take_while(|_| is_current) {
                let (head, (room, cost)) = (head as usize, self.residual(vertex, arc as usize));
                let further = distance + cost + self.flow.potentials[vertex] - self.flow.potentials[head];
                if room > 0 && self.labels[head].is_none_or(|(label, _)| further < label) {
                    self.reached.extend(self.labels[head].is_none().then_some(head));
                    self.labels[head] = Some((further, arc));
                    queue.push(Reverse((further, self.reached.len(), head)));
                }
            }
        };
        for &vertex in &self.reached {
            self.flow.potentials[vertex] += self.labels[vertex].map_or(0, |(distance, _)| (distance - length).min(0));
        }
        Some(sink)
    }

    fn augment(&mut self, source: usize, sink: usize) {
        let mut path = Vec::new();
        let mut vertex = sink;
        while let Some((_, arc)) = self.labels[vertex].filter(|_| vertex != source) {
            let [tail, head] = self.arcs[arc as usize].ends;
            vertex = if vertex == head { tail } else { head };
            path.push((vertex, arc as usize));
        }
        let rooms = path.iter().map(|&(from, arc)| self.residual(from, arc).0);
        let amount = rooms.fold(self.excess[source].min(-self.excess[sink]), i64::min);
        for (from, arc) in path {
            self.flow.amounts[arc] += if from == self.arcs[arc].ends[0] { amount } else { -amount };
        }
        self.excess[source] -= amount;
        self.excess[sink] += amount;
    }
}
