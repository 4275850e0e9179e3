"""A map's turn restrictions, and tables of turns on any graph."""

import csv
import io
import json
from itertools import pairwise

import pytest

# Two crossings, 5 and 7, with a bend between them. Each street is a way, whose id is its nodes.
#
#        2       3
#        |       |
#    4 - 5 - 6 - 7 - 8
#        |       |
#        1 ----- 9
PLACES = {1: (0, 1), 2: (2, 1), 3: (2, 3), 4: (1, 0), 5: (1, 1), 6: (1, 2), 7: (1, 3), 8: (1, 4), 9: (0, 3)}
WAYS = [45, 25, 51, 56, 76, 37, 78, 79, 19]
# Every turn at the first crossing, and every way through both.
WALKS = [f"{a}5{b}" for a in "1246" for b in "1246" if a != b] + ["45673", "45678", "45679", "25673", "37654"]


def elements(kind, attributes, pairs):
    return "".join(f"<{kind} {attributes.format(*pair.split('='))}/>" for pair in pairs.split(", ") if pair)


def relation(number, description):
    """A description is its tags and then its members, such as `restriction=no_entry / from=45, via=5, to=25`."""
    tags, members = description.split(" / ")
    tags = tags if "type=" in tags else f"type=restriction, {tags}"
    parts = [member.split("=") for member in members.split(", ")]
    listed = "".join(
        f'<member type="{"way" if int(id) > 9 else "node"}" ref="{id}" role="{role}"/>' for role, id in parts
    )
    return f"""<relation id="{number}">{listed}{elements("tag", 'k="{}" v="{}"', tags)}</relation>"""


def write_map(pathvia, *relations, ways=WAYS, tags=None):
    nodes = [f'<node id="{id}" lat="{north / 1000}" lon="{east / 1000}"/>' for id, (north, east) in PLACES.items()]
    streets = [
        f'<way id="{way}">'
        + "".join(f'<nd ref="{node}"/>' for node in str(way))
        + elements("tag", 'k="{}" v="{}"', f"highway=residential, {(tags or {}).get(way, '')}")
        + "</way>"
        for way in ways
    ]
    listed = [relation(number, description) for number, description in enumerate(relations, start=1)]
    pathvia.write("map.osm", f"<osm>{''.join(listed + nodes + streets)}</osm>")


def forbidden(pathvia, options=""):
    """Which of the walks cannot be taken: with every other node avoided, each is the only path between its ends."""
    queries = [
        {"from": walk[0], "to": walk[-1], "avoid": [node for node in PLACES if str(node) not in walk]} for walk in WALKS
    ]
    printed = pathvia.run(f"batch map.osm - {options}", input=json.dumps(queries)).stdout
    return {WALKS[line["id"] - 1] for line in map(json.loads, printed.splitlines()) if line["status"] == "infeasible"}


LEFT = "from=45, via=5, to=25"
ONWARD = {"45673", "45678", "45679"}


@pytest.mark.parametrize(
    ("description", "walks"),
    [
        (f"restriction=no_left_turn / {LEFT}", {"452"}),
        ("restriction=only_straight_on / to=56, via=5, from=45", {"451", "452"}),
        (f"restriction=only_left_turn / {LEFT}", {"451", "456", *ONWARD}),
        ("restriction=no_entry / from=45, from=25, from=999, via=5, to=51", {"451", "251"}),
        ("restriction=no_exit / from=45, via=5, to=51, to=25", {"451", "452"}),
        ("restriction=no_left_turn / from=45, via=56, via=76, to=37", {"45673"}),
        ("restriction=no_left_turn / from=37, via=56, via=76, to=45", {"37654"}),
        ("restriction=only_left_turn / from=45, via=76, via=56, to=37", {"451", "452", "45678", "45679"}),
    ],
)
def test_a_restriction_forbids_its_turns_and_no_others(pathvia, description, walks):
    write_map(pathvia, description)
    assert forbidden(pathvia) == walks
    assert forbidden(pathvia, "--no-turn-restrictions") == set()


@pytest.mark.parametrize(
    ("tags", "bound"),
    [
        ("restriction=no_left_turn", {"car", "bike"}),
        ("restriction=no_left_turn, except=psv;bicycle", {"car"}),
        ("restriction=no_left_turn, except=motor_vehicle", {"bike"}),
        ("restriction=no_left_turn, except=taxi", {"car", "bike"}),
        ("restriction=no_left_turn, restriction:bicycle=give_way", {"car", "bike"}),
        ("restriction=no_left_turn, restriction:conditional=none @ (22:00-06:00)", {"car", "bike"}),
        ("restriction:motorcar=no_left_turn", {"car"}),
        ("restriction:bicycle=no_left_turn", {"bike"}),
        ("restriction:hgv=no_left_turn", set()),
        ("type=restriction:motorcar, restriction=no_left_turn", {"car"}),
        ("type=restriction:bus, restriction=no_left_turn", set()),
        ("restriction:conditional=no_left_turn @ (07:00-09:00)", set()),
        ("restriction=no_left_turn_on_red", set()),
    ],
)
def test_a_restriction_binds_whom_it_names(pathvia, tags, bound):
    write_map(pathvia, f"{tags} / {LEFT}")
    paths = {
        it: pathvia.json(f"solve map.osm --from 4 --to 2 --revisit --profile {it}") for it in ("car", "bike", "foot")
    }
    assert {profile for profile, answer in paths.items() if answer["path"] != list("452")} == bound


