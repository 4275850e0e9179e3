"""A round trip along required edges of a two-way table, with an independent check of an answer."""

import csv
import math
from dataclasses import dataclass

import networkx

from bench.cases import Case
from bench.graphs import WEIGHT_NAMES, Edge, format_of, read_text

EDGE_FLAGS = {"--via-all-edges", "--via-edges-where"}
NEEDED_FLAGS = {"--undirected", "--revisit", "--round-trip", "--from-anywhere"}


@dataclass(frozen=True)
class PostmanProblem:
    """`graph` has the cheapest edge between each two neighbours."""

    graph: "networkx.Graph[str]"
    required: list[Edge]

    @classmethod
    def read(cls, case: Case) -> "PostmanProblem":
        """The table has a header, and its first two columns are the ends."""
        flags = {flag for flag in case.flags if flag.startswith("--")}
        columns = case.values_of("--via-edges-where")
        is_plain = len(columns) <= 1 and "=" not in "".join(columns) and not case.via
        if flags - EDGE_FLAGS != NEEDED_FLAGS or format_of(case.graph) != ".csv" or not is_plain:
            raise NotImplementedError("the peers cover required edges only on round trips from anywhere")
        header, *rows = (row for row in csv.reader(read_text(case.graph).splitlines()) if row)
        length = next(header.index(name) for name in WEIGHT_NAMES if name in header)
        edges = [Edge(row[0], row[1], float(row[length]), two_way=True) for row in rows]
        marks = [row[header.index(columns[0])].lower() if columns else "1" for row in rows]
        graph: networkx.Graph[str] = networkx.Graph()
        for edge in sorted(edges, key=lambda edge: -edge.length):
            graph.add_edge(edge.tail, edge.head, weight=edge.length)
        return cls(graph, [edge for edge, mark in zip(edges, marks, strict=True) if mark in ("1", "true", "yes")])

    def walked(self, extra: list[tuple[str, str]]) -> "networkx.MultiGraph[str]":
        """The required edges and these further steps."""
        return networkx.MultiGraph([(edge.tail, edge.head) for edge in self.required] + extra)

    def price(self, extra: list[tuple[str, str]]) -> float:
        """The cost of the required edges and these steps, or infinity if no round trip takes them."""
        walked = self.walked(extra)
        reached = networkx.node_connected_component(walked, self.required[0].tail)
        if any(edge.tail not in reached for edge in self.required) or not networkx.is_eulerian(
            walked.subgraph(reached)
        ):
            return math.inf
        return sum(edge.length for edge in self.required) + sum(
            float(self.graph.edges[step]["weight"]) for step in extra
        )
