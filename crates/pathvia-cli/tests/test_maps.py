"""OpenStreetMap extracts, and stops given as coordinates."""

import bz2
import gzip
import json
import math
import random
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

MAPS = Path(__file__).parent / "maps"
VILLAGE = (MAPS / "village.osm").read_text(encoding="utf-8")
# A thousandth of a degree of latitude, and of longitude at the village, in metres.
NORTH = 6_371_009 * math.radians(0.001)
EAST = NORTH * math.cos(math.radians(40.002))


@pytest.fixture(autouse=True)
def village(pathvia):
    shutil.copytree(MAPS, pathvia.directory, dirs_exist_ok=True)


def tag_elements(tags):
    return "".join('<tag k="{}" v="{}"/>'.format(*tag.split("=")) for tag in tags.split(", ") if tag)


def travel(pathvia, streets, options):
    """Each street's cost forward and backward. A street is its tags, and after a slash those of its middle node."""
    elements, queries = [], []
    for number, street in enumerate(streets, start=1):
        way_tags, _, node_tags = street.partition(" / ")
        ids = [10 * number + step for step in range(5)]
        for step, node in enumerate(ids):
            tags = tag_elements(node_tags) if step == 2 else ""
            elements.append(f'<node id="{node}" lat="{step / 1000}" lon="{number}">{tags}</node>')
        # An open street at each end keeps the ends in the graph.
        for part, tags in [(ids[:2], "highway=road"), (ids[1:4], way_tags), (ids[3:], "highway=road")]:
            elements.append(
                f"<way id='{part[0]}'>{''.join(f'<nd ref={str(it)!r}/>' for it in part)}{tag_elements(tags)}</way>"
            )
        queries += [{"from": ids[1], "to": ids[3]}, {"from": ids[3], "to": ids[1]}]
    pathvia.write("streets.osm", f"<osm>{''.join(elements)}</osm>")
    printed = pathvia.run(f"batch streets.osm - {options}", input=json.dumps(queries)).stdout
    costs = [answer["cost"] for answer in sorted(map(json.loads, printed.splitlines()), key=lambda it: it["id"])]
    return dict(zip(streets, zip(costs[::2], costs[1::2], strict=True), strict=True))


