//! Gives a street network its turns, and says what became of the file's restrictions.

use pathvia::Turns;

use super::restriction::{Outcome, Restrictions};
use crate::{Network, ReadError};

pub(super) fn restrict(network: &mut Network, restrictions: &Restrictions) -> Result<(), ReadError> {
    let graph = &mut network.graph;
    let outcome = restrictions.resolve(graph, |id| graph.find(&id.to_string()))?;
    let refusal = |error: pathvia::Error| ReadError::new(format!("the turn restrictions: {error}"));
    let mut turns = Turns::default();
    turns.limit_u_turns();
    outcome.forbidden.iter().try_for_each(|nodes| turns.forbid(nodes)).map_err(refusal)?;
    graph.set_turns(turns).map_err(refusal)?;
    network.notes.extend(note(&outcome));
    Ok(())
}

pub(super) fn ignore(network: &mut Network, restrictions: &Restrictions) {
    let count = restrictions.count();
    network.notes.push(format!("turn restrictions are ignored (the file has {count}), so any turn may be taken"));
}

fn note(&Outcome { honoured, broken, conditional, .. }: &Outcome) -> Option<String> {
    match (honoured, broken + conditional) {
        (0, 0) => None,
        (_, 0) => Some(format!("turn restrictions: {honoured} honoured")),
        _ => Some(format!(
            "turn restrictions: {honoured} honoured, {broken} skipped as broken and {conditional} as conditional"
        )),
    }
}
