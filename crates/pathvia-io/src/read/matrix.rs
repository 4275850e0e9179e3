//! The edges of a distance matrix, whatever it was read from.

use pathvia::NodeId;

use super::draft::Draft;
use super::slot::slot;
use crate::{ReadError, ReadOptions};

/// The least number that people put on a diagonal to say "never".
pub(super) const LEAST_STAND_IN: f64 = 999.0;

/// Lengths from each node of `rows` to each node of `columns`. The two lists need not hold the same nodes.
pub(super) struct Matrix {
    pub rows: Vec<NodeId>,
    pub columns: Vec<NodeId>,
    /// By row, with infinity for no edge. A cell from a node to itself is ignored.
    pub lengths: Vec<Vec<f64>>,
}

/// A cell that is an edge.
pub(super) struct Cell {
    pub from: NodeId,
    pub to: NodeId,
    pub length: f64,
    /// The length from `to` to `from`, if the matrix gives one.
    pub back: Option<f64>,
    /// Whether it comes before the cell of the way back, reading row by row.
    pub is_first: bool,
}

impl Matrix {
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        let [row_of, column_of] = [&self.rows, &self.columns].map(|nodes| positions(nodes));
        let place = |positions: &[Option<usize>], node: NodeId| *positions.get(node.index())?;
        let places = (0..self.rows.len()).flat_map(|row| (0..self.columns.len()).map(move |column| (row, column)));
        places.filter_map(move |(row, column)| {
            let (from, to, length) = (self.rows[row], self.columns[column], self.lengths[row][column]);
            let mirror = place(&row_of, to).zip(place(&column_of, from));
            let back = mirror.map(|(row, column)| self.lengths[row][column]).filter(|length| length.is_finite());
            let is_first = mirror.is_none_or(|(mirror_row, _)| row < mirror_row);
            (from != to && length.is_finite()).then_some(Cell { from, to, length, back, is_first })
        })
    }

    /// Adds the edges, each with the cost that `cost_of` gives its length, and notes what may not be meant.
    pub fn add_to(&self, cost_of: fn(f64) -> f64, options: &ReadOptions, draft: &mut Draft) -> Result<(), ReadError> {
        let (mut has_zero, mut has_way_back, mut differs) = (false, false, false);
        let mut sides = [false; 2];
        for cell in self.cells() {
            has_zero |= cell.length == 0.0;
            has_way_back |= cell.back.is_some();
            differs |= cell.back.is_some_and(|back| back != cell.length);
            sides[usize::from(cell.from < cell.to)] = true;
            let is_repeat = options.undirected && !cell.is_first && cell.back == Some(cell.length);
            if !is_repeat {
                let (from, to) = if options.transpose { (cell.to, cell.from) } else { (cell.from, cell.to) };
                draft.edge(from, to, cost_of(cell.length), options.undirected)?;
            }
        }
        let is_one_way = !options.undirected && !has_way_back;
        let notes = [
            (
                has_zero && options.no_edge.is_none(),
                "a 0 off the diagonal is an edge of length 0; if it means that there is no edge, say --no-edge 0",
            ),
            (
                is_one_way && sides[0] != sides[1],
                "only one triangle of the matrix is filled; --undirected makes its edges two-way",
            ),
            (is_one_way && sides == [true; 2], "no edge of the matrix has a way back; --undirected gives each one"),
            (
                options.undirected && differs,
                "the matrix is not symmetric, so with --undirected the shorter of two lengths serves both ways",
            ),
            (
                self.rows == self.columns && self.has_ordinary_diagonal(),
                "the diagonal holds ordinary lengths, which were ignored; if the rows and the columns stand for \
                 different nodes, give each its name",
            ),
        ];
        draft.notes.extend(notes.into_iter().filter(|&(applies, _)| applies).map(|(_, note)| note.into()));
        Ok(())
    }

    /// Whether a cell from a node to itself is neither 0 nor a stand-in for "never".
    fn has_ordinary_diagonal(&self) -> bool {
        let diagonal = self.lengths.iter().enumerate().map(|(index, row)| row[index]);
        let diagonal: Vec<_> = diagonal.filter(|length| length.is_finite()).collect();
        let is_stand_in = |length: f64| length >= LEAST_STAND_IN && length == diagonal[0];
        diagonal.iter().any(|&length| length != 0.0 && !is_stand_in(length))
    }
}

/// Each node's place in a list, by node index.
fn positions(nodes: &[NodeId]) -> Vec<Option<usize>> {
    let mut positions = Vec::new();
    for (position, node) in nodes.iter().enumerate() {
        *slot(&mut positions, node.index()) = Some(position);
    }
    positions
}