# The directions open to a car, a bike and a walker: forward (>), backward (<), both (=) or neither (x).
ACCESS = {
    "highway=residential": "===",
    "highway=residential, oneway=yes": ">>=",
    "highway=residential, oneway=-1": "<<=",
    "highway=residential, oneway=reversible": "xx=",
    "highway=residential, oneway=yes, oneway:bicycle=no": ">==",
    "highway=residential, oneway=yes, cycleway=opposite_lane": ">==",
    "highway=residential, motor_vehicle:forward=no": "<==",
    "highway=primary, junction=roundabout": ">>=",
    "highway=primary, junction=roundabout, oneway=no": "===",
    "highway=primary, bicycle=use_sidepath": "=x=",
    "highway=motorway": ">xx",
    "highway=motorway_link, oneway=yes": ">xx",
    "highway=trunk, motorroad=yes": "=xx",
    "highway=service, access=private": "xxx",
    "highway=service, access=destination": "===",
    "highway=service, access=no, foot=yes": "xx=",
    "highway=service, vehicle=no, motorcar=yes": "=x=",
    "highway=service, motor_vehicle=agricultural;forestry": "x==",
    "highway=service, area=yes": "xx=",
    "highway=track": "x==",
    "highway=track, motor_vehicle=yes": "===",
    "highway=pedestrian, access=yes": "xx=",
    "highway=footway, bicycle=yes": "x==",
    "highway=footway, oneway:foot=yes": "xx>",
    "highway=steps": "xx=",
    "highway=construction, access=yes": "xxx",
    "building=yes": "xxx",
    "highway=service / barrier=bollard": "x==",
    "highway=service / barrier=bollard, motorcar=yes": "===",
    "highway=service / barrier=gate": "===",
    "highway=service / barrier=gate, access=private": "xxx",
    "highway=service / barrier=gate, locked=yes, foot=yes": "xx=",
    "highway=path / barrier=stile": "xx=",
    "highway=service, service=emergency_access": "x==",
    "highway=service, access=delivery": "xxx",
    "highway=service, access=customers": "===",
    "highway=service, access=delivery;destination": "===",
    "highway=pedestrian, motor_vehicle=delivery": "xx=",
    "highway=pedestrian, vehicle=destination": "x==",
    "highway=pedestrian, motorcar=yes": "=x=",
    "highway=track, access=permissive": "===",
    "highway=track, motor_vehicle=destination": "x==",
    "highway=residential, smoothness=impassable": "x==",
    "highway=residential, status=impassable": "xxx",
    "highway=residential, construction=yes": "xx=",
    "highway=residential, construction=minor": "===",
    "highway=residential, maxheight=1.8": "x==",
    "highway=residential, maxheight=6'": "x==",
    "highway=residential, maxheight=7'2&quot;": "===",
    "highway=residential, maxheight=default, maxwidth=2.2 m, maxweight=3.5": "===",
    "highway=residential, maxwidth:physical=1.5": "x==",
    "highway=residential, maxweight=1500 kg": "x==",
    "highway=motorway, hov=designated": "xxx",
    "highway=residential, oneway=-1, cycleway:left=lane, cycleway:left:oneway=no": "<==",
    "highway=residential, oneway=yes, cycleway:left=lane, cycleway:left:oneway=-1": ">==",
    "highway=residential, oneway=yes, cycleway:right=lane, cycleway:right:oneway=yes": ">>=",
    "highway=residential, oneway=yes, cycleway:left=separate, cycleway:left:oneway=no": ">>=",
    "highway=residential, oneway=yes, bicycle:backward=designated": ">==",
    "highway=residential, oneway:bicycle=yes, cycleway=opposite": "=>=",
    "highway=residential, oneway=yes, oneway:motor_vehicle=no": "=>=",
    "highway=trunk": "=xx",
    "highway=trunk, sidewalk=both, cycleway=lane": "===",
    "highway=cycleway": "x=x",
    "highway=cycleway, segregated=no": "x==",
    "highway=bridleway, access=yes": "x==",
    "highway=construction, foot=yes": "xx=",
    "highway=proposed, foot=yes": "xxx",
    "highway=steps, conveying=backward": "xx<",
    "highway=steps, oneway=yes": "xx>",
    "man_made=pier": "xx=",
    "man_made=pier, access=private": "xxx",
    "railway=platform, bicycle=yes": "x==",
    "route=ferry": "===",
    "route=ferry, foot=yes": "xx=",
    "route=ferry, foot=yes, bicycle=yes, motorcar=yes": "===",
    "route=ferry, motor_vehicle=no": "x==",
    "route=ferry, access=private": "xxx",
    "route=shuttle_train": "=xx",
    "highway=service / barrier=bollard, access=yes": "===",
    "highway=service / barrier=bollard, access=destination": "x==",
    "highway=service / barrier=yes": "xxx",
    "highway=service / barrier=guard_rail": "x==",
    "highway=service / barrier=swing_gate": "x==",
    "highway=service / barrier=toll_booth": "===",
    "highway=service / barrier=kerb, kerb=raised": "x==",
    "highway=service / barrier=kerb, kerb=lowered": "===",
    "highway=service / barrier=height_restrictor, maxheight=2.2": "===",
    "highway=service / barrier=height_restrictor, maxheight=1.9": "x==",
    "highway=service / entrance=yes, access=private": "xxx",
    "highway=service / highway=crossing, bicycle=no": "===",
}


@pytest.mark.parametrize(("column", "profile"), list(enumerate(["car", "bike", "foot"])))
def test_tags_open_and_close_directions(pathvia, column, profile):
    costs = travel(pathvia, list(ACCESS), f"--profile {profile}")
    found = {street: "x><="[bool(forward) + 2 * bool(back)] for street, (forward, back) in costs.items()}
    assert found == {street: marks[column] for street, marks in ACCESS.items()}


