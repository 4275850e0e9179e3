//! How a path fails a query.

/// How a path fails a query.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Violation {
    /// The fault, in the user's node names.
    pub message: String,
    /// The index in the path of the node at fault, where there is one. For a fault of the backup, there is none.
    pub position: Option<usize>,
}

pub(super) fn fault_at<T>(position: usize, message: String) -> Result<T, Violation> {
    Err(Violation { message, position: Some(position) })
}

pub(super) fn fault<T>(message: String) -> Result<T, Violation> {
    Err(Violation { message, position: None })
}
