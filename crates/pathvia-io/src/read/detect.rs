//! Tells the formats of text files apart.

use super::{dimacs, dot, gml, json, tsplib, xml_root};
use crate::Format;

/// How much of a text is looked at.
const HEAD_BYTES: usize = 1 << 16;

pub(super) fn head(text: &str) -> &str {
    let text = text.trim_start();
    let end = (0..=text.len().min(HEAD_BYTES)).rfind(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or(0)]
}

/// A file name's extension in lower case, not counting that of its compression.
pub(super) fn extension(name: &str) -> Option<String> {
    let name = name.to_lowercase();
    let (_, extension) = name.trim_end_matches(".gz").trim_end_matches(".bz2").rsplit_once('.')?;
    Some(extension.into())
}

/// The format that a file name's extension stands for. Tables have none: only their content tells their kind.
pub(super) fn from_file_name(name: &str) -> Option<Format> {
    extension(name)?.parse().ok().filter(|format| !matches!(format, Format::EdgeList | Format::Matrix))
}

/// The format that a text opens like; `None` for tables, and for what is unknown. All JSON counts as one format.
pub(super) fn from_content(text: &str) -> Option<Format> {
    let head = head(text);
    if xml_root::name(head) == Some("osm") {
        Some(Format::Osm)
    } else if head.starts_with("<?xml") || head.starts_with('<') && head.contains("graphml") {
        Some(Format::GraphMl)
    } else if json::opens(head) {
        Some(Format::Json)
    } else if dot::opens(head) {
        Some(Format::Dot)
    } else if gml::opens(head) {
        Some(Format::Gml)
    } else if tsplib::opens(head) {
        Some(Format::Tsplib)
    } else if dimacs::opens(head) {
        Some(Format::Dimacs)
    } else {
        None
    }
}