@pytest.mark.parametrize(
    ("profile", "speeds"),
    [
        (
            "car",
            {
                "highway=residential": (25, 25),
                "highway=residential, maxspeed=50": (40, 40),
                "highway=residential, maxspeed=25 mph": (32.187, 32.187),
                "highway=primary, maxspeed=DE:urban": (60, 60),
                "highway=primary, maxspeed=0": (60, 60),
                "highway=primary, maxspeed=100, maxspeed:backward=50": (80, 40),
            },
        ),
        ("bike", {"highway=primary, maxspeed=100": (15, 15), "highway=footway, bicycle=dismount": (5, 5)}),
        ("foot", {"highway=primary": (5, 5), "highway=steps": (2.5, 2.5), "route=ferry, duration=soon": (10, 10)}),
    ],
)
def test_time_follows_the_documented_speeds(pathvia, profile, speeds):
    for street, seconds in travel(pathvia, list(speeds), f"--profile {profile} --weight time").items():
        assert [3.6 * 2 * NORTH / time for time in seconds] == pytest.approx(speeds[street], rel=1e-4), street


def test_a_ferry_takes_its_duration(pathvia):
    durations = {"20": 1200, "01:05": 3900, "0:02:30": 150, "PT7M": 420, "P1DT1H30M": 91800}
    costs = travel(pathvia, [f"route=ferry, duration={duration}" for duration in durations], "--weight time")
    assert list(costs.values()) == [pytest.approx((seconds, seconds)) for seconds in durations.values()]


def test_no_stop_moves_to_the_middle_of_a_crossing(pathvia):
    pathvia.write("ferry.osm", VILLAGE.replace('k="highway" v="primary"', 'k="route" v="ferry"'))
    assert pathvia.json("solve ferry.osm --from 1 --to -40.001,-20.002")["path"] == ["1", "2"]


def test_the_shortest_and_the_fastest_way_differ(pathvia):
    shortest = pathvia.json("solve village.osm --from 1 --to 3")
    assert (shortest["path"], shortest["cost"]) == (["1", "2", "3"], pytest.approx(4 * EAST))
    assert [edge["key"] for edge in shortest["edges"]] == ["101", "101"]
    assert pathvia.json("solve village.osm --from 1 --to 3 --weight time")["path"] == ["1", "4", "5", "6", "3"]


def test_a_stop_in_the_middle_of_a_way_and_the_streets_shape(pathvia):
    pathvia.run("solve village.osm --from 1 --to 3 --via 5 -o route.geojson")
    shapes = [feature["geometry"] for feature in json.loads(pathvia.read("route.geojson"))["features"]]
    line = next(shape["coordinates"] for shape in shapes if shape["type"] == "LineString")
    assert line == [[-20.004, -40.002], [-20.004, -40.001], [-20.002, -40.001], [-20, -40.001], [-20, -40.002]]


def test_what_became_of_the_file_is_said(pathvia):
    result = pathvia.run("solve village.osm --from 1 --to 3")
    assert "turn restrictions: 1 honoured" in result.stderr
    assert "are ignored (the file has 1)" in pathvia.run("info village.osm --no-turn-restrictions").stderr
    assert "1 way names nodes that the file lacks" in result.stderr
    assert pathvia.json("solve village.osm --from 8 --to 6", code=3)["status"] == "infeasible"


def ways_first(text):
    start, middle, end = text.index("<node"), text.index("<way"), text.index("<relation")
    return text[:start] + text[middle:end] + text[start:middle] + text[end:]


def as_overpass(text, places_in_ways=False):
    """What `[out:json]` gives for the same query, with `out` or with `out geom`."""
    elements = []
    root = ElementTree.fromstring(text)
    places = {node.get("id"): {key: float(node.get(key)) for key in ("lat", "lon")} for node in root.iter("node")}
    for element in root:
        item = {"type": element.tag, "id": int(element.get("id"))}
        if tags := {tag.get("k"): tag.get("v") for tag in element.iter("tag")}:
            item["tags"] = tags
        if element.tag == "node":
            item |= places[element.get("id")]
        elif element.tag == "way":
            item["nodes"] = [int(nd.get("ref")) for nd in element.iter("nd")]
            item |= {"geometry": [places.get(str(node)) for node in item["nodes"]]} if places_in_ways else {}
        else:
            item["members"] = [member.attrib | {"ref": int(member.get("ref"))} for member in element.iter("member")]
        if tags or not places_in_ways:
            elements.append(item)
    return json.dumps({"version": 0.6, "generator": "Overpass API", "elements": elements}, indent=1)


