"""Many queries, on threads and on a Dask cluster of processes on the loopback address."""

import json
import os
import random
import signal
import threading

import pandas as pd
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

import pathvia


@pytest.fixture(scope="module")
def queries(grid):
    drawn = [random.Random(seed).sample(list(grid), 5) for seed in range(48)]
    return [(source, target, via) for source, target, *via in drawn]


@pytest.fixture(scope="module")
def costs(grid, queries):
    graph = pathvia.Graph(grid)
    return [pathvia.solve(graph, *query).cost for query in queries]


def ids_in(file):
    return sorted(json.loads(line)["id"] for line in file.read_text().splitlines())


def test_threads_give_the_answers_of_solve_in_order(grid, queries, costs):
    seen = []
    routes = pathvia.solve_many(grid, iter(queries), progress=seen.append)
    assert [(route.id, route.cost) for route in routes] == list(enumerate(costs, start=1))
    assert sorted(seen, key=lambda route: route.id) == routes


def test_a_bad_query_does_not_stop_the_rest(town):
    queries = [{"source": "Dpot"}, {"source": "Depot", "vias": []}, "Depot", {"from": "Depot", "gap": 9}, {"id": 1}]
    *refused, good = pathvia.solve_many(town, [*queries, {"id": "good", "from": "Depot", "to": "Farm"}])
    messages = ['mean "Depot"', "mean 'via'", "a query is a mapping", "fraction", "is taken"]
    for route, message in zip(refused, messages, strict=True):
        assert (route.status, bool(route), message in str(route.error), message in repr(route)) == ("error", 0, 1, 1)
    assert isinstance(refused[0].error, pathvia.UnknownNodeError)
    assert (good.id, good.cost, good.error) == ("good", 260, None)
    with pytest.raises(pathvia.QueryError, match="revisit"):
        pathvia.solve_many(town, [], revist=True)


def test_common_arguments_and_tables_of_queries(town):
    table = pd.DataFrame([{"id": "a"}, {"id": "b", "target": "Farm", "via": ["Museum"]}, {"id": "c", "revisit": False}])
    common = {"source": "Depot", "round_trip": True, "via": iter(["Lighthouse"]), "revisit": True}
    first, second, third = pathvia.solve_many(town, table, **common)
    assert first.stops == ["Depot", "Lighthouse", "Depot"]
    assert set(second.stops) == {"Depot", "Lighthouse", "Museum", "Farm"}
    assert (third.id, third.status) == ("c", "infeasible")


def stop_after(count):
    seen = []

    def watch(route):
        seen.append(route)
        if len(seen) == count:
            raise KeyboardInterrupt

    return watch


def test_an_interrupted_run_resumes_from_its_file(grid, queries, costs, endless, tmp_path):
    output, solved = tmp_path / "answers.jsonl", []
    with pytest.raises(KeyboardInterrupt):
        pathvia.solve_many(grid, [endless, *queries], output=output, threads=2, progress=stop_after(10))
    assert ids_in(output) == list(range(2, 12))
    assert not any(thread.name.startswith("pathvia") for thread in threading.enumerate())
    routes = pathvia.solve_many(grid, [{**endless, "time_limit": 0}, *queries], output=output, progress=solved.append)
    assert ([route.cost for route in routes[1:]], len(solved), ids_in(output)) == (costs, 39, list(range(1, 50)))
    with pytest.raises(pathvia.ReadError, match="another query"):
        pathvia.solve_many(grid, queries, output=output)


@pytest.fixture(scope="module")
def client():
    class Counter(WorkerPlugin):
        """Counts the graphs that a worker loads."""

        def setup(self, worker):
            from pathvia import _dask

            load, worker.graphs_loaded = _dask.Network.from_bytes, 0

            def counted(stored):
                worker.graphs_loaded += 1
                return load(stored)

            _dask.Network = type("Counted", (), {"from_bytes": counted})

    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        client.register_plugin(Counter())
        yield client


def test_a_cluster_gets_the_graph_once_a_worker(client, grid, queries, costs, tmp_path):
    *routes, refused = pathvia.solve_many(grid, [*queries, {"source": (0, 0), "avoid": [(0, 0)]}], client=client)
    assert [route.cost for route in routes] == costs
    assert isinstance(refused.error, pathvia.QueryError)
    assert list(client.run(lambda dask_worker: dask_worker.graphs_loaded).values()) == [1, 1]
    assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())
    assert not any(client.run(lambda dask_worker: any("pathvia" in name for name in dask_worker.plugins)).values())
    route = next(filter(None, routes))
    route.save(tmp_path / "route.json")
    assert json.loads((tmp_path / "route.json").read_text())["path"] == [str(node) for node in route.path]


@pytest.mark.parametrize("index", [None, False])
def test_workers_get_the_index_and_never_build_it(client, large_grid, many_trips, index):
    def has_index(dask_worker):
        return [plugin.network.has_index for name, plugin in dask_worker.plugins.items() if "pathvia" in name]

    def look(route):
        if route.id in (1, len(many_trips)):
            seen.extend(flag for flags in client.run(has_index).values() for flag in flags)

    seen = []
    assert all(pathvia.solve_many(large_grid, many_trips, revisit=True, index=index, client=client, progress=look))
    assert seen == [index is None] * 4


def test_an_interrupted_run_frees_the_cluster(client, grid, queries, endless):
    with pytest.raises(KeyboardInterrupt):
        pathvia.solve_many(grid, [*queries[:4], endless], client=client, progress=stop_after(2))
    for worker in client.nthreads():
        assert client.submit(abs, -1, workers=[worker], pure=False).result(timeout=50) == 1


def test_a_worker_that_dies_loses_nothing(client, grid, queries, costs, endless, tmp_path):
    process_ids = client.run(os.getpid)
    killed = []

    def kill_a_busy_worker(route):
        busy = [worker for worker, tasks in client.processing().items() if tasks]
        if busy and not killed:
            killed.append(process_ids[busy[0]])
            os.kill(killed[0], signal.SIGKILL)

    # These keep both workers busy until the first result has been seen.
    slow = [{**endless, "time_limit": 0.5}] * 4
    output = tmp_path / "answers.jsonl"
    routes = pathvia.solve_many(grid, [*queries[:8], *slow], client=client, output=output, progress=kill_a_busy_worker)
    assert [route.cost for route in routes[:8]] == costs[:8]
    assert ([route.error for route in routes], ids_in(output)) == ([None] * 12, list(range(1, 13)))
    client.wait_for_workers(2, timeout=60)
    assert killed[0] not in client.run(os.getpid).values()


def test_a_query_that_dask_gives_up_on_gets_an_error(client, grid, queries):
    """This spoils the cluster, so it comes last."""

    def die_on_the_next_query():
        from pathvia import _dask

        _dask.Answer = type("Deadly", (), {"solve_until": lambda *_: os._exit(1)})

    client.wait_for_workers(2, timeout=60)
    client.run(die_on_the_next_query)
    client.run_on_scheduler(lambda dask_scheduler: setattr(dask_scheduler, "allowed_failures", 0))
    (route,) = pathvia.solve_many(grid, queries[:1], client=client)
    assert (route.status, type(route.error)) == ("error", pathvia.WorkerError)
