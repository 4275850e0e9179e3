"""The state of a running solve, and the line that shows it."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

_BAR_WIDTH = 20
_QUIET_START_SECONDS = 0.3
_REFRESH_SECONDS = 0.1


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a running solve.

    `cost` and `gap` are None until there is a path. While the graph's index is built, `indexing` is the share of it
    that is done, from 0 to 1.
    """

    cost: float | None
    lower_bound: float
    gap: float | None
    seconds: float
    indexing: float | None = None


class ProgressBar:
    """One line on standard error, in a terminal or a notebook. Quick work shows nothing."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._next_draw = self._start + _QUIET_START_SECONDS
        self._width = 0

    def show_search(self, progress: Progress) -> None:
        bound = f"bound {progress.lower_bound:.10g}"
        if progress.indexing is not None:
            self._draw(progress.indexing, f"indexing {int(100 * progress.indexing)}%")
        elif progress.cost is None or progress.gap is None:
            self._draw(0, f"no path yet  {bound}")
        else:
            self._draw(1 - progress.gap, f"best {progress.cost:.10g}  {bound}  gap {progress.gap:.2%}")

    def show_count(self, done: int, total: int) -> None:
        self._draw(done / total, f"{done}/{total} queries")

    def clear(self) -> None:
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)

    def _draw(self, share: float, text: str) -> None:
        if (now := time.monotonic()) < self._next_draw:
            return
        self._next_draw = now + _REFRESH_SECONDS
        line = f"[{'#' * int(share * _BAR_WIDTH):<{_BAR_WIDTH}}] {now - self._start:.1f} s  {text}"
        self._width = max(self._width, len(line))
        print(f"\r{line:<{self._width}}", end="", file=sys.stderr, flush=True)


Report = Callable[[float | None, float, float | None, float, float | None], None]


@contextmanager
def reporting(progress: bool | Callable[[Progress], object], *, only_indexing: bool = False) -> Iterator[Report | None]:
    """The function through which the native module reports, for a `progress` argument."""
    bar = ProgressBar()
    show = progress if callable(progress) else bar.show_search

    def report(cost: float | None, bound: float, gap: float | None, seconds: float, indexing: float | None) -> None:
        if only_indexing and indexing is None:
            indexing = 0.0
        show(Progress(cost=cost, lower_bound=bound, gap=gap, seconds=seconds, indexing=indexing))

    try:
        yield None if progress in (False, None) else report
    finally:
        bar.clear()
