//! Keeps the streets' tags for queries that name one. Ways with the same tags share one record.

use super::element::Tags;
use crate::edge_columns::{Cells, ColumnWriter, EdgeColumns, Kind, REVERSE, SPEED};

pub(super) struct TagSets {
    writer: ColumnWriter,
    /// The columns of the speed forward and backward.
    speed_columns: [usize; 2],
    /// By street index.
    waiting: Vec<Cells>,
}

impl Default for TagSets {
    fn default() -> Self {
        let mut writer = ColumnWriter::new(Kind::Map);
        let speed_columns = [writer.column(SPEED), writer.column(&format!("{REVERSE}{SPEED}"))];
        Self { writer, speed_columns, waiting: Vec::new() }
    }
}

impl TagSets {
    /// Takes the tags of the next street.
    pub fn add(&mut self, tags: Tags<'_>) {
        let mut cells = Cells::default();
        for &(key, value) in tags.0 {
            let column = self.writer.column(key);
            if !self.speed_columns.contains(&column) {
                cells.push(column, value.trim());
            }
        }
        self.waiting.push(cells);
    }

    /// The next edges are those of this street.
    pub fn start(&mut self, street: usize, speeds: [Option<f64>; 2]) {
        let mut cells = std::mem::take(&mut self.waiting[street]);
        for (column, speed) in self.speed_columns.into_iter().zip(speeds) {
            speed.into_iter().for_each(|speed| cells.push(column, &speed.to_string()));
        }
        let record = self.writer.shared_record(cells);
        self.writer.item(record, None);
    }

    pub fn edge(&mut self, is_reversed: bool) {
        self.writer.edge(is_reversed);
    }

    pub fn finish(self) -> EdgeColumns {
        self.writer.finish()
    }
}
