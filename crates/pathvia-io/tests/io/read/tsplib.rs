use pathvia_io::CoordinateSystem;

use super::*;

fn explicit(kind: &str, count: usize, layout: &str, numbers: &str) -> String {
    format!(
        "NAME : t\nTYPE: {kind}\nDIMENSION:{count}\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : {layout}\n\
         EDGE_WEIGHT_SECTION\n{numbers}\nEOF\n"
    )
}

fn pair(metric: &str, first: &str, second: &str) -> String {
    format!(
        "NAME: t\nTYPE: TSP (a remark)\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1 {first}\n2 {second}\n"
    )
}

#[test]
fn every_layout_gives_the_same_matrix() {
    // The length between nodes i < j is written ij.
    for (layout, numbers) in [
        ("FULL_MATRIX", "9 12 13 14\n12 9 23 24 13 23\n9 34 14 24 34 -1"),
        ("UPPER_ROW", "12 13 14 23 24 34"),
        ("LOWER_ROW", "12 13 23 14 24 34"),
        ("UPPER_DIAG_ROW", "0 12 13 14 0 23 24 0 34 0"),
        ("LOWER_DIAG_ROW", "0 12 0 13 23 0 14 24 34 0"),
        ("UPPER_COL", "12 13 23 14 24 34"),
        ("LOWER_COL", "12 13 14 23 24 34"),
        ("UPPER_DIAG_COL", "0 12 0 13 23 0 14 24 34 0"),
        ("LOWER_DIAG_COL", "0 12 13 14 0 23 24 0 34 0"),
    ] {
        let graph = read(explicit("TSP", 4, layout, numbers)).graph;
        assert_eq!(graph.edge_count(), 6, "{layout}");
        for edge in graph.edges() {
            let (low, high) = (edge.from.min(edge.to), edge.from.max(edge.to));
            assert_eq!(edge.length.to_string(), format!("{}{}", graph.name(low), graph.name(high)), "{layout}");
            assert!(edge.two_way);
        }
    }
}

#[test]
fn an_asymmetric_matrix_gives_arcs() {
    assert_eq!(edges(&read(explicit("ATSP", 2, "FULL_MATRIX", "9999 1 1 9999"))), "1>2 1, 2>1 1");
    let mislabelled = read(explicit("TSP", 2, "FULL_MATRIX", "0 1 2 0"));
    assert_eq!(edges(&mislabelled), "1>2 1, 2>1 2");
    noted(&mislabelled, "not symmetric");
}

#[test]
fn each_metric_rounds_as_specified() {
    for (metric, far, length) in [
        ("EUC_2D", "1.5 2", 3),
        ("EUC_2D", "1 1", 1),
        ("CEIL_2D", "1 1", 2),
        ("MAN_2D", "1.3 -1.3", 3),
        ("MAX_2D", "1.4 -2.5", 3),
        ("ATT", "10 0", 4),
        ("ATT", "30 10", 10),
        ("EUC_3D", "2 3 6", 7),
        ("MAN_3D", "2 3 6", 11),
        ("MAX_3D", "2 3 6", 6),
        // A degree of the equator is 111.3 km, and 0.30 is half a degree.
        ("GEO", "0 1.00", 112),
        ("GEO", "0 -0.30", 56),
        ("GEO", "0.54 0", 101),
    ] {
        let origin = if metric.ends_with("3D") { "0 0 0" } else { "0 0" };
        assert_eq!(edges(&read(pair(metric, origin, far))), format!("1-2 {length}"), "{metric} {far}");
    }
    let on_earth = read(pair("GEO", "0 0", "48.00 -11.00"));
    assert_eq!(
        (on_earth.coordinate_system, position(&on_earth, "2")),
        (Some(CoordinateSystem::Geographic), Some((-11.0, 48.0)))
    );
}

#[test]
fn hamiltonian_cycle_problems_list_their_edges() {
    let header = "NAME: h\nTYPE: HCP\nDIMENSION: 3\nEDGE_DATA_FORMAT:";
    let listed = read(format!("{header} EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n2 3\n-1\nFIXED_EDGES :\n3 2\n-1\nEOF\n"));
    assert_eq!(edges(&listed), "1-2 1, 2-3 1");
    assert_eq!(listed.fixed_edges, [(listed.node("3").unwrap(), listed.node("2").unwrap())]);
    assert_eq!(edges(&read(format!("{header} ADJ_LIST\nEDGE_DATA_SECTION\n1 2 -1\n2 1 3 -1\n-1\n"))), "1-2 1, 2-3 1");
    refused(format!("{header} ADJ_LIST\nEDGE_DATA_SECTION\n1 2 -1\n"), "cut short");
    refused(format!("{header} EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n"), "cut short");
    refused(format!("{header} EDGE_LIST\nEDGE_DATA_SECTION\n1 4\n-1\n"), "line 6: \"4\" is not a node from 1 to 3");
}

