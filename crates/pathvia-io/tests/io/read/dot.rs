use super::*;

const TOWN: &str = r#"/* a remark */ DiGraph "the " + "town" {
  rankdir = LR; node [shape=box, label="\N"]
  edge [weight=2]
  a:east -> "b \"1\"" -> <c> // a chain
  subgraph cluster { edge [weight=3]; d -> { e f } }
  f, e -> a [color=red; weight="1.5"] [style=bold]
  -1.5->a [weight=1e-05]
  a [label="Depot", pos="1,2!"]
}"#;

#[test]
fn chains_subgraphs_and_scoped_defaults() {
    let network = read(TOWN);
    assert_eq!(edges(&network), "a>b \"1\" 2, b \"1\">c 2, d>e 3, d>f 3, f>a 1.5, e>a 1.5, -1.5>a 0.00001");
    assert_eq!((network.graph.node_count(), position(&network, "Depot")), (7, Some((1.0, 2.0))));
    every_cut_is_refused(TOWN, "cut.dot");
}

#[test]
fn a_strict_graph_merges_repeats() {
    let body = "graph { a--b [weight=1]; b -- a [weight=5] }";
    assert_eq!(edges(&read(body)), "a-b 1, b-a 5");
    assert_eq!(edges(&read(format!("strict {body}"))), "a-b 5");
}

#[test]
fn edges_go_as_their_arrows_are_drawn() {
    let network = read("digraph { a -> b [dir=both]; b -> c [dir=back]; c -> d [dir=none]; d -> a }");
    assert_eq!(edges(&network), "a-b 1, c>b 1, c-d 1, d>a 1");
    noted(&network, "arrows");
}

#[test]
fn faults_are_refused_with_their_line() {
    refused("graph {\na -> b }", "line 2: the edges of a graph are written `--`");
    refused("graph { a -- b [cost=1]\nb -- c }", "line 2: the edge from \"b\" to \"c\" has no \"cost\"");
    refused("graph { a -- New-York }", "put a name with such signs in quotes");
    refused("graph { a -- gate-1 }", "put a name with such signs in quotes");
    refused("graph { a } graph { b }", "one graph");
}

#[test]
fn len_is_the_length_and_weight_is_not_beside_it() {
    let text = "graph { a -- b [len=1, weight=10]; b -- c [len=1, weight=10]; a -- c [len=9, weight=1] }";
    assert_eq!(edges(&read(text)), "a-b 1, b-c 1, a-c 9");
    assert_eq!(read(text).weight.as_deref(), Some("len"));
    assert_eq!(edges(&read_with(text, &weight("weight"))), "a-b 10, b-c 10, a-c 1");
    assert_eq!(edges(&read("graph { a -- b [len=2, weight=3, distance=40] }")), "a-b 40");
}

#[test]
fn len_and_weight_default_to_one() {
    let network = read("graph { a -- b; b -- c; a -- c [len=9] }");
    assert_eq!(edges(&network), "a-b 1, b-c 1, a-c 9");
    noted(&network, "\"len\" is missing on 2 of the edges, and is 1 there by default");
    assert_eq!(edges(&read("digraph { r -> a; r -> b [weight=2] }")), "r>a 1, r>b 2");
    assert_eq!(edges(&read("graph { a -- b; edge [len=3]; b -- c; c -- d [len=\"\"] }")), "a-b 1, b-c 3, c-d 1");
}
