//! A `.co` file, which gives the nodes' positions.

use std::collections::HashSet;

use super::statements::{statements, whole_number};
use crate::error::quoted;
use crate::read::draft::Draft;
use crate::read::geometry::{Axis, is_on_earth};
use crate::{Point, ReadError};

/// The challenge's road maps count in millionths of a degree.
const PER_DEGREE: f64 = 1e6;
/// The words before the number of nodes.
const PROBLEM: [&str; 4] = ["p", "aux", "sp", "co"];

pub(in crate::read) fn opens(text: &str) -> bool {
    let mut lines = statements(text).map(|(_, statement)| statement);
    match lines.next() {
        Some(first) if first.split_whitespace().take(PROBLEM.len()).eq(PROBLEM) => true,
        // Without a `p` line it takes more than one line, since `v` may be a node's name.
        Some(first) => vertex(first).is_ok() && lines.next().is_some_and(|second| vertex(second).is_ok()),
        None => false,
    }
}

fn declared_count(statement: &str) -> Option<&str> {
    let words: Vec<_> = statement.split_whitespace().collect();
    words.split_last().filter(|(_, before)| *before == PROBLEM).map(|(count, _)| *count)
}

fn vertex(statement: &str) -> Result<(usize, Point), ReadError> {
    let ["v", id, x, y] = statement.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(ReadError::new(format!("expected `v NODE X Y`, found {}", quoted(statement))));
    };
    let coordinate = |word: &str| {
        let number = word.parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| ReadError::new(format!("the coordinate {} is not a number", quoted(word))))
    };
    Ok((whole_number(id)?, Point { x: coordinate(x)?, y: coordinate(y)? }))
}

pub(in crate::read) fn read(text: &str, draft: &mut Draft) -> Result<(), ReadError> {
    let mut statements = statements(text).peekable();
    let problem = statements.next_if(|(_, statement)| declared_count(statement).is_some());
    let node_count = draft.node_count();
    let (mut points, mut seen) = (Vec::new(), HashSet::new());
    for (line, statement) in statements {
        let refuse = |cause: String| Err(ReadError::new(cause).at_line(line));
        let (number, point) = vertex(statement).map_err(|error| error.at_line(line))?;
        let node = draft.node(&number.to_string())?;
        if node.index() >= node_count {
            return refuse(format!("the graph has no node {number}; do the two files belong together?"));
        } else if !seen.insert(node) {
            return refuse(format!("node {number} is listed twice"));
        }
        points.push((node, point));
    }
    if let Some((line, statement)) = problem {
        let declared = whole_number(declared_count(statement).unwrap_or_default());
        let (declared, found) = (declared.map_err(|error| error.at_line(line))?, points.len());
        if declared != found {
            return Err(
                ReadError::new(format!("{declared} nodes are declared, but the file has {found}")).at_line(line)
            );
        }
    }
    if points.len() < node_count {
        draft.notes.push(format!("{} of the nodes have no coordinates", node_count - points.len()));
    }
    let (axes, divisor) = if are_microdegrees(points.iter().map(|&(_, point)| point)) {
        draft.notes.push("the coordinates were read as longitudes and latitudes in millionths of a degree".into());
        ([Axis::Longitude, Axis::Latitude], PER_DEGREE)
    } else {
        ([Axis::X, Axis::Y], 1.0)
    };
    for (node, point) in points {
        draft.place(node).set(axes[0], point.x / divisor);
        draft.place(node).set(axes[1], point.y / divisor);
    }
    Ok(())
}

/// Generated graphs have small coordinates, and no road lies within a degree of both the equator and Greenwich.
fn are_microdegrees(mut points: impl Iterator<Item = Point>) -> bool {
    points.all(|Point { x, y }| {
        let is_whole = x.fract() == 0.0 && y.fract() == 0.0;
        is_whole && x.abs().max(y.abs()) > PER_DEGREE && is_on_earth(&Point { x: x / PER_DEGREE, y: y / PER_DEGREE })
    })
}
