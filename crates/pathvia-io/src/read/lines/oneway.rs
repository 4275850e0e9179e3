//! The column that says which way a line may be taken, in the vocabularies that maps use.

use std::collections::HashSet;

use super::columns;
use super::layer::Layer;
use crate::error::{quoted, quoted_list};
use crate::read::weight;
use crate::{ReadError, ReadOptions};

/// Whether a line is open in the order of its vertices, and against it.
pub(super) type Ways = [bool; 2];

const BOTH: Ways = [true, true];
const FORWARD: Ways = [true, false];
const BACKWARD: Ways = [false, true];
const CLOSED: Ways = [false, false];

const NAMES: [&str; 6] = ["oneway", "isoneway", "onewaydir", "onewaycode", "dirtravel", "traveldir"];
/// These may as well hold a compass point or a side of the street, so they are used only on request.
const DOUBTFUL_NAMES: [&str; 6] = ["direction", "dir", "trafdir", "directed", "twoway", "bidirectional"];

/// The words that mean the same wherever they are used. A reversible road may be against you when you come.
const WORDS: [(Ways, &[&str]); 4] = [
    (FORWARD, &["yes", "y", "true", "1", "1.0", "ft", "forward", "oneway", "one-way", "one way"]),
    (BACKWARD, &["-1", "-1.0", "tf", "reverse", "reversed", "backward"]),
    (BOTH, &["", "no", "false", "0", "0.0", "b", "both", "twoway", "two-way", "two way", "alternating", "unknown"]),
    (CLOSED, &["reversible"]),
];
/// What programs write for a missing value.
const BLANKS: [&str; 4] = ["null", "none", "nan", "na"];

const WAYS_OUT: &str = "write yes, no or -1, or pass --undirected to make every line two-way";

/// The open ways of each feature.
pub(super) fn read(layer: &Layer, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Vec<Ways>, ReadError> {
    let Some(column) = choose(layer, options, notes)? else { return Ok(vec![BOTH; layer.features.len()]) };
    let name = quoted(&layer.columns[column]);
    let words: Vec<_> = layer.column(column).map(str::to_lowercase).collect();
    let used: HashSet<&str> = words.iter().map(String::as_str).collect();
    let mut all = Vec::new();
    for (feature, word) in layer.features.iter().zip(&words) {
        let cell = || quoted(layer.cell(feature, column));
        let ways =
            meaning(word, &used).map_err(|doubt| feature.error(format!("{name} is {}, {doubt}; {WAYS_OUT}", cell())));
        all.push(ways?);
    }
    let count = |kinds: &[Ways]| all.iter().filter(|ways| kinds.contains(ways)).count();
    let counts = [(count(&[FORWARD, BACKWARD]), "one-way"), (count(&[CLOSED]), "closed")];
    for (count, state) in counts.into_iter().filter(|&(count, _)| count > 0) {
        notes.push(format!("{name} makes {count} of the {} lines {state}", all.len()));
    }
    Ok(all)
}

fn choose(layer: &Layer, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Option<usize>, ReadError> {
    match options.oneway_column.as_deref() {
        Some(_) if options.undirected => Err(ReadError::new("--oneway-column and --undirected contradict each other")),
        Some(wanted) => weight::find(&layer.columns, wanted)?.map(Some).ok_or_else(|| {
            let known = if layer.columns.is_empty() { "none".into() } else { quoted_list(&layer.columns) };
            ReadError::new(format!("no attribute is named {}; the layer has {known}", quoted(wanted)))
        }),
        None if options.undirected => Ok(None),
        None => {
            let column = columns::named(layer, &NAMES).next();
            if let Some(doubtful) = columns::named(layer, &DOUBTFUL_NAMES).next().filter(|_| column.is_none()) {
                let name = quoted(&layer.columns[doubtful]);
                notes.push(format!(
                    "{name} is not used; if it says which lines are one-way, name it with --oneway-column"
                ));
            }
            Ok(column)
        }
    }
}

/// What a word means beside the others that its column uses.
fn meaning(word: &str, used: &HashSet<&str>) -> Result<Ways, &'static str> {
    let uses = |words: &[&str]| words.iter().any(|word| used.contains(word));
    match word {
        // Beside B for both, these are "from" and "to", as Geofabrik and HERE write them.
        "f" if uses(&["b"]) => Ok(FORWARD),
        "t" if uses(&["b"]) => Ok(BACKWARD),
        "f" | "t" => Err("which could mean false and true, or from and to"),
        // ArcGIS closes a line with N, and then has another way to say "both".
        "n" if uses(&["ft", "tf"]) && uses(&["", "b", "both"]) && !uses(&["y"]) => Ok(CLOSED),
        "n" => Ok(BOTH),
        _ if BLANKS.contains(&word) => Ok(BOTH),
        _ => {
            WORDS.iter().find(|(_, words)| words.contains(&word)).map(|&(ways, _)| ways).ok_or("which is no direction")
        }
    }
}
