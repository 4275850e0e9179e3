//! What a finished graph shows about slips in its file.

use std::borrow::Cow;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use pathvia::{Edge, Graph, NodeId};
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
fn fold(name: &str, folded: &mut String) {
    let is_punctuation = |letter: char| !letter.is_alphanumeric() && ".,;:!?*'\"`-_/。、…’”†".contains(letter);
    let narrow: Cow<str> =
        if name.is_ascii() { name.into() } else { name.nfkc().flat_map(char::to_lowercase).collect() };
    folded.clear();
    for word in
        narrow.trim_end_matches(|letter: char| letter.is_whitespace() || is_punctuation(letter)).split_whitespace()
    {
        folded.push_str(word);
        folded.push(' ');
    }
    folded.make_ascii_lowercase();
}

/// The pairs of nodes whose names fold to one, in the order of the second.
fn similar_pairs(graph: &Graph) -> Vec<[NodeId; 2]> {
    // Most large graphs number their nodes, and two numbers never fold to one.
    if graph.nodes().all(|node| graph.name(node).bytes().all(|byte| byte.is_ascii_digit())) {
        return Vec::new();
    }
    // Sorting hashes spares a string for each node.
    let (mut folded, mut other) = (String::new(), String::new());
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    let hashed = |node: NodeId| {
        fold(graph.name(node), &mut folded);
        (!folded.is_empty()).then(|| (hasher.hash_one(&folded), node))
    };
    let mut hashes: Vec<_> = graph.nodes().filter_map(hashed).collect();
    hashes.sort_unstable();
    let neighbours = hashes.windows(2).filter(|two| two[0].0 == two[1].0);
    let mut pairs: Vec<_> = neighbours.map(|two| [two[0].1, two[1].1]).collect();
    pairs.retain(|&[first, second]| {
        fold(graph.name(first), &mut folded);
        fold(graph.name(second), &mut other);
        folded == other
    });
    pairs.sort_unstable_by_key(|&[_, second]| second);
    pairs
}

fn similar_names(graph: &Graph) -> Option<String> {
    const MOST_LISTED: usize = 3;
    let pairs = similar_pairs(graph);
    let listed: Vec<_> =
        pairs.iter().take(MOST_LISTED).map(|pair| pair.map(|node| quoted(graph.name(node))).join(" and ")).collect();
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
