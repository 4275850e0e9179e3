//! Graphs and matrices in JSON.

pub(crate) mod document;
mod kind;
mod lists;
mod matrix;
mod node_link;
mod waypoints;

use document::{Document, Root};
pub(super) use kind::Kind;
use lists::Lists;
use matrix::Matrices;

use super::draft::Draft;
use crate::error::{quoted, quoted_list};
use crate::{Format, ReadError, ReadOptions};

/// Whether a text opens like JSON. A table may open with a bracket too, as in `[0,1] [0,2] 5` or `[a],b`.
pub(super) fn opens(text: &str) -> bool {
    let text = text.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '\u{1e}');
    let opens_object =
        |text: &str| text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}']));
    let Some(rest) = text.strip_prefix('[').map(str::trim_start) else { return opens_object(text) };
    opens_object(rest) || rest.starts_with('[') || rest.strip_prefix(']').is_some_and(|rest| rest.trim().is_empty())
}

pub(super) fn is_valid(text: &str) -> bool {
    document::standard(text).is_ok_and(|text| Document::parse(&text).is_ok())
}

/// Reads a matrix or lists of nodes and edges, and returns the format that it was.
pub(super) fn read(document: &Document, options: &ReadOptions, draft: &mut Draft) -> Result<Format, ReadError> {
    let mut may_be_matrix = options.format != Some(Format::EdgeList);
    if let Root::Object(root) = &document.root {
        let has_edges = lists::has_usual_edge_list(root);
        if let Some(unread) = kind::unread(root).filter(|_| !has_edges || root.has("_subgraph_cnt")) {
            return Err(ReadError::new(format!("this is {unread}")));
        }
        may_be_matrix &= !has_edges || options.format == Some(Format::Matrix);
    }
    if may_be_matrix && let Some(matrices) = Matrices::find(document, options)? {
        return matrices.read(document, options, draft).map(|()| Format::Matrix);
    }
    if options.format == Some(Format::Matrix) {
        return Err(ReadError::new("this JSON holds no matrix, which is a list of rows of numbers"));
    }
    let lists = Lists::find(document)?.ok_or_else(|| nothing_found(document))?;
    node_link::read(document, &lists, options, draft).map(|()| Format::Json)
}

fn nothing_found(document: &Document) -> ReadError {
    let wanted = "no list of edges with `source` and `target`, and no matrix";
    let Root::Object(root) = &document.root else { return ReadError::new(format!("this JSON has {wanted}")) };
    let message = root.text("message").or(root.child("error").text("message")).or(root.text("error"));
    ReadError::new(match message {
        Some(message) => format!("this JSON has {wanted}, but a message: {}", quoted(&message)),
        None if root.0.is_empty() => "this JSON object is empty".into(),
        None => format!("this JSON has {wanted}; its members are {}", quoted_list(root.0.iter().map(|(name, _)| name))),
    })
}