def test_what_is_skipped_is_counted_in_one_note(pathvia):
    write_map(
        pathvia,
        f"restriction=no_left_turn / {LEFT}",
        "restriction=only_left_turn / from=25, via=5, to=999",
        "restriction=no_left_turn / from=25, via=5, to=78",
        "restriction=no_left_turn / from=25, to=56",
        "restriction=no_left_turn / from=25, via=56, via=19, to=78",
        "restriction=left / from=25, via=5, to=56",
        "restriction:conditional=no_left_turn @ wet / from=25, via=5, to=56",
        "restriction:hgv=no_left_turn / from=25, via=5, to=999",
    )
    notes = [note for note in pathvia.json("info map.osm")["notes"] if "turn" in note]
    assert notes == ["turn restrictions: 1 honoured, 5 skipped as broken and 1 as conditional"]
    assert forbidden(pathvia) == {"452"}


def test_a_way_that_runs_through_the_junction_is_clear_only_if_it_is_one_way(pathvia):
    ways = [456, 25, 51, 76, 37, 78, 79, 19]
    write_map(pathvia, "restriction=no_left_turn / from=456, via=5, to=25", ways=ways)
    assert "1 skipped as broken" in pathvia.run("info map.osm").stderr
    write_map(pathvia, "restriction=no_left_turn / from=456, via=5, to=25", ways=ways, tags={456: "oneway=yes"})
    assert pathvia.json("check map.osm --path 4,5,2", code=3)["position"] is not None


def test_a_turn_that_must_lead_onto_a_closed_way_frees_no_other(pathvia):
    write_map(pathvia, f"restriction=only_left_turn / {LEFT}", tags={25: "access=private"})
    assert not pathvia.json("check map.osm --path 4,5,6", code=3)["valid"]


def test_u_turns_are_for_stops_and_dead_ends(pathvia):
    write_map(pathvia, f"restriction=no_left_turn / {LEFT}", ways=[45, 25, 56, 76, 37])
    trip = "solve map.osm --from 4 --to 2 --revisit"
    assert pathvia.json(trip)["path"] == list("456737652")
    assert pathvia.json(f"{trip} --via 6")["path"] == list("45652")
    write_map(
        pathvia,
        f"restriction=no_left_turn / {LEFT}",
        "restriction=no_u_turn / from=56, via=6, to=56",
        ways=[45, 25, 56, 76, 37],
    )
    assert pathvia.json(f"{trip} --via 6")["path"] == list("456737652")


def test_stops_behind_a_restriction_are_cut_off(pathvia):
    write_map(pathvia, "restriction=only_straight_on / from=45, via=5, to=56", tags={56: "oneway=yes", 19: "access=no"})
    assert pathvia.json("solve map.osm --from 4 --via 2,8 --revisit --skip-unreachable")["skipped"] == ["2"]


def test_a_stop_does_not_move_to_a_street_that_no_turn_leads_out_of(pathvia):
    write_map(pathvia, "restriction=no_exit / from=25, via=5, to=45, to=51, to=56")
    nodes = "".join(f'<node id="{id}" lat="0.001" lon="{id / 10000}"/>' for id in range(100, 1100))
    road = "".join(f'<nd ref="{id}"/>' for id in [8, *range(100, 1100)]) + '<tag k="highway" v="road"/>'
    pathvia.write("map.osm", pathvia.read("map.osm").replace("</osm>", f'{nodes}<way id="1">{road}</way></osm>'))
    trip = "solve map.osm --from 8 --round-trip --revisit --via 0.002,0.001"
    assert pathvia.json(trip)["snaps"][0]["node"] == "5"
    assert pathvia.json(f"{trip} --no-turn-restrictions")["snaps"][0]["node"] == "2"


@pytest.fixture
def square(pathvia):
    """From a to c costs 2 by b, and 5 by d."""
    pathvia.write("square.csv", "from,to,cost\na,b,1\nb,c,1\nc,d,2\nd,a,3\n")
    return "square.csv --undirected --turns turns.csv"


@pytest.mark.parametrize(
    ("table", "cost"),
    [
        ("from,via,to,cost\na,b,c,\n", 5),
        ("from,via,to,cost\na,b,c,1.5\n", 3.5),
        ("from,via,to,cost\na,b,c,4\na,b,c,4\n", 5),
        ("from,via,to,cost\na,b,c,inf\n", 5),
        ("from,via,to,cost\nc,b,a,\n", 2),
        ("from,via,to,cost\n", 2),
        ("from,via,to\na,b,c\n", 5),
        ("Turns of May\nPenalty;To;Via;From;Note\n1,5;c;b;a;lights\nNA;a;d;c;\n", 3.5),
    ],
)
def test_a_table_forbids_turns_or_charges_for_them(pathvia, square, table, cost):
    pathvia.write("turns.csv", table)
    assert pathvia.json(f"solve {square} --from a --to c")["cost"] == cost


