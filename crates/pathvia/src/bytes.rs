//! Little-endian numbers and lists of them, for storing a graph.

/// The bytes are not what was written.
#[derive(Debug)]
pub(crate) struct Malformed;

pub(crate) fn ensure(holds: bool) -> Result<(), Malformed> {
    if holds { Ok(()) } else { Err(Malformed) }
}

#[derive(Default)]
pub(crate) struct Writer(pub Vec<u8>);

impl Writer {
    pub fn count(&mut self, count: usize) {
        self.0.extend((count as u64).to_le_bytes());
    }

    /// Writes the number of items, and then each.
    pub fn list<const SIZE: usize>(&mut self, items: impl ExactSizeIterator<Item = [u8; SIZE]>) {
        self.count(items.len());
        self.0.reserve(SIZE * items.len());
        items.for_each(|item| self.0.extend(item));
    }

    pub fn integers(&mut self, items: impl ExactSizeIterator<Item = u32>) {
        self.list(items.map(u32::to_le_bytes));
    }

    pub fn doubles(&mut self, items: impl ExactSizeIterator<Item = f64>) {
        self.list(items.map(f64::to_le_bytes));
    }
}

pub(crate) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn count(&mut self) -> Result<usize, Malformed> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or(Malformed)?;
        self.0 = rest;
        usize::try_from(u64::from_le_bytes(*bytes)).map_err(|_| Malformed)
    }

    /// A count that the bytes do not bear out is refused before anything is allocated for it.
    pub fn list<const SIZE: usize>(&mut self) -> Result<&'a [[u8; SIZE]], Malformed> {
        let length = self.count()?.checked_mul(SIZE).ok_or(Malformed)?;
        let (items, rest) = self.0.split_at_checked(length).ok_or(Malformed)?;
        self.0 = rest;
        Ok(items.as_chunks().0)
    }

    pub fn integers(&mut self) -> Result<impl ExactSizeIterator<Item = u32> + Clone + use<'a>, Malformed> {
        Ok(self.list()?.iter().map(|&bytes| u32::from_le_bytes(bytes)))
    }

    pub fn doubles(&mut self) -> Result<impl ExactSizeIterator<Item = f64> + Clone + use<'a>, Malformed> {
        Ok(self.list()?.iter().map(|&bytes| f64::from_le_bytes(bytes)))
    }
}
