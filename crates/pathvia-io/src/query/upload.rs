//! A file that was dropped on the live page.

use serde::Serialize;
use serde_json::{Map, Value};

use super::name::NodeName;
use super::named::NamedQuery;
use super::stops::stops_in;
use crate::read::archive::Archive;
use crate::text::decode_text;
use crate::{Network, ReadError};

/// A query file or a file of stops. This serves the command, and is not part of the stable interface.
#[derive(Debug, Default, Serialize)]
pub struct Upload {
    query: Option<NamedQuery>,
    stops: Vec<NodeName>,
    notes: Vec<String>,
}

impl Upload {
    /// A workbook or a KMZ file may unpack to `most_bytes`.
    pub fn read(bytes: Vec<u8>, most_bytes: usize, network: &Network) -> Result<Self, ReadError> {
        if bytes.starts_with(b"\x1f\x8b") || bytes.starts_with(b"BZh9") {
            return Err(ReadError::new("this file is compressed; unpack it first"));
        }
        let mut upload = Self::default();
        if let Some(mut archive) = Archive::open(&bytes)? {
            archive.check_size(most_bytes)?;
        } else if let Some(text) = decode_text(bytes.clone()).ok().filter(|text| is_query(&text.content)) {
            upload.query = Some(NamedQuery::parse(&text.content, network)?);
            upload.notes.extend(text.note);
            return Ok(upload);
        }
        upload.stops = stops_in(bytes, None, network, &mut upload.notes)?;
        Ok(upload)
    }
}

/// Every GeoJSON object has a `type`, and no query has.
fn is_query(text: &str) -> bool {
    serde_json::from_str::<Map<String, Value>>(text).is_ok_and(|object| !object.contains_key("type"))
}
