"""Free ends, order, trails, budgets, backups and single edges, on Python's own graphs and against NetworkX."""

import os
import pickle
from itertools import combinations, pairwise
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import pathvia

COLUMNS = ["source", "target", "weight", "delay", "ducts", "paved"]
ROWS = [
    (0, 1, 1, 9.0, ["x"], True),
    (0, 1, 4, 1.0, [], False),
    (1, 2, 2, 2.5, ["y"], False),
    (2, 5, 1, 3.0, ["z"], True),
    (0, 3, 3, 2.0, ["x", "w"], False),
    (3, 2, 1, 1.0, [], False),
    (3, 4, 6, 1.0, [], True),
    (4, 5, 2, 2.0, [], False),
    (2, 4, 2, 7.0, [], False),
]


def edge_list():
    return [(row[0], row[1], dict(zip(COLUMNS[2:], row[2:], strict=True))) for row in ROWS]


@pytest.fixture
def network():
    return nx.MultiGraph(edge_list())


def total(network, edges, name="weight"):
    return sum(network.edges[edge][name] for edge in edges)


def cheapest(network, allows, sources=(0,), targets=(5,)):
    paths = (path for source in sources for path in nx.all_simple_edge_paths(network, source, set(targets)))
    return min(total(network, path) for path in paths if allows(path))


def nodes_of(path):
    return [path[0][0], *(edge[1] for edge in path)]


def is_before(path, first, second):
    nodes = nodes_of(path)
    return first in nodes and second in nodes[nodes.index(first) :]


@pytest.mark.parametrize(
    ("options", "allows"),
    [
        ({"before": [(4, 2)]}, lambda path: is_before(path, 4, 2)),
        ({"one_of": [[2], [3]], "ordered_groups": True}, lambda path: is_before(path, 2, 3)),
        ({"via": [3], "exactly_one_of": [{2, 3}]}, lambda path: {2, 3} & set(nodes_of(path)) == {3}),
        ({"via_edges": [(1, 0, 1)]}, lambda path: (0, 1, 1) in path),
        ({"avoid_edges": [(0, 1, 0), (0, 3)]}, lambda path: (0, 1, 1) in path),
        ({"via_edge_ids": [1]}, lambda path: (0, 1, 1) in path),
        ({"via_edges_where": {"delay": 7}}, lambda path: {(2, 4, 0), (4, 2, 0)} & set(path)),
    ],
)
def test_rules_on_a_multigraph(network, options, allows):
    route = pathvia.solve(network, 0, 5, **options)
    assert (route.status, route.cost) == ("optimal", cheapest(network, allows))
    assert allows(route.edges)


def test_free_ends(network):
    route = pathvia.solve(network, from_one_of=[0, 1], to_one_of={4, 5})
    assert route.cost == cheapest(network, lambda path: True, (0, 1), (4, 5))
    assert pathvia.solve(network, from_anywhere=True, round_trip=True).cost == 5
    with pytest.raises(pathvia.QueryError, match="no source"):
        pathvia.solve(network, target=5)


def test_every_edge_costs_what_matching_the_odd_nodes_says(network):
    odd = [node for node, degree in network.degree if degree % 2]
    distances = nx.Graph(
        [(*ends, {"weight": nx.dijkstra_path_length(network, *ends)}) for ends in combinations(odd, 2)]
    )
    route = pathvia.solve(network, 0, via_all_edges=True, round_trip=True, revisit=True)
    assert route.cost == network.size("weight") + total(distances, nx.min_weight_matching(distances))
    assert pathvia.solve(network, 0, via_all_edges=True, round_trip=True, trail=True).status == "infeasible"


@pytest.mark.parametrize("kind", ["networkx", "pandas", "list", "pickle", "prepared"])
def test_each_kind_of_graph_serves_its_columns(network, kind, tmp_path):
    data = {"pandas": pd.DataFrame(ROWS, columns=COLUMNS), "list": edge_list()}.get(kind, network)
    graph = pathvia.Graph(data, undirected=True)
    if kind == "pickle":
        graph = pickle.loads(pickle.dumps(graph))
    if kind == "prepared":
        graph.save(tmp_path / "g.pvg")
        graph = pathvia.read(tmp_path / "g.pvg")
    route = pathvia.solve(graph, 0, 5, via=[1], budgets={"delay": 7})
    assert route.cost == cheapest(network, lambda path: 1 in nodes_of(path) and total(network, path, "delay") <= 7)
    assert route.budgets == {"delay": pathvia.Budget(name="delay", limit=7, used=6.5, backup_used=None)}
    assert pathvia.solve(graph, 0, via_edges_where="paved", revisit=True).cost == 12
    assert [pathvia.solve(graph, 0, 5, backup="edge", risk_groups=name).cost for name in (None, "ducts")] == [12, 15]


def test_a_graph_keeps_the_columns_as_they_were(network):
    frame = pd.DataFrame(ROWS, columns=COLUMNS)
    graphs = [pathvia.Graph(network), pathvia.Graph(frame)]
    nx.set_edge_attributes(network, 0, "delay")
    frame.loc[:, "delay"] = 0
    assert [pathvia.solve(graph, 0, 1, budgets={"delay": 5}).cost for graph in graphs] == [4, 4]


