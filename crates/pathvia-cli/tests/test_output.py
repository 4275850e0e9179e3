"""The files of -o, each read back by an independent parser."""

import csv
import io
import json
import os
from xml.etree import ElementTree

import pytest

TOWN = "solve town.csv --undirected --node-table town-nodes.csv"
ERRANDS = f"{TOWN} --from Depot --to Station --via Windmill,Harbour"
DEAD_END = f"{TOWN} --from Depot --to Station --via Lighthouse"


def table(pathvia, name):
    return list(csv.DictReader(io.StringIO(pathvia.read(name), newline="")))


def positions(pathvia):
    return {row["id"]: [float(row["longitude"]), float(row["latitude"])] for row in table(pathvia, "town-nodes.csv")}


def texts(pathvia, name, tag):
    return [element.text for element in ElementTree.fromstring(pathvia.read(name)).findall(f".//{{*}}{tag}")]


def test_json_is_the_printed_answer(pathvia):
    assert pathvia.json(f"{ERRANDS} -o route.JSON") == json.loads(pathvia.read("route.JSON"))


def test_csv_has_a_row_for_each_step_of_each_path(pathvia):
    answer = pathvia.json(f"{ERRANDS} --best 2 -o route.csv")
    for rank, ranked in enumerate(answer["paths"], 1):
        rows = [row for row in table(pathvia, "route.csv") if row["rank"] == str(rank)]
        assert [row["node"] for row in rows] == ranked["path"]
        assert [row["node"] for row in rows if row["stop"]] == ranked["stops"]
        assert sum(int(row["cost"]) for row in rows) == int(rows[-1]["total"]) == ranked["cost"]


def test_geojson_and_gpx_trace_the_path_and_number_the_stops(pathvia):
    answer = pathvia.json(f"{ERRANDS} -o route.geojson -o route.gpx")
    line = [positions(pathvia)[node] for node in answer["path"]]

    route, *stops = json.loads(pathvia.read("route.geojson"))["features"]
    assert route["geometry"] == {"type": "LineString", "coordinates": line}
    assert [(stop["properties"]["stop"], stop["properties"]["node"]) for stop in stops] == [*enumerate(answer["stops"])]

    gpx = ElementTree.fromstring(pathvia.read("route.gpx"))
    assert [child.tag.split("}")[1] for child in gpx] == ["metadata", *["wpt"] * 4, "trk"]
    assert [[float(point.get("lon")), float(point.get("lat"))] for point in gpx.findall(".//{*}trkpt")] == line
    assert texts(pathvia, "route.gpx", "wpt/{*}name") == ["S: Depot", "1: Windmill", "2: Harbour", "3: Station"]


def geojson_line(pathvia, places, query, **edge):
    nodes = [{"id": name, "lon": lon, "lat": lat} for name, (lon, lat) in zip("ab", places, strict=True)]
    graph = {"directed": False, "nodes": nodes, "links": [{"source": "a", "target": "b", **edge}]}
    pathvia.write("graph.json", json.dumps(graph))
    pathvia.run(f"solve graph.json {query} -o route.geojson")
    return json.loads(pathvia.read("route.geojson"))["features"][0]["geometry"]


def test_a_street_is_followed_in_the_direction_of_travel(pathvia):
    line = geojson_line(pathvia, [(0, 0), (3, 0)], "--from b --to a", geometry="LINESTRING (0 0, 1 1, 2 1, 3 0)")
    assert line["coordinates"] == [[3, 0], [2, 1], [1, 1], [0, 0]]


def test_geojson_cuts_a_line_at_the_antimeridian(pathvia):
    line = geojson_line(pathvia, [(179, 10), (-177, 14)], "--from a --to b")
    assert line == {"type": "MultiLineString", "coordinates": [[[179, 10], [180, 11]], [[-180, 11], [-177, 14]]]}


def test_a_path_of_one_node_has_no_line(pathvia):
    assert geojson_line(pathvia, [(0, 0), (3, 0)], "--from a -o route.svg -o route.html -o route.gpx") is None


def test_a_tour_leaves_out_its_return(pathvia):
    pathvia.write("graph.csv", "from,to\n1,2\n2,3\n3,1\n")
    pathvia.run("solve graph.csv --from 2 --round-trip -o route.tour")
    assert pathvia.read("route.tour").endswith("TYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n2\n3\n1\n-1\nEOF\n")


@pytest.mark.parametrize("command", [ERRANDS, ERRANDS.replace("--node-table town-nodes.csv", "")])
def test_the_picture_names_and_numbers_the_stops(pathvia, command):
    answer = pathvia.json(f"{command} -o route.svg")
    assert {f"optimal, cost {answer['cost']}", *"S123", *answer["stops"]} <= set(texts(pathvia, "route.svg", "text"))
    assert "NaN" not in pathvia.read("route.svg")


def test_with_no_path_every_file_says_so(pathvia):
    answer = pathvia.json(f"{DEAD_END} -o route.csv -o route.geojson -o route.gpx -o route.svg", code=3)
    assert table(pathvia, "route.csv") == []
    features = [feature["properties"] for feature in json.loads(pathvia.read("route.geojson"))["features"]]
    assert {found["kind"]: found["node"] for found in features} == {"cause": "Lighthouse", "bottleneck": "Pier"}
    assert answer["reason"] in texts(pathvia, "route.gpx", "desc")[0]
    assert answer["reason"] in " ".join(filter(None, texts(pathvia, "route.svg", "text")))


def test_names_stay_text_in_xml_and_spreadsheets(pathvia, awkward_names):
    pathvia.run("solve awkward.json --query awkward-query.json -o route.csv -o route.gpx -o route.svg")
    assert f"S: {awkward_names[0]}" in texts(pathvia, "route.gpx", "name")
    assert "<!--<script>" in texts(pathvia, "route.svg", "text")
    cells = [row["node"] for row in table(pathvia, "route.csv")]
    assert not any(cell.startswith(("=", "@")) for cell in cells)
    assert [cell.removeprefix("'") for cell in cells] == awkward_names


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("route.pdf", "must end in .json"),
        ("route.gpx", "needs latitudes and longitudes"),
        ("route.tour", "needs numbered nodes"),
        ("missing/route.svg", "its directory does not exist"),
        ("./town.csv", "one of the input files"),
        ("town-query.json", "one of the input files"),
    ],
)
def test_a_file_that_cannot_be_right_is_refused_before_the_search(pathvia, name, message):
    assert message in pathvia.refusal(f"solve town.csv --query town-query.json -o {name}")


def test_a_failed_write_keeps_the_old_file_and_the_answer(pathvia):
    pathvia.write("route.html", "old")
    before = set(os.listdir(pathvia.directory))

    result = pathvia.run_with_file_limit(4096, f"{ERRANDS} -o route.html -o route.csv", code=1)

    assert "cannot write route.html" in result.stderr
    assert "optimal" in result.stdout
    assert pathvia.read("route.html") == "old"
    assert set(os.listdir(pathvia.directory)) == before | {"route.csv"}


def test_replacing_a_file_keeps_its_links_and_permissions(pathvia):
    target, link = pathvia.directory / "private.json", pathvia.directory / "link.json"
    target.touch(0o600)
    link.symlink_to(target)
    pathvia.run(f"{ERRANDS} -o link.json -o new.json", umask=0o022)
    assert link.is_symlink()
    assert json.loads(target.read_text())["status"] == "optimal"
    assert [(pathvia.directory / name).stat().st_mode & 0o777 for name in ("private.json", "new.json")] == [
        0o600,
        0o644,
    ]
