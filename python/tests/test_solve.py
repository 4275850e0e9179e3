"""One query: its options, its result, its errors and its interruption."""

import inspect
import json
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading
from itertools import islice, pairwise
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import pathvia


@pytest.fixture
def command(root):
    def run(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(root / "python")}
        return subprocess.run(
            [sys.executable, "-m", "pathvia", *arguments], cwd=root / "examples", env=environment, capture_output=True
        )

    return run


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"target": "Station", "via": ["Windmill", "Harbour"]}, "--to Station --via Windmill,Harbour"),
        ({"via": ["Park", "Farm"], "ordered": True}, "--via Park,Farm --ordered"),
        ({"via": ["Lighthouse"], "round_trip": True}, "--via Lighthouse --round-trip"),
        ({"via_all": True, "revisit": True}, "--via-all --revisit"),
        ({"one_of": [["Beach", "Park"]], "avoid": ["Market"]}, "--one-of Beach,Park --avoid Market"),
        ({"via_edges": [("Market", "Castle")]}, "--via-edge Market,Castle"),
        (
            {"target": "Farm", "avoid_edges": [("Depot", "Farm")], "best": 3},
            "--to Farm --avoid-edge Depot,Farm --best 3",
        ),
        ({"target": "Park", "method": "ibaraki_bb"}, "--to Park --method ibaraki-bb"),
        ({"target": "Park", "method": "q3", "relax": True, "big_m": 1e5}, "--to Park --method q3 --relax --big-m 1e5"),
        ({"via_all": True, "revisit": True, "gap": 0.5, "seed": 7}, "--via-all --revisit --gap 0.5 --seed 7"),
    ],
)
def test_options_mean_what_the_commands_do(town, command, options, flags):
    arguments = f"solve town.csv --undirected --node-table town-nodes.csv --from Depot --threads 1 --json {flags}"
    expected = json.loads(command(*arguments.split()).stdout)
    assert pathvia.solve(town, "Depot", threads=1, **options).to_dict() | {"seconds": 0} == expected | {"seconds": 0}


def test_every_option_of_the_command_has_a_python_name(command):
    flags = set(re.findall(r"^ +(?:-\w, )?--([\w-]+)", command("solve", "--help").stdout.decode(), re.MULTILINE))
    renamed = {"from": "source", "to": "target", "via-edge": "via_edges", "avoid-edge": "avoid_edges"}
    renamed["via-column"] = "column"
    about_files = {"help", "json", "full", "output", "query", "via-file"}
    functions = (pathvia.solve, pathvia.read, pathvia.read_stops)
    known = {name for function in functions for name in inspect.signature(function).parameters}
    assert len(flags) > 20
    renamed |= {"via-edge-id": "via_edge_ids", "avoid-edge-id": "avoid_edge_ids", "budget": "budgets"}
    assert {renamed.get(flag, flag.replace("-", "_")) for flag in flags - about_files} <= known


def test_the_command_keeps_its_exit_codes(command):
    assert command("solve", "town.csv", "--from", "Nowhere").returncode == 2
    assert command("--version").stdout.decode().split() == ["pathvia", pathvia.__version__]


def test_a_route_is_in_the_callers_nodes(grid):
    route = pathvia.solve(grid, (0, 0), (11, 11), via=[(9, 2), (3, 8)], ordered=True)
    assert (route.status, route.gap, route.lower_bound, route.reason, route.cause) == (
        "optimal",
        0,
        route.cost,
        None,
        None,
    )
    assert route.stops == [(0, 0), (9, 2), (3, 8), (11, 11)]
    assert [(leg.source, leg.target) for leg in route.legs] == list(pairwise(route.stops))
    assert [leg.cost for leg in route.legs] == [nx.path_weight(grid, leg.path, "weight") for leg in route.legs]
    assert repr(route).startswith(f"<pathvia.Route: optimal, cost {route.cost}, (0, 0) -> ")
    assert f"({len(route.path) - 10} more)" in repr(route)


def test_the_best_paths_agree_with_networkx(grid):
    route = pathvia.solve(grid, (0, 0), (4, 5), best=6)
    expected = islice(nx.shortest_simple_paths(grid, (0, 0), (4, 5), "weight"), 6)
    assert [path.cost for path in route.paths] == [nx.path_weight(grid, path, "weight") for path in expected]
    assert route.complete


def test_no_path_has_a_reason_and_a_cause():
    route = pathvia.solve(nx.star_graph(3), 1, 2, via=[3])
    assert not route
    assert (route.status, route.cost, route.path, route.legs, route.paths) == ("infeasible", None, None, None, [])
    assert (route.cause.kind, route.cause.nodes, route.cause.bottleneck) == ("dead_end", [3], 0)
    assert route.reason in repr(route)


