//! How a query points at a node.

use std::fmt;

use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::Place;
use crate::error::quoted;
use crate::text::composed;

/// A node as a user gives it: its id, a label that only it has, or coordinates. It may have a title.
///
/// In JSON it is a string, a whole number that stands for its digits, or `{"name": TITLE, "at": NODE}`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NodeName {
    text: String,
    title: Option<Box<str>>,
}

impl NodeName {
    /// The text as it was given.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Gives the stop a name of its own, such as a waypoint's, which answers then show. A blank one is none.
    #[must_use]
    pub fn with_title(mut self, title: &str) -> Self {
        self.title = Some(title.trim()).filter(|title| !title.is_empty()).map(|title| composed(title).into());
        self
    }

    /// The stop's own name, if it has one.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// What the user knows the stop by: its title, or else its text.
    pub fn as_given(&self) -> &str {
        self.title().unwrap_or(&self.text)
    }
}

impl From<Place> for NodeName {
    fn from(place: Place) -> Self {
        // A number with an exponent may have no decimal point, and the pair then needs a mark.
        let text = place.to_string();
        if Place::parse(&text).is_some() { text.into() } else { format!("@{text}").into() }
    }
}

impl From<String> for NodeName {
    fn from(name: String) -> Self {
        Self { text: name, title: None }
    }
}

impl From<&str> for NodeName {
    fn from(name: &str) -> Self {
        name.to_owned().into()
    }
}

impl fmt::Display for NodeName {
    /// Writes it for a message: quoted, escaped, and shortened if it is long.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&quoted(self.as_given()))
    }
}

impl Serialize for NodeName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Batch fingerprints hold this form, so a name with no title must stay a plain string.
        let Some(title) = self.title() else { return serializer.serialize_str(&self.text) };
        let mut fields = serializer.serialize_map(Some(2))?;
        fields.serialize_entry("name", title)?;
        fields.serialize_entry("at", &self.text)?;
        fields.end()
    }
}

impl<'de> Deserialize<'de> for NodeName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NameVisitor)
    }
}

struct NameVisitor;

impl<'de> de::Visitor<'de> for NameVisitor {
    type Value = NodeName;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a node's name in quotes")
    }

    fn visit_str<E>(self, name: &str) -> Result<NodeName, E> {
        Ok(name.into())
    }

    fn visit_map<A: de::MapAccess<'de>>(self, fields: A) -> Result<NodeName, A::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Titled {
            name: String,
            at: NodeName,
        }
        let Titled { name, at } = Titled::deserialize(de::value::MapAccessDeserializer::new(fields))?;
        Ok(at.with_title(&name))
    }

    fn visit_u64<E>(self, number: u64) -> Result<NodeName, E> {
        Ok(number.to_string().into())
    }

    fn visit_i64<E>(self, number: i64) -> Result<NodeName, E> {
        Ok(number.to_string().into())
    }
}
