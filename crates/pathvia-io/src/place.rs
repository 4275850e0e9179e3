//! Points in a plane or on the Earth, and the ways that people write the latter.

use std::fmt;

/// The Earth's mean radius in metres.
const EARTH_RADIUS: f64 = 6_371_009.0;

/// A place. In [`CoordinateSystem::Geographic`], `x` is the longitude and `y` the latitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// Grows to the east, or to the right.
    pub x: f64,
    /// Grows to the north, or upwards.
    pub y: f64,
}

/// What the numbers of a [`Point`] mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CoordinateSystem {
    /// WGS 84 degrees.
    Geographic,
    /// A drawing or a projected map, in any unit.
    Planar,
}

/// A point on the Earth, in WGS 84 degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    /// Degrees north of the equator.
    pub latitude: f64,
    /// Degrees east of Greenwich.
    pub longitude: f64,
}

impl Place {
    /// Reads a latitude and then a longitude, parted by a comma, a semicolon, a slash or spaces.
    ///
    /// Brackets around them, or `@` or `geo:` in front, are allowed. Without one of those both numbers need a
    /// decimal mark, so that `4,7` stays a pair of node names.
    pub fn parse(text: &str) -> Option<Self> {
        // A row of a spreadsheet may have empty cells around it.
        let text = text.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, ',' | ';' | '"'));
        let bracketed = |open, close| text.strip_prefix(open)?.strip_suffix(close);
        let marked = text.strip_prefix('@').or(text.strip_prefix("geo:"));
        let marked = marked.or(bracketed('(', ')')).or(bracketed('[', ']'));
        let pair = marked.unwrap_or(text).trim();
        let separators = [";", "\t", "/", ", ", ",", " "];
        let (latitude, longitude) = separators.into_iter().find_map(|separator| pair.split_once(separator))?;
        let degrees = |number: &str| {
            // Text copied from a web page may hold a degree sign or a typographic minus.
            let number = number.trim().trim_matches(['°', '"']).replace('\u{2212}', "-").replace(',', ".");
            number.parse().ok().filter(|value: &f64| value.is_finite() && (marked.is_some() || number.contains('.')))
        };
        Some(Self { latitude: degrees(latitude)?, longitude: degrees(longitude)? })
    }

    pub(crate) fn is_on_earth(self) -> bool {
        self.latitude.abs() <= 90.0 && self.longitude.abs() <= 180.0
    }

    /// The great-circle distance, by the haversine formula.
    pub(crate) fn metres_to(self, other: Self) -> f64 {
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let shrink = self.latitude.to_radians().cos() * other.latitude.to_radians().cos();
        let total = haversine(other.latitude - self.latitude) + shrink * haversine(other.longitude - self.longitude);
        2.0 * EARTH_RADIUS * total.clamp(0.0, 1.0).sqrt().asin()
    }

    /// The length of a line whose points are in degrees.
    pub(crate) fn metres_along(line: &[Point]) -> f64 {
        line.windows(2).map(|ends| Self::from_point(ends[0]).metres_to(Self::from_point(ends[1]))).sum()
    }

    /// The point on the unit sphere. Straight distances between these rank as great-circle distances do.
    pub(crate) fn on_unit_sphere(self) -> [f64; 3] {
        let (height, radius) = self.latitude.to_radians().sin_cos();
        let (east, forward) = self.longitude.to_radians().sin_cos();
        [radius * forward, radius * east, height]
    }

    pub(crate) fn from_point(point: Point) -> Self {
        Self { latitude: point.y, longitude: point.x }
    }

    pub(crate) fn to_point(self) -> Point {
        Point { x: self.longitude, y: self.latitude }
    }
}

impl fmt::Display for Place {
    /// Writes a form that [`Place::parse`] reads.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?},{:?}", self.latitude, self.longitude)
    }
}
