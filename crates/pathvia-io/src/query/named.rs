//! A query in the user's node names, which is also the content of a query file.

use serde::{Deserialize, Deserializer, Serialize};

use super::name::NodeName;

/// A [`Query`](pathvia::Query) that names its nodes, and so does not depend on one loaded graph.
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
    /// See [`pathvia::Query::via`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub via: Vec<NodeName>,
    /// See [`pathvia::Query::via_all`].
    #[serde(skip_serializing_if = "is_false")]
    pub via_all: bool,
    /// See [`pathvia::Query::revisit`].
    #[serde(skip_serializing_if = "is_false")]
    pub revisit: bool,
    /// See [`pathvia::Query::ordered`].
    #[serde(skip_serializing_if = "is_false")]
    pub ordered: bool,
    /// See [`pathvia::Query::one_of`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub one_of: Vec<Vec<NodeName>>,
    /// See [`pathvia::Query::via_edges`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub via_edges: Vec<(NodeName, NodeName)>,
    /// See [`pathvia::Query::avoid`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub avoid: Vec<NodeName>,
    /// See [`pathvia::Query::avoid_edges`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub avoid_edges: Vec<(NodeName, NodeName)>,
    /// See [`pathvia::Query::best`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub best: Option<usize>,
    /// Leave out the stops that are off the map or cut off from the start, instead of finding no path.
    #[serde(skip_serializing_if = "is_false")]
    pub skip_unreachable: bool,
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

impl NamedQuery {
    /// Every name that the query mentions, with the name of its field.
    pub(super) fn names(&self) -> impl Iterator<Item = (&'static str, &NodeName)> {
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
