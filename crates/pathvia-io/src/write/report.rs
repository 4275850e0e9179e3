//! An answer together with its question.

use std::collections::HashSet;
use std::time::Duration;

use pathvia::{Answer, Cause, NodeId, Reason, Route};

use crate::wording::{readable_cost, readable_gap};
use crate::{Format, Network, ResolvedQuery, Titles};

/// An answer together with its question: all that the output formats draw on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Report<'a> {
    /// The graph that was searched.
    pub network: &'a Network,
    /// What was asked of it.
    pub resolved: &'a ResolvedQuery,
    /// What [`pathvia::solve`] returned for the two.
    pub answer: &'a Answer,
    /// How long the network took to read; zero unless it is set.
    pub read_time: Duration,
}

impl<'a> Report<'a> {
    /// Formats may panic unless `answer` is the answer to `resolved` on `network`.
    pub fn new(network: &'a Network, resolved: &'a ResolvedQuery, answer: &'a Answer) -> Self {
        Self { network, resolved, answer, read_time: Duration::ZERO }
    }

    /// Why there is no path, with the stops called as the user gave them.
    pub fn reason(&self) -> Option<String> {
        let reason = self.answer.outcome.reason()?;
        Some(self.titles().reworded(&(self.with_unit(reason) + &self.unnamed_stops(reason))))
    }

    /// The library's message gives the cost with revisits as a bare number, after these words.
    fn with_unit(&self, reason: &Reason) -> String {
        const LEAD: &str = "route of cost ";
        match (reason.message.rsplit_once(LEAD), reason.revisit_cost, self.network.unit) {
            (Some((before, after)), Some(cost), Some(_)) => {
                let rest = after.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
                format!("{before}{LEAD}{}{rest}", readable_cost(self.network, cost))
            }
            _ => reason.message.clone(),
        }
    }

    /// The library ends a long list with a count, but whoever mends a file of stops needs all that are cut off.
    fn unnamed_stops(&self, reason: &Reason) -> String {
        if !matches!(reason.cause, Cause::Unreachable | Cause::NoWayOut) {
            return String::new();
        }
        let listed: HashSet<_> = self.resolved.query.via.iter().collect();
        let ids = reason.nodes.iter().filter(|node| listed.contains(node));
        let ids = ids.map(|&node| format!("{:?}", self.network.graph.name(node)));
        let others: Vec<_> = ids.filter(|id| !reason.message.contains(id)).collect();
        if others.is_empty() { String::new() } else { format!("; the others are {}", others.join(", ")) }
    }

    pub(super) fn backup(&self) -> Option<&'a Route> {
        self.answer.outcome.route()?.backup.as_deref()
    }

    /// The best path and its runners-up, or its backup.
    pub(super) fn paths(&self) -> impl Iterator<Item = &'a Route> + use<'a> {
        self.answer.routes().chain(self.backup())
    }

    pub(super) fn titles(&self) -> Titles<'a> {
        Titles::new(self.network, self.resolved)
    }

    /// The status with the cost and the bound, in a few words.
    pub(super) fn headline(&self) -> String {
        let outcome = &self.answer.outcome;
        let mut parts = vec![outcome.status().to_owned()];
        parts.extend(outcome.route().map(|route| format!("cost {}", readable_cost(self.network, route.total_cost()))));
        if outcome.status() != "optimal" {
            parts.extend(
                outcome.lower_bound().map(|bound| format!("lower bound {}", readable_cost(self.network, bound))),
            );
            parts.extend(outcome.gap().map(|gap| format!("gap {}", readable_gap(gap))));
        }
        parts.join(", ")
    }

    pub(super) fn attribution(&self) -> Option<&'static str> {
        attribution(self.network)
    }

    pub(super) fn notes(&self) -> impl Iterator<Item = &'a String> {
        self.network.notes.iter().chain(&self.resolved.notes).chain(&self.answer.notes)
    }

    /// The required nodes, group members, ends of required edges and shared nodes that rule out every path.
    pub(super) fn culprits(&self) -> Vec<NodeId> {
        let Some(reason) = self.answer.outcome.reason() else { return Vec::new() };
        let query = &self.resolved.query;
        let groups = reason.groups.iter().map(|&group| &query.one_of[group]);
        let members = groups.chain(reason.exact_groups.iter().map(|&group| &query.exactly_one_of[group])).flatten();
        let by_id = reason.edge_ids.iter().chain(&reason.shared_edge).map(|&edge| self.network.graph.edge(edge));
        let pairs = reason.edges.iter().chain(&reason.pairs).copied().chain(by_id.map(|edge| (edge.from, edge.to)));
        let nodes = reason.nodes.iter().chain(members).chain(&reason.backup_nodes).chain(&reason.shared_node);
        nodes.copied().chain(pairs.flat_map(|(from, to)| [from, to])).collect()
    }

    pub(super) fn bottleneck(&self) -> Option<NodeId> {
        self.answer.outcome.reason()?.bottleneck
    }
}

/// What the licence of the map's data asks to be shown with it.
pub(super) fn attribution(network: &Network) -> Option<&'static str> {
    (network.format == Some(Format::Osm)).then_some("© OpenStreetMap contributors")
}
