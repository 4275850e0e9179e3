//! A table that is already in columns, as a data frame is, read by the conventions of table files.
//!
//! This serves the Python package, and is not part of the crate's stable interface. The caller keeps the nodes, which
//! may be any objects; a row's number from 0 stands where an error of a file has its line.

use std::borrow::Cow;
use std::collections::HashMap;

use pathvia::Graph;

use super::columns::Columns;
use super::edge_row::{Cells, RowReader};
use super::header::is_header;
use super::layout::SAMPLE_ROWS;
use super::number::{self, Notation};
use super::quantity;
use super::rows::{Row, Rows};
use super::{chart, ends};
use crate::edge_columns::{self, ColumnWriter, Kind};
use crate::read::draft::Draft;
use crate::read::remarks;
use crate::{Format, Network, ReadError, ReadOptions};

/// How many rows [`Plan::new`] wants to see.
pub const SAMPLE_SIZE: usize = SAMPLE_ROWS;

/// The cells of one column.
pub enum Column {
    /// With NaN for an empty cell.
    Numbers(Vec<f64>),
    /// As a file would hold them.
    Text(Vec<String>),
}

/// The edges of a table, as parallel lists.
#[derive(Default)]
pub struct Edges {
    /// The row of each edge.
    pub rows: Vec<usize>,
    /// Whether it leads from its row's target to its source.
    pub reversed: Vec<bool>,
    /// Its length.
    pub lengths: Vec<f64>,
    /// Whether it may be taken both ways.
    pub two_way: Vec<bool>,
    /// What was assumed about the table.
    pub notes: Vec<String>,
}

/// What each column of an edge table is for.
pub struct Plan {
    columns: Columns,
    options: ReadOptions,
    notes: Vec<String>,
    candidates: Vec<String>,
}

impl Plan {
    /// `sample` is the text of the first rows.
    pub fn new(names: Vec<String>, sample: &[Vec<String>], options: ReadOptions) -> Result<Self, ReadError> {
        let row = |(line, cells): (usize, &Vec<String>)| {
            Row::of(cells.iter().map(|cell| cell.trim().to_owned().into()).collect(), line)
        };
        let sample: Vec<_> = sample.iter().enumerate().map(row).collect();
        let mut draft = Draft::default();
        let names = names.iter().map(|name| name.trim().into()).collect();
        let columns = Columns::new(names, &sample, &options, &mut draft)?;
        let mut numeric = columns.others();
        numeric.retain(|&column| sample.iter().all(|row| number::is_numeric(row.cell(column))));
        columns.record(&numeric, &options, &mut draft);
        Ok(Self { columns, options, notes: draft.notes, candidates: draft.weight_candidates })
    }

    /// The columns of an edge's source and target.
    pub fn ends(&self) -> [usize; 2] {
        [self.columns.source, self.columns.target]
    }

    /// Whether the ends were chosen with no name to go by.
    pub fn guessed_ends(&self) -> bool {
        let names = &self.columns.names;
        let are_chosen = self.options.source_column.is_some() || self.options.target_column.is_some();
        !are_chosen && ends::certain(names).is_empty() && ends::likely(names).is_empty()
    }

    /// The name of the column that is minimised.
    pub fn weight(&self) -> Option<&str> {
        self.columns.weight.map(|column| &*self.columns.names[column])
    }

    /// The names of the columns of numbers.
    pub fn weight_candidates(&self) -> &[String] {
        &self.candidates
    }

    /// The columns that queries may name, for [`set_columns`].
    pub fn kept(&self) -> Vec<usize> {
        self.columns.kept()
    }

    /// The columns that [`edges`](Self::edges) reads.
    pub fn needed(&self) -> Vec<usize> {
        self.columns.lengths().chain(self.columns.direction).chain(self.columns.unit).collect()
    }

    /// `cells` holds each [needed](Self::needed) column, with `row_count` cells.
    pub fn edges(&self, cells: &HashMap<usize, Column>, row_count: usize) -> Result<Edges, ReadError> {
        let columns: Vec<_> = (0..self.columns.names.len()).map(|column| cells.get(&column)).collect();
        let mut draft = Draft::default();
        let mut notation = Notation::default();
        for column in self.columns.lengths() {
            if let Some(Column::Text(cells)) = columns[column] {
                cells.iter().enumerate().for_each(|(row, cell)| notation.observe(quantity::digits(cell.trim()), row));
            }
        }
        let decimal_mark = notation.decimal_mark(b',', &mut draft)?;
        let mut reader = RowReader::new(&self.columns, &self.options);
        let mut edges = Edges::default();
        for row in 0..row_count {
            let cells = FrameRow { columns: &columns, row, decimal_mark };
            for edge in reader.edges(&cells).map_err(|error| error.at_line(row))? {
                edges.rows.push(row);
                edges.reversed.push(edge.is_reversed);
                edges.lengths.push(edge.length);
                edges.two_way.push(edge.two_way);
            }
        }
        reader.finish(&mut draft);
        edges.notes = [self.notes.clone(), draft.notes].concat();
        Ok(edges)
    }
}

struct FrameRow<'a> {
    columns: &'a [Option<&'a Column>],
    row: usize,
    decimal_mark: char,
}

impl Cells for FrameRow<'_> {
    fn text(&self, column: usize) -> Cow<'_, str> {
        match self.columns[column] {
            Some(Column::Text(cells)) => cells.get(self.row).map_or("", |cell| cell.trim()).into(),
            _ => self.number(column).map_or("".into(), |number| format!("{number:?}").into()),
        }
    }

    fn number(&self, column: usize) -> Option<f64> {
        match self.columns[column]? {
            Column::Numbers(numbers) => numbers.get(self.row).copied().filter(|number| !number.is_nan()),
            Column::Text(_) => number::parse(&self.text(column), self.decimal_mark),
        }
    }

    fn decimal_mark(&self) -> char {
        self.decimal_mark
    }
}

/// The matrix in comma-separated text, or `None` if it holds none.
pub fn read_matrix(text: &str, options: &ReadOptions) -> Result<Option<Network>, ReadError> {
    let mut draft = Draft::default();
    let is_matrix = chart::read(Rows::new(text, 1, b','), |row| is_header(row, options), options, &mut draft)?;
    is_matrix.then(|| draft.finish(Format::Matrix)).transpose()
}

/// What a table file with this graph would be told about its names and its directions.
pub fn remarks(graph: &Graph, format: Format) -> Vec<String> {
    remarks::about(graph, format)
}

/// Gives a network the columns of its table, each a name and its cells. `edges` has each edge's row, and whether it
/// leads from that row's target to its source.
pub fn set_columns(network: &mut Network, columns: &[(String, Vec<String>)], edges: &[(usize, bool)]) {
    let mut writer = ColumnWriter::new(Kind::Table(b','));
    for (name, _) in columns {
        writer.add_column(name.trim());
    }
    let mut cells = edge_columns::Cells::default();
    for of_one_row in edges.chunk_by(|(first, _), (second, _)| first == second) {
        cells.clear();
        for (column, (_, texts)) in columns.iter().enumerate() {
            cells.push(column, texts.get(of_one_row[0].0).map_or("", |text| text.trim()));
        }
        let record = writer.record(&cells);
        writer.item(record, None);
        of_one_row.iter().for_each(|&(_, is_reversed)| writer.edge(is_reversed));
    }
    network.columns = writer.finish();
}