def test_a_route_draws_and_saves_itself(town, tmp_path):
    route = pathvia.solve(town, "Depot", "Station", ["Museum"])
    assert "Museum" in "".join(ElementTree.fromstring(route._repr_svg_()).itertext())
    for extension in ["json", "csv", "geojson", "gpx", "svg", "html"]:
        route.save(tmp_path / f"route.{extension}")
        assert "Museum" in (tmp_path / f"route.{extension}").read_text(encoding="utf-8")
    for name, error in [
        ("a.docx", pathvia.UnsupportedError),
        ("a.tour", pathvia.UnsupportedError),
        ("no/a.svg", OSError),
    ]:
        with pytest.raises(error):
            route.save(tmp_path / name)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"source": "1"}, pathvia.UnknownNodeError, r"source: no node is named '1'; did you mean 1\?"),
        ({"via": [(5.5, 6.5)]}, pathvia.UnknownNodeError, "via: no node"),
        ({"via": [[1]]}, pathvia.QueryError, "expected a node"),
        ({"via": "12"}, pathvia.QueryError, "in place of a list"),
        ({"via": {1, 2}, "ordered": True}, pathvia.QueryError, "a set has no order"),
        ({"one_of": [1, 2]}, pathvia.QueryError, "a list of lists"),
        ({"via_edges": [(0, 1, 2)]}, pathvia.QueryError, "a pair"),
        ({"via": [1], "avoid": [1]}, pathvia.QueryError, "both required and avoided"),
        ({"revisit": "no"}, pathvia.QueryError, "True or False"),
        ({"best": 0}, pathvia.QueryError, "at least 1"),
        ({"best": 1.5}, pathvia.QueryError, "whole number"),
        ({"time_limit": -1}, pathvia.SettingsError, "negative"),
        ({"time_limit": float("nan")}, pathvia.SettingsError, "must be a number"),
        ({"gap": 5}, pathvia.SettingsError, "fraction"),
        ({"memory_limit": "1G"}, pathvia.SettingsError, "number of bytes"),
        ({"memory_limit": 0.5}, pathvia.SettingsError, "number of bytes"),
        ({"seed": -1}, pathvia.SettingsError, "whole number"),
        ({"method": "best"}, pathvia.SettingsError, "choose from auto"),
        ({"method": "dreyfus", "target": 3}, pathvia.UnsupportedError, "dreyfus"),
    ],
)
def test_bad_arguments_raise(options, error, message):
    with pytest.raises(error, match=message):
        pathvia.solve(nx.path_graph(4), **{"source": 0, **options})


def test_numpy_values_and_no_limit_are_fine():
    options = {"via": np.array([2]), "revisit": np.True_, "time_limit": np.inf, "threads": np.int8(1)}
    assert pathvia.solve(nx.path_graph(4), np.int64(1), 0, **options).path == [1, 2, 1, 0]


def test_a_memory_limit_stops_the_search_with_a_true_bound(grid):
    query = (grid, (0, 0), (11, 11), [(x, 5 * x % 11) for x in range(1, 11)])
    stopped, proved = (pathvia.solve(*query, memory_limit=limit) for limit in (1000, np.inf))
    assert (stopped.complete, proved.status) == (False, "optimal")
    assert stopped.lower_bound <= proved.cost
    assert any("memory" in note for note in stopped.notes)


def test_ctrl_c_stops_the_search(grid, endless):
    # The signal comes from another Python thread, which could not run if the solver held the interpreter's lock.
    searching, reports = threading.Event(), []
    interrupter = threading.Thread(target=lambda: searching.wait(50) and os.kill(os.getpid(), signal.SIGINT))
    interrupter.start()
    # A job that a shell started in the background inherits an ignored Ctrl-C.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        pathvia.solve(grid, **endless, progress=lambda report: (reports.append(report), searching.set()))
    signal.signal(signal.SIGINT, handler)
    interrupter.join()
    assert reports[-1].seconds < endless["time_limit"]


def test_progress_comes_on_the_callers_thread_and_can_stop_the_search(grid, endless):
    def stop_at_a_path(progress):
        assert threading.current_thread() is threading.main_thread()
        if progress.cost is not None:
            raise InterruptedError(progress)

    with pytest.raises(InterruptedError) as caught:
        pathvia.solve(grid, **endless, progress=stop_at_a_path)
    (progress,) = caught.value.args
    assert 0 <= progress.lower_bound <= progress.cost
    assert progress.seconds < endless["time_limit"]


def test_a_bar_is_shown_and_cleared(grid, endless, capsys):
    assert not pathvia.solve(grid, **{**endless, "time_limit": 1.0}, progress=True).complete
    printed = capsys.readouterr()
    assert (printed.out, "bound" in printed.err, printed.err[-2:]) == ("", True, " \r")


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_solve_after_its_parent_did(grid):
    arguments = (grid, (0, 0), (11, 11), [(x, 5 * x % 11) for x in range(1, 11)])
    expected = pathvia.solve(*arguments).cost
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(pathvia.solve, arguments).get(timeout=60).cost == expected
