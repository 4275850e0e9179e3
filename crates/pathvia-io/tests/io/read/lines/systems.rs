use pathvia_io::{CoordinateSystem, Unit};

use super::*;

fn in_system(name: &str) -> ReadOptions {
    options(|options| options.crs = Some(name.into()))
}

/// A kilometre of Web Mercator at 60 degrees north, which is about half that on the ground.
const MERCATOR: &str = "LINESTRING (0 8399737.89, 1000 8399737.89)";

#[test]
fn every_spelling_of_a_system_gives_true_metres() {
    let names = ["EPSG:3857", "3857", "urn:ogc:def:crs:EPSG::900913", "http://www.opengis.net/def/crs/EPSG/0/3857"];
    let networks = names.map(|name| read_with(MERCATOR, &in_system(name)));
    for network in networks.iter().chain([&read(format!("SRID=3857;{MERCATOR}"))]) {
        assert_eq!((total(network).round(), network.unit, network.notes.len()), (501.0, Some(Unit::Metres), 0));
        assert!((position(network, "1").unwrap().1 - 60.0).abs() < 1e-6);
    }
}

#[test]
fn an_unknown_system_is_said_so_and_not_guessed() {
    for text in [MERCATOR.into(), format!("SRID=99;{MERCATOR}")] {
        let network = read(text);
        assert_eq!((total(&network), network.unit), (1000.0, None));
        assert_eq!(network.coordinate_system, Some(CoordinateSystem::Planar));
        noted(&network, "is unknown, so lengths are in its own units");
    }
    for name in ["EPSG:99", "ESRI:3857", "EPSG:4978", "+proj=nothing", &format!("{}]", "A[".repeat(100_000))] {
        refused_with(MERCATOR, &in_system(name), "is unknown");
    }
    refused_with(MERCATOR, &in_system("EPSG:4326"), "is no place in the layer's coordinate system");
    refused(
        format!("SRID=3857;{MERCATOR}\nSRID=3035;{MERCATOR}\n"),
        "line 2: in feature 1, counting from 0, the SRID 3035",
    );
}

#[test]
fn a_datum_without_a_shift_is_noted() {
    let network =
        read_with("LINESTRING (500000 0, 501000 0)", &in_system("+proj=utm +zone=31 +ellps=intl +nadgrids=some.gsb"));
    noted(&network, "may be off by some hundred metres");
    assert_eq!(total(&network).round(), 1000.0);
}

#[test]
fn the_options_of_layers_are_refused_elsewhere() {
    refused_with("a,b,1", &in_system("EPSG:4326"), "--crs is for line layers");
    refused_with(MERCATOR, &options(|options| options.layer = Some("roads".into())), "a layer was named");
}

#[test]
fn a_definition_that_would_misplace_the_layer_is_not_trusted() {
    let network = read_with("LINESTRING (757962 8840434, 758962 8840434)", &in_system("EPSG:3303"));
    noted(&network, "may be off by some hundred metres");
    // pyproj puts it at 138.645 W, 10.48 S.
    let (x, y) = position(&network, "1").unwrap();
    assert!((x + 138.645).hypot(y + 10.48) < 0.003, "{x} {y}");
    for code in ["EPSG:8044", "EPSG:8045"] {
        refused_with("LINESTRING (-106383 -22858, -105383 -22858)", &in_system(code), "is unknown");
    }
}
