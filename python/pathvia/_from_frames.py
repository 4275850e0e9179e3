"""pandas tables. The native module reads them as it reads files, and the nodes stay the table's own objects."""

import re
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real
from typing import Any

from pathvia._columns import Frame
from pathvia._edges import DEFAULT_WEIGHT, EdgeTable, Weight
from pathvia._errors import GraphError, ReadError
from pathvia._from_matrices import from_dense
from pathvia._native import TablePlan, in_python_terms, names_ends, read_matrix


@dataclass(frozen=True)
class FrameOptions:
    """The arguments of `Graph` that say how to read a table."""

    weight: Weight
    undirected: bool
    source_column: Hashable | None
    target_column: Hashable | None
    no_edge: float | None
    transpose: bool

    @property
    def names_columns(self) -> bool:
        return (self.source_column, self.target_column) != (None, None)

    def arguments(self) -> dict[str, Any]:
        """The same, as the native module takes them. A function weighs the edges later."""
        is_counted = self.weight is None or callable(self.weight)
        return {
            "weight": "none" if is_counted else None if self.weight == DEFAULT_WEIGHT else _header(self.weight),
            "undirected": self.undirected,
            "source_column": None if self.source_column is None else _header(self.source_column),
            "target_column": None if self.target_column is None else _header(self.target_column),
            "no_edge": self.no_edge,
            "transpose": self.transpose,
        }


def from_frame(frame: Any, options: FrameOptions) -> EdgeTable:
    if not options.names_columns and not frame.empty and (matrix := _as_matrix(frame, options)) is not None:
        return matrix
    if options.transpose:
        raise GraphError("transpose is for a matrix, but this is a table of edges")
    return _as_edges(frame, options)


def _as_matrix(frame: Any, options: FrameOptions) -> EdgeTable | None:
    is_square = len(frame) <= frame.shape[1] * 2 and set(frame.index) == set(frame.columns)
    if is_square and (table := _as_numbers(frame, options)) is not None:
        return table
    headers = [_header(name) for name in (*frame.index.names, *frame.columns) if name is not None]
    if callable(options.weight) or (len(frame) > len(headers) and names_ends(headers)):
        return None
    is_indexed = is_square or frame.index.names != [None] or frame.index.dtype.kind not in "iu" or _has_own_index(frame)

    def read(rows: Any) -> Any:
        with _refusing(None):
            return read_matrix(_encodable(rows.to_csv(index=is_indexed, lineterminator="\n")), options.arguments())

    # Writing a long table of edges as text would take longer than all the rest, and its first rows show what it is.
    glance = frame.shape[1] + TablePlan.SAMPLE_SIZE
    if (len(frame) > glance and read(frame.iloc[:glance]) is None) or (found := read(frame)) is None:
        return None
    names, edges, notes = found
    labels = frame.index if is_indexed else frame.iloc[:, 0].tolist()
    objects = {_text(node).strip(): node for node in (*frame.columns, *labels)}
    table = EdgeTable([objects.get(name, name) for name in names], format="matrix")
    table.sources, table.targets, table.lengths, table.two_way = ([edge[field] for edge in edges] for field in range(4))
    # Which rows and columns held what was a guess, so all of it is worth a warning.
    table.notes = list(map(in_python_terms, notes))
    return table


def _has_own_index(frame: Any) -> bool:
    """Whether whole numbers in the index are names, as after `read_csv(file, index_col=0)`, and not positions."""
    shared = set(map(str, frame.index[: frame.shape[1]])) & set(map(str, frame.columns))
    are_both_positions = frame.columns.dtype.kind in "iu" and frame.columns[0] == 0
    return len(shared) > 1 and not are_both_positions


def _as_numbers(frame: Any, options: FrameOptions) -> EdgeTable | None:
    """A matrix with the same labels on both sides is an array, unless it holds text."""
    if not frame.index.is_unique:
        raise GraphError("the matrix has two rows with the same label")
    cells = frame.reindex(columns=frame.index).to_numpy(dtype=object, copy=True, na_value=float("nan"))
    if any(kind.kind == "O" for kind in frame.dtypes) and any(isinstance(cell, str) for cell in cells.flat):
        return None
    matrix = cells.astype(bool) if all(kind == "bool" for kind in frame.dtypes) else cells
    table = from_dense(matrix.T if options.transpose else matrix, options.weight, options.undirected, options.no_edge)
    table.nodes = frame.index.tolist()
    return table


