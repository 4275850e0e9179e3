//! A query as its file gives it.

use serde_json::{Map, Value};

/// A query as the fields of a query file, before the common ones are added.
pub(super) struct Entry {
    pub id: Option<Value>,
    pub line: usize,
    pub fields: Result<Map<String, Value>, String>,
}

/// Adds to a list or to the budgets, and replaces anything else.
pub(super) fn add_field(fields: &mut Map<String, Value>, field: &str, value: Value) {
    match (fields.entry(field).or_insert(Value::Null), value) {
        (Value::Array(list), Value::Array(more)) => list.extend(more),
        (Value::Array(list), condition @ Value::String(_)) if field == "via_edges_where" => list.push(condition),
        (Value::Object(limits), Value::Object(more)) if field == "budgets" => limits.extend(more),
        (slot, value) => *slot = value,
    }
}
