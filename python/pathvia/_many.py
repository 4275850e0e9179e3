"""Many queries of one graph."""

import json
import math
import os
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing
from numbers import Integral
from typing import Any

from pathvia._edges import DEFAULT_WEIGHT, Weight
from pathvia._errors import PathviaError, QueryError, SettingsError
from pathvia._graph import Graph, as_graph, is_instance
from pathvia._native import Answer, CancelToken, Journal, Network
from pathvia._progress import ProgressBar
from pathvia._request import (
    END_LISTS,
    GROUP_LISTS,
    ID_LISTS,
    NODE_LISTS,
    as_list,
    budget_limits,
    check_names,
    conditions,
    index_choice,
    write_request,
)
from pathvia._route import Route

# The names that the command's files of queries use.
_ALIASES: dict[Any, str] = {"from": "source", "to": "target"}
# The lists to which a query adds.
_LISTS = NODE_LISTS + GROUP_LISTS + ID_LISTS
# Each of these says where the path starts, or ends, so one in a query replaces all that are common.
_RIVALS = (("source", "from_one_of", "from_anywhere"), ("target", "to_one_of", "round_trip"))


def solve_many(
    graph: Any,
    queries: Iterable[Mapping[str, Any] | tuple[Any, ...]],
    *,
    weight: Weight = DEFAULT_WEIGHT,
    undirected: bool = False,
    threads: int = 0,
    client: Any = None,
    output: str | os.PathLike[str] | None = None,
    restart: bool = False,
    index: bool | None = None,
    progress: bool | Callable[[Route], object] = False,
    **common: Any,
) -> list[Route]:
    """Answer many queries of one graph in parallel, and return a `Route` for each, in their order.

    A bad query does not stop the others: its route has the status "error", and the exception as `error`.

    Args:
        graph: As for `solve`. It is converted once.
        queries: Each is a tuple `(source, target, via)`, or a mapping of the arguments of `solve` and an
            optional "id", which is otherwise its number from 1. A pandas table gives one query a row.
        weight: As for `Graph`.
        undirected: As for `Graph`.
        threads: How many queries to solve at a time on this machine; 0 is one for each core.
        client: A `dask.distributed.Client` whose workers solve instead. Each gets the graph once, with its index.
        output: A file that gets one JSON line a result, as from `pathvia batch`. The answers that it already
            holds are returned and not solved again.
        restart: Empty the output file instead of resuming from it.
        index: Whether to build the graph's index first. By default it is built if the queries make that pay.
        progress: True shows a bar. A function gets each new `Route` as soon as it is ready, on the calling thread.
        **common: Arguments of `solve` for every query, which adds to their lists and replaces the rest.

    Raises:
        PathviaError: The graph, the output file or the name of a common argument was refused.
    """
    if not isinstance(threads, Integral) or threads < 0:
        raise SettingsError(f"threads must be a whole number that is not negative, not {threads!r}")
    wants_index = index_choice(index)
    graph = as_graph(graph, weight, undirected)
    ids, requests = _prepare(graph, queries, common)
    routes: dict[int, Route] = {}
    bar = ProgressBar()

    def add(index: int, result: Answer | str | PathviaError) -> Route:
        request = requests[index]
        routes[index] = Route._of(graph, request if isinstance(request, str) else None, result, ids[index])
        return routes[index]

    def deliver(index: int, result: Answer | str | PathviaError) -> None:
        route = add(index, result)
        if journal is not None and route.error is not None:
            journal.add_error(index, str(route.error))
        elif journal is not None:
            journal.add_answer(index, route._json)
        if callable(progress):
            progress(route)
        elif progress:
            bar.show_count(len(routes), len(requests))

    with ExitStack() as stack:
        stack.callback(bar.clear)
        journal = None if output is None else stack.enter_context(closing(_open(output, graph, ids, requests, restart)))
        for number, line in journal.earlier if journal else ():
            add(number, line)
        for number, request in enumerate(requests):
            if isinstance(request, PathviaError):
                deliver(number, request)
        waiting = {index: text for index, text in enumerate(requests) if index not in routes and isinstance(text, str)}
        if waiting and (graph._network.index_pays(list(waiting.values())) if wants_index is None else wants_index):
            graph.build_index(progress=bool(progress) and not callable(progress))
        results = _results(graph._network, waiting, threads, client, may_index=wants_index is None)
        for number, result in stack.enter_context(closing(results)):
            deliver(number, result)
    return [routes[index] for index in range(len(requests))]


