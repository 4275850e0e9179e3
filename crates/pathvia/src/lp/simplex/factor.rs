//! A sparse LU factorisation of the basis, updated in product form.

/// Smaller entries are rounding noise: the matrix holds small integers.
pub(super) const NOISE: f64 = 1e-13;

/// A pivot must be at least this share of the largest candidate in its column.
const PIVOT_THRESHOLD: f64 = 0.1;

/// A column with no larger entry left is taken to depend on the others.
const LEAST_PIVOT: f64 = 1e-9;

/// The factors are made again after this many updates, or once those hold this many times the factors' entries and some
/// to spare.
const MOST_UPDATES: usize = 80;
const UPDATE_SIZE_RATIO: usize = 3;
const SPARE_UPDATE_ENTRIES: usize = 200;

/// One entry of each of three vectors, padded to suit vector instructions.
pub(super) type Lanes = [f64; 4];

/// A sequence of sparse columns, each with a pivot row that is not among its entries.
#[derive(Clone, Default)]
struct Etas {
    heads: Vec<Head>,
    entries: Vec<(u32, f64)>,
}

#[derive(Clone, Copy)]
struct Head {
    row: u32,
    start: u32,
    end: u32,
    inverse_pivot: f64,
}

impl Etas {
    fn clear(&mut self) {
        self.heads.clear();
        self.entries.clear();
    }

    /// Closes the column whose entries were pushed last.
    fn close(&mut self, row: u32, pivot: f64) {
        let (start, end) = (self.heads.last().map_or(0, |head| head.end), self.entries.len() as u32);
        if end > start || pivot != 1.0 {
            self.heads.push(Head { row, start, end, inverse_pivot: 1.0 / pivot });
        }
    }

    fn entries_of(&self, head: &Head) -> &[(u32, f64)] {
        &self.entries[head.start as usize..head.end as usize]
    }

    #[inline]
    fn eliminate(&self, head: &Head, vector: &mut [f64]) {
        let value = vector[head.row as usize];
        if value.abs() > NOISE {
            let value = value * head.inverse_pivot;
            vector[head.row as usize] = value;
            self.entries_of(head).iter().for_each(|&(row, entry)| vector[row as usize] -= entry * value);
        }
    }

    #[inline]
    fn eliminate_each(&self, head: &Head, vectors: &mut [Lanes]) {
        let values = vectors[head.row as usize];
        if values[0].abs() + values[1].abs() + values[2].abs() > NOISE {
            let values = values.map(|value| value * head.inverse_pivot);
            vectors[head.row as usize] = values;
            for &(row, entry) in self.entries_of(head) {
                let lanes = &mut vectors[row as usize];
                *lanes = std::array::from_fn(|lane| lanes[lane] - entry * values[lane]);
            }
        }
    }

    /// The same triangular matrix by rows, in the order in which its transpose is solved. `order` lists every row in
    /// that order.
    fn transpose_into(&self, order: impl Iterator<Item = u32>, row_count: usize, transposed: &mut Self) {
        let mut heads = vec![Head { row: 0, start: 0, end: 0, inverse_pivot: 1.0 }; row_count];
        self.entries.iter().for_each(|&(row, _)| heads[row as usize].end += 1);
        let mut total = 0;
        for (head, row) in heads.iter_mut().zip(0..) {
            (head.row, head.start, head.end, total) = (row, total, total, total + head.end);
        }
        transposed.clear();
        transposed.entries.resize(self.entries.len(), (0, 0.0));
        for column in &self.heads {
            heads[column.row as usize].inverse_pivot = column.inverse_pivot;
            for &(row, value) in self.entries_of(column) {
                transposed.entries[heads[row as usize].end as usize] = (column.row, value);
                heads[row as usize].end += 1;
            }
        }
        transposed.heads.extend(
            order.map(|row| heads[row as usize]).filter(|head| head.end > head.start || head.inverse_pivot != 1.0),
        );
    }

    #[inline]
    fn eliminate_transposed(&self, head: &Head, vector: &mut [f64]) {
        let sum: f64 = self.entries_of(head).iter().map(|&(row, entry)| entry * vector[row as usize]).sum();
        vector[head.row as usize] = (vector[head.row as usize] - sum) * head.inverse_pivot;
    }
}

#[derive(Clone, Default)]
pub(super) struct Factor {
    lower: Etas,
    upper: Etas,
    updates: Etas,
    /// Copies by rows, with which a transposed solve skips its zeros.
    lower_rows: Etas,
    upper_rows: Etas,
    /// The pivot rows, in the order taken.
    order: Vec<u32>,
}

