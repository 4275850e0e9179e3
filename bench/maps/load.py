"""Round trips through `pathvia serve` against `pathvia batch`, and then ten times as many as it can answer."""

import asyncio
import json
import subprocess
import time
from argparse import Namespace
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from statistics import median

import pathvia
from bench.cases import PROGRAM
from bench.maps import program
from bench.maps.client import BUFFER_BYTES, Client, Reply, proved_cost, serving
from bench.maps.places import as_text, draw_places
from bench.maps.summary import milliseconds, print_summary
from bench.report import figure

CLIENTS = 4
OVERLOAD = 10
# Bounds the run on a small map, which is answered at a very high rate.
MOST_OVERLOAD_REQUESTS = 20_000
MOST_OPEN_REQUESTS = 200
OK, BUSY = 200, 503


@dataclass
class Rounds:
    """A rate is in trips a second."""

    batch_rates: list[float] = field(default_factory=list)
    serve_rates: list[float] = field(default_factory=list)
    mebibytes: list[float] = field(default_factory=list)


def run_batch(graph: Path, queries: Path, limit: float) -> tuple[float, list[float | None]]:
    """The rate from the first answer to the last, which leaves out opening the graph, and the costs."""
    command: list[str | Path] = [PROGRAM, "batch", graph, queries, "--threads=1", f"--time-limit={limit}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=BUFFER_BYTES) as batch:
        answers = [(time.perf_counter(), proved_cost(line)) for line in batch.stdout or []]
    if batch.returncode != 0 or any(cost is None for _, cost in answers):
        raise ValueError("the batch did not prove every trip; a higher --limit may help")
    return (len(answers) - 1) / (answers[-1][0] - answers[0][0]), [cost for _, cost in answers]


async def run_steadily(client: Client, queries: list[bytes]) -> tuple[float, list[Reply]]:
    """Each of a few clients asks again as soon as it has its answer."""
    room = asyncio.Semaphore(CLIENTS)

    async def ask(query: bytes) -> Reply:
        async with room:
            return await client.solve(query)

    start = time.perf_counter()
    replies = await asyncio.gather(*map(ask, queries))
    return len(queries) / (time.perf_counter() - start), replies


async def run_at_rate(client: Client, queries: list[bytes], rate: float, count: int) -> tuple[float, list[Reply]]:
    """Goes round the queries by the clock, whether or not they are answered. Returns the rate that it managed."""
    room = asyncio.Semaphore(MOST_OPEN_REQUESTS)
    start, tasks = time.perf_counter(), []
    for number in range(count):
        await asyncio.sleep(start + number / rate - time.perf_counter())
        await room.acquire()
        tasks.append(asyncio.create_task(client.solve(queries[number % len(queries)])))
        tasks[-1].add_done_callback(lambda _: room.release())
    return count / (time.perf_counter() - start), await asyncio.gather(*tasks)


def wrong(replies: list[Reply], costs: list[float | None], may_be_busy: bool) -> list[str]:
    expected = ((reply, number % len(costs)) for number, reply in enumerate(replies))
    return [
        f"trip {trip}: status {reply.status} and cost {reply.cost}, where the batch has {costs[trip]}"
        for reply, trip in expected
        if (reply.status, reply.cost) != (OK, costs[trip]) and not (may_be_busy and reply.status == BUSY)
    ]


async def measure(client: Client, graph: Path, file: Path, options: Namespace) -> tuple[list[list[str]], list[str]]:
    queries, rounds, faults = file.read_bytes().splitlines(), Rounds(), []
    # The two take turns, so that a busy moment slows both.
    for _ in range(options.repeats):
        batch_rate, costs = run_batch(graph, file, options.limit)
        serve_rate, replies = await run_steadily(client, queries)
        faults += wrong(replies, costs, may_be_busy=False)
        rounds.batch_rates.append(batch_rate)
        rounds.serve_rates.append(serve_rate)
        rounds.mebibytes.append(client.server_mebibytes())
    batch_rate, serve_rate = median(rounds.batch_rates), median(rounds.serve_rates)

    count = min(round(OVERLOAD * serve_rate * options.seconds), MOST_OVERLOAD_REQUESTS)
    offered, replies = await run_at_rate(client, queries, OVERLOAD * serve_rate, count)
    faults += wrong(replies, costs, may_be_busy=True)
    rounds.mebibytes.append(client.server_mebibytes())
    client.close()

    def outcome(status: int) -> str:
        seconds = [reply.seconds for reply in replies if reply.status == status]
        return f"{len(seconds)}, in {milliseconds(median(seconds))}" if seconds else "0"

    rows = [
        ["batch", figure(batch_rate, " trips/s")],
        [f"serve, {CLIENTS} clients", figure(serve_rate, " trips/s")],
        ["serve / batch", figure(serve_rate / batch_rate)],
        ["Overload", f"{count} requests at {offered:.0f}/s"],
        ["Of those, answered", outcome(OK)],
        ["Of those, refused with 503", outcome(BUSY)],
        ["Wrong replies in all", str(len(faults))],
        ["MiB after each round, and after the overload", ", ".join(f"{size:.0f}" for size in rounds.mebibytes)],
    ]
    return rows, faults


def run(options: Namespace, scratch: Path) -> int:
    if options.trips < 2:
        raise ValueError("a rate needs at least two trips")
    rows, faults = [], []
    prepared, queries = scratch / "map.pvg", scratch / "queries.jsonl"
    for file in options.maps:
        program.prepare(file, prepared, f"--weight={options.weight}")
        places = map(as_text, draw_places(pathvia.read(prepared), options.seed))
        trips = (program.round_trip(list(islice(places, options.stops))) for _ in range(options.trips))
        queries.write_text("".join(json.dumps(trip) + "\n" for trip in trips))
        with serving(prepared, options.limit) as client:
            measured, found = asyncio.run(measure(client, prepared, queries, options))
        rows += [[file.name, *row] for row in measured]
        faults += found
    method = (
        f"Medians of {options.repeats} rounds of {options.trips} trips of {options.stops} stops, with one worker. "
        "The client runs on the same core, and times are medians."
    )
    return print_summary(["Map", "Measure", "Result"], rows, method, faults)
