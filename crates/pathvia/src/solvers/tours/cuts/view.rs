//! The LP's solution on a graph in which every tour is a Hamiltonian cycle, so that every row of the travelling
//! salesman problem holds there.

use super::cut::Cut;
use crate::solvers::cutting::Link;
use crate::solvers::tours::instance::{Edge, Instance, Port};

/// A vertex is a cluster, or in a *split* view one side of it: all the ports to leave it by, or all to enter it by.
/// Every tour takes the link between the two sides, which is no edge of the LP.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    instance: &'a Instance<'a>,
    side_bits: u32,
}

impl<'a> View<'a> {
    pub fn of_clusters(instance: &'a Instance<'a>) -> Self {
        Self { instance, side_bits: 0 }
    }

    /// For asymmetric costs only.
    pub fn split(instance: &'a Instance<'a>) -> Self {
        Self { instance, side_bits: 1 }
    }

    pub fn vertex_count(&self) -> usize {
        self.instance.cluster_count() << self.side_bits
    }

    #[inline]
    pub fn vertex_at(&self, port: Port) -> u32 {
        self.instance.cluster_of(self.instance.terminal_at(port)) << self.side_bits | port & self.side_bits
    }

    /// Each pair of vertices has at most one.
    pub fn links(&self, support: &[(Edge, f64)]) -> Vec<Link> {
        let link = |&(edge, value): &(Edge, f64)| {
            let (one, other) = self.instance.ends(edge);
            let (one, other) = (self.vertex_at(one), self.vertex_at(other));
            (one.min(other), one.max(other), value)
        };
        let mut links: Vec<Link> = support.iter().map(link).collect();
        if self.side_bits > 0 {
            links.extend(self.instance.clusters().map(|cluster| (2 * cluster, 2 * cluster + 1, 1.0)));
        }
        links.sort_unstable_by_key(|link| (link.0, link.1));
        links.dedup_by(|link, kept| {
            let is_parallel = (link.0, link.1) == (kept.0, kept.1);
            kept.2 += if is_parallel { link.2 } else { 0.0 };
            is_parallel
        });
        links
    }

    /// The cut that says of these sets of vertices that their borders are crossed at least so often.
    pub fn cut(&self, sets: Vec<Vec<u32>>, mut least: i32) -> Cut {
        let instance = self.instance;
        let ports_of = |mut set: Vec<u32>| {
            if self.side_bits > 0 {
                set.sort_unstable();
                let whole_clusters = set.windows(2).filter(|pair| pair[0] ^ 1 == pair[1]).count();
                least -= (set.len() - 2 * whole_clusters) as i32;
            }
            let mut ports = Vec::with_capacity(set.len());
            for vertex in set {
                for terminal in instance.members(vertex >> self.side_bits) {
                    ports.extend(instance.ports_of(terminal).filter(|port| (port ^ vertex) & self.side_bits == 0));
                }
            }
            ports
        };
        let sets = sets.into_iter().map(ports_of).collect();
        Cut::new(instance, sets, least)
    }
}