OVERPASS = as_overpass(VILLAGE)
FORMS = {
    "overpass.json": OVERPASS,
    "overpass-geom.json": as_overpass(VILLAGE, places_in_ways=True),
    "dense.pbf": (MAPS / "village.osm.pbf").read_bytes(),
    "sparse.pbf": (MAPS / "village-sparse.osm.pbf").read_bytes(),
    "no-extension": (MAPS / "village.osm.pbf").read_bytes(),
    "map.osm.gz": gzip.compress(VILLAGE.encode()),
    "map.osm.bz2": bz2.compress(VILLAGE.encode()),
    "utf16.xml": VILLAGE.replace("\n", "\r\n").encode("utf-16"),
    "ways-first.osm": ways_first(VILLAGE),
    "joined.osm": VILLAGE.replace(
        "<relation", VILLAGE[VILLAGE.index("<node") : VILLAGE.index("<relation")] + "<relation"
    ),
    "edited.osm": VILLAGE.replace(
        "<relation", '<way id="-1" action="delete"><nd ref="1"/><nd ref="7"/><tag k="highway" v="road"/></way><relation'
    ),
    "places-in-ways.osm": VILLAGE.replace('<node id="2" lat="-40.002" lon="-20.002"/>', "").replace(
        '<nd ref="2"/>', '<nd ref="2" lat="-40.002" lon="-20.002"/>'
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_is_the_same_map(pathvia, name):
    pathvia.write(name, FORMS[name])
    for command in ["info {}", "info {} --profile foot", "solve {} --profile foot --from 1 --to 9000000011 --via 5"]:
        found, expected = (pathvia.json(command.format(file)) | {"seconds": 0} for file in (name, "village.osm"))
        assert found == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (VILLAGE[: VILLAGE.index("<relation")], "cut short"),
        (VILLAGE.replace('lat="-40.003"', 'lat="south"'), 'line 20: the lat of a <node> is "south"'),
        (VILLAGE.replace('lat="-40.003"', 'lat="140.3"'), "node 10 lies at 140.3,-20.0"),
        (VILLAGE.replace('<way id="102">', '<way id="101">'), "way 101 appears twice"),
        (VILLAGE.replace("</osm>", "<remark>runtime error: Query timed out</remark></osm>"), "incomplete"),
        (VILLAGE.replace("<node", "<gone").replace("</node", "</gone"), "none of their nodes"),
        (VILLAGE.replace("highway", "waterway"), "no street in the file is open to the car profile"),
        (VILLAGE.replace("<relation", '<way id="101" visible="false"/><relation'), "line 50: way 101 appears twice"),
        (
            VILLAGE.replace('<way id="101">', '<way id="101" version="1">').replace(
                "<relation", '<way id="101" version="2"><tag k="highway" v="razed"/></way><relation'
            ),
            "holds history",
        ),
        (VILLAGE.replace('<node id="3"', '<node id="2" visible="false"/><node id="3"'), "node 2 appears twice"),
        (OVERPASS[:-30], "cut short"),
        (OVERPASS.replace('"version"', '"remark": "runtime error: Query timed out", "version"'), "incomplete"),
        (OVERPASS.replace('"nodes"', '"center"'), "way 101 has no nodes"),
        (OVERPASS.replace('"lat": -40.003', '"lat": "south"'), "expected a number"),
        ("<osmChange></osmChange>", "osmChange"),
        (FORMS["dense.pbf"][:-5], "cut short"),
        (FORMS["sparse.pbf"].replace(b"OsmSchema-V0.6", b"OsmSchema-V9.9"), "OsmSchema-V9.9"),
    ],
    ids=lambda value: value[:30] if len(value) < 70 and isinstance(value, str) else "",
)
def test_a_bad_extract_is_refused(pathvia, content, message):
    pathvia.write("bad.osm", content)
    assert message in pathvia.refusal("info bad.osm")