impl Factor {
    /// Factorises the basis made of `columns` and of a unit column for each row where `has_unit` holds.
    /// Returns the row on which each of `columns` pivots, or `None` for one that is dependent; a row that
    /// gets no pivot acts as if it had a unit column.
    pub fn factorise(&mut self, columns: &[&[(u32, f32)]], has_unit: &[bool]) -> Vec<Option<u32>> {
        [&mut self.lower, &mut self.upper, &mut self.updates].into_iter().for_each(Etas::clear);
        self.order.clear();
        let mut active = Active::new(columns, has_unit);
        let mut pivots = vec![None; columns.len()];
        // A singleton's pivot row is in no later column or has no multipliers, so nothing fills in.
        while let Some((column, row)) = active.next_singleton() {
            let mut pivot = 0.0;
            for &(other, value) in columns[column] {
                match (other == row, active.row_is_done[other as usize]) {
                    (true, _) => pivot = f64::from(value),
                    (_, true) => self.upper.entries.push((other, f64::from(value))),
                    (_, false) => self.lower.entries.push((other, f64::from(value))),
                }
            }
            self.close_column(row, pivot);
            active.remove(column, Some(row));
            pivots[column] = Some(row);
        }
        self.factorise_nucleus(&mut active, &mut pivots);
        let rows = || 0..has_unit.len() as u32;
        let units = || rows().filter(|&row| has_unit[row as usize]);
        let unpivoted = || rows().filter(|&row| !active.row_is_done[row as usize]);
        let order = || units().chain(self.order.iter().copied()).chain(unpivoted());
        self.upper.transpose_into(order(), has_unit.len(), &mut self.upper_rows);
        self.lower.transpose_into(order().rev(), has_unit.len(), &mut self.lower_rows);
        pivots
    }

    /// Left-looking elimination, with the shortest column first and its shortest stable row as pivot.
    fn factorise_nucleus(&mut self, active: &mut Active<'_>, pivots: &mut [Option<u32>]) {
        let mut waiting: Vec<usize> = (0..pivots.len()).filter(|&column| pivots[column].is_none()).collect();
        let first_multiplier = self.lower.heads.len();
        let mut work = vec![0.0; active.row_is_done.len()];
        let (mut touched, mut column_entries) = (Vec::new(), Vec::new());
        while let Some(place) = (0..waiting.len()).min_by_key(|&place| active.column_count[waiting[place]]) {
            let column = waiting.swap_remove(place);
            for &(row, value) in active.columns[column] {
                work[row as usize] = f64::from(value);
                touched.push(row);
            }
            for head in &self.lower.heads[first_multiplier..] {
                let value = work[head.row as usize];
                if value.abs() > NOISE {
                    for &(row, multiplier) in self.lower.entries_of(head) {
                        if work[row as usize] == 0.0 {
                            touched.push(row);
                        }
                        work[row as usize] -= multiplier * value;
                    }
                }
            }
            column_entries.clear();
            let taken = touched.drain(..).map(|row| (row, std::mem::take(&mut work[row as usize])));
            column_entries.extend(taken.filter(|(_, value)| value.abs() > NOISE));
            let open = || column_entries.iter().filter(|(row, _)| !active.row_is_done[*row as usize]);
            let least = (PIVOT_THRESHOLD * open().fold(0.0, |most, (_, value)| value.abs().max(most))).max(LEAST_PIVOT);
            let pivot =
                open().filter(|(_, value)| value.abs() >= least).min_by_key(|(row, _)| active.row_count[*row as usize]);
            if let Some(&(pivot_row, pivot)) = pivot {
                for &entry in column_entries.iter().filter(|(row, _)| *row != pivot_row) {
                    if active.row_is_done[entry.0 as usize] { &mut self.upper } else { &mut self.lower }
                        .entries
                        .push(entry);
                }
                self.close_column(pivot_row, pivot);
                pivots[column] = Some(pivot_row);
            }
            active.remove(column, pivots[column]);
        }
    }

    fn close_column(&mut self, row: u32, pivot: f64) {
        let start = self.lower.heads.last().map_or(0, |head| head.end as usize);
        self.lower.entries[start..].iter_mut().for_each(|(_, value)| *value /= pivot);
        self.order.push(row);
        self.lower.close(row, 1.0);
        self.upper.close(row, pivot);
    }

    /// Replaces `vector` by the basis's inverse times it.
    pub fn solve(&self, vector: &mut [f64]) {
        self.lower.heads.iter().for_each(|head| self.lower.eliminate(head, vector));
        self.upper.heads.iter().rev().for_each(|head| self.upper.eliminate(head, vector));
        self.updates.heads.iter().for_each(|head| self.updates.eliminate(head, vector));
    }

