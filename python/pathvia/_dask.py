"""Queries on a Dask cluster. Only text crosses the network, so the workers need none of the caller's classes."""

import uuid
from collections.abc import Iterator
from typing import Any

from distributed import KilledWorker, Reschedule, WorkerPlugin, as_completed, get_worker

from pathvia._errors import PathviaError, WorkerError
from pathvia._native import Answer, CancelToken, Network

# A task costs Dask about as much as an easy query costs the solver, so queries travel in small groups.
_LARGEST_GROUP = 16
_GROUPS_A_THREAD = 8


class _GraphHolder(WorkerPlugin):  # type: ignore[misc]
    """The scheduler hands a plugin once to each worker, also to one that joins later or replaces a dead one."""

    def __init__(self, stored: bytes) -> None:
        self.stored = stored

    def setup(self, worker: Any) -> None:
        self.network = Network.from_bytes(self.stored)
        self.token = CancelToken()
        self.stored = b""

    def teardown(self, worker: Any) -> None:
        self.token.cancel()


def _solve_group(holder_name: str, requests: tuple[str, ...]) -> list[str | PathviaError]:
    holder = get_worker().plugins[holder_name]
    results: list[str | PathviaError] = []
    for request in requests:
        try:
            # The caller has built the index if it pays. Each worker would build one of its own.
            results.append(Answer.solve_until(holder.network, request, False, holder.token).json)
        except PathviaError as error:
            results.append(error.with_traceback(None))
    # A worker that is shutting down cancels its searches, and what they return then must not pass for answers.
    if holder.token.is_cancelled:
        raise Reschedule
    return results


def solve_on_cluster(
    network: Network, requests: dict[int, str], client: Any
) -> Iterator[tuple[int, str | PathviaError]]:
    """Each answer's JSON with its query's index, as it finishes."""
    if not requests:
        return
    name = f"pathvia-{uuid.uuid4().hex}"
    threads = max(1, sum(client.nthreads().values()))
    size = max(1, min(_LARGEST_GROUP, len(requests) // (_GROUPS_A_THREAD * threads)))
    indices = list(requests)
    groups: dict[Any, list[int]] = {}
    running = as_completed(loop=client.loop)

    def submit(group: list[int]) -> None:
        future = client.submit(_solve_group, name, tuple(requests[index] for index in group), pure=False)
        groups[future] = group
        running.add(future)

    try:
        client.register_plugin(_GraphHolder(network.to_bytes()), name=name)
        for start in range(0, len(indices), size):
            submit(indices[start : start + size])
        for future in running:
            group = groups.pop(future)
            try:
                results = future.result()
            except KilledWorker as error:
                if len(group) > 1:
                    # One query may be to blame, so each gets a try by itself.
                    for index in group:
                        submit([index])
                    continue
                results = [WorkerError(str(error))]
            finally:
                future.release()
            yield from zip(group, results, strict=True)
    finally:
        client.cancel(list(groups))
        client.unregister_worker_plugin(name)
