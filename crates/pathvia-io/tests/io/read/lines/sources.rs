use pathvia_io::Format;

use super::*;

const FEATURES: [&str; 3] = [
    r#"{"type": "Feature", "id": "low", "properties": null, "geometry": {"type": "LineString", "coordinates": [[8, 47], [8, 47.01, 400]]}}"#,
    r#"{"type": "Feature", "properties": {}, "geometry": null}"#,
    r#"{"type": "Feature", "id": 7, "properties": {"oneway": true}, "geometry": {"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [0, 0]}, {"type": "MultiLineString", "coordinates": [[[8, 47.01], [8, 47.02]]]}]}}"#,
];

fn collection() -> String {
    format!("{{\"type\": \"FeatureCollection\", \"features\": [\n{}]}}", FEATURES.join(",\n"))
}

#[test]
fn geojson_may_be_a_collection_or_a_sequence() {
    for text in [collection(), FEATURES.join("\n"), format!("\u{1e}{}", FEATURES.join("\n\u{1e}"))] {
        let network = read(text);
        assert_eq!((network.format, keys(&network).as_str()), (Some(Format::GeoJson), "low 7"));
        assert_eq!((total(&network).round(), network.direction().to_string().as_str()), (2223.0, "mixed"));
        noted(&network, "skipped: 1 with points and 1 with no geometry");
    }
    assert_eq!(read(FEATURES[0]).graph.edge_count(), 1);
    every_cut_is_refused(&collection(), "cut.geojson");
}

#[test]
fn faults_in_geojson_are_refused_with_their_feature() {
    refused(collection().replace("[8, 47.02]", "[8]"), "line 4: in feature \"7\", a line's coordinates are not");
    refused(collection().replace("MultiLineString", "Spline"), "\"Spline\" is no type of geometry");
    refused(collection().replace("47.02", "1e300"), "1e300 is no coordinate");
    refused(
        r#"{"type": "Point", "coordinates": [8, 47]}"#,
        "no lines to route on; of the features there are 1 with points",
    );
    refused(r#"{"type": "FeatureCollection", "features": []}"#, "no features");
}

#[test]
fn a_table_with_only_geometry_is_a_layer() {
    let hex = "0102000000020000000000000000000000000000000000000000000000000008400000000000001040";
    for text in [
        "WKT,name\n\"LINESTRING (0 0,3 4)\",low\n",
        "Roads of 2020\nname\tkind\tshape\nlow\tlane\tlinestring z(0 0 1,3 4 1)\n",
        "name,line\nlow,\"MULTICURVE (COMPOUNDCURVE ((0 0, 3 4)), LINESTRING EMPTY)\"\n",
        "geometry\n\"LINESTRING (0 0,3 4)\"\n",
        &format!("name,geom\nlow,{hex}\n"),
    ] {
        assert_eq!((drawn(text).format, edges(&drawn(text)).as_str()), (Some(Format::Wkt), "1-2 5"));
    }
    refused("WKT,name\n\"LINESTRING (0 0,3 4)\",low\nLINESTRING (3 4,5 5),high\n", "line 3: this row has 3 cells");
    refused(
        "LINESTRING (0 0, 3 4)\nLINESTRING (3 4, 5 5",
        "line 2: in feature 1, counting from 0, the WKT is cut short",
    );
    refused(format!("POINT (0 0)\n{}", "GEOMETRYCOLLECTION (".repeat(200)), "levels of nesting");
}

#[test]
fn a_table_that_has_ends_stays_a_table_of_edges() {
    let rows = "A,B,\"LINESTRING (0 0,3 4)\"\nB,C,\"LINESTRING (3 4,3 5)\"\n";
    assert_eq!(edges(&read(format!("from,to,geometry\n{rows}"))), "A>B 1, B>C 1");
    let as_layer = drawing(|options| options.format = Some(Format::Wkt));
    assert_eq!(edges(&read_with(format!("from,to,geometry\n{rows}"), &as_layer)), "1-2 5, 2-3 1");
    let names = "name,kind,geometry\nHigh,lane,\"LINESTRING (0 0,3 4)\"\nLow,lane,\"LINESTRING (3 4,3 5)\"\n";
    assert_eq!(edges(&drawn(names)), "1-2 5, 2-3 1");
}

#[test]
fn arcs_are_followed() {
    for (text, radians) in [("0 0, 1 1, 2 0", 0.5), ("0 0, 1 -1, 1 1", 0.75), ("0 0, 2 0, 0 0", 1.0)] {
        let length = total(&drawn(format!("CIRCULARSTRING ({text})")));
        assert!((length / (radians * std::f64::consts::TAU) - 1.0).abs() < 1e-4, "{text}: {length}");
    }
    assert_eq!(edges(&drawn("CIRCULARSTRING (0 0, 1 0, 3 0)")), "1-2 1, 2-3 2");
}

/// A GeoPackage whose one layer is what `definition` makes of the table `roads`.
fn geopackage(definition: &str) -> Vec<u8> {
    let mut database = rusqlite::Connection::open_in_memory().unwrap();
    let line = "x'4750000100000000000000000200000002000000000000000000000000000000004008000000000000\
        4010000000000000'";
    database
        .execute_batch(&format!(
            "CREATE TABLE gpkg_contents (table_name); CREATE TABLE gpkg_spatial_ref_sys (srs_id);
            CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id);
            INSERT INTO gpkg_geometry_columns VALUES ('a \"layer\"', 'geom', 'GEOMETRY', -1);
            CREATE TABLE roads (geom); INSERT INTO roads VALUES ({line});
            CREATE VIEW \"a \"\"layer\"\"\" AS {definition}"
        ))
        .unwrap();
    database.serialize(rusqlite::MAIN_DB).unwrap().to_vec()
}

#[test]
fn a_geopackage_layer_may_be_a_view_but_not_an_endless_one() {
    assert_eq!(edges(&read(geopackage("SELECT * FROM roads"))), "1-2 5");
    let endless =
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT geom FROM n, roads WHERE i < 0";
    refused(geopackage(endless), "interrupted");
    refused(geopackage("SELECT 'text' AS geom"), "not in GeoPackage's encoding");
}

#[test]
fn a_name_that_opens_like_a_geometry_is_a_name() {
    assert_eq!(edges(&read("a,b,cost\nPoint (north),Tin (2),3\n")), "Point (north)>Tin (2) 3");
}

#[test]
fn ends_with_any_name_are_told_by_their_lines() {
    let text = "up,down,length,geometry\nA,B,7,\"LINESTRING (0 0,3 4)\"\nB,C,8,\"LINESTRING (3 4,3 5)\"\n";
    assert_ne!(try_read(text, &Default::default()).ok().and_then(|network| network.format), Some(Format::Wkt));
    assert_eq!(read(text.replace("B,C", "C,D")).format, Some(Format::Wkt));
}
