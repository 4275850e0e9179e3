"""Each kind of question, through the command, against a search of every walk in a small multigraph."""

import csv
import io
import json
import xml.etree.ElementTree as ElementTree
from collections import namedtuple
from itertools import product

import pytest

Edge = namedtuple("Edge", "id ends length delay ducts paved")
EDGES = [
    Edge("ridge", "sa", 1, 9, "x", 1),
    Edge("valley", "sa", 4, 1, "", 0),
    Edge("e2", "ab", 2, 2, "y", 0),
    Edge("e3", "bt", 1, 3, "z", 1),
    Edge("e4", "sc", 3, 2, "x;w", 0),
    Edge("e5", "cb", 1, 1, "", 0),
    Edge("e6", "cd", 6, 1, "", 1),
    Edge("e7", "dt", 2, 2, "", 0),
    Edge("e8", "bd", 2, 7, "", 0),
]
GRAPH = "g.csv --undirected"
Walk = namedtuple("Walk", "nodes edges")


def walks(longest, may_repeat_edges):
    found = [Walk(node, ()) for node in "sabcdt"]
    for walk in found:
        for edge in EDGES if len(walk.edges) < longest else ():
            if walk.nodes[-1] in edge.ends and (may_repeat_edges or edge not in walk.edges):
                found.append(Walk(walk.nodes + edge.ends.replace(walk.nodes[-1], ""), (*walk.edges, edge)))
    return found


TRAILS = walks(len(EDGES), may_repeat_edges=False)
PATHS = [walk for walk in TRAILS if len(set(walk.nodes)) == len(walk.nodes)]
CYCLES = [
    walk
    for walk in TRAILS
    if walk.edges and walk.nodes[0] == walk.nodes[-1] and len(set(walk.nodes)) == len(walk.edges)
]
WALKS = walks(7, may_repeat_edges=True)


def total(walk, column="length"):
    return sum(getattr(edge, column) for edge in walk.edges)


def ids(walk):
    return {edge.id for edge in walk.edges}


def ducts(walk):
    return {duct for edge in walk.edges for duct in edge.ducts.split(";") if duct}


def joins(walk, ends="st"):
    return walk.nodes[0] + walk.nodes[-1] == ends


def in_order(walk, *groups):
    rest = walk.nodes
    for group in groups:
        rest = rest[min((rest.index(node) for node in group if node in rest), default=len(rest)) :]
    return bool(rest)


def walk_of(fields):
    return Walk("".join(fields["path"]), tuple(EDGES[edge["index"]] for edge in fields["edges"]))


@pytest.fixture(autouse=True)
def graph(pathvia):
    rows = [f"{e.id},{e.ends[0]},{e.ends[1]},{e.length},{e.delay},{e.ducts},{e.paved}\n" for e in EDGES]
    pathvia.write("g.csv", "id,from,to,length,delay,duct,paved\n" + "".join(rows))
    pathvia.write("n.csv", "id,lat,lon\ns,0,0\na,.01,.01\nb,0.004,.02\nc,-.01,.01\nd,-.01,.03\nt,0,.04\n")


