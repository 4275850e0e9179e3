"""OR-Tools CP-SAT with its circuit constraint."""

import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import networkx
from ortools.sat.python import cp_model

from bench.peers import distances
from bench.problem import PairProblem, Problem
from bench.results import Result

Arc = tuple[str, str]


def solve(problem: Problem, limit: float) -> Result:
    if problem.revisit:
        problem = distances.between_stops(problem, distances.to_graph(problem))
    source, target = problem.source, problem.target
    order = networkx.DiGraph(problem.before)
    ruled_out = against_order(order)
    usable = [(tail, head) for tail, head in problem.arcs if source == target or (head != source and tail != target)]

    model = cp_model.CpModel()
    taken = {arc: model.new_bool_var("") for arc in usable if arc not in ruled_out}
    add_path(model, list(taken.items()), problem.nodes(), (source, target), problem.stops)
    if problem.most_hops is not None:
        model.add(sum(taken.values()) <= problem.most_hops)
    if problem.before:
        add_order(model, taken, problem, order)
    model.minimize(weighted_sum(list(taken.values()), [problem.arcs[arc] for arc in taken]))

    solver, result = run(model, limit)
    if result.status not in ("optimal", "feasible"):
        return result
    path = problem.follow([arc for arc, literal in taken.items() if solver.boolean_value(literal)])
    return replace(result, cost=problem.price(path), bound=solver.best_objective_bound)


def solve_pair(problem: PairProblem, limit: float) -> Result:
    """Two circuits. A shared edge, where it is allowed, costs more than any two paths."""
    ends, edges = (problem.source, problem.target), problem.edges
    steps = [(index, tail, head) for index, edge in enumerate(edges) for tail, head in edge.steps()]
    steps = [(index, tail, head) for index, tail, head in steps if head != ends[0] and tail != ends[1]]
    nodes = list(dict.fromkeys([*ends, *(node for edge in edges for node in (edge.tail, edge.head))]))

    model = cp_model.CpModel()
    paths = [{step: model.new_bool_var("") for step in steps} for _ in problem.stops]
    on_edge, into_node = defaultdict(list), defaultdict(list)
    for taken, stops in zip(paths, problem.stops, strict=True):
        add_path(model, [((tail, head), literal) for (_, tail, head), literal in taken.items()], nodes, ends, stops)
        if problem.most_hops is not None:
            model.add(sum(taken.values()) <= problem.most_hops)
        for (index, _, head), literal in taken.items():
            on_edge[index].append(literal)
            into_node[head].append(literal)
    shared = {index: model.new_bool_var("") for index in on_edge if problem.allow_sharing}
    for index, literals in on_edge.items():
        model.add(sum(literals) <= 1 + shared.get(index, 0))
    for node in into_node.keys() - set(ends) if problem.by_node else ():
        model.add_at_most_one(into_node[node])
    penalty = 1 + 2 * (len(nodes) - 1) * max((edge.length for edge in edges), default=0)
    literals = [literal for taken in paths for literal in taken.values()] + list(shared.values())
    lengths = [edges[index].length for taken in paths for index, _, _ in taken] + [penalty] * len(shared)
    model.minimize(weighted_sum(literals, lengths))

    solver, result = run(model, limit)
    if result.status not in ("optimal", "feasible"):
        return result
    chosen = ([step for step, literal in taken.items() if solver.boolean_value(literal)] for taken in paths)
    cost, shared_edges = problem.price([problem.follow(steps) for steps in chosen])
    bound = max(0.0, solver.best_objective_bound - penalty * shared_edges)
    return replace(result, cost=cost, bound=bound, shared_edges=shared_edges)


def add_path(
    model: cp_model.CpModel, arcs: list[tuple[Arc, cp_model.IntVar]], nodes: list[str], ends: Arc, stops: Iterable[str]
) -> None:
    numbers, required = {node: number for number, node in enumerate(nodes)}, {*ends, *stops}
    circuit = [(numbers[tail], numbers[head], literal) for (tail, head), literal in arcs]
    # A loop lets the circuit skip an optional node. The circuit ignores a node without arcs, so a required one
    # gets a loop that is false.
    touched = {node for arc, _ in arcs for node in arc}
    circuit += [(number, number, model.new_bool_var("")) for node, number in numbers.items() if node not in required]
    circuit += [(numbers[node], numbers[node], model.new_constant(0)) for node in sorted(required - touched)]
    if ends[0] != ends[1]:
        circuit.append((numbers[ends[1]], numbers[ends[0]], model.new_constant(1)))
    model.add_circuit(circuit)


def against_order(order: "networkx.DiGraph[str]") -> set[Arc]:
    """The arcs that go back in the order, or that pass over a node which must come between."""
    implied = set(networkx.transitive_closure_dag(order).edges)
    return {(second, first) for first, second in implied} | implied - set(networkx.transitive_reduction(order).edges)


def add_order(
    model: cp_model.CpModel, taken: dict[Arc, cp_model.IntVar], problem: Problem, order: "networkx.DiGraph[str]"
) -> None:
    """Each node gets its place on the path."""
    nodes, closure = problem.nodes(), networkx.transitive_closure_dag(order)
    closure.add_nodes_from(nodes)
    last = len(nodes) - 1
    places = {node: model.new_int_var(closure.in_degree(node), last - closure.out_degree(node), "") for node in nodes}
    model.add(places[problem.source] == 0)
    for (tail, head), literal in taken.items():
        model.add(places[head] == places[tail] + 1).only_enforce_if(literal)
    for first, second in networkx.transitive_reduction(order).edges:
        model.add(places[first] < places[second])


def weighted_sum(literals: list[cp_model.IntVar], lengths: list[float]) -> cp_model.LinearExpr:
    weights = [int(length) for length in lengths] if all(length % 1 == 0 for length in lengths) else lengths
    return cp_model.LinearExpr.weighted_sum(literals, weights)


def run(model: cp_model.CpModel, limit: float) -> tuple[cp_model.CpSolver, Result]:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = limit
    start = time.perf_counter()
    status = solver.status_name(solver.solve(model)).lower()
    seconds = time.perf_counter() - start
    is_answer = status in ("optimal", "feasible", "infeasible", "unknown")
    return solver, Result(status, seconds=seconds) if is_answer else Result("failed", note=status)
