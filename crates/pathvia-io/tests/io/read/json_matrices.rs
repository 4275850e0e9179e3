use pathvia_io::Format;

use super::*;

const ROWS: &str = "[[0, 4, null],\n[5, 0, 3],\n[9, 2, 0]]";
const EDGES: &str = "1>2 4, 2>1 5, 2>3 3, 3>1 9, 3>2 2";

fn as_format(format: Format) -> ReadOptions {
    options(|options| options.format = Some(format))
}

fn sorted_edges(network: &Network) -> String {
    let edges = edges(network);
    let mut edges: Vec<_> = edges.split(", ").collect();
    edges.sort_unstable();
    edges.join(", ")
}

#[test]
fn rows_may_be_bare_or_in_the_answer_of_a_service() {
    for text in [
        ROWS.into(),
        ROWS.replace("null", "Infinity"),
        ROWS.replace("null", "\"NA\""),
        format!(r#"{{"code": "Ok", "durations": {ROWS}}}"#),
        format!(r#"{{"distance_matrix": {ROWS}, "locations": [[8, 47], [9, 48]], "depot": 0}}"#),
        format!(r#"{{"sources_to_targets": {{"durations": {ROWS}}}, "units": "kilometers"}}"#),
    ] {
        let network = read(&text);
        assert_eq!((network.format, edges(&network).as_str()), (Some(Format::Matrix), EDGES));
        every_cut_is_refused(&text, "cut.json");
    }
}

#[test]
fn distances_come_before_durations() {
    let text = r#"{"durations": [[0, 60], [70, 0]], "distances": [[0, 900], [800, 0]]}"#;
    assert_eq!(edges(&read(text)), "1>2 900, 2>1 800");
    noted(&read(text), "--weight could choose \"durations\"");
    for name in ["durations", "duration", "time"] {
        assert_eq!(edges(&read_with(text, &weight(name))), "1>2 60, 2>1 70");
    }
    assert_eq!(edges(&read_with(text, &weight("none"))), "1>2 1, 2>1 1");
    refused_with(text, &weight("toll"), "named \"toll\"");
}

#[test]
fn valhalla_writes_each_cell_as_an_object() {
    let text = r#"{"sources": [[{"lat": 47, "lon": 8}, {"lat": 48, "lon": 9}]],
        "targets": [[{"lat": 47, "lon": 8}, {"lat": 48, "lon": 9}]], "sources_to_targets": [
        [{"distance": 0, "time": 0, "from_index": 0, "to_index": 0}, {"distance": 1.5, "time": 90, "from_index": 0, "to_index": 1}],
        [{"distance": null, "time": null, "from_index": 1, "to_index": 0}, {"distance": 0, "time": 0, "from_index": 1, "to_index": 1}]]}"#;
    for text in [text.to_owned(), text.replace(r#"[[{"lat"#, r#"[{"lat"#).replace("9}]]", "9}]")] {
        assert_eq!((edges(&read(&text)).as_str(), position(&read(&text), "2")), ("1>2 1.5", Some((9.0, 48.0))));
        assert_eq!(edges(&read_with(&text, &weight("durations"))), "1>2 90");
    }
    refused(text.replacen("\"to_index\": 1", "\"to_index\": 0", 1), "line 3: in row 1, column 2, `to_index` is not 1");
}

#[test]
fn sources_and_destinations_are_matched_by_place() {
    let answer = |sources: [u8; 2], destinations: [u8; 2], rows: &str| {
        let list = |places: [u8; 2]| places.map(|x| format!(r#"{{"location": [{x}, 47]}}"#)).join(",");
        read(format!(
            r#"{{"durations": {rows}, "sources": [{}], "destinations": [{}]}}"#,
            list(sources),
            list(destinations)
        ))
    };
    assert_eq!(edges(&answer([7, 8], [9, 10], "[[1, 2], [3, 4]]")), "1>3 1, 1>4 2, 2>3 3, 2>4 4");
    assert_eq!(edges(&answer([7, 8], [8, 7], "[[5, 0], [0, 6]]")), "1>2 5, 2>1 6");
    assert_eq!(edges(&answer([7, 7], [7, 7], "[[0, 0], [0, 0]]")), "1>2 0, 2>1 0");
    refused(r#"{"durations": [[0, 1, 2]]}"#, "nothing says which nodes they stand for");
}

#[test]
fn a_list_may_name_the_nodes() {
    let pandas = r#"{"columns": ["a", "b"], "index": ["a", "b"], "data": [[0, 1], [2, 0]]}"#;
    assert_eq!(edges(&read(pandas)), "a>b 1, b>a 2");
    refused(pandas.replace("\"b\"", "\"a\""), "repeats");
    refused(pandas.replacen("\"b\"", "\"c\"", 1), "no matrix");
}

#[test]
fn transpose_and_no_edge_apply() {
    let transposed = read_with(ROWS, &options(|options| options.transpose = true));
    assert_eq!(sorted_edges(&transposed), "1>2 5, 1>3 9, 2>1 4, 2>3 2, 3>2 3");
    assert_eq!(edges(&read_with(ROWS.replace("null", "-1"), &options(|options| options.no_edge = Some(-1.0)))), EDGES);
    refused_with("digraph { a -> b }", &options(|options| options.transpose = true), "--transpose is for a matrix");
}

#[test]
fn narrow_rows_that_could_be_edges_are_not_guessed_at() {
    let text = "[[1, 2, 5], [2, 3, 4], [1, 3, 7]]";
    refused(text, "could be a matrix or edges");
    assert_eq!(edges(&read_with(text, &as_format(Format::EdgeList))), "1-2 5, 2-3 4, 1-3 7");
    assert_eq!(edges(&read_with(text, &as_format(Format::Matrix))), "1>2 2, 1>3 5, 2>1 2, 2>3 4, 3>1 1, 3>2 3");
    assert_eq!(edges(&read(r#"[["a", "b", 5]]"#)), "a-b 5");
}

#[test]
fn faults_are_refused_with_their_line() {
    refused(ROWS.replace("5, 0, 3", "5, 0"), "line 2: row 2 has 2 cells, but the first row has 3");
    refused(ROWS.replace('9', "-9"), "line 3: in row 3, column 1, the length \"-9\" is negative");
    refused(r#"{"code": "NoTable", "message": "No table found"}"#, "but a message: \"No table found\"");
}
