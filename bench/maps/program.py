"""Runs whole commands, and measures them."""

import json
import os
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.cases import PROGRAM
from bench.memory import MemoryMeter

Query = dict[str, Any]


@dataclass(frozen=True)
class Run:
    output: str
    seconds: float
    peak_mebibytes: float | None

    @property
    def answers(self) -> list[dict[str, Any]]:
        """What was printed as JSON Lines. The time of an answer that is not proved would mean nothing."""
        answers = [json.loads(line) for line in self.output.splitlines()]
        if unproved := [answer["status"] for answer in answers if answer["status"] != "optimal"]:
            raise ValueError(f"a query ended as {unproved[0]}; a higher --limit may help")
        return answers


def use_one_core() -> None:
    """Holds this process and its children to one core, where the system can."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])


def execute(command: Sequence[str | Path], text: str = "") -> Run:
    with MemoryMeter() as meter:
        start = time.perf_counter()
        run = subprocess.run([*meter.prefix, *command], input=text, capture_output=True, encoding="utf-8")
        seconds = time.perf_counter() - start
        if run.returncode != 0:
            last_words = (run.stderr or run.stdout).strip().rpartition("\n")[2]
            raise ValueError(f"{' '.join(map(str, command))} ended with {run.returncode}: {last_words}")
        return Run(run.stdout, seconds, meter.peak_mebibytes())


def prepare(graph: Path, output: Path, *flags: str) -> Run:
    return execute([PROGRAM, "prepare", graph, "-o", output, *flags])


def solve(graph: Path, query: Query, limit: float, *flags: str, program: str | Path = PROGRAM) -> Run:
    command = [program, "solve", graph, "--query=-", "--json", "--threads=1", f"--time-limit={limit}", *flags]
    return execute(command, json.dumps(query))


def batch(graph: Path, queries: list[Query], limit: float, *flags: str) -> Run:
    """With one thread, the answers come in the order of the queries."""
    command: list[str | Path] = [PROGRAM, "batch", graph, "-", "--threads=1", f"--time-limit={limit}", *flags]
    return execute(command, "".join(json.dumps(query) + "\n" for query in queries))


def round_trip(stops: Sequence[str]) -> Query:
    return {"from": stops[0], "via": list(stops[1:]), "round_trip": True, "revisit": True}


def solve_seconds(answer: dict[str, Any]) -> float:
    return float(answer["seconds"]["solve"])
