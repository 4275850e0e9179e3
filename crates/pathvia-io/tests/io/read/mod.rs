//! Graph files.

mod charts;
mod detection;
mod dimacs;
mod dot;
mod edge_tables;
mod exports;
mod foreign;
mod gml;
mod graphml;
mod json;
mod json_matrices;
mod limits;
mod lines;
mod matrices;
mod names;
mod saved_forms;
mod tsplib;
mod weights;
mod workbooks;

use pathvia_io::{Network, ReadError, ReadOptions, read_bytes};

fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

fn weight(name: &str) -> ReadOptions {
    options(|options| options.weight = Some(name.into()))
}

/// Reads a file with no extension, so its content must tell the format.
fn try_read(content: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Network, ReadError> {
    read_bytes(content.as_ref().to_vec(), "input", options)
}

#[track_caller]
fn read_with(content: impl AsRef<[u8]>, options: &ReadOptions) -> Network {
    match try_read(&content, options) {
        Ok(network) => network,
        Err(error) => panic!("{error}\n{}", String::from_utf8_lossy(content.as_ref())),
    }
}

#[track_caller]
fn read(content: impl AsRef<[u8]>) -> Network {
    read_with(content, &ReadOptions::default())
}

/// The edges in order: `a>b 1` is one-way, and `a-b 1` two-way.
fn edges(network: &Network) -> String {
    let graph = &network.graph;
    let shown = graph.edges().iter().map(|edge| {
        format!(
            "{}{}{} {}",
            graph.name(edge.from),
            if edge.two_way { '-' } else { '>' },
            graph.name(edge.to),
            edge.length
        )
    });
    shown.collect::<Vec<_>>().join(", ")
}

fn position(network: &Network, name: &str) -> Option<(f64, f64)> {
    network.position(network.node(name).unwrap()).map(|point| (point.x, point.y))
}

/// Asserts that the message of a refusal holds `expected`.
#[track_caller]
fn refused_with(content: impl AsRef<[u8]>, options: &ReadOptions, expected: &str) {
    match try_read(content, options) {
        Ok(network) => panic!("expected {expected:?}, but read {} with {:?}", edges(&network), network.notes),
        Err(error) => assert!(error.to_string().contains(expected), "expected {expected:?}, found: {error}"),
    }
}

#[track_caller]
fn refused(content: impl AsRef<[u8]>, expected: &str) {
    refused_with(content, &ReadOptions::default(), expected);
}

#[track_caller]
fn noted(network: &Network, expected: &str) {
    assert!(network.notes.iter().any(|note| note.contains(expected)), "no {expected:?} in {:?}", network.notes);
}

/// Asserts that a file of a format with a closing mark is refused wherever it is cut.
#[track_caller]
fn every_cut_is_refused(text: &str, name: &str) {
    for end in 0..text.trim_end().len() {
        let result = read_bytes(text.as_bytes()[..end].to_vec(), name, &ReadOptions::default());
        assert!(result.is_err(), "read the first {end} bytes of {name}");
    }
}

fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut archive, content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
