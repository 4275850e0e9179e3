//! A query in the user's node names, which is also the content of a query file.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize};

use super::fields::{self, BackupKind};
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
    /// Where the path starts. A query needs this, `from_anywhere` or `from_one_of`.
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
    /// Leave out the stops and the required edges that are off the map or cut off from the start, instead of finding no path.
    #[serde(skip_serializing_if = "is_false")]
    pub skip_unreachable: bool,
    /// See [`pathvia::Query::from_anywhere`].
    #[serde(skip_serializing_if = "is_false")]
    pub from_anywhere: bool,
    /// See [`pathvia::Query::from_one_of`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub from_one_of: Vec<NodeName>,
    /// See [`pathvia::Query::to_one_of`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub to_one_of: Vec<NodeName>,
    /// See [`pathvia::Query::exactly_one_of`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exactly_one_of: Vec<Vec<NodeName>>,
    /// See [`pathvia::Query::ordered_groups`].
    #[serde(skip_serializing_if = "is_false")]
    pub ordered_groups: bool,
    /// See [`pathvia::Query::before`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub before: Vec<(NodeName, NodeName)>,
    /// See [`pathvia::Query::trail`].
    #[serde(skip_serializing_if = "is_false")]
    pub trail: bool,
    /// By the name of a column, or `hops`: the most that it may add up to along a path.
    #[serde(skip_serializing_if = "BTreeMap::is_empty", deserialize_with = "fields::limits")]
    pub budgets: BTreeMap<String, f64>,
    /// Take every edge that has one of these [keys](crate::Network::edge_key).
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "fields::ids")]
    pub via_edge_ids: Vec<String>,
    /// Take no edge that has one of these keys.
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "fields::ids")]
    pub avoid_edge_ids: Vec<String>,
    /// Take the edges with these [indices](pathvia::EdgeId::index).
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub via_edge_indices: Vec<usize>,
    /// Take none of the edges with these indices.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub avoid_edge_indices: Vec<usize>,
    /// Take every edge that is not avoided.
    #[serde(skip_serializing_if = "is_false")]
    pub via_all_edges: bool,
    /// Take every edge that is not avoided and meets one of these: `COLUMN=VALUE`, or `COLUMN` for a cell that is true.
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "fields::one_or_more")]
    pub via_edges_where: Vec<String>,
    /// Also find a second path between the same ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub backup: Option<BackupKind>,
    /// See [`pathvia::Backup::via`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub backup_via: Vec<NodeName>,
    /// The column that lists each edge's risk groups, of which the two paths share none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub risk_groups: Option<String>,
    /// See [`pathvia::Backup::allow_sharing`].
    #[serde(skip_serializing_if = "is_false")]
    pub allow_sharing: bool,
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
    /// Whether it says where the path may start.
    pub fn has_start(&self) -> bool {
        self.from.is_some() || self.from_anywhere || !self.from_one_of.is_empty()
    }

    /// Whether its meaning depends on the edges' keys or columns.
    pub(crate) fn names_edge_data(&self) -> bool {
        let lists = [&self.via_edge_ids, &self.avoid_edge_ids, &self.via_edges_where];
        self.risk_groups.is_some()
            || self.budgets.keys().any(|name| !fields::is_hops(name))
            || lists.iter().any(|list| !list.is_empty())
    }

    /// Every name that the query mentions, with the name of its field.
    pub(super) fn names(&self) -> impl Iterator<Item = (&'static str, &NodeName)> {
        fn ends(edges: &[(NodeName, NodeName)]) -> Vec<&NodeName> {
            edges.iter().flat_map(|(from, to)| [from, to]).collect()
        }
        let fields: [(_, Vec<_>); 12] = [
            ("from", self.from.iter().collect()),
            ("to", self.to.iter().collect()),
            ("via", self.via.iter().collect()),
            ("one_of", self.one_of.iter().flatten().collect()),
            ("via_edges", ends(&self.via_edges)),
            ("avoid", self.avoid.iter().collect()),
            ("avoid_edges", ends(&self.avoid_edges)),
            ("from_one_of", self.from_one_of.iter().collect()),
            ("to_one_of", self.to_one_of.iter().collect()),
            ("exactly_one_of", self.exactly_one_of.iter().flatten().collect()),
            ("before", ends(&self.before)),
            ("backup_via", self.backup_via.iter().collect()),
        ];
        fields.into_iter().flat_map(|(field, names)| names.into_iter().map(move |name| (field, name)))
    }
}
