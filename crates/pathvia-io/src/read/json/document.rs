//! JSON text, parsed only as far as it is looked at: a number keeps its spelling, and a value's line is known.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::read::collector::{Attribute, at, flag};
use crate::{ReadError, limits};

/// The text of a JSON file, and what it holds at the top.
pub(in crate::read) struct Document<'a> {
    pub text: &'a str,
    pub root: Root<'a>,
}

pub(in crate::read) enum Root<'a> {
    Object(Object<'a>),
    /// The items of a list, or the values of JSON Lines.
    List(Vec<&'a RawValue>),
}

impl<'a> Document<'a> {
    /// `text` has been through [`standard`].
    pub fn parse(text: &'a str) -> Result<Self, ReadError> {
        let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
        let values: Vec<_> = values.collect::<Result<_, _>>().map_err(malformed)?;
        let root = match values[..] {
            [only] if is_object(only) => Root::Object(serde_json::from_str(text).map_err(malformed)?),
            [only] => Root::List(items(only).ok_or_else(|| ReadError::new("this JSON is no object and no list"))?),
            _ => Root::List(values),
        };
        Ok(Self { text, root })
    }

    /// Where a value starts in the text.
    pub fn offset(&self, raw: &RawValue) -> usize {
        raw.get().as_ptr().addr() - self.text.as_ptr().addr()
    }

    /// Puts an error on a value's line.
    pub fn at(&self, raw: &RawValue) -> impl Fn(ReadError) -> ReadError + use<'a> {
        at(self.text, self.offset(raw))
    }

    /// The items of the member `name`, which must be a list.
    pub fn list(&self, name: &str, raw: &'a RawValue) -> Result<Vec<&'a RawValue>, ReadError> {
        items(raw).ok_or_else(|| self.at(raw)(ReadError::new(format!("`{name}` is not a list"))))
    }
}

fn malformed(error: serde_json::Error) -> ReadError {
    let hint = if error.is_eof() { "; is the file cut short?" } else { "" };
    ReadError::new(format!("the JSON is malformed: {error}{hint}")).at_line(error.line().max(1))
}

/// An object's members, in order and with repeats.
#[derive(Clone, Default)]
pub(in crate::read) struct Object<'a>(pub Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Object<'de> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<Self, A::Error> {
        while let Some(member) = members.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl<'a> Object<'a> {
    pub fn new(raw: &'a RawValue) -> Result<Self, ReadError> {
        serde_json::from_str(raw.get()).map_err(|_| ReadError::new("expected an object"))
    }

    /// The member with the first of these names that is there and is not null.
    pub fn get(&self, names: &[&str]) -> Option<&'a RawValue> {
        let member = |wanted: &&str| self.0.iter().find(|(name, raw)| name == wanted && !is_null(raw));
        names.iter().find_map(member).map(|&(_, raw)| raw)
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(&[name]).is_some()
    }

    pub fn text(&self, name: &str) -> Option<Cow<'a, str>> {
        self.get(&[name]).map(text_of)
    }

    /// The member of this name if it is an object, and else an empty one.
    pub fn child(&self, name: &str) -> Self {
        self.get(&[name]).and_then(|raw| Self::new(raw).ok()).unwrap_or_default()
    }

    pub fn flag(&self, name: &str) -> Result<Option<bool>, ReadError> {
        self.text(name).map(|text| flag(name, &text)).transpose()
    }

    /// The members that are neither null nor objects.
    pub fn attributes(&self) -> Vec<Attribute<'_>> {
        let values = self.0.iter().filter(|(_, raw)| !is_null(raw) && !is_object(raw));
        values.map(|(name, raw)| (name.into(), text_of(raw))).collect()
    }
}

/// A string's content, a list without its spaces, or any other value as it is written.
pub(in crate::read) fn text_of(raw: &RawValue) -> Cow<'_, str> {
    let parsed = match raw.get().as_bytes()[0] {
        b'"' => serde_json::from_str(raw.get()).ok(),
        b'[' => serde_json::from_str::<serde_json::Value>(raw.get()).ok().map(|list| list.to_string()),
        _ => None,
    };
    parsed.map_or(raw.get().into(), Cow::Owned)
}

pub(in crate::read) fn items(raw: &RawValue) -> Option<Vec<&RawValue>> {
    serde_json::from_str(raw.get()).ok()
}

/// The first item of a list, found without reading the others.
pub(in crate::read) fn first_item(raw: &RawValue) -> Option<&RawValue> {
    serde_json::Deserializer::from_str(raw.get().strip_prefix('[')?).into_iter().next()?.ok()
}

pub(in crate::read) fn is_string(raw: &RawValue) -> bool {
    raw.get().starts_with('"')
}

pub(in crate::read) fn is_object(raw: &RawValue) -> bool {
    raw.get().starts_with('{')
}

pub(in crate::read) fn is_list(raw: &RawValue) -> bool {
    raw.get().starts_with('[')
}

pub(in crate::read) fn is_null(raw: &RawValue) -> bool {
    raw.get() == "null"
}

/// Holds the text to the nesting limit, quotes the `NaN` and `Infinity` that Python writes, and drops the record
/// separators of a JSON sequence.
pub(crate) fn standard(text: &str) -> Result<Cow<'_, str>, ReadError> {
    const RECORD_SEPARATOR: u8 = 0x1e;
    let (mut result, mut copied, mut depth) = (String::new(), 0, 0_usize);
    let mut bytes = text.bytes().enumerate();
    while let Some((offset, byte)) = bytes.next() {
        match byte {
            b'"' => {
                let mut is_escaped = false;
                while let Some((_, byte)) = bytes.next().filter(|&(_, byte)| is_escaped || byte != b'"') {
                    is_escaped = byte == b'\\' && !is_escaped;
                }
            }
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            RECORD_SEPARATOR if depth == 0 => {
                result.push_str(&text[copied..offset]);
                copied = offset + 1;
            }
            b'N' | b'I' | b'-' if offset >= copied => {
                if let Some(word) =
                    ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| text[offset..].starts_with(word))
                {
                    result.extend([&text[copied..offset], "\"", word, "\""]);
                    copied = offset + word.len();
                }
            }
            _ => {}
        }
        limits::check_nesting(depth).map_err(at(text, offset))?;
    }
    Ok(if copied == 0 { text.into() } else { (result + &text[copied..]).into() })
}
