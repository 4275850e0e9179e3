"""What the modes on maps print."""

from collections.abc import Iterable, Sequence

from bench.report import figure, table
from bench.results import describe_hardware


def milliseconds(seconds: float | None) -> str:
    return figure(None if seconds is None else 1000 * seconds, " ms")


def print_summary(titles: Sequence[str], rows: Iterable[Sequence[object]], method: str, faults: Sequence[str]) -> int:
    """Returns the exit code."""
    print(table(titles, rows))
    print(f"\n{method} One core of {describe_hardware()}.")
    for fault in faults:
        print(f"- FAULT in {fault}")
    return int(bool(faults))
