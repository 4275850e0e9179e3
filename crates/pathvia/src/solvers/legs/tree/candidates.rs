//! The variables to which the LP's solution gives a fractional value.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tactics::Tactics;
use crate::digraph::Node;
use crate::job::Job;
use crate::parts::Part;
use crate::problem::Resource;
use crate::solvers::legs::charts::{Chart, Parity};
use crate::solvers::legs::decisions::{BranchVariable, Decisions};
use crate::solvers::legs::flow::{self, Flow};
use crate::solvers::legs::master::{Master, TINY};
use crate::solvers::legs::model::{ClusterId, LegPath, Model};

/// A value nearer than this to 0 or 1 counts as whole.
const INTEGRALITY: f64 = 1e-4;

/// Two legs are branched on first if they pass each other this much each way, and this much in all.
const EACH_WAY: f64 = 0.1;
const BOTH_WAYS: f64 = 0.9;

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub variable: BranchVariable,
    /// How much of the solution each branch rules out: "false" first, then "true".
    pub removed: [f64; 2],
    /// How much more than others of its kind it is expected to do, until it has a record.
    pub promise: f64,
}

impl Candidate {
    fn is_open_crossing(&self) -> bool {
        let [one, other] = self.removed;
        matches!(self.variable, BranchVariable::Passes(_)) && one.min(other) >= EACH_WAY && one + other >= BOTH_WAYS
    }

    fn if_fractional(variable: BranchVariable, value: f64) -> Option<Self> {
        let is_fractional = INTEGRALITY < value && value < 1.0 - INTEGRALITY;
        is_fractional.then_some(Self { variable, removed: [value, 1.0 - value], promise: 1.0 })
    }
}

pub(super) fn candidates(
    model: &Model<'_>,
    tactics: &Tactics,
    master: &Master<'_>,
    decisions: &Decisions<'_>,
    job: &Job<'_>,
) -> Vec<Candidate> {
    let Model { terminals, table, .. } = model;
    let flows = master.flows();
    let mut found = Vec::new();
    for visit in flow::merged(flows.iter().map(|flow| Flow { to: flow.from, ..*flow })) {
        if !terminals.is_alone(visit.from) {
            found.extend(Candidate::if_fractional(BranchVariable::Visits(visit.from), visit.amount));
        }
    }
    if tactics.branches_on_adjacency {
        for link in flow::undirected(terminals, &flows) {
            found.extend(Candidate::if_fractional(BranchVariable::Adjacent(link.from, link.to), link.amount));
        }
    }
    if tactics.always_branches_on_pairs || found.is_empty() {
        for flow in &flows {
            let variable = table.pair_between(flow.from, flow.to).map(BranchVariable::Follows);
            found.extend(variable.and_then(|variable| Candidate::if_fractional(variable, flow.amount)));
        }
    }
    if tactics.branches_on_nodes {
        found.extend(contested_resources(model, master));
    }
    if !model.problem.budgets.is_empty() {
        found.extend(split_legs(model, master));
    }
    if job.uses(Part::SideBranching) {
        found.extend(undecided_passes(model, master));
    }
    // A faulty LP could ignore a decision, and asking again would never end.
    found.retain(|candidate| decisions.all().iter().all(|decision| decision.variable != candidate.variable));
    // Until two legs that are both in the tour know how to pass each other, deciding on a node only moves the crossing.
    if found.iter().any(Candidate::is_open_crossing) {
        found.retain(Candidate::is_open_crossing);
    }
    found
}

/// Charts on which the LP lets two legs pass each other now on one side and now on the other.
fn undecided_passes(model: &Model<'_>, master: &Master<'_>) -> Vec<Candidate> {
    let mut charts: Vec<&Chart> = master.rows().iter().filter_map(|row| row.chart()).collect();
    charts.sort_by_key(|chart| chart.id);
    charts.dedup_by_key(|chart| chart.id);
    let legs: Vec<_> = master.used_legs().collect();
    let candidate = |chart: &Chart| {
        let removed = [Parity::Odd, Parity::Even].map(|first| {
            let barred = legs.iter().filter(|(leg, _)| chart.has_parity(model.graph(), leg, chart.fitting(first)));
            barred.map(|(_, amount)| amount / 2.0).sum::<f64>()
        });
        let is_fractional = removed[0].min(removed[1]) > INTEGRALITY;
        is_fractional.then_some(Candidate { variable: BranchVariable::Passes(chart.id), removed, promise: 1.0 })
    };
    charts.into_iter().filter_map(candidate).collect()
}

