//! Sparse matrices, and vectors that know where they may be nonzero.

/// Indices with their values.
pub(super) type Sparse<Value = f64> = Vec<(u32, Value)>;

const WORD: usize = u64::BITS as usize;

/// The rows or the columns of a matrix. More can be appended.
#[derive(Default)]
pub(super) struct Lines {
    starts: Vec<u32>,
    entries: Sparse,
}

impl Lines {
    /// Takes each entry's line, its index in the line, and its value.
    pub fn fill(&mut self, count: usize, entries: impl Iterator<Item = (u32, u32, f64)> + Clone) {
        self.starts.clear();
        self.starts.resize(count + 2, 0);
        entries.clone().for_each(|(line, ..)| self.starts[line as usize + 2] += 1);
        (1..count + 2).for_each(|line| self.starts[line] += self.starts[line - 1]);
        self.entries.resize(self.starts[count + 1] as usize, (0, 0.0));
        entries.for_each(|(line, index, value)| {
            let next = &mut self.starts[line as usize + 1];
            self.entries[*next as usize] = (index, value);
            *next += 1;
        });
        self.starts.pop();
    }

    pub fn push(&mut self, entries: impl Iterator<Item = (u32, f64)>) {
        self.entries.extend(entries);
        self.starts.push(self.entries.len() as u32);
    }

    pub fn truncate(&mut self, count: usize) {
        self.starts.truncate(count + 1);
        self.entries.truncate(self.starts[count] as usize);
    }

    #[inline]
    pub fn line(&self, line: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[line] as usize..self.starts[line + 1] as usize]
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    /// Sets a bit for each line that has entries.
    pub fn note_used(&self, bits: &mut Vec<u64>) {
        bits.clear();
        bits.resize(self.starts.len().div_ceil(WORD), 0);
        for (line, ends) in self.starts.windows(2).enumerate() {
            bits[line / WORD] |= u64::from(ends[0] < ends[1]) << (line % WORD);
        }
    }
}

/// `N` vectors side by side, with a bit for each index at which any may be nonzero. Stepping from bit to bit makes a
/// triangular solve cost little more than its arithmetic, however sparse its vectors are.
#[derive(Default)]
pub(super) struct Marked<const N: usize> {
    values: Vec<[f64; N]>,
    bits: Vec<u64>,
}

impl<const N: usize> Marked<N> {
    /// It must be all zero.
    pub fn resize(&mut self, length: usize) {
        self.values.resize(length, [0.0; N]);
        self.bits.resize(length.div_ceil(WORD), 0);
    }

    #[inline]
    pub fn get(&self, index: usize) -> [f64; N] {
        self.values[index]
    }

    /// Marks the index.
    #[inline]
    pub fn at(&mut self, index: usize) -> &mut [f64; N] {
        self.bits[index / WORD] |= 1 << (index % WORD);
        &mut self.values[index]
    }

    #[inline]
    pub fn take(&mut self, index: usize) -> [f64; N] {
        self.bits[index / WORD] &= !(1 << (index % WORD));
        std::mem::replace(&mut self.values[index], [0.0; N])
    }

    #[inline]
    pub fn subtract(&mut self, line: &[(u32, f64)], factors: [f64; N]) {
        let (values, bits) = (&mut self.values[..], &mut self.bits[..]);
        for &(index, entry) in line {
            let index = index as usize;
            values[index] = std::array::from_fn(|lane| values[index][lane] - entry * factors[lane]);
            bits[index / WORD] |= 1 << (index % WORD);
        }
    }

    #[inline]
    pub fn dot(&self, line: &[(u32, f64)]) -> [f64; N] {
        let add = |sums: [f64; N], &(index, entry): &(u32, f64)| {
            let values = self.values[index as usize];
            std::array::from_fn(|lane| sums[lane] + entry * values[lane])
        };
        // Two sums, because each addition waits for the one before.
        let pairs = line.chunks_exact(2);
        let rest = pairs.remainder().iter().fold([0.0; N], add);
        let (even, odd) = pairs.fold((rest, [0.0; N]), |(even, odd), pair| (add(even, &pair[0]), add(odd, &pair[1])));
        std::array::from_fn(|lane| even[lane] + odd[lane])
    }

    /// Visits the marked indices that `mask` has too, from the least. `visit` may mark greater ones.
    #[inline]
    pub fn upwards(&mut self, mask: impl Fn(usize) -> u64, mut visit: impl FnMut(&mut Self, usize)) {
        for word in 0..self.bits.len() {
            let mut ahead = mask(word);
            while self.bits[word] & ahead != 0 {
                let bit = (self.bits[word] & ahead).trailing_zeros();
                ahead &= !1 << bit;
                visit(self, word * WORD + bit as usize);
            }
        }
    }

    /// Likewise from the greatest.
    #[inline]
    pub fn downwards(&mut self, mask: impl Fn(usize) -> u64, mut visit: impl FnMut(&mut Self, usize)) {
        for word in (0..self.bits.len()).rev() {
            let mut ahead = mask(word);
            while self.bits[word] & ahead != 0 {
                let bit = (self.bits[word] & ahead).ilog2();
                ahead &= (1 << bit) - 1;
                visit(self, word * WORD + bit as usize);
            }
        }
    }

    /// Shows `visit` each marked index with its values.
    #[inline]
    pub fn for_each(&mut self, mut visit: impl FnMut(usize, &mut [f64; N])) {
        for (word, &bits) in self.bits.iter().enumerate() {
            let mut ahead = bits;
            while ahead != 0 {
                let index = word * WORD + ahead.trailing_zeros() as usize;
                visit(index, &mut self.values[index]);
                ahead &= ahead - 1;
            }
        }
    }

    /// Likewise, and leaves it all zero.
    #[inline]
    pub fn drain(&mut self, mut visit: impl FnMut(usize, [f64; N])) {
        self.for_each(|index, values| visit(index, std::mem::replace(values, [0.0; N])));
        self.bits.fill(0);
    }
}
