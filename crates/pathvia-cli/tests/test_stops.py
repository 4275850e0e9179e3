"""Stops from the files of map programs, their names, and those that no route can serve."""

import csv
import io
import json
import math
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

VILLAGE = (Path(__file__).parent / "maps/village.osm").read_text(encoding="utf-8")
UNRESTRICTED = VILLAGE[: VILLAGE.index("<relation")] + "</osm>"
NAMED = UNRESTRICTED.replace('v="primary"/>', 'v="primary"/><tag k="name" v="Ring &amp; Way"/>').replace(
    'v="living_street"/>', 'v="living_street"/><tag k="ref" v="L 1"/>'
)
# The first two lie at nodes 4 and 6; the last has no name, and lies at node 2.
STOPS = [("Mill <1> & Söhne", -40.001, -20.004), ("=Post", -40.001, -20.0), ("", -40.002, -20.002)]
MILL, POST = STOPS[0][0], STOPS[1][0]
TRIP = "solve village.osm --from 1 --round-trip --revisit"


@pytest.fixture(autouse=True)
def village(pathvia):
    pathvia.write("village.osm", NAMED)


def escaped(name):
    return name.replace("&", "&amp;").replace("<", "&lt;")


def gpx(stops, point="wpt", around="{}"):
    points = "\n".join(
        f'<{point} lat="{lat}" lon="{lon}"><ele>3</ele><name>{escaped(name)}</name></{point}>'
        for name, lat, lon in stops
    )
    head = (
        '<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1"><metadata><name>Tour</name></metadata>'
    )
    return f"{head}\n{around.format(points)}\n</gpx>"


def kml(stops):
    mark = "<Placemark><Point><coordinates>\n {2}, {1},0 </coordinates></Point><name><![CDATA[{0}]]></name></Placemark>"
    line = "<Placemark><name>Way</name><LineString><coordinates>0,0 1,1</coordinates></LineString></Placemark>"
    folder = f"<Folder><name>A</name>{line}{''.join(mark.format(*stop) for stop in stops)}</Folder>"
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folder}</Document></kml>'


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name.replace("_", "."), text)
    return content.getvalue()


def features(stops):
    return [
        {"type": "Feature", "properties": {"Name": name}, "geometry": {"type": "Point", "coordinates": [lon, lat]}}
        for name, lat, lon in stops
    ]


def geojson(stops, **members):
    return json.dumps({"type": "FeatureCollection", "features": features(stops), **members})


