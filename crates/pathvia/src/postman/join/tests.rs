//! T-joins against all sets of edges, and the check against forged proofs.

use rand::Rng;

use super::growth::minimum_join;
use super::packing::{JoinEdge, RegionId};
use crate::control::Control;
use crate::tests::random::Draw;

/// Connected, with an even number of odd nodes.
fn instance(draw: &mut Draw, nodes: usize, edges: usize) -> (Vec<JoinEdge>, Vec<bool>) {
    let heaviest = [1, 3, 1000][draw.0.random_range(0..3)];
    let edge = |index: usize| {
        let one = if index < nodes { index } else { draw.0.random_range(1..nodes) };
        let other = draw.0.random_range(one.saturating_sub(12)..one);
        JoinEdge { ends: [one, other], weight: 2 * draw.0.random_range(0..=heaviest) }
    };
    let edges = (1..=edges).map(edge).collect();
    let share = draw.0.random_range(0.1..1.0);
    let mut is_odd: Vec<bool> = (0..nodes).map(|_| draw.0.random_bool(share)).collect();
    is_odd[0] ^= is_odd.iter().filter(|&&odd| odd).count() % 2 == 1;
    (edges, is_odd)
}

/// `None` if the edges are no T-join.
fn weight(edges: &[JoinEdge], is_odd: &[bool], is_taken: impl Fn(usize) -> bool) -> Option<i64> {
    let taken = || (0..edges.len()).filter(|&edge| is_taken(edge)).map(|edge| edges[edge]);
    let mut is_left = is_odd.to_vec();
    taken().flat_map(|edge| edge.ends).for_each(|end| is_left[end] ^= true);
    (!is_left.contains(&true)).then(|| taken().map(|edge| edge.weight).sum())
}

#[test]
fn no_set_of_edges_is_lighter() {
    for seed in 0..200 {
        let (edges, is_odd) = instance(&mut Draw::new(seed), 7, 10);
        let (is_taken, packing) = minimum_join(&edges, &is_odd, &Control::unlimited()).unwrap();
        let least = (0..1 << edges.len()).filter_map(|set| weight(&edges, &is_odd, |edge| set >> edge & 1 == 1)).min();
        assert_eq!(weight(&edges, &is_odd, |edge| is_taken[edge]), least, "seed {seed}");
        assert_eq!(packing.checked_bound(&edges, &is_odd), least, "seed {seed}");
    }
}

#[test]
fn large_joins_meet_their_bounds() {
    for seed in 0..500 {
        let (edges, is_odd) = instance(&mut Draw::new(seed), 200, 200 + seed as usize);
        let (is_taken, packing) = minimum_join(&edges, &is_odd, &Control::unlimited()).unwrap();
        let bound = packing.checked_bound(&edges, &is_odd).unwrap();
        assert_eq!(weight(&edges, &is_odd, |edge| is_taken[edge]), Some(bound), "seed {seed}");
        // Cuts with a width are tight, so a minimum T-join crosses each once.
        let crossings = |cut: &Vec<usize>| cut.iter().filter(|&&edge| is_taken[edge]).count();
        assert!(packing.cuts(&edges).iter().all(|cut| crossings(cut) == 1), "seed {seed}");
    }
}

#[test]
fn a_wider_cut_fails_the_check() {
    for seed in 0..50 {
        let (edges, is_odd) = instance(&mut Draw::new(seed), 30, 60);
        let (_, mut packing) = minimum_join(&edges, &is_odd, &Control::unlimited()).unwrap();
        for region in (0..packing.radii.len()).map(RegionId::new) {
            packing.radii[region] += 1;
            assert_eq!(packing.checked_bound(&edges, &is_odd), None, "seed {seed}");
            packing.radii[region] -= 1;
        }
    }
}

#[test]
fn an_odd_component_has_no_join() {
    let edges = [JoinEdge { ends: [0, 1], weight: 2 }, JoinEdge { ends: [2, 3], weight: 2 }];
    assert!(minimum_join(&edges, &[true, false, true, false], &Control::unlimited()).is_none());
}
