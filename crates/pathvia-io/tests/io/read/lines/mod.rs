//! Line layers. Files that GDAL writes, and lengths by PROJ, are tested from Python.

mod attributes;
mod joining;
mod sources;
mod systems;

use super::*;

/// Reads coordinates as a plain drawing, where lengths are easy to tell.
fn drawing(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    options(|options| {
        options.crs = Some("none".into());
        change(options);
    })
}

/// One line for each list of points, such as `0 0, 1 0`.
fn wkt(lines: &[&str]) -> String {
    lines.iter().map(|points| format!("LINESTRING ({points})\n")).collect()
}

#[track_caller]
fn drawn(text: impl AsRef<[u8]>) -> Network {
    read_with(text, &drawing(|_| {}))
}

fn keys(network: &Network) -> String {
    network.edge_keys.iter().map(|key| key.as_deref().unwrap_or("?")).collect::<Vec<_>>().join(" ")
}

fn total(network: &Network) -> f64 {
    network.graph.edges().iter().map(|edge| edge.length).sum()
}
