//! The shift from a map's datum to WGS 84, which a Shapefile's `.prj` leaves out.

use super::definition;
use crate::read::weight::plain_name;

/// Esri's names for the older datums that are still in wide use, with the EPSG code of their degrees.
const DATUMS: [(&str, u16); 45] = [
    ("D_Amersfoort", 4289),
    ("D_Arc_1950", 4209),
    ("D_Arc_1960", 4210),
    ("D_Australian_1966", 4202),
    ("D_Australian_1984", 4203),
    ("D_Beijing_1954", 4214),
    ("D_Belge_1972", 4313),
    ("D_Bogota", 4218),
    ("D_Campo_Inchauspe", 4221),
    ("D_Cape", 4222),
    ("D_Carthage", 4223),
    ("D_CH1903", 4149),
    ("D_Corrego_Alegre", 4225),
    ("D_Datum_73", 4274),
    ("D_Deutsches_Hauptdreiecksnetz", 4314),
    ("D_Egypt_1907", 4229),
    ("D_European_1950", 4230),
    ("D_GGRS_1987", 4121),
    ("D_Hong_Kong_1980", 4611),
    ("D_Hu_Tzu_Shan", 4236),
    ("D_Hungarian_1972", 4237),
    ("D_Indian_1975", 4240),
    ("D_Israel", 4141),
    ("D_Kertau", 4245),
    ("D_KKJ", 4123),
    ("D_Lisbon", 4207),
    ("D_Luxembourg_1930", 4181),
    ("D_Luxembourg_Reference_Frame", 4181),
    ("D_Merchich", 4261),
    ("D_MGI", 4312),
    ("D_Monte_Mario", 4265),
    ("D_New_Zealand_1949", 4272),
    ("D_North_American_1927", 4267),
    ("D_NTF", 4275),
    ("D_OSGB_1936", 4277),
    ("D_Provisional_S_American_1956", 4248),
    ("D_Pulkovo_1942", 4284),
    ("D_Pulkovo_1942_Adj_1958", 4179),
    ("D_RT_1990", 4124),
    ("D_S_JTSK", 4156),
    ("D_South_American_1969", 4618),
    ("D_TM65", 4299),
    ("D_TM75", 4300),
    ("D_Tokyo", 4301),
    ("D_Vietnam_2000", 4756),
];

/// NAD27 is defined by grids, which are not at hand. This is its mean shift over the contiguous United States.
const NAD_27: &str = "+ellps=clrk66 +towgs84=-8,160,176";
/// Datums on these ellipsoids are centred on the Earth, and all but a few lie within two metres of WGS 84.
const MODERN: [&str; 6] = ["+datum=WGS84", "+datum=NAD83", "+ellps=GRS80", "+ellps=WGS84", "+a=6378137", "+R=6378137"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shift {
    Needless,
    Known,
    Unknown,
}

/// A PROJ string with its datum's shift, as far as `text`, from which it was made, tells it. It names no grid file.
pub(super) fn resolved(proj_string: &str, text: &str) -> (String, Shift) {
    let words = proj_string.split_whitespace().filter(|word| !word.starts_with("+nadgrids") && !is_useless_shift(word));
    let mut words: Vec<_> = words.flat_map(without_grid).collect();
    if !words.iter().any(|word| is_shift(word)) {
        let datum = degrees_of(text).into_iter().flat_map(str::split_whitespace).flat_map(without_grid);
        words.extend(datum.filter(|word| is_shift(word) && !is_useless_shift(word)));
    }
    let is_modern = |word: &&str| MODERN.contains(&word.trim_end_matches(".0"));
    let shift = match words.iter().any(|word| is_shift(word)) {
        true => Shift::Known,
        false if words.iter().any(is_modern) => Shift::Needless,
        false => Shift::Unknown,
    };
    (words.join(" "), shift)
}

fn without_grid(word: &str) -> std::str::SplitWhitespace<'_> {
    if word.eq_ignore_ascii_case("+datum=NAD27") { NAD_27 } else { word }.split_whitespace()
}

fn is_shift(word: &str) -> bool {
    word.starts_with("+towgs84=") || word.starts_with("+datum=") && !MODERN.contains(&word)
}

/// Whether a shift is none, or turns so far that a mistaken sign convention would move a place by kilometres.
fn is_useless_shift(word: &str) -> bool {
    const MOST_ARC_SECONDS: f64 = 60.0;
    let mut rotations = word.strip_prefix("+towgs84=").unwrap_or("").split(',').skip(3).take(3);
    is_zero_shift(word) || rotations.any(|angle| angle.parse().is_ok_and(|angle: f64| angle.abs() > MOST_ARC_SECONDS))
}

fn is_zero_shift(word: &str) -> bool {
    word.strip_prefix("+towgs84=").is_some_and(|list| list.split(',').all(|number| number.parse() == Ok(0.0)))
}

/// The definition of the degrees on the datum that WKT names, by name or by code.
fn degrees_of(wkt: &str) -> Option<&'static str> {
    let name = wkt.split_once("DATUM[").map(|(_, rest)| plain_name(definition::name(rest)))?;
    let by_name = DATUMS.iter().filter(|(known, _)| plain_name(known) == name).map(|&(_, code)| code);
    let mut definitions = by_name
        .chain(definition::codes(wkt).filter(|code| (4000..5000).contains(code)))
        .filter_map(definition::of_code);
    definitions.find(|text| text.starts_with("+proj=longlat"))
}
