//! A k-d tree for nearest-neighbour searches, laid out in one array.

use pathvia::NodeId;

const AXES: usize = 3;
pub(super) type Vector = [f64; AXES];

/// A run of this many points is scanned rather than split further. Prepared files depend on this number.
const LEAF_SIZE: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub node: NodeId,
    /// Where this is the median of a run, the axis on which it splits the run.
    pub axis: u8,
}

/// The middle entry of a run splits it: those before it are no greater on its axis, and those after it no less.
///
/// It keeps no points. A search looks at a few dozen, which are quicker to work out than all of them are to load.
#[derive(Clone, Debug)]
pub(super) struct KdTree(Vec<Entry>);

impl KdTree {
    pub fn new(points: impl Iterator<Item = (NodeId, Vector)>) -> Self {
        let mut placed: Vec<_> = points.map(|(node, point)| Placed { point, node, axis: 0 }).collect();
        arrange(&mut placed);
        Self(placed.iter().map(|&Placed { node, axis, .. }| Entry { node, axis }).collect())
    }

    pub fn from_entries(entries: Vec<Entry>) -> Option<Self> {
        entries.iter().all(|entry| usize::from(entry.axis) < AXES).then_some(Self(entries))
    }

    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    /// Of equally near nodes, the first in the graph. `point_of` gives the points that the tree was made from.
    pub fn nearest(&self, wanted: Vector, point_of: impl Fn(NodeId) -> Option<Vector>) -> Option<NodeId> {
        let mut search = Search { wanted, point_of, best: (f64::INFINITY, None) };
        search.visit(&self.0, [0.0; AXES]);
        search.best.1
    }
}

/// An entry while the tree is built.
struct Placed {
    point: Vector,
    node: NodeId,
    axis: u8,
}

fn arrange(run: &mut [Placed]) {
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
fn widest_axis(run: &[Placed]) -> usize {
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

struct Search<F> {
    wanted: Vector,
    point_of: F,
    /// The squared distance to the nearest node so far, and that node.
    best: (f64, Option<NodeId>),
}

impl<F: Fn(NodeId) -> Option<Vector>> Search<F> {
    /// On each axis, no point of the run is nearer than `gaps` says.
    fn visit(&mut self, run: &[Entry], mut gaps: Vector) {
        if squared_length(gaps) > self.best.0 {
            return;
        }
        if run.len() <= LEAF_SIZE {
            for entry in run {
                self.offer(entry.node);
            }
            return;
        }
        let middle = run.len() / 2;
        let (before, median, after) = (&run[..middle], &run[middle], &run[middle + 1..]);
        let axis = usize::from(median.axis);
        let gap = self.offer(median.node).map_or(0.0, |offsets| offsets[axis]);
        let (near, far) = if gap < 0.0 { (before, after) } else { (after, before) };
        self.visit(near, gaps);
        gaps[axis] = gap;
        self.visit(far, gaps);
    }

    /// Returns how far the wanted point is from the node on each axis.
    fn offer(&mut self, node: NodeId) -> Option<Vector> {
        let point = (self.point_of)(node)?;
        let offsets = std::array::from_fn(|axis| self.wanted[axis] - point[axis]);
        let candidate = (squared_length(offsets), Some(node));
        if candidate < self.best {
            self.best = candidate;
        }
        Some(offsets)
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
                assert_eq!(tree.nearest(wanted, |node| Some(points[node.index()].1)), scanned.map(|&(node, _)| node));
            }
        }
    }
}
