"""pathvia prepare, and the index in the other commands."""

import gzip
import json
import os
import random
import re
import signal
import subprocess
from pathlib import Path

import networkx as nx
import pytest

VILLAGE = Path(__file__).parent / "maps/village.osm"
TOWN = "town.csv --undirected --node-table town-nodes.csv"
TRIP = "--from Depot --via Bakery,Lighthouse,0.001,0.01 --round-trip --revisit"


def write_grid(pathvia, side):
    graph, generator = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)), random.Random(1)
    nx.set_edge_attributes(graph, {edge: generator.randint(1, 99) for edge in graph.edges}, "weight")
    pathvia.write("grid.csv", "from,to,cost\n" + "".join(f"{a},{b},{w}\n" for a, b, w in graph.edges(data="weight")))
    return graph


def results(text):
    return {answer["id"]: answer for answer in map(json.loads, text.splitlines())}


@pytest.mark.parametrize(
    ("source", "query"),
    [(TOWN, TRIP), (f"{VILLAGE} --weight time", "--from=-40.002,-20.004 --via 5 --to 2 --revisit")],
)
def test_every_output_is_as_from_the_source(pathvia, source, query):
    assert "with an index" in pathvia.run(f"prepare {source} -o graph.pvg").stdout
    names, outputs = ["route.csv", "route.gpx", "route.svg"], []
    for graph in (source, "graph.pvg"):
        answer = pathvia.json(f"solve {graph} {query}", *(f"--output={name}" for name in names))
        pathvia.write("path.json", json.dumps(answer))
        verdict = pathvia.json(f"check {graph} {query} --path-file path.json")
        facts = pathvia.json(f"info {graph}")
        assert facts.pop("index") == facts.pop("prepared") == (graph == "graph.pvg")
        outputs.append([answer | {"seconds": 0, "statistics": 0}, verdict, facts, *map(pathvia.read, names)])
    assert outputs[0] == outputs[1]


def test_it_opens_compressed_renamed_and_from_standard_input(pathvia):
    pathvia.run(f"prepare {TOWN} --no-index -o town.pvg")
    pathvia.write("packed", gzip.compress((pathvia.directory / "town.pvg").read_bytes()))
    lines = pathvia.run("info packed").stdout.splitlines()
    assert lines[:2] == ["Format       prepared, from edge-list", "Index        none"]
    with (pathvia.directory / "town.pvg").open("rb") as file:
        pathvia.run("prepare - -o again.pvg", stdin=file)
    assert pathvia.json("info again.pvg")["index"]


def test_late_options_and_bad_destinations_are_refused(pathvia):
    pathvia.run(f"prepare {TOWN} -o town.pvg")
    pathvia.run("info town.pvg --undirected --weight length")
    assert "town.pvg: --node-table cannot apply" in pathvia.refusal("info town.pvg --node-table town-nodes.csv")
    assert "ends in .pvg" in pathvia.refusal("prepare town.csv -o town-nodes.csv")
    assert "one of the input files" in pathvia.refusal("prepare town.pvg -o town.pvg")
    assert "directory does not exist" in pathvia.refusal("prepare town.csv -o nowhere/town.pvg")
    pathvia.write("cut.pvg", (pathvia.directory / "town.pvg").read_bytes()[:1000])
    assert "cut.pvg: this prepared file is cut short, at 1000 of" in pathvia.refusal(f"solve cut.pvg {TRIP}")


def test_a_write_that_fails_leaves_the_earlier_file(pathvia):
    pathvia.write("town.pvg", "earlier")
    before = set(os.listdir(pathvia.directory))
    result = pathvia.run_with_file_limit(1000, f"prepare {TOWN} -o town.pvg", code=1)
    assert "cannot write town.pvg" in result.stderr
    assert (pathvia.read("town.pvg"), set(os.listdir(pathvia.directory))) == ("earlier", before)


def test_a_terminal_shows_indexing_and_ctrl_c_writes_nothing(pathvia, terminal):
    write_grid(pathvia, 300)
    command = pathvia.command("prepare grid.csv --undirected -o grid.pvg")
    with subprocess.Popen(command, cwd=pathvia.directory, env={"TERM": "xterm"}, stderr=terminal.device) as process:
        terminal.wait_for(rb"\d s  indexing \d+%")
        process.send_signal(signal.SIGINT)
        terminal.wait_for(rb"grid.pvg was not written")
        assert process.wait() == 130
    assert not (pathvia.directory / "grid.pvg").exists()


def test_a_batch_resumes_on_the_prepared_file(pathvia):
    source = f"{VILLAGE} --weight time"
    queries = [json.dumps({"from": 1, "to": to, "revisit": True}) + "\n" for to in (2, 3, 4)]
    pathvia.write("queries.jsonl", "".join(queries[:2]))
    pathvia.run(f"batch {source} queries.jsonl -o answers.jsonl")
    pathvia.run(f"prepare {source} -o village.pvg")
    pathvia.write("queries.jsonl", "".join(queries))
    assert "2 from an earlier run, 1 optimal" in pathvia.run("batch village.pvg queries.jsonl -o answers.jsonl").stderr


@pytest.mark.parametrize(
    ("count", "options", "builds"),
    [
        (2, "--revisit", False),
        (2, "--revisit --index always", True),
        (400, "--revisit", True),
        (400, "--revisit --index never", False),
        (400, "", False),
    ],
)
def test_a_batch_builds_the_index_when_it_pays_or_is_told_to(pathvia, count, options, builds):
    graph, generator = write_grid(pathvia, 50), random.Random(2)
    targets = generator.choices(range(1, 2500), k=count)
    pathvia.write("queries.jsonl", "".join(json.dumps({"from": 0, "to": target}) + "\n" for target in targets))
    result = pathvia.run(f"batch grid.csv --undirected queries.jsonl {options}")
    assert bool(re.search("note: built the index", result.stderr)) == builds
    answers, distances = results(result.stdout), nx.single_source_dijkstra_path_length(graph, 0)
    assert [answers[number + 1]["cost"] for number in range(count)] == [distances[target] for target in targets]