def _as_edges(frame: Any, options: FrameOptions) -> EdgeTable:
    keys = frame.index.tolist()
    # OSMnx keeps the ends of its edges in the index.
    frame = frame.reset_index([name for name in frame.index.names if name is not None and name not in frame.columns])
    if frame.shape[1] and frame.iloc[:, 0].isna().any():
        is_filled = frame.notna().any(axis=1).tolist()
        frame, keys = frame[is_filled], [key for key, is_kept in zip(keys, is_filled, strict=True) if is_kept]
    sample = [_texts(column, for_sample=True) for _, column in frame.iloc[: TablePlan.SAMPLE_SIZE].items()]
    with _refusing(keys):
        plan = TablePlan(list(map(_header, frame.columns)), list(zip(*sample, strict=True)), options.arguments())
        table = EdgeTable.between(*(_nodes(frame.iloc[:, column], keys) for column in plan.ends))
        needed = {column: frame.iloc[:, column] for column in plan.needed}
        numbers = {column: found for column, cells in needed.items() if (found := _numbers(cells)) is not None}
        texts = {column: _texts(cells) for column, cells in needed.items() if column not in numbers}
        rows, is_reversed, table.lengths, table.two_way, table.remarks = plan.edges(numbers, texts, len(keys))
    table.keys, table.format = keys, "edge-list"
    if len(rows) != len(keys) or True in is_reversed:
        ends = (table.sources, table.targets)
        table.sources = [ends[flip][row] for row, flip in zip(rows, is_reversed, strict=True)]
        table.targets = [ends[not flip][row] for row, flip in zip(rows, is_reversed, strict=True)]
        table.keys = [keys[row] for row in rows]
    table.weight = plan.weight
    if kept := plan.kept:
        table.columns = Frame([_header(frame.columns[column]) for column in kept], frame.iloc[:, kept].copy())
        table.rows, table.is_reversed = rows, is_reversed
    if callable(options.weight):
        records = frame.to_dict("records")
        table.weigh([records[row] for row in rows], options.weight)
    elif plan.weight is None and options.weight is not None:
        table.note_unit_lengths(options.weight, plan.weight_candidates)
        table.remarks = [note for note in table.remarks if "every edge costs 1" not in note]
    if plan.guessed_ends:
        table.notes.append(in_python_terms(table.remarks.pop(0)) + "; source_column= and target_column= name others")
    return table


@contextmanager
def _refusing(keys: list[Any] | None) -> Iterator[None]:
    """Turn the refusal of a file into that of a table, whose rows have these labels."""
    try:
        yield
    except ReadError as error:
        message = in_python_terms(str(error))
        if error.line is not None:
            place = "" if keys is None else f"row {keys[error.line]!r}: "
            message = place + re.sub(r"^line \d+: ", "", message)
        raise GraphError(message) from None


def _header(label: Hashable) -> str:
    """A column's label as a file would have it. That of a header on two rows is a tuple."""
    if not isinstance(label, tuple) or not label:
        return _text(label)
    upper, *lower = [part for part in map(_text, label) if part and not part.startswith("Unnamed: ")] or [""]
    return " ".join([upper, *(f"({part})" for part in lower)])


def _encodable(text: str) -> str:
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def _text(value: Any) -> str:
    return _encodable(str(value))


def _texts(column: Any, for_sample: bool = False) -> list[str]:
    # A sample only shows which columns hold numbers, and a line's text can run to thousands of characters.
    is_shape = for_sample and column.dtype.name == "geometry"
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if is_missing or is_shape else _text(cell) for cell, is_missing in pairs]


def _numbers(column: Any) -> list[float] | None:
    """The cells with NaN for an empty one, if they are all numbers."""
    is_objects = column.dtype.kind == "O" and all(isinstance(cell, Real) for cell in column.dropna())
    if column.dtype.kind not in "biuf" and not is_objects:
        return None
    try:
        return list(column.to_numpy(dtype=float, na_value=float("nan")).tolist())
    except OverflowError:
        return None


def _nodes(column: Any, keys: list[Any]) -> list[Any]:
    if (missing := column.isna()).any():
        raise GraphError(f"row {keys[missing.tolist().index(True)]!r} has nothing in the column {column.name!r}")
    return list(column.tolist())