FILES = {
    "stops.gpx": gpx(STOPS),
    "route.gpx": gpx(STOPS, "rtept", "<rte><name>Monday</name>{}</rte>"),
    "with-track.gpx": gpx(STOPS, around='{}<trk><trkseg><trkpt lat="1" lon="1"/></trkseg></trk>'),
    "utf16.gpx": gpx(STOPS).encode("utf-16"),
    "stops.kml": kml(STOPS),
    "prefixed.kml": kml(STOPS).replace("<P", "<k:P").replace("</P", "</k:P").replace("xmlns", "xmlns:k"),
    "stops.kmz": zipped(icon_png="", doc_kml=kml(STOPS)),
    "stops.geojson": geojson(STOPS, crs={"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}),
    "from-python.geojson": geojson([(name or math.nan, str(lat), lon) for name, lat, lon in STOPS]),
    "sequence.geojsons": "".join(f"\x1e{json.dumps(feature)}\n" for feature in features(STOPS)),
    "stops.csv": "lon,Name,lat\n" + "".join(f"{lon},{name},{lat}\n" for name, lat, lon in STOPS),
    "nodes.csv": f"node,name\n4,{MILL}\n6,{POST}\n2,\n",
    "stops.json": json.dumps([{"name": name, "at": f"{lat},{lon}"} for name, lat, lon in STOPS]),
}


@pytest.mark.parametrize("name", FILES)
def test_every_form_gives_the_same_named_stops(pathvia, name):
    pathvia.write(name, FILES[name])
    answer = pathvia.json(f"{TRIP} --via-file {name}")
    assert answer["stops"] == ["1", "2", "6", "4", "1"]
    assert answer["stop_names"] == {"4": MILL, "6": POST}


def test_waypoints_on_a_table_with_coordinates(pathvia):
    pathvia.write("g.csv", "from,to,length\nA,B,1\nB,C,2\n")
    pathvia.write("n.csv", "id,lat,lon\nA,47,8\nB,47.01,8\nC,47.02,8\n")
    pathvia.write("s.gpx", gpx([("C", 47.02, 8)]))
    assert pathvia.json("solve g.csv --node-table n.csv --from A --via-file s.gpx")["cost"] == 3
    assert "the graph has no latitudes and longitudes" in pathvia.refusal("solve g.csv --from A --via-file s.gpx")


def test_text_has_names_streets_and_units(pathvia):
    pathvia.write("stops.gpx", FILES["stops.gpx"])
    assert pathvia.run(f"{TRIP} --via-file stops.gpx").stdout.splitlines()[1:] == [
        "Cost    904 m (length, 6 edges)",
        f"Path    [L 1 (1)] > [L 1 (2)] > 3 > [=Post] > 5 > [{MILL}] > [L 1 (1)]",
        "",
        "Leg  From              To                Edges   Cost  Total  Streets",
        "  1  L 1 (1)           L 1 (2)               1  170 m  170 m  L 1",
        "  2  L 1 (2)           =Post                 2  282 m  452 m  L 1, Ring & Way",
        f"  3  =Post             {MILL}      2  341 m  793 m  Ring & Way",
        f"  4  {MILL}  L 1 (1)               1  111 m  904 m  Ring & Way",
    ]
    text = pathvia.run("solve village.osm --from 1 --to 7 --profile foot --weight time").stdout
    assert "Cost    5 min (time, 426 m, 3 edges)" in text
    assert "[near L 1 (7)]\nStreets L 1\n" in text


def test_json_keeps_exact_numbers_and_has_the_streets(pathvia):
    answer = pathvia.json("solve village.osm --profile foot --from 2 --to 6 --avoid 5")
    assert (answer["unit"], answer["cost"]) == ("metres", pytest.approx(281.551, abs=1e-3))
    assert [edge["street"] for edge in answer["edges"]] == answer["legs"][0]["streets"] == ["L 1", "Ring & Way"]
    assert answer["stop_streets"] == {"2": "L 1", "6": "Ring & Way"}


def test_every_export_keeps_the_names(pathvia):
    pathvia.write("stops.gpx", FILES["stops.gpx"])
    pathvia.run(f"{TRIP} --via-file stops.gpx -o r.csv -o r.geojson -o r.gpx -o r.svg -o r.tour")
    rows = [row for row in csv.DictReader(io.StringIO(pathvia.read("r.csv"))) if row["stop"]]
    assert [(row["name"], row["street"]) for row in rows[1:3]] == [("", "L 1"), (f"'{POST}", "Ring & Way")]
    points = [feature["properties"] for feature in json.loads(pathvia.read("r.geojson"))["features"][1:]]
    assert [point["name"] or point["street"] for point in points] == ["L 1", "L 1", POST, MILL, "L 1"]
    waypoints = ElementTree.fromstring(pathvia.read("r.gpx")).findall("{*}wpt/{*}name")
    assert [name.text for name in waypoints] == ["S: L 1 (1)", "1: L 1 (2)", f"2: {POST}", f"3: {MILL}"]
    assert {MILL, POST} <= set(ElementTree.fromstring(pathvia.read("r.svg")).itertext())
    assert f"COMMENT : node 4 is {MILL}\n" in pathvia.read("r.tour")
    for file in ("r.csv", "r.tour"):
        assert pathvia.json(f"check village.osm --round-trip --revisit --path-file {file}")["valid"]


def test_a_stops_name_can_be_the_start(pathvia):
    pathvia.write("stops.gpx", gpx([("Depot", -40.001, -20.004), ("Shop", -40.001, -20.0), ("Shop", -40.001, -20.002)]))
    assert pathvia.json("solve village.osm --via-file stops.gpx --from Depot")["stops"] == ["4", "5", "6"]
    assert '2 nodes are labelled "Shop"' in pathvia.refusal("solve village.osm --via-file stops.gpx --from Shop")


def test_a_batch_keeps_the_names_of_its_common_stops(pathvia):
    pathvia.write("stops.kml", FILES["stops.kml"])
    printed = pathvia.run("batch village.osm - --via-file stops.kml --revisit", input='{"from": "=Post"}').stdout
    assert json.loads(printed)["stop_names"] == {"4": MILL, "6": POST}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gpx(STOPS)[:-30], "line 5: the XML is"),
        (gpx(STOPS).replace('lon="-20.0"', 'lon="west"'), 'line 4: the longitude "west" is not a number'),
        (gpx(STOPS).replace('lon="-20.0"', ""), "line 4: a <wpt> has no lon"),
        (gpx(STOPS, "trkpt", "<trk><trkseg>{}</trkseg></trk>"), "has a track, but no waypoints"),
        (kml([]), "no placemark that is a point"),
        (kml([("A", "40,5", "20,5")]), "a point is LONGITUDE,LATITUDE"),
        ("<kml><NetworkLink><Link><href>a.kml</href></Link></NetworkLink></kml>", "only links to its places"),
        (zipped(a_kml=kml(STOPS), b_kml=kml(STOPS)), "several KML files"),
        (geojson(STOPS)[:-9], "cut short"),
        ("lon,lat\n-20.0,-40.001\n#N/A,#N/A\n", 'line 3: "#N/A" and "#N/A" are not a latitude and a longitude'),
        ("lat,lon\n-40.001,\n", 'line 2: the column "lon" is empty'),
        (geojson([]), "has no points"),
        (geojson([*STOPS, ("UTM", 5_400_000, 470_000)]), "feature 4: latitude 5400000.0 and longitude 470000.0"),
        (geojson(STOPS, crs={"properties": {"name": "EPSG:3857"}}), 'the points are in "EPSG:3857"'),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_a_bad_file_of_points_is_refused(pathvia, content, message):
    pathvia.write("bad", content)
    assert message in pathvia.refusal(f"{TRIP} --via-file bad")


@pytest.fixture
def islands(pathvia):
    """Two equal islands, and stops: one on the first, twelve on the second, and two far off."""
    nodes = [
        (f"{island}{step}", north, step / 1000) for island, north in (("a", 0.0), ("b", 0.1)) for step in range(12)
    ]
    edges = [f"{island}{step},{island}{step + 1},1\n" for island in "ab" for step in range(11)]
    pathvia.write("islands.csv", "from,to,cost\n" + "".join(edges))
    pathvia.write("nodes.csv", "id,lat,lon\n" + "".join(f"{name},{lat},{lon}\n" for name, lat, lon in nodes))
    beyond = [(f"Farm {step}", 0.1, step / 1000) for step in range(11)] + [("", 0.1, 0.011)]
    pathvia.write("near.gpx", gpx([("Mill", 0.0, 0.005), *beyond]))
    pathvia.write("far.gpx", gpx([("Wreck", 5.5, 5.5), ("", 6.5, 6.5)]))
    return [name or "0.1,0.011" for name, *_ in beyond]


ISLANDS = "islands.csv --undirected --node-table nodes.csv --from a0"


def test_stops_off_the_map_and_cut_off_are_named_at_once(pathvia, islands):
    message = pathvia.refusal(f"solve {ISLANDS} --via-file near.gpx --via-file far.gpx")
    assert all(f'"{name}" is cut off' in message for name in islands)
    assert '"Wreck" at 5.5,5.5 is off the map' in message
    assert "; 6.5,6.5 is off the map" in message
    assert "Mill" not in message.split("error:")[1]


def test_all_stops_that_are_cut_off_are_the_reason_for_no_path(pathvia, islands):
    answer = pathvia.json(f"solve {ISLANDS} --via-file near.gpx", code=3)
    assert all(answer["reason"].count(f'"{name}"') == 1 for name in islands)
    assert "Mill" not in answer["reason"]
    assert "--skip-unreachable" in pathvia.run(f"solve {ISLANDS} --via-file near.gpx", code=3).stdout


def test_skipping_solves_for_the_rest(pathvia, islands):
    answer = pathvia.json(f"solve {ISLANDS} --via-file near.gpx --via-file far.gpx --skip-unreachable")
    assert (answer["status"], answer["cost"]) == ("optimal", 5)
    assert answer["skipped"] == [*islands, "Wreck", "6.5,6.5"]
    assert all(name in answer["notes"][-1] for name in answer["skipped"])


def test_skipping_is_a_field_and_a_column(pathvia, islands):
    pathvia.write("query.json", '{"via": ["a3", "b3", "9.5,9.5"], "skip_unreachable": true}')
    assert pathvia.json(f"solve {ISLANDS} --query query.json")["skipped"] == ["b3", "9.5,9.5"]
    table = "via,skip_unreachable\na3;b3,yes\na3;b3,no\n"
    lines = pathvia.run(f"batch {ISLANDS} - --threads 1", input=table).stdout.splitlines()
    assert [(line["cost"], line["skipped"]) for line in map(json.loads, lines)] == [(3, ["b3"]), (None, [])]


def test_skipping_heeds_the_end_and_what_is_avoided(pathvia, islands):
    assert pathvia.json(f"solve {ISLANDS} --via a2,a7 --avoid a4 --skip-unreachable")["skipped"] == ["a7"]
    everything = pathvia.json(f"solve {ISLANDS} --via-all --skip-unreachable")
    assert (everything["cost"], everything["skipped"]) == (11, [f"b{step}" for step in range(12)])
    one_way = "solve islands.csv --from a0 --to a5 --via a2,a7 --skip-unreachable"
    assert pathvia.json(one_way)["skipped"] == ["a7"]
    # Neither an end that cannot be reached nor a misspelt name is a reason to drop stops.
    assert pathvia.json(f"solve {ISLANDS} --to b0 --via a2 --skip-unreachable", code=3)["skipped"] == []
    assert 'no node is named "a22"' in pathvia.refusal(f"solve {ISLANDS} --via a22 --skip-unreachable")


@pytest.mark.parametrize("options", ["", "--revisit", "--best 2", "--via 1"])
def test_two_places_at_one_node_are_no_round_trip(pathvia, options):
    answer = pathvia.json(f"solve village.osm --from -40.0021,-20.004 --to -40.0022,-20.004 {options}")
    assert (answer["status"], answer["cost"], answer["path"]) == ("optimal", 0, ["1"])


def test_two_places_at_one_node_still_serve_their_stops(pathvia):
    ends = "village.osm --from -40.0021,-20.004 --to -40.0022,-20.004 --revisit"
    assert pathvia.json(f"solve {ends} --via 4")["path"] == ["1", "4", "1"]
    assert pathvia.json(f"solve {ends} --round-trip")["cost"] > 0
    assert "ends at" in pathvia.json(f"check {ends} --path 1,4", code=3)["reason"]
