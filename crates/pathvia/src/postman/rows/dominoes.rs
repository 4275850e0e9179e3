//! Dominoes: two disjoint sets of the quotient, such that each of them and the rest all hold a required vertex.
//!
//! A tour crosses the border of each of the three at least twice. So it takes at least three edges between them, and
//! that number has the parity of the edges between the first two, as the border of their union is crossed evenly.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use crate::postman::quotient::Quotient;

/// A domino with more edges to spare than this is seldom part of a violated row.
const MOST_SLACK: f64 = 0.8;

/// Clusters are merged in order of the traffic over their joint border, plus a random amount up to this.
const JITTER: f64 = 0.3;

/// Larger clusters give long rows, and take long to list.
const MOST_MEMBERS: usize = 100;

pub(super) struct Domino {
    /// The edges between the two sets, and those that leave their union.
    pub between: Vec<usize>,
    pub border: Vec<usize>,
    /// The traffic on all of them, less 3.
    pub slack: f64,
}

#[derive(Default)]
struct Cluster {
    /// Empty once it has been merged.
    members: Vec<u32>,
    required: usize,
    /// The traffic to each neighbouring cluster.
    neighbours: FxHashMap<usize, f64>,
    border: f64,
}

/// Merges clusters greedily, and tries each pair of neighbours on the way.
pub(super) fn nearly_tight(quotient: &Quotient, traffic: &[f64], random: &mut ChaCha8Rng) -> Vec<Domino> {
    let single = |(&is_required, vertex)| Cluster {
        members: vec![vertex],
        required: usize::from(is_required),
        ..Cluster::default()
    };
    let mut clusters: Vec<Cluster> = quotient.is_required.iter().zip(0..).map(single).collect();
    for (one, other, amount) in quotient.support(traffic) {
        for (from, to) in [(one, other), (other, one)] {
            *clusters[from as usize].neighbours.entry(to as usize).or_default() += amount;
            clusters[from as usize].border += amount;
        }
    }
    let required = quotient.required().count();
    let mut dominoes = Vec::new();
    let mut merges = BinaryHeap::new();
    let mut tried = 0;
    loop {
        for (index, cluster) in clusters.iter().enumerate().skip(tried) {
            for (&earlier, &amount) in cluster.neighbours.iter().filter(|(earlier, _)| **earlier < index) {
                let other = &clusters[earlier];
                let joint_border = (cluster.border + other.border - 2.0 * amount).max(0.0);
                let slack = joint_border + amount - 3.0;
                let is_domino =
                    cluster.required.min(other.required) > 0 && cluster.required + other.required < required;
                if is_domino && slack < MOST_SLACK {
                    let between = quotient.between(&cluster.members, &other.members);
                    let border = quotient.steps.border(&[&cluster.members[..], &other.members].concat());
                    dominoes.push(Domino { between, border, slack: slack.max(0.0) });
                }
                if joint_border < 2.0 + 2.0 * MOST_SLACK && cluster.members.len() + other.members.len() <= MOST_MEMBERS
                {
                    merges
                        .push(Reverse(((joint_border + random.random_range(0.0..JITTER)).to_bits(), [earlier, index])));
                }
            }
        }
        tried = clusters.len();
        let Some(Reverse((_, pair))) = merges.pop() else { return dominoes };
        if pair.iter().all(|&cluster| !clusters[cluster].members.is_empty()) {
            merge(&mut clusters, pair);
        }
    }
}

fn merge(clusters: &mut Vec<Cluster>, pair: [usize; 2]) {
    let (mut joint, index) = (Cluster::default(), clusters.len());
    for part in pair {
        let Cluster { members, required, neighbours, .. } = std::mem::take(&mut clusters[part]);
        joint.members.extend(members);
        joint.required += required;
        for (neighbour, amount) in neighbours.into_iter().filter(|(neighbour, _)| !pair.contains(neighbour)) {
            clusters[neighbour].neighbours.remove(&part);
            *clusters[neighbour].neighbours.entry(index).or_default() += amount;
            *joint.neighbours.entry(neighbour).or_default() += amount;
            joint.border += amount;
        }
    }
    clusters.push(joint);
}
