//! Which column of an edge table holds what.

use std::collections::HashSet;

use super::layout::{SAMPLE_ROWS, Table};
use super::number::{is_no_edge, is_numeric};
use super::rows::{BLANKS, Row};
use crate::error::{quoted, quoted_list};
use crate::read::Draft;
use crate::read::weight::{self, plain_name};
use crate::{ReadError, ReadOptions};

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
const KEY_NAMES: [&str; 5] = ["id", "edgeid", "linkid", "gid", "key"];

pub(super) struct Columns {
    pub has_header: bool,
    /// From the header, or the roles that were assumed.
    pub names: Vec<String>,
    pub source: usize,
    pub target: usize,
    pub weight: Option<usize>,
    /// pgRouting's pair of a cost and its reverse, where a negative number closes that direction.
    pub costs: Option<[usize; 2]>,
    pub key: Option<usize>,
    pub geometry: Option<usize>,
    /// Gephi's `Type`, which says `Directed` or `Undirected`.
    pub direction: Option<usize>,
}

/// Whether a row names both ends of an edge.
pub(in crate::read) fn is_header(row: &Row, options: &ReadOptions) -> bool {
    let has = |wanted: &Option<String>| wanted.iter().any(|name| matches!(weight::find(&row.cells, name), Ok(Some(_))));
    let is_named = has(&options.source_column) && has(&options.target_column);
    is_named && !row.cells.iter().any(|cell| is_numeric(cell))
        || named_ends(&row.cells).next().is_some() && !ends_in_number(row)
}

/// `u,v,3` is an edge between nodes named u and v.
fn ends_in_number(row: &Row) -> bool {
    row.cells.len() <= 4 && row.cells.last().is_some_and(|cell| is_numeric(cell))
}

/// Each pair of columns that is named like the ends of an edge.
fn named_ends(names: &[impl AsRef<str>]) -> impl Iterator<Item = [usize; 2]> {
    let words = names.iter().enumerate().filter(|(_, name)| name.as_ref().contains(char::is_alphabetic));
    let plain: Vec<_> = words.map(|(column, name)| (column, plain_name(name.as_ref()))).collect();
    let position = move |words: &[&str], filler: &str| {
        let is_word = |word: Option<&str>| word.is_some_and(|word| words.contains(&word));
        let found =
            plain.iter().find(|(_, name)| is_word(name.strip_suffix(filler)) || is_word(name.strip_prefix(filler)));
        found.map(|&(column, _)| column)
    };
    let spellings = END_NAMES.into_iter().flat_map(|pair| FILLERS.map(|filler| (pair, filler)));
    spellings.filter_map(move |([source, target], filler)| Some([position(source, filler)?, position(target, filler)?]))
}

impl Columns {
    pub fn new(table: &Table, options: &ReadOptions, draft: &mut Draft) -> Result<Self, ReadError> {
        let has_header = has_header(table, options)?;
        let mut names: Vec<String> = table.first.cells.iter().map(|cell| cell.to_string()).collect();
        if !has_header {
            names = assumed_names(table, options, draft)?;
        } else if table.first.is_marked && plain_name(&names[0]).is_empty() && table.delimiter() == BLANKS {
            // In `# from to`, the mark is no column.
            names.remove(0);
        }
        let [source, target] = ends(&names, options, draft)?;
        let weight = match options.weight.as_deref().and_then(|wanted| numbered(&names, wanted)) {
            Some(column) => Some(column),
            None => weight::choose(&names, options)?,
        };
        if source == target || weight == Some(source) || weight == Some(target) {
            return Err(ReadError::new("the source, the target and the weight must be three different columns"));
        }
        let named = |wanted: &[&str]| {
            let is_free = |&column: &usize| column != source && column != target;
            wanted.iter().find_map(|name| weight::find(&names, name).ok().flatten().filter(is_free))
        };
        let with_reverse = |column: usize| Some([column, named(&[&format!("reverse_{}", names[column])])?]);
        let first_edge = table.rows(has_header).next().transpose()?;
        let states_direction =
            |&column: &usize| first_edge.iter().any(|row| stated_two_way(row.cell(column)).is_some());
        if let Some(column) = named(&["oneway", "direction", "directed", "bidirectional", "twoway"]) {
            draft.notes.push(format!(
                "the column {} is not used; see `reverse_cost` for one-way edges",
                quoted(&names[column])
            ));
        }
        Ok(Self {
            has_header,
            source,
            target,
            weight,
            costs: weight.and_then(with_reverse).or_else(|| named(&["cost"]).and_then(with_reverse)),
            key: named(&KEY_NAMES),
            geometry: named(&["geometry", "wkt", "geom", "the_geom"]),
            direction: named(&["type"]).filter(states_direction),
            names,
        })
    }
}

pub(super) fn stated_two_way(cell: &str) -> Option<bool> {
    let is = |word: &str| cell.eq_ignore_ascii_case(word);
    (is("directed") || is("undirected") || is("mutual")).then(|| !is("directed"))
}

