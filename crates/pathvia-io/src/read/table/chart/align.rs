//! Which node each row and each column of a matrix stands for.

use std::collections::{HashMap, HashSet};

use pathvia::NodeId;

use super::cells::{Diagonal, is_number, is_sign, is_zero};
use super::outline::{Name, Outline};
use crate::ReadError;
use crate::error::{quoted, quoted_list};
use crate::read::draft::Draft;

/// The nodes of the rows, and those of the columns. `is_stated` waives the doubts about names that differ.
pub(super) fn nodes(outline: &Outline, is_stated: bool, draft: &mut Draft) -> Result<[Vec<NodeId>; 2], ReadError> {
    let same = match (&outline.row_names, &outline.column_names) {
        (None, None) => draft.numbered_nodes(1..=outline.body.len())?,
        (Some(names), None) | (None, Some(names)) => add(distinct(names, "appears twice")?, draft)?,
        (Some(rows), Some(columns)) => {
            let (rows, columns) = (distinct(rows, "has two rows")?, distinct(columns, "has two columns")?);
            let differing = rows.iter().zip(columns).find(|(row, column)| row.text != column.text);
            let Some((row, column)) = differing.filter(|_| is_in_one_order(outline, rows, columns)) else {
                check_differences(outline, [rows, columns], is_stated, draft)?;
                let columns = add(columns, draft)?;
                return Ok([add(rows, draft)?, columns]);
            };
            let [row, column] = [row.text, column.text].map(quoted);
            draft.notes.push(format!("the columns were taken in the order of the rows, so {column} is {row}"));
            add(rows, draft)?
        }
    };
    Ok([same.clone(), same])
}

fn add(names: &[Name], draft: &mut Draft) -> Result<Vec<NodeId>, ReadError> {
    names.iter().map(|name| draft.node(name.text)).collect()
}

