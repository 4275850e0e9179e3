"""Square matrices: NumPy arrays and SciPy sparse arrays."""

from typing import Any

from pathvia._edges import DEFAULT_WEIGHT, EdgeTable, Weight
from pathvia._errors import GraphError


def from_dense(matrix: Any, weight: Weight, undirected: bool, no_edge: float | None) -> EdgeTable:
    import numpy as np

    _check(matrix, weight)
    try:
        lengths = np.asarray(np.ma.filled(matrix.astype(float), np.inf))
    except (TypeError, ValueError) as error:
        raise GraphError(f"the matrix holds something other than numbers: {error}") from None
    present = ~np.isnan(lengths) & (lengths != np.inf) & ~np.eye(len(lengths), dtype=bool)
    if no_edge is None and matrix.dtype == bool:
        no_edge = 0
    if no_edge is not None:
        present &= lengths != no_edge
    sources, targets = np.nonzero(present)
    table = _table(len(lengths), sources, targets, lengths[present], weight, undirected)
    if no_edge is None and (lengths[present] == 0).any():
        table.notes.append(
            "a 0 off the diagonal is an edge of length 0; say pathvia.Graph(matrix, no_edge=0) "
            "if it is no edge, or no_edge=math.inf if it is one"
        )
    return table


def from_sparse(matrix: Any, weight: Weight, undirected: bool, no_edge: float | None) -> EdgeTable:
    """As in `scipy.sparse.csgraph`, each stored entry is an edge, even a zero."""
    _check(matrix, weight)
    # This adds up the repeated entries of coordinate storage, and keeps those of compressed storage as parallel edges.
    entries = matrix.tocsr().tocoo()
    # Block storage pads with zeros that nobody put there.
    present = (
        (entries.row != entries.col) & (entries.data != no_edge) & ((entries.data != 0) | (matrix.format != "bsr"))
    )
    return _table(
        matrix.shape[0], entries.row[present], entries.col[present], entries.data[present], weight, undirected
    )


def _check(matrix: Any, weight: Weight) -> None:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise GraphError(f"a matrix must be square, not of shape {matrix.shape}; pass rows of edges as array.tolist()")
    if matrix.dtype.kind not in "biufO":
        raise GraphError(f"a matrix must hold real numbers, not {matrix.dtype}")
    if weight not in (DEFAULT_WEIGHT, None):
        raise GraphError("a matrix has no weight to choose; weight=None makes every edge cost 1")


def _table(size: int, sources: Any, targets: Any, lengths: Any, weight: Weight, undirected: bool) -> EdgeTable:
    table = EdgeTable(list(range(size)), sources.tolist(), targets.tolist(), lengths.tolist(), format="matrix")
    if weight is None:
        table.lengths = [1] * len(table.lengths)
    if undirected:
        # An entry and its equal mirror image are one edge, which a round trip may not take out and back.
        edges = list(zip(table.sources, table.targets, table.lengths, strict=True))
        upper = {(target, source, length) for source, target, length in edges if source < target}
        table.lengths = [None if edge in upper else edge[2] for edge in edges]
    table.two_way = [undirected] * len(table.lengths)
    return table
