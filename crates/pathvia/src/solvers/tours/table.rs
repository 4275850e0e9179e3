//! The cost of each step between terminals, in memory that grows only with the input.

use crate::index::index_type;

index_type! {
    /// A place that a tour may visit.
    Terminal
}

/// A full matrix is kept if it has at most this many cells, or this many for each arc.
const SMALL_MATRIX: usize = 1 << 16;
const CELLS_PER_ARC: usize = 8;

pub(crate) type Arc = (Terminal, Terminal, f64);

pub(crate) enum Table {
    Full {
        count: usize,
        cells: Vec<f64>,
    },
    /// Each terminal's arcs, sorted by head.
    Sparse(Vec<Vec<(Terminal, f64)>>),
}

impl Table {
    fn is_full(count: usize, arc_count: usize) -> bool {
        count.saturating_mul(count) <= SMALL_MATRIX.max(CELLS_PER_ARC * arc_count)
    }

    pub fn bytes_for(count: usize, arc_count: usize) -> usize {
        if Self::is_full(count, arc_count) { size_of::<f64>() * count * count } else { size_of::<Arc>() * arc_count }
    }

    /// Of two arcs with the same ends, the cheaper counts.
    pub fn new(count: usize, arc_count: usize, arcs: impl Iterator<Item = Arc>) -> Self {
        if Self::is_full(count, arc_count) {
            let mut cells = vec![f64::INFINITY; count * count];
            arcs.for_each(|(tail, head, cost)| {
                let cell = &mut cells[tail.index() * count + head.index()];
                *cell = cell.min(cost);
            });
            return Self::Full { count, cells };
        }
        let mut rows = vec![Vec::new(); count];
        arcs.for_each(|(tail, head, cost)| rows[tail.index()].push((head, cost)));
        for row in &mut rows {
            row.sort_unstable_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
            row.dedup_by_key(|(head, _)| *head);
        }
        Self::Sparse(rows)
    }

    /// Infinite where there is no arc.
    #[inline]
    pub fn cost(&self, tail: Terminal, head: Terminal) -> f64 {
        match self {
            Self::Full { count, cells } => cells[tail.index() * count + head.index()],
            Self::Sparse(rows) => look_up(&rows[tail.index()], head),
        }
    }

    /// In the order of the heads.
    #[inline]
    pub fn arcs_from(&self, tail: Terminal) -> impl Iterator<Item = (Terminal, f64)> + '_ {
        let (cells, arcs): (&[f64], &[(Terminal, f64)]) = match self {
            Self::Full { count, cells } => (&cells[tail.index() * count..][..*count], &[]),
            Self::Sparse(rows) => (&[], &rows[tail.index()]),
        };
        let cells = cells.iter().enumerate().filter(|(_, cost)| cost.is_finite());
        cells.map(|(head, &cost)| (Terminal::new(head), cost)).chain(arcs.iter().copied())
    }
}

#[inline(never)]
fn look_up(row: &[(Terminal, f64)], head: Terminal) -> f64 {
    row.binary_search_by_key(&head, |arc| arc.0).map_or(f64::INFINITY, |place| row[place].1)
}
