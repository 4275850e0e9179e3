"""Line layers as GDAL writes them and as GeoPandas holds them, measured against PROJ."""

import json
import pickle
import random
import sqlite3
import zipfile

import geopandas
import networkx as nx
import pyproj
import pytest
import shapely

import pathvia

pytestmark = pytest.mark.filterwarnings("ignore::pathvia.GraphWarning")

GEOD = pyproj.Geod(ellps="WGS84")
FORMATS = ["roads.geojson", "roads.shp", "roads.shp.zip", "roads.gpkg", "frame"]
# A system, and a place where it is used.
SYSTEMS = [
    (4326, (8.0, 47.0)),
    (3857, (14.4, 50.1)),
    (32756, (151.2, -33.9)),
    (2263, (-73.9, 40.7)),
    (27700, (-0.1, 51.5)),
    (28992, (4.9, 52.4)),
    (2056, (8.5, 47.4)),
    (31467, (9.2, 48.8)),
    (5514, (14.4, 50.1)),
    (3035, (24.9, 60.2)),
]


def streets(longitude=8.0, latitude=47.0):
    """Three rows and three columns that meet at their vertices, most of them in the middle of a line."""
    generator = random.Random(1)
    corners = [
        [
            (longitude + (x + generator.random() / 2) / 100, latitude + (y + generator.random() / 2) / 100)
            for x in range(3)
        ]
        for y in range(3)
    ]
    lines = [shapely.LineString(line) for line in [*corners, *zip(*corners, strict=True)]]
    columns = {
        "name": [f"Straße {index}" for index in range(6)],
        "oneway": [True] + [False] * 5,
        "minutes": range(1, 7),
    }
    return geopandas.GeoDataFrame(columns, geometry=lines, crs=4326)


def load(frame, name, folder, **options):
    if name == "frame":
        return pathvia.Graph(frame, **options)
    frame.to_file(folder / name)
    return pathvia.read(folder / name, **options)


def reference(frame, by_minutes=False):
    graph = nx.DiGraph()
    for row in frame.itertuples():
        points = [(y, x) for x, y in row.geometry.coords]
        for start, end in nx.utils.pairwise(points):
            metres = GEOD.inv(*start[::-1], *end[::-1])[2]
            weight = row.minutes * metres / GEOD.geometry_length(row.geometry) if by_minutes else metres
            graph.add_edges_from([(start, end)] if row.oneway else [(start, end), (end, start)], weight=weight)
    return graph


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(("system", "place"), SYSTEMS)
def test_routes_are_in_true_metres_between_latitudes_and_longitudes(system, place, name, tmp_path):
    frame = streets(*place)
    graph, expected = load(frame.to_crs(system), name, tmp_path), reference(frame)
    assert (graph.node_count, graph.edge_count) == (9, 12)
    corners = list(expected)
    for source, target in [(corners[0], corners[8]), (corners[2], corners[0])]:
        route = pathvia.solve(graph, source, target)
        assert route.cost == pytest.approx(nx.shortest_path_length(expected, source, target, "weight"), rel=1e-5)
    route.save(tmp_path / "route.geojson")
    start = json.loads((tmp_path / "route.geojson").read_text())["features"][0]["geometry"]["coordinates"][0]
    # The published shifts of an old datum differ by several metres.
    assert GEOD.inv(*start, *source[::-1])[2] < 15


@pytest.mark.parametrize("name", FORMATS)
def test_attributes_give_weights_keys_and_streets(name, tmp_path):
    frame = streets()
    graph, expected = load(frame, name, tmp_path, weight="minutes"), reference(frame, by_minutes=True)
    source, middle = list(expected)[:2]
    route = pathvia.solve(pickle.loads(pickle.dumps(graph)), source, middle)
    assert route.cost == pytest.approx(nx.shortest_path_length(expected, source, middle, "weight"))
    assert route.edge_keys == ["1" if name.endswith("gpkg") else "0"]
    assert "Straße 0" in json.dumps(route.to_dict(), ensure_ascii=False)


@pytest.mark.parametrize("name", ["roads.gpkg", "frame"])
def test_an_attribute_named_weight_is_used_only_when_asked_for(name, tmp_path):
    frame = streets().rename(columns={"minutes": "weight"})
    assert load(frame, name, tmp_path).weight == "length"
    assert load(frame, name, tmp_path, weight="weight").weight == "weight"


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("name", ["roads.shp", "roads.gpkg", "frame"])
def test_a_missing_system_is_not_guessed(name, tmp_path):
    frame = streets().set_crs(None, allow_override=True)
    graph = load(frame, name, tmp_path)
    assert any("is unknown" in note for note in graph.notes)
    assert pathvia.solve(graph, "1", "2").cost < 0.1
    if name != "frame":
        assert pathvia.solve(pathvia.read(tmp_path / name, crs=4326), "1", "2").cost > 500


@pytest.mark.parametrize("name", FORMATS)
def test_heights_parts_and_empty_features(name, tmp_path):
    parts = shapely.MultiLineString([[(0, 0, 5), (0.01, 0, 6)], [(0.01, 0, 7), (0.01, 0.01, 8)]])
    graph = load(geopandas.GeoDataFrame(geometry=[None, parts], crs=4326), name, tmp_path)
    assert pathvia.solve(graph, "1", "3").cost == pytest.approx(GEOD.line_length([0, 0.01, 0.01], [0, 0, 0.01]))
    assert "features that are no lines were skipped: 1 with no geometry" in graph.notes


