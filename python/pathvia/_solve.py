"""One query."""

from collections.abc import Callable, Iterable
from typing import Any

from pathvia._edges import DEFAULT_WEIGHT, Weight
from pathvia._graph import as_graph
from pathvia._native import Answer
from pathvia._progress import Progress, reporting
from pathvia._request import index_choice, write_request
from pathvia._route import Route


def solve(
    graph: Any,
    source: Any,
    target: Any = None,
    via: Iterable[Any] | None = None,
    *,
    weight: Weight = DEFAULT_WEIGHT,
    undirected: bool = False,
    via_all: bool = False,
    round_trip: bool = False,
    revisit: bool = False,
    ordered: bool = False,
    one_of: Iterable[Iterable[Any]] | None = None,
    via_edges: Iterable[tuple[Any, Any]] | None = None,
    avoid: Iterable[Any] | None = None,
    avoid_edges: Iterable[tuple[Any, Any]] | None = None,
    best: int | None = None,
    skip_unreachable: bool = False,
    time_limit: float | None = None,
    gap: float = 0.0,
    memory_limit: float | None = None,
    threads: int = 0,
    seed: int = 0,
    method: str = "auto",
    relax: bool = False,
    big_m: float | None = None,
    index: bool | None = None,
    progress: bool | Callable[[Progress], object] = False,
) -> Route:
    """Find the cheapest path that visits the required nodes and repeats none, or the reason that there is none.

    Other threads run meanwhile, and Ctrl-C stops the search. On a map, `(latitude, longitude)` can stand for any node.

    Args:
        graph: A `Graph`, anything that `Graph` converts, or the name of a file.
        source: Where the path starts.
        target: Where it ends; None is anywhere.
        via: Nodes to visit. A `Stop` gives one a name.
        weight: As for `Graph`.
        undirected: As for `Graph`.
        via_all: Visit every node that is not avoided.
        round_trip: End at the source.
        revisit: Let nodes and edges repeat.
        ordered: Visit `via` in its order.
        one_of: Groups of nodes; visit at least one of each.
        via_edges: Pairs `(source, target)`; take an edge between each.
        avoid: Nodes never to visit.
        avoid_edges: Pairs `(source, target)` between which to take no edge.
        best: Find this many of the cheapest paths, as `Route.paths`.
        skip_unreachable: Leave out the stops that are off the map or cut off from the source; see `Route.skipped`.
        time_limit: Stop after this many seconds, with the best path and bound so far.
        gap: Stop once the path is proved to be within this fraction of the cheapest.
        memory_limit: Stop likewise once the search of "auto" holds about this many bytes; None is 4 GiB.
        threads: The most threads to use; 0 is one for each core.
        seed: Seeds the heuristics. With one thread, a seed repeats its result.
        method: "auto", or from the literature "q", "q2", "q3", "ibaraki-dp", "ibaraki-bb" or "dreyfus".
        relax: With "q2" or "q3", solve only the LP relaxation.
        big_m: With "q3", the constant M.
        index: True builds the graph's index first, outside the time limit, and False never does. By default it is
            built once the queries with `revisit` on this `Graph` have cost about as much.
        progress: True shows a bar. A function gets a `Progress` about ten times a second and at the end,
            on the calling thread; an exception from it stops the search.

    Raises:
        PathviaError: The graph, the query or a setting was refused; the subclass says which.
    """
    options = dict(locals())
    graph = as_graph(options.pop("graph"), options.pop("weight"), options.pop("undirected"))
    del options["progress"]
    index = index_choice(options.pop("index"))
    request = write_request(graph, options)
    if index:
        graph.build_index(progress=progress)
    with reporting(progress) as report:
        route = Route._of(graph, request, Answer.solve(graph._network, request, index is not False, report))
    if callable(progress):
        bound = float("inf") if route.lower_bound is None else route.lower_bound
        progress(Progress(cost=route.cost, lower_bound=bound, gap=route.gap, seconds=route.seconds))
    return route
