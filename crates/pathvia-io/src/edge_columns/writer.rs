//! Takes down the cells while a graph is read.

use std::collections::HashMap;

use super::stored::{BACKWARD, EXTENT, EdgeColumns, FORWARD, ITEM, Kind, NAME, RECORD};

fn write_number(out: &mut Vec<u8>, number: usize) {
    prost::encode_length_delimiter(number, out).expect("a vector grows");
}

fn write_text(out: &mut Vec<u8>, text: &str) {
    write_number(out, text.len());
    out.extend_from_slice(text.as_bytes());
}

/// The cells of a record that is not written yet.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cells(Vec<u8>);

impl Cells {
    pub fn push(&mut self, column: usize, text: &str) {
        if !text.is_empty() {
            write_number(&mut self.0, column + 1);
            write_text(&mut self.0, text);
        }
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

/// Each edge of the graph must be given to [`edge`](Self::edge), in order.
pub(crate) struct ColumnWriter {
    bytes: Vec<u8>,
    column_count: usize,
    by_name: HashMap<Box<str>, usize>,
    record_count: usize,
    shared: HashMap<Cells, usize>,
    /// The tag and the number of the edges that are not written yet.
    run: (u8, usize),
}

impl ColumnWriter {
    pub fn new(kind: Kind) -> Self {
        let (by_name, shared) = Default::default();
        Self { bytes: kind.to_bytes().into(), column_count: 0, by_name, record_count: 0, shared, run: (FORWARD, 0) }
    }

    /// Adds a column, even if another has its name.
    pub fn add_column(&mut self, name: &str) -> usize {
        self.bytes.push(NAME);
        write_text(&mut self.bytes, name);
        self.column_count += 1;
        self.column_count - 1
    }

    /// The column with this name, added if it is new.
    pub fn column(&mut self, name: &str) -> usize {
        self.by_name.get(name).copied().unwrap_or_else(|| {
            let column = self.add_column(name);
            self.by_name.insert(name.into(), column);
            column
        })
    }

    /// Returns the record's number.
    pub fn record(&mut self, cells: &Cells) -> usize {
        self.bytes.push(RECORD);
        self.bytes.extend_from_slice(&cells.0);
        self.bytes.push(0);
        self.record_count += 1;
        self.record_count - 1
    }

    /// Like [`record`](Self::record), but equal cells are written once.
    pub fn shared_record(&mut self, cells: Cells) -> usize {
        self.shared.get(&cells).copied().unwrap_or_else(|| {
            let record = self.record(&cells);
            self.shared.insert(cells, record);
            record
        })
    }

    /// Starts the row, feature or way that the next edges come from.
    pub fn item(&mut self, record: usize, line: Option<usize>) {
        self.end_run();
        self.bytes.push(ITEM);
        write_number(&mut self.bytes, self.record_count - 1 - record);
        write_number(&mut self.bytes, line.unwrap_or(0));
    }

    pub fn edge(&mut self, is_reversed: bool) {
        let tag = if is_reversed { BACKWARD } else { FORWARD };
        if tag != self.run.0 {
            self.end_run();
        }
        self.run = (tag, self.run.1 + 1);
    }

    /// Gives the next edge's measured length. Either all edges have one, or none.
    pub fn extent(&mut self, length: f64) {
        self.bytes.push(EXTENT);
        self.bytes.extend(length.to_le_bytes());
    }

    fn end_run(&mut self) {
        if self.run.1 > 0 {
            self.bytes.push(self.run.0);
            write_number(&mut self.bytes, std::mem::take(&mut self.run.1));
        }
    }

    pub fn finish(mut self) -> EdgeColumns {
        self.end_run();
        self.bytes.shrink_to_fit();
        EdgeColumns { bytes: self.bytes.into(), file: None }
    }
}
