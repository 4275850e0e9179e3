"""Checks the arguments of one solve, and writes them as JSON for the native module."""

import difflib
import json
import math
import sys
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from pathvia._errors import PathviaError, QueryError, SettingsError
from pathvia._graph import Graph
from pathvia._stops import as_request

NODE_LISTS = ("via", "avoid")
GROUP_LISTS = ("one_of", "via_edges", "avoid_edges")
_QUERY_FLAGS = ("via_all", "round_trip", "revisit", "ordered", "skip_unreachable")
_SETTINGS = ("method", "time_limit", "gap", "memory_limit", "threads", "seed", "relax", "big_m")
_OPTIONS = ("source", "target", *NODE_LISTS, *GROUP_LISTS, *_QUERY_FLAGS, "best", *_SETTINGS)


def check_names(options: Iterable[Any]) -> None:
    for name in options:
        if name not in _OPTIONS:
            similar = difflib.get_close_matches(str(name), _OPTIONS, n=1)
            raise QueryError(f"no option is named {name!r}" + "".join(f"; did you mean {it!r}?" for it in similar))


def write_request(graph: Graph, options: Mapping[str, Any]) -> str:
    """The options are those of `solve`. One that is None is left at its default."""
    check_names(options)
    given = {name: value for name, value in options.items() if value is not None}
    settings = {name: _setting(name, given[name]) for name in _SETTINGS if name in given}
    return json.dumps({"query": _query(graph, given), **settings})


def index_choice(index: Any) -> bool | None:
    """The argument `index`, which belongs to a whole call and so is no part of a request."""
    return None if index is None else _flag("index", index, SettingsError)


def _query(graph: Graph, given: Mapping[str, Any]) -> dict[str, Any]:
    if "source" not in given:
        raise QueryError("the query has no source")
    query: dict[str, Any] = {name: _flag(name, given.get(name, False), QueryError) for name in _QUERY_FLAGS}
    query["from"] = as_request(graph, given["source"], "source")
    if "target" in given:
        query["to"] = as_request(graph, given["target"], "target")
    if "best" in given:
        query["best"] = _count("best", given["best"], QueryError)
    for name in NODE_LISTS:
        query[name] = _names(graph, name, given.get(name, ()), query["ordered"] and name == "via")
    for name in GROUP_LISTS:
        is_edge = name != "one_of"
        query[name] = [_names(graph, name, item, is_edge) for item in as_list(name, given.get(name, ()))]
        if is_edge and any(len(ends) != 2 for ends in query[name]):
            raise QueryError(f"{name}: each edge is a pair (source, target)")
    return query


def as_list(name: str, items: Any, is_ordered: bool = False) -> list[Any]:
    # A string is iterable, and its letters might even be nodes.
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        shape = "a list of lists of nodes" if name in GROUP_LISTS else "a list of nodes"
        raise QueryError(f"{name}: expected {shape}, but found {items!r:.80} in place of a list")
    if is_ordered and isinstance(items, set | frozenset):
        raise QueryError(f"{name}: a set has no order; give a list")
    return list(items)


def _names(graph: Graph, name: str, nodes: Any, is_ordered: bool) -> list[str | dict[str, str]]:
    names = [as_request(graph, node, name) for node in as_list(name, nodes, is_ordered)]
    # A set's order changes from run to run, and a seeded result or a resumed batch must not.
    return sorted(names, key=str) if isinstance(nodes, set | frozenset) else names


def _setting(name: str, value: Any) -> Any:
    if name == "method":
        return str(value)
    if name == "relax":
        return _flag(name, value, SettingsError)
    if name == "memory_limit" and not (isinstance(value, Real) and float(value) >= 1):
        raise SettingsError(f"memory_limit must be a positive number of bytes, such as 2 * 2**30, not {value!r:.80}")
    if name == "memory_limit":
        return int(min(value, sys.maxsize))
    if name in ("threads", "seed"):
        return _count(name, value, SettingsError)
    if not isinstance(value, Real) or math.isnan(value):
        raise SettingsError(f"{name} must be a number, not {value!r}")
    # JSON has no infinity.
    return max(-sys.float_info.max, min(float(value), sys.float_info.max))


def _flag(name: str, value: Any, error: type[PathviaError]) -> bool:
    if isinstance(value, Iterable) or value not in (True, False):
        raise error(f"{name} must be True or False, not {value!r:.80}")
    return bool(value)


def _count(name: str, value: Any, error: type[PathviaError]) -> int:
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not is_whole or not 0 <= int(value) < 2**64:
        raise error(f"{name} must be a whole number that is not negative, not {value!r:.80}")
    return int(value)
