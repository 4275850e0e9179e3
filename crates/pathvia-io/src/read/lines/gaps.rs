//! Finds the ends of lines that nearly touch another line.

use std::cell::Cell;
use std::collections::HashSet;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::crs::System;
use super::topology::Topology;
use crate::Point;

/// A loose end this near to another line, in metres, is reported.
const SUSPECT_METRES: f64 = 3.0;
/// Where the unit is unknown, the same as a share of the median segment.
const SUSPECT_SHARE: f64 = 0.03;
/// An end that other lines share moves only to a vertex within this share of the suspect distance. That mends
/// rounding, and leaves alone a bridge that was drawn in two pieces.
const HAIRLINE_SHARE: f64 = 1.0 / 30.0;
/// Lines that are connected within this many times the reach of an end have no gap to it.
const NEIGHBOURHOOD: f64 = 2.0;
/// How many segments the search may look at for each that there is, and in any case.
const WORK_PER_SEGMENT: usize = 200;
const LEAST_WORK: usize = 1_000_000;

/// A place on a line.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Vertex(usize),
    /// This share of the way from the first vertex to the second, which is the greater.
    Between([usize; 2], f64),
}

/// The end of a line, and a place near it on another.
pub(super) struct Gap {
    pub end: usize,
    pub target: Target,
    pub width: f64,
}

/// So many lines lie within reach of the ends that the search would take quadratic time.
pub(super) struct Crowded;

struct Segment {
    /// The lesser vertex first.
    ends: [usize; 2],
    line: usize,
}

pub(super) struct Gaps<'a> {
    topology: &'a Topology,
    system: &'a System,
    segments: RTree<GeomWithData<Rectangle<[f64; 2]>, Segment>>,
    /// Each vertex with each of its neighbours, sorted.
    arcs: Vec<[usize; 2]>,
    /// The distance within which a loose end is suspect.
    pub suspect: f64,
    work_left: Cell<usize>,
}

