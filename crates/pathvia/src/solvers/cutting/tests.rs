//! Cuts against the enumeration of every subset.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::flow::{Link, Network};
use super::odd_cuts::odd_cuts;

const VERTICES: u32 = 7;
const TOLERANCE: f64 = 1e-9;

fn random_links(random: &mut ChaCha8Rng) -> Vec<Link> {
    let pairs = (0..VERTICES).flat_map(|one| (0..one).map(move |other| (one, other)));
    let mut link =
        |(one, other)| random.random_bool(0.45).then(|| (one, other, f64::from(random.random_range(1..=8)) / 8.0));
    pairs.filter_map(&mut link).collect()
}

fn bits_of(vertices: &[u32]) -> u32 {
    vertices.iter().map(|vertex| 1 << vertex).sum()
}

fn border(links: &[Link], set: u32) -> Vec<usize> {
    (0..links.len()).filter(|&index| (set >> links[index].0 ^ set >> links[index].1) & 1 == 1).collect()
}

fn capacity(links: &[Link], set: u32) -> f64 {
    border(links, set).into_iter().map(|index| links[index].2).sum()
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

#[test]
fn each_subtree_is_a_minimum_cut_and_the_thin_sets_hold_the_least() {
    for seed in 0..200 {
        let links = random_links(&mut ChaCha8Rng::seed_from_u64(seed));
        let mut network = Network::new(VERTICES as usize, &links);
        let tree = network.cut_tree();
        let (order, subtrees) = tree.subtrees();
        for (vertex, subtree) in subtrees.into_iter().enumerate().skip(1) {
            let parts = |set: &u32| set >> vertex & 1 == 1 && set >> tree.parents[vertex] & 1 == 0;
            let expected = least((0..1 << VERTICES).filter(parts).map(|set| capacity(&links, set)));
            for found in [tree.capacities[vertex], capacity(&links, bits_of(&order[subtree]))] {
                assert!((found - expected).abs() < TOLERANCE, "seed {seed}: {found} for {expected}");
            }
        }
        let expected = least((1..(1 << VERTICES) - 1).map(|set| capacity(&links, set)));
        let found = least(network.thin_sets(expected + 0.01).iter().map(|set| capacity(&links, bits_of(set))));
        assert!((found - expected).abs() < TOLERANCE, "seed {seed}: {found} for {expected}");
    }
}

#[test]
fn a_most_violated_odd_cut_is_found() {
    let mut violated = 0;
    for seed in 0..100 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let links = random_links(&mut random);
        let odd_vertices: u32 = (0..seed % 3).fold(0, |set, _| set ^ 0b11 << random.random_range(0..VERTICES - 1));
        let left_side = |set: u32, teeth: &[usize]| {
            let term = |index: usize| if teeth.contains(&index) { 1.0 - links[index].2 } else { links[index].2 };
            let is_odd = ((set & odd_vertices).count_ones() as usize + teeth.len()) % 2 == 1;
            if is_odd { border(&links, set).into_iter().map(term).sum() } else { f64::INFINITY }
        };
        let best_for = |set: u32| {
            let border = border(&links, set);
            let teeth = |choice: u32| {
                (0..border.len())
                    .filter(|place| choice >> place & 1 == 1)
                    .map(|place| border[place])
                    .collect::<Vec<_>>()
            };
            least((0..1 << border.len()).map(|choice| left_side(set, &teeth(choice))))
        };
        let expected = least((1..1 << (VERTICES - 1)).map(best_for)).min(1.0);
        let is_odd: Vec<bool> = (0..VERTICES).map(|vertex| odd_vertices >> vertex & 1 == 1).collect();
        let weighed: Vec<_> = links.iter().map(|&(one, other, value)| (one, other, value, 1.0 - value)).collect();
        let cuts = odd_cuts(&is_odd, &weighed, 1.0);
        let sides: Vec<f64> = cuts.iter().map(|cut| left_side(bits_of(&cut.inside), &cut.teeth)).collect();
        assert!(sides.iter().all(|&side| side < 1.0), "seed {seed}: {sides:?}");
        assert!((least(sides.into_iter()).min(1.0) - expected).abs() < TOLERANCE, "seed {seed}");
        violated += u32::from(expected < 1.0);
    }
    assert!(violated > 50);
}
