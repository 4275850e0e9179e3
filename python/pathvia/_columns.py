"""The edges' other columns or attributes, which become the native module's text only once they are needed."""

import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from numbers import Real
from operator import contains
from typing import Any, Protocol

# Lines take long to write out, and no query can use them.
_GEOMETRY = "geometry"


class Columns(Protocol):
    def as_text(self) -> list[tuple[str, list[str]]]:
        """Each column's name and cells. A missing value is empty."""


@dataclass(frozen=True)
class Attributes:
    """A mapping for each edge."""

    rows: list[dict[Any, Any]]
    weight: Hashable

    @classmethod
    def copied(cls, rows: Sequence[Mapping[Any, Any]], weight: Hashable) -> "Attributes | None":
        """Copies, since the caller's graph may change. None if the edges have nothing but their weight."""
        if sum(map(len, rows)) == sum(map(contains, rows, repeat(weight))):
            return None
        return cls(list(map(dict, rows)), weight)

    def as_text(self) -> list[tuple[str, list[str]]]:
        names = dict.fromkeys(name for row in self.rows for name in row if name not in (self.weight, _GEOMETRY))
        return [(as_cell(str(name)), [as_cell(row.get(name)) for row in self.rows]) for name in names]


@dataclass(frozen=True)
class Frame:
    """A copy of some columns of a pandas table."""

    names: list[str]
    frame: Any

    def as_text(self) -> list[tuple[str, list[str]]]:
        def cells(column: Any) -> list[str]:
            pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
            return ["" if is_missing else as_cell(value) for value, is_missing in pairs]

        columns = (column for _, column in self.frame.items())
        named = zip(self.names, columns, strict=True)
        return [(name, cells(column)) for name, column in named if column.dtype.name != _GEOMETRY]


def as_cell(value: Any) -> str:
    """A value as a file would hold it. A collection is a JSON list."""
    if isinstance(value, str):
        return str(value) if value.isascii() else value.encode(errors="backslashreplace").decode()
    if value is None:
        return ""
    if isinstance(value, float):
        # pandas turns a column of whole numbers into decimals once it has a gap.
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, int):
        return str(value)
    if isinstance(value, Real):
        return str(value) if value == value // 1 else as_cell(float(value))
    if isinstance(value, list | tuple | set | frozenset) or getattr(value, "ndim", 0) == 1:
        members = _members(value)
        # A set's order changes from run to run, and a resumed batch must not.
        return json.dumps(sorted(members) if isinstance(value, set | frozenset) else members, ensure_ascii=False)
    return as_cell(str(value))


def _members(values: Iterable[Any]) -> list[str]:
    # A member that is a collection itself, such as the ends of a duct, stays one name.
    return [as_cell(str(value) if isinstance(value, list | tuple) else value) for value in values]
