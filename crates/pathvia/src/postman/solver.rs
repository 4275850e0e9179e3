//! Solves a network: by a T-join or a flow where that is exact, and otherwise by branch and cut.

use super::held_karp::HeldKarp;
use super::models::{Model, OneWay, TwoWay};
use super::network::Network;
use super::order::{Expand, Incumbent};
use super::quotient::Quotient;
use super::rows::Separator;
use super::search::branch_and_cut;
use super::skeleton::Skeleton;
use crate::control::Control;
use crate::finding::Claim;
use crate::job::Job;
use crate::parts::Part;
use crate::problem::{Ending, Resolution};

/// With fewer components, the LP soon gives better bounds and tours than spanning trees and kicks do.
const MANY_COMPONENTS: usize = 1000;

/// Those two take at most one part in this many of the time that is left.
const TREE_TIME_SHARE: u32 = 3;
const KICK_TIME_SHARE: u32 = 2;

/// Kicks come in batches of this many steps for each component, until one saves less than this share of the gap.
const KICK_STEPS: u64 = 1000;
const LEAST_GAIN: f64 = 0.002;

struct Solver<'a> {
    network: &'a Network,
    skeleton: &'a Skeleton,
    job: &'a Job<'a>,
    incumbent: Incumbent<'a>,
    bound: f64,
}

pub(super) fn solve(network: &Network, expand: Expand<'_>, job: &Job<'_>) -> Resolution<Claim> {
    let skeleton = &Skeleton::new(network);
    let mut solver =
        Solver { network, skeleton, job, incumbent: Incumbent::new(network, expand, job), bound: network.task_cost() };
    let searched = solver.run();
    let ending = if solver.is_proved() { Ending::Proved } else { Ending::Stopped };
    let Resolution { lower_bound, ending, statistics, .. } = searched.unwrap_or(Resolution::without_walk(ending));
    Resolution {
        best: solver.incumbent.tour().map(expand),
        lower_bound: lower_bound.max(solver.bound),
        ending,
        statistics,
    }
}

impl Solver<'_> {
    fn is_proved(&self) -> bool {
        self.bound > self.incumbent.cutoff()
    }

    fn raise(&mut self, bound: f64) {
        self.bound = self.bound.max(self.job.precision.round_up(bound));
    }

    /// `None` if the solve is over.
    fn go_on(&self) -> Option<()> {
        let (job, cost) = (self.job, self.incumbent.cost());
        job.report(cost, self.bound, 0);
        self.incumbent.show(self.bound);
        (!(self.is_proved() || job.is_near_enough(cost, self.bound) || job.control.should_stop())).then_some(())
    }

    /// `None` if it ends before the search.
    fn run(&mut self) -> Option<Resolution> {
        let (network, skeleton, job) = (self.network, self.skeleton, self.job);
        let join = job.uses(Part::Matching).then(|| skeleton.join(&[], job.control)).flatten();
        if let Some((_, packing)) = &join {
            self.raise(network.task_cost() + skeleton.join_bound(packing));
        }
        let two_way = TwoWay::new(network, skeleton, job.control);
        let one_way = (!network.is_two_way).then(|| OneWay::new(network, skeleton, job.control));
        // The closing between two hubs is a component of its own, but any T-join reaches it.
        let is_connected = skeleton.component_count <= 1 + usize::from(network.hubs.len() == 2);
        match (&one_way, &join) {
            (Some(one_way), _) if job.uses(Part::Flow) => self.try_flow(one_way)?,
            (None, Some((is_taken, _))) if is_connected => self.try_join(&two_way, is_taken)?,
            _ => {}
        }
        // Tours that ignore directions are a fair start where the tasks are scattered.
        if job.uses(Part::Heuristic) && (network.is_two_way || !is_connected) {
            two_way.offer_rounding(None, &mut self.incumbent);
            self.incumbent.polish();
        }
        self.go_on()?;
        let quotient = Quotient::new(skeleton);
        if skeleton.component_count >= MANY_COMPONENTS || job.parts.is_eager {
            self.span(&quotient)?;
            self.kick()?;
        }
        let model: &dyn Model = one_way.as_ref().map_or(&two_way, |one_way| one_way);
        let separator = Separator::new(skeleton, &quotient, model.edge_columns());
        let first_rows = separator.first_rows(join.as_ref().map(|(_, packing)| packing));
        Some(branch_and_cut(model, &separator, first_rows, &mut self.incumbent, self.bound, job))
    }

    /// Exact if the tasks are connected.
    fn try_join(&mut self, model: &TwoWay<'_>, is_taken: &[bool]) -> Option<()> {
        let edges: Vec<usize> = (0..is_taken.len()).filter(|&edge| is_taken[edge]).collect();
        model.offer_edges(&edges, &mut self.incumbent);
        self.job.count(Part::Matching, self.is_proved().into());
        self.go_on()
    }

    /// Exact if the tasks are connected and each has one mode, and no turn rule binds.
    fn try_flow(&mut self, model: &OneWay<'_>) -> Option<()> {
        model.offer_rounding(None, &mut self.incumbent);
        self.raise(model.flow_bound()?);
        self.job.count(Part::Flow, self.is_proved().into());
        self.go_on()?;
        self.incumbent.polish();
        Some(())
    }

    fn share_of_time(&self, parts: u32) -> Control {
        self.job.control.for_side_work(self.job.control.time_left().map(|left| left / parts))
    }

    fn span(&mut self, quotient: &Quotient) -> Option<()> {
        let (time, task_cost) = (self.share_of_time(TREE_TIME_SHARE), self.network.task_cost());
        for bound in HeldKarp::new(self.skeleton, quotient).take_while(|_| self.job.uses(Part::HeldKarp)) {
            self.job.count(Part::HeldKarp, usize::from(task_cost + bound > self.bound));
            self.raise(task_cost + bound);
            self.go_on()?;
            if time.should_stop() {
                break;
            }
        }
        Some(())
    }

    fn kick(&mut self) -> Option<()> {
        let time = self.share_of_time(KICK_TIME_SHARE);
        while let Some(before) = self.incumbent.cost().filter(|_| !time.should_stop()) {
            self.incumbent.kick(KICK_STEPS * self.skeleton.component_count as u64);
            self.go_on()?;
            if before - self.incumbent.cost()? <= LEAST_GAIN * (before - self.bound) {
                break;
            }
        }
        Some(())
    }
}
