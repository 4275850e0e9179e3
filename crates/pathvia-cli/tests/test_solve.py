"""Every query option, against plain enumeration and known answers."""

import csv
import itertools
import json

import networkx as nx
import pytest

TOWN = "solve town.csv --undirected"
WEST_BANK = {"Depot", "Orchard", "Windmill", "Farm", "Brewery", "Garage", "Chapel", "School", "Bakery", "Market"}


def town(pathvia):
    graph = nx.Graph()
    for row in csv.DictReader(pathvia.read("town.csv").splitlines()):
        graph.add_edge(row["from"], row["to"], weight=int(row["length"]))
    return graph


def takes(path, *ends):
    return any(set(step) == set(ends) for step in itertools.pairwise(path))


def visits_in_order(path, *stops):
    return [node for node in path if node in stops] == list(stops)


@pytest.mark.parametrize(
    ("options", "allows"),
    [
        ("", lambda path: True),
        ("--via Farm --via Chapel,Depot,Farm", lambda path: {"Farm", "Chapel"} <= set(path)),
        ("--via Chapel,Garage --ordered", lambda path: visits_in_order(path, "Chapel", "Garage")),
        ("--one-of Windmill,Orchard --one-of Farm,Garage", lambda path: "Orchard" in path and "Garage" in path),
        ("--via-edge Garage,Brewery", lambda path: takes(path, "Garage", "Brewery")),
        ("--avoid School --avoid Brewery", lambda path: not {"School", "Brewery"} & set(path)),
        ("--avoid-edge Market,School", lambda path: not takes(path, "Market", "School")),
        ("--via-all --avoid Bakery", lambda path: set(path) == WEST_BANK - {"Bakery"}),
    ],
)
def test_each_option_agrees_with_enumeration(pathvia, options, allows):
    graph = town(pathvia).subgraph(WEST_BANK)
    pathvia.write("west.csv", "".join(f"{a},{b},{length}\n" for a, b, length in graph.edges(data="weight")))
    paths = filter(allows, nx.all_simple_paths(graph, "Depot", "Market"))
    costs = sorted(nx.path_weight(graph, path, "weight") for path in paths)

    answer = pathvia.json(f"solve west.csv --undirected --from Depot --to Market --best 3 {options}")

    assert (answer["status"], answer["complete"]) == ("optimal", True)
    assert [ranked["cost"] for ranked in answer["paths"]] == costs[:3]
    assert all(allows(ranked["path"]) for ranked in answer["paths"])
    assert answer["paths"][0].items() <= answer.items()


def test_a_free_end_stops_at_the_last_required_node(pathvia):
    answer = pathvia.json(f"{TOWN} --from Depot --via Lighthouse")
    assert answer["cost"] == nx.shortest_path_length(town(pathvia), "Depot", "Lighthouse", "weight")
    assert answer["path"][-1] == "Lighthouse"


@pytest.mark.parametrize(
    ("edges", "elementary", "with_revisits"),
    [("a,b,1 b,c,1 a,c,3", 5, 4), ("a,b,1 b,c,1 a,c,1 hub,a,0 hub,b,0 hub,c,0", 2, 0)],
)
def test_a_round_trip_takes_no_shortcut_through_a_visited_node(pathvia, edges, elementary, with_revisits):
    pathvia.write("graph.csv", "\n".join(["from,to,cost", *edges.split()]))
    command = "solve graph.csv --undirected --from a --round-trip --via-all"
    assert pathvia.json(command)["cost"] == elementary
    assert pathvia.json(command, "--revisit")["cost"] == with_revisits


@pytest.mark.parametrize(("start", "cost"), [("a", 5), ("b", 6)])
def test_a_path_through_a_matrix_keeps_its_ends(pathvia, start, cost):
    pathvia.write("matrix.csv", ",a,b,c,d\na,0,1,3,3\nb,1,0,2,2\nc,3,2,0,2\nd,3,2,2,0\n")
    answer = pathvia.json(f"solve matrix.csv --from {start} --to d --via-all")
    assert (answer["cost"], answer["path"][0], answer["path"][-1]) == (cost, start, "d")


