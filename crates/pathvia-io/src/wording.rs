//! Names and numbers as people read them.
//!
//! This serves the command and the Python package, and is not part of the crate's stable interface.

use std::borrow::Cow;
use std::collections::HashMap;

use pathvia::{Budget, EdgeId, Graph, NodeId};

use crate::{Network, Unit};

/// What to call a node in front of people: its label if that picks it out, else its id, with the label beside it.
pub fn node_title(network: &Network, node: NodeId) -> Cow<'_, str> {
    let id = network.graph.name(node);
    match network.label(node).filter(|label| *label != id && !label.trim().is_empty()) {
        None => id.into(),
        Some(label) if network.node(label) == Ok(node) => label.into(),
        Some(label) => format!("{label} ({id})").into(),
    }
}

/// A message of the library, which knows only ids, with each quoted id replaced by the node's [title](node_title).
pub fn with_labels(network: &Network, message: &str) -> String {
    with_titles(&network.graph, message, |node| node_title(network, node))
}

pub(crate) fn with_titles<'a>(graph: &Graph, message: &str, title: impl Fn(NodeId) -> Cow<'a, str>) -> String {
    let mut reworded = String::with_capacity(message.len());
    let mut rest = message;
    while let Some((before, quoted_id, after)) = split_at_quoted(rest) {
        reworded.push_str(before);
        match graph.find(&quoted_id[1..quoted_id.len() - 1]).filter(|_| !quoted_id.contains('\\')) {
            Some(node) => reworded.push_str(&format!("{:?}", title(node))),
            None => reworded.push_str(quoted_id),
        }
        rest = after;
    }
    reworded + rest
}

/// The text before the first string literal, the literal with its quotes, and the text after it.
fn split_at_quoted(text: &str) -> Option<(&str, &str, &str)> {
    let start = text.find('"')?;
    let mut escaped = false;
    let length = text[start + 1..].find(|letter| {
        let closes = letter == '"' && !escaped;
        escaped = letter == '\\' && !escaped;
        closes
    })?;
    let end = start + length + 2;
    Some((&text[..start], &text[start..end], &text[end..]))
}

/// A cost for people, in the network's unit if it has one.
pub fn readable_cost(network: &Network, cost: f64) -> String {
    match network.unit {
        Some(Unit::Metres) => readable_distance(cost),
        Some(Unit::Seconds) => readable_time(cost),
        None => readable_number(cost),
    }
}

fn readable_distance(metres: f64) -> String {
    match metres.round() {
        ..1000.0 => format!("{metres:.0} m"),
        ..100_000.0 => format!("{:.2} km", metres / 1000.0),
        _ => format!("{} km", rounded_number((metres / 100.0).round() / 10.0, 10)),
    }
}

fn readable_time(seconds: f64) -> String {
    let minutes = (seconds / 60.0).round();
    if seconds.round() < 60.0 {
        format!("{seconds:.0} s")
    } else if minutes < 60.0 {
        format!("{minutes} min")
    } else {
        format!("{} h {:02} min", readable_number((minutes / 60.0).floor()), minutes % 60.0)
    }
}

/// How far these edges lead on the ground, where their costs are times and so do not say.
pub fn distance_travelled(network: &Network, edges: &[EdgeId]) -> Option<String> {
    network.unit.filter(|&unit| unit == Unit::Seconds)?;
    let metres = edges.iter().try_fold(0.0, |sum, edge| Some(sum + network.map().metres(edge.index())?));
    metres.map(readable_distance)
}

/// What a path spends of each budget, such as `hops 7 of 8, delay 12.5 of 20`.
pub fn spending(budgets: &[Budget], edges: &[EdgeId]) -> Option<String> {
    let part = |budget: &Budget| {
        let [spent, limit] = [budget.spent_on(edges), budget.limit].map(|amount| rounded_number(amount, 7));
        format!("{} {spent} of {limit}", budget.name)
    };
    (!budgets.is_empty()).then(|| budgets.iter().map(part).collect::<Vec<_>>().join(", "))
}

