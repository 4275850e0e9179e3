"""NetworkX's matching for required edges: exact if they are connected, and else Frederickson's heuristic."""

import time
from itertools import combinations, pairwise

import networkx

from bench.postman import PostmanProblem
from bench.results import Result


def connecting_steps(problem: PostmanProblem) -> list[tuple[str, str]]:
    """The other edges of a Steiner tree in which the required ones cost nothing."""
    required = problem.walked([])
    free = problem.graph.copy()
    free.add_edges_from(required.edges(), weight=0)
    if len(required) == len(free):
        tree = networkx.minimum_spanning_tree(free)
    else:
        tree = networkx.approximation.steiner_tree(free, list(required), method="mehlhorn")
    return [(tail, head) for tail, head in tree.edges if not required.has_edge(tail, head)]


def solve(problem: PostmanProblem, limit: float) -> Result:
    """NetworkX takes no time limit."""
    start = time.perf_counter()
    is_exact = networkx.is_connected(problem.walked([]))
    extra = [] if is_exact else connecting_steps(problem)
    odd = [node for node, degree in problem.walked(extra).degree if degree % 2]
    distances = {node: networkx.single_source_dijkstra_path_length(problem.graph, node) for node in odd}
    table: networkx.Graph[str] = networkx.Graph()
    table.add_weighted_edges_from((one, other, distances[one][other]) for one, other in combinations(odd, 2))
    for one, other in networkx.min_weight_matching(table):
        extra += pairwise(networkx.dijkstra_path(problem.graph, one, other))
    seconds = time.perf_counter() - start
    return Result("optimal" if is_exact else "feasible", problem.price(extra), seconds=seconds)
