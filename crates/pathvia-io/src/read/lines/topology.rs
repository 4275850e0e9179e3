//! Lines as lists of shared vertices.

use std::collections::HashMap;

use super::layer::Feature;
use crate::Point;

/// In the coordinates of the file, where a shared vertex is exactly equal and a segment is straight.
pub(super) struct Topology {
    /// In the order in which the lines first reach them.
    pub vertices: Vec<Point>,
    /// In the order of their features.
    pub lines: Vec<Line>,
}

/// Two vertices at least, and none twice in a row.
pub(super) struct Line {
    pub feature: usize,
    pub vertices: Vec<usize>,
}

impl Topology {
    /// `in_degrees` makes the longitudes 180 and -180 one, since GeoJSON cuts its lines there.
    pub fn new(features: &[Feature], in_degrees: bool) -> Self {
        let key = |&Point { x, y }: &Point| {
            let x = if in_degrees && x == 180.0 { -x } else { x };
            // Adding zero turns -0 into 0.
            ([(x + 0.0).to_bits(), (y + 0.0).to_bits()], Point { x, y })
        };
        let lines =
            features.iter().zip(0..).flat_map(|(feature, index)| feature.lines.iter().map(move |line| (index, line)));
        Self::from_keys(lines.map(|(feature, line)| (feature, line.iter().map(key).collect())))
    }

    /// Each line is its feature and its points. Points with one key are one vertex.
    pub fn from_keys<Key: Copy + Eq + std::hash::Hash>(
        lines: impl Iterator<Item = (usize, Vec<(Key, Point)>)>,
    ) -> Self {
        let mut result = Self { vertices: Vec::new(), lines: Vec::new() };
        let mut known = HashMap::new();
        for (feature, mut points) in lines {
            points.dedup_by_key(|&mut (key, _)| key);
            if points.len() < 2 {
                continue;
            }
            let vertex = |(key, point)| {
                *known.entry(key).or_insert_with(|| {
                    result.vertices.push(point);
                    result.vertices.len() - 1
                })
            };
            let vertices = points.into_iter().map(vertex).collect();
            result.lines.push(Line { feature, vertices });
        }
        result
    }
}

impl Line {
    pub fn segments(&self) -> impl Iterator<Item = [usize; 2]> {
        self.vertices.windows(2).map(|pair| [pair[0], pair[1]])
    }
}