ST, ST_FIELDS = "--from s --to t", {"from": "s", "to": "t"}
SINGLE = [
    ("--from-anywhere --via a,d", {"from_anywhere": True, "via": ["a", "d"]}, PATHS, lambda w: {*"ad"} <= {*w.nodes}),
    (
        "--from-anywhere --round-trip --via t",
        {"from_anywhere": True, "round_trip": True, "via": ["t"]},
        CYCLES,
        lambda w: "t" in w.nodes,
    ),
    (
        "--from-one-of s,a --to-one-of d,t",
        {"from_one_of": ["s", "a"], "to_one_of": ["d", "t"]},
        PATHS,
        lambda w: w.nodes[0] in "sa" and w.nodes[-1] in "dt",
    ),
    (
        f"{ST} --via c --exactly-one-of b,c",
        ST_FIELDS | {"via": ["c"], "exactly_one_of": [["b", "c"]]},
        PATHS,
        lambda w: joins(w) and "c" in w.nodes and "b" not in w.nodes,
    ),
    (
        f"{ST} --one-of b,d --one-of c --ordered-groups",
        ST_FIELDS | {"one_of": [["b", "d"], ["c"]], "ordered_groups": True},
        PATHS,
        lambda w: joins(w) and in_order(w, "bd", "c"),
    ),
    (f"{ST} --before d,b", ST_FIELDS | {"before": [["d", "b"]]}, PATHS, lambda w: joins(w) and in_order(w, "d", "b")),
    (
        f"{ST} --before d,a --revisit",
        ST_FIELDS | {"before": [["d", "a"]], "revisit": True},
        WALKS,
        lambda w: joins(w) and in_order(w, "d", "a"),
    ),
    (
        "--from s --to b --via t,a --trail",
        {"from": "s", "to": "b", "via": ["t", "a"], "trail": True},
        TRAILS,
        lambda w: joins(w, "sb") and {*"ta"} <= {*w.nodes},
    ),
    (
        f"{ST} --via a --budget delay=6",
        ST_FIELDS | {"via": ["a"], "budgets": {"delay": 6}},
        PATHS,
        lambda w: joins(w) and "a" in w.nodes and total(w, "delay") <= 6,
    ),
    (
        "--from s --to d --budget hops=2",
        {"from": "s", "to": "d", "budgets": {"hops": 2}},
        PATHS,
        lambda w: joins(w, "sd") and len(w.edges) <= 2,
    ),
    (
        f"{ST} --via-edge-id valley",
        ST_FIELDS | {"via_edge_ids": ["valley"]},
        PATHS,
        lambda w: joins(w) and "valley" in ids(w),
    ),
    (
        f"{ST} --avoid-edge-id ridge,e4",
        ST_FIELDS | {"avoid_edge_ids": ["ridge", "e4"]},
        PATHS,
        lambda w: joins(w) and not {"ridge", "e4"} & ids(w),
    ),
    (
        "--from s --via-edges-where paved --revisit",
        {"from": "s", "via_edges_where": "paved", "revisit": True},
        WALKS,
        lambda w: w.nodes[0] == "s" and {"ridge", "e3", "e6"} <= ids(w),
    ),
    (
        "--from-anywhere --via-all-edges --avoid-edge-id e6 --trail",
        {"from_anywhere": True, "via_all_edges": True, "avoid_edge_ids": ["e6"], "trail": True},
        TRAILS,
        lambda w: ids(w) == {edge.id for edge in EDGES} - {"e6"},
    ),
]


def without_times(answer):
    return {name: value for name, value in answer.items() if name not in ("seconds", "id", "fingerprint")}


@pytest.mark.parametrize(("flags", "fields", "candidates", "allows"), SINGLE, ids=[row[0] for row in SINGLE])
def test_one_path(pathvia, flags, fields, candidates, allows):
    allowed = list(filter(allows, candidates))
    answer = pathvia.json(f"solve {GRAPH} {flags} --threads 1 -o answer.json")
    assert (answer["status"], answer["cost"]) == ("optimal", min(map(total, allowed)))
    assert walk_of(answer) in allowed
    assert pathvia.json(f"check {GRAPH} {flags} --path-file answer.json")["cost"] == answer["cost"]
    from_file = pathvia.json(f"solve {GRAPH} --query - --threads 1", input=json.dumps(fields))
    assert without_times(from_file) == without_times(answer)


def share_no_node(first, second):
    return not set(first.nodes[1:-1]) & set(second.nodes)


PAIRS = [
    ("--backup edge", lambda first, second: True),
    ("--backup node", share_no_node),
    ("--backup edge --risk-groups duct", lambda first, second: not ducts(first) & ducts(second)),
    (
        "--backup node --via d --backup-via a",
        lambda first, second: share_no_node(first, second) and "d" in first.nodes and "a" in second.nodes,
    ),
    ("--backup edge --budget delay=6", lambda *paths: all(total(path, "delay") <= 6 for path in paths)),
    ("--backup edge --allow-sharing --via a --backup-via a", lambda *paths: all("a" in path.nodes for path in paths)),
]


