//! How a cut is written as a row.
//!
//! By the degree rows, the border of a set is the degrees of its ports less twice the edges inside it. Each set is
//! stated in whichever way has fewer entries, so a tooth of two terminals takes one.

use std::rc::Rc;

use crate::lp::Entries;
use crate::solvers::cutting::Bounds;
use crate::solvers::tours::cuts::Cut;
use crate::solvers::tours::instance::{Edge, Instance, Port};

pub(crate) struct Statement {
    pub cut: Rc<Cut>,
    /// For each set, whether it is stated by its inside.
    pub by_inside: Vec<bool>,
    /// The row's bounds where no decision narrows them.
    pub bounds: Bounds,
}

/// Some edges by their ports, with the numbers of their columns.
pub(crate) struct Incidence {
    first: Vec<u32>,
    /// The other port and the column.
    links: Vec<(Port, u32)>,
    is_inside: Vec<bool>,
    /// By column. Zero between uses.
    coefficients: Vec<i32>,
    touched: Vec<u32>,
}

impl Incidence {
    pub fn new(instance: &Instance<'_>, edges: &[Edge], first_column: usize) -> Self {
        let mut first = vec![0; instance.port_count() + 2];
        for (one, other) in edges.iter().map(|&edge| instance.ends(edge)) {
            first[one as usize + 2] += 1;
            first[other as usize + 2] += 1;
        }
        (1..first.len()).for_each(|port| first[port] += first[port - 1]);
        let mut links = vec![(0, 0); 2 * edges.len()];
        for ((one, other), column) in edges.iter().map(|&edge| instance.ends(edge)).zip(first_column as u32..) {
            for (from, to) in [(one, other), (other, one)] {
                links[first[from as usize + 1] as usize] = (to, column);
                first[from as usize + 1] += 1;
            }
        }
        let (is_inside, coefficients) = (vec![false; instance.port_count()], vec![0; first_column + edges.len()]);
        Self { first, links, is_inside, coefficients, touched: Vec::new() }
    }

    /// Adds a set's terms, in the way given or else the shorter way. Returns whether that is by its inside.
    pub fn add_set(&mut self, set: &[Port], by_inside: Option<bool>) -> bool {
        set.iter().for_each(|&port| self.is_inside[port as usize] = true);
        let links_at =
            |port: Port| &self.links[self.first[port as usize] as usize..self.first[port as usize + 1] as usize];
        let by_inside = by_inside.unwrap_or_else(|| {
            // An edge inside is seen from both ends.
            let balance = |&(other, _): &(Port, u32)| if self.is_inside[other as usize] { -1 } else { 2 };
            set.iter().flat_map(|&port| links_at(port)).map(balance).sum::<i32>() > 0
        });
        for &(other, column) in set.iter().flat_map(|&port| links_at(port)) {
            if self.is_inside[other as usize] == by_inside {
                self.coefficients[column as usize] += if by_inside { -1 } else { 1 };
                self.touched.push(column);
            }
        }
        set.iter().for_each(|&port| self.is_inside[port as usize] = false);
        by_inside
    }

    /// The sum of the terms added since the last call.
    pub fn take_entries(&mut self) -> Entries {
        let taken =
            self.touched.drain(..).map(|column| (column, std::mem::take(&mut self.coefficients[column as usize])));
        taken.filter(|&(_, value)| value != 0).map(|(column, value)| (column, value as f32)).collect()
    }

    /// `visit_columns` has the column of each terminal that a tour may pass over.
    pub fn state(
        &mut self,
        instance: &Instance<'_>,
        visit_columns: &[Option<u32>],
        cut: Rc<Cut>,
    ) -> (Statement, Entries) {
        let by_inside: Vec<bool> = cut.sets.iter().map(|set| self.add_set(set, None)).collect();
        let degree = instance.degree();
        let mut offset = 0;
        for (set, _) in cut.sets.iter().zip(&by_inside).filter(|(_, by_inside)| **by_inside) {
            let cluster_at = |port: Port| instance.cluster_of(instance.terminal_at(port));
            for ports in set.chunk_by(|&one, &other| cluster_at(one) == cluster_at(other)) {
                let members = instance.members(cluster_at(ports[0])).len();
                if members == 1 || degree as usize * ports.len() == 2 * members {
                    // Just one of the members is visited.
                    offset += degree * (ports.len() / members) as i32;
                    continue;
                }
                for column in ports.iter().filter_map(|&port| visit_columns[instance.terminal_at(port).index()]) {
                    self.coefficients[column as usize] += degree;
                    self.touched.push(column);
                }
            }
        }
        let most = (degree * cut.size() as i32).max(cut.least + 2);
        (Statement { bounds: (cut.least - offset, most - offset), cut, by_inside }, self.take_entries())
    }
}
