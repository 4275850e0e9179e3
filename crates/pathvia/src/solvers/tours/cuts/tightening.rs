//! Lowers a comb's slack by moving one vertex at a time into or out of its sets, as Applegate, Bixby, Chvátal and Cook
//! tighten their cuts. Moves that gain nothing, or lose a little, are tried too, because they open the way to others.

use std::collections::BinaryHeap;

use super::comb::Comb;
use crate::solvers::cutting::Network;

/// The search ends after this many moves without a new least slack, or once it is this far above that.
const PATIENCE: usize = 30;
const MOST_LOSS: f64 = 0.6;

/// Gains are compared in steps of this size.
const GRAIN: f64 = 1e-5;

const NO_TOOTH: u8 = u8::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Label {
    in_handle: bool,
    tooth: u8,
}

const OUTSIDE: Label = Label { in_handle: false, tooth: NO_TOOTH };

#[derive(Clone, Copy)]
struct Vertex {
    label: Label,
    has_moved: bool,
    /// When its best move was last worked out; 0 if never.
    stamp: u32,
    best_move: Label,
}

const UNTOUCHED: Vertex = Vertex { label: OUTSIDE, has_moved: false, stamp: 0, best_move: OUTSIDE };

pub(crate) struct Tightener<'a> {
    network: &'a Network,
    vertices: Vec<Vertex>,
    touched: Vec<u32>,
    /// For each tooth, how many of its vertices are outside the handle, and how many in it.
    sizes: Vec<[u32; 2]>,
    /// Gains in grains, with their stamps and vertices. Among equals the latest is first, which follows a path to its end.
    moves: BinaryHeap<(i32, u32, u32)>,
    clock: u32,
}

impl<'a> Tightener<'a> {
    pub fn new(network: &'a Network) -> Self {
        let vertices = vec![UNTOUCHED; network.vertex_count()];
        Self { network, vertices, touched: Vec::new(), sizes: Vec::new(), moves: BinaryHeap::new(), clock: 0 }
    }

    /// Takes a valid comb. Returns the best one found, if its slack is below `limit`.
    pub fn tighten(&mut self, comb: &Comb, limit: f64) -> Option<Comb> {
        let mut slack = self.load(comb);
        let mut least = slack;
        let mut since_least = Vec::new();
        while let Some((gain, stamp, vertex)) = self.moves.pop().filter(|_| since_least.len() < PATIENCE) {
            let Vertex { label, best_move, stamp: latest, .. } = self.vertices[vertex as usize];
            if stamp != latest || label.tooth != NO_TOOTH && *self.size_of(label) == 1 {
                continue;
            }
            slack -= f64::from(gain) * GRAIN;
            if slack > least + MOST_LOSS {
                break;
            }
            self.relabel(vertex, best_move);
            self.vertices[vertex as usize].has_moved = true;
            since_least.push((vertex, label));
            if slack < least - 10.0 * GRAIN {
                least = slack;
                since_least.clear();
            }
            self.network.neighbours(vertex).for_each(|(neighbour, _)| self.rate(neighbour));
        }
        since_least.into_iter().for_each(|(vertex, label)| self.vertices[vertex as usize].label = label);
        (least < limit).then(|| self.comb())
    }

    /// Returns the slack.
    fn load(&mut self, comb: &Comb) -> f64 {
        self.touched.drain(..).for_each(|vertex| self.vertices[vertex as usize] = UNTOUCHED);
        self.moves.clear();
        self.sizes.clear();
        self.sizes.resize(comb.teeth.len(), [0; 2]);
        self.clock = 1;
        comb.handle.iter().for_each(|&vertex| self.relabel(vertex, Label { in_handle: true, tooth: NO_TOOTH }));
        for (members, tooth) in comb.teeth.iter().zip(0..) {
            members.iter().for_each(|&vertex| self.relabel(vertex, Label { tooth, ..self.label(vertex) }));
        }
        let mut crossings = 0.0;
        for place in 0..self.touched.len() {
            let vertex = self.touched[place];
            let label = self.label(vertex);
            for (neighbour, value) in self.network.neighbours(vertex) {
                let other = self.label(neighbour);
                if other == label {
                    continue;
                }
                crossings += if label.in_handle && !other.in_handle { value } else { 0.0 };
                crossings += if label.tooth != NO_TOOTH && label.tooth != other.tooth { value } else { 0.0 };
                for end in [vertex, neighbour] {
                    if self.vertices[end as usize].stamp <= 1 {
                        self.rate(end);
                    }
                }
            }
        }
        crossings - f64::from(comb.least())
    }

    #[inline]
    fn label(&self, vertex: u32) -> Label {
        self.vertices[vertex as usize].label
    }

    fn size_of(&mut self, label: Label) -> &mut u32 {
        &mut self.sizes[usize::from(label.tooth)][usize::from(label.in_handle)]
    }

    fn touch(&mut self, vertex: u32) {
        if std::mem::replace(&mut self.vertices[vertex as usize].stamp, self.clock) == 0 {
            self.touched.push(vertex);
        }
    }

    fn relabel(&mut self, vertex: u32, label: Label) {
        self.touch(vertex);
        let old = std::mem::replace(&mut self.vertices[vertex as usize].label, label);
        if old.tooth != NO_TOOTH {
            *self.size_of(old) -= 1;
        }
        if label.tooth != NO_TOOTH {
            *self.size_of(label) += 1;
        }
    }

    /// Queues the vertex's best move.
    fn rate(&mut self, vertex: u32) {
        let Vertex { label, has_moved, .. } = self.vertices[vertex as usize];
        if has_moved {
            return;
        }
        let links = self.network.neighbours(vertex).map(|(neighbour, value)| (self.label(neighbour), value));
        // What the vertex's links add to the borders of the teeth, if it is in this one.
        let tooth_cost = |tooth: u8| {
            let signed = links.clone().map(|(other, value)| if other.tooth == tooth { -value } else { value });
            if tooth == NO_TOOTH { 0.0 } else { signed.sum::<f64>() }
        };
        let crossing = |(other, value): (Label, f64)| if other.in_handle == label.in_handle { -value } else { value };
        let handle_gain: f64 = links.clone().map(crossing).sum();
        let own_cost = tooth_cost(label.tooth);
        let mut best = (handle_gain, Label { in_handle: !label.in_handle, ..label });
        let teeth = links.clone().map(|(other, _)| other.tooth).filter(|&tooth| tooth != NO_TOOTH).chain([NO_TOOTH]);
        for tooth in teeth.filter(|&tooth| tooth != label.tooth) {
            let gain = own_cost - tooth_cost(tooth) + handle_gain.max(0.0);
            if gain > best.0 {
                best = (gain, Label { in_handle: label.in_handle != (handle_gain > 0.0), tooth });
            }
        }
        self.clock += 1;
        self.touch(vertex);
        self.vertices[vertex as usize].best_move = best.1;
        if best.0 > -MOST_LOSS {
            self.moves.push(((best.0 / GRAIN + 0.5f64.copysign(best.0)) as i32, self.clock, vertex));
        }
    }

    fn comb(&self) -> Comb {
        let mut comb = Comb { handle: Vec::new(), teeth: vec![Vec::new(); self.sizes.len()] };
        for &vertex in &self.touched {
            let label = self.label(vertex);
            comb.handle.extend(label.in_handle.then_some(vertex));
            comb.teeth.get_mut(usize::from(label.tooth)).into_iter().for_each(|tooth| tooth.push(vertex));
        }
        comb
    }
}