@pytest.mark.parametrize(("flags", "allows"), PAIRS, ids=[row[0] for row in PAIRS])
def test_a_path_and_its_backup(pathvia, flags, allows):
    pairs = [pair for pair in product(filter(joins, PATHS), repeat=2) if allows(*pair)]
    best = min((len(ids(first) & ids(second)), total(first) + total(second)) for first, second in pairs)
    assert bool(best[0]) == ("--allow-sharing" in flags)
    answer = pathvia.json(f"solve {GRAPH} {ST} {flags} -o answer.json -o answer.csv")
    first, second = walk_of(answer), walk_of(answer["backup"])
    assert (answer["status"], answer["shared_edges"], answer["cost"], answer["lower_bound"]) == (
        "optimal",
        *best,
        best[1],
    )
    assert (first, second) in pairs
    assert (answer["first_cost"], answer["backup"]["cost"]) == (total(first), total(second))
    listed = f"--path {','.join(first.nodes)} --backup-path {','.join(second.nodes)}"
    for source in ("--path-file answer.json", "--path-file answer.csv", listed):
        checked = pathvia.json(f"check {GRAPH} {flags} {source}")
        assert (checked["shared_edges"], checked["cost"], checked["notes"]) == (*best, [])


def test_every_output_shows_the_backup(pathvia):
    files = " ".join(f"-o a.{extension}" for extension in ("csv", "geojson", "gpx", "svg"))
    printed = pathvia.run(
        f"solve {GRAPH} --node-table n.csv {ST} --backup node --backup-via d --budget hops=3 {files}"
    ).stdout
    assert "Cost    15 (length, both paths, 0 shared edges)" in printed
    assert "Backup  11 (3 edges)\nBudget  hops 3 of 3\nPath    [s] > c > [d] > [t]" in printed
    rows = list(csv.DictReader(io.StringIO(pathvia.read("a.csv"))))
    assert [(row["node"], row["role"]) for row in rows] == [*product("sabt", ["first"]), *product("scdt", ["backup"])]
    features = [feature["properties"] for feature in json.loads(pathvia.read("a.geojson"))["features"]]
    assert [(it["kind"], it["cost"]) for it in features if it["kind"] != "stop"] == [
        ("route", 4),
        ("backup", 11),
        ("backup_stop", 9),
    ]
    names = [name.text for name in ElementTree.fromstring(pathvia.read("a.gpx")).iterfind(".//{*}name")]
    assert names[-3:] == ["B1: d", "Path 1, cost 4", "Backup, cost 11"]
    picture = ElementTree.fromstring(pathvia.read("a.svg"))
    assert len(picture.find(".//{*}g[@stroke-dasharray]/{*}path").get("d").split()) == 2 * 5


def test_no_path_names_the_least_budget_that_would_do(pathvia):
    answer = pathvia.json(f"solve {GRAPH} {ST} --budget delay=4", code=3)
    least = min(total(path, "delay") for path in PATHS if joins(path))
    assert answer["cause"]["budgets"] == [{"name": "delay", "limit": 4, "needed": least, "is_least": True}]
    assert answer["budgets"] == [{"name": "delay", "limit": 4, "used": None, "backup_used": None}]


@pytest.mark.parametrize(
    ("flags", "field", "shared"),
    [
        ("--backup node --avoid-edge c,d", "shared_node", "b"),
        ("--backup edge --avoid d", "shared_edge", {"from": "b", "to": "t", "index": 3, "key": "e3"}),
        ("--backup edge --risk-groups duct --avoid-edge-id valley", "shared_risk_group", "x"),
    ],
)
def test_no_pair_names_what_both_paths_need(pathvia, flags, field, shared):
    cause = pathvia.json(f"solve {GRAPH} {ST} {flags} -o why.svg", code=3)["cause"]
    assert (cause["kind"], cause[field]) == ("no_disjoint_pair", shared)


