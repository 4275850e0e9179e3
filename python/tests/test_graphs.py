"""Each form of graph, against NetworkX and SciPy."""

import json
import math
import pickle
import random
from decimal import Decimal
from itertools import pairwise
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import pathvia

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
# Some of these print alike, and one is no valid Unicode.
NODES = [1, "1", "1 #2", (0, 1), frozenset({2}), 2.5, "\udc80"]
pytestmark = pytest.mark.filterwarnings("error::pathvia.GraphWarning")


def random_graph(kind, generator):
    graph = kind()
    graph.add_nodes_from(NODES)
    for _ in range(generator.randint(8, 22)):
        graph.add_edge(generator.choice(NODES), generator.choice(NODES), weight=generator.randint(0, 9))
    return graph


@pytest.mark.parametrize("kind", KINDS)
def test_networkx_graphs_agree_with_brute_force(kind):
    generator, statuses = random.Random(1), set()
    for _ in range(60):
        graph = random_graph(kind, generator)
        source, target, *via = generator.sample(NODES, generator.randint(2, 5))
        paths = [path for path in nx.all_simple_paths(graph, source, target) if set(via) <= set(path)]
        route = pathvia.solve(graph, source, target, via)
        statuses.add(route.status)
        assert route.cost == min((nx.path_weight(graph, path, "weight") for path in paths), default=None)
        if route:
            assert route.path in paths
            assert [edge[:2] for edge in route.edges] == list(pairwise(route.path))
            assert sum(graph.edges[edge]["weight"] for edge in route.edges) == route.cost
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("kind", KINDS)
def test_weight_functions_mean_what_they_do_to_networkx(kind):
    def uphill(source, target, data):
        length = min(edge["weight"] for edge in data.values()) if kind().is_multigraph() else data["weight"]
        return None if length == 9 else length + 3 * (NODES.index(source) < NODES.index(target))

    generator = random.Random(2)
    for _ in range(10):
        graph = random_graph(kind, generator)
        for weight in (uphill, None):
            expected = nx.single_source_dijkstra_path_length(graph, 1, weight=weight or (lambda *_: 1))
            converted = pathvia.Graph(graph, weight=weight)
            assert {node: pathvia.solve(converted, 1, node).cost for node in NODES[1:]} == {
                node: expected.get(node) for node in NODES[1:]
            }


def test_a_weight_function_picks_a_multigraphs_key():
    graph = nx.MultiDiGraph([("a", "b", "slow", {"time": 9}), ("a", "b", "fast", {"time": 2})])
    route = pathvia.solve(graph, "a", "b", weight=lambda u, v, edges: min(edge["time"] for edge in edges.values()))
    assert (route.edges, route.edge_keys) == ([("a", "b", "fast")], ["fast"])


def test_a_missing_weight_is_one_as_in_networkx_but_not_silently():
    graph = nx.Graph([("a", "b", {"length": 5}), ("b", "c", {})])
    with pytest.warns(pathvia.GraphWarning, match="1 of 2 edges have no 'length'") as caught:
        assert pathvia.solve(graph, "a", "c", weight="length").cost == 6
    assert caught[0].filename == __file__
    with pytest.warns(pathvia.GraphWarning, match="weight='length'"):
        assert pathvia.solve(graph, "a", "c").cost == 2
    assert pathvia.solve(nx.path_graph(4), 0, 3).cost == 3


def test_views_and_hidden_edges_keep_their_keys():
    lengths = [None, math.inf, 1, Decimal("2.5"), np.float32(7)]
    graph = nx.MultiGraph([(0, 1, key, {"weight": length}) for key, length in enumerate(lengths)])
    route = pathvia.solve(nx.restricted_view(graph, [], [(0, 1, 2)]), 1, 0)
    assert (route.cost, route.edges) == (2.5, [(1, 0, 3)])