def _prepare(graph: Graph, queries: Any, common: dict[str, Any]) -> tuple[list[Any], list[str | PathviaError]]:
    """Each query's id, and its request or the reason that it has none."""
    check_names(common)
    if isinstance(queries, str | bytes | Mapping) or not isinstance(queries, Iterable):
        raise QueryError(f"expected a list of queries, not a {type(queries).__name__}")
    # An iterator would be used up by the first query.
    common |= {name: _reusable(name, common[name]) for name in _LISTS + END_LISTS if common.get(name) is not None}
    if common.get("via_edges_where") is not None:
        common["via_edges_where"] = conditions(common["via_edges_where"])
    ids: list[Any] = []
    requests: list[str | PathviaError] = []
    taken = set()
    for number, query in enumerate(_rows(queries), start=1):
        given_id = query.get("id") if isinstance(query, Mapping) else None
        ids.append(number if given_id is None else given_id)
        try:
            if (stored_id := _id_as_json(ids[-1])) in taken:
                raise QueryError(f"the id {ids[-1]!r} is taken by an earlier query")
            taken.add(stored_id)
            # Whole queries in parallel scale better than the parts of one.
            requests.append(write_request(graph, _laid_over({**common, "threads": 1}, _as_options(query))))
        except PathviaError as error:
            requests.append(error.with_traceback(None))
    return ids, requests


def _reusable(name: str, items: Any) -> Any:
    if isinstance(items, set | frozenset):
        return items
    return [list(item) if hasattr(item, "__next__") else item for item in as_list(name, items)]


def _rows(queries: Any) -> Iterable[Any]:
    if not is_instance(queries, "pandas", "DataFrame"):
        return queries  # type: ignore[no-any-return]
    rows = zip(queries.to_dict("records"), queries.notna().to_dict("records"), strict=True)
    return [{name: value for name, value in row.items() if filled[name]} for row, filled in rows]


def _as_options(query: Any) -> dict[str, Any]:
    if isinstance(query, Mapping):
        if any(alias in query and name in query for alias, name in _ALIASES.items()):
            raise QueryError('"from" and "to" are other names for "source" and "target"; give each end once')
        return {_ALIASES.get(name) or name: value for name, value in query.items() if name != "id"}
    if isinstance(query, tuple | list) and 1 <= len(query) <= 3:
        return dict(zip(("source", "target", "via"), query, strict=False))
    raise QueryError(f"a query is a mapping or a tuple (source, target, via), not {query!r:.80}")


def _laid_over(common: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    own = {name: value for name, value in own.items() if value is not None}
    for node, choice, flag in _RIVALS:
        if node in own or choice in own or own.get(flag) is True:
            common = {**common, node: None, choice: None, flag: False}
    options = common | own
    if "budgets" in own and common.get("budgets") is not None:
        options["budgets"] = budget_limits(common["budgets"]) | budget_limits(own["budgets"])
    if "via_edges_where" in own and common.get("via_edges_where"):
        options["via_edges_where"] = common["via_edges_where"] + conditions(own["via_edges_where"])
    for name in _LISTS:
        if name in own and common.get(name):
            parts = [common[name], own[name]]
            items = [item for part in parts for item in as_list(name, part)]
            options[name] = set(items) if any(isinstance(part, set | frozenset) for part in parts) else items
    return options


def _id_as_json(id: Any) -> str:
    if isinstance(id, Integral):
        return str(int(id))
    is_plain = isinstance(id, float) and math.isfinite(id)
    return json.dumps(id if is_plain else str(id).encode(errors="backslashreplace").decode())


def _open(
    output: str | os.PathLike[str], graph: Graph, ids: list[Any], requests: list[str | PathviaError], restart: bool
) -> Journal:
    pairs = zip(ids, requests, strict=True)
    queries = [(_id_as_json(id), request if isinstance(request, str) else None) for id, request in pairs]
    return Journal(output, graph._network, queries, bool(restart))


def _results(
    network: Network, requests: dict[int, str], threads: int, client: Any, may_index: bool
) -> Generator[tuple[int, Answer | str | PathviaError], None, None]:
    """Each result with its query's index, as it finishes. Closing this stops the searches that are running."""
    if client is not None:
        from pathvia._dask import solve_on_cluster

        yield from solve_on_cluster(network, requests, client)
        return
    token = CancelToken()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = ThreadPoolExecutor(threads or cores, thread_name_prefix="pathvia")
    try:
        indices = {
            pool.submit(Answer.solve_until, network, text, may_index, token): index for index, text in requests.items()
        }
        for future in as_completed(indices):
            error = future.exception()
            yield indices[future], error if isinstance(error, PathviaError) else future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        token.cancel()
        pool.shutdown()