/// The LP keeps to a budget by mixing a cheap leg with a thrifty one. For each such mix: of the nodes that spend
/// something and are entered most nearly half the time, the middle one, since a decision there moves the leg furthest.
fn split_legs(model: &Model<'_>, master: &Master<'_>) -> Vec<Candidate> {
    let mut legs: Vec<_> = master.used_legs().filter(|(_, amount)| *amount < 1.0 - INTEGRALITY).collect();
    legs.sort_by_key(|(leg, _)| leg.pair);
    let candidate = |mix: &[(&Arc<LegPath>, f64)]| {
        let cluster = model.cluster_left_by(mix[0].0.pair);
        let mut shares: FxHashMap<Node, f64> = FxHashMap::default();
        for (leg, amount) in legs.iter().filter(|(leg, _)| model.cluster_left_by(leg.pair) == cluster) {
            let entered: FxHashSet<Node> = leg.nodes.iter().copied().collect();
            entered.into_iter().for_each(|node| *shares.entry(node).or_default() += amount);
        }
        let spends = |node: &Node| model.problem.budgets.iter().any(|budget| budget.amounts[*node] > 0.0);
        let is_on_all = |node: &Node| mix.iter().all(|(leg, _)| leg.nodes.contains(node));
        let entered = mix.iter().flat_map(|(leg, _)| leg.nodes.iter().copied());
        let disputed: Vec<Node> = entered.filter(|node| spends(node) && !is_on_all(node)).collect();
        let unevenness = |node: &Node| (shares[node] - 0.5).abs();
        let least = disputed.iter().map(unevenness).reduce(f64::min)?;
        let first_run = disputed.split(|node| unevenness(node) > least + TINY).find(|run| !run.is_empty())?;
        let node = first_run[first_run.len() / 2];
        Candidate::if_fractional(BranchVariable::Enters(cluster, node), shares[&node])
    };
    legs.chunk_by(|a, b| a.0.pair == b.0.pair).filter_map(candidate).collect()
}

/// One leg's use of a resource.
#[derive(Clone, Copy)]
struct Usage {
    resource: Resource,
    cluster: ClusterId,
    node: Node,
    amount: f64,
}

/// Resources that different legs use, or that are used at different nodes. Those with a toll are where the legs press
/// on each other, so the others count only if none of those is contested.
fn contested_resources(model: &Model<'_>, master: &Master<'_>) -> Vec<Candidate> {
    let tolls: FxHashMap<Resource, f64> = master.prices().tolls.into_iter().collect();
    let mean_toll = tolls.values().sum::<f64>() / tolls.len().max(1) as f64;
    let contested_among = |counts: &dyn Fn(&Usage) -> bool| {
        let mut usages = Vec::new();
        for (leg, amount) in master.used_legs() {
            let cluster = model.cluster_left_by(leg.pair);
            let usage = |&node| Some(Usage { resource: model.problem.resources.of(node)?, cluster, node, amount });
            usages.extend(leg.nodes.iter().filter_map(usage).filter(counts));
        }
        usages.sort_by_key(|usage| (usage.resource, usage.cluster, usage.node));
        let candidate = |usages: &[Usage]| {
            let promise = tolls.get(&usages[0].resource).map_or(1.0, |toll| (toll / mean_toll).sqrt());
            Some(Candidate { promise, ..most_even_split(usages)? })
        };
        usages.chunk_by(|a, b| a.resource == b.resource).filter_map(candidate).collect::<Vec<_>>()
    };
    let tolled = contested_among(&|usage| tolls.contains_key(&usage.resource));
    if tolled.is_empty() { contested_among(&|usage| !model.terminals.is_blocked[usage.node]) } else { tolled }
}

/// Of one resource's users, the one whose share is nearest to that of all the others. `None` if there is only one.
fn most_even_split(usages: &[Usage]) -> Option<Candidate> {
    let total = |usages: &[Usage]| usages.iter().map(|usage| usage.amount).sum::<f64>();
    let load = total(usages);
    let users = usages.chunk_by(|a, b| (a.cluster, a.node) == (b.cluster, b.node));
    let shares = users.map(|same| (same[0], total(same))).filter(|(_, share)| load - share > TINY / 2.0);
    let evenness = |share: f64| share * (load - share);
    let (user, share) = shares.max_by(|a, b| evenness(a.1).total_cmp(&evenness(b.1)))?;
    let removed = [share, (load - share).max(1.0 - share)];
    Some(Candidate { variable: BranchVariable::Enters(user.cluster, user.node), removed, promise: 1.0 })
}
