//! The edge lists that NetworkX writes by default: `a b {'weight': 3}`.

use super::collector::{Attribute, Collector};
use super::draft::Draft;
use crate::error::quoted;
use crate::{ReadError, ReadOptions, limits};

fn is_comment(line: &str) -> bool {
    line.trim().is_empty() || line.starts_with('#')
}

pub(super) fn opens(text: &str) -> bool {
    text.lines().find(|line| !is_comment(line)).is_some_and(|line| edge(line).is_some())
}

pub(super) fn read(text: &str, options: &ReadOptions, draft: &mut Draft) -> Result<(), ReadError> {
    limits::check_lines(text)?;
    let mut collector = Collector::new(text, options, draft);
    let mut offset = 0;
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        if !is_comment(line) {
            let malformed = || ReadError::new(format!("expected `FROM TO {{...}}`, found {}", quoted(line.trim())));
            let added = edge(line).ok_or_else(malformed).and_then(|([from, to], attributes)| {
                let ends = [collector.mention(from)?, collector.mention(to)?];
                collector.edge(ends, None, &attributes, offset)
            });
            added.map_err(|error| error.at_line(number))?;
        }
        offset += line.len();
    }
    collector.finish(options.undirected)
}

fn edge(line: &str) -> Option<([&str; 2], Vec<Attribute<'_>>)> {
    let (ends, dictionary) = line.trim().strip_suffix('}')?.split_once('{')?;
    let ends = ends.strip_suffix([' ', '\t', ','])?;
    let delimiter = char::from(line.trim().as_bytes()[ends.len()]);
    let (from, to) = ends.split_once(delimiter).filter(|(_, to)| !to.contains(delimiter))?;
    let entries = outside_quotes(dictionary, ',').filter(|entry| !entry.trim().is_empty());
    let attribute = |entry| {
        let name = outside_quotes(entry, ':').next()?;
        Some((plain(name).into(), plain(entry.get(name.len() + 1..)?).into()))
    };
    Some(([from, to], entries.map(attribute).collect::<Option<_>>()?))
}

/// A Python value without its quotes, or without the `np.float64(...)` of NumPy 2.
fn plain(value: &str) -> &str {
    let value = value.trim();
    let number = || value.strip_prefix("np.")?.strip_suffix(')')?.split_once('(');
    number().map_or(value, |(_, number)| number).trim_matches(['\'', '"'])
}

/// Splits at a separator that is in neither quotes nor brackets.
fn outside_quotes(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let (mut quote, mut is_escaped, mut depth) = (None, false, 0_usize);
    text.split(move |letter| {
        match (quote, letter) {
            _ if is_escaped => is_escaped = false,
            (Some(_), '\\') => is_escaped = true,
            (Some(opening), _) if letter == opening => quote = None,
            (None, '\'' | '"') => quote = Some(letter),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        letter == separator && quote.is_none() && depth == 0
    })
}
