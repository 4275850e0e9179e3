"""One round trip in a new process on a map that is not prepared, against another build of pathvia."""

from argparse import Namespace
from itertools import islice
from pathlib import Path
from statistics import median

import pathvia
from bench.cases import PROGRAM
from bench.maps import program
from bench.maps.places import as_text, draw_places
from bench.maps.summary import milliseconds, print_summary
from bench.report import figure

TITLES = ["Map", "Time of", "Baseline", "pathvia", "Ratio"]


def run(options: Namespace, scratch: Path) -> int:
    rows, weight = [], f"--weight={options.weight}"
    for file in options.maps:
        graph = pathvia.read(file, weight=options.weight)
        graph.build_index()
        places = map(as_text, draw_places(graph, options.seed))
        queries = [program.round_trip(list(islice(places, options.stops))) for _ in range(options.trips)]
        builds = (options.baseline, PROGRAM)
        pairs = [[program.solve(file, query, options.limit, weight, program=it) for it in builds] for query in queries]
        by_build = list(zip(*pairs, strict=True))
        search = [median(program.solve_seconds(run.answers[0]) for run in runs) for runs in by_build]
        whole = [median(run.seconds for run in runs) for runs in by_build]
        for name, (theirs, ours) in [("the search", search), ("the whole command", whole)]:
            rows.append([file.name, name, milliseconds(theirs), milliseconds(ours), figure(theirs / ours)])
    method = (
        f"Medians of {options.trips} proved round trips of {options.stops} stops. "
        "The costs are not compared, since two builds may read a map's rules differently."
    )
    return print_summary(TITLES, rows, method, [])
