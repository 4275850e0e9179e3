//! Gaussian elimination on a sparse basis: singletons first, and then Markowitz's rule on what is left.

/// Smaller entries are rounding noise: the matrix holds small integers.
pub(super) const NOISE: f64 = 1e-13;

/// A pivot must be at least this share of the largest entry in its column.
const PIVOT_THRESHOLD: f64 = 0.1;

/// A column with no larger entry left is taken to depend on the others.
const LEAST_PIVOT: f64 = 1e-9;

/// The search for a pivot ends after this many of the shortest rows and columns.
const LINES_SEARCHED: usize = 4;

const NONE: u32 = u32::MAX;

/// A row, a column and a value.
pub(super) type Entry = (u32, u32, f64);

/// Keeps its vectors between uses, to save allocating them.
#[derive(Default)]
pub(super) struct Elimination {
    /// In the order taken. A column that has none depends on the others.
    pub pivots: Vec<Entry>,
    /// The multipliers, each in the column of its pivot.
    pub lower: Vec<Entry>,
    pub upper: Vec<Entry>,
    /// The entries in rows that have no pivot yet. Rows list only their columns, among them some that are done.
    columns: Vec<Vec<(u32, f64)>>,
    rows: Vec<Vec<u32>>,
    row_lengths: Buckets,
    column_lengths: Buckets,
    /// By row: its multiplier in the pivot's column, and the last column that had an entry for that to change.
    multipliers: Vec<(f64, u32)>,
}

impl Elimination {
    /// The rows where `has_unit` holds are pivoted already.
    pub fn run(&mut self, columns: &[&[(u32, f32)]], has_unit: &[bool]) {
        [&mut self.pivots, &mut self.lower, &mut self.upper].into_iter().for_each(Vec::clear);
        self.columns.resize_with(self.columns.len().max(columns.len()), Vec::new);
        self.rows.resize_with(self.rows.len().max(has_unit.len()), Vec::new);
        self.rows.iter_mut().for_each(Vec::clear);
        self.multipliers.clear();
        self.multipliers.resize(has_unit.len(), (0.0, NONE));
        for ((entries, active), column) in columns.iter().zip(&mut self.columns).zip(0..) {
            active.clear();
            for &(row, value) in *entries {
                if has_unit[row as usize] {
                    self.upper.push((row, column, value.into()));
                } else {
                    active.push((row, value.into()));
                    self.rows[row as usize].push(column);
                }
            }
        }
        let longest = columns.len().max(has_unit.len());
        self.row_lengths.reset(self.rows[..has_unit.len()].iter().map(Vec::len), longest);
        self.column_lengths.reset(self.columns[..columns.len()].iter().map(Vec::len), longest);
        while let Some(pivot) = self.choose_pivot() {
            self.eliminate(pivot);
        }
    }

    /// The stable entry that can cause least fill, among the shortest lines.
    fn choose_pivot(&self) -> Option<Entry> {
        let (mut best, mut least_fill) = (None, usize::MAX);
        let mut searched = 0;
        for length in (1..self.column_lengths.firsts.len()).take_while(|_| self.column_lengths.count > 0) {
            let in_columns = self.column_lengths.with_length(length).map(|column| (None, column));
            let in_rows = self.row_lengths.with_length(length).map(|row| (Some(row), 0));
            for (row, column) in in_columns.chain(in_rows) {
                let columns = row.map_or(std::slice::from_ref(&column), |row| &self.rows[row as usize]);
                for &column in columns {
                    let entries = &self.columns[column as usize];
                    if entries.is_empty() || (entries.len() - 1) * (length - 1) >= least_fill {
                        continue;
                    }
                    let largest =
                        entries.iter().fold(0.0, |most, entry| if entry.1.abs() > most { entry.1.abs() } else { most });
                    let least = (PIVOT_THRESHOLD * largest).max(LEAST_PIVOT);
                    for &(other, value) in entries.iter().filter(|entry| row.is_none_or(|row| row == entry.0)) {
                        let fill = (entries.len() - 1) * (self.row_lengths.length(other) - 1);
                        if fill < least_fill && value.abs() >= least {
                            (best, least_fill) = (Some((other, column, value)), fill);
                        }
                    }
                }
                searched += 1;
                if best.is_some() && (searched >= LINES_SEARCHED || least_fill <= (length - 1) * (length - 1)) {
                    return best;
                }
            }
        }
        best
    }

