//! Ibaraki's branch and bound on the flow relaxation (1)–(3).
//!
//! With (3), a required node has one arc in and one arc out, so it acts as a sink and a source of one unit each.
//! That is a network problem, whose basic solutions are integral: a path, and perhaps cycles.

use std::sync::Arc;

use super::flow::{Flow, chosen_arcs};
use super::flow_lp::{Fixing, FlowLp, Solved};
use super::objective::Objective;
use super::search::Search;
use crate::classic::models::model::{Model, SOLVABLE_ENTRIES};
use crate::classic::models::q;
use crate::lp::highs::RunStatus;
use crate::{Error, Method};

struct Subproblem {
    fixings: Vec<Fixing>,
    bound: f64,
    /// The arcs not yet fixed of the cycle to branch on.
    branch_arcs: Vec<usize>,
}

/// Why a tree was left unfinished.
enum Halt {
    Stopped,
    TooCoarse,
    NumericalTrouble,
}

pub(super) fn solve(search: &mut Search) -> Result<(), Error> {
    let model = Arc::new(q::model(search.instance, Method::IbarakiBb, SOLVABLE_ENTRIES)?);
    if model.has_impossible_row() {
        search.conclude();
    }
    while !search.is_over() {
        let objective = Objective::new(search);
        let lp = FlowLp::start(Arc::clone(&model), objective.costs.clone(), search.control)?;
        match (Tree { model: &model, objective, lp }).explore(search) {
            Ok(()) => search.conclude(),
            Err(Halt::TooCoarse) => {}
            Err(Halt::Stopped) => break,
            Err(Halt::NumericalTrouble) => {
                search.note_numerical_trouble();
                break;
            }
        }
    }
    Ok(())
}

struct Tree<'a> {
    model: &'a Model,
    objective: Objective,
    lp: FlowLp,
}

impl Tree<'_> {
    /// Depth first, best child first, which needs little memory.
    fn explore(&self, search: &mut Search) -> Result<(), Halt> {
        let mut open = Vec::from_iter(self.evaluate(Vec::new(), search)?);
        while let Some(parent) = open.pop() {
            if search.is_beaten(parent.bound) {
                continue;
            }
            search.raise_bound(open.iter().map(|other| other.bound).fold(parent.bound, f64::min));
            // A path lacks some arc of the cycle. Each child forbids one, and takes those before it so that no
            // path belongs to two children.
            let first_child = open.len();
            for (place, &forbidden) in parent.branch_arcs.iter().enumerate() {
                let taken = parent.branch_arcs[..place].iter().map(|&arc| (arc, true));
                let fixings = parent.fixings.iter().copied().chain(taken).chain([(forbidden, false)]);
                open.extend(self.evaluate(fixings.collect(), search)?);
            }
            open[first_child..].sort_by(|a, b| b.bound.total_cmp(&a.bound));
        }
        Ok(())
    }

    /// Solves a relaxation. `None` if it can hold no better path than the best.
    fn evaluate(&self, fixings: Vec<Fixing>, search: &mut Search) -> Result<Option<Subproblem>, Halt> {
        if search.is_over() {
            return Err(Halt::Stopped);
        }
        let Some(Solved { values, duals, .. }) = self.solve_lp(&fixings, search)? else { return Ok(None) };
        let chosen = chosen_arcs(&values, values.len());
        let Flow { path, cycles } = Flow::new(search.instance, &chosen).ok_or(Halt::NumericalTrouble)?;
        search.offer(path);
        if self.objective.is_too_coarse(search) {
            return Err(Halt::TooCoarse);
        }
        let bound = self.objective.safe_bound(self.dual_bound(&duals, &fixings)).max(0.0);
        if search.is_beaten(bound) {
            return Ok(None);
        }
        let is_free = |arc: &usize| fixings.iter().all(|(fixed, _)| fixed != arc);
        let free_arcs = cycles.into_iter().map(|cycle| cycle.into_iter().filter(is_free).collect::<Vec<_>>());
        let branch_arcs = free_arcs.min_by_key(Vec::len).ok_or(Halt::NumericalTrouble)?;
        Ok(Some(Subproblem { fixings, bound, branch_arcs }))
    }

    /// `None` if the relaxation is infeasible.
    fn solve_lp(&self, fixings: &[Fixing], search: &mut Search) -> Result<Option<Solved>, Halt> {
        let Some(solved) = self.lp.solve(fixings, search.control) else {
            return Err(if search.control.should_stop() { Halt::Stopped } else { Halt::NumericalTrouble });
        };
        search.statistics.tree_nodes += 1;
        search.statistics.lp_iterations += solved.iterations;
        match solved.status {
            RunStatus::Optimal => Ok(Some(solved)),
            RunStatus::Infeasible => Ok(None),
            RunStatus::Stopped => Err(Halt::Stopped),
            RunStatus::Failed => Err(Halt::NumericalTrouble),
        }
    }

    /// The Lagrangian bound. All rows are equations, so it is true for any duals, right or wrong.
    fn dual_bound(&self, duals: &[f64], fixings: &[Fixing]) -> f64 {
        let mut reduced_costs = self.objective.costs.clone();
        let mut bound = 0.0;
        for (row, dual) in self.model.rows.iter().zip(duals) {
            bound += dual * row.right_side;
            for &(arc, coefficient) in self.model.entries(row) {
                reduced_costs[arc] -= dual * coefficient;
            }
        }
        for &(arc, taken) in fixings {
            bound += f64::from(taken) * std::mem::take(&mut reduced_costs[arc]);
        }
        bound + reduced_costs.iter().map(|cost| cost.min(0.0)).sum::<f64>()
    }
}
