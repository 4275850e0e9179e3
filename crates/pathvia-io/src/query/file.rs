//! Reads a query file.

use std::path::Path;

use super::finder::Finder;
use super::input::read_with;
use super::name::NodeName;
use super::named::NamedQuery;
use crate::text::line_at;
use crate::{Network, QueryError, ReadError};

impl NamedQuery {
    /// Reads a query file, `-` being standard input, and refuses names that the network lacks.
    ///
    /// What was assumed about the file is added to `notes`.
    pub fn read(path: impl AsRef<Path>, network: &Network, notes: &mut Vec<String>) -> Result<Self, ReadError> {
        read_with(path.as_ref(), notes, |text, _| Self::parse(text, network))
    }

    fn parse(text: &str, network: &Network) -> Result<Self, ReadError> {
        // Serde would also fill the fields from an array, by position.
        if !text.trim_start().starts_with('{') {
            return Err(ReadError::new(r#"a query file holds one JSON object, such as {"from": "a", "via": ["b"]}"#));
        }
        let query: Self = serde_json::from_str(text).map_err(|error| ReadError::from_json(&error))?;
        let mut finder = Finder::for_query(network, &query);
        for (field, name) in query.names() {
            let fault = if field == "via" { finder.stop(name.clone()).err() } else { finder.locate(name).err() };
            if let Some(error) = fault.map(|error| QueryError::Name { field, error }) {
                let line = line_of(text, field, name);
                return Err(ReadError { line, ..ReadError::new(error.to_string()) });
            }
        }
        Ok(query)
    }
}

/// Serde keeps no positions, so the name is looked for after its field's key.
fn line_of(text: &str, field: &str, name: &NodeName) -> Option<usize> {
    let key = text.find(&format!("\"{field}\""))?;
    let literal = serde_json::to_string(name.as_str()).ok()?;
    Some(line_at(text.as_bytes(), key + text[key..].find(&literal).unwrap_or(0)))
}
