//! A `.gr` file, which gives the arcs.

use super::statements::{statements, whole_number};
use crate::error::quoted;
use crate::limits::{self, MAX_EDGES};
use crate::read::draft::{Draft, check_unmarked_end};
use crate::read::{length, weight};
use crate::{ReadError, ReadOptions};

/// The `p` line.
#[derive(Clone, Copy)]
struct Problem {
    nodes: usize,
    arcs: usize,
    line: usize,
}

struct Arc {
    ends: [usize; 2],
    /// `None` if it is the length that means no edge.
    length: Option<f64>,
}

pub(in crate::read) fn opens(text: &str) -> bool {
    let is_count = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    statements(text).next().is_some_and(|(_, words)| match words.split_whitespace().collect::<Vec<_>>()[..] {
        ["p", kind, nodes, arcs] => !is_count(kind) && is_count(nodes) && is_count(arcs),
        ["a", from, to, _] => is_count(from) && is_count(to),
        _ => false,
    })
}

pub(in crate::read) fn read(text: &str, options: &ReadOptions, draft: &mut Draft) -> Result<(), ReadError> {
    check_unmarked_end(text, draft)?;
    let length_of = weight::sole(options, draft)?;
    let mut problem = None;
    let mut arcs = Vec::new();
    for (line, statement) in statements(text) {
        let at_line = |error: ReadError| error.at_line(line);
        if statement.starts_with('p') && problem.is_none() && arcs.is_empty() {
            problem = Some(read_problem(statement, line, text.len()).map_err(at_line)?);
        } else {
            arcs.push(read_arc(statement, problem, options).map_err(at_line)?);
            limits::check(arcs.len(), MAX_EDGES, "edges")?;
        }
    }
    let numbers = node_numbers(&arcs, problem, draft)?;
    let nodes = draft.numbered_nodes(numbers.iter().copied())?;
    for arc in arcs {
        let [from, to] = arc.ends.map(|end| match problem {
            Some(_) => nodes[end - numbers[0]],
            None => nodes[numbers.partition_point(|&number| number < end)],
        });
        if let Some(length) = arc.length {
            draft.edge(from, to, length_of(length), false)?;
        }
    }
    Ok(())
}

fn read_problem(statement: &str, line: usize, file_bytes: usize) -> Result<Problem, ReadError> {
    let ["p", "sp", nodes, arcs] = statement.split_whitespace().collect::<Vec<_>>()[..] else {
        let other = statement.split_whitespace().nth(1).and_then(other_problem);
        let hint = other.map(|other| format!("; this is {other}, which is not read")).unwrap_or_default();
        return Err(ReadError::new(format!("expected `p sp NODES ARCS`, found {}{hint}", quoted(statement))));
    };
    let problem = Problem { nodes: whole_number(nodes)?, arcs: whole_number(arcs)?, line };
    limits::check_declared_nodes(problem.nodes, file_bytes)?;
    limits::check(problem.arcs, MAX_EDGES, "edges")?;
    Ok(problem)
}

fn other_problem(kind: &str) -> Option<&'static str> {
    match kind {
        "edge" | "col" => Some("the DIMACS format for cliques and colouring"),
        "max" | "min" | "asn" => Some("a DIMACS format for flows"),
        "cnf" => Some("the DIMACS format for satisfiability"),
        "tw" | "td" | "tdp" | "ds" | "cep" => Some("a format of the PACE challenge"),
        _ => None,
    }
}

fn read_arc(statement: &str, problem: Option<Problem>, options: &ReadOptions) -> Result<Arc, ReadError> {
    let mut words = statement.split_whitespace();
    let [Some("a"), Some(from), Some(to), Some(length), None] = std::array::from_fn(|_| words.next()) else {
        return Err(ReadError::new(format!("expected `a FROM TO LENGTH`, found {}", quoted(statement))));
    };
    let ends = [whole_number(from)?, whole_number(to)?];
    let highest = ends[0].max(ends[1]);
    if let Some(Problem { nodes, .. }) = problem.filter(|problem| highest > problem.nodes || problem.nodes == 0) {
        return Err(ReadError::new(format!("node {highest} is beyond the {nodes} nodes that the `p` line declares")));
    }
    Ok(Arc { ends, length: length::parse_unless(length, options.no_edge)? })
}

/// The numbers of all nodes, in rising order.
fn node_numbers(arcs: &[Arc], problem: Option<Problem>, draft: &mut Draft) -> Result<Vec<usize>, ReadError> {
    let ends = || arcs.iter().flat_map(|arc| arc.ends);
    let Some(Problem { nodes, arcs: declared, line }) = problem else {
        draft.notes.push("there is no `p` line, so the nodes are those that the arcs name".into());
        let mut numbers: Vec<_> = ends().collect();
        numbers.sort_unstable();
        numbers.dedup();
        return Ok(numbers);
    };
    let refuse = |cause: String| Err(ReadError::new(cause).at_line(line));
    if arcs.len() != declared {
        let hint = if arcs.len() < declared { "; is it cut short?" } else { "" };
        return refuse(format!("{declared} arcs are declared, but the file has {}{hint}", arcs.len()));
    }
    if ends().all(|end| end != 0) {
        return Ok((1..=nodes).collect());
    }
    if ends().any(|end| end == nodes) {
        return refuse(format!("{nodes} nodes are declared, but the arcs name both node 0 and node {nodes}"));
    }
    draft.notes.push("the nodes are numbered from 0".into());
    Ok((0..nodes).collect())
}
