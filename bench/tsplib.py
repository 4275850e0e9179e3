"""The arcs of a TSPLIB file of type TSP, ATSP or SOP."""

import itertools
import math
import re
from collections.abc import Callable, Iterator

Point = tuple[float, float]

# In an SOP file, this says that its column comes before its row.
COMES_AFTER = -1


def geographic(a: Point, b: Point) -> int:
    """TSPLIB's own constants; coordinates are degrees, then minutes after the point."""
    (latitude_a, longitude_a), (latitude_b, longitude_b) = (
        [3.141592 * (int(value) + 5 * (value - int(value)) / 3) / 180 for value in point] for point in (a, b)
    )
    across = math.cos(longitude_a - longitude_b)
    cosine = (1 + across) * math.cos(latitude_a - latitude_b) - (1 - across) * math.cos(latitude_a + latitude_b)
    return int(6378.388 * math.acos(min(1.0, cosine / 2)) + 1)


METRICS: dict[str, Callable[[Point, Point], int]] = {
    "EUC_2D": lambda a, b: int(math.dist(a, b) + 0.5),
    "CEIL_2D": lambda a, b: math.ceil(math.dist(a, b)),
    "ATT": lambda a, b: math.ceil(math.sqrt(((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) / 10)),
    "GEO": geographic,
}

# Which cells each layout lists, row by row.
LAYOUTS: dict[str, Callable[[int, int], bool]] = {
    "FULL_MATRIX": lambda row, column: True,
    "UPPER_ROW": lambda row, column: row < column,
    "LOWER_ROW": lambda row, column: row > column,
    "UPPER_DIAG_ROW": lambda row, column: row <= column,
    "LOWER_DIAG_ROW": lambda row, column: row >= column,
}


def rows(text: str) -> Iterator[tuple[str, str, float]]:
    header = dict(re.findall(r"^\s*([A-Z_]+)\s*:\s*(\S+)", text, re.MULTILINE))
    size, metric, layout = int(header["DIMENSION"]), header["EDGE_WEIGHT_TYPE"], header.get("EDGE_WEIGHT_FORMAT", "")
    if "FIXED_EDGES_SECTION" in text or not (metric in METRICS or layout in LAYOUTS):
        raise NotImplementedError("the benchmark does not read this kind of TSPLIB file")
    if metric in METRICS:
        words = text.split("NODE_COORD_SECTION")[1].split()
        points = {str(int(words[at])): (float(words[at + 1]), float(words[at + 2])) for at in range(0, 3 * size, 3)}
        for tail, head in itertools.permutations(points, 2):
            yield tail, head, METRICS[metric](points[tail], points[head])
        return
    cells = (cell for cell in itertools.product(range(1, size + 1), repeat=2) if LAYOUTS[layout](*cell))
    # An SOP file's matrix opens with the dimension again.
    words = text.split("EDGE_WEIGHT_SECTION")[1].split()[header["TYPE"] == "SOP" :]
    for (row, column), word in zip(cells, words, strict=False):
        yield str(row), str(column), float(word)
        if layout != "FULL_MATRIX":
            yield str(column), str(row), float(word)


def precedences(text: str) -> list[tuple[str, str]]:
    return [(column, row) for row, column, cell in rows(text) if cell == COMES_AFTER and row != column]
