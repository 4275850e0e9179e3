use super::*;

/// A chain of lines of length 1, with one value each in a column.
fn chain(column: &str, values: &[&str]) -> String {
    let rows = (0..).zip(values).map(|(x, value)| format!("\"LINESTRING ({x} 0, {} 0)\",{value}\n", x + 1));
    format!("WKT,{column}\n{}", rows.collect::<String>())
}

#[test]
fn one_way_columns_are_read_in_their_own_vocabulary() {
    for values in
        [["yes", "-1", "no"], ["1", "-1.0", ""], ["FT", "TF", "N"], ["F", "T", "B"], ["True", "reverse", "NULL"]]
    {
        assert_eq!(edges(&drawn(chain("One_Way", &values))), "1>2 1, 3>2 1, 3-4 1", "{values:?}");
    }
    let arcgis = drawn(chain("oneway", &["FT", "N", ""]));
    assert_eq!(edges(&arcgis), "1>2 1, 3-4 1");
    noted(&arcgis, "makes 1 of the 3 lines closed");
    refused(
        chain("oneway", &["T", "F"]),
        "line 2: in feature 0, counting from 0, \"oneway\" is \"T\", which could mean",
    );
    refused(chain("oneway", &["no", "sometimes"]), "which is no direction");
    assert_eq!(edges(&read_with(chain("oneway", &["T"]), &drawing(|options| options.undirected = true))), "1-2 1");
}

#[test]
fn a_column_of_doubtful_meaning_is_used_only_on_request() {
    let text = chain("DIR", &["1", "0"]);
    assert_eq!(edges(&drawn(&text)), "1-2 1, 2-3 1");
    noted(&drawn(&text), "--oneway-column");
    let named = |name: &str| drawing(|options| options.oneway_column = Some(name.into()));
    assert_eq!(edges(&read_with(&text, &named("dir"))), "1>2 1, 2-3 1");
    refused_with(&text, &named("way"), "no attribute is named \"way\"");
}

#[test]
fn a_weight_is_shared_among_the_pieces_by_length() {
    let text = "minutes;length;geom\n1,5;7;MULTILINESTRING ((0 0, 1 0, 3 0), (9 9, 9 12))\n";
    let by = |name: &str| read_with(text, &drawing(|options| options.weight = Some(name.into())));
    assert_eq!(edges(&by("minutes")), "1-2 0.25, 2-3 0.5, 4-5 0.75");
    assert_eq!(edges(&by("none")), "1-2 1, 2-3 1, 4-5 1");
    assert_eq!((total(&by("length")), total(&by("measured")), total(&drawn(text))), (7.0, 6.0, 6.0));
    assert_eq!(drawn(text).weight.as_deref(), Some("measured"));
    refused_with(
        chain("toll", &["1", ""]),
        &weight("toll"),
        "line 3: in feature 1, counting from 0, under \"toll\", the length is missing",
    );
    refused_with(chain("toll", &["1"]), &weight("tol"), "did you mean \"toll\"");
}

#[test]
fn negative_costs_and_the_no_edge_value_close_lines() {
    let text = chain("cost,reverse_cost", &["2,-1", "3,4", "5,5"]);
    let by_cost = drawing(|options| options.weight = Some("cost".into()));
    assert_eq!(edges(&read_with(&text, &by_cost)), "1>2 2, 2>3 3, 3>2 4, 3-4 5");
    assert_eq!(edges(&drawn(&text)), "1>2 1, 2-3 1, 3-4 1");
    let closed = drawing(|options| (options.weight, options.no_edge) = (Some("toll".into()), Some(999.0)));
    assert_eq!(edges(&read_with(chain("toll", &["999", "2"]), &closed)), "2-3 2");
}

#[test]
fn the_key_is_the_id_or_else_the_position() {
    assert_eq!(keys(&drawn(chain("OBJECTID", &["7", "9"]))), "7 9");
    assert_eq!(keys(&drawn(chain("Id", &["0", "0"]))), "0 1");
    assert_eq!(keys(&drawn("POINT (0 0)\nLINESTRING (0 0, 1 0, 2 0)\n")), "1 1");
}

#[test]
fn a_name_column_gives_the_streets() {
    let network = drawn(chain("ref,NAME", &["B 3,High Street", "B 3,", ","]));
    let streets: Vec<_> = network.edge_streets.iter().map(Option::as_deref).collect();
    assert_eq!(streets, [Some("High Street"), Some("B 3")]);
}