def test_an_osmnx_graph_takes_coordinates_and_draws_its_streets(tmp_path):
    graph = nx.MultiGraph(crs="epsg:4326")
    graph.add_nodes_from([(7, {"x": 10.0, "y": 50.0}), (8, {"x": 10.01, "y": 50.0})])
    backwards = [(10.01, 50.0), (10.007, 50.001), (10.003, 50.002), (10.0, 50.0)]
    graph.add_edge(7, 8, length=800, geometry=SimpleNamespace(coords=backwards))
    converted = pathvia.Graph(graph, weight="length")
    for copy in (converted, pickle.loads(pickle.dumps(converted))):
        route = pathvia.solve(copy, (50.0, 10.0001), np.array([50.0, 10.01]))
        assert (route.path, route.snaps[0].node, round(route.snaps[0].metres)) == ([7, 8], 7, 7)
        route.save(tmp_path / "route.geojson")
        features = json.loads((tmp_path / "route.geojson").read_text())["features"]
        assert [list(point) for point in reversed(backwards)] in [it["geometry"]["coordinates"] for it in features]
    with pytest.raises(pathvia.UnknownNodeError, match="swapped"):
        pathvia.solve(converted, (10.0, 50.0))


def test_tables():
    table = pd.DataFrame({"To": [2, 3, 3], "From": [1, 2, 1], "Cost": [1.5, 1, 9], "toll": [5, 5, 0]}, list("xyz"))
    route = pathvia.solve(table, 1, 3)
    assert (route.cost, route.path, route.edge_keys) == (2.5, [1, 2, 3], ["x", "y"])
    assert pathvia.solve(table, 1, 3, weight="toll").edge_keys == ["z"]
    assert pathvia.solve(table, 1, 3, weight=lambda u, v, row: row["Cost"] + row["toll"]).cost == 9
    assert pathvia.solve(table, 3, 1).status == "infeasible"
    assert pathvia.solve(table, 3, 1, undirected=True).cost == 2.5
    assert pathvia.solve(pathvia.Graph(table, source_column="To", target_column="From"), 3, 1).cost == 2.5
    assert pathvia.solve(table.set_index(["From", "To"]), 1, 3).edge_keys == [(1, 2), (2, 3)]


def test_pgrouting_tables():
    table = pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, 1], "cost": [1, -1, 7], "reverse_cost": [2, 3, 7]})
    costs = {(a, b): pathvia.solve(table, a, b).cost for a, b in [(1, 2), (2, 1), (2, 3), (3, 2), (1, 3)]}
    assert costs == {(1, 2): 1, (2, 1): 2, (2, 3): 9, (3, 2): 3, (1, 3): 7}


@pytest.mark.parametrize("undirected", [False, True])
def test_matrices_agree_with_scipy(undirected):
    generator = np.random.default_rng(3)
    lengths = generator.integers(1, 20, (9, 9)) * (generator.random((9, 9)) < 0.3)
    expected = scipy.sparse.csgraph.dijkstra(lengths, directed=not undirected, indices=0)[1:].tolist()
    with_gaps = np.where(lengths, lengths, np.nan)
    forms = [
        pathvia.Graph(lengths, no_edge=0, undirected=undirected),
        with_gaps,
        np.where(lengths, lengths, np.inf),
        np.ma.masked_equal(lengths, 0),
        pd.DataFrame(with_gaps).iloc[:, ::-1],
        scipy.sparse.csr_array(lengths),
        scipy.sparse.lil_matrix(lengths),
        scipy.sparse.bsr_array(lengths, blocksize=(3, 3)),
    ]
    for form in forms:
        assert [
            pathvia.solve(form, 0, node, undirected=undirected).cost or math.inf for node in range(1, 9)
        ] == expected


def test_zeros_in_matrices():
    matrix = np.array([[0, 0], [4, 0]])
    with pytest.warns(pathvia.GraphWarning, match="no_edge=0"):
        assert pathvia.solve(matrix, 0, 1).cost == 0
    assert pathvia.solve(pathvia.Graph(matrix, no_edge=math.inf), 0, 1).cost == 0
    assert pathvia.solve(matrix > 0, 0, 1).status == "infeasible"
    assert pathvia.solve(scipy.sparse.coo_array(([0], ([0], [1])), shape=(2, 2)), 0, 1).cost == 0


