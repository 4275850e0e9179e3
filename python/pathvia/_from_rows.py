"""Plain lists of edges."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from pathvia._edges import DEFAULT_WEIGHT, EdgeTable, Weight
from pathvia._errors import GraphError


def from_list(edges: Iterable[Any], weight: Weight, undirected: bool) -> EdgeTable:
    rows = [_as_edge(edge, position) for position, edge in enumerate(edges)]
    if len(rows) > 1 and all(len(row) == len(rows) and row[index] == 0 for index, row in enumerate(rows)):
        _refuse_numbers_as_matrix(rows)
    table = EdgeTable.between([row[0] for row in rows], [row[1] for row in rows])
    table.keys, table.two_way = list(range(len(rows))), [undirected] * len(rows)
    name = DEFAULT_WEIGHT if callable(weight) else weight
    attributes = [{} if len(row) == 2 else row[2] if isinstance(row[2], Mapping) else {name: row[2]} for row in rows]
    if callable(weight):
        table.weigh(attributes, weight)
    else:
        table.read_lengths(attributes, weight)
    table.keep(attributes, weight)
    return table


def _as_edge(edge: Any, position: int) -> tuple[Any, ...]:
    row = tuple(edge) if isinstance(edge, Iterable) and not isinstance(edge, str | bytes | Mapping | set) else ()
    if len(row) not in (2, 3):
        raise GraphError(
            f"edge {position} is {edge!r:.60}, not (source, target), (source, target, length) or "
            "(source, target, attributes); pass a matrix as numpy.array(rows)"
        )
    return row


def _refuse_numbers_as_matrix(rows: list[tuple[Any, ...]]) -> None:
    if all(isinstance(cell, Real) for row in rows for cell in row):
        raise GraphError(
            "these rows could be edges or a distance matrix; pass a matrix as numpy.array(rows), "
            "and such edges as (source, target, {'weight': length})"
        )
