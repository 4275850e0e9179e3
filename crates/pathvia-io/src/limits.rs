//! How large an input may be. docs/formats.md states these to users.

use crate::ReadError;

/// A fuzzer has to reach the limits within its own time and memory.
const SCALE: usize = if cfg!(fuzzing) { 1000 } else { 1 };

pub(crate) const MAX_NODES: usize = 50_000_000 / SCALE;
pub(crate) const MAX_EDGES: usize = 100_000_000 / SCALE;
/// Bytes of a file, after decompression.
pub(crate) const MAX_BYTES: usize = (2 << 30) / SCALE;
/// Bytes of one line, in the formats that are made of lines.
pub(crate) const MAX_LINE_BYTES: usize = (16 << 20) / SCALE;
/// Distinct attribute names of a graph.
pub(crate) const MAX_ATTRIBUTES: usize = 1000;
pub(crate) const MAX_COLUMNS: usize = 20_000;
/// Layers of a GeoPackage, or Shapefiles in an archive.
pub(crate) const MAX_LAYERS: usize = 1000;
/// Levels of brackets, elements or subgraphs.
pub(crate) const MAX_NESTING: usize = 100;
/// How many more nodes a header may declare than its file has bytes.
pub(crate) const MAX_UNMENTIONED_NODES: usize = 1_000_000 / SCALE;

/// Refuses a count of `things` above its limit.
pub(crate) fn check(count: usize, limit: usize, things: &str) -> Result<(), ReadError> {
    if count > limit { Err(exceeded(limit, things)) } else { Ok(()) }
}

pub(crate) fn exceeded(limit: usize, things: &str) -> ReadError {
    ReadError::new(format!("there are more than {limit} {things}, which is the limit"))
}

pub(crate) fn check_nesting(depth: usize) -> Result<(), ReadError> {
    check(depth, MAX_NESTING, "levels of nesting")
}

pub(crate) fn check_lines(text: &str) -> Result<(), ReadError> {
    let mut start = 0;
    for (end, line) in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]).zip(1..) {
        check(end - start, MAX_LINE_BYTES, "bytes in a line").map_err(|error| error.at_line(line))?;
        start = end + 1;
    }
    Ok(())
}

/// Holds the attributes, counted once for each node or edge that has them, in proportion to their file.
pub(crate) fn check_shared_attributes(bytes: usize, file_bytes: usize) -> Result<(), ReadError> {
    let limit = file_bytes.saturating_mul(50).saturating_add(MAX_BYTES / 32);
    check(bytes, limit, "bytes of attributes once the shared ones are spelled out")
}

/// Refuses a header's node count before any memory is spent on it.
pub(crate) fn check_declared_nodes(count: usize, file_bytes: usize) -> Result<(), ReadError> {
    if count > MAX_NODES {
        return Err(ReadError::new(format!("the header declares {count} nodes, and the limit is {MAX_NODES}")));
    }
    if count > file_bytes + MAX_UNMENTIONED_NODES {
        let cause = format!("the header declares {count} nodes, but the file has only {file_bytes} bytes");
        return Err(ReadError::new(cause));
    }
    Ok(())
}
