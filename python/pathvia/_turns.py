"""Forbidden turns and turn costs, from a file or from memory."""

import math
import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from pathvia import _native
from pathvia._errors import GraphError
from pathvia._native import Network


def with_turns(network: Network, turns: Any, name_of: Callable[[Any, str], str]) -> Network:
    """The network with these turns too. `name_of` gives the native name of a node in an argument."""
    if isinstance(turns, str | os.PathLike):
        return _native.with_turn_file(network, turns)
    rows = [([name_of(node, "turns") for node in row[:3]], _cost(*row[3:])) for row in _rows(turns)]
    return _native.with_turns(network, rows)


def _rows(turns: Any) -> Iterable[Sequence[Any]]:
    """Each turn as three nodes, and perhaps a cost."""
    if "pandas" in sys.modules and isinstance(turns, sys.modules["pandas"].DataFrame):
        nodes, cost = _native.turn_columns([str(header) for header in turns.columns])
        # Column by column, since a whole row would turn integer nodes into floats.
        columns = [turns.iloc[:, index].astype(object) for index in (nodes if cost is None else [*nodes, cost])]
        return zip(*(column.where(column.notna(), None) for column in columns), strict=True)
    if isinstance(turns, Mapping):
        return [(*_row(nodes, (3,)), cost) for nodes, cost in turns.items()]
    if not isinstance(turns, Iterable):
        raise GraphError(f"turns: expected a file, a table, a mapping or a list, not a {type(turns).__name__}")
    return [_row(row, (3, 4)) for row in turns]


def _row(row: Any, sizes: tuple[int, ...]) -> Sequence[Any]:
    cells = tuple(row) if isinstance(row, Iterable) and not isinstance(row, str | bytes | Mapping | set) else ()
    if len(cells) not in sizes:
        raise GraphError(f"turns: a turn is three nodes in a row, and perhaps a cost; not {row!r:.80}")
    return cells


def _cost(cost: Any = None) -> float | None:
    """None forbids the turn, as a blank cell does."""
    if cost is None:
        return None
    if isinstance(cost, bool) or not isinstance(cost, Real):
        raise GraphError(f"turns: the cost {cost!r:.80} is not a number; None forbids a turn")
    return None if math.isnan(cost) or float(cost) == math.inf else float(cost)
