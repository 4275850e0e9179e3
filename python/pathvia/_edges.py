"""The one form to which every kind of graph is converted."""

import math
from array import array
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress, islice
from numbers import Real
from typing import Any, TypeAlias

from pathvia._columns import Attributes, Columns
from pathvia._errors import GraphError

Weight: TypeAlias = Hashable | Callable[[Any, Any, Any], float | None] | None


class _Default(str):
    """Equal to its text, but told by identity from the same text passed on purpose."""


DEFAULT_WEIGHT: str = _Default("weight")


@dataclass
class EdgeTable:
    """Edges as parallel lists. `sources` and `targets` are indices into `nodes`."""

    nodes: list[Any]
    sources: list[int] = field(default_factory=list)
    targets: list[int] = field(default_factory=list)
    # None and infinity stand for "no edge" until `clean` removes them.
    lengths: list[Any] = field(default_factory=list)
    two_way: list[bool] = field(default_factory=list)
    # Each of these is empty if the input has no such thing.
    keys: list[Any] = field(default_factory=list)
    geometries: list[Any] = field(default_factory=list)
    positions: list[tuple[float, float] | None] = field(default_factory=list)
    # The other columns, and for each edge its row in them and whether it runs against that row.
    columns: Columns | None = None
    rows: Sequence[int] = ()
    is_reversed: Sequence[bool] = ()
    geographic: bool = False
    is_multigraph: bool = False
    # A weight function gave one length for several parallel edges, so they became one.
    merges_edges: bool = False
    weight: str | None = None
    # "edge-list" or "matrix", if the input is read as such a file is.
    format: str | None = None
    # What was assumed. Notes are also warnings; remarks are in the command's terms.
    notes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @classmethod
    def between(cls, sources: Sequence[Any], targets: Sequence[Any]) -> "EdgeTable":
        """Edges between these nodes, which are numbered in the order met."""
        try:
            nodes = list(dict.fromkeys(node for ends in zip(sources, targets, strict=True) for node in ends))
        except TypeError as error:
            raise GraphError(f"nodes must be hashable: {error}") from None
        index = {node: position for position, node in enumerate(nodes)}.__getitem__
        return cls(nodes, list(map(index, sources)), list(map(index, targets)))

    def describe(self, edge: int) -> str:
        return f"the edge from {self.nodes[self.sources[edge]]!r} to {self.nodes[self.targets[edge]]!r}"

    def read_lengths(self, attributes: Sequence[Mapping[Any, Any]], weight: Hashable | None) -> None:
        """Take the lengths from an attribute. As in NetworkX, an edge without it costs 1."""
        if weight is None:
            self.lengths = [1] * len(attributes)
            return
        self.lengths = [data.get(weight, 1) for data in attributes]
        lacking = len(attributes) - sum([weight in data for data in attributes])
        if lacking < len(attributes):
            self.weight = str(weight)
            if lacking:
                self.notes.append(f"{lacking} of {len(attributes)} edges have no {weight!r}, so each of them costs 1")
        elif attributes:
            sample = (item for data in islice(attributes, 100) for item in data.items())
            self.note_unit_lengths(weight, (name for name, value in sample if isinstance(value, Real)))

    def weigh(self, attributes: Sequence[Any], weight: Callable[[Any, Any, Any], Any]) -> None:
        """Take the lengths from a function of each edge's ends and attributes."""
        edges = zip(self.sources, self.targets, attributes, strict=True)
        self.lengths = [weight(self.nodes[source], self.nodes[target], data) for source, target, data in edges]

    def keep(self, attributes: Sequence[Mapping[Any, Any]], weight: Weight) -> None:
        """Keep each edge's attributes for the queries that name one."""
        self.columns = Attributes.copied(attributes, None if callable(weight) else weight)
        self.rows = range(len(attributes))

    def note_unit_lengths(self, weight: Hashable, numeric_names: Iterable[Hashable]) -> None:
        """Say that the weight was not found, unless there is plainly none."""
        choices = [f"weight={name!r}" for name in dict.fromkeys(numeric_names) if name is not None]
        if choices or weight != DEFAULT_WEIGHT:
            advice = " or ".join([*choices[:8], "weight=None"])
            self.notes.append(f"no edge has a {weight!r}, so each costs 1; say {advice}")

    def clean(self) -> None:
        """Turn the lengths into floats, and drop the edges that are not there."""
        try:
            self.lengths = array("d", self.lengths).tolist()
        except (TypeError, ValueError, OverflowError):
            self.lengths = [self._as_float(edge, length) for edge, length in enumerate(self.lengths)]
        if math.inf in self.lengths:
            present = [length != math.inf for length in self.lengths]
            for name in ("sources", "targets", "lengths", "two_way", "keys", "geometries", "rows", "is_reversed"):
                setattr(self, name, list(compress(getattr(self, name), present)))

    def _as_float(self, edge: int, length: Any) -> float:
        try:
            return math.inf if length is None else array("d", [length])[0]
        except (TypeError, ValueError, OverflowError):
            kind = "text, not a number" if isinstance(length, str) else "not a number from 0 to 1e100"
            raise GraphError(f"{self.describe(edge)}: the length {length!r} is {kind}") from None


def as_point(value: Any) -> tuple[float, float] | None:
    """The first two numbers of a position, or None if it is not one."""
    try:
        return None if isinstance(value, str) else (float(value[0]), float(value[1]))
    except (TypeError, ValueError, LookupError):
        return None
