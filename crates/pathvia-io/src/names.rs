//! Finds the node that a user means by a name.

use std::borrow::Cow;
use std::collections::HashMap;

use pathvia::{Graph, NodeId};

use crate::error::{quoted, quoted_list};
use crate::text::composed;

/// A name that picks out no node, or several.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NameError {
    /// No node has this id or label.
    #[error("no node is named {}{}", quoted(.name), did_you_mean(.suggestion.as_deref()))]
    #[non_exhaustive]
    Unknown {
        /// The name asked for.
        name: String,
        /// The nearest id or label, if one is near.
        suggestion: Option<String>,
    },
    /// Several nodes have this label.
    #[error("{} nodes are labelled {}; name one by its id: {}", .ids.len(), quoted(.name), quoted_list(.ids))]
    #[non_exhaustive]
    Ambiguous {
        /// The name asked for.
        name: String,
        /// The ids of the nodes that have it.
        ids: Vec<String>,
    },
    /// The streets of an OpenStreetMap extract have no node with this id.
    #[error("{} is not a node on a street that the profile may use; give such a node's id, or LATITUDE,LONGITUDE", quoted(.name))]
    #[non_exhaustive]
    NotOnStreets {
        /// The name asked for.
        name: String,
    },
    /// The name is a pair of coordinates that stands for no node.
    #[error(transparent)]
    OffMap(#[from] crate::SnapError),
}

/// A graph's ids, and its labels by node index.
#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub graph: &'a Graph,
    pub labels: &'a [Option<Box<str>>],
}

impl<'a> Names<'a> {
    fn label(self, node: NodeId) -> Option<&'a str> {
        self.labels.get(node.index())?.as_deref()
    }

    pub fn any_holds(self, character: u8) -> bool {
        let ids = self.graph.nodes().map(|node| self.graph.name(node));
        let labels = self.labels.iter().flatten().map(|label| &**label);
        ids.chain(labels).any(|name| name.bytes().any(|byte| byte == character))
    }
}

/// The names other than exact ids, in the form of [`tidy`].
#[derive(Clone, Debug, Default)]
pub(crate) struct NameIndex {
    untidy_ids: HashMap<Box<str>, Vec<NodeId>>,
    labels: HashMap<Box<str>, Vec<NodeId>>,
}

impl NameIndex {
    pub(crate) fn new(names: Names<'_>) -> Self {
        let mut index = Self::default();
        for node in names.graph.nodes() {
            let id = names.graph.name(node);
            if tidy(id) != id {
                index.untidy_ids.entry(tidy(id).into()).or_default().push(node);
            }
            if let Some(label) = names.label(node) {
                index.labels.entry(tidy(label).into()).or_default().push(node);
            }
        }
        index
    }

    pub(crate) fn contains(&self, names: Names<'_>, name: &str) -> bool {
        let wanted = tidy(name);
        names.graph.find(&wanted).is_some()
            || self.untidy_ids.contains_key(&*wanted)
            || self.labels.contains_key(&*wanted)
    }

    pub(crate) fn find(&self, names: Names<'_>, name: &str) -> Result<NodeId, NameError> {
        let graph = names.graph;
        let wanted = tidy(name);
        if let Some(node) = graph.find(&wanted) {
            return Ok(node);
        }
        match self.untidy_ids.get(&*wanted).or_else(|| self.labels.get(&*wanted)).map(Vec::as_slice) {
            Some(&[node]) => Ok(node),
            Some(nodes) => {
                let ids = nodes.iter().map(|&node| graph.name(node).into()).collect();
                Err(NameError::Ambiguous { name: name.into(), ids })
            }
            None => {
                let ids = graph.nodes().map(|node| graph.name(node));
                let known = ids.chain(graph.nodes().filter_map(|node| names.label(node)));
                Err(NameError::Unknown { name: name.into(), suggestion: nearest(&wanted, known).map(Into::into) })
            }
        }
    }
}

fn tidy(name: &str) -> Cow<'_, str> {
    match composed(name.trim()) {
        name if name.contains('\u{a0}') => name.replace('\u{a0}', " ").into(),
        name => name,
    }
}

/// The known name that is the fewest typing errors away, if that is at most one in three letters.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // The edit distance takes quadratic time, and a name this long was not typed.
    const LONGEST_TYPED: usize = 200;
    // A spreadsheet turns 007 into 7, so leading zeros cost nothing.
    let comparable = |name: &str| name.trim_start_matches('0').to_lowercase();
    let wanted = comparable(name);
    let allowed_edits = wanted.chars().count().div_ceil(3).max(1);
    known
        .into_iter()
        .filter(|known| known.len().max(wanted.len()) <= LONGEST_TYPED)
        .map(|known| (strsim::osa_distance(&comparable(known), &wanted), known))
        .filter(|&(edits, _)| edits <= allowed_edits)
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, known)| known)
}

pub(crate) fn did_you_mean(suggestion: Option<&str>) -> String {
    suggestion.map(|name| format!("; did you mean {}?", quoted(name))).unwrap_or_default()
}
