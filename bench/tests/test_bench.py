"""The harness runs, and notices a wrong answer. Nothing here looks at a time."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def bench(*arguments, code=0):
    run = subprocess.run([sys.executable, "-m", "bench", *arguments], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == code, run.stdout + run.stderr
    return run.stdout


def figure_1(folder, cost, flags=()):
    (folder / "graph.csv").write_text("source,target,weight\n1,2,10\n1,4,1\n2,3,4\n3,2,2\n3,4,10\n")
    query = {"graph": "graph.csv", "from": "1", "to": "4", "via": ["2", "3"], "flags": flags}
    (folder / "cases.jsonl").write_text(
        json.dumps({"name": "figure", "suite": "tiny", **query, "status": "optimal", "cost": cost})
    )
    return ["--cases", folder / "cases.jsonl", "-o", folder / "results.jsonl"]


def test_peers_agree_and_saved_results_give_the_same_table(tmp_path):
    printed = bench("compare", *figure_1(tmp_path, 24, ["--revisit"]), "--peers", "cpsat,networkx")
    results = json.loads((tmp_path / "results.jsonl").read_text().splitlines()[1])["results"]
    assert [results[solver]["cost"] for solver in ("pathvia", "cpsat", "networkx")] == [24, 24, 24]
    assert bench("report", tmp_path / "results.jsonl") == printed


def test_a_cost_that_is_off_either_way_is_a_fault(tmp_path):
    for cost in (23, 25):
        assert "FAULT in figure" in bench("compare", *figure_1(tmp_path, cost), "--peers", "none", code=1)


def test_the_engine_agrees_with_cpsat_on_each_kind_of_soak_instance(tmp_path):
    printed = bench("soak", "--instances=5", "--limit=2", "--keep", tmp_path, "-o", tmp_path / "results.jsonl")
    assert "| all | 5 |" in printed


@pytest.mark.parametrize(
    ("flags", "cost", "shared"),
    [
        (["--backup", "edge"], 10, 0),
        (["--backup", "node"], 24, 0),
        (["--backup", "edge", "--allow-sharing", "--backup-via", "a"], 9, 1),
        (["--before", "b,a"], 6, None),
        (["--budget", "hops=1"], 20, None),
    ],
)
def test_cpsat_agrees_on_backups_precedence_and_budgets(tmp_path, flags, cost, shared):
    rows = ["s,m,1", "m,t,3", "s,b,1", "b,m,1", "m,a,1", "a,t,3", "s,t,20"]
    (tmp_path / "graph.csv").write_text("source,target,weight\n" + "\n".join(rows))
    case = {
        "name": "bow",
        "suite": "tiny",
        "graph": "graph.csv",
        "from": "b" if shared else "s",
        "to": "t",
        "flags": flags,
    }
    (tmp_path / "cases.jsonl").write_text(json.dumps(case))
    bench("compare", "--cases", tmp_path / "cases.jsonl", "--peers", "cpsat", "-o", tmp_path / "results.jsonl")
    results = json.loads((tmp_path / "results.jsonl").read_text().splitlines()[1])["results"]
    assert [(result["cost"], result["shared_edges"]) for result in results.values()] == [(cost, shared)] * 2


def test_a_hop_budget_lies_halfway(tmp_path):
    rows = [f"{node},{node + 1},1" for node in range(5)] + ["0,5,50", "0,3,9"]
    (tmp_path / "graph.csv").write_text("source,target,weight\n" + "\n".join(rows))
    (tmp_path / "cases.jsonl").write_text('{"name": "row", "suite": "tiny", "graph": "graph.csv", "from": 0, "to": 5}')
    bench("budgets", "--cases", tmp_path / "cases.jsonl", "-o", tmp_path / "results.jsonl")
    record = json.loads((tmp_path / "results.jsonl").read_text().splitlines()[1])
    assert (record["name"], [result["cost"] for result in record["results"].values()]) == (
        "row, 3 hops of 1 to 5",
        [11, 11],
    )


def test_the_batch_runs_on_one_core_and_on_two(tmp_path):
    if len(getattr(os, "sched_getaffinity", lambda _: [])(0)) < 2:
        pytest.skip("needs Linux and two cores")
    (tmp_path / "map.csv").write_text("from,to,cost\n" + "".join(f"{a},{b},1\n" for a in "abcde" for b in "abcde"))
    assert "4 optimal" in bench("batch", tmp_path / "map.csv", "--stops=2", "--queries=4", "--repeats=1")


def test_tail_queries_use_only_junctions_of_the_largest_block(tmp_path):
    clique = [(a, b) for a in "abcde" for b in "abcde" if a < b]
    edges = [*clique, ("a", "bend"), ("bend", "b"), ("e", "hub"), ("hub", "x"), ("hub", "y")]
    (tmp_path / "map.csv").write_text("from,to,cost\n" + "".join(f"{a},{b},1\n" for a, b in edges))
    printed = bench("tail", tmp_path / "map.csv", "--undirected", "--stops=3", "--queries=4", "--print")
    queries = [json.loads(line) for line in printed.splitlines()]
    assert [sorted([query["from"], query["to"], *query["via"]]) for query in queries] == [list("abcde")] * 4


def test_a_road_like_graph_costs_the_same_with_the_index_without_it_and_by_scipy(tmp_path):
    printed = bench("country", "--nodes=3000", "--stops=5", "--trips=2", "--cache", tmp_path)
    assert "| 5 Dijkstra searches in SciPy |" in printed
    assert "2 were also done with no index" in printed


def test_the_window_is_asked_of_each_grid(tmp_path):
    printed = bench("window", "--sides=8,20", "--window=6", "--stops=2", "--queries=2", "--cache", tmp_path)
    assert all(f"| {paths} | {nodes} |" in printed for paths in (1, 5) for nodes in (64, 400))


def test_a_map_is_prepared_and_opened():
    village = ROOT / "crates/pathvia-cli/tests/maps/village.osm.pbf"
    assert "| village.osm.pbf | - |" in bench("prepare", village, "--no-osrm", "--repeats=1")


def test_a_server_under_load_gives_the_costs_of_a_batch(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))
    village = ROOT / "crates/pathvia-cli/tests/maps/village.osm.pbf"
    printed = bench("load", village, "--stops=3", "--trips=10", "--repeats=1", "--seconds=0.02")
    assert "| Wrong replies in all | 0 |" in printed
