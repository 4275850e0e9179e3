//! Why a graph or a query was refused.

/// A refusal. "There is no path" is not an error but an [`Outcome`](crate::Outcome).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A length is negative, not a number, or above [`MAX_LENGTH`](crate::MAX_LENGTH).
    #[error("the length {0:?} is not a number from 0 to 1e100")]
    InvalidLength(f64),
    /// No node has this name.
    #[error("no node is named {name:?}{}", hint(.suggestion))]
    #[non_exhaustive]
    UnknownNode {
        /// The name asked for.
        name: String,
        /// The nearest name in the graph, if one is near.
        suggestion: Option<String>,
    },
    /// The query contradicts itself, or names something that the graph lacks.
    #[error("{0}")]
    InvalidQuery(String),
    /// A setting is out of range, or does not go with the method.
    #[error("{0}")]
    InvalidSettings(String),
    /// The chosen method does not cover this query, or the input is too large for it.
    #[error("{0}")]
    Unsupported(String),
    /// The bytes given to [`Graph::from_bytes`](crate::Graph::from_bytes) are cut short, damaged or too new.
    #[error("{0}")]
    InvalidBytes(String),
    /// A solver's route failed verification, or the LP solver broke down. Please report it.
    #[error("internal error, please report it: {0}")]
    Internal(String),
}

fn hint(suggestion: &Option<String>) -> String {
    suggestion.as_ref().map(|name| format!("; did you mean {name:?}?")).unwrap_or_default()
}
