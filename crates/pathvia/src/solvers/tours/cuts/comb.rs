//! A comb is a *handle* and an odd number t of disjoint *teeth*, each with vertices both in the handle and outside it.
//! A Hamiltonian cycle crosses their borders at least 3t + 1 times in all.
//!
//! Each tooth is either crossed four times, or twice with a crossing of the handle inside it. That gives 3t, and the
//! sum is even.

use super::cut::{Cut, MOST_SETS};
use super::view::View;
use crate::solvers::cutting::{Link, likely_odd_cuts, odd_cuts};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Comb {
    pub handle: Vec<u32>,
    pub teeth: Vec<Vec<u32>>,
}

impl Comb {
    pub fn least(&self) -> i32 {
        3 * self.teeth.len() as i32 + 1
    }

    /// Every comb passes this before it becomes a row.
    pub fn is_valid(&self, vertex_count: usize) -> bool {
        let (mut in_handle, mut in_tooth) = (vec![false; vertex_count], vec![false; vertex_count]);
        let is_new = |marks: &mut [bool], vertex: u32| !std::mem::replace(&mut marks[vertex as usize], true);
        let count = self.teeth.len();
        count % 2 == 1
            && (3..MOST_SETS).contains(&count)
            && self.handle.iter().all(|&vertex| is_new(&mut in_handle, vertex))
            && self.teeth.iter().flatten().all(|&vertex| is_new(&mut in_tooth, vertex))
            && self.teeth.iter().all(|tooth| {
                [true, false].iter().all(|&side| tooth.iter().any(|&vertex| in_handle[vertex as usize] == side))
            })
    }

    pub fn map(&self, convert: impl Fn(&[u32]) -> Vec<u32>) -> Self {
        Self { handle: convert(&self.handle), teeth: self.teeth.iter().map(|tooth| convert(tooth)).collect() }
    }

    pub fn into_cut(mut self, view: View<'_>) -> Cut {
        let least = self.least();
        self.teeth.insert(0, self.handle);
        view.cut(self.teeth, least)
    }
}

/// Combs whose teeth are links, and whose slack is below `most_slack`. The exact search finds a violated one if there is any.
pub(crate) fn blossoms(vertex_count: usize, links: &[Link], most_slack: f64, is_exact: bool) -> Vec<Comb> {
    let weighed: Vec<_> =
        links.iter().map(|&(one, other, value)| (one, other, value, (1.0 - value).max(0.0))).collect();
    let search = if is_exact { odd_cuts } else { likely_odd_cuts };
    let cuts = search(&vec![false; vertex_count], &weighed, 1.0 + most_slack);
    let comb_of = |mut handle: Vec<u32>, tooth_links: Vec<usize>| {
        let mut teeth: Vec<Vec<u32>> = Vec::new();
        for (one, other, _) in tooth_links.into_iter().map(|index| links[index]) {
            // Where two teeth meet, moving that vertex across the handle's border does as well without them.
            let Some(met) = teeth.iter().position(|tooth| tooth.contains(&one) || tooth.contains(&other)) else {
                teeth.push(vec![one, other]);
                continue;
            };
            let shared = if teeth.swap_remove(met).contains(&one) { one } else { other };
            match handle.iter().position(|&vertex| vertex == shared) {
                Some(place) => drop(handle.swap_remove(place)),
                None => handle.push(shared),
            }
        }
        Comb { handle, teeth }
    };
    let cuts = cuts.into_iter().filter(|cut| (3..MOST_SETS).contains(&cut.teeth.len()));
    cuts.map(|cut| comb_of(cut.inside, cut.teeth)).filter(|comb| comb.is_valid(vertex_count)).collect()
}
