"""NetworkX graphs of all four kinds, and so those of OSMnx."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from pathvia._edges import EdgeTable, Weight, as_point

# The attributes that hold x and y, and whether they are always degrees.
_COORDINATE_NAMES = [
    ("x", "y", False),
    ("lon", "lat", True),
    ("lng", "lat", True),
    ("longitude", "latitude", True),
    ("Longitude", "Latitude", True),
]


def from_networkx(graph: Any, weight: Weight) -> EdgeTable:
    adjacency = dict(graph.adjacency())
    table = EdgeTable(list(adjacency), is_multigraph=graph.is_multigraph())
    attributes = _collect_edges(table, adjacency, graph.is_directed())
    if callable(weight):
        table.merges_edges = table.is_multigraph and any(len(bundle) > 1 for bundle in attributes)
        attributes = _weigh(table, attributes, weight)
    else:
        attributes = _separate_parallel_edges(table, attributes) if table.is_multigraph else attributes
        table.read_lengths(attributes, weight)
    table.keep(attributes, weight)
    _read_positions(table, graph)
    if table.positions:
        table.geometries = [data.get("geometry") for data in attributes]
    return table


def _collect_edges(table: EdgeTable, adjacency: Mapping[Any, Any], is_directed: bool) -> list[Any]:
    """Add each pair of neighbours once, and return what NetworkX holds for each."""
    index = {node: position for position, node in enumerate(table.nodes)}
    sources, targets, attributes = table.sources, table.targets, []
    for source, neighbours in enumerate(adjacency.values()):
        for neighbour, data in neighbours.items():
            target = index[neighbour]
            if is_directed or source <= target:
                sources.append(source)
                targets.append(target)
                attributes.append(data)
    table.two_way = [not is_directed] * len(attributes)
    return attributes


def _separate_parallel_edges(table: EdgeTable, bundles: list[Any]) -> list[Any]:
    table.keys = [key for bundle in bundles for key in bundle]
    if len(table.keys) > len(bundles):
        pairs = [pair for pair, bundle in enumerate(bundles) for _ in bundle]
        table.sources = [table.sources[pair] for pair in pairs]
        table.targets = [table.targets[pair] for pair in pairs]
        table.two_way = [table.two_way[pair] for pair in pairs]
    return [data for bundle in bundles for data in bundle.values()]


def _weigh(table: EdgeTable, attributes: list[Any], weight: Callable[..., Any]) -> list[Any]:
    """Call the function as NetworkX does: in each direction of travel, with all parallel edges at once."""
    pairs = zip(table.sources, table.targets, table.two_way, attributes, strict=True)
    table.sources, table.targets, table.two_way = [], [], []
    kept = []
    for source, target, two_way, data in pairs:
        length = weight(table.nodes[source], table.nodes[target], data)
        steps = [(source, target, length)]
        if two_way and (back := weight(table.nodes[target], table.nodes[source], data)) != length:
            steps.append((target, source, back))
        for start, end, cost in steps:
            table.sources.append(start)
            table.targets.append(end)
            table.lengths.append(cost)
            table.two_way.append(two_way and len(steps) == 1)
            if table.is_multigraph:
                table.keys.append(_key_that_costs(cost, weight, table.nodes[start], table.nodes[end], data))
            kept.append(data.get(table.keys[-1], {}) if table.is_multigraph else data)
    return kept


def _key_that_costs(cost: Any, weight: Callable[..., Any], source: Any, target: Any, bundle: Mapping[Any, Any]) -> Any:
    """The parallel edge that alone is given this cost, or None if the function singles out none."""
    for key, data in bundle.items():
        # The function may rely on a key that this trial leaves out.
        with suppress(LookupError, ValueError):
            if len(bundle) == 1 or weight(source, target, {key: data}) == cost:
                return key
    return None


def _read_positions(table: EdgeTable, graph: Any) -> None:
    attributes = dict(graph.nodes(data=True))
    names = {name for data in attributes.values() for name in data}
    for x, y, are_degrees in _COORDINATE_NAMES:
        if x in names and y in names:
            table.positions = [as_point((attributes[node].get(x), attributes[node].get(y))) for node in table.nodes]
            table.geographic = are_degrees or _is_wgs84(graph.graph.get("crs"))
            return
    if "pos" in names:
        table.positions = [as_point(attributes[node].get("pos")) for node in table.nodes]


def _is_wgs84(crs: object) -> bool:
    return any(mark in str(crs).lower() for mark in ("epsg:4326", "+proj=longlat", "crs84"))
