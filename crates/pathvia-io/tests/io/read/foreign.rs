//! Formats that are known but not read.

use super::*;

#[test]
fn they_are_refused_by_name() {
    let samples: [(&[u8], &str); 15] = [
        (b"<?xml version='1.0'?>\n<!-- <osm> -->\n<gexf xmlns='x'><graph/></gexf>", "GEXF"),
        (b"<gpx version='1.1'><wpt/></gpx>", "GPX"),
        (b"<?xml version='1.0'?><ogr:FeatureCollection/>", "Geography Markup Language"),
        (b"<osmChange version='0.6'/>", "OpenStreetMap change file"),
        (b"<!DOCTYPE html>\n<html lang=en>graphml", "web page"),
        (b"% a remark\n*Vertices 2\n*Arcs\n1 2 5\n", "Pajek"),
        (b"%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n2 1 5\n", "Matrix Market"),
        (b"nodedef>name VARCHAR,label VARCHAR\na,b\n", "GDF"),
        (b"p edge 2 1\ne 1 2\n", "cliques and colouring"),
        (b"p tw 2 1\n1 2\n", "PACE"),
        (b"PAR1\x15\x04\0\0", "Parquet"),
        (b"\x93NUMPY\x01\0", "NumPy"),
        (br#"{"type": "Topology", "arcs": [[[0, 0], [1, 1]]]}"#, "TopoJSON"),
        (br#"{"features": [{"attributes": {}, "geometry": {"paths": []}}]}"#, "Esri JSON"),
        (br#"{"multigraph": false, "nodes": [{"id": 0}], "adjacency": [[{"id": 0}]]}"#, "adjacency JSON"),
    ];
    for (content, name) in samples {
        refused(content, name);
    }
    refused(zipped(&[("mimetype", b""), ("content.xml", b"")]), "OpenDocument");
    refused(zipped(&[("stops.txt", b""), ("stop_times.txt", b"")]), "GTFS");
}

#[test]
fn an_extension_names_a_format_that_has_no_mark() {
    let message = |text: &str, name| read_bytes(text.into(), name, &Default::default()).unwrap_err().to_string();
    assert!(message("1 2 3\n2 3 4\n", "g.adjlist").contains("an adjacency list"));
    assert!(message("DQc\n", "g.g6").contains("graph6"));
}

#[test]
fn tables_that_only_resemble_them_are_read() {
    assert_eq!(edges(&read("PAR1,PAR2,3\n")), "PAR1>PAR2 3");
    assert_eq!(edges(&read("[0] [2] 3\n")), "[0]>[2] 3");
    assert_eq!(edges(&read("v 1 2 3\n")), "1>2 3");
}