def test_a_damaged_pbf_never_crashes(pathvia):
    generator = random.Random(1)
    for _ in range(60):
        content = bytearray(FORMS["sparse.pbf"])
        for _ in range(generator.randint(1, 4)):
            content[generator.randrange(len(content))] = generator.randrange(256)
        pathvia.write("damaged.pbf", bytes(content))
        code = subprocess.run(
            pathvia.command("info damaged.pbf"), cwd=pathvia.directory, capture_output=True
        ).returncode
        assert code in (0, 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("village.osm --from 7", '"7" is not a node on a street that the profile may use'),
        ("village.osm --from 1 --weight cost", '"length" (metres) or "time" (seconds)'),
        ("village.osm --from 1 --profile boat", "choose from car, bike, foot"),
        ("town.csv --from Depot --profile car", "not an OpenStreetMap file"),
        ("village.osm --from -40.03,-20.0", 'is off the map: the nearest usable node, "3", is 3.1 km away'),
        ("village.osm --from -20.002,-40.001", "look swapped, so try -40.001,-20.002"),
        ("village.osm --from 120.5,3.5", "latitudes run from -90 to 90"),
        ("village.osm --from 1 --via -40.001,-20.002,-40.001", '"-40.001" is not a node'),
        ("town.csv --from 0.001,0.002", "the graph has no latitudes and longitudes"),
    ],
)
def test_a_bad_question_is_refused(pathvia, options, message):
    assert message in pathvia.refusal(f"solve {options}")


def test_a_stop_moves_to_the_nearest_node_and_says_how_far(pathvia):
    result = pathvia.run("solve village.osm --from -40.0021,-20.004 --to 3 --json")
    snap = {"latitude": -40.0021, "longitude": -20.004, "node": "1", "metres": pytest.approx(NORTH / 10)}
    assert json.loads(result.stdout)["snaps"] == [snap]
    assert '-40.0021,-20.004 moved 11 m to node "1"' in result.stderr


@pytest.mark.parametrize(("profile", "node"), [("car", "3"), ("foot", "7")])
def test_a_stop_skips_streets_that_cannot_be_reached(pathvia, profile, node):
    assert pathvia.json(f"solve village.osm --profile {profile} --from 1 --to -40.002,-19.998")["path"][-1] == node


def test_two_stops_that_become_one_are_noted(pathvia):
    result = pathvia.run("solve village.osm --from -40.0021,-20.004 --to -40.0022,-20.004")
    assert "moved to the same node" in result.stderr


@pytest.mark.parametrize(
    "via",
    [
        "--via -40.001,-20.004 --via -40.001,-20.002",
        "--via -40.001,-20.004,-40.001,-20.002",
        "--via '-40.001,-20.004;-40.001,-20.002'",
        "--via '(-40.001, -20.004), (-40.001, -20.002)'",
        """--via '"-40.001, -20.004","geo:-40.001,-20.002"'""",
        "--via 4,-40.001/-20.002",
    ],
)
def test_ways_to_list_coordinates(pathvia, via):
    assert pathvia.json(f"solve village.osm --from 1 --to 3 {via}")["stops"] == ["1", "4", "5", "3"]


@pytest.mark.parametrize(
    "content",
    [
        "-40.001,-20.004\n-40.001, -20.002\n",
        "-40.001\t-20.004\n5\n",
        "-40,001;-20,004\n-40,001;-20,002\n",
        "Name,Longitude,Latitude\nMill,-20.004,-40.001\nPost,-20.002,-40.001\n",
        "Stops for Monday\nid;lat;lon\n1;-40,001;-20,004\n2;-40,001;-20,002\n",
    ],
)
def test_files_of_coordinates(pathvia, content):
    pathvia.write("stops.csv", content)
    assert pathvia.json("solve village.osm --from 1 --to 3 --via-file stops.csv")["stops"] == ["1", "4", "5", "3"]


def test_any_graph_with_degrees_takes_coordinates_and_names_come_first(pathvia):
    pathvia.write("graph.csv", 'from,to,cost\neast,west,1\nwest,"0.5,179.9",1\n')
    pathvia.write("nodes.csv", 'id,lat,lon\neast,0.5,179.9\nwest,0.5,-179.999\n"0.5,179.9",0.5,-179.0\n')
    solve = "solve graph.csv --undirected --node-table nodes.csv"
    assert pathvia.json(f"{solve} --from 0.5,179.999 --to 0.5,179.9")["path"] == ["west", "0.5,179.9"]
    # This is 44 km from any node, but halfway along an edge.
    assert pathvia.json(f"{solve} --from east --to 0.5,-179.6")["path"] == ["east", "west"]