    /// Replaces `vector` by the transposed inverse times it.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        self.updates.heads.iter().rev().for_each(|head| self.updates.eliminate_transposed(head, vector));
        self.upper_rows.heads.iter().for_each(|head| self.upper_rows.eliminate(head, vector));
        self.lower_rows.heads.iter().for_each(|head| self.lower_rows.eliminate(head, vector));
    }

    /// [`solve`](Self::solve) for three vectors in one pass.
    pub fn solve_each(&self, vectors: &mut [Lanes]) {
        self.lower.heads.iter().for_each(|head| self.lower.eliminate_each(head, vectors));
        self.upper.heads.iter().rev().for_each(|head| self.upper.eliminate_each(head, vectors));
        self.updates.heads.iter().for_each(|head| self.updates.eliminate_each(head, vectors));
    }

    /// Replaces the basis column of `row` by the one that [`solve`](Self::solve) turned into `solved`.
    pub fn update(&mut self, row: usize, pivot: f64, solved: &[(u32, f64)]) {
        self.updates.entries.extend(solved.iter().filter(|entry| entry.0 as usize != row));
        self.updates.close(row as u32, pivot);
    }

    pub fn is_fresh(&self) -> bool {
        self.updates.heads.is_empty()
    }

    /// Whether the updates now cost more to apply than factorising again would.
    pub fn is_worn(&self) -> bool {
        let own_size = self.lower.entries.len() + self.upper.entries.len() + self.upper.heads.len();
        self.updates.heads.len() >= MOST_UPDATES
            || self.updates.entries.len() > UPDATE_SIZE_RATIO * own_size + SPARE_UPDATE_ENTRIES
    }
}

/// The rows and columns that have no pivot yet.
struct Active<'a> {
    columns: &'a [&'a [(u32, f32)]],
    row_start: Vec<u32>,
    row_columns: Vec<u32>,
    row_count: Vec<u32>,
    column_count: Vec<u32>,
    row_is_done: Vec<bool>,
    column_is_done: Vec<bool>,
    single_rows: Vec<u32>,
    single_columns: Vec<u32>,
}

impl<'a> Active<'a> {
    fn new(columns: &'a [&'a [(u32, f32)]], has_unit: &[bool]) -> Self {
        let open_rows =
            |column: usize| columns[column].iter().map(|entry| entry.0 as usize).filter(|&row| !has_unit[row]);
        let (mut row_count, mut column_count) = (vec![0; has_unit.len()], vec![0; columns.len()]);
        for (column, count) in column_count.iter_mut().enumerate() {
            for row in open_rows(column) {
                row_count[row] += 1;
                *count += 1;
            }
        }
        let mut row_start = vec![0; has_unit.len() + 1];
        (0..has_unit.len()).for_each(|row| row_start[row + 1] = row_start[row] + row_count[row]);
        let mut next = row_start.clone();
        let mut row_columns = vec![0; row_start[has_unit.len()] as usize];
        for column in 0..columns.len() {
            for row in open_rows(column) {
                row_columns[next[row] as usize] = column as u32;
                next[row] += 1;
            }
        }
        let singles = |counts: &[u32]| (0..counts.len() as u32).filter(|&index| counts[index as usize] == 1).collect();
        Self {
            columns,
            row_start,
            row_columns,
            single_rows: singles(&row_count),
            single_columns: singles(&column_count),
            row_count,
            column_count,
            row_is_done: has_unit.to_vec(),
            column_is_done: vec![false; columns.len()],
        }
    }

    fn places_of(&self, row: u32) -> std::ops::Range<usize> {
        self.row_start[row as usize] as usize..self.row_start[row as usize + 1] as usize
    }

    fn next_singleton(&mut self) -> Option<(usize, u32)> {
        while let Some(column) = self.single_columns.pop() {
            let column = column as usize;
            if !self.column_is_done[column]
                && let Some(&(row, _)) = self.columns[column].iter().find(|(row, _)| !self.row_is_done[*row as usize])
            {
                return Some((column, row));
            }
        }
        while let Some(row) = self.single_rows.pop() {
            let mut columns = self.row_columns[self.places_of(row)].iter();
            if !self.row_is_done[row as usize]
                && let Some(&column) = columns.find(|&&column| !self.column_is_done[column as usize])
            {
                return Some((column as usize, row));
            }
        }
        None
    }

    fn remove(&mut self, column: usize, pivot_row: Option<u32>) {
        self.column_is_done[column] = true;
        if let Some(row) = pivot_row {
            self.row_is_done[row as usize] = true;
            for place in self.places_of(row) {
                let other = self.row_columns[place];
                self.column_count[other as usize] -= 1;
                if self.column_count[other as usize] == 1 {
                    self.single_columns.push(other);
                }
            }
        }
        for &(row, _) in self.columns[column].iter().filter(|(row, _)| !self.row_is_done[*row as usize]) {
            self.row_count[row as usize] -= 1;
            if self.row_count[row as usize] == 1 {
                self.single_rows.push(row);
            }
        }
    }
}
