//! A query in the user's node names, which is also the content of a query file.

mod file;
mod list;
mod name;
mod path;
mod places;

use pathvia::{NodeId, Query};
use serde::{Deserialize, Deserializer, Serialize};

pub use list::read_stops;
pub use name::NodeName;
pub use path::{StatedPath, read_path};

use crate::wording::with_labels;
use crate::{NameError, Network, Snap};

/// A [`Query`] that names its nodes, and so does not depend on one loaded graph.
///
/// Its JSON form is the query file, described by `docs/query.schema.json`. Start from `default()`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a query, which is a JSON object")]
#[non_exhaustive]
pub struct NamedQuery {
    #[serde(rename = "$schema", skip_serializing)]
    schema: Option<String>,
    version: Version,
    /// Where the path starts. A query cannot be resolved without it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<NodeName>,
    /// Where it ends; `None` is anywhere.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<NodeName>,
    /// End at `from`.
    #[serde(skip_serializing_if = "is_false")]
    pub round_trip: bool,
    /// See [`Query::via`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub via: Vec<NodeName>,
    /// See [`Query::via_all`].
    #[serde(skip_serializing_if = "is_false")]
    pub via_all: bool,
    /// See [`Query::revisit`].
    #[serde(skip_serializing_if = "is_false")]
    pub revisit: bool,
    /// See [`Query::ordered`].
    #[serde(skip_serializing_if = "is_false")]
    pub ordered: bool,
    /// See [`Query::one_of`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub one_of: Vec<Vec<NodeName>>,
    /// See [`Query::via_edges`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub via_edges: Vec<(NodeName, NodeName)>,
    /// See [`Query::avoid`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub avoid: Vec<NodeName>,
    /// See [`Query::avoid_edges`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub avoid_edges: Vec<(NodeName, NodeName)>,
    /// See [`Query::best`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub best: Option<usize>,
}

fn is_false(flag: &bool) -> bool {
    !flag
}

/// The version of the query file's format.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
struct Version(u64);

impl Default for Version {
    fn default() -> Self {
        Self(1)
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u64::deserialize(deserializer)? {
            1 => Ok(Self(1)),
            other => Err(serde::de::Error::custom(format!("this pathvia reads queries of version 1, not {other}"))),
        }
    }
}

/// A query that is ready for [`pathvia::solve`], with what was decided on the way from its names.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ResolvedQuery {
    /// The query.
    pub query: Query,
    /// Whether a list of best paths was asked for, even a list of one.
    pub ranked: bool,
    /// What was assumed, one sentence each. Show them to the user.
    pub notes: Vec<String>,
    /// Where each stop that was given as coordinates went.
    pub snaps: Vec<Snap>,
}

impl From<Query> for ResolvedQuery {
    fn from(query: Query) -> Self {
        Self { ranked: query.best > 1, query, notes: Vec::new(), snaps: Vec::new() }
    }
}

/// Why a [`NamedQuery`] does not fit a network.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum QueryError {
    /// A name picks out no node, or several.
    #[error("{field}: {error}")]
    #[non_exhaustive]
    Name {
        /// The field of the query that holds the name.
        field: &'static str,
        /// What is wrong with it.
        error: NameError,
    },
    /// The query is incomplete or contradicts itself.
    #[error("{0}")]
    Invalid(String),
}

impl NamedQuery {
    /// Looks up every name, adds the edges that the network's file fixes, and validates the result.
    pub fn resolve(&self, network: &Network) -> Result<ResolvedQuery, QueryError> {
        let mut finder = Finder::new(network);
        let from = self.from.as_ref().ok_or_else(|| QueryError::Invalid("the query has no start (\"from\")".into()))?;
        let mut query = Query::new(finder.node("from", from)?);
        query.target = self.to.as_ref().map(|to| finder.node("to", to)).transpose()?;
        if self.round_trip && *query.target.get_or_insert(query.source) != query.source {
            let to = self.to.as_ref().unwrap_or(from);
            return Err(QueryError::Invalid(format!("a round trip from {from} cannot end at {to}")));
        }
        query.via = finder.nodes("via", &self.via)?;
        query.one_of = self.one_of.iter().map(|group| finder.nodes("one_of", group)).collect::<Result<_, _>>()?;
        query.via_edges = finder.edges("via_edges", &self.via_edges)?;
        query.via_edges.extend(&network.fixed_edges);
        query.avoid = finder.nodes("avoid", &self.avoid)?;
        query.avoid_edges = finder.edges("avoid_edges", &self.avoid_edges)?;
        (query.via_all, query.revisit, query.ordered) = (self.via_all, self.revisit, self.ordered);
        query.best = self.best.unwrap_or(1);
        query
            .validate(&network.graph)
            .map_err(|error| QueryError::Invalid(with_labels(network, &error.to_string())))?;
        let notes = [places::snap_notes(network, &finder.snaps), needless_closures(network, &query)].concat();
        Ok(ResolvedQuery { notes, snaps: finder.snaps, ranked: self.best.is_some(), query })
    }

    /// Every name that the query mentions, with the name of its field.
    fn names(&self) -> impl Iterator<Item = (&'static str, &NodeName)> {
        fn ends(edges: &[(NodeName, NodeName)]) -> Vec<&NodeName> {
            edges.iter().flat_map(|(from, to)| [from, to]).collect()
        }
        let fields: [(_, Vec<_>); 7] = [
            ("from", self.from.iter().collect()),
            ("to", self.to.iter().collect()),
            ("via", self.via.iter().collect()),
            ("one_of", self.one_of.iter().flatten().collect()),
            ("via_edges", ends(&self.via_edges)),
            ("avoid", self.avoid.iter().collect()),
            ("avoid_edges", ends(&self.avoid_edges)),
        ];
        fields.into_iter().flat_map(|(field, names)| names.into_iter().map(move |name| (field, name)))
    }
}

/// An avoided edge that does not exist changes nothing, and is most likely a slip.
fn needless_closures(network: &Network, query: &Query) -> Vec<String> {
    let graph = &network.graph;
    let absent = query.avoid_edges.iter().filter(|&&(from, to)| graph.steps_from(from).all(|(head, _)| head != to));
    let note = |&(from, to)| format!("there is no edge from {:?} to {:?} to avoid", graph.name(from), graph.name(to));
    absent.map(|ends| with_labels(network, &note(ends))).collect()
}

struct Finder<'a> {
    network: &'a Network,
    snaps: Vec<Snap>,
}

impl<'a> Finder<'a> {
    fn new(network: &'a Network) -> Self {
        Self { network, snaps: Vec::new() }
    }

    fn locate(&mut self, name: &NodeName) -> Result<NodeId, NameError> {
        places::locate(self.network, name.as_str(), &mut self.snaps)
    }

    fn node(&mut self, field: &'static str, name: &NodeName) -> Result<NodeId, QueryError> {
        self.locate(name).map_err(|error| QueryError::Name { field, error })
    }

    fn nodes(&mut self, field: &'static str, names: &[NodeName]) -> Result<Vec<NodeId>, QueryError> {
        places::rejoined(self.network, names).iter().map(|name| self.node(field, name)).collect()
    }

    fn edges(
        &mut self,
        field: &'static str,
        edges: &[(NodeName, NodeName)],
    ) -> Result<Vec<(NodeId, NodeId)>, QueryError> {
        edges.iter().map(|(from, to)| Ok((self.node(field, from)?, self.node(field, to)?))).collect()
    }
}
