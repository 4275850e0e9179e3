"""Reads graphs for the peers. It shares nothing with pathvia's readers, so agreement tests those too."""

import csv
import gzip
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import networkx

from bench import tsplib

Arcs = dict[tuple[str, str], float]

WEIGHT_NAMES = ("weight", "cost", "length", "distance", "dist")


class Edge(NamedTuple):
    tail: str
    head: str
    length: float
    two_way: bool = False

    def steps(self) -> list[tuple[str, str]]:
        return [(self.tail, self.head), (self.head, self.tail)][: 1 + self.two_way]


def read_arcs(file: Path, flags: list[str]) -> Arcs:
    """The shortest arc for each ordered pair of different nodes. Raises NotImplementedError on other formats."""
    arcs: Arcs = {}
    for edge in read_edges(file, flags):
        for step in edge.steps():
            arcs[step] = min(edge.length, arcs.get(step, math.inf))
    return arcs


def read_precedences(file: Path) -> list[tuple[str, str]]:
    return tsplib.precedences(read_text(file)) if format_of(file) == ".sop" else []


def format_of(file: Path) -> str:
    return Path(file.name.removesuffix(".gz")).suffix


def read_edges(file: Path, flags: list[str]) -> Iterator[Edge]:
    """All but self-loops. Those of TSPLIB come as an arc each way."""
    weight_names = (flags[flags.index("--weight") + 1],) if "--weight" in flags else WEIGHT_NAMES
    match format_of(file):
        case ".csv":
            rows = edge_list_rows(read_text(file), weight_names, two_way="--undirected" in flags)
        case ".gr":
            fields = (line.split() for line in read_text(file).splitlines() if line.startswith("a "))
            rows = (Edge(tail, head, float(length)) for _, tail, head, length, *_ in fields)
        case ".tsp" | ".atsp" | ".sop":
            rows = (Edge(*row) for row in tsplib.rows(read_text(file)) if row[2] != tsplib.COMES_AFTER)
        case ".graphml":
            rows = networkx_rows(networkx.parse_graphml(read_text(file), force_multigraph=True), weight_names)
        case ".gml":
            # Many files have parallel edges and do not say so.
            text = re.sub(r"\bmultigraph\s+\d", "", read_text(file))
            text = re.sub(r"graph\s*\[", "graph [ multigraph 1", text, count=1)
            rows = networkx_rows(networkx.parse_gml(text, label="id"), weight_names)
        case other:
            raise NotImplementedError(f"the benchmark does not read {other} files")
    return (edge for edge in rows if edge.tail != edge.head)


def read_text(file: Path) -> str:
    content = file.read_bytes()
    return (gzip.decompress(content) if file.suffix == ".gz" else content).decode("utf-8-sig")


def edge_list_rows(text: str, weight_names: tuple[str, ...], two_way: bool) -> Iterator[Edge]:
    """Without a header that names them, the last three columns are the tail, the head and the length."""
    rows = [[cell.strip() for cell in row] for row in csv.reader(text.splitlines()) if len(row) >= 3]
    header = [cell.lower() for cell in rows[0]] if rows and not is_number(rows[0][-1]) else []
    columns = [
        next((header.index(name.lower()) for name in names if name.lower() in header), default)
        for names, default in [(("source", "from"), -3), (("target", "to"), -2), (weight_names, -1)]
    ]
    for row in rows[bool(header) :]:
        tail, head, length = (row[column] for column in columns)
        yield Edge(tail, head, float(length), two_way)


def is_number(text: str) -> bool:
    return re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", text, re.IGNORECASE) is not None


def networkx_rows(graph: "networkx.MultiGraph[str]", weight_names: tuple[str, ...]) -> Iterator[Edge]:
    for tail, head, fields in graph.edges(data=True):
        length = next((float(fields[name]) for name in weight_names if name in fields), 1.0)
        yield Edge(str(tail), str(head), length, not graph.is_directed())
