//! Solves a translated problem by trying everything, to give the search a debug solution.

use crate::digraph::Node;
use crate::problem::{Problem, Walk};

/// Trying every order of more would outlast the time that an explanation has for its route with revisits.
const MOST_CLOSURE_STOPS: usize = 7;

/// The cheapest solution that stays out of the outside.
pub(super) fn optimum(problem: &Problem) -> Option<Walk> {
    if problem.is_closure && problem.requirements().count() > MOST_CLOSURE_STOPS {
        return None;
    }
    let mut best = None;
    extend(problem, &mut vec![problem.source], 0.0, &mut best);
    best
}

fn extend(problem: &Problem, nodes: &mut Vec<Node>, cost: f64, best: &mut Option<Walk>) {
    let last = nodes[nodes.len() - 1];
    let meets_groups = || problem.groups.iter().all(|group| group.iter().any(|node| nodes.contains(node)));
    if last == problem.target && meets_groups() && problem.check(nodes).is_ok() {
        *best = Some(Walk { nodes: nodes.clone(), cost });
    }
    for arc in problem.graph.arcs_from(last) {
        let is_cheaper = best.as_ref().is_none_or(|best| cost + arc.length < best.cost);
        if is_cheaper && may_enter(problem, nodes, arc.head) {
            nodes.push(arc.head);
            extend(problem, nodes, cost + arc.length, best);
            nodes.pop();
        }
    }
}

fn may_enter(problem: &Problem, nodes: &[Node], next: Node) -> bool {
    match problem.resources.of(next) {
        Some(resource) => problem.resources.users(resource).all(|user| !nodes.contains(&user)),
        // In a closure, each step must meet something new.
        None if problem.is_closure => {
            let is_new = |group: &Vec<Node>| group.contains(&next) && !group.iter().any(|node| nodes.contains(node));
            let mut rest = nodes.iter();
            let next_stop = problem.sequence.iter().find(|stop| !rest.any(|node| stop.contains(node)));
            next == problem.target
                || problem.groups.iter().any(is_new)
                || next_stop.is_some_and(|stop| stop.contains(&next))
        }
        // A probe's free node. Passing it once is enough for a debug solution, and keeps this search small.
        None => Some(next) != problem.outside && !nodes.contains(&next),
    }
}
