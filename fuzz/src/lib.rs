//! What the fuzz targets share.

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use pathvia_io::{Format, Network, ReadOptions, read_bytes};
use zip::write::{SimpleFileOptions, ZipWriter};

/// Reads the bytes as a graph. The last byte also picks the options, so a plain file is a valid seed.
pub fn read(bytes: &[u8], format: Option<Format>) {
    let mut options = ReadOptions::default();
    options.format = format;
    match bytes.last() {
        Some(1) => options.undirected = true,
        Some(2) => options.weight = Some("none".into()),
        Some(3) => options.weight = Some("length".into()),
        Some(4) => (options.source_column, options.target_column) = (Some("2".into()), Some("to".into())),
        Some(5) => options.join_within = Some(2.0),
        Some(6) => (options.crs, options.join_within) = (Some("none".into()), Some(0.5)),
        Some(7) => (options.no_edge, options.transpose) = (Some(0.0), true),
        _ => return check(bytes, &options),
    }
    check(&bytes[..bytes.len() - 1], &options);
}

/// A refusal must be safe to print, and a network must hold together.
pub fn check(bytes: &[u8], options: &ReadOptions) {
    match read_bytes(bytes.to_vec(), "input", options) {
        Ok(network) => check_network(&network),
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
}

pub fn check_network(network: &Network) {
    let graph = &network.graph;
    assert!(network.labels.len().max(network.positions.len()) <= graph.node_count());
    assert!(network.edge_keys.len().max(network.edge_geometries.len()) <= graph.edge_count());
    assert!(network.positions.iter().flatten().all(|point| point.x.is_finite() && point.y.is_finite()));
    assert!(network.notes.iter().all(|note| !note.contains(char::is_control)));
    assert!(graph.nodes().take(10).all(|node| network.node(graph.name(node)) == Ok(node)));
}

/// An archive of these files. Mutating a finished archive would only ever break its checksums.
pub fn zipped<'a>(members: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in members {
        archive.start_file(name, stored).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A file that holds the bytes, for the readers that take a path.
pub fn file_of(bytes: &[u8]) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    file
}

/// The graph that stops, paths and queries refer to. It has coordinates, so that stops can be given as such.
pub static MAP: LazyLock<Network> = LazyLock::new(|| {
    let text = "graph { 1 [lat=0 lon=0] 2 [lat=0 lon=0.001] a [lat=0.001 lon=0 label=Mill] 1 -- 2 -- a -- b -- 1 }";
    read_bytes(text.into(), "map", &ReadOptions::default()).unwrap()
});
