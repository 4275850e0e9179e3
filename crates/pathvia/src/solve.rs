//! The one entry point: validate, run a method, verify what it found.

use crate::control::Control;
use crate::engine::{Job, Parts};
use crate::explain::explain;
use crate::ranking::{self, Ranking};
use crate::{Answer, Error, Graph, Method, NodeId, Outcome, Query, Route, Settings, Statistics};

/// A path as a method states it, before verification.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub nodes: Vec<NodeId>,
    pub cost: f64,
}

/// What a method says it has proved.
#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    Optimal(Claim),
    Infeasible,
    Stopped {
        best: Option<Claim>,
        lower_bound: f64,
    },
    #[cfg_attr(not(feature = "highs"), expect(dead_code))]
    Relaxed {
        lower_bound: f64,
    },
}

/// What every method returns.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub verdict: Verdict,
    pub statistics: Statistics,
    pub notes: Vec<String>,
}

/// Answers `query`. Every route in the answer has passed [`verify`](crate::verify).
pub fn solve(graph: &Graph, query: &Query, settings: &Settings) -> Result<Answer, Error> {
    solve_with(graph, query, settings, Parts::default())
}

pub(crate) fn solve_with(graph: &Graph, query: &Query, settings: &Settings, parts: Parts) -> Result<Answer, Error> {
    solve_under(graph, query, settings, parts, &Control::new(settings))
}

pub(crate) fn solve_under(
    graph: &Graph,
    query: &Query,
    settings: &Settings,
    parts: Parts,
    control: &Control,
) -> Result<Answer, Error> {
    query.validate(graph)?;
    settings.validate()?;
    let job = Job::new(graph, settings, control, parts);
    let mut ranking = match settings.method {
        Method::Auto => ranking::best_paths(graph, query, &job),
        _ => Ranking::single(crate::classic::solve(graph, query, settings, control)?),
    };
    let Finding { verdict, mut statistics, notes } = ranking.first;
    let outcome = match verdict {
        Verdict::Optimal(claim) => Outcome::Optimal { route: verified(graph, query, &claim)? },
        Verdict::Infeasible => Outcome::Infeasible { reason: explain(graph, query, &job) },
        Verdict::Stopped { best: Some(claim), lower_bound } => {
            let route = verified(graph, query, &claim)?;
            Outcome::Feasible { lower_bound: lower_bound.max(0.0).min(route.cost), route }
        }
        Verdict::Stopped { best: None, lower_bound } => Outcome::Unknown { lower_bound: lower_bound.max(0.0) },
        Verdict::Relaxed { lower_bound } => Outcome::Relaxed { lower_bound },
    };
    let runners_up =
        ranking.runners_up.drain(..).map(|claim| verified(graph, query, &claim)).collect::<Result<_, _>>()?;
    statistics.elapsed = control.elapsed();
    Ok(Answer { outcome, runners_up, complete: ranking.complete, notes, statistics })
}

fn verified(graph: &Graph, query: &Query, claim: &Claim) -> Result<Route, Error> {
    let route = crate::verify(graph, query, &claim.nodes).map_err(|violation| Error::Internal(violation.message))?;
    // The verifier adds the lengths in its own order, and may find a cheaper parallel edge.
    if route.cost > claim.cost * (1.0 + 1e-10) {
        return Err(Error::Internal(format!("a path said to cost {} costs {}", claim.cost, route.cost)));
    }
    Ok(route)
}
