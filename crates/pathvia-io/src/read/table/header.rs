//! Whether an edge table has a header, and what it calls its columns.

use std::collections::HashSet;

use super::ends::{self, are_placeholders, is_index};
use super::layout::{SAMPLE_ROWS, Table};
use super::number::{is_no_edge, is_numeric};
use super::rows::{BLANKS, Row};
use crate::error::{quoted, quoted_list};
use crate::read::draft::Draft;
use crate::read::measure::words;
use crate::read::weight::{self, plain_name};
use crate::{ReadError, ReadOptions};

const NAME_THEM: &str = "add a header, or give the columns' numbers with --source-column, --target-column and --weight";

pub(super) struct Header<'a> {
    /// As written, or the roles that were assumed.
    pub names: Vec<String>,
    /// The rows that it takes: none, one or two.
    pub rows: Vec<Row<'a>>,
}

/// Whether a row names both ends of an edge beyond doubt. The `from_street` of a line layer is no end.
pub(in crate::read) fn names_ends(row: &Row, options: &ReadOptions) -> bool {
    let has = |wanted: &Option<String>| wanted.iter().any(|name| matches!(weight::find(&row.cells, name), Ok(Some(_))));
    let is_named = has(&options.source_column) && has(&options.target_column);
    is_named && is_words(row) || !ends_in_number(row) && !ends::certain(&row.cells).is_empty()
}

/// Whether a row names the ends of an edge, or names likely ones beside a length.
pub(super) fn is_header(row: &Row, options: &ReadOptions) -> bool {
    let has_measure = || row.cells.iter().any(|cell| cell.len() > 1 && weight::is_measure(cell));
    names_ends(row, options) || is_words(row) && has_measure() && !ends::likely(&row.cells).is_empty()
}

fn is_words(row: &Row) -> bool {
    !row.cells.iter().any(|cell| is_numeric(cell))
}

/// `u,v,3` is an edge between nodes named u and v.
fn ends_in_number(row: &Row) -> bool {
    row.cells.len() <= 4 && row.cells.last().is_some_and(|cell| is_numeric(cell))
}

impl<'a> Header<'a> {
    pub fn find(table: &Table<'a>, options: &ReadOptions, draft: &mut Draft) -> Result<Self, ReadError> {
        let below: Vec<_> = table.rows(true).map_while(Result::ok).take(SAMPLE_ROWS).collect();
        if !has_header(&table.first, &below, options)? {
            return Ok(Self { names: assumed_names(table, options, draft)?, rows: Vec::new() });
        }
        let first = &table.first;
        let mut header =
            Self { names: first.cells.iter().map(|cell| cell.to_string()).collect(), rows: vec![first.clone()] };
        if first.is_marked && plain_name(&header.names[0]).is_empty() && table.delimiter() == BLANKS {
            // In `# from to`, the mark is no column.
            header.names.remove(0);
        } else if table.delimiter() != b',' && lacks_corner(first, &below) {
            header.names.insert(0, String::new());
        } else if is_second_row(first, &below) {
            draft.notes.push(format!("lines {} and {} were read as one header", first.line, below[0].line));
            header.add_row(&below[0]);
        }
        Ok(header)
    }

    /// A merged cell above several columns is saved in the first of them.
    fn add_row(&mut self, lower: &Row<'a>) {
        self.names.resize(self.names.len().max(lower.cells.len()), String::new());
        let mut group = String::new();
        for (name, part) in self.names.iter_mut().zip(&lower.cells) {
            if !name.is_empty() {
                group.clone_from(name);
            }
            let part = part.trim_matches(['(', ')', '[', ']']);
            if part.contains(char::is_alphanumeric) {
                let stands_alone =
                    group.is_empty() || name.is_empty() && !weight::is_measure(&group) && weight::is_measure(part);
                *name = if stands_alone { part.into() } else { format!("{group} ({part})") };
            }
        }
        self.rows.push(lower.clone());
    }
}

/// R's `write.table` numbers the rows, and gives that column no cell in the header.
fn lacks_corner(header: &Row, below: &[Row]) -> bool {
    let is_numbered = |(row, number): (&Row, usize)| row.width == header.width + 1 && row.cell(0).parse() == Ok(number);
    !below.is_empty() && below.iter().zip(1..).all(is_numbered)
}

