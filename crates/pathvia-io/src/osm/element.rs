//! What the PBF, XML and JSON scanners hand over.

use serde::Deserialize;

use crate::{Place, ReadError};

/// The keys and values of one element.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tags<'a>(pub(super) &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    pub(super) fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|&&(known, _)| known == key).map(|&(_, value)| value.trim())
    }

    /// The value of `key:suffix`, such as `maxspeed:forward`.
    pub(super) fn get_suffixed(self, key: &str, suffix: &str) -> Option<&'a str> {
        let matches = |known: &str| known.strip_prefix(key).and_then(|rest| rest.strip_prefix(':')) == Some(suffix);
        self.0.iter().find(|(known, _)| matches(known)).map(|&(_, value)| value.trim())
    }

    /// Whether the key has one of these values.
    pub(super) fn has(self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&value))
    }

    /// Whether this is the crossing of a boat, or of a train that carries cars.
    pub(super) fn is_ferry(self) -> bool {
        self.has("route", &["ferry", "shuttle_train"]) && self.get("highway").is_none()
    }
}

/// A direction of travel, relative to the order of a way's nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heading {
    Forward,
    Backward,
}

impl Heading {
    /// The suffix of the tags that hold in this direction only.
    pub(super) fn suffix(self) -> &'static str {
        match self {
            Self::Forward => "forward",
            Self::Backward => "backward",
        }
    }
}

/// The type of an element. Each has its own series of ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Node,
    Way,
    Relation,
}

impl Kind {
    pub(super) fn named(name: &str) -> Option<Self> {
        [Self::Node, Self::Way, Self::Relation].into_iter().find(|kind| kind.name() == name)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Node => "node",
            Self::Way => "way",
            Self::Relation => "relation",
        }
    }
}

/// The part that a member plays in a turn restriction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    From,
    Via,
    To,
    Other,
}

impl Role {
    pub(super) fn named(name: &str) -> Self {
        match name.trim() {
            "from" => Self::From,
            "via" => Self::Via,
            "to" => Self::To,
            _ => Self::Other,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Member {
    pub kind: Kind,
    pub id: i64,
    pub role: Role,
}

pub(super) enum Element<'a> {
    Node { id: i64, place: Place, tags: Tags<'a> },
    Way { id: i64, nodes: &'a [i64], tags: Tags<'a> },
    Relation { id: i64, members: &'a [Member], tags: Tags<'a> },
}

/// Receives each element of a file in turn.
pub(super) type Visitor<'a> = &'a mut dyn FnMut(Element<'_>) -> Result<(), ReadError>;
