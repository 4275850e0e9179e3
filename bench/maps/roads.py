"""Large two-way graphs, held in arrays: read, generated, and kept in the cache."""

import lzma
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from bench.maps.cache import cached, digest

Integers = NDArray[np.int64]

ROWS_AT_A_TIME = 1 << 18

# A road-like graph is a grid of junctions. Every so many of its lines is a road that is this many times as fast.
ROAD_CLASSES = [(8, 2), (64, 4)]
SHARE_OF_SIDE_STREETS = 0.65
# The nodes between two junctions are from none to this many.
MOST_BENDS = 2
# It follows from the three above.
NODES_PER_JUNCTION = 2.39
PIECE_LENGTHS = (100, 1000)


@dataclass(frozen=True)
class Roads:
    """Nodes are numbers from 0. No two edges have the same ends."""

    tails: Integers
    heads: Integers
    lengths: Integers

    def matrix(self) -> Any:
        """The lengths of both directions, for SciPy."""
        size = 1 + max(self.tails.max(), self.heads.max())
        one_way = sparse.csr_array((self.lengths.astype(float), (self.tails, self.heads)), shape=(size, size))
        return one_way + one_way.T

    def write_csv(self, file: Path) -> None:
        with file.open("w") as out:
            out.write("source,target,weight\n")
            for start in range(0, len(self.tails), ROWS_AT_A_TIME):
                columns = (it[start : start + ROWS_AT_A_TIME].tolist() for it in (self.tails, self.heads, self.lengths))
                out.writelines(f"{tail},{head},{length}\n" for tail, head, length in zip(*columns, strict=True))


def kept(cache: Path, name: str, make: Callable[[], Roads]) -> tuple[Roads, Path]:
    """The graph and its edge list. A change to this file makes them anew."""

    def store(folder: Path) -> None:
        roads = make()
        np.save(folder / "roads.npy", [roads.tails, roads.heads, roads.lengths])
        roads.write_csv(folder / "roads.csv")

    folder = cached(cache / f"{name}-{digest(Path(__file__))}", store)
    return Roads(*np.load(folder / "roads.npy")), folder / "roads.csv"


def read_pace(file: Path, seed: int) -> Roads:
    """The format has a line `p tw NODES EDGES`, then the ends of each edge, and no lengths."""
    with lzma.open(file, "rt") if file.suffix == ".xz" else file.open() as lines:
        ends = np.loadtxt(lines, dtype=np.int64, comments=["c", "p"], ndmin=2) - 1
    ends = np.unique(np.sort(ends[ends[:, 0] != ends[:, 1]], axis=1), axis=0)
    return Roads(ends[:, 0], ends[:, 1], np.random.default_rng(seed).integers(*PIECE_LENGTHS, size=len(ends)))


def grid_edges(side: int) -> tuple[Integers, Integers]:
    """The edges along the rows of a square grid, and then those along its columns. Nodes are numbered row by row."""
    nodes = np.arange(side * side, dtype=np.int64).reshape(side, side)
    return np.append(nodes[:, :-1], nodes[:-1]), np.append(nodes[:, 1:], nodes[1:])


def middle_of_grid(side: int, whole_side: int, seed: int) -> Roads:
    """The middle of a larger grid with lengths from 1 to 100, so that grids of any side agree where they overlap."""
    tails, heads = grid_edges(side)
    lengths = np.random.default_rng(seed).integers(1, 101, size=(whole_side, whole_side, 2))
    rows, columns = np.array(np.divmod(tails, side)) + whole_side // 2 - side // 2
    return Roads(tails, heads, lengths[rows, columns, (heads - tails == side).astype(int)])


def road_like(node_count: int, seed: int) -> Roads:
    """A grid with gaps among its side streets, a few faster roads, and bends between its junctions."""
    generator = np.random.default_rng(seed)
    side = max(2, round((node_count / NODES_PER_JUNCTION) ** 0.5))
    tails, heads = grid_edges(side)
    lines = np.where(heads - tails == 1, tails // side, tails % side)
    speeds = np.ones_like(tails)
    for spacing, speed in ROAD_CLASSES:
        speeds[lines % spacing == 0] = speed
    exists = (speeds > 1) | (generator.random(len(tails)) < SHARE_OF_SIDE_STREETS)
    tails, heads, speeds = tails[exists], heads[exists], speeds[exists]

    pieces = 1 + generator.integers(MOST_BENDS + 1, size=len(tails))
    streets = np.repeat(np.arange(len(tails)), pieces)
    is_last = np.append(streets[1:] != streets[:-1], True)
    bends = side * side + np.cumsum(~is_last) - 1
    piece_heads = np.where(is_last, heads[streets], bends)
    piece_tails = np.where(np.roll(is_last, 1), tails[streets], np.roll(piece_heads, 1))
    return Roads(piece_tails, piece_heads, generator.integers(*PIECE_LENGTHS, size=len(streets)) // speeds[streets])
