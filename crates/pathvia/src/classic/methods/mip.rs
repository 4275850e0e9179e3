//! Solves one of the paper's models, or its LP relaxation.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::flow::{Flow, chosen_arcs};
use super::objective::Objective;
use super::search::Search;
use super::separation::violated_sets;
use super::worker::{self, Program};
use crate::classic::models::model::{Model, SOLVABLE_ENTRIES};
use crate::classic::models::q;
use crate::lp::highs::RunStatus;
use crate::{Error, Method};

/// Later rounds on the LP gain too little to put off the MIP, which finds the paths.
const MOST_LP_ROUNDS: usize = 100;

/// Solves the MIP, cuts off the cycles of the solutions that it met, and repeats. That loop is the method `q`. Q2 and Q3 need one
/// round, unless a cycle slips through HiGHS's tolerances.
pub(super) fn solve(model: Model, search: &mut Search) -> Result<(), Error> {
    let instance = search.instance;
    search.notes.extend_from_slice(&model.notes);
    let mut model = Arc::new(model);
    if search.settings.method == Method::Q {
        tighten_relaxation(&mut model, search)?;
    }
    while !search.is_over() {
        let objective = Objective::new(search);
        let run = worker::run(&model, Program::Integer, &objective, search)?;
        let flow = match run.status {
            RunStatus::Stopped => break,
            RunStatus::Infeasible if search.best.is_none() => {
                search.raise_bound(model.trusted(f64::INFINITY));
                break;
            }
            RunStatus::Optimal => Flow::new(instance, &chosen_arcs(&run.values, instance.arcs.len())),
            RunStatus::Infeasible | RunStatus::Failed => None,
        };
        let Some(Flow { path, cycles }) = flow else {
            search.note_numerical_trouble();
            break;
        };
        search.offer(path);
        if search.is_settled() {
            break;
        }
        if !cycles.is_empty() {
            let nodes_of = |cycle: &Vec<usize>| cycle.iter().map(|&arc| instance.arcs[arc].tail).collect();
            let mut sets: Vec<_> = cycles.iter().chain(&run.cycles).map(nodes_of).collect();
            // Cycles that touch each other, or the path, violate the row of their union by more.
            sets.extend(violated_sets(instance, &run.values, search.control));
            add_rows(sets, &mut model, search);
        } else if !objective.is_too_coarse(search) {
            if model.trusted(objective.unscale(run.bound)) >= objective.unscale(run.bound) {
                search.note_numerical_trouble();
            }
            break;
        }
    }
    if let Some(doubt) = model.doubt.as_ref().filter(|_| !search.is_settled()) {
        search.notes.push(doubt.note.clone());
    }
    Ok(())
}

/// Adds the rows (4) that the LP violates: a round on it costs far less than one on the MIP.
fn tighten_relaxation(model: &mut Arc<Model>, search: &mut Search) -> Result<(), Error> {
    let objective = Objective::new(search);
    for _ in 0..MOST_LP_ROUNDS {
        if search.is_over() || model.entry_count() > SOLVABLE_ENTRIES {
            break;
        }
        let run = worker::run(model, Program::Relaxed, &objective, search)?;
        if run.status != RunStatus::Optimal {
            break;
        }
        search.raise_bound(objective.safe_bound(run.bound));
        let sets = violated_sets(search.instance, &run.values, search.control);
        if sets.is_empty() {
            break;
        }
        add_rows(sets, model, search);
    }
    Ok(())
}

/// One row (4) for each different set of nodes.
fn add_rows(mut sets: Vec<Vec<usize>>, model: &mut Arc<Model>, search: &mut Search) {
    search.statistics.cut_rounds += 1;
    sets.iter_mut().for_each(|set| set.sort_unstable());
    BTreeSet::from_iter(sets).iter().for_each(|set| q::cut_off(set, search.instance, Arc::make_mut(model)));
}

/// Finds the paper's bound w.
pub(super) fn relax(model: Model, search: &mut Search) -> Result<(), Error> {
    // Lengths within this factor of each other are all well above HiGHS's tolerances.
    const HARMLESS_SPREAD: f64 = 1e6;
    // An arc this many times longer than the bound carries next to no flow.
    const CAP_FACTOR: f64 = 1024.0;

    search.notes.extend_from_slice(&model.notes);
    let model = Arc::new(model);
    let harmless = search.instance.shortest_positive_length().unwrap_or(0.0) * HARMLESS_SPREAD;
    let mut objective = Objective::new(search);
    let value = loop {
        let run = worker::run(&model, Program::Relaxed, &objective, search)?;
        match run.status {
            RunStatus::Optimal => {}
            RunStatus::Infeasible => break f64::INFINITY,
            RunStatus::Stopped => return Ok(()),
            RunStatus::Failed => {
                search.note_numerical_trouble();
                return Ok(());
            }
        }
        let value = objective.unscale(run.bound).max(0.0);
        let cap = CAP_FACTOR * (value + objective.error(value));
        if objective.largest > harmless && 2.0 * cap < objective.largest {
            objective = Objective::capped(search, cap.max(harmless));
            continue;
        }
        if search.instance.lengths().zip(run.values).any(|(length, flow)| length > objective.largest && flow > 0.0) {
            let cap = objective.largest;
            search.notes.push(format!("lengths above {cap:?} counted as that, so the exact LP bound may be higher"));
        }
        break value;
    };
    match &model.doubt {
        Some(doubt) if value > doubt.trusted_cost => {
            let found = if value.is_finite() { format!("has the value {value:?}") } else { "is infeasible".into() };
            search.notes.push(format!("the relaxation {found}, but {}", doubt.note));
            search.raise_bound(doubt.trusted_cost);
        }
        _ if value.is_finite() => search.relaxation = Some(value),
        _ => search.conclude(),
    }
    Ok(())
}
