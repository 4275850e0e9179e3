//! Runs the paper's models and the earlier algorithms, on HiGHS.

mod dreyfus;
mod flow;
mod flow_lp;
mod ibaraki_bb;
mod ibaraki_dp;
mod load;
mod mip;
mod objective;
mod search;
mod separation;
#[cfg(test)]
mod tests;
mod worker;

use super::instance::Instance;
use super::models::model::SOLVABLE_ENTRIES;
use super::models::model_of;
use crate::control::Control;
use crate::finding::Finding;
use crate::{Error, Graph, Method, Query, Settings};
use search::Search;

pub(crate) fn solve(graph: &Graph, query: &Query, settings: &Settings, control: &Control) -> Result<Finding, Error> {
    let method = settings.method;
    let instance = Instance::new(graph, query, method)?;
    let mut search = Search::new(&instance, settings, control);
    match method {
        _ if control.should_stop() => {}
        Method::IbarakiDp => ibaraki_dp::solve(&mut search)?,
        Method::IbarakiBb => ibaraki_bb::solve(&mut search)?,
        Method::Dreyfus => dreyfus::solve(&mut search)?,
        _ if settings.relax => mip::relax(model_of(&instance, settings, SOLVABLE_ENTRIES)?, &mut search)?,
        _ => mip::solve(model_of(&instance, settings, SOLVABLE_ENTRIES)?, &mut search)?,
    }
    Ok(search.into_finding())
}