impl<'a> Gaps<'a> {
    pub fn new(topology: &'a Topology, system: &'a System) -> Self {
        let (mut segments, mut arcs, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
        for (index, line) in topology.lines.iter().enumerate() {
            for [from, to] in line.segments() {
                arcs.extend([[from, to], [to, from]]);
                let [a, b] = [from, to].map(|vertex| topology.vertices[vertex]);
                lengths.push((a.x - b.x).hypot(a.y - b.y));
                // A segment across the antimeridian does not run between its ends' numbers.
                if !system.is_in_degrees() || (a.x - b.x).abs() <= 180.0 {
                    let segment = Segment { ends: [from.min(to), from.max(to)], line: index };
                    segments.push(GeomWithData::new(Rectangle::from_corners([a.x, a.y], [b.x, b.y]), segment));
                }
            }
        }
        arcs.sort_unstable();
        arcs.dedup();
        let middle = lengths.len() / 2;
        let suspect = match system.is_known() || lengths.is_empty() {
            true => SUSPECT_METRES,
            false => SUSPECT_SHARE * *lengths.select_nth_unstable_by(middle, f64::total_cmp).1,
        };
        let work_left = Cell::new(LEAST_WORK + WORK_PER_SEGMENT * segments.len());
        Self { topology, system, segments: RTree::bulk_load(segments), arcs, suspect, work_left }
    }

    /// The gaps up to this width, by their ends. The unit is the metre if the coordinate system is known.
    pub fn within(&self, reach: f64) -> Result<Vec<Gap>, Crowded> {
        let lines = self.topology.lines.iter();
        let mut ends: Vec<_> =
            lines.flat_map(|line| [line.vertices[0], line.vertices[line.vertices.len() - 1]]).collect();
        ends.sort_unstable();
        ends.dedup();
        let mut gaps = Vec::new();
        for end in ends {
            let reach = if self.is_loose(end) { reach } else { reach.min(HAIRLINE_SHARE * self.suspect) };
            gaps.extend(self.chosen(self.contacts(end, reach)?));
        }
        Ok(gaps)
    }

    fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> {
        let start = self.arcs.partition_point(|arc| arc[0] < vertex);
        self.arcs[start..].iter().take_while(move |arc| arc[0] == vertex).map(|arc| arc[1])
    }

    fn is_loose(&self, vertex: usize) -> bool {
        self.neighbours(vertex).nth(1).is_none()
    }

    fn spend(&self) -> Result<(), Crowded> {
        self.work_left.get().checked_sub(1).map(|left| self.work_left.set(left)).ok_or(Crowded)
    }

    /// The nearest place on each segment within reach, with that segment's line. A vertex in reach goes first.
    fn contacts(&self, end: usize, reach: f64) -> Result<Vec<(Gap, usize)>, Crowded> {
        let origin = self.topology.vertices[end];
        let [x_scale, y_scale] = self.system.scale_at(origin);
        let offset = |vertex: usize| {
            let Point { x, y } = self.topology.vertices[vertex];
            [(x - origin.x) * x_scale, (y - origin.y) * y_scale]
        };
        let distance = |vertex: usize| norm(offset(vertex));
        let connected = self.connected(end, |vertex| distance(vertex) <= NEIGHBOURHOOD * reach)?;
        let corner = |side: f64| [origin.x + side * reach / x_scale, origin.y + side * reach / y_scale];
        let mut contacts = Vec::new();
        for found in self.segments.locate_in_envelope_intersecting(AABB::from_corners(corner(-1.0), corner(1.0))) {
            self.spend()?;
            let Segment { ends, line } = found.data;
            if ends.iter().any(|vertex| connected.contains(vertex)) {
                continue;
            }
            let nearer = if distance(ends[0]) <= distance(ends[1]) { ends[0] } else { ends[1] };
            let (share, width) = nearest_to_origin(ends.map(offset));
            if distance(nearer) <= reach {
                contacts.push((Gap { end, target: Target::Vertex(nearer), width: distance(nearer) }, line));
            } else if width <= reach && self.is_loose(end) {
                contacts.push((Gap { end, target: Target::Between(ends, share), width }, line));
            }
        }
        Ok(contacts)
    }

    /// The vertices that can be reached without leaving the neighbourhood.
    fn connected(&self, start: usize, is_near: impl Fn(usize) -> bool) -> Result<HashSet<usize>, Crowded> {
        let (mut seen, mut pending) = (HashSet::from([start]), vec![start]);
        while let Some(vertex) = pending.pop() {
            for neighbour in self.neighbours(vertex) {
                self.spend()?;
                if is_near(neighbour) && seen.insert(neighbour) {
                    pending.push(neighbour);
                }
            }
        }
        Ok(seen)
    }

    /// Every other loose end, so that a crossroads drawn as four becomes one, and the nearest line besides.
    fn chosen(&self, mut contacts: Vec<(Gap, usize)>) -> Vec<Gap> {
        contacts.sort_by(|(a, a_line), (b, b_line)| a.width.total_cmp(&b.width).then(a_line.cmp(b_line)));
        let is_loose_end =
            |(gap, _): &(Gap, usize)| matches!(gap.target, Target::Vertex(vertex) if self.is_loose(vertex));
        let (mut chosen, others): (Vec<_>, Vec<_>) = contacts.into_iter().partition(is_loose_end);
        let met: HashSet<_> = chosen.iter().map(|&(_, line)| line).collect();
        chosen.extend(others.into_iter().find(|(_, line)| !met.contains(line)));
        chosen.into_iter().map(|(gap, _)| gap).collect()
    }
}

fn norm([x, y]: [f64; 2]) -> f64 {
    x.hypot(y)
}

/// The share of the way along a segment at which it is nearest to the origin, and the distance there.
fn nearest_to_origin([[ax, ay], [bx, by]]: [[f64; 2]; 2]) -> (f64, f64) {
    let (dx, dy) = (bx - ax, by - ay);
    let share = (-(ax * dx + ay * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
    (share, norm([ax + share * dx, ay + share * dy]))
}
