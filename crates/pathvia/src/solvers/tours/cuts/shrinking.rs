//! Smaller graphs, made by merging vertices. Any cut of one is a cut of the original with the same slack.
//!
//! Every vertex has a degree of 2, and so has the union of two that are joined by a whole link.

use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::solvers::cutting::{Link, Network};

const TOLERANCE: f64 = 1e-6;

/// No comb fits in fewer vertices.
const FEWEST_VERTICES: usize = 6;

/// Room for a sparse graph and its mergers.
const ARCS_PER_VERTEX: usize = 8;

fn is_whole(value: f64) -> bool {
    (value - 1.0).abs() < TOLERANCE
}

pub(crate) struct Shrunk {
    pub links: Vec<Link>,
    pub network: Network,
    /// The original vertices, in the order of those that stand for them.
    members: Vec<u32>,
    first_members: Vec<usize>,
}

impl Shrunk {
    pub fn vertex_count(&self) -> usize {
        self.network.vertex_count()
    }

    fn members_of(&self, vertex: u32) -> &[u32] {
        &self.members[self.first_members[vertex as usize]..self.first_members[vertex as usize + 1]]
    }

    pub fn expand(&self, set: &[u32]) -> Vec<u32> {
        let mut members = Vec::with_capacity(set.iter().map(|&vertex| self.members_of(vertex).len()).sum());
        set.iter().for_each(|&vertex| members.extend(self.members_of(vertex)));
        members
    }

    /// The vertex that stands for each original one.
    pub fn owners(&self) -> Vec<u32> {
        let mut owners = vec![0; self.members.len()];
        for vertex in 0..self.vertex_count() as u32 {
            self.members_of(vertex).iter().for_each(|&member| owners[member as usize] = vertex);
        }
        owners
    }
}

pub(crate) struct Shrinker {
    /// Each vertex's neighbours and their values are a range of `arcs`. A merger appends a new one.
    ranges: Vec<Range<usize>>,
    arcs: Vec<(u32, f64)>,
    is_gone: Vec<bool>,
    /// The members of one vertex form a ring.
    next_members: Vec<u32>,
    count: usize,
}

impl Shrinker {
    pub fn new(network: &Network) -> Self {
        let count = network.vertex_count();
        let mut arcs = Vec::with_capacity(ARCS_PER_VERTEX * count);
        let copy = |vertex: u32| {
            let start = arcs.len();
            arcs.extend(network.neighbours(vertex));
            start..arcs.len()
        };
        let ranges = (0..count as u32).map(copy).collect();
        Self { ranges, arcs, is_gone: vec![false; count], next_members: (0..count as u32).collect(), count }
    }

    fn neighbours(&self, vertex: u32) -> &[(u32, f64)] {
        &self.arcs[self.ranges[vertex as usize].clone()]
    }

    fn value(&self, one: u32, other: u32) -> f64 {
        self.neighbours(one).iter().find(|link| link.0 == other).map_or(0.0, |link| link.1)
    }

    fn merge(&mut self, kept: u32, gone: u32) {
        let start = self.arcs.len();
        for place in self.ranges[kept as usize].clone().chain(std::mem::take(&mut self.ranges[gone as usize])) {
            let (neighbour, value) = self.arcs[place];
            match self.arcs[start..].iter_mut().find(|link| link.0 == neighbour) {
                Some(link) => link.1 += value,
                None if neighbour != kept && neighbour != gone => self.arcs.push((neighbour, value)),
                None => {}
            }
        }
        self.ranges[kept as usize] = start..self.arcs.len();
        for place in start..self.arcs.len() {
            let (neighbour, value) = self.arcs[place];
            let range = &mut self.ranges[neighbour as usize];
            let mut end = range.start;
            for place in range.clone() {
                self.arcs[end] = self.arcs[place];
                end += usize::from(self.arcs[end].0 != kept && self.arcs[end].0 != gone);
            }
            self.arcs[end] = (kept, value);
            range.end = end + 1;
        }
        self.next_members.swap(kept as usize, gone as usize);
        self.is_gone[gone as usize] = true;
        self.count -= 1;
    }

