"""Proved round trips on a prepared map against OSRM's trip service, both called from Python with coordinates."""

import time
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from statistics import mean, median
from typing import Any

import pathvia
from bench.maps.places import Place, draw_places
from bench.maps.summary import milliseconds, print_summary
from bench.peers import osrm
from bench.report import figure, percentage
from bench.results import is_below

TITLES = ["Map", "Stops", "OSRM", "pathvia", "Of that, the search", "Slowest", "OSRM / pathvia", "OSRM's is longer by"]


@dataclass
class Trip:
    """Its places, and the seconds of each repeat."""

    places: list[Place]
    osrm: list[float] = field(default_factory=list)
    pathvia: list[float] = field(default_factory=list)
    search: list[float] = field(default_factory=list)


def round_trip(graph: pathvia.Graph, places: list[Place], limit: float, ordered: bool = False) -> pathvia.Route:
    route = pathvia.solve(
        graph, places[0], via=places[1:], round_trip=True, revisit=True, ordered=ordered, threads=1, time_limit=limit
    )
    # A route's nodes are fetched on first use, and are to be paid for as OSRM's overview is.
    if route.status != "optimal" or not route.path:
        raise ValueError(f"a trip of {len(places)} stops ended as {route.status}; a higher --limit may help")
    return route


def timed(seconds: list[float], work: Callable[..., Any], *arguments: Any) -> Any:
    start = time.perf_counter()
    result = work(*arguments)
    seconds.append(time.perf_counter() - start)
    return result


def measure(graph: pathvia.Graph, router: osrm.Router, trips: list[Trip], options: Namespace) -> list[str]:
    # The two take turns, so that a busy moment slows both, and no trip follows itself through warm caches.
    for _ in range(options.repeats):
        for trip in trips:
            timed(trip.osrm, router.trip, trip.places)
            trip.search.append(timed(trip.pathvia, round_trip, graph, trip.places, options.limit).seconds)
    theirs = median(median(trip.osrm) for trip in trips)
    ours = [median(trip.pathvia) for trip in trips]
    search = median(median(trip.search) for trip in trips)
    return [*map(milliseconds, [theirs, median(ours), search, max(ours)]), figure(theirs / median(ours))]


def run(options: Namespace, scratch: Path) -> int:
    rows, faults = [], []
    for file in options.maps:
        router = osrm.Router(osrm.prepare(file, options.cache)[0])
        pathvia.read(file, weight=options.weight).save(scratch / "map.pvg")
        graph = pathvia.read(scratch / "map.pvg")
        places = draw_places(graph, options.seed, router.joins)
        for size in options.stops:
            trips = [Trip(list(islice(places, size))) for _ in range(options.trips)]
            times, excesses = measure(graph, router, trips, options), []
            for trip in trips:
                best = round_trip(graph, trip.places, options.limit).cost or 0.0
                theirs = round_trip(graph, router.in_order(trip.places), options.limit, ordered=True).cost or 0.0
                excesses.append(theirs / best - 1 if best else 0.0)
                if is_below(theirs, best):
                    faults.append(f"{trip.places}: OSRM's order costs {theirs}, but pathvia proves {best}")
            rows.append([file.name, size, *times, percentage(mean(excesses))])
    method = (
        f"Medians of {options.trips} trips, each the median of {options.repeats} runs, with OSRM {osrm.VERSION}. "
        f"The last column is the mean excess of OSRM's order of the stops, in pathvia's {options.weight}."
    )
    return print_summary(TITLES, rows, method, faults)