def test_no_path_names_the_pairs_that_conflict(pathvia):
    cause = pathvia.json(f"solve {GRAPH} {ST} --before d,a --before s,b", code=3)["cause"]
    assert cause["pairs"] == [["d", "a"]]


@pytest.mark.parametrize(
    ("flags", "sides"),
    [
        (f"{ST} --trail --revisit", ["trail", "revisit"]),
        (f"{ST} --best 2 --trail", ["best", "trail"]),
        (f"{ST} --best 1 --backup edge", ["best", "backup"]),
        (f"{ST} --backup edge --revisit", ["backup", "revisit"]),
        (f"{ST} --backup edge --trail", ["backup", "trail"]),
        ("--from s --round-trip --backup edge", ["backup", "round_trip"]),
        ("--from s --backup edge", ["backup", "free end"]),
        ("--from-anywhere --to t --backup edge", ["backup", "from_anywhere"]),
        (f"{ST} --backup node --allow-sharing", ["allow_sharing", "node"]),
        (f"{ST} --risk-groups duct", ["risk_groups", "backup"]),
        (f"{ST} --from-anywhere", ["`from`", "from_anywhere"]),
        (f"{ST} --to-one-of a,b", ["`to`", "to_one_of"]),
        (f"{ST} --before a,b --before b,a", ['"a" before "b"', '"b" before "a"']),
        (f"{ST} --before a,b,c", ["before", "two nodes"]),
        (f"{ST} --budget hops=1 --budget hops=2", ["hops", "twice"]),
        (f"{ST} --budget delay", ["NAME=VALUE"]),
        (f"{ST} --budget duct=1", ["g.csv, line 2", '"x" is not a number']),
        ("--to t", ["--from NODE"]),
    ],
)
def test_a_refusal_names_both_sides(pathvia, flags, sides):
    message = pathvia.refusal(f"solve {GRAPH} {flags}")
    assert all(side in message for side in sides), message


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--path s,a,b,t --budget delay=5", "budget"),
        ("--path s,a,b,t --before b,a", '"b"'),
        ("--path s,a,b,t --exactly-one-of a,b", '"a"'),
        ("--path s,c,s --trail", "a second time"),
        ("--path s,a,b,t --from-one-of a,c", '"s"'),
        ("--path s,a,b,t --via-edge-id ridge,valley", "edge"),
        ("--path s,a,b,t --backup node --backup-path s,c,b,d,t", 'both paths visit "b"'),
    ],
)
def test_check_finds_the_fault(pathvia, flags, reason):
    assert reason in pathvia.json(f"check {GRAPH} {flags}", code=3)["reason"]


def test_check_takes_the_parallel_edge_that_keeps_to_the_budget_unless_the_file_names_another(pathvia):
    checked = pathvia.json(f"check {GRAPH} --path s,a,b --budget delay=5")
    assert (checked["cost"], checked["budgets"][0]["used"]) == (6, 3)
    pathvia.run(f"solve {GRAPH} --from s --to b -o cheap.json")
    pathvia.run(f"check {GRAPH} --path-file cheap.json --budget delay=5", code=3)


def test_parallel_edges_are_each_taken_when_they_are_named_by_id(pathvia):
    assert pathvia.json(f"solve {GRAPH} --from s --round-trip --revisit --via-edge-id ridge,valley")["cost"] == 5


@pytest.mark.parametrize("start", ["--from s", "--from-anywhere"])
def test_required_edges_that_are_cut_off_are_named_together_or_skipped(pathvia, start):
    pathvia.write("far.csv", pathvia.read("g.csv") + "u,p,q,1,,,1\nv,q,r,1,,,1\n")
    command = f"solve far.csv --undirected {start} --round-trip --revisit --via-edges-where paved"
    named = {edge["key"] for edge in pathvia.json(command, code=3)["cause"]["edge_ids"]}
    # With no start, the cause also holds one edge that those two are cut off from.
    assert named == {"u", "v"} | ({"ridge"} if start == "--from-anywhere" else set())
    answer = pathvia.json(f"{command} --skip-unreachable")
    assert [edge["key"] for edge in answer["skipped_edges"]] == ["u", "v"]
    assert '"p" to "q", "q" to "r"' in answer["notes"][0]
    closed = (walk for walk in WALKS if joins(walk, "ss") and {"ridge", "e3", "e6"} <= ids(walk))
    assert answer["cost"] == min(map(total, closed))