    /// Merges each vertex with whole neighbours for as long as `accepts` agrees.
    fn merge_whole_links(&mut self, accepts: impl Fn(&Self, u32, u32) -> bool) {
        for vertex in 0..self.ranges.len() as u32 {
            let fits =
                |shrinker: &Self, &(other, value): &(u32, f64)| is_whole(value) && accepts(shrinker, vertex, other);
            while self.count > FEWEST_VERTICES
                && let Some(&(other, _)) = self.neighbours(vertex).iter().find(|link| fits(self, link))
            {
                self.merge(vertex, other);
            }
        }
    }

    /// Leaves the two ends of each path of whole links, and one vertex for its middle.
    pub fn shorten_paths(mut self) -> Self {
        let is_inner = |shrinker: &Self, vertex: u32| shrinker.neighbours(vertex).len() == 2;
        self.merge_whole_links(|shrinker, one, other| is_inner(shrinker, one) && is_inner(shrinker, other));
        self
    }

    /// Padberg and Rinaldi's rule, which hides no violated subtour row: two vertices are merged if a third has a whole
    /// link to their union.
    pub fn shrink_safely(mut self) -> Self {
        loop {
            let before = self.count;
            self.merge_whole_links(|shrinker, one, other| {
                let is_third = |&(third, value): &(u32, f64), far| is_whole(value + shrinker.value(far, third));
                let has_third = |near: u32, far: u32| {
                    shrinker.neighbours(near).iter().any(|link| link.0 != far && is_third(link, far))
                };
                has_third(one, other) || has_third(other, one)
            });
            if self.count == before {
                return self;
            }
        }
    }

    /// Merges about this share of the vertices into sets whose borders exceed 2 by at most `slack` for each merger. A
    /// blossom of the result is a comb with larger teeth.
    pub fn shrink_at_random(mut self, share: f64, slack: f64, random: &mut ChaCha8Rng) -> Self {
        let mut order: Vec<u32> = (0..self.ranges.len() as u32).collect();
        order.shuffle(random);
        for vertex in order {
            while self.count > FEWEST_VERTICES && random.random_bool(share) {
                self.arcs[self.ranges[vertex as usize].clone()].shuffle(random);
                let Some(partners) = self.tight_partners(vertex, slack) else { break };
                partners.into_iter().flatten().for_each(|partner| self.merge(vertex, partner));
            }
        }
        self
    }

    /// One or two neighbours whose union with the vertex has a border of about 2.
    fn tight_partners(&self, vertex: u32, slack: f64) -> Option<[Option<u32>; 2]> {
        let links = self.neighbours(vertex);
        let is_tight = |inner: f64, size: f64| 2.0 * (size - inner) <= 2.0 + slack + TOLERANCE;
        links.iter().enumerate().find_map(|(place, &(second, value))| {
            if is_tight(value, 2.0) {
                return Some([Some(second), None]);
            }
            let closes = |link: &&(u32, f64)| is_tight(value + link.1 + self.value(second, link.0), 3.0);
            links[place + 1..].iter().find(closes).map(|&(third, _)| [Some(second), Some(third)])
        })
    }

    pub fn finish(&self) -> Shrunk {
        let kept = || (0..self.ranges.len() as u32).filter(|&vertex| !self.is_gone[vertex as usize]);
        let mut numbers = vec![0; self.ranges.len()];
        kept().zip(0..).for_each(|(vertex, number)| numbers[vertex as usize] = number);
        let mut links = Vec::with_capacity(2 * self.count);
        let (mut members, mut first_members) = (Vec::with_capacity(self.ranges.len()), vec![0]);
        for vertex in kept() {
            let later = self.neighbours(vertex).iter().filter(|link| vertex < link.0);
            links.extend(later.map(|&(other, value)| (numbers[vertex as usize], numbers[other as usize], value)));
            let next = |&member: &u32| Some(self.next_members[member as usize]).filter(|&next| next != vertex);
            members.extend(std::iter::successors(Some(vertex), next));
            first_members.push(members.len());
        }
        Shrunk { network: Network::new(self.count, &links), links, members, first_members }
    }
}
