use super::*;

#[test]
fn the_problem_line_declares_the_nodes() {
    let network = read("c a remark\np sp 4 3\na 1 2 0\nc another\na 1 2 7\na 2 2 1\n");
    assert_eq!((edges(&network).as_str(), network.graph.node_count()), ("1>2 0, 1>2 7, 2>2 1", 4));
    assert!(network.notes.is_empty());
}

#[test]
fn nodes_may_count_from_zero_or_be_undeclared() {
    let from_zero = read("p sp 3 1\na 0 1 4\n");
    assert!(from_zero.node("2").is_ok() && from_zero.node("3").is_err());
    let undeclared = read("a 90000000000 0 4\n");
    assert_eq!((edges(&undeclared).as_str(), undeclared.graph.node_count()), ("90000000000>0 4", 2));
}

#[test]
fn a_file_that_contradicts_its_header_is_refused() {
    refused("c\np sp 3 2\na 1 2 1\n", "line 2: 2 arcs are declared, but the file has 1; is it cut short?");
    refused("p sp 3 1\na 1 2 1\na 2 3 1\n", "the file has 2");
    refused("p sp 3 1\na 1 4 1\n", "line 2: node 4 is beyond");
    refused("p sp 3 1\na 0 3 1\n", "both node 0 and node 3");
    refused("p sp 3 1\na 1 2 -4\n", "line 2: the length \"-4\" is negative");
    refused("p sp 3 1\na 1 2\n", "line 2: expected `a FROM TO LENGTH`");
    refused("p max 3 1\na 1 2 4\n", "expected `p sp NODES ARCS`");
}

fn with_coordinates(coordinates: &str) -> Result<Network, ReadError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, coordinates).unwrap();
    try_read("p sp 2 1\na 1 2 5\n", &options(|options| options.node_table = Some(file.path().into())))
}

#[test]
fn a_coordinate_file_serves_as_a_node_table() {
    let roads = "c a map\np aux sp co 2\nv 1 -73530767 41085396\nv 2 -73530538 41086098\n";
    let network = with_coordinates(roads).unwrap();
    assert_eq!(position(&network, "1"), Some((-73.530767, 41.085396)));
    assert_eq!(network.coordinate_system, Some(pathvia_io::CoordinateSystem::Geographic));
    let grid = with_coordinates("v 1 0 0\nv 2 30 40\n").unwrap();
    assert_eq!(position(&grid, "2"), Some((30.0, 40.0)));
    assert_eq!(grid.coordinate_system, Some(pathvia_io::CoordinateSystem::Planar));
    for (from, to, expected) in [
        ("co 2", "co 3", "line 2: 3 nodes are declared"),
        ("v 2", "v 9", "line 4: the graph has no node 9"),
        ("v 2", "v 1", "listed twice"),
        (" 41086098", "", "line 4: expected `v NODE X Y`"),
    ] {
        let message = with_coordinates(&roads.replace(from, to)).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    refused(roads, "give the .gr file, and this one with --node-table");
}
