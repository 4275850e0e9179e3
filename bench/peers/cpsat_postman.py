"""CP-SAT for required edges: a count for each edge, even degrees, and a flow that connects the required parts."""

from collections import defaultdict
from dataclasses import replace

import networkx
from ortools.sat.python import cp_model

from bench.peers.cpsat import run, weighted_sum
from bench.postman import PostmanProblem
from bench.results import Result


def solve(problem: PostmanProblem, limit: float) -> Result:
    graph, required = problem.graph, problem.walked([])
    model = cp_model.CpModel()
    counts = {(tail, head): model.new_int_var(0, 2, "") for tail, head in graph.edges if tail != head}
    at_node = defaultdict(list)
    for step, count in counts.items():
        for end in step:
            at_node[end].append(count)
    for node, incident in at_node.items():
        is_odd = required.degree(node) % 2 if node in required else 0
        model.add(sum(incident) == is_odd + 2 * model.new_int_var(0, len(incident), ""))
    connect(model, counts, list(networkx.connected_components(required)))
    model.minimize(weighted_sum(list(counts.values()), [graph.edges[step]["weight"] for step in counts]))

    solver, result = run(model, limit)
    if result.status not in ("optimal", "feasible"):
        return result
    extra = [step for step, count in counts.items() for _ in range(solver.value(count))]
    bound = solver.best_objective_bound + sum(edge.length for edge in problem.required)
    return replace(result, cost=problem.price(extra), bound=bound)


def connect(model: cp_model.CpModel, counts: dict[tuple[str, str], cp_model.IntVar], parts: list[set[str]]) -> None:
    """The first part sends a unit to each other one. Each has its border crossed twice, which helps the LP."""
    if len(parts) == 1:
        return
    names = {node: min(part) for part in parts for node in part}
    inflows, borders = defaultdict(list), defaultdict(list)
    for step, count in counts.items():
        tail, head = (names.get(end, end) for end in step)
        if tail != head:
            flow = model.new_int_var(-len(parts), len(parts), "")
            model.add(flow <= len(parts) * count)
            model.add(-flow <= len(parts) * count)
            inflows[head].append(flow)
            inflows[tail].append(-flow)
            borders[head].append(count)
            borders[tail].append(count)
    for name in sorted({*inflows, *names.values()}):
        if name in names:
            model.add(sum(borders[name]) >= 2)
        if name != min(parts[0]):
            model.add(sum(inflows[name]) == int(name in names))
