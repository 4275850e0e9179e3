//! Reads a query file.

use std::path::Path;

use pathvia::NodeId;

use super::finder::Finder;
use super::input::read_with;
use super::name::NodeName;
use super::named::NamedQuery;
use crate::text::{decode_text, line_at};
use crate::{Network, QueryError, ReadError};

const MOST_MISSES: usize = 20;

impl NamedQuery {
    /// Reads a query file, `-` being standard input, and refuses names that the network lacks.
    ///
    /// What was assumed about the file is added to `notes`.
    pub fn read(path: impl AsRef<Path>, network: &Network, notes: &mut Vec<String>) -> Result<Self, ReadError> {
        read_with(path.as_ref(), notes, |text, _| Self::parse(text, network))
    }

    /// The content of a query file, in UTF-8. Its names are not looked up until it is [resolved](Self::resolve).
    pub fn from_json(bytes: &[u8]) -> Result<Self, ReadError> {
        let text = decode_text(bytes.to_vec())?;
        // There is no way to pass on that a code page was guessed.
        if text.note.is_some() {
            return Err(ReadError::new("the query is not in UTF-8"));
        }
        Self::from_text(&text.content)
    }

    fn from_text(text: &str) -> Result<Self, ReadError> {
        // Serde would also fill the fields from an array, by position.
        if !text.trim_start().starts_with('{') {
            return Err(ReadError::new(r#"a query file holds one JSON object, such as {"from": "a", "via": ["b"]}"#));
        }
        serde_json::from_str(text).map_err(|error| ReadError::from_json(&error))
    }

    pub(super) fn parse(text: &str, network: &Network) -> Result<Self, ReadError> {
        let query = Self::from_text(text)?;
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

    /// The text and the node of each name that stands for one.
    pub(crate) fn located(&self, network: &Network) -> Vec<(&str, NodeId)> {
        let mut finder = Finder::for_query(network, self);
        let names = self.names().map(|(_, name)| Some((name.as_str(), finder.locate(name).ok()?)));
        // Each miss searches the whole graph for a name to suggest.
        let mut misses = 0;
        let names = names.take_while(|found| {
            misses += usize::from(found.is_none());
            misses <= MOST_MISSES
        });
        names.flatten().collect()
    }
}

/// Serde keeps no positions, so the name is looked for after its field's key.
fn line_of(text: &str, field: &str, name: &NodeName) -> Option<usize> {
    let key = text.find(&format!("\"{field}\""))?;
    let literal = serde_json::to_string(name.as_str()).ok()?;
    Some(line_at(text.as_bytes(), key + text[key..].find(&literal).unwrap_or(0)))
}
