"""Named stops, stops that are skipped, and turns."""

import pickle

import pandas as pd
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


SQUARE = [(1, 2, 1), (2, 3, 1), (3, 4, 2), (4, 1, 3)]


@pytest.mark.parametrize(
    "turns",
    [
        [(1, 2, 3), (1, 4, 3, 0.5)],
        [[1, 2, 3, float("inf")], [1, 4, 3, 0.5]],
        {(1, 2, 3): None, (1, 4, 3): 0.5},
        pd.DataFrame({"Cost": [None, 0.5], "From": [1, 1], "Via": [2, 4], "To": [3, 3]}),
        "from,via,to,cost\n1,2,3,\n1,4,3,0.5\n",
    ],
    ids=["rows", "infinite", "mapping", "table", "file"],
)
def test_turns_in_every_form_and_through_a_pickle(turns, tmp_path):
    if isinstance(turns, str):
        (tmp_path / "turns.csv").write_text(turns)
        turns = tmp_path / "turns.csv"
    (tmp_path / "square.csv").write_text("from,to,cost\n" + "".join(f"{a},{b},{cost}\n" for a, b, cost in SQUARE))
    graph = pathvia.Graph(SQUARE, undirected=True, turns=turns)
    of_file = pathvia.read(tmp_path / "square.csv", undirected=True, turns=turns)
    for copy in (graph, of_file, pickle.loads(pickle.dumps(graph))):
        assert (pathvia.solve(copy, 1, 3).cost, pathvia.solve(copy, 3, 1).cost) == (5.5, 2)


@pytest.mark.parametrize(
    ("turns", "message"),
    [
        ([(1, 2)], "three nodes in a row"),
        ([(1, 2, 9)], "turns: no node is named 9"),
        ([(1, 2, 3, "slow")], "is not a number"),
        ([(1, 2, 3, 1), (1, 2, 3, -1)], "row 2: the cost -1.0"),
        (pd.DataFrame({"from": [1], "via": [2], "to": [3], "seconds": [4]}), 'the column "seconds" is unknown'),
    ],
)
def test_bad_turns_are_refused(turns, message):
    with pytest.raises(pathvia.PathviaError, match=message):
        pathvia.Graph(SQUARE, turns=turns)


def test_a_maps_restrictions_can_be_lifted(village, tmp_path):
    lifted = pathvia.read(tmp_path / "village.osm", no_turn_restrictions=True)
    assert pathvia.solve(lifted, 2, 6, revisit=True).path == ["2", "3", "6"]
    for restricted in (village, pickle.loads(pickle.dumps(village))):
        assert pathvia.solve(restricted, 2, 6, revisit=True).status == "infeasible"


def test_a_column_of_stops_is_picked_by_header_or_number(town, tmp_path):
    file = tmp_path / "jobs.csv"
    file.write_text("pickup,dropoff\nBakery,Museum\nFarm,Harbour\n")
    assert pathvia.read_stops(file, town, column="DropOff") == ["Museum", "Harbour"]
    assert pathvia.read_stops(file, town, column=1) == ["Bakery", "Farm"]
    with pytest.raises(pathvia.ReadError, match="depot"):
        pathvia.read_stops(file, town, column="depot")
