//! Geometry as well-known text, with the `SRID=4326;` that PostGIS puts in front.

use super::shape::Shape;
use crate::error::quoted;
use crate::{Point, ReadError, limits};

#[derive(Clone, Copy)]
enum Kind {
    Points,
    Line,
    Arcs,
    /// Its parts are lines unless they name their kind.
    Collection,
    Polygons,
}

const KINDS: [(&str, Kind); 15] = [
    ("POINT", Kind::Points),
    ("MULTIPOINT", Kind::Points),
    ("LINESTRING", Kind::Line),
    ("CIRCULARSTRING", Kind::Arcs),
    ("MULTILINESTRING", Kind::Collection),
    ("COMPOUNDCURVE", Kind::Collection),
    ("MULTICURVE", Kind::Collection),
    ("GEOMETRYCOLLECTION", Kind::Collection),
    ("POLYGON", Kind::Polygons),
    ("MULTIPOLYGON", Kind::Polygons),
    ("CURVEPOLYGON", Kind::Polygons),
    ("MULTISURFACE", Kind::Polygons),
    ("POLYHEDRALSURFACE", Kind::Polygons),
    ("TRIANGLE", Kind::Polygons),
    ("TIN", Kind::Polygons),
];

/// Whether a text opens like a geometry.
pub(in crate::read::lines) fn opens(text: &str) -> bool {
    let mut parser = Parser { rest: split_srid(text).1 };
    parser.kind().is_some() && (parser.accept("(") || parser.accept("EMPTY"))
}

pub(in crate::read::lines) fn parse(text: &str) -> Result<Shape, ReadError> {
    let (srid, rest) = split_srid(text);
    let (mut parser, mut shape) = (Parser { rest }, Shape::default());
    let kind = parser.kind().ok_or_else(|| parser.unexpected("a geometry such as LINESTRING (0 0, 1 1)"))?;
    parser.body(kind, &mut shape, 1)?;
    if !parser.rest.trim().is_empty() {
        return Err(parser.unexpected("the geometry to end"));
    }
    shape.srid = srid;
    Ok(shape)
}

fn split_srid(text: &str) -> (Option<u32>, &str) {
    let split = || {
        let (code, rest) = text.trim_start().strip_prefix("SRID=")?.split_once(';')?;
        Some((Some(code.parse().ok()?), rest))
    };
    split().unwrap_or((None, text))
}

struct Parser<'a> {
    rest: &'a str,
}

impl Parser<'_> {
    fn accept(&mut self, word: &str) -> bool {
        self.rest = self.rest.trim_start();
        let is_next = self.rest.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        self.rest = &self.rest[if is_next { word.len() } else { 0 }..];
        is_next
    }

    fn expect(&mut self, word: &str) -> Result<(), ReadError> {
        if self.accept(word) { Ok(()) } else { Err(self.unexpected(&format!("`{word}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> ReadError {
        ReadError::new(match self.rest.trim() {
            "" => format!("the WKT is cut short: expected {wanted}"),
            found => format!("in the WKT, expected {wanted} but found {}", quoted(found)),
        })
    }

    fn kind(&mut self) -> Option<Kind> {
        let &(_, kind) = KINDS.iter().find(|(name, _)| self.accept(name))?;
        // Heights and measures are dropped, so their marks say nothing.
        self.accept("Z");
        self.accept("M");
        Some(kind)
    }

    fn body(&mut self, kind: Kind, shape: &mut Shape, depth: usize) -> Result<(), ReadError> {
        limits::check_nesting(depth)?;
        if self.accept("EMPTY") {
            return Ok(());
        }
        self.expect("(")?;
        match kind {
            Kind::Line => shape.add_line(self.points()?)?,
            Kind::Arcs => shape.add_arcs(&self.points()?)?,
            Kind::Collection => loop {
                let kind = self.kind().unwrap_or(Kind::Line);
                self.body(kind, shape, depth + 1)?;
                if !self.accept(",") {
                    break;
                }
            },
            Kind::Points => {
                shape.has_points = true;
                self.skip_to_closing();
            }
            Kind::Polygons => {
                shape.has_polygons = true;
                self.skip_to_closing();
            }
        }
        self.expect(")")
    }

    fn skip_to_closing(&mut self) {
        let mut depth = 0_isize;
        let closing = self.rest.find(|letter| {
            depth += isize::from(letter == '(') - isize::from(letter == ')');
            depth < 0
        });
        self.rest = &self.rest[closing.unwrap_or(self.rest.len())..];
    }

    fn points(&mut self) -> Result<Vec<Point>, ReadError> {
        let (list, rest) = self.rest.split_at(self.rest.find(')').unwrap_or(self.rest.len()));
        self.rest = rest;
        let point = |text: &str| {
            let numbers: Option<Vec<f64>> = text.split_whitespace().map(|word| word.parse().ok()).collect();
            match numbers.as_deref() {
                Some(&([x, y] | [x, y, _] | [x, y, _, _])) => Ok(Point { x, y }),
                _ => Err(ReadError::new(format!("in the WKT, {} is not a point", quoted(text.trim())))),
            }
        };
        list.split(',').map(point).collect()
    }
}
