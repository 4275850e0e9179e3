//! Tells a map of one date from a file with history, in which a road that is long gone looks like any other.

use std::collections::HashMap;

use super::element::Kind;
use crate::ReadError;

pub(super) const ADVICE: &str = "use an extract of one date, which `osmium time-filter` makes";

/// An element's version if the file states it, and whether it is visible, that is, not deleted.
type State = (Option<u64>, bool);

#[derive(Default)]
pub(super) struct Versions {
    ways_and_relations: HashMap<(Kind, i64), State>,
    /// Nodes are too many to remember, and history lists the versions of each in a row.
    last_node: Option<(i64, State)>,
}

impl Versions {
    /// Refuses a second version. The same one may repeat, as it does where overlapping extracts were joined.
    pub fn add(&mut self, kind: Kind, id: i64, version: Option<u64>, is_visible: bool) -> Result<(), ReadError> {
        let state = (version, is_visible);
        let earlier = match kind {
            Kind::Node => self.last_node.replace((id, state)).filter(|last| last.0 == id).map(|last| last.1),
            _ => self.ways_and_relations.insert((kind, id), state),
        };
        match (earlier, version) {
            (Some((_, was_visible)), _) if was_visible != is_visible => Err(two_versions(kind, id)),
            (Some((Some(earlier), _)), Some(version)) if earlier != version => Err(two_versions(kind, id)),
            _ => Ok(()),
        }
    }
}

pub(super) fn two_versions(kind: Kind, id: i64) -> ReadError {
    ReadError::new(format!("{} {id} appears twice, differently, so the file holds history; {ADVICE}", kind.name()))
}
