//! One query of a batch, and its result line.

use std::fmt::Display;

use serde_json::{Value, json};

use crate::NamedQuery;

/// One query of a batch.
#[derive(Clone, Debug)]
pub struct Job {
    /// The user's name for it.
    pub id: Value,
    /// Its line in the file of queries.
    pub line: Option<usize>,
    /// The query, or why it could not be read.
    pub query: Result<NamedQuery, String>,
}

impl Job {
    /// The result line for a JSON answer, which must be an object on one line.
    pub fn answer_line(&self, answer: &str, fingerprint: impl Display) -> String {
        let fields = answer.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(answer);
        format!("{{\"id\":{},{fields},\"fingerprint\":\"{fingerprint}\"}}\n", self.id)
    }

    /// The result line for a query that was refused.
    pub fn error_line(&self, message: &str) -> String {
        format!("{}\n", json!({"id": self.id, "status": "error", "error": message, "line": self.line}))
    }
}
