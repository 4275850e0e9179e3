//! Numbers, texts and lists as bytes.

/// A number takes seven bits of each byte, lowest first, and this bit says that another byte follows (LEB128).
const CONTINUES: u8 = 0x80;
const BITS_PER_BYTE: usize = 7;

/// The bytes are not what pathvia writes.
#[derive(Debug)]
pub(super) struct Malformed;

#[derive(Default)]
pub(super) struct Writer(pub Vec<u8>);

impl Writer {
    pub fn number(&mut self, mut number: usize) {
        while number >= usize::from(CONTINUES) {
            self.0.push(number as u8 | CONTINUES);
            number >>= BITS_PER_BYTE;
        }
        self.0.push(number as u8);
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.number(bytes.len());
        self.0.extend_from_slice(bytes);
    }

    pub fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    pub fn optional_text(&mut self, text: Option<&str>) {
        self.number(text.is_some().into());
        text.into_iter().for_each(|text| self.text(text));
    }

    /// Items of one size, which can be read in bulk.
    pub fn array<const SIZE: usize>(&mut self, items: impl ExactSizeIterator<Item = [u8; SIZE]>) {
        self.number(items.len());
        items.for_each(|item| self.0.extend(item));
    }

    pub fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.number(items.len());
        items.iter().for_each(|item| write(self, item));
    }

    /// A list in which equal neighbours are written once. A run's length is one byte, which holds the memory that a
    /// file can ask for in proportion to its size.
    pub fn runs<T: PartialEq>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.number(items.len());
        for run in items.chunk_by(T::eq).flat_map(|run| run.chunks(u8::MAX.into())) {
            self.0.push(run.len() as u8);
            write(self, &run[0]);
        }
    }
}

/// Reads what the method of [`Writer`] with the same name wrote. No count is believed beyond the bytes that are left.
pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    fn byte(&mut self) -> Result<u8, Malformed> {
        self.0.split_off_first().copied().ok_or(Malformed)
    }

    pub fn number(&mut self) -> Result<usize, Malformed> {
        let mut number = 0;
        for shift in (0..usize::BITS).step_by(BITS_PER_BYTE) {
            let byte = self.byte()?;
            number |= usize::from(byte & !CONTINUES) << shift;
            if byte & CONTINUES == 0 {
                return Ok(number);
            }
        }
        Err(Malformed)
    }

    pub fn bytes(&mut self) -> Result<&'a [u8], Malformed> {
        Ok(self.array::<1>()?.as_flattened())
    }

    pub fn text(&mut self) -> Result<&'a str, Malformed> {
        str::from_utf8(self.bytes()?).map_err(|_| Malformed)
    }

    pub fn optional_text(&mut self) -> Result<Option<&'a str>, Malformed> {
        (self.number()? != 0).then(|| self.text()).transpose()
    }

    pub fn array<const SIZE: usize>(&mut self) -> Result<&'a [[u8; SIZE]], Malformed> {
        let length = self.number()?.checked_mul(SIZE).ok_or(Malformed)?;
        Ok(self.0.split_off(..length).ok_or(Malformed)?.as_chunks().0)
    }

    pub fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T, Malformed>) -> Result<Vec<T>, Malformed> {
        let count = self.number()?;
        let mut items = Vec::with_capacity(count.min(self.0.len()));
        for _ in 0..count {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// There may be at most `most` items.
    pub fn runs<T: Clone>(
        &mut self,
        most: usize,
        mut read: impl FnMut(&mut Self) -> Result<T, Malformed>,
    ) -> Result<Vec<T>, Malformed> {
        let count = Some(self.number()?).filter(|&count| count <= most).ok_or(Malformed)?;
        let mut items = Vec::with_capacity(count);
        while items.len() < count {
            let end = Some(items.len() + usize::from(self.byte()?)).filter(|&end| end <= count).ok_or(Malformed)?;
            items.resize(end, read(self)?);
        }
        Ok(items)
    }
}
