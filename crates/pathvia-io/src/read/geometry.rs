//! Node positions and edge lines: which coordinates a file has, and what they mean.

use super::slot::slot;
use crate::{CoordinateSystem, Network, Point};

/// One coordinate of a node.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Axis {
    X,
    Y,
    Longitude,
    Latitude,
}

impl Axis {
    /// The axis that a column or an attribute is named after.
    pub fn named(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "x" | "xcoord" | "easting" => Some(Self::X),
            "y" | "ycoord" | "northing" => Some(Self::Y),
            "lon" | "lng" | "long" | "longitude" => Some(Self::Longitude),
            "lat" | "latitude" => Some(Self::Latitude),
            _ => None,
        }
    }
}

/// The coordinates that a file gives for one node.
#[derive(Clone, Copy, Default)]
pub(super) struct Place([Option<f64>; 4]);

impl Place {
    pub fn set(&mut self, axis: Axis, value: f64) {
        self.0[axis as usize] = Some(value).filter(|value| value.is_finite());
    }

    fn point(&self, x: Axis, y: Axis) -> Option<Point> {
        Some(Point { x: self.0[x as usize]?, y: self.0[y as usize]? })
    }
}

pub(super) fn is_on_earth(point: &Point) -> bool {
    point.x.abs() <= 180.0 && point.y.abs() <= 90.0
}

/// The points of a WKT `LINESTRING (x y, x y, ...)`.
pub(super) fn line_string(text: &str) -> Option<Box<[Point]>> {
    let (kind, rest) = text.trim().split_once('(')?;
    kind.to_ascii_uppercase().contains("LINESTRING").then_some(())?;
    let point = |pair: &str| {
        let mut numbers = pair.split_whitespace().map(|number| number.parse().ok().filter(|n: &f64| n.is_finite()));
        Some(Point { x: numbers.next()??, y: numbers.next()?? })
    };
    rest.strip_suffix(')')?.split(',').map(point).collect::<Option<Box<_>>>().filter(|line| line.len() >= 2)
}

/// Gives the network its positions, and the lines that agree with them.
pub(super) fn attach(network: &mut Network, places: &[Place], xy_are_degrees: bool, mut lines: Vec<Box<[Point]>>) {
    let points = |x, y| places.iter().map(|place| place.point(x, y)).collect::<Vec<_>>();
    let count = |points: &[Option<Point>]| points.iter().flatten().count();
    let (degrees, plane) = (points(Axis::Longitude, Axis::Latitude), points(Axis::X, Axis::Y));
    // OSMnx can leave longitudes on some nodes only, beside a full set of x and y.
    let (mut positions, in_degrees) =
        if count(&degrees) >= count(&plane) { (degrees, true) } else { (plane, xy_are_degrees) };
    if count(&positions) == 0 {
        positions = line_ends(network, &lines);
        return set_positions(network, positions, xy_are_degrees, lines);
    }
    // Lines in another projection than the nodes would be drawn far away.
    if in_degrees && !lines.iter().flatten().all(is_on_earth) {
        lines.clear();
    }
    set_positions(network, positions, in_degrees, lines);
}

fn line_ends(network: &Network, lines: &[Box<[Point]>]) -> Vec<Option<Point>> {
    let mut positions = Vec::new();
    for (edge, line) in network.graph.edges().iter().zip(lines) {
        for (node, point) in [(edge.from, line.first()), (edge.to, line.last())] {
            let position = slot(&mut positions, node.index());
            *position = point.copied().or(*position);
        }
    }
    positions
}

fn set_positions(network: &mut Network, positions: Vec<Option<Point>>, in_degrees: bool, mut lines: Vec<Box<[Point]>>) {
    if positions.iter().all(Option::is_none) {
        return;
    }
    let on_earth = positions.iter().flatten().all(is_on_earth);
    if in_degrees && !on_earth {
        network.notes.push("some longitudes or latitudes are out of range, so they were read as plain x and y".into());
    }
    let system = if in_degrees && on_earth { CoordinateSystem::Geographic } else { CoordinateSystem::Planar };
    network.coordinate_system = Some(system);
    network.positions = positions;
    for (edge, line) in network.graph.edges().iter().zip(&mut lines) {
        let distance = |a: Point, b: &Point| (a.x - b.x).hypot(a.y - b.y);
        if let (Some(start), [first, .., last]) = (network.position(edge.from), &**line)
            && distance(start, last) < distance(start, first)
        {
            line.reverse();
        }
    }
    network.edge_geometries = lines;
}
