use super::*;

fn joined(lines: &[&str], reach: f64) -> Network {
    read_with(wkt(lines), &drawing(|options| options.join_within = Some(reach)))
}

#[test]
fn lines_join_at_a_shared_vertex_and_not_where_they_only_cross() {
    assert_eq!(edges(&drawn(wkt(&["0 0, 4 0, 8 0", "4 -3, 4 -0, 4 3"]))), "1-2 4, 2-3 4, 4-2 3, 2-5 3");
    let bridge = drawn(wkt(&["0 0, 8 0", "4 -3, 4 3"]));
    assert_eq!((edges(&bridge).as_str(), bridge.notes.len()), ("1-2 8, 3-4 6", 0));
}

#[test]
fn repeated_vertices_and_heights_make_no_edges() {
    assert_eq!(edges(&drawn("LINESTRING Z (0 0 1, 0 0 2, 3 4 9)\nLINESTRING (7 7, 7 7)\n")), "1-2 5");
    refused(wkt(&["1 1, 1 1"]), "has no length");
}

#[test]
fn a_loose_end_is_reported_with_a_tolerance_that_joins_it() {
    // The second line stops 1.1 m north of the first.
    let text = wkt(&["8 47, 8.002 47", "8.001 47.00001, 8.001 47.001"]);
    noted(
        &read(&text),
        "1 of the lines' ends nearly touch another line but are not joined to it, as at 47.000010,8.001000",
    );
    noted(&read(&text), "--join-within 2 joins them");
    let counts = |reach: f64| {
        let network = read_with(&text, &options(|options| options.join_within = Some(reach)));
        (network.graph.edge_count(), network.notes.iter().any(|note| note.contains("nearly touch")))
    };
    assert_eq!([counts(1.0), counts(2.0)], [(2, true), (3, false)]);
    refused_with(&text, &options(|options| options.join_within = Some(-1.0)), "0 or more");
}

#[test]
fn the_tolerance_is_in_metres_both_ways() {
    // At 60 degrees north these ends are 1.1 m apart, though twice that along a meridian.
    let network =
        |gap: &str| read_with(wkt(&["10 60, 9 60", gap]), &options(|options| options.join_within = Some(1.5)));
    assert_eq!(network("10.00002 60, 11 60").graph.node_count(), 3);
    assert_eq!(network("10 60.00002, 10 61").graph.node_count(), 4);
}

#[test]
fn an_end_moves_onto_the_line_that_it_misses_or_overshoots() {
    for end in ["4 0.5", "4 0", "4 -0.5"] {
        assert_eq!(edges(&joined(&["10 0, 0 0", &format!("4 5, {end}")], 1.0)), "1-2 6, 2-3 4, 4-2 5");
    }
    let two = joined(&["10 0, 0 0", "2 5, 2 0.5", "7 5, 7 0.5"], 1.0);
    assert_eq!(edges(&two), "1-2 3, 2-3 5, 3-4 2, 5-3 5, 6-2 5");
}

#[test]
fn a_crossroads_of_four_loose_ends_becomes_one_node() {
    let network = joined(&["-9 0, -0.2 0.1", "-0.2 0.2, 0 9", "9 0, 0.2 -0.1", "0.2 -0.2, 0 -9"], 1.0);
    assert_eq!((network.graph.node_count(), network.graph.edge_count()), (5, 4));
    assert_eq!(network.graph.steps_from(network.node("2").unwrap()).count(), 4);
}

#[test]
fn joining_leaves_short_lines_and_bridges_alone_and_closes_rings() {
    assert_eq!(edges(&joined(&["0 0, 5 0, 10 0", "5 0, 5 0.5"], 1.0)), "1-2 5, 2-3 5, 2-4 0.5");
    assert_eq!(joined(&["0 0, 10 0", "5 -5, 5 0.1", "5 0.1, 5 5"], 1.0).graph.edge_count(), 3);
    assert_eq!(joined(&["0 0, 9 0, 9 9, 0 9, 0 0.5"], 1.0).graph.node_count(), 4);
}

#[test]
fn ends_that_differ_by_rounding_are_joined_though_other_lines_share_them() {
    let lines = ["-9 0, 0 0", "0 9, 0 0", "9 0, 1e-9 0", "0 -9, 1e-9 0"];
    noted(&drawn(wkt(&lines)), "nearly touch");
    assert_eq!(joined(&lines, 0.01).graph.node_count(), 5);
}

#[test]
fn a_tolerance_that_takes_in_everything_is_refused() {
    let lines: Vec<_> = (0..2000).map(|x| format!("{x} 0, {x} 1")).collect();
    let lines: Vec<_> = lines.iter().map(String::as_str).collect();
    refused_with(wkt(&lines), &drawing(|options| options.join_within = Some(1e6)), "lower --join-within");
}

#[test]
fn lines_that_are_cut_at_the_antimeridian_stay_joined() {
    let network = read(wkt(&["179.99 0, 180 0", "-180 0, -179.99 0"]));
    assert_eq!((network.graph.node_count(), total(&network).round()), (3, 2226.0));
}
