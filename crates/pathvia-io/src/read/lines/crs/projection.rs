//! The way from one coordinate system to WGS 84.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::{datum, definition};
use crate::Point;

/// The semi-major axes, in metres, of every figure that has been used for the Earth.
const EARTH_RADII: std::ops::Range<f64> = 6.3e6..6.4e6;

pub(in crate::read::lines) struct Projection {
    source: Proj,
    target: Proj,
    has_known_datum: bool,
    /// The coordinates are WGS 84 degrees already, and must keep their last digits.
    is_identity: bool,
}

impl Projection {
    /// `None` if the definition is not understood, or is not that of a map of the Earth.
    pub fn new(text: &str) -> Option<Self> {
        let (parameters, shift) = datum::resolved(&definition::proj_string(text)?, text);
        let source = Proj::from_proj_string(&parameters).ok()?;
        // Longitudes from Paris and other old meridians are often in grads, which a PROJ string does not say.
        let has_doubtful_unit = source.is_latlong() && source.from_greenwich() != 0.0;
        // Cassini grids on such meridians count south and west, which their PROJ strings and Esri's WKT leave out.
        let has_doubtful_axes =
            parameters.contains("+proj=cass") && source.from_greenwich() != 0.0 && !parameters.contains("+axis=");
        let is_doubtful = has_doubtful_unit || has_doubtful_axes;
        let is_map = EARTH_RADII.contains(&source.ellipse_parameters().0) && !source.is_geocent() && !is_doubtful;
        let target = Proj::from_proj_string("+proj=longlat +datum=WGS84").ok()?;
        let is_identity = source.is_latlong() && shift != datum::Shift::Known;
        is_map.then_some(Self { source, target, has_known_datum: shift != datum::Shift::Unknown, is_identity })
    }

    pub fn has_known_datum(&self) -> bool {
        self.has_known_datum
    }

    pub fn is_in_degrees(&self) -> bool {
        self.source.is_latlong()
    }

    pub fn to_wgs_84(&self, Point { x, y }: Point) -> Option<Point> {
        let (x, y) = if self.is_identity {
            (x, y)
        } else {
            let (x, y) = if self.is_in_degrees() { (x.to_radians(), y.to_radians()) } else { (x, y) };
            let (longitude, latitude) = transform_xy(&self.source, &self.target, x, y).ok()?;
            (longitude.to_degrees(), latitude.to_degrees())
        };
        let x = if x.abs() > 180.0 { x - 360.0_f64.copysign(x) } else { x };
        (x.abs() <= 180.0 && y.abs() <= 90.0).then_some(Point { x, y })
    }
}
