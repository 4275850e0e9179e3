//! The matrix of a sequential ordering problem, in which -1 says that its column comes before its row.

use pathvia::NodeId;

use super::parts::Parts;
use crate::error::quoted;
use crate::read::draft::Draft;
use crate::read::{length, weight};
use crate::{ReadError, ReadOptions};

const COMES_AFTER: f64 = -1.0;

pub(super) fn read(parts: &Parts, nodes: &[NodeId], options: &ReadOptions, draft: &mut Draft) -> Result<(), ReadError> {
    for (keyword, expected) in [("EDGE_WEIGHT_TYPE", "EXPLICIT"), ("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")] {
        let part = parts.require(keyword)?;
        if part.value() != expected {
            return Err(part.error(format!("with TYPE SOP, {keyword} is {expected}, not {}", quoted(&part.value()))));
        }
    }
    let length_of = weight::sole(options, draft)?;
    let pairs = nodes.iter().flat_map(|&from| nodes.iter().map(move |&to| (from, to)));
    for ((from, to), (line, word)) in pairs.zip(cells(parts, nodes.len())?).filter(|((from, to), _)| from != to) {
        if word.parse() == Ok(COMES_AFTER) {
            draft.precedences.push((to, from));
        } else if let Some(length) = length::parse_unless(word, options.no_edge).map_err(|error| error.at_line(line))? {
            draft.edge(from, to, length_of(length), false)?;
        }
    }
    if !draft.precedences.is_empty() {
        draft.notes.push(format!("every route must keep the file's precedences ({})", draft.precedences.len()));
    }
    Ok(())
}

/// Each number of the matrix with its line. TSPLIB's own files repeat the dimension before them, and others' do not.
fn cells<'a>(parts: &Parts<'a>, count: usize) -> Result<impl Iterator<Item = (usize, &'a str)>, ReadError> {
    let section = parts.require("EDGE_WEIGHT_SECTION")?;
    let mut words = section.words().peekable();
    // A diagonal may hold any number, but only a repeated dimension has a line to itself.
    let second_line = section.words().nth(1).map(|(line, _)| line);
    let has_extra = section.words().count() == count * count + 1;
    words.next_if(|&(line, word)| {
        word.parse() == Ok(count) && (has_extra || second_line.is_some_and(|next| next > line))
    });
    let (expected, found) = (count * count, words.clone().count());
    if found != expected {
        return Err(
            section.error(format!("FULL_MATRIX for {count} nodes takes {expected} numbers, but there are {found}"))
        );
    }
    Ok(words)
}
