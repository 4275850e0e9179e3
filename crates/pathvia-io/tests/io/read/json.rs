use super::*;

const NETWORKX: &str = r#"{"directed": true, "graph": {"note": "NaN \" ["},
"nodes": [{"id": "007", "pos": [1, 2]}, {"id": 12345678901234567890123, "size": NaN}, {"id": [0, 1]}],
"edges": [{"source": "007", "target": 12345678901234567890123, "key": 0, "weight": "2.5"},
{"source": [0,1], "target": "007", "key": 0, "weight": 1e2, "low": -Infinity}]}"#;

#[test]
fn ids_keep_their_spelling() {
    for text in [NETWORKX.to_owned(), NETWORKX.replace("edges", "links")] {
        assert_eq!(edges(&read(&text)), "007>12345678901234567890123 2.5, [0,1]>007 100");
        assert_eq!(position(&read(&text), "007"), Some((1.0, 2.0)));
    }
    every_cut_is_refused(NETWORKX, "cut.json");
}

#[test]
fn links_may_go_by_position_or_by_name() {
    let file = |nodes: &str, ends: &str| format!(r#"{{"nodes": [{nodes}], "links": [{{{ends}}}]}}"#);
    let (named, numbers) = (r#"{"name": "a"}, {"name": "b"}"#, r#""source": 1, "target": 0"#);
    assert_eq!(edges(&read(file(named, numbers))), "1-0 1");
    assert_eq!(edges(&read(file(named, r#""source": "b", "target": "a""#))), "b-a 1");
    assert_eq!(edges(&read(file(&named.replace("name", "id"), numbers))), "b-a 1");
    assert_eq!(edges(&read(file(r#"{"id": 1}, {"id": 0}"#, numbers))), "1-0 1");
    refused(file(r#"{"id": "1"}, {"id": "0"}"#, numbers), "could be ids or positions");
    refused(file(r#"{"name": "a"}"#, numbers), "no node at position 1");
    noted(&read(file(named, numbers)), "read as two-way");
}

#[test]
fn graphology_and_cytoscape_nest_their_attributes() {
    let graphology = r#"{"options": {"type": "mixed"}, "nodes": [{"key": "a"}, {"key": "b"}], "edges": [
        {"source": "a", "target": "b", "undirected": true, "attributes": {"weight": 2}},
        {"source": "a", "target": "b", "attributes": {"weight": 1}}]}"#;
    assert_eq!(edges(&read(graphology)), "a-b 2, a>b 1");
    let cytoscape = r#"{"directed": true, "elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}],
        "edges": [{"data": {"source": "a", "target": "b", "cost": 4}}]}}"#;
    assert_eq!(edges(&read(cytoscape)), "a>b 4");
}

#[test]
fn faults_are_refused_with_their_line() {
    refused(NETWORKX.replace("1e2", "null"), "line 4: the edge from \"[0,1]\" to \"007\" has no \"weight\"");
    refused(NETWORKX.replace("1e2", "NaN"), "line 4: the edge from \"[0,1]\" to \"007\" has a bad \"weight\"");
    refused(NETWORKX.replace("\"source\": [0,1],", ""), "line 4: this edge has no `source`");
    refused(NETWORKX.replace("\"nodes\"", "\"links\": [], \"nodes\""), "keep one");
    refused(r#"{"nodes": [], "title": 1}"#, "no matrix; its members are \"nodes\", \"title\"");
}

#[test]
fn cytoscape_ends_are_ids_whatever_their_type() {
    let networkx = r#"{"data": [], "directed": false, "multigraph": false, "elements": {
        "nodes": [{"data": {"id": "1", "value": 1}}, {"data": {"id": "0", "value": 0}}, {"data": {"id": "2", "value": 2}}],
        "edges": [{"data": {"weight": 5, "source": 2, "target": 0}}]}}"#;
    assert_eq!(edges(&read(networkx)), "2-0 5");
    let tuples = networkx.replace(r#""2", "value": 2"#, r#""(0, 1)", "value": [0, 1]"#).replace(": 2,", ": [0, 1],");
    assert_eq!(edges(&read(tuples)), "(0, 1)-0 5");
}

#[test]
fn cytoscape_may_list_nodes_and_edges_together() {
    let list = r#"[{"data": {"id": "ab", "source": "a", "target": "b", "weight": 2}}, {"data": {"id": "a"}},
        {"group": "nodes", "data": {"id": "b", "source": "a survey"}, "position": {"x": 3, "y": 4}}]"#;
    for text in [list.to_owned(), format!(r#"{{"elements": {list}}}"#)] {
        let network = read(text);
        assert_eq!((edges(&network).as_str(), position(&network, "b")), ("a-b 2", Some((3.0, 4.0))));
    }
}

#[test]
fn one_evident_list_of_edges_may_have_any_name() {
    let roads = r#"[{"from": "a", "to": "b", "distance": 2}, {"from": "b", "to": "c", "distance": 3}]"#;
    let named = format!(r#"{{"towns": [{{"name": "a"}}], "roads": {roads}}}"#);
    noted(&read(&named), "the list \"roads\" was read as the edges");
    let lines = roads.trim_matches(['[', ']']).replace("}, ", "}\n");
    for text in [named.clone(), format!(r#"{{"result": {named}}}"#), roads.into(), lines] {
        assert_eq!(edges(&read(text)), "a-b 2, b-c 3");
    }
    refused(format!(r#"{{"roads": {roads}, "rails": {roads}}}"#), "any of the lists \"roads\", \"rails\"");
    refused(format!(r#"{{"old": {named}, "new": {named}}}"#), "keep one graph");
}

#[test]
fn nodes_may_be_bare_or_keyed_and_edges_may_be_tuples() {
    let tuples = r#"{"directed": true, "nodes": ["a", "b"], "edges": [["a", "b", 2], ["b", "a", {"weight": 3}]]}"#;
    assert_eq!(edges(&read(tuples)), "a>b 2, b>a 3");
    refused(tuples.replace("2]", "2, 7]"), "must be [from, to] or [from, to, length]");
    let keyed = r#"{"graph": {"directed": true, "nodes": {"a": {"label": "Mill"}, "b": {}},
        "edges": [{"source": "a", "target": "b"}]}}"#;
    assert_eq!(edges(&read(keyed)), "a>b 1");
    assert!(read(keyed).node("Mill").is_ok());
}

#[test]
fn in_networkx_the_members_of_an_edge_do_not_set_its_direction() {
    let text = r#"{"directed": true, "multigraph": false, "graph": {}, "nodes": [{"id": "a"}, {"id": "b"}],
        "edges": [{"weight": 1, "directed": false, "source": "a", "target": "b"}]}"#;
    assert_eq!(edges(&read(text)), "a>b 1");
    assert_eq!(edges(&read(text.replace(r#""directed": false"#, r#""undirected": "maybe""#))), "a>b 1");
    assert_eq!(edges(&read(text.replace(r#""directed": false"#, r#""data": {"weight": 9}"#))), "a>b 1");
    assert_eq!(edges(&read(text.replace(r#""multigraph": false,"#, ""))), "a-b 1");
}
