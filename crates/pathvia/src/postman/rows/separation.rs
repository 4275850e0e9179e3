//! Runs the families of rows, the cheap ones first.

use rand_chacha::ChaCha8Rng;

use super::cut::{Cut, EdgeColumns};
use super::parity::Parity;
use super::{connectivity, dominoes};
use crate::job::Job;
use crate::parts::Part;
use crate::postman::join::Packing;
use crate::postman::quotient::Quotient;
use crate::postman::skeleton::Skeleton;

/// Dominoes are tried once the other families find fewer rows than one for this many sites.
const SITES_PER_ROW: usize = 20;

pub(crate) struct Separator<'a> {
    skeleton: &'a Skeleton,
    quotient: &'a Quotient,
    columns: Vec<EdgeColumns>,
}

impl<'a> Separator<'a> {
    pub fn new(skeleton: &'a Skeleton, quotient: &'a Quotient, columns: Vec<EdgeColumns>) -> Self {
        Self { skeleton, quotient, columns }
    }

    /// The cuts that prove a minimum T-join, with which the LP starts at its bound; and the border of each component.
    pub fn first_rows(&self, packing: Option<&Packing>) -> Vec<Cut> {
        let Skeleton { join_edges, is_odd, component_count, .. } = self.skeleton;
        let packing = packing.filter(|packing| packing.checked_bound(join_edges, is_odd).is_some());
        let odd_cuts = packing.into_iter().flat_map(|packing| packing.cuts(join_edges));
        let odd_rows = odd_cuts.map(|edges| Cut::new(1, edges.iter().map(|&edge| (self.columns[edge].single, 1))));
        let components = self.quotient.required().take_while(|_| *component_count > 1);
        odd_rows
            .chain(components.map(|it| connectivity::row(&self.quotient.steps.border(&[it]), &self.columns)))
            .collect()
    }

    /// If the values are whole and there are no such rows, they are connected and even in the skeleton.
    pub fn violated(&self, values: &[f64], random: &mut ChaCha8Rng, job: &Job<'_>) -> Vec<Cut> {
        let counted = |part, cuts: Vec<Cut>| {
            job.count(part, cuts.len());
            cuts
        };
        let traffic: Vec<f64> = self.columns.iter().map(|columns| columns.traffic(values)).collect();
        let parity = Parity { skeleton: self.skeleton, columns: &self.columns, values };
        let mut cuts = connectivity::violated(self.quotient, &self.columns, &traffic, random, job.control);
        job.count(Part::ConnectivityRows, cuts.len());
        if !job.control.should_stop() {
            cuts.extend(counted(Part::CocircuitRows, parity.cocircuit_rows()));
        }
        let are_few = cuts.len() <= self.skeleton.site_count() / SITES_PER_ROW;
        if are_few && self.skeleton.component_count > 2 && job.uses(Part::DominoRows) && !job.control.should_stop() {
            let dominoes = dominoes::nearly_tight(self.quotient, &traffic, random);
            cuts.extend(counted(Part::DominoRows, parity.domino_rows(&dominoes, random)));
        }
        cuts
    }
}