#[test]
fn what_is_not_honoured_is_refused_by_name() {
    refused(explicit("CVRP", 2, "UPPER_ROW", "1"), "vehicle capacities");
    refused(explicit("TSP", 2, "UPPER_ROW", "1\nDEMAND_SECTION\n1 0"), "DEMAND_SECTION");
    refused(explicit("TSP", 2, "UPPER_ROW", "1\nTIME_WINDOW_SECTION\n1 0"), "TIME_WINDOW_SECTION");
    refused(pair("XRAY1", "0 0", "1 1"), "XRAY1");
}

#[test]
fn missing_or_bad_numbers_are_refused() {
    refused(explicit("TSP", 3, "UPPER_ROW", "1 2"), "takes 3 numbers, but there are 2");
    refused(explicit("TSP", 3, "UPPER_ROW", "1 2 3 4"), "but there are 4");
    refused(explicit("TSP", 3, "UPPER_ROW", "1 2\n-3"), "line 8: the length \"-3\" is negative");
    refused(pair("EUC_2D", "0 0", "1"), "line 7: expected a node's number and 2 coordinates");
    refused(pair("EUC_2D", "0 0", "1 1").replace("DIMENSION: 2", "DIMENSION: 3"), "lacks node 3");
}

fn names(network: &Network, nodes: &[pathvia::NodeId]) -> String {
    nodes.iter().map(|&node| network.graph.name(node)).collect()
}

#[test]
fn a_minus_one_in_an_sop_file_puts_its_column_first() {
    const MATRIX: &str = "0 5 9\n-1 0 6\n-1 -1 0";
    for numbers in [MATRIX.into(), format!("3\n{MATRIX}"), format!("3 {MATRIX}")] {
        let network = read(explicit("SOP", 3, "FULL_MATRIX", &numbers));
        assert_eq!(edges(&network), edges(&read("from,to,cost\n1,2,5\n1,3,9\n2,3,6\n")));
        let pairs: Vec<_> = network.precedences.iter().map(|&pair| names(&network, &<[_; 2]>::from(pair))).collect();
        assert_eq!(pairs, ["12", "13", "23"]);
    }
    // The dimension must not make up for a lost cell.
    refused(explicit("SOP", 3, "FULL_MATRIX", "3\n0 5 9\n-1 0 6\n-1 -1"), "takes 9 numbers, but there are 8");
    refused(explicit("SOP", 2, "FULL_MATRIX", "2\n0 1\n-2 0"), "line 9: the length \"-2\" is negative");
    refused(explicit("SOP", 2, "UPPER_ROW", "1"), "line 5: with TYPE SOP, EDGE_WEIGHT_FORMAT is FULL_MATRIX");
}

#[test]
fn the_sets_of_a_gtsp_file_are_read_or_refused_with_their_line() {
    let file = |kind: &str, sets: &str| {
        explicit(kind, 3, "FULL_MATRIX", &format!("0 1 2 1 0 3 2 3 0\nGTSP_SETS : 2\nGTSP_SET_SECTION\n{sets}"))
    };
    for (kind, edge_count) in [("GTSP", 3), ("AGTSP", 6)] {
        let network = read(file(kind, "1 3\n1 -1\n2 2 -1"));
        let sets: Vec<_> = network.node_sets.iter().map(|set| names(&network, set)).collect();
        assert_eq!((sets, network.graph.edge_count()), (vec!["31".into(), "2".into()], edge_count));
    }
    for (sets, cause) in [
        ("1 1 3 -1", "line 9: GTSP_SETS is 2, but there are 1"),
        ("1 1 3 -1\n2 2", "line 11: set 2 does not end with -1"),
        ("1 1 3 -1\n1 2 -1", "line 11: set 1 is given twice"),
        ("1 1 4 -1\n2 2 -1", "line 10: \"4\" is not a node"),
        ("1 -1\n2 2 -1", "line 10: set 1 is empty"),
        ("1 1 -1\n3 2 -1", "line 11: \"3\" is not a set"),
    ] {
        refused(file("GTSP", sets), cause);
    }
    refused(file("TSP", "1 1 3 -1\n2 2 -1"), "GTSP_SETS needs TYPE GTSP or AGTSP");
}
