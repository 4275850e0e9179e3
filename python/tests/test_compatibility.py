"""What other people's code and stored files rely on."""

import dataclasses
import inspect
import json
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import pathvia

SNAPSHOTS = Path(__file__).parent / "snapshots"


def parameters(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = f"{position}: " if parameter.kind == parameter.POSITIONAL_OR_KEYWORD else ""
        yield f"{name}({place}{parameter.replace(annotation=parameter.empty)})"


def public_names():
    for name in pathvia.__all__:
        item = getattr(pathvia, name)
        if not inspect.isclass(item):
            yield from parameters(name, item)
            continue
        yield from (f"{name} is {base.__name__}" for base in item.__mro__[1:-1])
        if "__init__" in vars(item) and not dataclasses.is_dataclass(item):
            yield from parameters(name, item)
        for member in {*vars(item), *inspect.get_annotations(item)}:
            if not member.startswith("_"):
                yield f"{name}.{member}"
                if inspect.isfunction(method := vars(item).get(member)):
                    yield from parameters(f"{name}.{member}", method)


def test_public_names():
    """Lines may be added to the snapshot, with UPDATE_SNAPSHOTS=1; none may change or go."""
    snapshot, lines = SNAPSHOTS / "names.txt", set(public_names())
    assert not set(snapshot.read_text().splitlines()) - lines, "these were promised, and are gone"
    if os.environ.get("UPDATE_SNAPSHOTS"):
        snapshot.write_text("".join(f"{line}\n" for line in sorted(lines)))
    assert not lines - set(snapshot.read_text().splitlines()), "these are new; pin them with UPDATE_SNAPSHOTS=1"
    assert {name for name in vars(pathvia) if not name.startswith("_")} == set(pathvia.__all__)


def run_python(root, *arguments):
    result = subprocess.run([sys.executable, *arguments], cwd=root / "python", capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_the_stub_matches_the_native_module(root):
    run_python(root, "-m", "mypy.stubtest", "--mypy-config-file", root / "pyproject.toml", "pathvia._native")


def test_no_other_library_is_needed(root):
    # -S leaves out every installed package.
    run_python(root, "-S", "-c", "import pathvia; assert pathvia.solve_many([(1, 2)], [(1, 2)])[0].cost == 1")


def test_a_pickle_of_version_1_still_loads():
    route = pickle.loads((SNAPSHOTS / "route-1.pickle").read_bytes())
    assert (route.cost, route.edges) == (2.5, [(1, "1", "short")])
    assert pathvia.solve(route._graph, "1", 1).edges == [("1", 1, "short")]


def test_a_pickle_of_version_2_keeps_its_turns_and_streets():
    graph = pickle.loads((SNAPSHOTS / "graph-2.pickle").read_bytes())
    route = pathvia.solve(graph, 1, 3)
    assert (route.path, route.legs[0].streets) == (["1", "4", "5", "6", "3"], ["Ring"])
    assert [edge["turn_cost"] for edge in route.to_dict()["edges"]] == [0, 2.5, 0, 0]
    assert pathvia.solve(graph, 5, round_trip=True, revisit=True).path == ["5", "6", "3", "6", "5"]


def test_a_batch_output_of_version_1_is_read_and_not_solved_again(root, tmp_path):
    shutil.copytree(root / "crates/pathvia-cli/tests/snapshots/batch-1", tmp_path, dirs_exist_ok=True)
    queries = map(json.loads, (tmp_path / "queries.jsonl").read_text().splitlines())
    solved = []
    best, _, none, refused = pathvia.solve_many(
        tmp_path / "graph.csv", queries, output=tmp_path / "answers.jsonl", progress=solved.append
    )
    assert solved == [refused]
    assert [(path.cost, path.path) for path in best.paths] == [(1, ["a", "c"]), (14.5, ["a", "b", "c"])]
    assert (none.id, none.status, none.cause.kind) == ("none", "infeasible", "unreachable")


def test_a_pickle_that_holds_a_prepared_file_keeps_its_nodes_and_index():
    graph = pickle.loads((SNAPSHOTS / "graph-3.pickle").read_bytes())
    route = pathvia.solve(graph, (0, 0), (2, 2), via=[(0, 2)], revisit=True)
    assert (graph.has_index, route.cost, route.path[:3]) == (True, 4, [(0, 0), (0, 1), (0, 2)])


def test_a_pickle_that_is_damaged_or_of_a_later_version_is_refused():
    state = pathvia.Graph(nx.path_graph(2)).__getstate__()
    for change, cause in [
        ({"version": 4}, "version 4"),
        ({"network": b'{"version":3}'}, "version 3"),
        ({"network": state["network"][:-1]}, "cut short"),
    ]:
        with pytest.raises(pathvia.GraphError, match=cause):
            pathvia.Graph.__new__(pathvia.Graph).__setstate__(state | change)


def test_a_pickled_file_graph_keeps_all_that_the_file_said(root, tmp_path):
    (tmp_path / "labelled.gml").write_text('graph [node [id 1 label "Oslo"] node [id 2] edge [source 1 target 2]]')
    for file, source in [(tmp_path / "labelled.gml", "Oslo"), (root / "crates/pathvia-cli/tests/maps/village.osm", 3)]:
        graph, pages = pathvia.read(file), []
        for copy in (graph, pickle.loads(pickle.dumps(graph))):
            route = pathvia.solve(copy, source, 2)
            pages.append((route.to_dict() | {"seconds": 0}, route._repr_svg_()))
        assert pages[0] == pages[1]
