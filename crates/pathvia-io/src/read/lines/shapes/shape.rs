//! What a geometry holds for a network.

use super::arc;
use crate::limits::{self, MAX_EDGES};
use crate::{Point, ReadError};

/// No map has larger coordinates, and the squares of these cannot overflow.
const MAX_COORDINATE: f64 = 1e15;

/// A geometry's lines, in two dimensions, and whether it has parts that are no lines.
#[derive(Default)]
pub(in crate::read::lines) struct Shape {
    pub lines: Vec<Vec<Point>>,
    pub has_points: bool,
    pub has_polygons: bool,
    /// The EPSG code that PostGIS's extended encodings carry.
    pub srid: Option<u32>,
    vertex_count: usize,
}

impl Shape {
    pub fn add_line(&mut self, line: Vec<Point>) -> Result<(), ReadError> {
        let mut coordinates = line.iter().flat_map(|point| [point.x, point.y]);
        if let Some(bad) = coordinates.find(|value| !(-MAX_COORDINATE..=MAX_COORDINATE).contains(value)) {
            return Err(ReadError::new(format!("{bad:e} is no coordinate")));
        }
        self.vertex_count += line.len();
        self.lines.extend(Some(line).filter(|line| line.len() >= 2));
        limits::check(self.vertex_count, MAX_EDGES, "vertices")
    }

    /// Adds circular arcs, each through three points of which the last starts the next.
    pub fn add_arcs(&mut self, points: &[Point]) -> Result<(), ReadError> {
        if points.len().is_multiple_of(2) && !points.is_empty() {
            return Err(ReadError::new("a circular string needs an odd number of points"));
        }
        let mut line = Vec::from_iter(points.first().copied());
        for triple in points.windows(3).step_by(2) {
            arc::extend(&mut line, [triple[0], triple[1], triple[2]]);
            limits::check(line.len(), MAX_EDGES, "vertices")?;
        }
        self.add_line(line)
    }
}