def test_a_star_has_no_path_through_a_third_leaf(pathvia):
    pathvia.write("star.csv", "from,to\nhub,a\nhub,b\nhub,c\n")
    command = "solve star.csv --undirected --from a --to b --via c"

    answer = pathvia.json(command, code=3)

    assert (answer["status"], answer["cost"], answer["path"]) == ("infeasible", None, None)
    assert '"hub"' in answer["reason"]
    cause = {"kind": "dead_end", "nodes": ["c"], "groups": [], "edges": [], "bottleneck": "hub", "revisit_cost": 4}
    assert {name: answer["cause"][name] for name in cause} == cause
    text = pathvia.run(command, code=3).stdout
    assert answer["reason"] in text
    assert "--revisit" in text
    assert pathvia.json(command, "--revisit")["path"] == ["a", "hub", "c", "hub", "b"]


def test_the_text_marks_stops_and_lists_legs(pathvia):
    pathvia.write("graph.csv", "from,to,cost\na,b,0.1\nb,c,0.2\nc,d,4\na,d,1\n")
    status, *rest = pathvia.run("solve graph.csv --from a --to d --via c").stdout.splitlines()
    assert status.startswith("Status  optimal")
    assert rest == [
        "Cost    4.3 (cost, 3 edges)",
        "Path    [a] > b > [c] > [d]",
        "",
        "Leg  From  To  Edges  Cost  Total",
        "  1  a     c       2   0.3    0.3",
        "  2  c     d       1     4    4.3",
    ]


def test_a_long_path_is_shortened_unless_asked_for_in_full(pathvia):
    pathvia.write("chain.csv", "from,to\n" + "".join(f"n{node},n{node + 1}\n" for node in range(100)))
    command = "solve chain.csv --from n0 --to n100 --via n30"
    assert "[n0] > (29 nodes) > [n30] > (69 nodes) > [n100]" in pathvia.run(command).stdout
    assert "n29 > [n30] > n31" in pathvia.run(command, "--full").stdout


def test_edges_tell_parallel_ones_apart_and_integers_stay_integers(pathvia):
    pathvia.write("graph.csv", "id,source,target,cost\nslow,a,b,7\nfast,a,b,2\nlast,b,c,3\n")
    printed = pathvia.run("solve graph.csv --from a --to c --json").stdout
    assert '"cost":5,"lower_bound":5,"gap":0,' in printed
    assert json.loads(printed)["edges"][0] == {"from": "a", "to": "b", "cost": 2, "index": 1, "key": "fast"}


def test_labels_stand_for_ids_in_the_query_and_in_the_reason(pathvia):
    pathvia.write("graph.csv", "from,to\n1,2\n2,3\n4,3\n")
    pathvia.write("nodes.csv", 'id,label\n1,Salem\n2,"Portland, OR"\n3,Bend\n4,Eugene\n')
    command = "solve graph.csv --node-table nodes.csv --from Salem --to Bend --via"
    answer = pathvia.json(command, '"Portland, OR",Salem')
    assert (answer["path"], answer["labels"]["2"]) == (["1", "2", "3"], "Portland, OR")
    answer = pathvia.json(command, "Eugene", code=3)
    assert answer["cause"]["nodes"] == ["4"]
    assert '"Eugene"' in answer["reason"]


def test_the_graph_may_come_on_standard_input(pathvia):
    assert pathvia.json("solve - --from a --to b", input="from,to,cost\na,b,3\n")["cost"] == 3


