//! Headers that name the two ends of an edge.

use crate::read::measure::words;
use crate::read::weight::{self, plain_name};

/// The names of an edge's two ends, by preference. `node`, `id` and the like may come before or after them.
const END_NAMES: [[&[&str]; 2]; 7] = [
    [&["source", "src"], &["target", "tgt", "dst", "dest", "destination", "sink"]],
    [&["from"], &["to"]],
    [&["u"], &["v"]],
    [&["origin", "orig"], &["destination", "dest"]],
    [&["start", "init"], &["end", "term"]],
    [&["tail"], &["head"]],
    [&["node1", "vertex1", "nodea"], &["node2", "vertex2", "nodeb"]],
];
const FILLERS: [&str; 7] = ["", "node", "id", "nodeid", "vertex", "name", "city"];

/// Words for the ends that are also ordinary names, or that stand beside any other word.
const LOOSE_NAMES: [[&str; 2]; 8] = [
    ["input", "target"],
    ["start", "finish"],
    ["departure", "arrival"],
    ["von", "nach"],
    ["origen", "destino"],
    ["origem", "destino"],
    ["origine", "destination"],
    ["f", "t"],
];
/// What tells the two ends apart when one word names both.
const NUMBERINGS: [[&str; 2]; 6] = [["1", "2"], ["0", "1"], ["a", "b"], ["a", "z"], ["i", "j"], ["one", "two"]];
/// What each end has, besides a name.
const PROPERTIES: [&str; 20] = [
    "x",
    "y",
    "z",
    "lat",
    "latitude",
    "lon",
    "lng",
    "long",
    "longitude",
    "date",
    "day",
    "year",
    "at",
    "timestamp",
    "elevation",
    "type",
    "port",
    "capacity",
    "measure",
    "speed",
];
/// What R, pandas, QGIS, Spark, DuckDB and Excel call a column that has no name, before its number.
const PLACEHOLDERS: [&str; 8] = ["", "v", "x", "c", "col", "column", "field", "var"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Source,
    Target,
}

/// The end that a word such as `origin` stands for.
pub(super) fn named_by(word: &str) -> Option<End> {
    let names = |side: usize| END_NAMES.iter().any(|pair| pair[side].contains(&word));
    [(0, End::Source), (1, End::Target)].into_iter().find(|&(side, _)| names(side)).map(|(_, end)| end)
}

/// Each pair of columns with names that nothing but the ends of an edge has.
pub(super) fn certain(names: &[impl AsRef<str>]) -> Vec<[usize; 2]> {
    let words = names.iter().enumerate().filter(|(_, name)| name.as_ref().contains(char::is_alphabetic));
    let plain: Vec<_> = words.map(|(column, name)| (column, plain_name(role(name.as_ref())))).collect();
    let position = |words: &[&str], filler: &str| {
        let is_word = |word: Option<&str>| word.is_some_and(|word| words.contains(&word));
        let found =
            plain.iter().find(|(_, name)| is_word(name.strip_suffix(filler)) || is_word(name.strip_prefix(filler)));
        found.map(|&(column, _)| column)
    };
    let spellings = END_NAMES.into_iter().flat_map(|pair| FILLERS.map(|filler| (pair, filler)));
    spellings
        .filter_map(|([source, target], filler)| Some([position(source, filler)?, position(target, filler)?]))
        .collect()
}

/// Neo4j writes an end as `name:START_ID`, and any other column as `name:type`.
fn role(name: &str) -> &str {
    match name.rsplit_once(':') {
        Some((_, role)) if role.starts_with("START_ID") || role.starts_with("END_ID") => role,
        _ => name,
    }
}

/// Each pair of columns such as `from_station` and `to_station`, or `station1` and `station2`.
///
/// Two nodes may have such names too, so these do not prove that a row is a header.
pub(super) fn likely(names: &[impl AsRef<str>]) -> Vec<[usize; 2]> {
    // A wider table is a matrix, and comparing all its names would take long.
    const WIDEST: usize = 200;
    let names: Vec<_> = names.iter().take(WIDEST).map(|name| words(name.as_ref())).collect();
    let stems = |marks: &[&str]| -> Vec<(usize, String)> {
        names.iter().enumerate().filter_map(|(column, words)| Some((column, stem(words, marks)?))).collect()
    };
    let mut pairs = Vec::new();
    let worded = END_NAMES.iter().map(|&[source, target]| [source, target]);
    for [source, target] in worded.chain(LOOSE_NAMES.iter().map(|pair| [&pair[..1], &pair[1..]])) {
        let (sources, targets) = (stems(source), stems(target));
        let is_sole = sources.len() == 1 && targets.len() == 1 && source[0].len() > 1;
        pairs.extend(matching(&sources, &targets, |first, second| is_sole || first == second));
    }
    for [first, second] in NUMBERINGS {
        // `stop1`, `stop2` and `stop3` are a list.
        let is_twice = |stem: &str| {
            stems(&["0", "1", "2", "3", "a", "b", "c"]).iter().filter(|(_, other)| other == stem).count() <= 2
        };
        pairs.extend(matching(&stems(&[first]), &stems(&[second]), |first, second| first == second && is_twice(first)));
    }
    pairs
}

/// The rest of a name that has one of these words, unless that rest names a property.
fn stem(words: &[String], marks: &[&str]) -> Option<String> {
    let position = words.iter().rposition(|word| marks.contains(&word.as_str()))?;
    let rest = [&words[..position], &words[position + 1..]].concat();
    let is_property = rest.iter().any(|word| PROPERTIES.contains(&word.as_str()) || weight::is_measure(word));
    (!is_property).then(|| rest.concat())
}

fn matching(
    sources: &[(usize, String)],
    targets: &[(usize, String)],
    go_together: impl Fn(&str, &str) -> bool,
) -> Vec<[usize; 2]> {
    let partner = |(source, stem): &(usize, String)| {
        let found = targets.iter().find(|(target, other)| target != source && go_together(stem, other));
        found.map(|(target, _)| [*source, *target])
    };
    sources.iter().filter_map(partner).collect()
}

/// Whether the names only count the columns, as `V1,V2,V3` do.
pub(super) fn are_placeholders(names: &[impl AsRef<str>]) -> bool {
    let plain: Vec<_> = names.iter().map(|name| plain_name(name.as_ref())).collect();
    let count =
        |stem: &str, first: usize| plain.iter().zip(first..).all(|(name, number)| *name == format!("{stem}{number}"));
    plain.len() >= 2 && PLACEHOLDERS.iter().any(|stem| count(stem, 0) || count(stem, 1))
}

/// Whether a column holds the row labels that pandas and R save before the others.
pub(super) fn is_index(name: &str) -> bool {
    name.is_empty() || name.starts_with("Unnamed: ") || name == "...1"
}
