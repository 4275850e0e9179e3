//! Geometry as well-known binary, in ISO's form or PostGIS's extended one.

use super::shape::Shape;
use crate::{Point, ReadError, limits};

/// PostGIS marks these in the high bits of the type.
const HAS_Z: u32 = 0x8000_0000;
const HAS_M: u32 = 0x4000_0000;
const HAS_SRID: u32 = 0x2000_0000;
/// ISO adds this once for a height, twice for a measure, and three times for both.
const ISO_STEP: u32 = 1000;

const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_POINT: u32 = 4;
const MULTI_LINE: u32 = 5;
const MULTI_POLYGON: u32 = 6;
const COLLECTION: u32 = 7;
const ARCS: u32 = 8;
const COMPOUND_CURVE: u32 = 9;
const CURVE_POLYGON: u32 = 10;
const MULTI_CURVE: u32 = 11;
const MULTI_SURFACE: u32 = 12;
const POLYHEDRAL_SURFACE: u32 = 15;
const TIN: u32 = 16;
const TRIANGLE: u32 = 17;

pub(in crate::read::lines) fn parse(bytes: &[u8]) -> Result<Shape, ReadError> {
    let (mut parser, mut shape) = (Parser { rest: bytes, is_little_endian: true }, Shape::default());
    parser.geometry(&mut shape, 1)?;
    if parser.rest.is_empty() { Ok(shape) } else { Err(damaged()) }
}

/// The bytes that a text spells in hexadecimal, as PostGIS prints a geometry.
pub(in crate::read::lines) fn from_hex(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let byte = |pair: &[u8]| Some((digit(pair[0])? << 4 | digit(*pair.get(1)?)?) as u8);
    text.trim_start_matches("\\x").as_bytes().chunks(2).map(byte).collect()
}

fn damaged() -> ReadError {
    ReadError::new("the binary geometry is damaged or cut short")
}

struct Parser<'a> {
    rest: &'a [u8],
    is_little_endian: bool,
}

impl Parser<'_> {
    /// The next bytes, with the least significant first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N], ReadError> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or_else(damaged)?;
        self.rest = rest;
        if !self.is_little_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn integer(&mut self) -> Result<u32, ReadError> {
        self.take().map(u32::from_le_bytes)
    }

    fn point(&mut self, extra_axes: u32) -> Result<Point, ReadError> {
        let point = Point { x: f64::from_le_bytes(self.take()?), y: f64::from_le_bytes(self.take()?) };
        (0..extra_axes).try_for_each(|_| self.take::<8>().map(drop)).map(|()| point)
    }

    fn points(&mut self, extra_axes: u32) -> Result<Vec<Point>, ReadError> {
        (0..self.integer()?).map(|_| self.point(extra_axes)).collect()
    }

    fn parts(&mut self, shape: &mut Shape, depth: usize) -> Result<(), ReadError> {
        (0..self.integer()?).try_for_each(|_| self.geometry(shape, depth + 1))
    }

    fn geometry(&mut self, shape: &mut Shape, depth: usize) -> Result<(), ReadError> {
        limits::check_nesting(depth)?;
        self.is_little_endian = match self.take()? {
            [0] => false,
            [1] => true,
            _ => return Err(damaged()),
        };
        let marked = self.integer()?;
        if marked & HAS_SRID != 0 {
            shape.srid = Some(self.integer()?);
        }
        let code = marked & !(HAS_Z | HAS_M | HAS_SRID);
        let extra_axes = match code / ISO_STEP {
            0 => (marked & (HAS_Z | HAS_M)).count_ones(),
            1 | 2 => 1,
            3 => 2,
            _ => return Err(damaged()),
        };
        match code % ISO_STEP {
            LINE => shape.add_line(self.points(extra_axes)?),
            ARCS => shape.add_arcs(&self.points(extra_axes)?),
            MULTI_POINT | MULTI_LINE | MULTI_POLYGON | COLLECTION | COMPOUND_CURVE | MULTI_CURVE => {
                self.parts(shape, depth)
            }
            POINT => {
                shape.has_points = true;
                self.point(extra_axes).map(drop)
            }
            POLYGON | TRIANGLE => {
                shape.has_polygons = true;
                (0..self.integer()?).try_for_each(|_| self.points(extra_axes).map(drop))
            }
            // The curves around a surface are no lines of the network.
            CURVE_POLYGON | MULTI_SURFACE | POLYHEDRAL_SURFACE | TIN => {
                shape.has_polygons = true;
                self.parts(&mut Shape::default(), depth)
            }
            other => Err(ReadError::new(format!("the binary geometry has the unknown type {other}"))),
        }
    }
}
