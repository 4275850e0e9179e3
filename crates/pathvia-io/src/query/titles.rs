//! What to call the stops of one query in front of people.

use std::borrow::Cow;
use std::collections::VecDeque;

use pathvia::NodeId;

use super::resolved::ResolvedQuery;
use crate::Network;
use crate::wording::{node_title, with_titles};

/// How many nodes are looked at for a street with a name, from a stop on a drive or a path that has none.
const MOST_SEARCHED: usize = 40;

/// Names a query's stops. This serves the command and the Python package, and is not part of the stable interface.
#[derive(Clone, Copy, Debug)]
pub struct Titles<'a> {
    network: &'a Network,
    resolved: &'a ResolvedQuery,
}

impl<'a> Titles<'a> {
    /// `resolved` must be a query of `network`.
    pub fn new(network: &'a Network, resolved: &'a ResolvedQuery) -> Self {
        Self { network, resolved }
    }

    /// The name that the query gave to a node.
    pub fn name(self, node: NodeId) -> Option<&'a str> {
        self.resolved.stop_names.get(&node).map(String::as_str)
    }

    /// A stop on a route: its name, or else its label, or else its street with its id.
    pub fn stop(self, node: NodeId) -> Cow<'a, str> {
        let id = self.network.graph.name(node);
        match (self.name(node), self.network.label(node), self.network.street_at(node)) {
            (Some(name), ..) => name.into(),
            (None, Some(_), _) => node_title(self.network, node),
            (None, None, Some(street)) => format!("{street} ({id})").into(),
            (None, None, None) => {
                self.street_near(node).map_or(id.into(), |street| format!("near {street} ({id})").into())
            }
        }
    }

    /// A stop as the user gave it: its name, or else its coordinates, or else its label or id.
    pub fn as_given(self, node: NodeId) -> Cow<'a, str> {
        let place = || Some(self.resolved.snaps.iter().find(|snap| snap.node == node)?.place.to_string().into());
        self.name(node).map(Cow::from).or_else(place).unwrap_or_else(|| node_title(self.network, node))
    }

    /// A message of the library, which knows only ids, with each quoted id [as it was given](Self::as_given).
    pub fn reworded(self, message: &str) -> String {
        with_titles(&self.network.graph, message, |node| self.as_given(node))
    }

    fn street_near(self, node: NodeId) -> Option<&'a str> {
        if !self.network.has_streets() {
            return None;
        }
        let (mut seen, mut queue) = (vec![node], VecDeque::from([node]));
        while let Some(node) = queue.pop_front() {
            if let Some(street) = self.network.street_at(node) {
                return Some(street);
            }
            for (next, _) in self.network.graph.steps_from(node) {
                if seen.len() < MOST_SEARCHED && !seen.contains(&next) {
                    seen.push(next);
                    queue.push_back(next);
                }
            }
        }
        None
    }
}
