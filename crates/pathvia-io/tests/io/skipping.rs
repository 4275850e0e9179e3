//! `skip_unreachable` on required edges, against a search over every set of them.

use std::collections::HashSet;

use pathvia::{GraphBuilder, NodeId, Turns};
use pathvia_io::{NamedQuery, Network};
use xxhash_rust::xxh3::xxh3_64;

/// Each set of edges, as bits, that some walk takes. With `start` it begins there.
fn coverable(network: &Network, start: Option<NodeId>, is_round_trip: bool) -> HashSet<u32> {
    let graph = &network.graph;
    let forbidden: HashSet<_> = graph.turns().iter().map(|(nodes, _)| nodes).collect();
    let mut open: Vec<_> = graph
        .nodes()
        .filter(|&node| start.is_none_or(|start| start == node))
        .map(|node| (node, None, node, 0))
        .collect();
    let (mut seen, mut sets) = (HashSet::new(), HashSet::new());
    while let Some((first, previous, node, taken)) = open.pop() {
        if !is_round_trip || node == first {
            sets.insert(taken);
        }
        for (next, edge) in graph.steps_from(node) {
            let state = (first, Some(node), next, taken | 1 << edge.index());
            if previous.is_none_or(|previous| !forbidden.contains(&[previous, node, next][..])) && seen.insert(state) {
                open.push(state);
            }
        }
    }
    sets
}

#[test]
fn what_is_kept_can_be_walked_and_is_as_much_as_can_be() {
    const EDGES: usize = 7;
    let mut with_losses = 0;
    for seed in 0..600_u64 {
        let mut draws = (0_u64..).map(|draw| xxh3_64(&(seed << 8 | draw).to_le_bytes()) as usize);
        let mut below = |count: usize| draws.next().unwrap() % count;
        let mut builder = GraphBuilder::new();
        let nodes: Vec<_> = (0..6).map(|node| builder.node(&node.to_string())).collect();
        for _ in 0..EDGES {
            let (from, to) = (nodes[below(6)], nodes[below(6)]);
            if below(3) == 0 { builder.add_edge(from, to, 1.0) } else { builder.add_arc(from, to, 1.0) }.unwrap();
        }
        let mut network = Network::new(builder.build());
        let (is_free, is_round_trip, has_turns) = (seed % 2 == 0, seed % 4 < 2, seed % 3 == 0);
        if has_turns {
            let mut turns = Turns::new();
            (0..30).for_each(|_| turns.forbid(&[(); 3].map(|()| nodes[below(6)])).unwrap());
            network.graph.set_turns(turns).unwrap();
        }
        let mut named = NamedQuery::default();
        (named.from, named.from_anywhere, named.round_trip) = ((!is_free).then(|| "0".into()), is_free, is_round_trip);
        (named.via_all_edges, named.revisit, named.skip_unreachable) = (true, true, true);
        let resolved = named.resolve(&network).unwrap();

        let kept: u32 = resolved.query.via_edge_ids.iter().map(|edge| 1 << edge.index()).sum();
        let sets = coverable(&network, (!is_free).then_some(nodes[0]), is_round_trip);
        let most = sets.iter().map(|set| set.count_ones()).max().unwrap();
        assert_eq!(kept.count_ones() as usize + resolved.skipped_edges.len(), EDGES);
        // With no round trip at all, the edges are not to blame.
        if most > 0 && !(has_turns && resolved.skipped_edges.is_empty() && is_round_trip && is_free) {
            assert!(sets.iter().any(|set| set & kept == kept), "seed {seed}");
            assert!(has_turns || kept.count_ones() == most, "seed {seed}");
        }
        with_losses += usize::from(!resolved.skipped_edges.is_empty());
    }
    assert!(with_losses > 300);
}
