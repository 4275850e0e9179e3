"""The index, and prepared files."""

import pickle
import random

import networkx as nx
import pytest

import pathvia


def test_a_graph_builds_its_index_once_it_pays_unless_told_not_to(large_grid, many_trips):
    distances = nx.single_source_dijkstra_path_length(large_grid, (0, 0))
    for index, builds in [(None, True), (False, False)]:
        graph = pathvia.Graph(large_grid)
        for number, (source, target) in enumerate(many_trips):
            assert pathvia.solve(graph, source, target, revisit=True, index=index).cost == distances[target]
            assert number > 2 or not graph.has_index
        assert graph.has_index == builds


@pytest.mark.parametrize(("count", "index", "builds"), [(2, None, 0), (2, True, 1), (999, None, 1), (999, False, 0)])
def test_many_queries_have_the_index_from_the_first_one(large_grid, many_trips, count, index, builds):
    graph, seen = pathvia.Graph(large_grid), set()
    options = {"revisit": True, "index": index, "progress": lambda _: seen.add(graph.has_index)}
    assert all(pathvia.solve_many(graph, many_trips[:count], **options))
    assert seen == {builds}


def test_a_pickle_carries_the_index(grid):
    graph = pathvia.Graph(grid)
    assert not pickle.loads(pickle.dumps(graph)).has_index
    cost = pathvia.solve(graph, (0, 0), (7, 9), revisit=True, index=True).cost
    copy = pickle.loads(pickle.dumps(graph))
    assert copy.has_index
    assert pathvia.solve(copy, (0, 0), (7, 9), revisit=True).cost == cost
    assert cost == nx.dijkstra_path_length(grid, (0, 0), (7, 9))


def test_indexing_reports_its_progress_and_goes_on_after_an_exception():
    def stop(progress):
        raise InterruptedError(progress.indexing)

    generator, side = random.Random(1), 110
    steps = [(node, node + step) for node in range(side * side - side) for step in (1, side)]
    graph = pathvia.Graph([(*ends, generator.randint(1, 99)) for ends in steps], undirected=True)
    with pytest.raises(InterruptedError) as interruption:
        graph.build_index(progress=stop)
    assert 0 <= interruption.value.args[0] < 1
    assert not graph.has_index
    graph.build_index()
    assert graph.has_index


def test_a_saved_graph_is_read_with_strings_for_nodes(tmp_path):
    graph = pathvia.Graph([(1, 2, 4), (2, 3, 5), (1, 3, 20)], turns=[(1, 2, 3, 0.5)])
    graph.save(tmp_path / "plain.pvg", index=False)
    graph.save(tmp_path / "indexed.pvg")
    for name, has_index in [("plain.pvg", False), ("indexed.pvg", True)]:
        copy = pathvia.read(tmp_path / name)
        route = pathvia.solve(copy, 1, 3, revisit=True)
        assert (copy.has_index, route.cost, route.path) == (has_index, 9.5, ["1", "2", "3"])


def test_refusals(town, tmp_path):
    with pytest.raises(pathvia.UnsupportedError, match=r"ends in \.pvg"):
        town.save(tmp_path / "town.csv")
    with pytest.raises(FileNotFoundError):
        town.save(tmp_path / "nowhere/town.pvg")
    with pytest.raises(pathvia.SettingsError, match="index must be True or False"):
        pathvia.solve(town, "Depot", index="never")
    town.save(tmp_path / "town.pvg")
    for name, value in [("turns", []), ("weight", None), ("profile", "foot")]:
        with pytest.raises(pathvia.ReadError, match=f"{name} cannot apply to a prepared file"):
            pathvia.read(tmp_path / "town.pvg", **{name: value})


def test_a_route_is_the_same_from_the_solver_and_from_its_json(root, grid):
    village = pathvia.read(root / "crates/pathvia-cli/tests/maps/village.osm")
    for route in [
        pathvia.solve(village, 1, 2, via=[5], revisit=True),
        pathvia.solve(nx.MultiGraph(grid), (0, 0), (3, 3), via=[(2, 0)], best=3),
    ]:
        copy = pickle.loads(pickle.dumps(route))
        assert route.paths
        assert repr((route.paths, route.path, route.notes)) == repr((copy.paths, copy.path, copy.notes))
