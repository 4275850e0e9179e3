"""pathvia info."""

import networkx as nx


def test_counts_agree_with_networkx(pathvia):
    graph = nx.MultiDiGraph(nx.gnm_random_graph(60, 75, seed=3, directed=True))
    graph.add_edges_from([(0, 0), *list(graph.edges())[:4]])
    nx.write_graphml(graph, pathvia.directory / "graph.graphml")

    facts = pathvia.json("info graph.graphml")

    assert (facts["format"], facts["direction"], facts["weight"]) == ("graphml", "directed", None)
    assert [facts[count] for count in ("nodes", "edges", "self_loops", "parallel_edges")] == [60, 80, 1, 4]
    for field, components in [
        ("components", list(nx.weakly_connected_components(graph))),
        ("strong_components", list(nx.strongly_connected_components(graph))),
    ]:
        assert facts[field] == {"count": len(components), "largest": max(map(len, components))}


def test_the_text_shows_what_was_understood(pathvia):
    pathvia.write("graph.csv", "from;to;cost;minutes\n007;7;1,5;3\n7;8;2;4\n9;10;1;1\n")
    assert pathvia.run("info graph.csv --undirected").stdout.splitlines() == [
        "Format       edge-list",
        "Index        none",
        "Direction    undirected",
        "Nodes        5",
        "Edges        3",
        "Weight       cost: decimals from 1 to 2",
        "Numeric      cost, minutes",
        "Components   2, the largest with 3 nodes",
        "Coordinates  none",
        'Sample       "007", "7", "8", "9", "10"',
    ]
