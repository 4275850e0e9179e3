//! The one form of every row beyond the degrees: the borders of some sets of ports are crossed so often in all.

use crate::solvers::cutting::Network;
use crate::solvers::tours::instance::{Instance, Port};

/// Keeps every coefficient within what a certificate has room for.
pub(crate) const MOST_SETS: usize = 60;

/// Equal rows are equal values, if they come from [`Cut::new`].
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cut {
    /// Each is sorted. A comb's handle comes first.
    pub sets: Vec<Vec<Port>>,
    pub least: i32,
}

impl Cut {
    pub fn new(instance: &Instance<'_>, mut sets: Vec<Vec<Port>>, least: i32) -> Self {
        sets.iter_mut().for_each(|set| set.sort_unstable());
        sets[1..].sort_unstable();
        // The other side of a set has the same border.
        let (first, count) = (&sets[0], instance.port_count());
        if 2 * first.len() > count || 2 * first.len() == count && first[0] == 0 {
            let mut inside = first.iter().peekable();
            sets[0] = (0..count as Port).filter(|port| inside.next_if_eq(&port).is_none()).collect();
        }
        Self { sets, least }
    }

    pub fn size(&self) -> usize {
        self.sets.iter().map(Vec::len).sum()
    }
}

/// Measures cuts on a graph of the ports.
pub(crate) struct Gauge {
    network: Network,
    /// The last set that held each port.
    marks: Vec<u32>,
    mark: u32,
}

impl Gauge {
    pub fn new(network: Network) -> Self {
        Self { marks: vec![0; network.vertex_count()], network, mark: 0 }
    }

    pub fn border(&mut self, set: &[Port]) -> f64 {
        self.mark += 1;
        set.iter().for_each(|&port| self.marks[port as usize] = self.mark);
        let mut sum = 0.0;
        for &port in set {
            for (head, value) in self.network.neighbours(port) {
                sum += if self.marks[head as usize] == self.mark { 0.0 } else { value };
            }
        }
        sum
    }

    /// Negative if the cut is violated.
    pub fn slack(&mut self, cut: &Cut) -> f64 {
        cut.sets.iter().map(|set| self.border(set)).sum::<f64>() - f64::from(cut.least)
    }
}
