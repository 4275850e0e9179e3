//! Reads walks off the LP, and settles a node without the LP when that gives no guidance.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::search::Search;
use crate::digraph::Node;
use crate::problem::{Ending, Fault};
use crate::solvers::legs::decisions::{BranchVariable, Decisions};
use crate::solvers::legs::master::Master;
use crate::solvers::legs::model::{ClusterId, LegPath, Model, PairId, TerminalId};
use crate::solvers::legs::searches::AStar;

/// Offers the LP's solution if its legs make one tour.
pub(super) fn offer_if_tour(search: &Search<'_>, master: &Master<'_>) {
    let model = search.model;
    let mut leaving = model.terminals.for_each_cluster(None);
    for (leg, _) in master.used_legs() {
        let chosen: &mut &Arc<LegPath> = leaving[model.cluster_left_by(leg.pair)].get_or_insert(leg);
        if chosen.pair != leg.pair {
            return;
        }
        if leg.cost < chosen.cost {
            *chosen = leg;
        }
    }
    let Some(order) = tour_order(model, |cluster| Some(leaving[cluster]?.pair)) else { return };
    let legs = order.iter().filter_map(|&pair| leaving[model.cluster_left_by(pair)]);
    let tour: Vec<_> = legs.map(|leg| model.without_loops(leg)).collect();
    // A fault only means that the LP needs more rows.
    let _ = search.incumbent.offer(model.walk(&tour));
}

/// The pairs from the depot on, if the pair that leaves each cluster makes them one tour.
fn tour_order(model: &Model<'_>, leaving: impl Fn(ClusterId) -> Option<PairId>) -> Option<Vec<PairId>> {
    let mut order = Vec::new();
    let mut terminal = TerminalId::DEPOT;
    for _ in model.terminals.clusters() {
        let pair = leaving(model.terminals.cluster_of(terminal))?;
        let is_back_early = terminal == TerminalId::DEPOT && !order.is_empty();
        if model.table.pair(pair).from != terminal || is_back_early {
            return None;
        }
        order.push(pair);
        terminal = model.table.pair(pair).to;
    }
    (terminal == TerminalId::DEPOT).then_some(order)
}

pub(super) enum Leaf {
    Settled,
    Open(BranchVariable),
    /// The whole search must end, with this node still open.
    Ended(Ending),
}

/// Makes progress with no trust in the LP: fixes the tour pair by pair, then takes each pair's cheapest
/// allowed leg. If those neither clash nor pass a budget, they are the node's best walk. This alone is a complete search, so
/// an LP that fails or lacks precision costs time but never the answer.
pub(super) fn settle_without_lp(
    search: &Search<'_>,
    decisions: &Decisions<'_>,
    master: &Master<'_>,
    a_star: &mut AStar<'_>,
) -> Leaf {
    let Search { model, incumbent, .. } = search;
    let pairs = match decided_tour(search, decisions, master) {
        Ok(pairs) => pairs,
        Err(leaf) => return leaf,
    };
    let mut tour = Vec::new();
    for pair in pairs {
        let closed: FxHashSet<_> = decisions.nodes_closed_to(model.cluster_left_by(pair)).collect();
        let toll = |node| if closed.contains(&node) { f64::INFINITY } else { 0.0 };
        let found = a_star.find(pair, f64::INFINITY, &[], toll);
        match found.leg {
            Some(leg) => tour.push(leg),
            None if found.floor.is_finite() => return Leaf::Ended(Ending::Stopped),
            None => return Leaf::Settled,
        }
    }
    let walk = model.walk(&tour);
    if incumbent.cuts_off(walk.cost) {
        return Leaf::Settled;
    }
    match incumbent.offer(walk) {
        Ok(_) => Leaf::Settled,
        Err(Fault::Overuse { place }) => {
            // The source is at place 0, and no leg enters it.
            let entry = tour.iter().flat_map(|leg| entries_of(model, leg)).nth(place - 1);
            entry.map_or(Leaf::Ended(Ending::Stopped), |(cluster, node)| {
                Leaf::Open(BranchVariable::Enters(cluster, node))
            })
        }
        // If the legs must enter every node that spends it, so must all others that the decisions allow.
        Err(Fault::OverBudget(index)) => {
            let amounts = &model.problem.budgets[index].amounts;
            let mut entries =
                tour.iter().flat_map(|leg| entries_of(model, leg)).filter(|&(_, node)| amounts[node] > 0.0);
            let open = entries.find(|&(cluster, node)| !decisions.must_enter(cluster, node));
            open.map_or(Leaf::Settled, |(cluster, node)| Leaf::Open(BranchVariable::Enters(cluster, node)))
        }
        Err(Fault::Outside) => Leaf::Ended(Ending::LeftRegion),
        // A tour of the terminals meets every requirement. If it did not, giving up would still be true.
        Err(Fault::Unmet) => Leaf::Ended(Ending::Stopped),
    }
}

fn entries_of<'a>(model: &Model<'_>, leg: &'a LegPath) -> impl Iterator<Item = (ClusterId, Node)> + use<'a> {
    let cluster = model.cluster_left_by(leg.pair);
    leg.nodes.iter().map(move |&node| (cluster, node))
}

/// The tour's pairs from the depot on, if the decisions fix them all.
fn decided_tour(search: &Search<'_>, decisions: &Decisions<'_>, master: &Master<'_>) -> Result<Vec<PairId>, Leaf> {
    let Model { problem, terminals, table, .. } = search.model;
    let in_use: FxHashSet<PairId> = master.used_legs().map(|(leg, _)| leg.pair).collect();
    let mut is_visited = terminals.for_each_cluster(false);
    let mut pairs = Vec::new();
    let mut from = TerminalId::DEPOT;
    let mut cost = 0.0;
    while pairs.len() < terminals.cluster_count() {
        is_visited[terminals.cluster_of(from)] = true;
        let is_last = pairs.len() + 1 == terminals.cluster_count();
        let mut must_wait = terminals.for_each_cluster(false);
        for &(first, second) in &problem.order.pairs {
            must_wait[terminals.of_ordered_stop(second)] |= !is_visited[terminals.of_ordered_stop(first)];
        }
        let continues = |&pair: &PairId| {
            let to = table.pair(pair).to;
            let is_next = if to == TerminalId::DEPOT { is_last } else { !is_visited[terminals.cluster_of(to)] };
            is_next && !must_wait[terminals.cluster_of(to)] && decisions.allows(pair, from, to)
        };
        let preference = |&pair: &PairId| (!in_use.contains(&pair), table.pair(pair).distance.to_bits());
        let pair = table.pairs_from(from).filter(continues).min_by_key(preference).ok_or(Leaf::Settled)?;
        if decisions.leaving(terminals.cluster_of(from)).is_none() {
            return Err(Leaf::Open(BranchVariable::Follows(pair)));
        }
        pairs.push(pair);
        from = table.pair(pair).to;
        cost += table.pair(pair).distance;
        if search.incumbent.cuts_off(cost) {
            return Err(Leaf::Settled);
        }
    }
    Ok(pairs)
}
