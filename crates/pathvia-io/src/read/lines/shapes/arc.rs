//! Circular arcs as chords.

use std::f64::consts::TAU;

use crate::Point;

/// The widest angle that one chord spans. Such chords are 0.005% shorter than their arc.
const STEP: f64 = TAU / 180.0;
/// Three points that bend by less than this, in radians, lie on a straight line.
const LEAST_BEND: f64 = 1e-9;

/// Continues a line that ends at `start` through `middle` to `end`. All three stay vertices.
pub(super) fn extend(line: &mut Vec<Point>, [start, middle, end]: [Point; 3]) {
    let Some((centre, sense)) = circle(start, middle, end) else { return line.extend([middle, end]) };
    let radius = (start.x - centre.x).hypot(start.y - centre.y);
    let angle_of = |point: Point| (point.y - centre.y).atan2(point.x - centre.x);
    for (from, to) in [(start, middle), (middle, end)] {
        let sweep = (sense * (angle_of(to) - angle_of(from))).rem_euclid(TAU);
        let chords = (sweep / STEP).ceil() as usize;
        for chord in 1..chords {
            let (sine, cosine) = (angle_of(from) + sense * sweep * chord as f64 / chords as f64).sin_cos();
            line.push(Point { x: centre.x + radius * cosine, y: centre.y + radius * sine });
        }
        line.push(to);
    }
}

/// The centre, and 1 if the points run anticlockwise or else -1.
fn circle(start: Point, middle: Point, end: Point) -> Option<(Point, f64)> {
    let [(ax, ay), (bx, by)] = [middle, end].map(|point| (point.x - start.x, point.y - start.y));
    if start == end && start != middle {
        return Some((Point { x: start.x + ax / 2.0, y: start.y + ay / 2.0 }, 1.0));
    }
    let cross = ax * by - ay * bx;
    let (a_squared, b_squared) = (ax * ax + ay * ay, bx * bx + by * by);
    let x = start.x + (by * a_squared - ay * b_squared) / (2.0 * cross);
    let y = start.y + (ax * b_squared - bx * a_squared) / (2.0 * cross);
    (cross.abs() > LEAST_BEND * (a_squared * b_squared).sqrt()).then_some((Point { x, y }, cross.signum()))
}
