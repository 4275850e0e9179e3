//! Refuses the reading options that come too late for a prepared file. Ignoring one would answer another question.

use crate::{Direction, Network, ReadError, ReadOptions};

/// An option that only says what is true of the network already is no fault.
pub(super) fn check(options: &ReadOptions, network: &Network) -> Result<(), ReadError> {
    // Every field is named, so that a new option does not compile until it has a row below.
    let ReadOptions {
        format,
        undirected,
        weight,
        source_column,
        target_column,
        no_edge,
        transpose,
        sheet,
        layer,
        crs,
        join_within,
        oneway_column,
        node_table,
        profile,
        turns,
        no_turn_restrictions,
        packed: _,
        drop_columns: _,
    } = options;
    let rows = [
        ("--format", format.is_some() && *format != network.format),
        ("--undirected", *undirected && network.direction() != Direction::Undirected),
        ("--weight", weight.as_deref().is_some_and(|name| !has_weight(network, name))),
        ("--source-column", source_column.is_some()),
        ("--target-column", target_column.is_some()),
        ("--no-edge", no_edge.is_some()),
        ("--transpose", *transpose),
        ("--sheet", sheet.is_some()),
        ("--layer", layer.is_some()),
        ("--crs", crs.is_some()),
        ("--join-within", join_within.is_some()),
        ("--oneway-column", oneway_column.is_some()),
        ("--node-table", node_table.is_some()),
        ("--profile", profile.is_some()),
        ("--turns", turns.is_some()),
        ("--no-turn-restrictions", *no_turn_restrictions),
    ];
    let late: Vec<_> = rows.into_iter().filter_map(|(option, is_late)| is_late.then_some(option)).collect();
    if late.is_empty() {
        return Ok(());
    }
    Err(ReadError::new(format!(
        "{} cannot apply to a prepared file; give reading options when its source is prepared",
        late.join(" and ")
    )))
}

fn has_weight(network: &Network, name: &str) -> bool {
    match network.weight.as_deref() {
        Some(weight) => weight == name && name != "none",
        None => name == "none" && network.graph.edges().iter().all(|edge| edge.length == 1.0),
    }
}
