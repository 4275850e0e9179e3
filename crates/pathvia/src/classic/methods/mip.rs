//! Solves one of the paper's models, or its LP relaxation.

use std::sync::Arc;

use super::flow::{Flow, chosen_arcs};
use super::objective::Objective;
use super::search::Search;
use super::worker;
use crate::Error;
use crate::classic::models::model::Model;
use crate::classic::models::q;
use crate::lp::highs::RunStatus;

/// Solves the MIP, cuts off the cycles of its solution, and repeats. That loop is the method `q`. Q2 and Q3 need one
/// round, unless a cycle slips through HiGHS's tolerances.
pub(super) fn solve(model: Model, search: &mut Search) -> Result<(), Error> {
    let instance = search.instance;
    search.notes.extend_from_slice(&model.notes);
    let mut model = Arc::new(model);
    while !search.is_over() {
        let objective = Objective::new(search);
        let run = worker::run(&model, &objective, search)?;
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
            search.statistics.cut_rounds += 1;
            cycles.iter().for_each(|cycle| q::cut_off(cycle, instance, Arc::make_mut(&mut model)));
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
        let run = worker::run(&model, &objective, search)?;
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