    fn eliminate(&mut self, (pivot_row, pivot_column, pivot): Entry) {
        self.pivots.push((pivot_row, pivot_column, pivot));
        let first_multiplier = self.lower.len();
        for (row, value) in self.columns[pivot_column as usize].drain(..).filter(|entry| entry.0 != pivot_row) {
            self.multipliers[row as usize] = (value / pivot, NONE);
            self.lower.push((row, pivot_column, value / pivot));
            self.row_lengths.lengths[row as usize].1 -= 1;
        }
        self.column_lengths.set(pivot_column, 0);
        self.row_lengths.set(pivot_row, 0);
        for place in 0..self.rows[pivot_row as usize].len() {
            let column = self.rows[pivot_row as usize][place];
            let entries = &mut self.columns[column as usize];
            let Some(place) = entries.iter().position(|entry| entry.0 == pivot_row) else { continue };
            let (_, factor) = entries.swap_remove(place);
            self.upper.push((pivot_row, column, factor));
            if self.lower.len() > first_multiplier {
                self.subtract(column, factor, first_multiplier);
            }
            self.column_lengths.set(column, self.columns[column as usize].len());
        }
        for &(row, ..) in &self.lower[first_multiplier..] {
            self.multipliers[row as usize].0 = 0.0;
            self.row_lengths.set(row, self.row_lengths.length(row));
        }
    }

    /// Takes `factor` times the multipliers from the column.
    fn subtract(&mut self, column: u32, factor: f64, first_multiplier: usize) {
        let entries = &mut self.columns[column as usize];
        let mut has_cancelled = false;
        for (row, value) in entries.iter_mut() {
            let (multiplier, last_column) = &mut self.multipliers[*row as usize];
            *value -= factor * *multiplier;
            *last_column = column;
            has_cancelled |= value.abs() <= NOISE;
        }
        if has_cancelled {
            for (row, _) in entries.extract_if(.., |entry| entry.1.abs() <= NOISE) {
                self.row_lengths.lengths[row as usize].1 -= 1;
                self.rows[row as usize].retain(|&other| other != column);
            }
        }
        for &(row, _, multiplier) in &self.lower[first_multiplier..] {
            if self.multipliers[row as usize].1 != column && (factor * multiplier).abs() > NOISE {
                entries.push((row, -factor * multiplier));
                self.rows[row as usize].push(column);
                self.row_lengths.lengths[row as usize].1 += 1;
            }
        }
    }
}

/// Lines in doubly linked lists by their lengths. Empty lines are in none.
#[derive(Default)]
struct Buckets {
    firsts: Vec<u32>,
    /// The previous and the next line.
    links: Vec<(u32, u32)>,
    /// The length under which each line is listed, and its true one, which may run ahead until the next `set`.
    lengths: Vec<(u32, u32)>,
    count: usize,
}

impl Buckets {
    fn reset(&mut self, lengths: impl ExactSizeIterator<Item = usize>, longest: usize) {
        self.firsts.clear();
        self.firsts.resize(longest + 1, NONE);
        self.links.resize(lengths.len(), (NONE, NONE));
        self.lengths.clear();
        self.lengths.resize(lengths.len(), (0, 0));
        self.count = 0;
        lengths.zip(0..).for_each(|(length, line)| self.set(line, length));
    }

    fn length(&self, line: u32) -> usize {
        self.lengths[line as usize].1 as usize
    }

    #[inline]
    fn set(&mut self, line: u32, length: usize) {
        let (listed, _) = std::mem::replace(&mut self.lengths[line as usize], (length as u32, length as u32));
        if listed as usize == length {
            return;
        }
        if listed > 0 {
            let (previous, next) = self.links[line as usize];
            match self.links.get_mut(previous as usize) {
                Some(link) => link.1 = next,
                None => self.firsts[listed as usize] = next,
            }
            self.links.get_mut(next as usize).into_iter().for_each(|link| link.0 = previous);
            self.count -= 1;
        }
        if length > 0 {
            let next = std::mem::replace(&mut self.firsts[length], line);
            self.links[line as usize] = (NONE, next);
            self.links.get_mut(next as usize).into_iter().for_each(|link| link.0 = line);
            self.count += 1;
        }
    }

    fn with_length(&self, length: usize) -> impl Iterator<Item = u32> + '_ {
        let listed = |line: u32| (line != NONE).then_some(line);
        std::iter::successors(listed(self.firsts[length]), move |&line| listed(self.links[line as usize].1))
    }
}