/// Whether the row below a header gives units, or divides its columns. An edge with a bad length does neither.
fn is_second_row(header: &Row, below: &[Row]) -> bool {
    let [second, third, ..] = below else { return false };
    let has_number = |row: &Row| row.cells.iter().any(|cell| is_numeric(cell));
    let is_blank = |column: usize| !second.cell(column).contains(char::is_alphanumeric);
    let ends = ends::certain(&header.cells).into_iter().chain(ends::likely(&header.cells)).next().unwrap_or([0, 1]);
    let divides = |column: usize| !is_blank(column) && header.cell(column).is_empty();
    let is_apart = || {
        !below[1..]
            .iter()
            .any(|row| ends.iter().any(|&end| ends.iter().any(|&other| row.cell(other) == second.cell(end))))
    };
    !has_number(second)
        && has_number(third)
        && (ends.into_iter().all(is_blank) || (1..second.cells.len()).any(divides) && is_apart())
}

fn has_header(first: &Row, below: &[Row], options: &ReadOptions) -> Result<bool, ReadError> {
    let cells_below = below.iter().filter(|row| row.cells != first.cells).flat_map(|row| &row.cells);
    let cells_below: HashSet<&str> = cells_below.map(|cell| &**cell).collect();
    let names_a_node = |cell: &str| !cell.is_empty() && cells_below.contains(cell);
    if is_header(first, options) {
        if first.cells.len() == 2 && first.cells.iter().any(|cell| names_a_node(cell)) {
            let cells = quoted_list(&first.cells);
            return Err(ReadError::new(format!(
                "{cells} could be a header or an edge; add a header with other names, or a column of weights"
            )));
        }
        return Ok(true);
    } else if first.cells.iter().any(|cell| is_numeric(cell)) {
        return Ok(counts_columns(first, below));
    }
    // Otherwise it takes a word above numbers, and no sign that the row is an edge with a bad length.
    let is_word = |cell: &str| cell.trim_start_matches('_').starts_with(char::is_alphabetic) && !is_no_edge(cell);
    let heads_numbers =
        |column: usize| is_word(first.cell(column)) && below.iter().any(|row| is_numeric(row.cell(column)));
    let last = first.cells.len() - 1;
    let names_weight = last > 1 && first.cell(last).len() > 1 && weight::is_length(first.cell(last));
    let is_apart = is_word(first.cell(last)) && !first.cells.iter().any(|cell| names_a_node(cell));
    Ok(names_weight || is_apart && ((0..=last).any(heads_numbers) || names_ends_alone(first, below)))
}

/// pandas heads unnamed columns `0,1,2`. That is an edge too, unless a corner or the nodes below show otherwise.
fn counts_columns(first: &Row, below: &[Row]) -> bool {
    let has_corner = first.cell(0).is_empty();
    let names = &first.cells[usize::from(has_corner)..];
    let has_words = !below.is_empty() && below.iter().all(|row| !is_numeric(row.cell(0)) && !is_numeric(row.cell(1)));
    names.first().is_some_and(|name| name == "0") && are_placeholders(names) && (has_corner || has_words)
}

/// `station1,station2` is a header above `Bank,Oval`, and an edge above `station3,station4`.
fn names_ends_alone(first: &Row, below: &[Row]) -> bool {
    let named: Vec<_> = first.cells.iter().skip_while(|name| is_index(name)).collect();
    let Some(ends) = ends::likely(&first.cells).into_iter().next().or(are_placeholders(&named).then_some([0, 1]))
    else {
        return false;
    };
    let own: HashSet<String> =
        ends.iter().flat_map(|&end| words(first.cell(end))).filter(|word| !is_numeric(word)).collect();
    let is_alike = |row: &Row| ends.iter().any(|&end| words(row.cell(end)).iter().any(|word| own.contains(word)));
    let is_letters = ends.iter().all(|&end| first.cell(end).chars().count() == 1);
    let alike = below.iter().filter(|row| is_alike(row)).count();
    !is_letters && 2 * alike < below.len()
}

/// What two, three or four columns without names stand for.
pub(super) fn roles(width: usize) -> Option<&'static [&'static str]> {
    match width {
        2 => Some(&["source", "target"]),
        3 => Some(&["source", "target", "weight"]),
        4 => Some(&["id", "source", "target", "cost"]),
        _ => None,
    }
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
    let roles = roles(width).ok_or_else(|| match width {
        1 => ReadError::new("an edge needs two cells at least, and the text is in no other known format"),
        _ => ReadError::new(format!(
            "there are {width} columns and no header that names an edge's ends, and no matrix was recognised; \
             {NAME_THEM}, or say --format matrix"
        )),
    })?;
    if roles[0] == "id" {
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