/// The few streets that make up most of the cost of these edges, in the order in which they are first taken.
pub fn main_streets<'a>(network: &'a Network, edges: &[EdgeId]) -> Vec<&'a str> {
    const MOST: usize = 3;
    /// A street that is only crossed is not worth naming, even if few others have a name.
    const LEAST_SHARE: f64 = 0.05;
    let (mut streets, mut total) = (HashMap::new(), 0.0);
    let stretches = edges.chunk_by(|&first, &second| network.edge_street(first) == network.edge_street(second));
    for (order, stretch) in stretches.enumerate() {
        let cost: f64 = stretch.iter().map(|&edge| network.graph.edge(edge).length).sum();
        total += cost;
        if let Some(street) = network.edge_street(stretch[0]) {
            streets.entry(street).or_insert((order, 0.0_f64)).1 += cost;
        }
    }
    let mut streets: Vec<_> = streets.into_iter().filter(|(_, (_, cost))| *cost >= LEAST_SHARE * total).collect();
    streets.sort_by(|(_, first), (_, second)| second.1.total_cmp(&first.1).then(first.0.cmp(&second.0)));
    streets.truncate(MOST);
    streets.sort_by_key(|&(_, (order, _))| order);
    streets.into_iter().map(|(street, _)| street).collect()
}

/// A number for people: integers in full, and decimals to ten digits, which hides the noise of summing them.
pub fn readable_number(number: f64) -> String {
    rounded_number(number, 10)
}

/// An integer in full, or a decimal to this many significant digits.
pub(crate) fn rounded_number(number: f64, digits: usize) -> String {
    if is_exact_integer(number) {
        return (number as i64).to_string();
    }
    let rounded: f64 = format!("{number:.*e}", digits - 1).parse().unwrap_or(number);
    if (1e-6..1e15).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}

/// A gap as a percentage, never rounded down to nothing.
pub fn readable_gap(gap: f64) -> String {
    if gap > 0.0 && gap < 1e-4 { "under 0.01%".into() } else { format!("{:.2}%", 100.0 * gap) }
}

/// Whether the number is whole, and small enough that its neighbours can be told from it.
pub fn is_exact_integer(number: f64) -> bool {
    number.fract() == 0.0 && number.abs() <= (1_u64 << f64::MANTISSA_DIGITS) as f64
}

/// The text with what could steer a terminal or reorder a line written as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers =
        |letter: char| letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return text.into();
    }
    let spelled = |letter: char| if steers(letter) { letter.escape_default().to_string() } else { letter.into() };
    text.chars().map(spelled).collect::<String>().into()
}

#[cfg(test)]
mod tests {
    use pathvia::GraphBuilder;

    use super::*;

    #[test]
    fn numbers_lose_only_their_noise() {
        let printed = [24.0, 0.1 + 0.2, 9_007_199_254_740_992.0, 1.5e-9, 1e100, -0.0].map(readable_number);
        assert_eq!(printed, ["24", "0.3", "9007199254740992", "1.5e-9", "1e100", "0"]);
        assert_eq!([1_234_567.0, 245.330_517].map(|number| rounded_number(number, 6)), ["1234567", "245.331"]);
    }

    #[test]
    fn distances_and_times_take_the_unit_that_suits_them() {
        let distances = [0.0, 412.4, 999.6, 4_867.587, 123_456.0].map(readable_distance);
        assert_eq!(distances, ["0 m", "412 m", "1.00 km", "4.87 km", "123.5 km"]);
        let times = [0.0, 44.7, 59.6, 731.0, 3585.0, 7500.0].map(readable_time);
        assert_eq!(times, ["0 s", "45 s", "1 min", "12 min", "1 h 00 min", "2 h 05 min"]);
    }

    #[test]
    fn messages_take_labels_and_keep_the_ids_of_shared_ones() {
        let mut builder = GraphBuilder::new();
        for id in ["1", "2", "3", "a\"1\""] {
            builder.node(id);
        }
        let mut network = Network::new(builder.build());
        network.labels = ["Oslo", "Lund", "Lund"].map(|label| Some(label.into())).into();
        let message = with_labels(&network, r#""1", "a\"1\"", "2" and "9" cost 1 ""#);
        assert_eq!(message, r#""Oslo", "a\"1\"", "Lund (2)" and "9" cost 1 ""#);
    }
}
