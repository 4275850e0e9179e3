//! A query as its file gives it.

use serde_json::{Map, Value};

/// A query as the fields of a query file, before the common ones are added.
pub(super) struct Entry {
    pub id: Option<Value>,
    pub line: usize,
    pub fields: Result<Map<String, Value>, String>,
}
