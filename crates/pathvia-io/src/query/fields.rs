//! The fields of a query file that are more than names, flags and lists.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use pathvia::Budget;
use serde::{Deserialize, Deserializer, Serialize, de};

use super::name::NodeName;
use crate::error::quoted;

/// What a backup path may not share with the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BackupKind {
    /// No edge, and no node but the ends.
    Node,
    /// No edge.
    Edge,
}

impl FromStr for BackupKind {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.trim().to_lowercase().as_str() {
            "node" => Ok(Self::Node),
            "edge" => Ok(Self::Edge),
            _ => Err(format!("expected node or edge, not {}", quoted(name))),
        }
    }
}

/// Whether a budget counts edges.
pub(super) fn is_hops(name: &str) -> bool {
    name.trim().eq_ignore_ascii_case(Budget::HOPS)
}

/// Edges' ids may be whole numbers, as nodes' may.
pub(super) fn ids<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    Ok(Vec::<NodeName>::deserialize(deserializer)?.iter().map(|id| id.as_str().into()).collect())
}

pub(super) fn one_or_more<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = r#"expected a condition such as "highway=path", or a list of them"#)]
    enum Conditions {
        One(String),
        More(Vec<String>),
    }
    Ok(match Conditions::deserialize(deserializer)? {
        Conditions::One(condition) => vec![condition],
        Conditions::More(conditions) => conditions,
    })
}

/// Unlike a plain map, this refuses a name that is given twice.
pub(super) fn limits<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BTreeMap<String, f64>, D::Error> {
    struct Limits;
    impl<'de> de::Visitor<'de> for Limits {
        type Value = BTreeMap<String, f64>;

        fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
            out.write_str(r#"budgets such as {"hops": 8}"#)
        }

        fn visit_map<A: de::MapAccess<'de>>(self, mut members: A) -> Result<Self::Value, A::Error> {
            let mut limits = BTreeMap::new();
            while let Some((name, limit)) = members.next_entry::<String, f64>()? {
                if limits.insert(name.clone(), limit).is_some() {
                    return Err(de::Error::custom(format!("the budget {} is given twice", quoted(&name))));
                }
            }
            Ok(limits)
        }
    }
    deserializer.deserialize_map(Limits)
}

/// Reads `NAME=VALUE`. This serves the command, and is not part of the crate's stable interface.
pub fn parse_budget(text: &str) -> Result<(String, f64), String> {
    let parts = text.rsplit_once('=').map(|(name, limit)| (name.trim_end_matches('<').trim(), limit.trim()));
    let Some((name, limit)) = parts.filter(|(name, _)| !name.is_empty()) else {
        return Err("expected NAME=VALUE, such as hops=8".into());
    };
    match limit.parse::<f64>() {
        Ok(limit) if limit >= 0.0 && limit.is_finite() => Ok((name.into(), limit)),
        _ => Err(format!("the limit {} is not a plain number of 0 or more", quoted(limit))),
    }
}
