"""A case as plain arcs and stops, with an independent check of a path."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from bench.cases import Case
from bench.graphs import Arcs, Edge, format_of, read_arcs, read_edges, read_precedences

COVERED_FLAGS = {"--revisit", "--round-trip", "--via-all", "--undirected", "--weight", "--before", "--budget"}
BACKUP_FLAGS = {"--undirected", "--weight", "--budget", "--backup", "--backup-via", "--allow-sharing"}


def check_flags(case: Case, covered: set[str]) -> tuple[str, str]:
    """The two ends. Raises NotImplementedError on a query that the peers' models do not cover."""
    if case.source is None or case.end is None or {flag for flag in case.flags if flag.startswith("--")} - covered:
        raise NotImplementedError("the peers do not cover this query")
    return case.source, case.end


def hop_budget(case: Case) -> int | None:
    budgets = dict(text.split("=") for text in case.values_of("--budget"))
    if budgets.keys() - {"hops"}:
        raise NotImplementedError("the peers cover no budget but hops")
    return int(float(budgets["hops"])) if budgets else None


@dataclass(frozen=True)
class Problem:
    """A round trip has its source as its target. `stops` holds neither."""

    arcs: Arcs
    source: str
    target: str
    stops: list[str]
    revisit: bool = False
    most_hops: int | None = None
    before: list[tuple[str, str]] = field(default_factory=list)

    @classmethod
    def read(cls, case: Case) -> "Problem":
        """Raises NotImplementedError on a query that the peers' models do not cover."""
        source, target = check_flags(case, COVERED_FLAGS)
        pairs = (text.split(",") for text in case.values_of("--before"))
        before = [(first, second) for first, second in pairs] + read_precedences(case.graph)
        arcs = read_arcs(case.graph, case.flags)
        via = [node for arc in arcs for node in arc] if "--via-all" in case.flags else case.via
        via = via + [node for pair in before for node in pair]
        stops = [node for node in dict.fromkeys(via) if node not in (source, target)]
        if source == target and len(stops) < 2:
            raise NotImplementedError("the peers do not cover round trips with fewer than two stops")
        problem = cls(arcs, source, target, stops, "--revisit" in case.flags, hop_budget(case), before)
        if problem.has_side_constraints and (problem.revisit or (before and source == target)):
            raise NotImplementedError("the peers cover budgets without revisits, and precedence on open paths")
        return problem

    @property
    def has_side_constraints(self) -> bool:
        return self.most_hops is not None or bool(self.before)

    def nodes(self) -> list[str]:
        return list(dict.fromkeys([self.source, self.target, *self.stops, *(end for arc in self.arcs for end in arc)]))

    def follow(self, chosen: list[tuple[str, str]]) -> list[str]:
        """The path that a model's chosen arcs trace from the source."""
        successors, path = dict(chosen), [self.source]
        while path[-1] in successors and (len(path) == 1 or path[-1] != self.target):
            path.append(successors.pop(path[-1]))
        return path

    def price(self, path: list[str]) -> float:
        """The cost of a path, or infinity if it does not answer the query."""
        repeats = len(path) - len(set(path)) - (self.source == self.target)
        has_ends = (path[0], path[-1]) == (self.source, self.target)
        if not has_ends or (repeats and not self.revisit) or set(self.stops) - set(path):
            return math.inf
        places = {node: place for place, node in enumerate(path)}
        is_too_long = self.most_hops is not None and len(path) - 1 > self.most_hops
        if is_too_long or any(places[first] >= places[second] for first, second in self.before):
            return math.inf
        return sum(self.arcs.get(step, math.inf) for step in pairwise(path))


# An edge's index, the node where it is entered, and the one where it is left.
Step = tuple[int, str, str]


@dataclass(frozen=True)
class PairProblem:
    """A path and its backup, each with its own stops. Parallel edges are distinct."""

    edges: list[Edge]
    source: str
    target: str
    stops: tuple[list[str], list[str]]
    by_node: bool
    allow_sharing: bool
    most_hops: int | None

    @classmethod
    def read(cls, case: Case) -> "PairProblem":
        source, target = check_flags(case, BACKUP_FLAGS)
        if format_of(case.graph) in (".tsp", ".sop"):
            raise NotImplementedError("the peers do not cover backups on such a TSPLIB file")
        stops = (case.via, [node for text in case.values_of("--backup-via") for node in text.split(",")])
        edges, by_node = list(read_edges(case.graph, case.flags)), case.values_of("--backup") == ["node"]
        return cls(edges, source, target, stops, by_node, "--allow-sharing" in case.flags, hop_budget(case))

    def follow(self, chosen: list[Step]) -> list[Step]:
        """The path that a model's chosen steps trace from the source."""
        leaving, path, node = {step[1]: step for step in chosen}, [], self.source
        while node != self.target and node in leaving:
            path.append(leaving.pop(node))
            node = path[-1][2]
        return path

    def price(self, paths: list[list[Step]]) -> tuple[float, int]:
        """The total cost, or infinity if the two paths do not answer the query; and how many edges they share."""
        shared = len(set.intersection(*({index for index, _, _ in path} for path in paths)))
        visits = [[self.source, *(head for _, _, head in path)] for path in paths]
        for nodes, stops in zip(visits, self.stops, strict=True):
            is_too_long = self.most_hops is not None and len(nodes) - 1 > self.most_hops
            if nodes[-1] != self.target or len(set(nodes)) < len(nodes) or set(stops) - set(nodes) or is_too_long:
                return math.inf, shared
        if (shared and not self.allow_sharing) or (self.by_node and set(visits[0][1:-1]) & set(visits[1])):
            return math.inf, shared
        return sum(self.edges[index].length for path in paths for index, _, _ in path), shared
