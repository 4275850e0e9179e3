//! A k-d tree for nearest-neighbour searches, laid out in one array.

use pathvia::NodeId;

pub(super) type Vector = [f64; 3];

/// A run of this many points is scanned, which is quicker than splitting it further.
const LEAF_SIZE: usize = 16;

#[derive(Clone, Copy, Debug)]
struct Entry {
    point: Vector,
    node: NodeId,
    /// Where this is the median of a run, the axis on which it splits the run.
    axis: u8,
}

/// The middle entry of a run splits it: those before it are no greater on its axis, and those after it no less.
#[derive(Clone, Debug)]
pub(super) struct KdTree(Vec<Entry>);

impl KdTree {
    pub fn new(points: impl Iterator<Item = (NodeId, Vector)>) -> Self {
        let mut entries: Vec<_> = points.map(|(node, point)| Entry { point, node, axis: 0 }).collect();
        arrange(&mut entries);
        Self(entries)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Of equally near nodes, the first in the graph.
    pub fn nearest(&self, wanted: Vector) -> Option<NodeId> {
        let mut search = Search { wanted, best: (f64::INFINITY, None) };
        search.visit(&self.0, [0.0; 3]);
        search.best.1
    }
}

fn arrange(run: &mut [Entry]) {
    if run.len() <= LEAF_SIZE {
        return;
    }
    let axis = widest_axis(run);
    let (before, median, after) =
        run.select_nth_unstable_by(run.len() / 2, |first, second| first.point[axis].total_cmp(&second.point[axis]));
    median.axis = axis as u8;
    arrange(before);
    arrange(after);
}

/// A town is a nearly flat patch of the sphere, so taking the axes in turn would waste splits.
fn widest_axis(run: &[Entry]) -> usize {
    let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
    for entry in run {
        for axis in 0..3 {
            low[axis] = low[axis].min(entry.point[axis]);
            high[axis] = high[axis].max(entry.point[axis]);
        }
    }
    let width = |axis: &usize| high[*axis] - low[*axis];
    (0..3).max_by(|first, second| width(first).total_cmp(&width(second))).unwrap_or(0)
}

struct Search {
    wanted: Vector,
    /// The squared distance to the nearest node so far, and that node.
    best: (f64, Option<NodeId>),
}

impl Search {
    /// On each axis, no point of the run is nearer than `gaps` says.
    fn visit(&mut self, run: &[Entry], mut gaps: Vector) {
        if squared_length(gaps) > self.best.0 {
            return;
        }
        if run.len() <= LEAF_SIZE {
            run.iter().for_each(|entry| self.offer(entry));
            return;
        }
        let middle = run.len() / 2;
        let (before, median, after) = (&run[..middle], &run[middle], &run[middle + 1..]);
        let axis = usize::from(median.axis);
        let gap = self.wanted[axis] - median.point[axis];
        let (near, far) = if gap < 0.0 { (before, after) } else { (after, before) };
        self.offer(median);
        self.visit(near, gaps);
        gaps[axis] = gap;
        self.visit(far, gaps);
    }

    fn offer(&mut self, entry: &Entry) {
        let candidate = (squared_length([0, 1, 2].map(|axis| self.wanted[axis] - entry.point[axis])), Some(entry.node));
        if candidate < self.best {
            self.best = candidate;
        }
    }
}

fn squared_length([x, y, z]: Vector) -> f64 {
    x * x + y * y + z * z
}

#[cfg(test)]
mod tests {
    use pathvia::GraphBuilder;

    use super::*;

    #[test]
    fn the_tree_agrees_with_a_scan() {
        // Points on a coarse lattice, so that many are equally near.
        let mut state = 1_u64;
        let mut coordinate = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 60) as f64
        };
        let mut builder = GraphBuilder::new();
        for size in [0, 1, LEAF_SIZE + 1, 700] {
            let points: Vec<(_, Vector)> =
                (0..size).map(|index| (builder.node(&index.to_string()), [(); 3].map(|()| coordinate()))).collect();
            let tree = KdTree::new(points.iter().copied());
            for _ in 0..300 {
                let wanted = [(); 3].map(|()| 1.5 * coordinate() - 4.0);
                let distance = |point: &Vector| (0..3).map(|axis| (point[axis] - wanted[axis]).powi(2)).sum::<f64>();
                let scanned = points.iter().min_by(|first, second| distance(&first.1).total_cmp(&distance(&second.1)));
                assert_eq!(tree.nearest(wanted), scanned.map(|&(node, _)| node));
            }
        }
    }
}
