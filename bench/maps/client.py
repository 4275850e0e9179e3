"""An HTTP client for a `pathvia serve` on loopback. It shares the server's core, so it parses as little as it can."""

import asyncio
import math
import re
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from bench.cases import PROGRAM

LOOPBACK = "127.0.0.1"
# An answer's status and cost are within this many bytes of its start.
OPENING_BYTES = 200
BUFFER_BYTES = 1 << 22

Connection = tuple[asyncio.StreamReader, asyncio.StreamWriter]


@dataclass(frozen=True)
class Reply:
    status: int
    cost: float | None
    seconds: float


def proved_cost(answer: bytes) -> float | None:
    """Infinite if there is proved to be no path, and `None` with no proof."""
    found = re.search(rb'"status":"(optimal|infeasible)","cost":([^,]+)', answer[:OPENING_BYTES])
    if not found:
        return None
    return float(found[2]) if found[1] == b"optimal" else math.inf


class Client:
    """Keeps its connections for the next request, and opens another when all are in use."""

    def __init__(self, port: int, process: int) -> None:
        self.port, self.process = port, process
        self.idle: list[Connection] = []

    async def solve(self, query: bytes) -> Reply:
        start = time.perf_counter()
        reader, writer = self.idle.pop() if self.idle else await self.connect()
        writer.write(b"POST /solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%b" % (len(query), query))
        head = await reader.readuntil(b"\r\n\r\n")
        body = await reader.readexactly(int(head.lower().partition(b"content-length:")[2].split()[0]))
        self.idle.append((reader, writer))
        return Reply(int(head.split()[1]), proved_cost(body), time.perf_counter() - start)

    async def connect(self) -> Connection:
        return await asyncio.open_connection(LOOPBACK, self.port, limit=BUFFER_BYTES)

    def close(self) -> None:
        while self.idle:
            self.idle.pop()[1].close()

    def server_mebibytes(self) -> float:
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process)])) / 1024


@contextmanager
def serving(graph: Path, limit: float) -> Iterator[Client]:
    """Starts a server with one worker, on a free port."""
    options = [f"--host={LOOPBACK}", "--port=0", "--threads=1", f"--time-limit={limit}"]
    command: list[str | Path] = [PROGRAM, "serve", graph, *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            port = re.search(r":(\d+)/", server.stdout.readline() if server.stdout else "")
            if not port:
                raise ValueError(f"pathvia serve {graph} did not start")
            yield Client(int(port[1]), server.pid)
        finally:
            server.terminate()
