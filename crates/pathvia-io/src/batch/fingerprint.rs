//! Ties an answer to its question, so that a resumed run never keeps the answer to another.

use std::fmt;

use pathvia::{NodeId, Settings, Turns};
use xxhash_rust::xxh3::Xxh3;

use super::Job;
use crate::{NamedQuery, Network};

/// A 64-bit FNV-1a hash. It is stored in files, and the standard library's hashes may change between releases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint {
    hash: u64,
    /// The graph limits U-turns and has no other turns, which the hash does not say yet.
    only_limits_u_turns: bool,
    /// Of the edges' keys and columns. It is added only for a query that names one, so other batches still resume.
    edge_data: u64,
}

impl Fingerprint {
    /// Covers all that decides which nodes a query means and what a route costs.
    pub fn of_network(network: &Network) -> Self {
        let graph = &network.graph;
        let empty = Self { hash: 0xcbf2_9ce4_8422_2325, only_limits_u_turns: false, edge_data: edge_data(network) };
        let mut hash = empty.number(graph.node_count() as u64).number(graph.edge_count() as u64);
        for node in graph.nodes() {
            hash = hash.text(graph.name(node)).text(network.label(node).unwrap_or_default());
            let coordinates = network.position(node).into_iter().flat_map(|point| [point.x, point.y]);
            hash = coordinates.map(f64::to_bits).fold(hash, Self::number);
        }
        for edge in graph.edges() {
            let numbers =
                [edge.from.index() as u64, edge.to.index() as u64, edge.length.to_bits(), edge.two_way.into()];
            hash = numbers.into_iter().fold(hash, Self::number);
        }
        let fixed_ends = network.fixed_edges.iter().flat_map(|(from, to)| [from, to]);
        hash = hash.nodes(fixed_ends);
        if !network.no_stopping.is_empty() {
            hash = hash.text("no stopping").nodes(&network.no_stopping);
        }
        if !network.precedences.is_empty() {
            hash =
                hash.text("precedences").nodes(network.precedences.iter().flat_map(|(first, second)| [first, second]));
        }
        hash = network.node_sets.iter().fold(hash, |hash, set| hash.text("set").nodes(set));
        hash.turns(graph.turns())
    }

    /// A graph with no turns keeps the fingerprint that it had before there were any, so that its batches resume.
    fn turns(self, turns: &Turns) -> Self {
        let mut sorted: Vec<_> = turns.iter().map(|(nodes, cost)| (nodes, cost.map(f64::to_bits))).collect();
        if sorted.is_empty() {
            return Self { only_limits_u_turns: turns.limits_u_turns(), ..self };
        }
        sorted.sort_unstable();
        let add = |hash: Self, (nodes, cost): (&[NodeId], Option<u64>)| {
            // No cost has these bits, which are those of a NaN.
            hash.number(nodes.len() as u64).nodes(nodes).number(cost.unwrap_or(u64::MAX))
        };
        sorted.into_iter().fold(self.text("turns").number(turns.limits_u_turns().into()), add)
    }

    /// Adds a query and its method. Limits, threads and seeds are left out: they may change between runs, since
    /// each answer says how much it proves.
    #[must_use]
    pub fn with_job(self, job: &Job, settings: &Settings) -> Self {
        let query = serde_json::to_string(&job.query).unwrap_or_default();
        let mut hash = self.text(&job.id.to_string()).text(&query).text(settings.method.name());
        if self.only_limits_u_turns && job.query.as_ref().is_ok_and(may_gain_by_a_u_turn) {
            hash = hash.text("U-turns");
        }
        if job.query.as_ref().is_ok_and(NamedQuery::names_edge_data) {
            hash = hash.number(self.edge_data);
        }
        hash.number(settings.relax.into()).number(settings.big_m.unwrap_or(0.0).to_bits())
    }

    fn nodes<'a>(self, nodes: impl IntoIterator<Item = &'a NodeId>) -> Self {
        nodes.into_iter().map(|node| node.index() as u64).fold(self, Self::number)
    }

    fn text(self, text: &str) -> Self {
        self.number(text.len() as u64).bytes(text.as_bytes())
    }

    fn number(self, number: u64) -> Self {
        self.bytes(&number.to_le_bytes())
    }

    fn bytes(self, bytes: &[u8]) -> Self {
        let hash = bytes.iter().fold(self.hash, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
        Self { hash, ..self }
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:016x}", self.hash)
    }
}

/// XXH3 is as stable as FNV, and far faster on the megabytes of a map's tags.
fn edge_data(network: &Network) -> u64 {
    let mut hasher = Xxh3::new();
    hasher.update(&network.columns.bytes);
    // No text holds this byte.
    const END: [u8; 1] = [0xff];
    let keys = network.graph.edge_ids().map(|edge| network.edge_key(edge));
    for text in keys.chain([network.weight.as_deref()]) {
        hasher.update(text.unwrap_or_default().as_bytes());
        hasher.update(&END);
    }
    hasher.digest()
}

/// Where no turn is restricted, a cheapest walk turns back only at a stop, unless it is a round trip that needs none.
fn may_gain_by_a_u_turn(query: &NamedQuery) -> bool {
    let is_round_trip = query.round_trip || query.to == query.from;
    let has_another_stop = query.via.iter().any(|stop| Some(stop) != query.from.as_ref()) && !query.skip_unreachable;
    // The far end of a required edge is no stop, but a walk would turn back there.
    let takes_edges = query.via_all_edges
        || !(query.via_edge_ids.is_empty() && query.via_edges_where.is_empty() && query.via_edge_indices.is_empty());
    is_round_trip && !has_another_stop || takes_edges || query.from.is_none()
}
