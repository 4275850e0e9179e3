//! The columns, taken apart for a query.

use std::ops::Range;

use super::stored::{BACKWARD, EXTENT, EdgeColumns, FORWARD, ITEM, Kind, NAME, RECORD};

/// A row, a feature or a way.
pub(crate) struct Item<'a> {
    /// Its record and all that follows.
    record: &'a [u8],
    pub line: Option<usize>,
    /// The indices of the edges that it gave.
    pub edges: Range<usize>,
}

impl<'a> Item<'a> {
    /// Its filled cells in a column. GML writes a list as one attribute many times.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> + use<'a> {
        let mut input = Input(self.record);
        let cells = std::iter::from_fn(move || input.cell()?);
        cells.filter(move |&(own, _)| own == column).filter_map(|(_, text)| str::from_utf8(text).ok())
    }
}

#[derive(Default)]
pub(crate) struct Table<'a> {
    pub kind: Kind,
    pub names: Vec<&'a str>,
    /// Those that gave an edge, in the order of the edges.
    pub items: Vec<Item<'a>>,
    /// By edge index: whether it runs against its item.
    pub is_reversed: Vec<bool>,
    /// By edge index, or empty: its measured length.
    pub extents: Vec<f64>,
}

impl<'a> Table<'a> {
    /// `None` if the bytes are damaged, or are not of a graph with this many edges.
    pub fn new(columns: &'a EdgeColumns, edge_count: usize) -> Option<Self> {
        let Some((&kind, entries)) = columns.bytes.split_first_chunk() else { return Some(Self::default()) };
        let mut table = Self { kind: Kind::from_bytes(kind)?, ..Self::default() };
        let (mut input, mut records) = (Input(entries), Vec::new());
        while let Some(&tag) = input.0.split_off_first() {
            let next_edge = table.is_reversed.len();
            match tag {
                NAME => table.names.push(str::from_utf8(input.bytes()?).ok()?),
                RECORD => {
                    records.push(input.0);
                    while input.cell()?.is_some() {}
                }
                ITEM => {
                    let record = *records.iter().nth_back(input.number()?)?;
                    let line = Some(input.number()?).filter(|&line| line > 0);
                    table.items.push(Item { record, line, edges: next_edge..next_edge });
                }
                FORWARD | BACKWARD => {
                    let end = next_edge.checked_add(input.number()?).filter(|&end| end <= edge_count)?;
                    table.items.last_mut()?.edges.end = end;
                    table.is_reversed.resize(end, tag == BACKWARD);
                }
                EXTENT => table.extents.push(input.length()?),
                _ => return None,
            }
        }
        table.items.retain(|item| !item.edges.is_empty());
        (table.is_reversed.len() == edge_count && [0, edge_count].contains(&table.extents.len())).then_some(table)
    }
}

/// Each method gives `None` where the bytes are damaged.
struct Input<'a>(&'a [u8]);

impl<'a> Input<'a> {
    fn number(&mut self) -> Option<usize> {
        prost::decode_length_delimiter(&mut self.0).ok()
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.number()?;
        self.0.split_off(..length)
    }

    fn length(&mut self) -> Option<f64> {
        let bytes = self.0.split_off(..size_of::<f64>())?.try_into().ok()?;
        Some(f64::from_le_bytes(bytes)).filter(|length| length.is_finite() && *length >= 0.0)
    }

    /// The next cell's column and text, if the record has another.
    fn cell(&mut self) -> Option<Option<(usize, &'a [u8])>> {
        let Some(column) = self.number()?.checked_sub(1) else { return Some(None) };
        Some(Some((column, self.bytes()?)))
    }
}
