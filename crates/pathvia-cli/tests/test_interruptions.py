"""Time limits, Ctrl-C, progress, closed pipes and full disks."""

import json
import os
import signal
import subprocess

import pytest

COMMANDS = [
    "solve town.csv --from Depot --to Station",
    "solve town.csv --from Depot --to Station --json",
    "check town.csv --path Depot,Farm",
    "info town.csv",
    "completions bash",
    "--help",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_closed_pipe_ends_quietly(pathvia, command):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as closed:
        assert "error" not in pathvia.run(command, stdout=closed).stderr
        pathvia.run(command, stdout=closed, stderr=closed)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("command", COMMANDS)
def test_a_full_disk_is_an_error(pathvia, command):
    with open("/dev/full", "w") as full:
        assert "error: cannot write to standard output" in pathvia.run(command, stdout=full, code=1).stderr


def test_a_time_limit_ends_with_what_is_known(pathvia, hard_query):
    result = pathvia.run(f"{hard_query} --time-limit 1 --json")
    answer = json.loads(result.stdout)
    assert not answer["complete"]
    assert answer["lower_bound"] <= answer["cost"]
    assert "Ctrl-C" not in result.stderr


def test_no_time_at_all_is_unknown(pathvia, hard_query):
    answer = pathvia.json(f"{hard_query} --time-limit 0", code=4)
    assert (answer["status"], answer["path"]) == ("unknown", None)


@pytest.mark.parametrize("request_to_stop", [signal.SIGINT, signal.SIGTERM])
def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_path(pathvia, hard_query, terminal, request_to_stop):
    command = pathvia.command(f"{hard_query} --json --time-limit 100 -o route.json")
    options = {"cwd": pathvia.directory, "env": {"TERM": "xterm"}, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, stderr=terminal.device, **options) as process:
        terminal.wait_for(rb"\d s  best \d+  bound \d+  gap")
        process.send_signal(request_to_stop)
        answer = json.loads(process.stdout.read())
        assert process.wait() == 0

    assert not answer["complete"]
    assert answer["seconds"]["solve"] < 100
    assert pathvia.json("check grid.csv --undirected --to 899 --path-file route.json")["cost"] == answer["cost"]


def test_a_memory_limit_ends_the_search_without_a_false_claim(pathvia):
    command = "solve town.csv --undirected --from Depot --to Station --via Bakery,Windmill,Museum,Harbour"
    optimum = pathvia.json(f"{command} --memory-limit 1G")["cost"]
    answer = pathvia.json(f"{command} --memory-limit 1K", code=4)
    assert answer["lower_bound"] <= optimum
    assert any("memory" in note for note in answer["notes"])
