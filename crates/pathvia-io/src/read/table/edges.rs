//! A table with one edge a row.

use std::borrow::Cow;

use pathvia::NodeId;

use super::columns::Columns;
use super::edge_row::{Cells, RowReader};
use super::header::Header;
use super::layout::{SAMPLE_ROWS, Table};
use super::number::{self, Notation};
use super::quantity;
use super::rows::Row;
use crate::edge_columns::{self, ColumnWriter, Kind};
use crate::error::{quoted, quoted_list};
use crate::read::draft::Draft;
use crate::{ReadError, ReadOptions};

pub(super) fn read(table: &Table, options: &ReadOptions, draft: &mut Draft) -> Result<(), ReadError> {
    let at_top = |error: ReadError| error.at_line(table.first.line);
    let header = Header::find(table, options, draft).map_err(at_top)?;
    // Joining files, or printing pages, repeats the header. `0,1,2` below the header `0,1,2` is an edge.
    let is_header = |row: &Row| {
        header.rows.iter().any(|own| row.line == own.line || row.cells == own.cells && !number::is_numeric(own.cell(0)))
    };
    let rows = || table.rows(false).filter(|row| !row.as_ref().is_ok_and(is_header));
    let sample: Vec<_> = rows().map_while(Result::ok).take(SAMPLE_ROWS).collect();
    let columns = Columns::new(header.names.clone(), &sample, options, draft).map_err(at_top)?;
    let mut survey = Survey { numeric: columns.others(), ..Survey::default() };
    for row in rows() {
        survey.observe(&row?, &columns)?;
    }
    if survey.rows == 0 {
        return Err(table.first.error("there is a header, but no edge below it"));
    }
    if let Some(line) = survey.marked_line {
        draft.notes.push(format!("line {line} was read as an edge; a comment needs a space after its mark"));
    }
    columns.record(&survey.numeric, options, draft);
    let decimal_mark = survey.notation.decimal_mark(table.delimiter(), draft)?;
    let mut reader = RowReader::new(&columns, options);
    let mut keeper = Keeper::new(&columns, table.delimiter()).filter(|_| !options.drop_columns);
    for row in rows() {
        let row = WrittenRow { row: row?, decimal_mark };
        row.add(&columns, &mut reader, keeper.as_mut(), draft).map_err(|error| error.at_line(row.row.line))?;
    }
    reader.finish(draft);
    draft.columns = keeper.map(|keeper| keeper.writer.finish()).unwrap_or_default();
    Ok(())
}

/// Takes down the cells that queries may ask for.
struct Keeper {
    columns: Vec<usize>,
    cells: edge_columns::Cells,
    writer: ColumnWriter,
}

impl Keeper {
    /// `None` if there are no such cells.
    fn new(all: &Columns, delimiter: u8) -> Option<Self> {
        let columns = Some(all.kept()).filter(|kept| !kept.is_empty())?;
        let mut writer = ColumnWriter::new(Kind::Table(delimiter));
        for &column in &columns {
            writer.add_column(&all.names[column]);
        }
        Some(Self { columns, cells: edge_columns::Cells::default(), writer })
    }

    fn start(&mut self, row: &Row) {
        self.cells.clear();
        for (kept, &column) in self.columns.iter().enumerate() {
            self.cells.push(kept, row.cell(column));
        }
        let record = self.writer.record(&self.cells);
        self.writer.item(record, Some(row.line));
    }
}

/// What a first pass over the rows finds out.
#[derive(Default)]
struct Survey {
    rows: usize,
    /// The columns that have held a number in every row.
    numeric: Vec<usize>,
    notation: Notation,
    /// The first row that might have been meant as a comment.
    marked_line: Option<usize>,
}

impl Survey {
    fn observe(&mut self, row: &Row, columns: &Columns) -> Result<(), ReadError> {
        let (found, expected) = (row.cells.len(), columns.names.len());
        if found > expected {
            let hint = "quote a cell that holds the delimiter";
            return Err(row.error(format!("this row has {found} cells, but the table has {expected} columns; {hint}")));
        }
        // Cells that are left out may be any of them, and the rest would be read in the wrong columns.
        if row.width < expected {
            let (found, names) = (row.width, quoted_list(&columns.names));
            return Err(row.error(format!("this row has only {found} of the {expected} cells {names}")));
        }
        self.rows += 1;
        self.marked_line = self.marked_line.or(row.is_marked.then_some(row.line));
        self.numeric.retain(|&column| number::is_numeric(row.cell(column)));
        for column in columns.lengths() {
            self.notation.observe(quantity::digits(row.cell(column)), row.line);
        }
        Ok(())
    }
}

struct WrittenRow<'a> {
    row: Row<'a>,
    decimal_mark: char,
}

impl Cells for WrittenRow<'_> {
    fn text(&self, column: usize) -> Cow<'_, str> {
        self.row.cell(column).into()
    }

    fn number(&self, column: usize) -> Option<f64> {
        number::parse(self.row.cell(column), self.decimal_mark)
    }

    fn decimal_mark(&self) -> char {
        self.decimal_mark
    }
}

impl WrittenRow<'_> {
    fn add(
        &self,
        columns: &Columns,
        reader: &mut RowReader,
        mut keeper: Option<&mut Keeper>,
        draft: &mut Draft,
    ) -> Result<(), ReadError> {
        let (source, target) = (self.node(columns, columns.source, draft)?, self.node(columns, columns.target, draft)?);
        if let Some(keeper) = &mut keeper {
            keeper.start(&self.row);
        }
        for edge in reader.edges(self)? {
            let (from, to) = if edge.is_reversed { (target, source) } else { (source, target) };
            let added = draft.edge(from, to, edge.length, edge.two_way)?;
            if let Some(keeper) = &mut keeper {
                keeper.writer.edge(edge.is_reversed);
            }
            if let Some(column) = columns.key {
                draft.set_edge_key(added.index(), self.row.cell(column));
            }
            if let Some(column) = columns.geometry {
                draft.set_edge_geometry(added.index(), self.row.cell(column));
            }
        }
        Ok(())
    }

    fn node(&self, columns: &Columns, column: usize, draft: &mut Draft) -> Result<NodeId, ReadError> {
        match self.row.cell(column) {
            "" => Err(ReadError::new(format!("the cell under {} names no node", quoted(&columns.names[column])))),
            name => draft.node(name),
        }
    }
}