def test_tsplib_files_add_their_precedences_and_sets(pathvia):
    head = "NAME: t\nTYPE: {}\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    head += "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    pathvia.write("t.sop", head.format("SOP") + "4\n0 1 7 99\n-1 0 -1 7\n-1 7 0 1\n-1 -1 -1 0\nEOF\n")
    assert pathvia.json("solve t.sop --from 1 --to 4 --via-all")["path"] == ["1", "3", "2", "4"]
    sets = "GTSP_SETS: 2\nGTSP_SET_SECTION\n1 1 2 -1\n2 3 4 -1\nEOF\n"
    pathvia.write("t.gtsp", head.format("AGTSP") + "0 1 8 9\n1 0 1 3\n9 7 0 1\n1 4 1 0\n" + sets)
    answer = pathvia.json("solve t.gtsp --from-anywhere --round-trip")
    assert (answer["cost"], sorted(answer["path"][1:])) == (7, ["2", "4"])


def batch(pathvia, arguments, code=0):
    pathvia.run(f"batch {GRAPH} {arguments} -o out.jsonl --threads 1", code=code)
    return [json.loads(line) for line in pathvia.read("out.jsonl").splitlines()]


def test_a_table_of_queries_has_a_column_for_each_option(pathvia):
    def cell(value):
        if isinstance(value, dict):
            return ";".join(f"{name}={limit}" for name, limit in value.items())
        return ";".join(value[0] if isinstance(value[0], list) else value) if isinstance(value, list) else value

    queries = [fields for _, fields, _, _ in SINGLE if len(fields.get("one_of", "")) < 2]
    queries.append(ST_FIELDS | {"backup": "edge", "backup_via": ["d"], "risk_groups": "duct", "allow_sharing": True})
    text = io.StringIO()
    table = csv.DictWriter(text, list({name: None for query in queries for name in query}))
    table.writeheader()
    table.writerows({name: cell(value) for name, value in query.items()} for query in queries)
    pathvia.write("q.csv", text.getvalue())
    pathvia.write("q.jsonl", "".join(json.dumps(query) + "\n" for query in queries))
    from_table = batch(pathvia, "q.csv")
    assert [answer["status"] for answer in from_table] == ["optimal"] * len(queries)
    # Only the very same queries resume.
    assert batch(pathvia, "q.jsonl") == from_table


def test_a_query_adds_to_the_common_budgets_and_replaces_the_common_start(pathvia):
    pathvia.write("q.jsonl", '{"from_one_of": ["a"], "budgets": {"delay": 30}}\n{"budgets": {"hops": 4}}\n')
    first, second = batch(pathvia, f"q.jsonl {ST} --budget hops=3")
    assert (first["path"][0], [(it["name"], it["limit"]) for it in first["budgets"]]) == (
        "a",
        [("delay", 30), ("hops", 3)],
    )
    assert (second["path"][0], second["budgets"][0]["limit"]) == ("s", 4)


def test_a_changed_column_stops_only_the_batches_that_name_one(pathvia):
    pathvia.write("q.jsonl", json.dumps(ST_FIELDS))
    original = pathvia.read("g.csv")
    for flags, code in [("--budget hops=5", 0), ("--budget delay=20", 2), ("--avoid-edge-id e8", 2)]:
        pathvia.write("g.csv", original)
        answers = batch(pathvia, f"q.jsonl {flags} --restart")
        pathvia.run(f"prepare {GRAPH} -o g.pvg")
        assert "1 from an earlier run" in pathvia.run(f"batch g.pvg q.jsonl {flags} -o out.jsonl").stderr
        pathvia.write("g.csv", original.replace("ridge,s,a,1,9", "crest,s,a,1,99"))
        assert batch(pathvia, f"q.jsonl {flags}", code=code) == answers
