//! What a finished graph shows about slips in its file.

use std::collections::HashMap;

use pathvia::{Edge, Graph};
use unicode_normalization::UnicodeNormalization;

use crate::Format;
use crate::error::quoted;

pub(super) fn about(graph: &Graph, format: Format) -> Vec<String> {
    let mut notes = Vec::from_iter(decimal_twin(graph));
    // The other formats declare their nodes and their direction, or come from programs.
    if matches!(format, Format::EdgeList | Format::Matrix) {
        notes.extend(similar_names(graph));
    }
    if format == Format::EdgeList && lacks_way_back(graph.edges()) {
        notes.push("each row is one-way, and no row has a way back; --undirected gives each one".into());
    }
    notes
}

/// pandas writes a column of whole numbers as decimals once it has held a gap, which splits each node in two.
fn decimal_twin(graph: &Graph) -> Option<String> {
    let mut wholes = graph.nodes().filter_map(|node| graph.name(node).strip_suffix(".0"));
    let whole = wholes.find(|whole| whole.parse::<i64>().is_ok() && graph.find(whole).is_some())?;
    Some(format!("\"{whole}\" and \"{whole}.0\" are different nodes, since names are text"))
}

/// A name without its case, the width of its letters, its extra spaces and the punctuation at its end.
fn folded(name: &str) -> String {
    let is_punctuation = |letter: char| ".,;:!?*'\"`-_/。、…’”†".contains(letter);
    let narrow =
        if name.is_ascii() { name.to_ascii_lowercase() } else { name.nfkc().collect::<String>().to_lowercase() };
    let stem = narrow.trim_end_matches(|letter: char| letter.is_whitespace() || is_punctuation(letter));
    stem.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn similar_names(graph: &Graph) -> Option<String> {
    const MOST_LISTED: usize = 3;
    let mut first_spellings = HashMap::new();
    let mut pairs = Vec::new();
    // Most large graphs number their nodes, and two numbers never fold to one.
    let names = graph.nodes().map(|node| graph.name(node));
    for name in names.filter(|name| !name.bytes().all(|byte| byte.is_ascii_digit())) {
        let key = folded(name);
        if key == name || key.is_empty() {
            continue;
        }
        let other = match graph.find(&key) {
            Some(node) => graph.name(node),
            None => *first_spellings.entry(key).or_insert(name),
        };
        pairs.extend((other != name).then_some([other, name]));
    }
    let listed: Vec<_> = pairs.iter().take(MOST_LISTED).map(|pair| pair.map(quoted).join(" and ")).collect();
    let more = match pairs.len().saturating_sub(MOST_LISTED) {
        0 => String::new(),
        count => format!(", and {count} more"),
    };
    let differ = "names that differ only in case, width, spaces or trailing punctuation are different nodes";
    (!pairs.is_empty()).then(|| format!("{differ}: {}{more}", listed.join(", ")))
}

/// Whether there are edges between different nodes, all one-way, and no two are opposite.
fn lacks_way_back(edges: &[Edge]) -> bool {
    // In a table that lists both directions, the first rows nearly always show it.
    const GLANCE: usize = 1000;
    let has_way_back = |edges: &[Edge]| {
        let pair = |edge: &Edge| (edge.from.min(edge.to), edge.from.max(edge.to), edge.from < edge.to);
        let mut pairs: Vec<_> = edges.iter().map(pair).collect();
        pairs.sort_unstable();
        pairs.windows(2).any(|two| two[0] != two[1] && (two[0].0, two[0].1) == (two[1].0, two[1].1))
    };
    let is_one_way = edges.iter().all(|edge| !edge.two_way) && edges.iter().any(|edge| edge.from != edge.to);
    is_one_way && !has_way_back(&edges[..edges.len().min(GLANCE)]) && !has_way_back(edges)
}
