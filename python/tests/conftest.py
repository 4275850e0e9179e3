"""The tests import the package from python/, into which scripts/test puts the native module."""

import random
from pathlib import Path

import networkx as nx
import pytest

import pathvia


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[2]


def random_grid(side):
    graph, generator = nx.grid_2d_graph(side, side), random.Random(1)
    nx.set_edge_attributes(graph, {edge: generator.randint(1, 99) for edge in graph.edges}, "weight")
    return graph


@pytest.fixture(scope="session")
def grid():
    """A 12 by 12 NetworkX grid with random lengths, whose nodes are pairs."""
    return random_grid(12)


@pytest.fixture(scope="session")
def large_grid():
    """The same, and large enough for an index to pay."""
    return random_grid(50)


@pytest.fixture(scope="session")
def many_trips(large_grid):
    """Enough pairs of ends to pay for that index."""
    return [((0, 0), target) for target in random.Random(1).sample(list(large_grid)[1:], 900)]


@pytest.fixture(scope="session")
def endless():
    """Arguments for `grid` that keep the solver busy far longer than any test waits."""
    return {"source": (0, 0), "target": (11, 11), "via": [(3, 8), (9, 2)], "best": 10**7, "time_limit": 100}


@pytest.fixture
def town(root):
    return pathvia.read(root / "examples/town.csv", undirected=True, node_table=root / "examples/town-nodes.csv")
