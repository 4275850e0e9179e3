"""Runs the built program as a user would. PATHVIA names it; scripts/test builds it and sets that."""

import fcntl
import json
import os
import pty
import random
import re
import resource
import shlex
import shutil
import signal
import struct
import subprocess
import termios
from pathlib import Path

import pytest
from browsing import OFFLINE
from playwright.sync_api import sync_playwright
from serving import Server

ROOT = Path(__file__).resolve().parents[3]


class Program:
    """The program, in a scratch directory that holds a copy of the examples."""

    path = str(Path(os.environ.get("PATHVIA", ROOT / "target/debug/pathvia")).resolve())
    root = ROOT

    def __init__(self, directory):
        self.directory = directory
        shutil.copytree(ROOT / "examples", directory, dirs_exist_ok=True)

    def command(self, line, *more):
        return [self.path, *shlex.split(line), *more]

    def run(self, line, *more, code=0, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": 120, **options}
        result = subprocess.run(self.command(line, *more), cwd=self.directory, encoding="utf-8", **options)
        assert result.returncode == code, result.stderr
        return result

    def json(self, line, *more, **options):
        return json.loads(self.run(line, *more, "--json", **options).stdout)

    def refusal(self, line, *more):
        result = self.run(line, *more, code=2)
        assert result.stdout == ""
        return result.stderr

    def run_with_file_limit(self, size, line, **options):
        """No file can grow beyond this many bytes, as on a full disk."""

        def limit():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

        return self.run(line, preexec_fn=limit, restore_signals=False, **options)

    def write(self, name, content):
        (self.directory / name).write_bytes(content if isinstance(content, bytes) else content.encode())

    def read(self, name):
        return (self.directory / name).read_bytes().decode("utf-8-sig")


@pytest.fixture
def pathvia(tmp_path):
    return Program(tmp_path)


@pytest.fixture
def serve(pathvia):
    """Starts servers, which are stopped when the test ends."""
    servers = []

    def serve(line):
        servers.append(Server(pathvia, line))
        return servers[-1]

    yield serve
    for server in servers:
        if server.process.returncode is None:
            assert "panicked" not in server.stop()


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium. CHROMIUM names one that is not on the PATH."""
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    assert program, "install Chromium, or name it in CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=[*OFFLINE, "--disable-gpu"])


class Terminal:
    """A pseudo-terminal. A program writes to `device`."""

    def __init__(self):
        self.screen, self.device = pty.openpty()
        fcntl.ioctl(self.device, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))

    def wait_for(self, pattern):
        """Fails if the program, which must have started, ends first."""
        if self.device is not None:
            os.close(self.device)
            self.device = None
        shown = b""
        while not re.search(pattern, shown):
            more = os.read(self.screen, 1000)
            assert more, shown
            shown += more


@pytest.fixture
def terminal():
    terminal = Terminal()
    yield terminal
    os.close(terminal.screen)


@pytest.fixture
def awkward_names(pathvia):
    """Writes awkward.json, a chain of nodes whose names mean something to a browser, a spreadsheet or a terminal."""
    names = [
        "</script><script>window.injected=1</script>",
        '<img src=x onerror="window.injected=1">',
        "<!--<script>",
        "=1+1",
        "'=1+1",
        "@SUM(A1)",
        "\x1b[31mred\x07",
        'a,"b"\nc',
        "&amp; ]]> {data}",
        "Zürich 東京",
        "007",
    ]
    nodes = [{"id": name, "lat": index % 2 / 100, "lon": index / 100} for index, name in enumerate(names)]
    links = [{"source": names[index - 1], "target": names[index], "weight": 1} for index in range(1, len(names))]
    pathvia.write("awkward.json", json.dumps({"directed": True, "nodes": nodes, "links": links}))
    pathvia.write("awkward-query.json", json.dumps({"from": names[0], "to": names[-1], "via": names}))
    return names


@pytest.fixture
def hard_query(pathvia):
    """A command that runs far longer than any test waits: the million best paths across a grid."""
    generator = random.Random(1)
    steps = [(node, node + step) for node in range(900) for step in (1, 30) if node + step < 900]
    rows = [f"{a},{b},{generator.randint(1, 99)}\n" for a, b in steps if b - a == 30 or b % 30]
    pathvia.write("grid.csv", "from,to,cost\n" + "".join(rows))
    via = ",".join(map(str, generator.sample(range(900), 6)))
    return f"solve grid.csv --undirected --from 0 --to 899 --via {via} --best 1000000 --threads 1"
