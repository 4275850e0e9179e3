"""Checks the arguments of one solve, and writes them as JSON for the native module."""

import difflib
import json
import math
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from pathvia._columns import as_cell
from pathvia._errors import PathviaError, QueryError, SettingsError
from pathvia._graph import Graph
from pathvia._stops import as_request

NODE_LISTS = ("via", "avoid", "backup_via")
END_LISTS = ("from_one_of", "to_one_of")
ID_LISTS = ("via_edge_ids", "avoid_edge_ids")
_NODE_GROUPS = ("one_of", "exactly_one_of", "before")
GROUP_LISTS = (*_NODE_GROUPS, "via_edges", "avoid_edges")
_QUERY_FLAGS = (
    *("from_anywhere", "round_trip", "via_all", "via_all_edges", "ordered", "ordered_groups"),
    *("revisit", "trail", "skip_unreachable", "allow_sharing"),
)
_OTHERS = ("source", "target", "via_edges_where", "budgets", "best", "backup", "risk_groups")
_SETTINGS = ("method", "time_limit", "gap", "memory_limit", "threads", "seed", "relax", "big_m")
_OPTIONS = (*_OTHERS, *NODE_LISTS, *END_LISTS, *ID_LISTS, *GROUP_LISTS, *_QUERY_FLAGS, *_SETTINGS)
_MERGED = (
    "this query tells parallel edges apart, but a weight function gives one length for all of them; "
    "store each edge's length in an attribute, and name that as the weight"
)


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
    query: dict[str, Any] = {name: _flag(name, given.get(name, False), QueryError) for name in _QUERY_FLAGS}
    for name in NODE_LISTS + END_LISTS:
        query[name] = _names(graph, name, given.get(name, ()), query["ordered"] and name == "via")
    query |= _ends(graph, given, query)
    for name in _NODE_GROUPS:
        groups = as_list(name, given.get(name, ()), query["ordered_groups"] and name == "one_of")
        query[name] = [_names(graph, name, group, name == "before") for group in groups]
    if any(len(pair) != 2 for pair in query["before"]):
        raise QueryError("before: each item is a pair (first, second)")
    for kind in ("via", "avoid"):
        query[f"{kind}_edges"], query[f"{kind}_edge_indices"] = _edges(graph, f"{kind}_edges", given)
    for name in ID_LISTS:
        query[name] = _ids(name, given.get(name, ()))
    if "best" in given:
        query["best"] = _count("best", given["best"], QueryError)
    if "backup" in given:
        if not isinstance(given["backup"], str) or given["backup"] not in ("node", "edge"):
            raise QueryError(f'backup must be "node" or "edge", not {given["backup"]!r:.80}')
        query["backup"] = given["backup"]
    if "risk_groups" in given:
        query["risk_groups"] = as_cell(given["risk_groups"])
    query["budgets"] = budget_limits(given.get("budgets", {}))
    query["via_edges_where"] = conditions(given.get("via_edges_where", ()))
    _ready_edges(graph, query)
    return query


def _ends(graph: Graph, given: Mapping[str, Any], query: Mapping[str, Any]) -> dict[str, Any]:
    for name in END_LISTS:
        if name in given and not query[name]:
            raise QueryError(f"{name}: expected at least one node")
    if "source" not in given and not query["from_anywhere"] and not query["from_one_of"]:
        raise QueryError("the query has no source; from_anywhere=True leaves it free")
    fields = {"source": "from", "target": "to"}
    return {field: as_request(graph, given[name], name) for name, field in fields.items() if name in given}


def _edges(graph: Graph, name: str, given: Mapping[str, Any]) -> tuple[list[Any], list[int]]:
    """The pairs of nodes, and the indices of the edges that are given with their keys."""
    pairs, indices = [], []
    for item in as_list(name, given.get(name, ())):
        edge = as_list(name, item, is_ordered=True)
        if len(edge) == 2:
            pairs.append(_names(graph, name, edge, is_ordered=True))
        elif len(edge) == 3:
            indices += _with_key(graph, name, *edge)
        else:
            raise QueryError(f"{name}: each edge is a pair (source, target), or (source, target, key)")
    return pairs, sorted(indices)


def _with_key(graph: Graph, name: str, source: Any, target: Any, key: Any) -> list[int]:
    if graph._merges_edges:
        raise QueryError(_MERGED)
    edges = graph._network.edges_between(graph._name(source, name), graph._name(target, name))
    keys = {index: graph._keys[index] if graph._keys else text for index, text in edges}
    wanted = key if graph._keys else as_cell(key)
    if found := [index for index, own in keys.items() if own == wanted]:
        return found
    known = ", ".join(repr(own) for own in keys.values() if own is not None)
    hint = f"; the keys there are {known:.200}" if known else "; an edge with no key is given as a pair"
    raise QueryError(f"{name}: no edge from {source!r} to {target!r} has the key {key!r}{hint}")


def _ids(name: str, ids: Any) -> list[str]:
    texts = [as_cell(id if isinstance(id, Real) else str(id)) for id in as_list(name, ids)]
    return sorted(texts) if isinstance(ids, set | frozenset) else texts


def budget_limits(budgets: Any) -> dict[str, float]:
    if not isinstance(budgets, Mapping):
        raise QueryError(f'budgets: expected a mapping such as {{"hops": 8}}, not {budgets!r:.80}')
    for name, limit in budgets.items():
        if not isinstance(limit, Real | Decimal) or not 0 <= float(limit) < math.inf:
            raise QueryError(f"budgets: the limit for {name!r} must be a number of 0 or more, not {limit!r:.80}")
    return {as_cell(name): float(limit) for name, limit in budgets.items()}


def conditions(where: Any) -> list[str]:
    """The argument `via_edges_where` as a list of `COLUMN` and `COLUMN=VALUE`."""
    if isinstance(where, Mapping):
        choices = {name: value if isinstance(value, list | tuple | set) else [value] for name, value in where.items()}
        return sorted(f"{as_cell(name)}={as_cell(value)}" for name, values in choices.items() for value in values)
    texts = list(where) if isinstance(where, Iterable) and not isinstance(where, str) else [where]
    if all(isinstance(text, str) for text in texts):
        return sorted(texts) if isinstance(where, set | frozenset) else texts
    raise QueryError(f'via_edges_where: expected "COLUMN", "COLUMN=VALUE" or a mapping, not {where!r:.80}')


def _ready_edges(graph: Graph, query: Mapping[str, Any]) -> None:
    """Give the native module the columns if this query needs them, and refuse it if the graph has lost edges."""
    names_data = query.keys() & {"risk_groups"} or any(query[name] for name in ("via_edges_where", *ID_LISTS))
    sums_column = query["budgets"].keys() - {"hops"}
    if names_data or sums_column:
        graph._load_columns()
    takes_parallel_edges = query["trail"] or query["via_all_edges"] or "backup" in query
    if graph._merges_edges and (names_data or sums_column or takes_parallel_edges):
        raise QueryError(_MERGED)


def as_list(name: str, items: Any, is_ordered: bool = False) -> list[Any]:
    # A string is iterable, and its letters might even be nodes.
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        shape = "lists of nodes" if name in GROUP_LISTS else "ids" if name in ID_LISTS else "nodes"
        raise QueryError(f"{name}: expected a list of {shape}, but found {items!r:.80} in place of a list")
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
