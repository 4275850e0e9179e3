use pathvia_io::CoordinateSystem;

use super::*;

const ZOO: &str = r#"Creator "someone [or other]"
# a remark
graph [
  stats [ nodes 3 ]
  node [ id 0 label "K&ouml;ln &amp; Bonn &#8211; A&B" Longitude 6.9 Latitude 50.9 ]
  node [ id 1 label "None" ]
  node [ id "two" label "None" ]
  edge [ source 0 target 1 dist 1.E-02 graphics [ weight 9 ] ]
  edge [ source 0 target 1 dist "2" ]
  edge [ source 1 target "two" dist 3 directed 1 ]
]
"#;

#[test]
fn labels_coordinates_and_undeclared_parallel_edges() {
    let network = read(ZOO);
    assert_eq!(edges(&network), "0-1 0.01, 0-1 2, 1>two 3");
    assert_eq!(network.coordinate_system, Some(CoordinateSystem::Geographic));
    assert_eq!(
        (position(&network, "K\u{f6}ln & Bonn \u{2013} A&B"), position(&network, "1")),
        (Some((6.9, 50.9)), None)
    );
    every_cut_is_refused(ZOO, "cut.gml");
}

#[test]
fn direction_may_come_last_and_positions_from_drawings() {
    let network = read(
        "graph[node[id A graphics[x 1 y 2]]node[id B pos 3 pos 4 label \"&yuml;\"]edge[source A target B]directed 1]",
    );
    assert_eq!(edges(&network), "A>B 1");
    assert_eq!((position(&network, "A"), position(&network, "\u{ff}")), (Some((1.0, 2.0)), Some((3.0, 4.0))));
}

#[test]
fn faults_are_refused_with_their_line() {
    refused(ZOO.replace("dist \"2\"", ""), "line 9: the edge from \"0\" to \"1\" has no \"dist\"");
    refused(ZOO.replace("id 1 ", ""), "line 6: this node has no `id`");
    refused(ZOO.replace("source 1", "source 1 source 0"), "line 10: this edge has more than one `source`");
    noted(&read(ZOO), "a `directed` of their own");
    refused(ZOO.replace("directed 1", "directed 2"), "`directed` must be");
    refused(format!("{ZOO}graph [ ]"), "a second graph");
}
