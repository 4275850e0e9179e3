//! The sets of a generalised travelling salesman problem: each is its number, its nodes, and -1.

use std::collections::HashSet;

use pathvia::NodeId;

use super::parts::{Part, Parts, node_index};
use crate::ReadError;
use crate::error::quoted;
use crate::read::draft::Draft;

const COUNT: &str = "GTSP_SETS";
const SECTION: &str = "GTSP_SET_SECTION";

pub(super) fn read(parts: &Parts, nodes: &[NodeId], draft: &mut Draft) -> Result<(), ReadError> {
    let kind = parts.require("TYPE")?.value();
    if !kind.ends_with("GTSP") {
        let misplaced = parts.get(COUNT).or(parts.get(SECTION));
        let refusal = |part: Part| part.error(format!("{} needs TYPE GTSP or AGTSP, not {kind}", part.keyword));
        return misplaced.map(refusal).map_or(Ok(()), Err);
    }
    let (declared, section) = (parts.require(COUNT)?, parts.require(SECTION)?);
    let count: usize = (declared.value().parse())
        .map_err(|_| declared.error(format!("{COUNT} {} is not a count", quoted(&declared.value()))))?;
    draft.node_sets = sets(section, count, nodes)?;
    if draft.node_sets.len() != count {
        let found = draft.node_sets.len();
        return Err(section.error(format!("{COUNT} is {count}, but there are {found}; is the file cut short?")));
    }
    draft.notes.push(format!("every route must hold exactly one node of each of the file's sets ({count})"));
    Ok(())
}

fn sets(section: Part, count: usize, nodes: &[NodeId]) -> Result<Vec<Vec<NodeId>>, ReadError> {
    let (mut sets, mut numbers) = (Vec::new(), HashSet::new());
    let mut words = section.words();
    while let Some((line, word)) = words.next() {
        let refuse = |cause: String| Err(ReadError::new(cause).at_line(line));
        let Some(number) = word.parse::<usize>().ok().filter(|number| (1..=count).contains(number)) else {
            return refuse(format!("{} is not a set from 1 to {count}", quoted(word)));
        };
        if !numbers.insert(number) {
            return refuse(format!("set {number} is given twice"));
        }
        let mut set = Vec::new();
        loop {
            match words.next() {
                None => return refuse(format!("set {number} does not end with -1; is the file cut short?")),
                Some((_, "-1")) if set.is_empty() => return refuse(format!("set {number} is empty")),
                Some((_, "-1")) => break,
                Some(word) => set.push(nodes[node_index(word, nodes.len())?]),
            }
        }
        sets.push(set);
    }
    Ok(sets)
}
