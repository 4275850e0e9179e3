"""Stops that have names of their own."""

import os
from dataclasses import dataclass
from typing import Any

from pathvia import _native
from pathvia._errors import GraphError
from pathvia._graph import Graph, _warn


@dataclass(frozen=True)
class Stop:
    """A node or a place `(latitude, longitude)`, and the name that answers and their files give it."""

    name: str
    at: Any


def read_stops(file: str | os.PathLike[str], graph: Graph, *, column: str | int | None = None) -> list[Any]:
    """Read the stops for `via` from any file that the command's `--via-file` reads, such as GPX waypoints.

    Each is a node of the graph, a place `(latitude, longitude)`, or a `Stop` if the file names it.
    `column` picks the column of a table, by its header or its number from 1.

    Raises:
        ReadError: The file is missing or damaged, or names a node that the graph lacks.
    """
    if not isinstance(graph, Graph):
        raise GraphError(f"expected a pathvia.Graph, not a {type(graph).__name__}; pathvia.read reads files")
    stops, notes = _native.read_stops(file, None if column is None else str(column), graph._network)
    _warn(notes)
    return [Stop(name, as_given(graph, text)) if name else as_given(graph, text) for text, name in stops]


def as_given(graph: Graph, text: str) -> Any:
    """The node or the place that the native module's text stands for, or else the text."""
    if (name := _native.node_name(text, graph._network)) is not None:
        return graph._node(name)
    return _native.parse_place(text) or text


def as_request(graph: Graph, node: Any, argument: str) -> str | dict[str, str]:
    """A node, a place or a `Stop`, as a query file gives it."""
    if isinstance(node, Stop):
        return {"name": str(node.name).encode(errors="backslashreplace").decode(), "at": graph._name(node.at, argument)}
    return graph._name(node, argument)
