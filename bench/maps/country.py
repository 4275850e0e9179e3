"""Preparing a very large road graph, and round trips on it against searches of the whole graph."""

import time
from argparse import Namespace
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from bench.maps import program, roads
from bench.maps.cache import digest
from bench.maps.summary import milliseconds, print_summary
from bench.report import figure

TITLES = ["Work", "Time", "Against the prepared trip", "Peak memory"]


def chosen_graph(options: Namespace) -> tuple[roads.Roads, Path]:
    if options.graph:
        name, make = f"pace-{digest(options.graph)}", partial(roads.read_pace, options.graph, options.seed)
    else:
        name, make = f"road-like-{options.nodes}", partial(roads.road_like, options.nodes, options.seed)
    return roads.kept(options.cache, f"{name}-seed-{options.seed}", make)


def draw_trips(matrix: Any, options: Namespace) -> list[program.Query]:
    """The stops are anywhere in the largest connected part."""
    parts = csgraph.connected_components(matrix)[1]
    nodes = np.flatnonzero(parts == np.bincount(parts).argmax())
    generator = np.random.default_rng(options.seed)
    trips = (generator.choice(nodes, options.stops, replace=False) for _ in range(options.trips))
    return [program.round_trip([str(stop) for stop in stops]) for stops in trips]


def search_from_each(matrix: Any, stops: list[str]) -> tuple[float, float]:
    """The seconds of one search from each stop but the last, and the cost of visiting the stops in order."""
    start = time.perf_counter()
    cost = sum(csgraph.dijkstra(matrix, indices=int(stop))[int(following)] for stop, following in pairwise(stops))
    return time.perf_counter() - start, float(cost)


def run(options: Namespace, scratch: Path) -> int:
    graph, edge_list = chosen_graph(options)
    matrix, prepared = graph.matrix(), scratch / "roads.pvg"
    queries = draw_trips(matrix, options)
    preparing = program.prepare(edge_list, prepared, "--undirected")
    first = program.solve(prepared, queries[0], options.limit)
    indexed = program.batch(prepared, queries, options.limit)
    answers = indexed.answers
    trip_seconds = median(map(program.solve_seconds, answers))

    def row(work: str, seconds: float, peak: float | None, is_compared: bool = False) -> list[str]:
        return [
            work,
            milliseconds(seconds),
            figure(seconds / trip_seconds if is_compared else None),
            figure(peak, " MiB"),
        ]

    rows = [
        row("The command `prepare`", preparing.seconds, preparing.peak_mebibytes),
        row("The command `solve` on the prepared file", first.seconds, first.peak_mebibytes),
        row("A prepared trip", trip_seconds, indexed.peak_mebibytes, True),
    ]
    faults = []
    if compared := answers[: options.compared]:
        plain = program.batch(edge_list, queries[: len(compared)], options.limit, "--undirected", "--index=never")
        searches = [search_from_each(matrix, answer["stops"]) for answer in compared]
        rows += [
            row("A trip with no index", median(map(program.solve_seconds, plain.answers)), plain.peak_mebibytes, True),
            row(f"{options.stops} Dijkstra searches in SciPy", median(seconds for seconds, _ in searches), None, True),
        ]
        for answer, other, (_, cost) in zip(compared, plain.answers, searches, strict=True):
            if not answer["cost"] == other["cost"] == cost:
                costs = f"{answer['cost']} with the index, {other['cost']} without, and {cost} by SciPy"
                faults.append(f"trip {answer['id']}: it costs {costs}")
    method = (
        f"{np.count_nonzero(np.diff(matrix.indptr)):,} nodes and {len(graph.tails):,} two-way edges, which take "
        f"{figure(prepared.stat().st_size / 2**20, ' MiB')} when prepared. A trip is the median search of "
        f"{options.trips} proved round trips of {options.stops} stops; {len(compared)} were also done with no index."
    )
    return print_summary(TITLES, rows, method, faults)
