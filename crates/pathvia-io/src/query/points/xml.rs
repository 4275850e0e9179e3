//! Walks through an XML document, and hands over each element as it closes.

use std::fmt::Display;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::ReadError;
use crate::limits::{self, MAX_ATTRIBUTES};
use crate::text::line_at;

pub(super) struct Element {
    /// Without its namespace's prefix.
    pub name: String,
    attributes: Vec<(String, String)>,
    /// The text directly inside it.
    pub text: String,
    offset: usize,
}

impl Element {
    fn new(start: &BytesStart<'_>, offset: usize) -> Result<Self, ReadError> {
        let mut attributes = Vec::new();
        for attribute in start.attributes() {
            let attribute = attribute.map_err(broken)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(broken)?;
            attributes.push((attribute.key.as_ref().to_owned(), value.into_owned()));
            limits::check(attributes.len(), MAX_ATTRIBUTES, "attributes in a tag")?;
        }
        Ok(Self { name: start.local_name().as_ref().to_owned(), attributes, text: String::new(), offset })
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }
}

fn broken(error: impl Display) -> ReadError {
    ReadError::new(format!("the XML is broken: {error}"))
}

/// The name of the outermost element, if the text opens as XML.
pub(super) fn root_name(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(text.starts_with('<').then_some(text)?);
    loop {
        match reader.read_event().ok()? {
            Event::Start(start) | Event::Empty(start) => return Some(start.local_name().as_ref().to_owned()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// `close` gets each element with the name of its parent, and its errors are put on the element's first line.
pub(super) fn walk(text: &str, mut close: impl FnMut(Element, &str) -> Result<(), ReadError>) -> Result<(), ReadError> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut open = Vec::<Element>::new();
    let at = |offset| move |error: ReadError| error.at_line(line_at(text.as_bytes(), offset));
    loop {
        let offset = reader.buffer_position() as usize;
        match reader.read_event().map_err(broken).map_err(at(offset))? {
            Event::Start(start) => {
                open.push(Element::new(&start, offset).map_err(at(offset))?);
                limits::check_nesting(open.len()).map_err(at(offset))?;
            }
            Event::End(_) => {
                let Some(element) = open.pop() else { continue };
                let start = element.offset;
                close(element, open.last().map_or("", |parent| &parent.name)).map_err(at(start))?;
            }
            Event::Eof if open.is_empty() => return Ok(()),
            Event::Eof => return Err(at(offset)(ReadError::new("the XML is cut short"))),
            event => {
                if let Some(element) = open.last_mut() {
                    element.text += &text_of(&event).map_err(at(offset))?;
                }
            }
        }
    }
}

fn text_of(event: &Event<'_>) -> Result<String, ReadError> {
    Ok(match event {
        Event::Text(text) => text.xml10_content().into_owned(),
        Event::CData(text) => text.xml10_content().into_owned(),
        // Only XML's own entities are expanded, so a DOCTYPE can neither fetch nor multiply anything.
        Event::GeneralRef(name) => {
            let reference = format!("&{};", name.xml10_content());
            quick_xml::escape::unescape(&reference).map_or_else(|_| reference.clone(), Into::into)
        }
        _ => String::new(),
    })
}
