"""Preparing a map against OSRM, and opening the result against reading the map."""

import json
from argparse import Namespace
from pathlib import Path
from statistics import median

from bench.cases import PROGRAM
from bench.maps import program
from bench.maps.summary import milliseconds, print_summary
from bench.report import figure

TITLES = ["Map", "OSRM prepares", "pathvia prepares", "Ratio", "File", "Reading the map", "Opening the file", "Ratio"]


def osrm_seconds(file: Path, cache: Path) -> float:
    from bench.peers import osrm

    return sum(run.seconds for run in osrm.prepare(file, cache, renew=True)[1])


def read_seconds(graphs: list[Path], options: Namespace) -> list[float]:
    """The median time that `solve` takes to read each graph."""
    facts = json.loads(program.execute([PROGRAM, "info", graphs[-1], "--json"]).output)
    query = {"from": facts["sample_nodes"][0]["id"], "revisit": True}

    def once(graph: Path) -> float:
        answer = program.solve(graph, query, options.limit, f"--weight={options.weight}").answers[0]
        return float(answer["seconds"]["read"])

    rounds = [[once(graph) for graph in graphs] for _ in range(options.repeats)]
    return [median(times) for times in zip(*rounds, strict=True)]


def run(options: Namespace, scratch: Path) -> int:
    rows, prepared = [], scratch / "map.pvg"
    for file in options.maps:
        theirs = None if options.no_osrm else osrm_seconds(file, options.cache)
        ours = program.prepare(file, prepared, f"--weight={options.weight}").seconds
        preparing = [figure(theirs, " s"), figure(ours, " s"), figure(theirs and theirs / ours)]
        reading, opening = read_seconds([file, prepared], options)
        size = figure(prepared.stat().st_size / 2**20, " MiB")
        rows.append([file.name, *preparing, size, *map(milliseconds, [reading, opening]), figure(reading / opening)])
    method = (
        "Preparing is one run of the whole commands; OSRM's are osrm-extract and osrm-contract. "
        f"Reading and opening are medians of {options.repeats} processes, with the files in the system's cache."
    )
    return print_summary(TITLES, rows, method, [])