@pytest.mark.parametrize("form", ["csr", "csc", "coo"])
def test_repeated_sparse_entries_mean_what_they_do_to_scipy(form):
    rows = scipy.sparse.csr_array((np.array([3.0, 4.0]), np.array([1, 1]), np.array([0, 2, 2])), shape=(2, 2))
    matrix = rows.asformat(form)
    cost = pathvia.solve(matrix, 0, 1).cost
    assert cost == scipy.sparse.csgraph.dijkstra(matrix, indices=0)[1] == (7 if form == "coo" else 3)
    assert pathvia.solve(pathvia.Graph(matrix, transpose=True), 1, 0).cost == cost


def test_a_symmetric_pair_is_one_undirected_edge():
    assert pathvia.solve(np.array([[0, 4], [4, 0]]), 0, 0, undirected=True).status == "infeasible"


def test_lists_of_edges():
    route = pathvia.solve(iter([("a", "b", 5), ["a", "b", 2], ("b", "c", {"weight": 3})]), "a", "c")
    assert (route.cost, route.edge_keys) == (5, [1, 2])
    assert pathvia.solve([("a", "b"), ("c", "b")], "a", "c", undirected=True).cost == 2
    assert pathvia.solve([("a", "b", 5)], "a", "b", weight=None).cost == 1


def test_files(root, tmp_path):
    (tmp_path / "graph.csv").write_text("from,to,km\n007,7,2\n7,8,3\n")
    assert pathvia.solve(tmp_path / "graph.csv", "007", 8, weight="km").path == ["007", "7", "8"]
    village = pathvia.read(root / "crates/pathvia-cli/tests/maps/village.osm.pbf", profile="foot", weight="time")
    assert pathvia.solve(village, 2, (-40.001, -20.002)).edge_keys == ["103"]
    (tmp_path / "graph.csv").write_text("from,to,cost\na,b,1\nb,c,-2\n")
    with pytest.raises(pathvia.ReadError, match="line 3") as caught:
        pathvia.read(tmp_path / "graph.csv")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.file, copy.line, str(copy)) == (str(tmp_path / "graph.csv"), 3, str(caught.value))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([("a", "b", -1)], {}, 'the edge from "a" to "b": the length -1.0 is not'),
        ([("a", "b", math.nan)], {}, "the length NaN is not"),
        ([("a", "b", "12")], {}, "'12' is text"),
        ([("a", "b", 10**400)], {}, "not a number from 0 to 1e100"),
        ([("a", "b", 1, 2)], {}, "edge 0 is"),
        (["ab"], {}, "edge 0 is"),
        ([([], "b")], {}, "hashable"),
        ([[0, 1, 2], [1, 0, 3], [2, 3, 0]], {}, "edges or a distance matrix"),
        ([("a", "b")], {"no_edge": 0}, "not a matrix"),
        ({"a": {"b": 1}}, {}, "not a dict"),
        (None, {}, "not a NoneType"),
        (np.ones((2, 3)), {}, "must be square"),
        (np.array([["a"]]), {}, "real numbers"),
        (np.ones((2, 2)), {"weight": "length"}, "no weight to choose"),
        (pd.DataFrame({"a": [1], "b": [2], "c": [3], "d": [4]}), {}, "source_column="),
        (pd.DataFrame({"u": [1], "v": [2]}), {"weight": "km"}, 'no column or edge attribute is named "km"'),
        (pd.DataFrame({"u": [1, 2], "v": [2, 3], "cost": [1, None]}), {}, "row 1: the length is missing"),
        (pd.DataFrame({"u": [1, None], "v": [2, 3]}), {}, "row 1 has nothing in the column 'u'"),
        (pd.DataFrame({"u": [1], "v": [2], "cost": [-1]}, ["x"]), {}, "row 'x': .* no_edge=-1 drops"),
        (pd.DataFrame({"u": [1], "v": [2], "cost": ["--weight"]}), {}, 'the length "--weight" is not a number'),
        (pd.DataFrame({"u": [1], "v": [2]}), {"transpose": True}, "transpose is for a matrix"),
    ],
)
def test_a_bad_graph_is_refused(data, options, message):
    with pytest.raises(pathvia.GraphError, match=message):
        pathvia.Graph(data, **options)


def test_a_converted_graph_refuses_another_weight(town):
    assert pathvia.solve(town, "Depot", "Farm", weight="length", undirected=True).cost == 260
    with pytest.raises(pathvia.GraphError, match="fixed"):
        pathvia.solve(town, "Depot", "Farm", weight="time")