def test_hidden_and_reversed_edges_keep_their_own_cells():
    rows = [(0, 1, {"weight": None, "toll": -1}), (0, 1, {"weight": 1, "toll": 3})]
    assert pathvia.solve(rows, 0, 1, budgets={"toll": 9}).budgets["toll"].used == 3
    names = ["source", "target", "cost", "reverse_cost", "time", "reverse_time"]
    frame = pd.DataFrame([(0, 1, -1, -1, 0, 0), (0, 1, 1, 2, 3, 4)], columns=names)
    assert [pathvia.solve(frame, *ends, budgets={"time": 9}).budgets["time"].used for ends in [(0, 1), (1, 0)]] == [
        3,
        4,
    ]


def test_a_backup_is_a_path_of_the_callers_nodes_also_after_a_pickle(network):
    route = pathvia.solve(network, 0, 5, backup="node", backup_via=[4], budgets={"hops": 3})
    for copy in (route, pickle.loads(pickle.dumps(route))):
        assert (copy.cost, copy.paths[0].cost, copy.backup.cost, copy.shared_edges) == (15, 4, 11, 0)
        assert (copy.path, copy.backup.stops) == ([0, 1, 2, 5], [0, 4, 5])
        assert copy.backup.edges == [(*ends, 0) for ends in pairwise([0, 3, 4, 5])]
        assert copy.budgets["hops"].backup_used == 3
    assert pathvia.solve(network, 0, 5).backup is None


def test_causes_are_in_the_callers_terms(network):
    def cause(**options):
        return pathvia.solve(network, 0, 5, **options).cause

    assert cause(budgets={"hops": 2}).budgets == [pathvia.Shortfall(name="hops", limit=2, needed=3, is_least=True)]
    assert cause(backup="node", avoid_edges=[(3, 4)]).shared_node == 2
    assert cause(backup="edge", avoid=[4]).shared_edge == (2, 5, 0)
    assert cause(before=[(4, 1)]).pairs == [(4, 1)]


def test_edges_that_are_cut_off_are_skipped(network):
    network.add_edge(8, 9, key="far", weight=1)
    route = pathvia.solve(network, 0, via_edges=[(8, 9, "far"), (2, 5)], skip_unreachable=True)
    assert (route.cost, route.skipped_edges) == (4, [(8, 9, "far")])


def test_a_tables_ids_are_its_labels_or_its_column_of_ids_and_never_a_guess():
    frame = pd.DataFrame({"id": ["ridge", "valley"], "source": 0, "target": 1, "cost": [1, 5]})
    for table, ids in [(frame, ["valley"]), (frame, [1]), (frame.set_index("id"), ["valley"])]:
        assert pathvia.solve(table, 0, 1, via_edge_ids=ids).cost == 5
    with pytest.raises(pathvia.QueryError, match="make that column the index"):
        pathvia.solve(frame.assign(id=[1, 2]), 0, 1, via_edge_ids=[1])


def test_a_bad_cell_is_named(network, tmp_path):
    del network.edges[2, 4, 0]["delay"]
    with pytest.raises(pathvia.GraphError, match='from "2" to "4" has no "delay"'):
        pathvia.solve(network, 0, 5, budgets={"delay": 9})
    (tmp_path / "g.csv").write_text("from,to,cost,delay\na,b,1,2\nb,c,1,-2\n")
    with pytest.raises(pathvia.ReadError) as refusal:
        pathvia.solve(tmp_path / "g.csv", "a", "c", budgets={"delay": 9})
    assert (refusal.value.file, refusal.value.line) == (str(tmp_path / "g.csv"), 3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"budgets": [("hops", 3)]}, "a mapping"),
        ({"budgets": {"hops": float("nan")}}, "0 or more"),
        ({"backup": True}, '"node" or "edge"'),
        ({"before": [{1, 2}]}, "a set has no order"),
        ({"before": [(1, 2, 3)]}, "a pair"),
        ({"to_one_of": []}, "at least one node"),
        ({"via_edge_ids": "ridge"}, "a list of ids"),
        ({"via_edges": [(0, 1, 7)]}, "the keys there are 0, 1"),
        ({"via_edges_where": 3}, "COLUMN=VALUE"),
        ({"backup": "edge", "weight": lambda source, target, data: 1}, "tells parallel edges apart"),
    ],
)
def test_bad_arguments_raise(network, options, message):
    with pytest.raises(pathvia.QueryError, match=message):
        pathvia.solve(network, 0, 5, **options)


def test_many_queries_add_to_the_common_budgets_and_resume(network, tmp_path):
    queries = [{"from_one_of": [1, 3]}, {"budgets": {"delay": 5}}, {"backup": "edge"}]
    for expected_runs in (3, 0):
        solved = []
        routes = pathvia.solve_many(
            network, queries, source=0, target=5, budgets={"hops": 3}, output=tmp_path / "out", progress=solved.append
        )
        assert ([route.cost for route in routes], len(solved)) == ([2, 11, 15], expected_runs)
        assert (list(routes[1].budgets), routes[2].backup.cost + routes[2].paths[0].cost) == (["delay", "hops"], 15)


def test_a_pickle_of_version_3_keeps_its_columns(network):
    sample = Path(__file__).parent / "snapshots/graph-4.pickle"
    if not sample.exists() and os.environ.get("UPDATE_SNAPSHOTS"):
        sample.write_bytes(pickle.dumps(pathvia.Graph(network)))
    assert pathvia.solve(pickle.loads(sample.read_bytes()), 0, 1, budgets={"delay": 5}).edges == [(0, 1, 1)]
