"""Random stops on a street map, as coordinates."""

import csv
import random
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import pathvia

# A latitude and a longitude.
Place = tuple[float, float]

# A hub must be joined to most of this many other places.
TRIAL_SIZE = 20
MOST_HUBS_TRIED = 20


def as_text(place: Place) -> str:
    return f"@{place[0]!r},{place[1]!r}"


def draw_places(
    graph: pathvia.Graph, seed: int, peer_joins: Callable[[Place, Place], bool] = lambda *_: True
) -> Iterator[Place]:
    """The positions of random nodes, without those that pathvia or its peer finds cut off from the bulk of the map."""

    def are_joined(hub: Place, place: Place) -> bool:
        try:
            return bool(pathvia.solve(graph, hub, via=[place], round_trip=True, revisit=True)) and peer_joins(
                hub, place
            )
        except pathvia.UnknownNodeError:
            return False

    places = node_positions(graph, random.Random(seed))
    for _ in range(MOST_HUBS_TRIED):
        hub = next(places)
        if sum(are_joined(hub, next(places)) for _ in range(TRIAL_SIZE)) > TRIAL_SIZE / 2:
            return (place for place in places if are_joined(hub, place))
    raise ValueError("most of the map's streets are cut off from one another")


def node_positions(graph: pathvia.Graph, generator: random.Random) -> Iterator[Place]:
    nodes = graph.nodes
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "route.csv"
        while True:
            # The table of a route that stays where it is gives that node's position.
            pathvia.solve(graph, generator.choice(nodes), revisit=True).save(file)
            row = next(csv.DictReader(file.read_text(encoding="utf-8-sig").splitlines()))
            yield float(row["latitude"]), float(row["longitude"])