def test_a_relaxation_has_a_bound_and_no_path(pathvia):
    command = f"{TOWN} --from Depot --to Station --via Windmill,Harbour"
    relaxed = pathvia.json(f"{command} --method q3 --relax --big-m 100000")
    assert (relaxed["status"], relaxed["path"]) == ("relaxed", None)
    assert 0 < relaxed["lower_bound"] <= pathvia.json(command)["cost"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--to Station", "--from"),
        ("--from Depot --via Bakry", 'no node is named "Bakry"; did you mean "Bakery"?'),
        ("--from Depot --via Park --avoid Park", '"Park" is both required and avoided'),
        ("--from Depot --to Park --round-trip", 'a round trip from "Depot" cannot end at "Park"'),
        ("--from Depot --via-edge Depot,Park", "the graph has none"),
        ("--from Depot --via-edge Depot", "an edge is two names"),
        ("--from Depot --via '\"Park,Beach'", "a quote is not closed"),
        ("--from Depot --via --revisit", "--via"),
        ("--from Depot --best 2 --revisit", "`best` and `revisit` do not combine"),
        ("--from Depot --best 0", "at least 1"),
        ("--from Depot --time-limit -1", "a number of seconds"),
        ("--from Depot --time-limit nan", "a number of seconds"),
        ("--from Depot --gap 5", "a fraction from 0 to 1"),
        ("--from Depot --relax", "q2 and q3"),
        ("--from Depot --weight time", '"time"'),
    ],
)
def test_bad_usage_is_refused_with_its_cause(pathvia, options, message):
    assert message in pathvia.refusal(f"{TOWN} --json {options}")


def test_a_bad_graph_is_refused_with_file_and_line(pathvia):
    pathvia.write("graph.csv", "from,to,cost\na,b,1\nb,c,-2\n")
    assert "graph.csv, line 3" in pathvia.refusal("solve graph.csv --from a")


def test_standard_input_serves_one_file_only(pathvia):
    assert "only one" in pathvia.refusal("solve - --from a --via-file -")


def test_avoiding_an_edge_that_is_not_there_is_noted(pathvia):
    result = pathvia.run(f"{TOWN} --from Depot --to Park --avoid-edge Depot,Park")
    assert 'there is no edge from "Depot" to "Park" to avoid' in result.stderr


def test_names_cannot_steer_the_terminal(pathvia, awkward_names):
    colour = {"CLICOLOR_FORCE": "1"}
    for command in ["solve awkward.json --query awkward-query.json", "info awkward.json"]:
        assert "\x07" not in pathvia.run(command, env=colour).stdout
    assert r"[\u{1b}[31mred\u{7}]" in pathvia.run("solve awkward.json --query awkward-query.json").stdout
    assert "\x1b" not in pathvia.refusal("solve awkward.json --from", "\x1b[31mred")


def test_no_path_hints_at_undirected_only_where_that_helps(pathvia):
    pathvia.write("graph.csv", "from,to,distance\nA,B,10\nA,C,1\nA,D,11\nB,C,9\nB,D,1\nC,D,10\nE,F,1\n")
    result = pathvia.run("solve graph.csv --from A --to D --via B,C")
    assert "Cost    29 " in result.stdout
    assert "no row has a way back; --undirected" in result.stderr
    hint = "the table's edges are one-way; with --undirected there is a path"
    assert f"Hint    {hint}" in pathvia.run("solve graph.csv --from A --round-trip --via B,C", code=3).stdout
    assert hint in pathvia.json("solve graph.csv --from D --to A", code=3)["notes"]
    for hopeless in ("--from A --to F", "--from E --round-trip --via F"):
        assert "--undirected" not in pathvia.run(f"solve graph.csv {hopeless}", code=3).stdout


def test_the_cost_says_when_it_counts_hops_beside_numbers(pathvia):
    pathvia.write("graph.csv", "from,to,capacity,year\nA,B,10,1999\n")
    assert "Cost    1 (hops, not capacity or year, 1 edge)" in pathvia.run("solve graph.csv --from A --to B").stdout
    pathvia.write("graph.csv", "from,to\nA,B\n")
    assert "Cost    1 (1 edge)" in pathvia.run("solve graph.csv --from A --to B").stdout
