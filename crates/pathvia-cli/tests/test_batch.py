"""`pathvia batch`: its files of queries, its result lines, and resuming."""

import csv
import json
import os
import pty
import random
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

BATCH = "batch town.csv --undirected"


def lines_of(text):
    return [json.loads(line) for line in text.splitlines()]


def by_id(text):
    results = lines_of(text)
    assert len({result["id"] for result in results}) == len(results)
    return {result["id"]: result for result in results}


def write_queries(pathvia, queries):
    pathvia.write("queries.jsonl", "".join(f"{json.dumps(query)}\n" for query in queries))


@pytest.fixture
def queries(pathvia):
    nodes = [row[0] for row in csv.reader(pathvia.read("town-nodes.csv").splitlines()[1:])]
    drawn = [random.Random(seed).sample(nodes, 5) for seed in range(12)]
    queries = [{"from": source, "to": target, "via": via} for source, target, *via in drawn]
    write_queries(pathvia, queries)
    return queries


def test_each_line_is_the_answer_that_solve_gives(pathvia, queries):
    results = by_id(pathvia.run(f"{BATCH} queries.jsonl").stdout)
    assert sorted(results) == list(range(1, 13))
    for number, query in enumerate(queries, start=1):
        alone = subprocess.run(
            pathvia.command("solve town.csv --undirected --query - --json"),
            input=json.dumps(query).encode(),
            cwd=pathvia.directory,
            capture_output=True,
        )
        expected = json.loads(alone.stdout)
        assert list(results[number]) == ["id", *expected, "fingerprint"]
        assert (results[number]["status"], results[number]["cost"]) == (expected["status"], expected["cost"])


def test_a_bad_query_gets_an_error_line_and_the_rest_go_on(pathvia):
    faults = {
        '{"from": "Depot", "to": ': "the JSON is broken",
        '{"from": "Dpot"}': 'did you mean "Depot"',
        '{"from": "Depot", "vias": []}': "unknown field `vias`",
        '{"from": "Depot", "from": "Farm"}': "duplicate field",
        '{"from": "Depot", "avoid": ["Depot"]}': "both the start and avoided",
        '{"to": "Depot"}': "no start",
        "[1, 2]": "invalid type",
    }
    good = '{"id": "good", "from": "Depot", "to": "Farm"}'
    pathvia.write("queries.jsonl", "\n".join([*faults, good, good]))
    run = pathvia.run(f"{BATCH} queries.jsonl --threads 1", code=2)
    *errors, answer, repeat = lines_of(run.stdout)
    for line, (error, message) in enumerate(zip(errors, faults.values(), strict=True), start=1):
        assert (error["id"], error["status"], error["line"]) == (line, "error", line)
        assert message in error["error"]
    assert (answer["id"], answer["cost"]) == ("good", 260)
    assert "is taken by the query on line 8" in repeat["error"]
    assert "9 of 9 queries done: 8 error, 1 optimal" in run.stderr


def test_options_apply_to_every_query_unless_it_says_otherwise(pathvia):
    write_queries(pathvia, [{}, {"to": "Farm", "via": ["Museum"]}, {"from": "Park", "revisit": False}])
    results = by_id(pathvia.run(f"{BATCH} queries.jsonl --from Depot --round-trip --via Lighthouse --revisit").stdout)
    assert results[1]["stops"] == ["Depot", "Lighthouse", "Depot"]
    assert set(results[2]["stops"]) == {"Depot", "Lighthouse", "Museum", "Farm"}
    assert results[3]["status"] == "infeasible"


