//! The dual of a T-join, and its check against the graph.
//!
//! Every T-join crosses each cut that has an odd number of T's nodes on one side. So if such cuts get widths, and no
//! edge crosses more width than it weighs, then no T-join weighs less than all the widths together.
//!
//! The cuts are nested. A *region* is a band of them: at each level from 0 to its radius, the cut goes round the
//! regions below it and round its own nodes of that level or less.

use crate::index::{IndexVec, index_type};

index_type! {
    /// A region's parent has a higher index.
    RegionId
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct JoinEdge {
    pub ends: [usize; 2],
    pub weight: i64,
}

/// A node's region and level; `None` is outside all cuts.
pub(super) type Point = Option<(RegionId, i64)>;

pub(crate) struct Packing {
    pub(super) parents: IndexVec<RegionId, Option<RegionId>>,
    pub(super) radii: IndexVec<RegionId, i64>,
    pub(super) points: Vec<Point>,
}

impl Packing {
    /// The least that a T-join weighs; `None` if this is no packing of odd cuts in that graph.
    pub fn checked_bound(&self, edges: &[JoinEdge], is_odd: &[bool]) -> Option<i64> {
        let is_in_band = |&(region, level): &(RegionId, i64)| (0..=self.radii[region]).contains(&level);
        let is_nested = self.parents.iter_enumerated().all(|(region, parent)| parent.is_none_or(|it| it > region));
        let is_sound = is_nested && self.points.iter().flatten().all(is_in_band) && self.has_only_odd_cuts(is_odd);
        let fits = is_sound && edges.iter().all(|edge| self.load(edge.ends) <= edge.weight);
        fits.then(|| self.radii.iter().sum())
    }

    fn has_only_odd_cuts(&self, is_odd: &[bool]) -> bool {
        let mut holds_odd: IndexVec<RegionId, bool> = self.radii.iter().map(|_| false).collect();
        for (point, _) in self.points.iter().zip(is_odd).filter(|(_, is_odd)| **is_odd) {
            let Some((region, 0)) = *point else { return false };
            holds_odd[region] ^= true;
        }
        for (region, parent) in self.parents.iter_enumerated() {
            if let &Some(parent) = parent {
                holds_odd[parent] ^= holds_odd[region];
            }
        }
        self.radii.iter_enumerated().all(|(region, &radius)| radius == 0 || radius > 0 && holds_odd[region])
    }

    /// The width of the cuts between two nodes.
    pub fn load(&self, ends: [usize; 2]) -> i64 {
        let mut load = 0;
        self.for_each_band(ends, |_, low, high| load += high - low);
        load
    }

    /// Tells of each region whose cuts part the two nodes, from a level up to but not including another.
    fn for_each_band(&self, ends: [usize; 2], mut visit: impl FnMut(RegionId, i64, i64)) {
        let mut points = ends.map(|end| self.points[end]);
        loop {
            points.sort_unstable_by_key(|point| (point.is_none(), *point));
            match points {
                [None, _] => return,
                [Some((region, low)), Some((other, high))] if region == other => return visit(region, low, high),
                [Some((region, level)), _] => {
                    visit(region, level, self.radii[region]);
                    points[0] = self.parents[region].map(|parent| (parent, 0));
                }
            }
        }
    }

    /// The edges of each cut that has some width.
    pub fn cuts(&self, edges: &[JoinEdge]) -> Vec<Vec<usize>> {
        let floors = self.radii.indices().map(|region| (region, 0));
        let mut levels: Vec<(RegionId, i64)> = floors.chain(self.points.iter().flatten().copied()).collect();
        levels.retain(|&(region, level)| level < self.radii[region]);
        levels.sort_unstable();
        levels.dedup();
        let mut cuts = vec![Vec::new(); levels.len()];
        for (index, edge) in edges.iter().enumerate() {
            self.for_each_band(edge.ends, |region, low, high| {
                let [first, end] = [low, high].map(|level| levels.partition_point(|&cut| cut < (region, level)));
                cuts[first..end].iter_mut().for_each(|cut| cut.push(index));
            });
        }
        cuts
    }
}
