"""The same elementary queries in the middle of a small grid and a large one."""

import random
from argparse import Namespace
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

from bench.maps import program, roads
from bench.maps.summary import milliseconds, print_summary
from bench.report import figure

TITLES = ["Paths", "Nodes", "Alone", "Ratio", "In a batch", "Ratio"]

# A row and a column, from the middle of the grid.
Cell = tuple[int, int]


def as_query(cells: list[Cell], side: int, best: int) -> program.Query:
    source, target, *via = (str((side // 2 + row) * side + side // 2 + column) for row, column in cells)
    return {"from": source, "to": target, "via": via} | ({"best": best} if best > 1 else {})


def run(options: Namespace, scratch: Path) -> int:
    sides = sorted(options.sides)
    if options.window > sides[0]:
        raise ValueError("the window is larger than a grid")
    for side in sides:
        make = partial(roads.middle_of_grid, side, sides[-1], options.seed)
        _, edge_list = roads.kept(options.cache, f"grid-{side}-of-{sides[-1]}-seed-{options.seed}", make)
        program.prepare(edge_list, scratch / f"{side}.pvg", "--undirected", "--no-index")

    generator = random.Random(options.seed)
    offsets = [offset - options.window // 2 for offset in range(options.window)]
    window: list[Cell] = list(product(offsets, offsets))
    drawn = [generator.sample(window, options.stops + 2) for _ in range(options.queries)]
    rows, faults = [], []
    for best in options.best:
        least_times: list[float] = []
        smaller_costs: list[float] = []
        for side in sides:
            graph, queries = scratch / f"{side}.pvg", [as_query(cells, side, best) for cells in drawn]
            alone = [program.solve(graph, query, options.limit).answers[0] for query in queries]
            together = program.batch(graph, queries, options.limit).answers
            if not all(answer["complete"] for answer in alone + together):
                raise ValueError("a list of paths is not complete; a higher --limit may help")
            costs = [answer["cost"] for answer in alone]
            # A larger grid has all the paths of a smaller one.
            if any(cost > smaller for cost, smaller in zip(costs, smaller_costs, strict=False)):
                faults.append(f"the grid of side {side}: it proves {costs}, but a part of it has {smaller_costs}")
            times = [median(map(program.solve_seconds, answers)) for answers in (alone, together)]
            least_times, smaller_costs = least_times or times, costs
            cells = [(milliseconds(time), figure(time / least)) for time, least in zip(times, least_times, strict=True)]
            rows.append([best, f"{side * side:,}", *cells[0], *cells[1]])
    method = (
        f"The median search of {options.queries} queries with {options.stops} stops in a window of side "
        f"{options.window}. Alone, each is the first query of a process. Ratios are to the smallest grid."
    )
    return print_summary(TITLES, rows, method, faults)