@pytest.mark.parametrize(
    "content",
    [
        'id,from,to,via,revisit\nq,Depot,Farm,"Museum,Lighthouse",true\n',
        "ID,Source,Target,Via,Revisit\r\nq,Depot,Farm,Museum; Lighthouse,yes\r\n".encode("utf-16"),
        "Monday\n\nid;from;to;via 1;via 2;via 3;revisit;driver\nq;Depot;Farm;Museum;;Lighthouse;1;someone\n",
        "id\tfrom\tto\tvia\trevisit\nq\tDepot\tFarm\tMuseum Lighthouse\tTRUE\n",
        ",id,source,target,via,revisit\n0,q,Depot,Farm,\"['Museum', 'Lighthouse']\",True\n",
        '[\n{"id": "q", "from": "Depot",\n"to": "Farm", "via": ["Museum", "Lighthouse"], "revisit": true}]',
    ],
)
def test_every_form_of_file_is_the_same_query(pathvia, content):
    write_queries(
        pathvia, [{"id": "q", "from": "Depot", "to": "Farm", "via": ["Museum", "Lighthouse"], "revisit": True}]
    )
    pathvia.write("other", content)
    (expected,), (found,) = (lines_of(pathvia.run(f"{BATCH} {name}").stdout) for name in ("queries.jsonl", "other"))
    assert found["fingerprint"] == expected["fingerprint"]


def test_a_table_has_groups_edges_and_errors_of_its_own(pathvia):
    rows = [
        "from,to,one_of,one_of,avoid_edge,best",
        "Depot,Farm,Beach|Park,Museum,Depot|Garage,2",
        "Depot,Farm,,,Depot",
    ]
    pathvia.write("queries.csv", "\n".join([*rows, "Depot,Farm,,,,many", "Depot,Farm,,,,,extra"]))
    results = by_id(pathvia.run(f"{BATCH} queries.csv", code=2).stdout)
    options = "--from Depot --to Farm --one-of Beach,Park --one-of Museum --avoid-edge Depot,Garage --best 2"
    expected = pathvia.json(f"solve town.csv --undirected {options}")
    assert [path["cost"] for path in results[1]["paths"]] == [path["cost"] for path in expected["paths"]]
    for number, message in [(2, "two ends of one edge"), (3, "a whole number"), (4, "more cells than the header")]:
        assert message in results[number]["error"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no query"),
        ("from,to\n", "holds no query"),
        ("Depot,Farm\n", "a header such as"),
        ("from,to,revist\nDepot,Farm,1\n", 'line 1: no field is named "revist"; call it "revisit"'),
        ("from,source\nDepot,Farm\n", "two columns"),
    ],
)
def test_a_bad_file_of_queries_is_refused(pathvia, content, message):
    pathvia.write("queries.csv", content)
    assert message in pathvia.refusal(f"{BATCH} queries.csv")