def test_a_table_alone_allows_u_turns_and_a_round_trip_makes_no_turn_at_its_start(pathvia, square):
    pathvia.write("turns.csv", "from,via,to,cost\nb,a,b,\n")
    assert pathvia.json(f"solve {square} --from a --round-trip --revisit")["path"] == ["a", "b", "a"]


def test_the_costs_of_the_steps_add_up_with_their_turns(pathvia, square):
    pathvia.write("turns.csv", "from,via,to,cost\na,b,c,0.5\nb,c,d,10\nd,a,b,7\na,d,c,\n")
    trip = f"{square} --from a --round-trip --via b,c"
    answer = pathvia.json(f"solve {trip} -o route.csv -o route.json")
    assert [(edge["cost"], edge["turn_cost"]) for edge in answer["edges"]] == [(1, 0), (1.5, 0.5), (12, 10), (3, 0)]
    assert answer["cost"] == sum(leg["cost"] for leg in answer["legs"]) == 17.5
    rows = list(csv.DictReader(io.StringIO(pathvia.read("route.csv"))))
    assert all(float(last["total"]) + float(row["cost"]) == float(row["total"]) for last, row in pairwise(rows))
    assert (rows[-1]["total"], rows[3]["turn_cost"]) == ("17.5", "10")
    assert "Cost    17.5 (cost, 4 edges, 10.5 for turns)" in pathvia.run(f"check {trip} --path-file route.json").stdout
    assert not pathvia.json(f"check {square} --path a,d,c", code=3)["valid"]
    assert "Turns        1 forbidden, 3 with a cost\n" in pathvia.run(f"info {square}").stdout


def test_a_table_adds_to_a_maps_restrictions_and_lifts_none(pathvia):
    write_map(pathvia, f"restriction=no_left_turn / {LEFT}")
    pathvia.write("turns.csv", "from,via,to,cost\n4,5,1,\n4,5,2,0\n4,5,7,\n")
    assert forbidden(pathvia, "--turns turns.csv") == {"451", "452"}
    notes = pathvia.run("info map.osm --turns turns.csv").stderr
    assert 'lacks the edges of 1 of the turns listed, such as from "4" via "5" to "7"' in notes


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("a,b,c,1\n", "line 1: a table of turns needs the header from,via,to,cost"),
        ("from,via,to,seconds\na,b,c,1\n", 'line 1: the column "seconds" is unknown'),
        ("from,via,to,cost\na,bb,c,1\n", 'line 2: via: no node is named "bb"; did you mean "b"?'),
        ("from,via,to,cost\na,b,,1\n", 'line 2: the cell "to" is empty'),
        ("from,via,to,cost\na,b,c,-1\n", "line 2: the cost -1.0 is not from 0"),
        ("from,via,to,cost\na,b,c,slow\n", 'line 2: the cost "slow" is not a number'),
        ("from,via,to,cost\na,b,c,1,5\n", "line 2: this row has more cells"),
        ('from,via,to,cost\na,b,c,"1,500"\n', 'line 2: "1,500" could be 1500 or 1.500'),
        ("from,via,to,cost\na,b,c,1\na,b,c,\n", 'line 3: the turn from "a" via "b" to "c" is listed twice'),
    ],
)
def test_a_bad_table_is_refused(pathvia, square, table, message):
    pathvia.write("turns.csv", table)
    assert f"turns.csv, {message}" in pathvia.refusal(f"info {square}")


def test_a_batch_never_keeps_answers_found_with_other_turns(pathvia, square):
    pathvia.write("queries.jsonl", '{"from": "a", "to": "c"}\n')
    batch = f"batch {square} queries.jsonl -o answers.jsonl"
    pathvia.write("turns.csv", "from,via,to,cost\na,b,c,1\nc,b,a,\n")
    pathvia.run(batch)
    pathvia.write("turns.csv", "from,via,to,cost\nc,b,a,\na,b,c,1\n")
    pathvia.run(batch)
    for table in ("a,b,c,2\nc,b,a,\n", "a,b,c,1\n", ""):
        pathvia.write("turns.csv", f"from,via,to,cost\n{table}")
        assert "this answers another query, graph" in pathvia.refusal(batch)


@pytest.mark.parametrize(("query", "code"), [('"via": [6, 2]', 0), ('"via": []', 2)])
def test_a_batch_from_before_u_turns_were_limited_resumes_where_that_changes_nothing(pathvia, query, code):
    write_map(pathvia)
    pathvia.write("queries.jsonl", f'{{"from": 4, "round_trip": true, "revisit": true, {query}}}\n')
    pathvia.run("batch map.osm queries.jsonl -o answers.jsonl --no-turn-restrictions")
    pathvia.run("batch map.osm queries.jsonl -o answers.jsonl", code=code)