def test_a_layer_is_chosen_where_several_have_lines(tmp_path):
    frame = streets()
    layers = {"stops": frame.set_geometry(frame.geometry.representative_point()), "roads": frame, "rails": frame[:1]}
    for count, (name, layer) in enumerate(layers.items(), 1):
        layer.to_file(tmp_path / "town.gpkg", layer=name)
        layer.to_file(tmp_path / f"{name}.shp")
        with zipfile.ZipFile(tmp_path / "town.zip", "a") as archive:
            for part in tmp_path.glob(f"{name}.*"):
                archive.write(part, f"town/{part.name.upper() if count == 2 else part.name}")
        for file in (tmp_path / "town.gpkg", tmp_path / "town.zip"):
            if count == 2:
                assert pathvia.read(file).edge_count == 12
                continue
            with pytest.raises(pathvia.ReadError, match="no lines" if count == 1 else "choose one with"):
                pathvia.read(file)
    assert [pathvia.read(tmp_path / name, layer="rails").edge_count for name in ("town.gpkg", "town.zip")] == [2, 2]
    with pytest.raises(pathvia.ReadError, match='no layer is named "paths"'):
        pathvia.read(tmp_path / "town.gpkg", layer="paths")


@pytest.mark.parametrize("encoding", ["UTF-8", "CP1251", "ISO-8859-5"])
def test_a_shapefile_names_its_encoding(encoding, tmp_path):
    streets().assign(name="Улица").to_file(tmp_path / "roads.shp", encoding=encoding)
    assert "Улица" in json.dumps(pathvia.solve(tmp_path / "roads.shp", "1", "2").to_dict(), ensure_ascii=False)


def test_the_index_leaves_out_a_stale_record(tmp_path):
    streets().to_file(tmp_path / "roads.shp")
    shapes, index = (bytearray((tmp_path / name).read_bytes()) for name in ("roads.shp", "roads.shx"))
    # An editor writes a changed shape at the end. Offsets and sizes count pairs of bytes.
    index[100:104] = (len(shapes) // 2).to_bytes(4, "big")
    shapes += shapes[100 : 2 * int.from_bytes(index[108:112], "big")]
    shapes[24:28] = (len(shapes) // 2).to_bytes(4, "big")
    (tmp_path / "roads.shp").write_bytes(shapes)
    (tmp_path / "roads.shx").write_bytes(index)
    assert pathvia.read(tmp_path / "roads.shp").edge_count == 12
    (tmp_path / "roads.shx").unlink()
    with pytest.raises(pathvia.ReadError, match="7 shapes, but"):
        pathvia.read(tmp_path / "roads.shp")


def test_a_deleted_record_is_no_line(tmp_path):
    streets().to_file(tmp_path / "roads.shp")
    table = bytearray((tmp_path / "roads.dbf").read_bytes())
    table[int.from_bytes(table[8:10], "little")] = ord("*")
    (tmp_path / "roads.dbf").write_bytes(table)
    graph = pathvia.read(tmp_path / "roads.shp")
    assert (graph.edge_count, pathvia.solve(graph, "1", "2").edge_keys) == (10, ["1"])


@pytest.mark.parametrize(
    ("name", "part"), [("roads.shp", "roads.shp"), ("roads.shp", "roads.dbf"), ("roads.gpkg",) * 2]
)
def test_a_file_that_is_cut_short_is_refused(name, part, tmp_path):
    streets().to_file(tmp_path / name)
    whole = (tmp_path / part).read_bytes()
    # A .dbf file ends in a mark that it does not need.
    for end in [*range(20, len(whole) - 1, len(whole) // 100), len(whole) - 2]:
        (tmp_path / part).write_bytes(whole[:end])
        with pytest.raises(pathvia.ReadError, match="cut short"):
            pathvia.read(tmp_path / name)


def test_a_geopackage_with_changes_in_its_log_is_refused_until_they_are_in_it(tmp_path):
    streets().to_file(tmp_path / "roads.gpkg")
    database = sqlite3.connect(tmp_path / "roads.gpkg")
    database.executescript("PRAGMA journal_mode = WAL; DELETE FROM roads WHERE fid = 1")
    with pytest.raises(pathvia.ReadError, match="close the program"):
        pathvia.read(tmp_path / "roads.gpkg")
    database.close()
    assert pathvia.read(tmp_path / "roads.gpkg").edge_count == 10


def test_a_frame_with_ends_is_a_table_and_one_without_takes_the_options_of_layers():
    lines = [shapely.LineString([(0, 0), (100, 0)]), shapely.LineString([(50, 50), (50, 1)])]
    frame = geopandas.GeoDataFrame({"way": ["no", "yes"]}, geometry=lines, crs=32632, index=["main", "side"])
    assert pathvia.Graph(frame.assign(u=[1, 2], v=[2, 3], length=1)).nodes == [1, 2, 3]
    with pytest.warns(pathvia.GraphWarning, match="nearly touch"):
        assert not pathvia.solve(frame.geometry, "3", "1")
    graph = pathvia.Graph(frame, join_within=2, oneway_column="way")
    assert pathvia.solve(graph, "4", "1").edge_keys == ["side", "main"]
    assert not pathvia.solve(graph, "1", "4")
    with pytest.raises(pathvia.GraphError, match="GeoDataFrame of lines"):
        pathvia.Graph([(1, 2)], join_within=1)
    with pytest.raises(pathvia.GraphError, match='named "toll"'):
        pathvia.Graph(frame, weight="toll")