def test_a_run_resumes_from_any_byte(pathvia, queries):
    pathvia.run(f"{BATCH} queries.jsonl -o whole.jsonl")
    whole = pathvia.read("whole.jsonl")
    line_end = whole.index("\n", len(whole) // 2)
    for cut in [0, 3, 50, line_end - 1, line_end, line_end + 1, line_end + 2, len(whole) - 1, len(whole)]:
        pathvia.write("cut.jsonl", whole[:cut])
        pathvia.run(f"{BATCH} queries.jsonl -o cut.jsonl --time-limit 100")
        resumed = pathvia.read("cut.jsonl")
        # The lines hold their running times, so one that was solved again would differ.
        assert resumed.startswith(whole[: whole.rfind("\n", 0, cut + 1) + 1])
        assert sorted(by_id(resumed)) == list(range(1, 13))


def test_a_mended_query_replaces_its_error_line(pathvia, queries):
    write_queries(pathvia, [queries[0], {"from": "Dpot"}, queries[2]])
    pathvia.run(f"{BATCH} queries.jsonl -o out.jsonl --threads 1", code=2)
    first, _, third = lines_of(pathvia.read("out.jsonl"))
    write_queries(pathvia, queries[:3])
    assert "2 from an earlier run" in pathvia.run(f"{BATCH} queries.jsonl -o out.jsonl").stderr
    *kept, mended = lines_of(pathvia.read("out.jsonl"))
    assert (kept, mended["id"], "error" in mended) == ([first, third], 2, False)


@pytest.mark.parametrize(
    "change", ["--undirected --revisit", "--undirected --weight none", "--undirected --method q", ""]
)
def test_answers_to_other_questions_are_never_kept(pathvia, queries, change):
    write_queries(pathvia, queries[:1])
    pathvia.run(f"{BATCH} queries.jsonl -o out.jsonl")
    before = pathvia.read("out.jsonl")
    assert "line 1: this answers another query" in pathvia.refusal(
        f"batch town.csv queries.jsonl -o out.jsonl {change}"
    )
    assert pathvia.read("out.jsonl") == before
    pathvia.run(f"batch town.csv queries.jsonl -o out.jsonl --restart {change}")
    assert by_id(pathvia.read("out.jsonl"))[1]["fingerprint"] != by_id(before)[1]["fingerprint"]


def test_an_output_file_of_version_1_still_resumes(pathvia):
    shutil.copytree(Path(__file__).parent / "snapshots/batch-1", pathvia.directory, dirs_exist_ok=True)
    *answers, _ = pathvia.read("answers.jsonl").splitlines(keepends=True)
    run = pathvia.run("batch graph.csv queries.jsonl -o answers.jsonl", code=2)
    assert "4 of 4 queries done: 3 from an earlier run, 1 error" in run.stderr
    assert pathvia.read("answers.jsonl").startswith("".join(answers))


@pytest.mark.parametrize("content", ["a shopping list", '{"id": 1, "from": "Depot"}', "line\nline\n"])
def test_another_file_is_left_alone(pathvia, queries, content):
    pathvia.write("precious", content)
    assert "not a result of a batch" in pathvia.refusal(f"{BATCH} queries.jsonl -o precious")
    assert pathvia.read("precious") == content
    assert "one of the input files" in pathvia.refusal(f"{BATCH} queries.jsonl -o queries.jsonl --restart")


@pytest.mark.parametrize(("request_to_stop", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_a_stopped_run_keeps_what_was_finished_and_no_more(pathvia, hard_query, request_to_stop, code):
    easy = [{"from": 0, "to": target} for target in (1, 2, 3)]
    write_queries(pathvia, [{"from": 0, "to": 899, "via": [40, 500], "best": 1000000}, *easy])
    command = "batch grid.csv queries.jsonl --undirected --threads 2 -o out.jsonl"
    with subprocess.Popen(pathvia.command(f"{command} --time-limit 100"), cwd=pathvia.directory) as process:
        while not (pathvia.directory / "out.jsonl").exists() or pathvia.read("out.jsonl").count("\n") < 3:
            assert process.poll() is None
            time.sleep(0.02)
        assert "another run is writing to it" in pathvia.run(command, code=1).stderr
        process.send_signal(request_to_stop)
    before = pathvia.read("out.jsonl")
    assert (process.returncode, sorted(by_id(before))) == (code, [2, 3, 4])
    pathvia.run(f"{command} --time-limit 0.1")
    assert pathvia.read("out.jsonl").startswith(before)
    assert sorted(by_id(pathvia.read("out.jsonl"))) == [1, 2, 3, 4]


def test_a_terminal_shows_progress(pathvia, queries):
    screen, terminal = pty.openpty()
    pathvia.run(f"{BATCH} queries.jsonl", stderr=terminal, env={"TERM": "xterm"})
    os.close(terminal)
    with open(screen, "rb", buffering=0) as display:
        assert b"/12 " in display.read(4000)


def test_a_closed_pipe_ends_quietly(pathvia, queries):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as closed:
        assert "error" not in pathvia.run(f"{BATCH} queries.jsonl", stdout=closed).stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_an_error(pathvia, queries):
    assert "cannot write /dev/full" in pathvia.run(f"{BATCH} queries.jsonl -o /dev/full", code=1).stderr


def test_whole_numbers_that_pandas_wrote_as_decimals_name_their_nodes(pathvia):
    pathvia.write("graph.csv", "from,to,cost\n1,2,1\n2,3,1\n")
    pathvia.write("queries.csv", "from,to,via\n1,3.0,\n1,,2.0\n")
    pathvia.run("batch graph.csv queries.csv -o out.jsonl")
    assert sorted(json.loads(line)["cost"] for line in pathvia.read("out.jsonl").splitlines()) == [1, 2]
