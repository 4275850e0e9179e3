//! Proves that no path on a planar graph can pass its stops in their order, by trying each way to wind round them.
//!
//! Parities see whether two legs cross an odd number of times. They miss a leg that must cross another twice, and two
//! legs that must both squeeze between a stop and the map's border. Both show once the plane is cut open along a tree
//! through some of the stops: what is left is a disc, in which the path is a set of chords that do not cross.

mod curves;
mod cut_tree;
mod radial;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::charts::{ChartBuilder, Embedding, site_of};
use super::model::Model;
use crate::digraph::Node;
use crate::job::Job;
use crate::parts::Part;
use curves::{CurveSearch, MOST_STOPS};
use cut_tree::CutTree;
use radial::RadialGraph;

/// Three stops can be joined in any order without a crossing.
const LEAST_STOPS: usize = 4;

/// For each arc, the work that must be on offer before the graph is drawn.
const WORK_TO_DRAW: u64 = 100;

/// Each attempt draws the share of the stops that it heeds from this range. The others would only lengthen its search.
const HEEDED_SHARE: std::ops::Range<f64> = 0.5..1.0;

/// The search for a curve gets this much work at first, and this much more with each attempt.
const FIRST_WORK: u64 = 20_000;
const ADDED_WORK: u64 = 4000;

/// A tree through more sites has room for nearly any curve. The limit also keeps the search's recursion shallow.
const MOST_SITES: usize = 200;

/// After this many attempts for each set of stops, further ones would only repeat them.
const ATTEMPTS_PER_SET: u64 = 2;

const EAGER_WORK: u64 = 100_000;

enum Drawing {
    NotYet,
    Planar(RadialGraph),
    Never,
}

pub(super) struct HomotopyProbe<'a> {
    model: &'a Model<'a>,
    job: &'a Job<'a>,
    /// Distinct sites that every walk passes in this order.
    stops: Vec<Node>,
    drawing: Drawing,
    random: ChaCha8Rng,
    attempts: u64,
    work: u64,
}

impl<'a> HomotopyProbe<'a> {
    /// `None` if too few stops are in a fixed order.
    pub fn new(model: &'a Model<'a>, job: &'a Job<'a>) -> Option<Self> {
        let problem = model.problem;
        let between = problem.sequence.iter().filter(|nodes| problem.is_one_place(nodes)).map(|nodes| nodes[0]);
        let nodes = [problem.source].into_iter().chain(between).chain([problem.target]);
        let mut seen = FxHashSet::default();
        let stops: Vec<Node> = nodes.map(|node| site_of(model, node)).filter(|&site| seen.insert(site)).collect();
        (stops.len() >= LEAST_STOPS).then(|| Self {
            model,
            job,
            stops,
            drawing: Drawing::NotYet,
            random: ChaCha8Rng::seed_from_u64(job.seed),
            attempts: 0,
            work: 0,
        })
    }

    /// Goes on until its work in all reaches `allowance`.
    pub fn proves_infeasible(&mut self, allowance: u64) -> bool {
        let allowance = if self.job.parts.is_eager { allowance.max(EAGER_WORK) } else { allowance };
        self.draw(allowance);
        if !matches!(self.drawing, Drawing::Planar(_)) {
            return false;
        }
        let most_attempts = ATTEMPTS_PER_SET << self.stops.len().min(MOST_STOPS);
        while self.work < allowance && self.attempts < most_attempts && !self.job.control.should_stop() {
            self.attempts += 1;
            if let Some(conflict) = self.attempt() {
                self.job.count(Part::Homotopy, 1);
                self.job.blame.inspect(|blame| blame(&conflict));
                return true;
            }
        }
        false
    }

    fn draw(&mut self, allowance: u64) {
        let price = WORK_TO_DRAW * self.model.graph().arc_count() as u64;
        if !matches!(self.drawing, Drawing::NotYet) || allowance < price {
            return;
        }
        self.work += price;
        let embedding = Embedding::new(self.model, &mut ChartBuilder::default(), false, self.job.control);
        let radial = embedding.and_then(|embedding| RadialGraph::new(self.model, &embedding));
        self.stops.retain(|&stop| radial.as_ref().is_some_and(|radial| radial.has_site(stop)));
        self.drawing = radial.filter(|_| self.stops.len() >= LEAST_STOPS).map_or(Drawing::Never, Drawing::Planar);
    }

    /// Grows a tree from a random stop, one stop at a time. Returns its stops once no curve can pass them in order.
    fn attempt(&mut self) -> Option<Vec<Node>> {
        let Drawing::Planar(radial) = &self.drawing else { return None };
        let mut heeded = self.stops.clone();
        heeded.shuffle(&mut self.random);
        let count = self.random.random_range(HEEDED_SHARE) * heeded.len() as f64;
        heeded.truncate(LEAST_STOPS.max(count.ceil() as usize));
        let mut tree = CutTree::new(radial, heeded[0], &heeded[1..]);
        let mut search = CurveSearch::new(FIRST_WORK + ADDED_WORK * self.attempts, self.job.control);
        let mut conflict = None;
        while tree.grow(&mut self.random) && tree.site_count() <= MOST_SITES {
            let joined: Vec<Node> = self.stops.iter().copied().filter(|&stop| tree.has_stop(stop)).collect();
            if joined.len() < LEAST_STOPS {
                continue;
            }
            match search.finds_curve(&tree.polygon(&joined)) {
                Some(true) if joined.len() < MOST_STOPS => continue,
                Some(false) => conflict = Some(joined),
                _ => {}
            }
            break;
        }
        self.work += tree.work + search.work + self.stops.len() as u64;
        conflict
    }
}

#[cfg(test)]
mod tests;