fn has_header(table: &Table, options: &ReadOptions) -> Result<bool, ReadError> {
    let first = &table.first;
    let below: Vec<_> = table.rows(true).map_while(Result::ok).take(SAMPLE_ROWS).collect();
    let cells_below = below.iter().filter(|row| row.cells != first.cells).flat_map(|row| &row.cells);
    let cells_below: HashSet<&str> = cells_below.map(|cell| &**cell).collect();
    let names_a_node = |cell: &str| cells_below.contains(cell);
    if is_header(first, options) {
        if first.cells.len() == 2 && first.cells.iter().any(|cell| names_a_node(cell)) {
            let cells = quoted_list(&first.cells);
            return Err(ReadError::new(format!(
                "{cells} could be a header or an edge; add a header with other names, or a column of weights"
            )));
        }
        return Ok(true);
    }
    // Otherwise it takes a word above numbers, and no sign that the row is an edge with a bad length.
    let is_word = |cell: &str| cell.starts_with(char::is_alphabetic) && !is_no_edge(cell);
    let heads_numbers =
        |column: usize| is_word(first.cell(column)) && below.iter().any(|row| is_numeric(row.cell(column)));
    let last = first.cells.len() - 1;
    let names_weight = weight::DEFAULT_NAMES.contains(&&*plain_name(first.cell(last)));
    let is_apart = is_word(first.cell(last)) && !first.cells.iter().any(|cell| !cell.is_empty() && names_a_node(cell));
    let has_number = first.cells.iter().any(|cell| is_numeric(cell));
    Ok(!has_number && (last > 1 && names_weight || is_apart && (0..=last).any(heads_numbers)))
}

/// The column that a number such as `3` stands for, unless a column has that name.
fn numbered(names: &[String], wanted: &str) -> Option<usize> {
    let number = wanted.parse().ok().filter(|number| (1..=names.len()).contains(number));
    number.filter(|_| names.iter().all(|name| name != wanted)).map(|number: usize| number - 1)
}

fn assumed_names(table: &Table, options: &ReadOptions, draft: &mut Draft) -> Result<Vec<String>, ReadError> {
    // The first row may be the one that lacks its length, and `a,b,` lacks one.
    let mut widths: Vec<_> =
        table.rows(false).map_while(Result::ok).take(SAMPLE_ROWS).map(|row| row.cells.len()).collect();
    widths.sort_unstable();
    let width = widths[widths.len() / 2].max(table.first.width.min(3));
    if options.source_column.is_some() || options.target_column.is_some() {
        return Ok((1..=width).map(|number| format!("column {number}")).collect());
    }
    let roles: &[&str] = match width {
        2 => &["source", "target"],
        3 => &["source", "target", "weight"],
        4 => &["id", "source", "target", "cost"],
        1 => return Err(ReadError::new("an edge needs two cells at least, and the text is in no other known format")),
        _ => {
            return Err(ReadError::new(format!(
                "there are {width} columns and no header, and it is not a square matrix; {NAME_THEM}"
            )));
        }
    };
    if width == 4 {
        let mut ids = HashSet::new();
        for row in table.rows(false) {
            let mut row = row?;
            if let Some(id) = ids.replace(row.cells.swap_remove(0)) {
                return Err(row.error(format!(
                    "there are four columns and no header, and the first is no edge id, since {} repeats; {NAME_THEM}",
                    quoted(&id)
                )));
            }
        }
    }
    draft.notes.push(format!("there is no header, so the columns were read as {}", roles.join(", ")));
    Ok(roles.iter().map(|&role| role.into()).collect())
}

const NAME_THEM: &str = "add a header, or give the columns' numbers with --source-column, --target-column and --weight";

fn ends(names: &[String], options: &ReadOptions, draft: &mut Draft) -> Result<[usize; 2], ReadError> {
    let chosen = |wanted: &Option<String>| {
        let Some(wanted) = wanted else { return Ok(None) };
        let missing =
            || ReadError::new(format!("no column is named {}; there are {}", quoted(wanted), quoted_list(names)));
        numbered(names, wanted).map_or_else(|| weight::find(names, wanted)?.ok_or_else(missing), Ok).map(Some)
    };
    let pairs: Vec<_> = named_ends(names).collect();
    let (ends, is_certain) = match (chosen(&options.source_column)?, chosen(&options.target_column)?, pairs.first()) {
        (Some(source), Some(target), _) => return Ok([source, target]),
        (source, target, Some(pair)) => {
            ([source.unwrap_or(pair[0]), target.unwrap_or(pair[1])], pairs.iter().all(|other| other == pair))
        }
        (None, None, None) => (unnamed_ends(names, options)?, false),
        _ => return Err(ReadError::new("give both --source-column and --target-column")),
    };
    for end in ends {
        weight::find(names, &names[end])?;
    }
    if !is_certain {
        let [source, target] = ends.map(|column| quoted(&names[column]));
        draft.notes.push(format!("the edges were read as going from the column {source} to the column {target}"));
    }
    Ok(ends)
}

/// The first two columns that are neither an id nor the weight.
fn unnamed_ends(names: &[String], options: &ReadOptions) -> Result<[usize; 2], ReadError> {
    let weight = weight::choose(names, options).ok().flatten();
    let is_free = |&column: &usize| {
        let name = plain_name(&names[column]);
        Some(column) != weight && !name.is_empty() && !KEY_NAMES.contains(&&*name)
    };
    match (0..names.len()).filter(is_free).collect::<Vec<_>>()[..] {
        [source, target] if target == source + 1 => Ok([source, target]),
        [source, target, _] if weight.is_none() => Ok([source, target]),
        _ => Err(ReadError::new(format!(
            "which of the columns {} are an edge's ends? Name them with --source-column and --target-column",
            quoted_list(names)
        ))),
    }
}