fn distinct<'a>(names: &'a [Name<'a>], repeats: &str) -> Result<&'a [Name<'a>], ReadError> {
    let mut seen = HashSet::new();
    match names.iter().find(|name| name.text.is_empty() || !seen.insert(name.text)) {
        None => Ok(names),
        Some(Name { text: "", line }) => Err(ReadError::new(
            "a row or a column of lengths has no name; if it repeats its neighbour in another unit, remove it",
        )
        .at_line(*line)),
        Some(name) => Err(ReadError::new(format!("{} {repeats}", quoted(name.text))).at_line(name.line)),
    }
}

/// Whether each column is the node of the row with its number, though some are abbreviated or misspelt.
fn is_in_one_order(outline: &Outline, rows: &[Name], columns: &[Name]) -> bool {
    let row_of: HashMap<&str, usize> = rows.iter().map(|name| name.text).zip(0..).collect();
    let is_in_place = |(position, name): (usize, &Name)| row_of.get(name.text).is_none_or(|&row| row == position);
    if rows.len() != columns.len() || !columns.iter().enumerate().all(is_in_place) {
        return false;
    }
    let diagonal = |index: usize| outline.cell(index, index);
    let differing = || (0..rows.len()).filter(|&index| rows[index].text != columns[index].text);
    let is_uniform = Diagonal::of((0..rows.len()).map(diagonal)).is_some();
    let is_plain = |index: usize| is_uniform || is_sign(diagonal(index)) || is_zero(diagonal(index));
    // A blank between a start's row and an end's column does not make the two one node.
    differing().all(is_plain)
        && (Diagonal::of((0..rows.len()).map(diagonal)) == Some(Diagonal::Zeros)
            || differing().all(|index| resemble(rows[index].text, columns[index].text))
            || is_symmetric_or_triangle(outline))
}

fn is_symmetric_or_triangle(outline: &Outline) -> bool {
    let pairs = || (0..outline.body.len()).flat_map(|row| (0..row).map(move |column| (row, column)));
    let mirrors = || pairs().map(|(row, column)| [outline.cell(row, column), outline.cell(column, row)]);
    let is_triangle = |side: usize| mirrors().all(|cells| is_number(cells[side]) && !is_number(cells[1 - side]));
    mirrors().all(|[lower, upper]| lower == upper) || is_triangle(0) || is_triangle(1)
}

/// Whether one name may be the other, abbreviated, misspelt or made fit for R.
pub(super) fn resemble(first: &str, second: &str) -> bool {
    const SHORTEST: usize = 3;
    const LONGEST: usize = 100;
    const LETTERS_PER_SLIP: usize = 5;
    let letters = |name: &str| -> String {
        let name = name.strip_prefix('X').filter(|rest| rest.starts_with(char::is_numeric)).unwrap_or(name);
        name.chars().filter(|letter| letter.is_alphanumeric()).take(LONGEST).flat_map(char::to_lowercase).collect()
    };
    let mut names = [letters(first), letters(second)];
    names.sort_by_key(String::len);
    let [short, long] = names;
    let digits = |name: &str| name.matches(char::is_numeric).collect::<String>();
    let mut rest = long.chars();
    let is_abbreviation =
        short.chars().next() == long.chars().next() && short.chars().all(|letter| rest.any(|other| other == letter));
    let is_misspelt = || strsim::osa_distance(&short, &long) <= long.chars().count() / LETTERS_PER_SLIP;
    short == long || short.len() >= SHORTEST && digits(&short) == digits(&long) && (is_abbreviation || is_misspelt())
}

/// Refuses the differences between the two lists of names that look like damage, and notes the others.
fn check_differences(
    outline: &Outline,
    names: [&[Name]; 2],
    is_stated: bool,
    draft: &mut Draft,
) -> Result<(), ReadError> {
    let [rows, columns] = names;
    let unmatched = [missing_from(rows, columns), missing_from(columns, rows)];
    let doubt = || {
        misspelt(names, &unmatched)
            .or_else(|| renamed(outline, names))
            .or_else(|| cut_short(outline, names, &unmatched))
    };
    if let Some(error) = (!is_stated).then(doubt).flatten() {
        return Err(error);
    }
    let sides = unmatched.iter().zip(["a row", "a column"]).filter(|(names, _)| !names.is_empty());
    let side = |(names, side): (&Vec<Name>, &str)| {
        format!("only {side} for {}", quoted_list(names.iter().map(|name| name.text)))
    };
    let sides: Vec<_> = sides.map(side).collect();
    if !sides.is_empty() {
        draft.notes.push(format!("the matrix has {}", sides.join(", and ")));
    }
    Ok(())
}

fn misspelt([rows, columns]: [&[Name]; 2], [only_rows, only_columns]: &[Vec<Name>; 2]) -> Option<ReadError> {
    // Each name is compared with each other, and a slip shows among the first.
    const MOST_COMPARED: usize = 100;
    // Names that are all different are the two sides of a rectangle, where `Depot A` is near `Depot B`.
    if only_rows.len() == rows.len() && rows.len() != columns.len() {
        return None;
    }
    only_rows.iter().take(MOST_COMPARED).find_map(|row| {
        let column = only_columns.iter().take(MOST_COMPARED).find(|column| resemble(row.text, column.text))?;
        let [name, other] = [row.text, column.text].map(quoted);
        let cause = format!(
            "the matrix has a row named {name} but no such column; did you mean {other}? If not, say --format matrix"
        );
        Some(ReadError::new(cause).at_line(row.line))
    })
}

/// Zeros down the diagonal show that the columns are the rows' nodes under other names.
fn renamed(outline: &Outline, [rows, columns]: [&[Name]; 2]) -> Option<ReadError> {
    let size = rows.len().min(columns.len());
    let in_columns: HashSet<&str> = columns.iter().map(|name| name.text).collect();
    let is_renamed = |&index: &usize| !in_columns.contains(rows[index].text) && is_zero(outline.cell(index, index));
    let count = (0..size).filter(is_renamed).count();
    let zeros = (0..size).flat_map(|row| (0..size).filter(move |&column| is_zero(outline.cell(row, column))));
    // An adjacency matrix has zeros everywhere.
    (count > 1 && 2 * count > size && zeros.count() < 2 * count).then(|| {
        let (height, width) = (rows.len(), columns.len());
        let cause = format!(
            "the zeros on the diagonal suggest that the {width} columns are the nodes of the {height} rows under other \
             names, but the two do not line up; give them the same names, or say --format matrix if they are \
             different nodes"
        );
        ReadError::new(cause).at_line(columns[0].line)
    })
}

fn cut_short(
    outline: &Outline,
    [rows, columns]: [&[Name]; 2],
    [only_rows, only_columns]: &[Vec<Name>; 2],
) -> Option<ReadError> {
    let name =
        only_columns.first().filter(|_| only_rows.is_empty() && !lacks_only_empty_row(outline, rows, columns))?;
    let advice = "if that is meant, say --format matrix";
    let cause = format!("{} has a column but no row, so the file may be cut short; {advice}", quoted(name.text));
    Some(ReadError::new(cause).at_line(name.line))
}

fn missing_from<'a>(names: &[Name<'a>], others: &[Name]) -> Vec<Name<'a>> {
    let others: HashSet<&str> = others.iter().map(|name| name.text).collect();
    names.iter().filter(|name| !others.contains(name.text)).copied().collect()
}

/// Whether it is a triangle without the one row that would hold no length.
fn lacks_only_empty_row(outline: &Outline, rows: &[Name], columns: &[Name]) -> bool {
    let is_triangle = |skipped: usize, is_empty: fn(usize, usize) -> bool| {
        let cells = (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |column| (row, column)));
        rows.iter().zip(&columns[skipped..]).all(|(row, column)| row.text == column.text)
            && cells
                .filter(|&(row, column)| is_empty(row + skipped, column))
                .all(|(row, column)| !is_number(outline.cell(row, column)))
    };
    rows.len() + 1 == columns.len()
        && rows.len() > 1
        && (is_triangle(0, |row, column| column < row) || is_triangle(1, |row, column| column > row))
}
