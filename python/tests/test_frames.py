"""A pandas table and the same table as a file are the same graph."""

import io
import random
import warnings

import pandas as pd
import pytest

import pathvia

ENDS = [
    ("source", "target"),
    ("From", "To"),
    ("to_node_id", "from_node_id"),
    ("station1", "station2"),
    (":START_ID", ":END_ID"),
    ("here", "there"),
    ("V1", "V2"),
]
NUMBERS = ["weight", "cost", "reverse_cost", "Distance (km)", "length_m", "minutes", "capacity", "V3", "id"]
NAMES = [[1, 2, 3, 40, 5], ["Mill", "MILL", "Portland, OR", 'a "b"', "Zürich"]]


def described(convert):
    """The nodes, the edges and the weight; None if the table is refused."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pathvia.GraphWarning)
            network = convert()._network
    except pathvia.GraphError:
        return None
    return network.names(), network.edges(), network.weight


def random_edges(generator):
    count, nodes = generator.randint(1, 8), generator.choice(NAMES)
    columns = {name: generator.choices(nodes, k=count) for name in generator.choice(ENDS)}
    for name in generator.sample(NUMBERS, generator.randint(1, 3)):
        odd = generator.choice([1, 2.5, 0, 0, -1, -1, float("inf"), None, "far"])
        columns[name] = [generator.randint(1, 9), *generator.choices([1, 2, 7.25, odd], k=count - 1)]
    if "reverse_cost" in columns:
        columns.setdefault("cost", generator.choices([1, 2, -1], k=count))
    if generator.random() < 0.3:
        columns["Type"] = generator.choices(["Directed", "Undirected"], k=count)
    options = {
        "undirected": generator.random() < 0.3,
        "weight": generator.choice(["weight", "weight", None, list(columns)[2]]),
        "no_edge": generator.choice([None, None, None, 0, -1]),
    }
    return pd.DataFrame(columns), options


def test_tables_of_edges_agree_with_their_files(tmp_path):
    generator, file, graphs = random.Random(1), tmp_path / "edges.csv", []
    for _ in range(500):
        frame, options = random_edges(generator)
        frame.to_csv(file, index=False)
        graphs.append(described(lambda: pathvia.read(file, **options)))  # noqa: B023
        for table in (frame, pd.read_csv(file), pd.read_csv(file, dtype=str)):
            assert described(lambda: pathvia.Graph(table, **options)) == graphs[-1], (file.read_text(), options)  # noqa: B023
    assert 50 < graphs.count(None) < 250
    assert {graph[2] for graph in graphs if graph} >= {None, "cost", "length_m", "minutes", "V3"}


def test_matrices_agree_with_their_files(tmp_path):
    generator, file = random.Random(2), tmp_path / "matrix.csv"
    for _ in range(150):
        nodes = generator.choice([[10, 20, 30, 40, 50], ["Ayr", "Bath", "Cork", "Derby", "Ely"]])
        rows, columns = generator.choice([(nodes, nodes), (nodes, nodes[::-1]), (nodes[1:], nodes[:-1])])
        blank = generator.choice([None, "-", float("inf")])
        cells = [[0 if a == b else generator.choice([1, 4, 2.5, 0, blank]) for b in columns] for a in rows]
        frame = pd.DataFrame(cells, rows, columns)
        frame.to_csv(file)
        options = {name: generator.random() < 0.3 for name in ("undirected", "transpose")}
        options["no_edge"] = generator.choice([None, 0])

        def edges(convert, *data, options=options):
            names, found, _ = described(lambda: convert(*data, **options))
            return set(names), sorted((*(sorted(edge[:2]) if edge[3] else edge[:2]), *edge[2:]) for edge in found)

        for table in (frame, pd.read_csv(file, index_col=0), pd.read_csv(file)):
            assert edges(pathvia.Graph, table) == edges(pathvia.read, file), (file.read_text(), options)


def table(text):
    return pd.read_csv(io.StringIO(text))


def test_pgrouting_closes_directions_whatever_is_minimised():
    ways = table("gid,source,target,length_m,cost,reverse_cost\n1,1,2,100,1,1\n2,3,2,100,1,1\n3,1,3,50,-1,1\n")
    assert pathvia.solve(ways, 1, 3, weight="length_m").cost == 200
    assert pathvia.solve(ways, 2, 1, weight="length_m").cost == 100
    assert pathvia.solve(ways, 1, 3, weight=None).cost == 2
    route = pathvia.solve(ways, 1, 3, weight=lambda u, v, row: row["length_m"] + v)
    assert (route.cost, route.edge_keys) == (205, [0, 1])


def test_a_pgrouting_row_is_an_edge_each_way():
    ways = table("id,source,target,cost,reverse_cost\n1,1,2,1,1\n2,2,3,10,10\n3,3,1,10,10\n")
    assert pathvia.solve(ways, 1, via=[2], round_trip=True).cost == 2


def test_gephis_type_gives_the_direction():
    assert pathvia.solve(table("Source,Target,Type,Weight\na,b,Undirected,1\n"), "b", "a").cost == 1


def test_nodes_stay_the_tables_own_objects():
    nodes = [object(), (0, 1), 1, "1"]
    frame = pd.DataFrame({"u": nodes[:-1], "v": nodes[1:], "km": [1, 2, 3]}, list("xyz"))
    frame.loc["empty"] = None
    route = pathvia.solve(frame, nodes[0], "1")
    assert (route.path, route.edge_keys) == (nodes, list("xyz"))
    assert route.path[0] is nodes[0]


def test_guesses_are_warnings_and_the_rest_are_notes():
    with pytest.warns(pathvia.GraphWarning, match='from the column "here" to the column "there"; source_column='):
        graph = pathvia.Graph(table("here,there,km\nMill,MILL,1\n"))
    assert any("undirected=True gives each one" in note for note in graph.notes)
    assert any('"Mill" and "MILL"' in note for note in graph.notes)
    with pytest.warns(pathvia.GraphWarning, match="weight='year'"):
        assert pathvia.solve(table("u,v,year\n1,2,1999\n"), 1, 2).cost == 1


def test_no_path_hints_at_undirected_only_where_that_helps():
    def hints(source, target):
        notes = pathvia.solve(table("u,v\n1,2\n3,4\n"), source, target).notes
        return any("with undirected=True there is a path" in note for note in notes)

    assert (hints(2, 1), hints(1, 2), hints(1, 3)) == (True, False, False)


def test_a_gap_in_a_table_of_queries_does_not_rename_its_nodes(tmp_path):
    (tmp_path / "graph.csv").write_text("source,target,cost\n1,2,1\n2,3,10\n")
    routes = pathvia.solve_many(tmp_path / "graph.csv", pd.DataFrame({"source": [1, 1], "target": [3, None]}))
    assert [(route.status, route.path) for route in routes] == [("optimal", ["1", "2", "3"]), ("optimal", ["1"])]
