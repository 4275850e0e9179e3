"""A graph that is converted once and serves many queries."""

import os
import sys
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain, repeat
from numbers import Integral, Real
from typing import Any

from pathvia._columns import Columns
from pathvia._edges import DEFAULT_WEIGHT, EdgeTable, Weight, as_point
from pathvia._errors import GraphError, GraphWarning, QueryError, ReadError, UnknownNodeError, UnsupportedError
from pathvia._from_frames import FrameOptions, from_frame
from pathvia._from_layers import from_layer, is_layer
from pathvia._from_matrices import from_dense, from_sparse
from pathvia._from_networkx import from_networkx
from pathvia._from_rows import from_list
from pathvia._native import Network
from pathvia._progress import Progress, reporting
from pathvia._turns import with_turns

# Version 2 holds the network as a prepared file, which a reader of version 1 would call damaged.
# Version 3 has the edges' columns in that file, and says whether parallel edges were merged.
_PICKLE_VERSION = 3
# From here on, a float may be the rounding of several whole numbers.
_EXACT_FLOATS = 2**53


class Graph:
    """A graph in the solver's own form: unchanging, safe to share between threads, and picklable.

    Args:
        data: A NetworkX graph, a pandas table of edges, a square matrix (NumPy, SciPy sparse or pandas),
            a GeoDataFrame of lines, or edges as `(source, target)`, `(source, target, length)` or
            `(source, target, attributes)`.
        weight: The attribute or column to minimise, a function `(source, target, attributes)`, or None
            to count edges. A length of None or infinity hides its edge.
        undirected: Make the edges of a table, list or matrix two-way. A NetworkX graph's kind is believed.
        source_column: The column of a table where an edge starts, if it has no usual name.
        target_column: The column where it ends.
        no_edge: A length in a table or a matrix that means "no edge", besides infinity and a matrix's NaN.
        transpose: A matrix's columns are the origins.
        positions: Each node's `(x, y)`, for pictures. By default they come from a NetworkX graph's attributes.
        geographic: Whether x and y are longitude and latitude, if the graph does not say.
        join_within: Join each loose end in a GeoDataFrame of lines to a line within this many metres.
        oneway_column: The column that says which of its lines are one-way, if it has no usual name.
        turns: Turns that cost more, or that a cost of None forbids: rows `(from, via, to, cost)`, a pandas table
            or a file with those columns, or a mapping from three nodes to a cost.
    """

    # What `_load_columns` has yet to convert: the columns, each edge's row, and whether it runs against that.
    _waiting_columns: tuple[Columns, Sequence[int], Sequence[bool]] | None = None
    _merges_edges = False

    def __init__(
        self,
        data: Any,
        *,
        weight: Weight = DEFAULT_WEIGHT,
        undirected: bool = False,
        source_column: Hashable | None = None,
        target_column: Hashable | None = None,
        no_edge: float | None = None,
        transpose: bool = False,
        positions: Mapping[Any, Any] | None = None,
        geographic: bool | None = None,
        join_within: float | None = None,
        oneway_column: str | None = None,
        turns: Any = None,
    ) -> None:
        is_geometry = is_instance(data, "geopandas", "GeoDataFrame") or is_instance(data, "geopandas", "GeoSeries")
        if is_geometry and (source_column, target_column) == (None, None) and not transpose and is_layer(data):
            if positions is not None or geographic is not None:
                raise GraphError("the lines of a GeoDataFrame give the positions, and its crs says what they mean")
            has_weight = weight is not DEFAULT_WEIGHT and weight in getattr(data, "columns", ())
            arguments = _arguments(
                weight, undirected, no_edge=no_edge, join_within=join_within, oneway_column=oneway_column
            )
            self._adopt(from_layer(data, (arguments | {"weight": weight}) if has_weight else arguments))
            self._add_turns(turns)
            _warn(self.notes)
            return
        if (join_within, oneway_column) != (None, None):
            raise GraphError(
                "join_within and oneway_column are for a GeoDataFrame of lines with no columns for their ends"
            )
        table = _convert(
            data, FrameOptions(weight, bool(undirected), source_column, target_column, no_edge, bool(transpose))
        )
        table.clean()
        if positions is not None:
            table.positions = [as_point(positions.get(node)) for node in table.nodes]
            table.geometries, table.geographic = [], False
        if geographic is not None:
            table.geographic = bool(geographic)
        self._network: Network = Network(_distinct_names(table.nodes), table, _encodable(list(map(str, table.keys))))
        # None if the nodes are the names in a file.
        self._nodes: list[Any] | None = table.nodes
        self._keys = table.keys
        self._is_multigraph = table.is_multigraph
        self._merges_edges = table.merges_edges
        self._geometries = table.geometries
        if table.columns is not None:
            self._waiting_columns = (table.columns, table.rows, table.is_reversed)
        # A table's remarks, such as that its rows are one-way, are notes but no warnings.
        earlier = len(self.notes)
        self._add_turns(turns)
        _warn([*table.notes, *self.notes[earlier:]])

    def _add_turns(self, turns: Any) -> None:
        if turns is not None:
            self._network = with_turns(self._network, turns, self._name)

    def _load_columns(self) -> None:
        """Hand the columns to the native module, which takes longer than all the rest of a conversion."""
        # Threads that come at the same moment each do the work, and agree on the result.
        if (waiting := self._waiting_columns) is not None:
            columns, rows, is_reversed = waiting
            edges = list(zip(rows, chain(is_reversed, repeat(False)), strict=False))
            self._network = self._network.with_columns(columns.as_text(), edges)
            vars(self).pop("_drawable", None)
            self._waiting_columns = None

    @classmethod
    def _of_file(cls, network: Network) -> "Graph":
        graph = cls.__new__(cls)
        graph._adopt(network)
        return graph

    def _adopt(self, network: Network) -> None:
        """Take a network whose nodes are its own names."""
        self._network, self._nodes, self._keys = network, None, []
        self._is_multigraph, self._geometries = False, []

    @property
    def nodes(self) -> list[Any]:
        """The nodes. Those of a file are strings."""
        return self._network.names() if self._nodes is None else list(self._nodes)

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        return self._network.node_count

    @property
    def edge_count(self) -> int:
        """The number of edges. A two-way edge counts once."""
        return self._network.edge_count

    @property
    def weight(self) -> str | None:
        """The attribute or column that gave the lengths, if one did."""
        return self._network.weight

    @property
    def notes(self) -> list[str]:
        """What was assumed while reading the graph."""
        return self._network.notes

    @property
    def has_index(self) -> bool:
        """Whether the shortest-path index is built. Pickles and prepared files keep it."""
        return self._network.has_index

    def build_index(self, *, progress: bool | Callable[[Progress], object] = False) -> None:
        """Build the index that speeds up queries with `revisit` now, and not only once they have made it pay.

        Ctrl-C stops it, and the next call goes on from there. `progress` is as for `solve`.
        """
        with reporting(progress, only_indexing=True) as report:
            self._network.build_index(report)

    def save(
        self, file: str | os.PathLike[str], *, index: bool = True, progress: bool | Callable[[Progress], object] = False
    ) -> None:
        """Write a prepared file for `read` and for the command, whole or not at all. Its nodes are strings.

        Args:
            file: Its name ends in .pvg.
            index: Build the index first. One that is built already is saved in any case.
            progress: As for `solve`.
        """
        if not os.fspath(file).lower().endswith(".pvg"):
            raise UnsupportedError(f"cannot write {os.fspath(file)}: a prepared file's name ends in .pvg")
        if index:
            self.build_index(progress=progress)
        self._load_columns()
        self._drawable.write_prepared(file)

    def __repr__(self) -> str:
        size = f"{self.node_count} nodes, {self.edge_count} edges"
        return f"<pathvia.Graph: {self._network.direction}, {size}, weight={self.weight!r}>"

    def __getstate__(self) -> dict[str, Any]:
        self._load_columns()
        return {
            "version": _PICKLE_VERSION,
            "network": self._drawable.to_bytes(),
            "nodes": self._nodes,
            "keys": self._keys,
            "is_multigraph": self._is_multigraph,
            "merges_edges": self._merges_edges,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if (version := state.get("version")) not in range(1, _PICKLE_VERSION + 1):
            raise GraphError(
                f"the pickled graph is of version {version}, and this pathvia reads up to {_PICKLE_VERSION}; upgrade it"
            )
        self._network = Network.from_bytes(state["network"])
        self._nodes, self._keys, self._is_multigraph = state["nodes"], state["keys"], state["is_multigraph"]
        self._merges_edges = state.get("merges_edges", False)
        self._geometries = []

    @cached_property
    def _drawable(self) -> Network:
        """The network with its streets' shapes, which take longer to convert than all the rest."""
        if all(geometry is None for geometry in self._geometries):
            return self._network
        lines = (map(as_point, getattr(geometry, "coords", ())) for geometry in self._geometries)
        return self._network.with_lines([[point for point in line if point] for line in lines])

    @cached_property
    def _nodes_by_name(self) -> dict[str, Any]:
        return dict(zip(self._network.names(), self.nodes, strict=True))

    @cached_property
    def _names_by_node(self) -> dict[Any, str]:
        return {node: name for name, node in self._nodes_by_name.items()}

    def _node(self, name: str) -> Any:
        return name if self._nodes is None else self._nodes_by_name[name]

    def _name(self, node: Any, argument: str) -> str:
        """What the native module calls a node, or the place `(latitude, longitude)`."""
        if self._nodes is None:
            if isinstance(node, str | Integral) and not isinstance(node, bool):
                return _encodable([str(node)])[0]
            # pandas turns a column of whole numbers into decimals once it has a gap.
            if isinstance(node, float) and node.is_integer() and abs(node) < _EXACT_FLOATS:
                return str(node) if str(node) in self._nodes_by_name else str(int(node))
        elif _is_hashable(node) and node in self._names_by_node:
            return self._names_by_node[node]
        if place := _as_place(node, self._network.is_geographic):
            return place
        if not _is_hashable(node):
            raise QueryError(f"{argument}: expected a node, not {node!r:.80}")
        nearest = self._network.nearest_name(_encodable([str(node)])[0]) if self._nodes is not None else None
        hint = "" if nearest is None else f"; did you mean {self._node(nearest)!r}?"
        raise UnknownNodeError(f"{argument}: no node is named {node!r:.80}{hint}")


def read(
    file: str | os.PathLike[str],
    *,
    format: str | None = None,
    weight: str | None = DEFAULT_WEIGHT,
    undirected: bool = False,
    source_column: str | None = None,
    target_column: str | None = None,
    no_edge: float | None = None,
    transpose: bool = False,
    sheet: str | None = None,
    node_table: str | os.PathLike[str] | None = None,
    profile: str | None = None,
    layer: str | None = None,
    crs: str | int | None = None,
    join_within: float | None = None,
    oneway_column: str | None = None,
    turns: Any = None,
    no_turn_restrictions: bool = False,
) -> Graph:
    """Read a graph file of any format that the command reads, or a prepared one. The arguments are its options.

    The nodes are the file's ids, as strings. By default the weight is a column or attribute named like
    a length or a time; None counts edges. `Graph.notes` says what was assumed.
    `turns` takes all that it does in `Graph`.

    Raises:
        ReadError: The file is missing, damaged or ambiguous.
    """
    arguments = _arguments(
        weight,
        undirected,
        format=format,
        source_column=source_column,
        target_column=target_column,
        no_edge=no_edge,
        transpose=bool(transpose),
        sheet=sheet,
        node_table=node_table,
        profile=profile,
        layer=layer,
        crs=None if crs is None else str(crs),
        join_within=join_within,
        oneway_column=oneway_column,
        no_turn_restrictions=bool(no_turn_restrictions),
    )
    network = Network.read(file, arguments)
    # Asked for by name, "weight" goes before a format's own default, such as the length of a line.
    is_asked_for = weight == DEFAULT_WEIGHT and weight is not DEFAULT_WEIGHT
    if is_asked_for and network.weight != weight and weight in network.weight_candidates:
        network = Network.read(file, arguments | {"weight": weight})
    if network.was_prepared and turns is not None:
        cause = "turns cannot apply to a prepared file; give reading options when its source is prepared"
        raise ReadError(f"{os.fspath(file)}: {cause}", os.fspath(file), None)
    graph = Graph._of_file(network)
    graph._add_turns(turns)
    return graph


def _arguments(weight: Weight, undirected: bool, **others: Any) -> dict[str, Any]:
    """The options of reading, as the native module takes them."""
    if not isinstance(weight, str | None):
        raise GraphError(f"the weight of a file or a layer is the name of a column or attribute, not {weight!r}")
    name = "none" if weight is None else None if weight == DEFAULT_WEIGHT else weight
    return {"weight": name, "undirected": bool(undirected), **others}


def as_graph(data: Any, weight: Weight, undirected: bool) -> Graph:
    """The first argument of `solve` as a `Graph`."""
    if isinstance(data, str | os.PathLike):
        return read(data, weight=weight, undirected=undirected)  # type: ignore[arg-type]  # `read` checks it.
    if not isinstance(data, Graph):
        return Graph(data, weight=weight, undirected=undirected)
    if weight not in (DEFAULT_WEIGHT, data.weight) or (undirected and data._network.direction != "undirected"):
        raise GraphError("a pathvia.Graph's weight and direction are fixed; choose them when it is made or read")
    return data


def _convert(data: Any, options: FrameOptions) -> EdgeTable:
    weight, undirected, no_edge = options.weight, options.undirected, options.no_edge
    if is_instance(data, "pandas", "DataFrame"):
        return from_frame(data, options)
    if options.names_columns:
        raise GraphError("columns were named, but the graph is not a pandas table")
    if is_instance(data, "numpy", "ndarray"):
        return from_dense(data.T if options.transpose else data, weight, undirected, no_edge)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(data):
        return from_sparse(data.T if options.transpose else data, weight, undirected, no_edge)
    if no_edge is not None or options.transpose:
        raise GraphError(f"{'transpose' if options.transpose else 'no_edge'} was given, but the graph is not a matrix")
    if is_instance(data, "networkx", "Graph"):
        table = from_networkx(data, weight)
        if undirected and data.is_directed():
            table.notes.append("undirected=True has no effect on a directed NetworkX graph; use its to_undirected()")
        return table
    if isinstance(data, Iterable) and not isinstance(data, str | bytes | Mapping):
        return from_list(data, weight, undirected)
    raise GraphError(
        "expected a NetworkX graph, a pandas table, a square matrix or a list of edges, "
        f"not a {type(data).__name__}; pathvia.read reads files"
    )


def is_instance(data: object, module: str, name: str) -> bool:
    # Whoever holds such an object has imported its library already.
    return module in sys.modules and isinstance(data, getattr(sys.modules[module], name))


def _is_hashable(node: object) -> bool:
    try:
        hash(node)
    except TypeError:
        return False
    return True


def _as_place(node: Any, is_map: bool) -> str | None:
    """A pair of numbers as the native module reads coordinates."""
    # The usual form is told first, since the abstract classes are slow to test.
    if is_map and type(node) is tuple and len(node) == 2 and type(node[0]) is type(node[1]) is float:
        return f"@{node[0]!r},{node[1]!r}"
    is_pair = (isinstance(node, Sequence) or getattr(node, "ndim", 0) == 1) and len(node) == 2
    if not is_pair or not all(isinstance(number, Real) for number in node):
        return None
    # A pair of integers is more likely a mistaken node of a grid, and so is any pair off a map.
    if not is_map or all(isinstance(number, Integral) for number in node):
        return None
    return f"@{float(node[0])!r},{float(node[1])!r}"


def _encodable(names: list[str]) -> list[str]:
    """The strings with lone surrogates, which file names may hold but Rust's strings may not, spelt out."""
    try:
        "".join(names).encode()
    except UnicodeEncodeError:
        return [name.encode(errors="backslashreplace").decode() for name in names]
    return names


def _distinct_names(nodes: list[Any]) -> list[str]:
    """A name for each node in messages and files. The nodes 1 and "1" print alike, but must stay apart."""
    names = _encodable(list(map(str, nodes)))
    taken = set(names)
    if len(taken) < len(names):
        counts: dict[str, int] = {}
        for index, name in enumerate(names):
            if name in counts:
                while names[index] in taken:
                    counts[name] += 1
                    names[index] = f"{name} #{counts[name]}"
                taken.add(names[index])
            counts.setdefault(name, 1)
    return names


def _warn(notes: list[str]) -> None:
    """Warn at the user's line, however deep in this package the call is."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for note in notes:
        warnings.warn(note, GraphWarning, stacklevel=level)
