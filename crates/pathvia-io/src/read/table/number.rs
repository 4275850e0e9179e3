//! Numbers as spreadsheets write them: with a decimal point or comma, and with digits in groups.

use crate::ReadError;
use crate::error::quoted;
use crate::read::draft::Draft;

const MARKS: [char; 2] = ['.', ','];
/// What separates groups of digits whatever the decimal mark is.
const GROUP_SPACES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

fn other_mark(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

/// Whether a cell is a number in any notation.
pub(crate) fn is_numeric(cell: &str) -> bool {
    cell.bytes().any(|byte| byte.is_ascii_digit())
        && MARKS.iter().any(|&mark| parse(cell, mark).is_some_and(f64::is_finite))
}

/// Whether a cell is blank, or holds a word that pandas, R or a database writes for a missing number.
pub(crate) fn is_missing(cell: &str) -> bool {
    ["", "na", "n/a", "nan", "null", "none"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub(super) fn is_infinite(cell: &str) -> bool {
    ["inf", "+inf", "infinity", "∞"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell says that there is no edge.
pub(in crate::read) fn is_no_edge(cell: &str) -> bool {
    let is_dashes = || cell.chars().all(|letter| "-–—−".contains(letter));
    !cell.starts_with(|letter: char| letter.is_ascii_digit()) && (is_missing(cell) || is_infinite(cell) || is_dashes())
}

/// A cell's value, given the decimal mark.
pub(in crate::read) fn parse(cell: &str, mark: char) -> Option<f64> {
    if let Some(value) = cell.parse().ok().filter(|_| mark == '.' || !cell.contains('.')) {
        return Some(value);
    }
    let (sign, digits) = cell.strip_prefix(['-', '\u{2212}']).map_or(("", cell), |digits| ("-", digits));
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let groups: Vec<_> = whole.split(|letter| letter == other_mark(mark) || GROUP_SPACES.contains(&letter)).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    (groups.len() == 1 || is_grouped).then(|| format!("{sign}{}.{fraction}", groups.concat()).parse().ok())?
}

/// A cell that bears on the decimal mark.
struct Witness {
    line: usize,
    cell: String,
}

/// What the numbers of a table show about its decimal mark. Each array is for the point, then for the comma.
#[derive(Default)]
pub(in crate::read) struct Notation {
    /// A number that can only be read with this decimal mark: `1.5`.
    certain: [Option<Witness>; 2],
    /// One of those also groups its digits with the other mark: `1,234.5`.
    grouped: [bool; 2],
    /// A number in which this mark could be either: `1.234`.
    doubtful: [Option<Witness>; 2],
    /// How many numbers have three digits and no mark, and how many have more.
    unmarked: [usize; 2],
}

impl Notation {
    pub fn observe(&mut self, cell: &str, line: usize) {
        if !cell.contains(MARKS) {
            if cell.len() >= 3 && cell.bytes().all(|byte| byte.is_ascii_digit()) {
                self.unmarked[usize::from(cell.len() > 3)] += 1;
            }
            return;
        }
        let witness = || Witness { line, cell: cell.into() };
        match MARKS.map(|mark| parse(cell, mark).is_some()) {
            [true, true] => drop(self.doubtful[usize::from(cell.contains(','))].get_or_insert_with(witness)),
            [false, false] => {}
            [_, is_comma] => {
                let index = usize::from(is_comma);
                self.certain[index].get_or_insert_with(witness);
                self.grouped[index] |= cell.contains(MARKS[1 - index]);
            }
        }
    }

    /// The decimal mark of a chart in which whole numbers such as `845` stand beside nothing but the likes of `1,234`.
    pub fn thousands_beside_hundreds(&self, delimiter: u8, draft: &mut Draft) -> Option<char> {
        const FEWEST_HUNDREDS: usize = 3;
        let (Witness { line, cell }, decimal_mark) = match (&self.certain, &self.doubtful) {
            ([None, None], [None, Some(comma)]) => (comma, '.'),
            ([None, None], [Some(point), None]) if delimiter == b';' => (point, ','),
            _ => return None,
        };
        let [hundreds, larger] = self.unmarked;
        (hundreds >= FEWEST_HUNDREDS && larger == 0).then(|| {
            draft
                .notes
                .push(format!("{} on line {line} was read as thousands, as the other lengths are whole", quoted(cell)));
            decimal_mark
        })
    }

    pub fn decimal_mark(&self, delimiter: u8, draft: &mut Draft) -> Result<char, ReadError> {
        let is_comma = match (&self.certain, &self.doubtful) {
            ([Some(point), Some(comma)], _) | ([None, None], [Some(point), Some(comma)]) => {
                return Err(clash(point, comma));
            }
            ([Some(point), None], [_, Some(comma)]) if !self.grouped[0] => return Err(clash(point, comma)),
            ([None, Some(comma)], [Some(point), _]) if !self.grouped[1] => return Err(clash(comma, point)),
            ([None, None], [None, Some(comma)]) if delimiter != b';' => return Err(doubt(comma)),
            // Semicolons come from the places that write decimal commas, but from other programs too.
            ([None, None], [Some(Witness { line, cell }), None] | [None, Some(Witness { line, cell })]) => {
                if delimiter == b';' {
                    draft
                        .notes
                        .push(format!("{} on line {line} was read as a decimal, not as thousands", quoted(cell)));
                }
                cell.contains(',')
            }
            ([_, comma], _) => comma.is_some(),
        };
        Ok(MARKS[usize::from(is_comma)])
    }
}

fn clash(one: &Witness, other: &Witness) -> ReadError {
    let [first, second] = if one.line <= other.line { [one, other] } else { [other, one] };
    let (cell, earlier) = (quoted(&second.cell), quoted(&first.cell));
    let cause = format!(
        "{cell} and {earlier} on line {} leave the decimal mark in doubt; use one mark, and no thousands separator",
        first.line
    );
    ReadError::new(cause).at_line(second.line)
}

fn doubt(Witness { line, cell }: &Witness) -> ReadError {
    let (whole, decimal) = (cell.replace(',', ""), cell.replace(',', "."));
    ReadError::new(format!("{} could be {whole} or {decimal}; write it as one of those", quoted(cell))).at_line(*line)
}
