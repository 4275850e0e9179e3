//! What a layer's coordinates mean.

use std::sync::LazyLock;

use proj4rs_geodesic::Geodesic;

use super::definition;
use super::projection::Projection;
use crate::error::quoted;
use crate::wording::readable_number;
use crate::{Point, ReadError};

static WGS_84: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

/// The `--crs` of a layer that is a plain drawing.
const NONE: &str = "none";
const WAY_OUT: &str = "lengths are in its own units, and latitudes and longitudes cannot be used; --crs names the system, as in --crs EPSG:4326";
/// Maps of the Pacific count longitudes up to this.
const MAX_LONGITUDE: f64 = 360.0;

/// What a file says of its coordinate system.
#[derive(Default, PartialEq)]
pub(in crate::read::lines) enum Declared {
    #[default]
    Nothing,
    /// A code, WKT or a PROJ string.
    Definition(String),
    /// Nothing, in a format whose specification says degrees.
    DegreesBySpecification,
    /// Nothing, in a format that has no place to say it.
    DegreesByCustom,
}

impl Declared {
    /// The first of several spellings of one system that is understood, or else the last.
    pub fn first_understood(spellings: impl Iterator<Item = String> + Clone) -> Self {
        let understood = spellings.clone().find(|spelling| Projection::new(spelling).is_some());
        understood.or_else(|| spellings.last()).map_or(Self::Nothing, Self::Definition)
    }
}

pub(in crate::read::lines) enum System {
    /// A plane in an unknown unit.
    Unknown,
    Known(Box<Projection>),
}

impl System {
    /// The user's choice, or else the file's.
    pub fn choose<'a>(
        declared: &Declared,
        chosen: Option<&str>,
        mut points: impl Iterator<Item = &'a Point>,
        notes: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let definition = match (chosen, declared) {
            (Some(chosen), _) if chosen.eq_ignore_ascii_case(NONE) => return Ok(Self::Unknown),
            (Some(chosen), _) => chosen,
            (None, Declared::Definition(definition)) => definition,
            (None, Declared::DegreesBySpecification | Declared::DegreesByCustom) if points.all(could_be_degrees) => {
                if *declared == Declared::DegreesByCustom {
                    notes.push("no coordinate system is named, so x and y were read as longitude and latitude; --crs names another, or none".into());
                }
                definition::DEGREES
            }
            (None, _) => {
                notes.push(format!("the layer's coordinate system is unknown, so {WAY_OUT}"));
                return Ok(Self::Unknown);
            }
        };
        let name = quoted(definition::name(definition));
        match Projection::new(definition) {
            Some(projection) if projection.has_known_datum() => Ok(Self::Known(projection.into())),
            Some(projection) => {
                notes.push(format!(
                    "the datum of {name} is unknown, so latitudes and longitudes may be off by some hundred metres; lengths are not"
                ));
                Ok(Self::Known(projection.into()))
            }
            None if chosen.is_some() => Err(ReadError::new(format!(
                "the coordinate system {name} is unknown; --crs takes a code such as EPSG:25832, WKT, a PROJ string, or none"
            ))),
            None => {
                notes.push(format!("the layer's coordinate system, {name}, is unknown, so {WAY_OUT}"));
                Ok(Self::Unknown)
            }
        }
    }

    pub fn is_known(&self) -> bool {
        matches!(self, Self::Known(_))
    }

    pub fn is_in_degrees(&self) -> bool {
        matches!(self, Self::Known(projection) if projection.is_in_degrees())
    }

    /// A point of the layer in WGS 84 degrees, or as it is if the system is unknown.
    pub fn place(&self, point: Point) -> Result<Point, ReadError> {
        let Self::Known(projection) = self else { return Ok(point) };
        let is_in_range = !projection.is_in_degrees() || could_be_degrees(&point);
        projection.to_wgs_84(point).filter(|_| is_in_range).ok_or_else(|| {
            let [x, y] = [point.x, point.y].map(readable_number);
            ReadError::new(format!(
                "x = {x}, y = {y} is no place in the layer's coordinate system; --crs names another"
            ))
        })
    }

    /// Between two [places](Self::place): the geodesic in metres, or else the straight line.
    pub fn distance(&self, from: Point, to: Point) -> f64 {
        match self {
            Self::Known(_) => WGS_84.inverse(from.y, from.x, to.y, to.x).0,
            Self::Unknown => (from.x - to.x).hypot(from.y - to.y),
        }
    }

    /// The distance that one unit of x, and one of y, stand for near a point of the layer.
    pub fn scale_at(&self, point: Point) -> [f64; 2] {
        /// About a metre.
        const DEGREE_STEP: f64 = 1e-5;
        /// At a pole, a degree of longitude is no distance at all.
        const LEAST_SCALE: f64 = 1e-9;
        let Self::Known(projection) = self else { return [1.0; 2] };
        // A step towards the origin stays on the map.
        let step = |value: f64| -if projection.is_in_degrees() { DEGREE_STEP } else { 1.0_f64 }.copysign(value);
        let origin = projection.to_wgs_84(point);
        [(step(point.x), 0.0), (0.0, step(point.y))].map(|(dx, dy)| {
            let ends = origin.zip(projection.to_wgs_84(Point { x: point.x + dx, y: point.y + dy }));
            ends.map_or(1.0, |(from, to)| self.distance(from, to) / (dx + dy).abs()).max(LEAST_SCALE)
        })
    }

    pub fn distance_text(&self, distance: f64) -> String {
        format!("{} {}", readable_number(distance), if self.is_known() { "m" } else { "units" })
    }

    /// A [place](Self::place) as a stop would be given.
    pub fn place_text(&self, Point { x, y }: Point) -> String {
        match self {
            Self::Known(_) => format!("{y:.6},{x:.6}"),
            Self::Unknown => format!("({} {})", readable_number(x), readable_number(y)),
        }
    }
}

fn could_be_degrees(point: &Point) -> bool {
    (-180.0..=MAX_LONGITUDE).contains(&point.x) && point.y.abs() <= 90.0
}
