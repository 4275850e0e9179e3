"""Named stops, stops that are skipped, and turns."""

import pickle

import pytest

import pathvia


@pytest.fixture
def village(root, tmp_path):
    text = (root / "crates/pathvia-cli/tests/maps/village.osm").read_text(encoding="utf-8")
    (tmp_path / "village.osm").write_text(text.replace('k="maxspeed" v="50"', 'k="name" v="Ring"'), encoding="utf-8")
    return pathvia.read(tmp_path / "village.osm")


def test_waypoints_keep_their_names(village, tmp_path):
    points = '<wpt lat="-40.001" lon="-20.002"><name>Mill</name></wpt><wpt lat="-40.001" lon="-20"/>'
    (tmp_path / "stops.gpx").write_text(f"<gpx>{points}</gpx>")
    stops = pathvia.read_stops(tmp_path / "stops.gpx", village)
    assert stops == [pathvia.Stop("Mill", (-40.001, -20.002)), (-40.001, -20.0)]
    route = pathvia.solve(village, pathvia.Stop("Depot", 1), via=stops)
    assert route.stop_names == {"1": "Depot", "5": "Mill"}
    assert [leg.streets for leg in route.legs] == [["Ring"], ["Ring"]]
    pickle.loads(pickle.dumps(route)).save(tmp_path / "route.gpx")
    assert "<name>1: Mill</name>" in (tmp_path / "route.gpx").read_text(encoding="utf-8")


def test_a_list_of_stops_gives_the_graphs_own_nodes(tmp_path):
    (tmp_path / "stops.txt").write_text("2\n3\n")
    assert pathvia.read_stops(tmp_path / "stops.txt", pathvia.Graph([(1, 2), (2, 3)])) == [2, 3]


def test_skipped_stops_come_back_as_they_were_given(village):
    via = [5, 9, (1.5, 2.5), pathvia.Stop("Wreck", (3.5, 4.5))]
    with pytest.raises(pathvia.UnknownNodeError, match=r'"9" is cut off.*1.5,2.5 is off the map.*"Wreck"'):
        pathvia.solve(village, 1, via=via)
    route = pathvia.solve(village, 1, via=via, skip_unreachable=True)
    assert (route.path, route.skipped) == (["1", "4", "5"], ["9", (1.5, 2.5), "Wreck"])
    [route] = pathvia.solve_many([(1, 2), (3, 2)], [{"source": 1, "via": [2, 3]}], skip_unreachable=True)
    assert (route.path, route.skipped) == ([1, 2], [3])
