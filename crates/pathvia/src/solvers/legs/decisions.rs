//! Branching decisions, and what they allow at one node of the search tree.

use std::sync::Arc;

use super::charts::{Chart, ChartId, ChartStore, Parity};
use super::model::{ClusterId, Model, PairId, TerminalId};
use crate::digraph::Node;
use crate::index::{IndexVec, index_vec};

/// Each waypoint can double the search for a leg. Ignoring further ones only relaxes the node.
pub(super) const MOST_WAYPOINTS: usize = 6;

/// A statement about the tour. Each tour makes it true or false, so the two branches lose none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum BranchVariable {
    /// The tour visits this terminal.
    Visits(TerminalId),
    /// The tour has a leg of this pair.
    Follows(PairId),
    /// These clusters are next to each other, either way round. The lower comes first.
    Adjacent(ClusterId, ClusterId),
    /// The leg out of this cluster enters this node. If it does, the node's resource, if any, has no other use.
    Enters(ClusterId, Node),
    /// One of the chart's two legs stays on it, with the parity that fits an odd first leg. The other must then fit
    /// too. So either way, one of the two ways for them to pass each other is ruled out for both.
    Passes(ChartId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Decision {
    pub variable: BranchVariable,
    pub value: bool,
}

/// A decision on [`BranchVariable::Enters`].
#[derive(Clone, Copy)]
pub(super) struct NodeDecision {
    pub cluster: ClusterId,
    pub node: Node,
    pub is_entered: bool,
    has_resource: bool,
}

impl NodeDecision {
    /// Whether the leg out of `cluster` must stay off `copy`, which uses the same resource as the decided node.
    pub fn closes(&self, cluster: ClusterId, copy: Node) -> bool {
        let is_the_decided_entry = cluster == self.cluster && copy == self.node;
        if self.is_entered { self.has_resource && !is_the_decided_entry } else { is_the_decided_entry }
    }
}

pub(super) struct Decisions<'a> {
    model: &'a Model<'a>,
    charts: &'a ChartStore,
    stack: Vec<Decision>,
    /// How many decisions close each pair, and each terminal.
    pair_closings: IndexVec<PairId, u8>,
    terminal_closings: IndexVec<TerminalId, u32>,
    /// The pair that must leave, or enter, each cluster.
    leaving: IndexVec<ClusterId, Option<PairId>>,
    entering: IndexVec<ClusterId, Option<PairId>>,
    on_nodes: Vec<NodeDecision>,
    waypoints: Vec<(ClusterId, Node)>,
    adjacent: Vec<(ClusterId, ClusterId)>,
    barred_parities: Vec<(Arc<Chart>, [Parity; 2])>,
}

impl<'a> Decisions<'a> {
    pub fn new(model: &'a Model<'a>, charts: &'a ChartStore) -> Self {
        Self {
            model,
            charts,
            barred_parities: Vec::new(),
            stack: Vec::new(),
            pair_closings: index_vec![0; model.table.pair_count()],
            terminal_closings: model.terminals.for_each_terminal(0),
            leaving: model.terminals.for_each_cluster(None),
            entering: model.terminals.for_each_cluster(None),
            on_nodes: Vec::new(),
            waypoints: Vec::new(),
            adjacent: Vec::new(),
        }
    }

    pub fn all(&self) -> &[Decision] {
        &self.stack
    }

    pub fn is_root(&self) -> bool {
        self.stack.is_empty()
    }

    pub fn replace(&mut self, decisions: &[Decision]) {
        self.truncate(0);
        decisions.iter().for_each(|&decision| self.push(decision));
    }

    pub fn truncate(&mut self, depth: usize) {
        while self.stack.len() > depth {
            self.pop();
        }
    }

    pub fn push(&mut self, decision: Decision) {
        self.stack.push(decision);
        self.closed_terminals(decision).for_each(|terminal| self.terminal_closings[terminal] += 1);
        self.closed_pairs(decision).into_iter().for_each(|pair| self.pair_closings[pair] += 1);
        match (decision.variable, decision.value) {
            (BranchVariable::Follows(pair), true) => self.set_only_pair(pair, Some(pair)),
            (BranchVariable::Adjacent(first, second), true) => self.adjacent.push((first, second)),
            (BranchVariable::Passes(chart), is_odd) => {
                let chart = self.charts.get(chart);
                let barred = chart.fitting(Parity::Odd.flipped_if(is_odd));
                self.barred_parities.push((chart, barred));
            }
            (BranchVariable::Enters(cluster, node), is_entered) => {
                let has_resource = self.model.problem.resources.of(node).is_some();
                self.on_nodes.push(NodeDecision { cluster, node, is_entered, has_resource });
                if is_entered && self.waypoints.iter().filter(|(other, _)| *other == cluster).count() < MOST_WAYPOINTS {
                    self.waypoints.push((cluster, node));
                }
            }
            _ => {}
        }
    }

    pub fn pop(&mut self) {
        let Some(decision) = self.stack.pop() else { return };
        self.closed_terminals(decision).for_each(|terminal| self.terminal_closings[terminal] -= 1);
        self.closed_pairs(decision).into_iter().for_each(|pair| self.pair_closings[pair] -= 1);
        match (decision.variable, decision.value) {
            (BranchVariable::Follows(pair), true) => self.set_only_pair(pair, None),
            (BranchVariable::Adjacent(..), true) => drop(self.adjacent.pop()),
            (BranchVariable::Passes(_), _) => drop(self.barred_parities.pop()),
            (BranchVariable::Enters(cluster, node), is_entered) => {
                self.on_nodes.pop();
                self.waypoints.pop_if(|last| is_entered && *last == (cluster, node));
            }
            _ => {}
        }
    }

    /// Visiting a terminal closes the rest of its cluster; not visiting it closes itself.
    fn closed_terminals(&self, decision: Decision) -> impl Iterator<Item = TerminalId> + use<'a> {
        let terminals = &self.model.terminals;
        let decided = if let BranchVariable::Visits(terminal) = decision.variable { Some(terminal) } else { None };
        decided.into_iter().flat_map(move |terminal| {
            let members = terminals.members(terminals.cluster_of(terminal));
            members.filter(move |&member| (member == terminal) != decision.value)
        })
    }

    fn closed_pairs(&self, decision: Decision) -> Vec<PairId> {
        let Model { terminals, table, .. } = self.model;
        let mut pairs = Vec::new();
        match (decision.variable, decision.value) {
            (BranchVariable::Follows(pair), false) => pairs.push(pair),
            (BranchVariable::Adjacent(first, second), false) => {
                for one in terminals.members(first) {
                    for other in terminals.members(second) {
                        pairs.extend(table.pair_between(one, other));
                        pairs.extend(table.pair_between(other, one));
                    }
                }
            }
            _ => {}
        }
        pairs
    }

    fn set_only_pair(&mut self, pair: PairId, only: Option<PairId>) {
        let Model { terminals, table, .. } = self.model;
        let ends = table.pair(pair);
        self.leaving[terminals.cluster_of(ends.from)] = only;
        self.entering[terminals.cluster_of(ends.to)] = only;
    }

    /// `from` and `to` are the pair's ends, which callers have at hand.
    #[inline]
    pub fn allows(&self, pair: PairId, from: TerminalId, to: TerminalId) -> bool {
        let terminals = &self.model.terminals;
        self.pair_closings[pair] == 0
            && self.terminal_closings[from] == 0
            && self.terminal_closings[to] == 0
            && self.leaving[terminals.cluster_of(from)].is_none_or(|only| only == pair)
            && self.entering[terminals.cluster_of(to)].is_none_or(|only| only == pair)
    }

    pub fn on_nodes(&self) -> &[NodeDecision] {
        &self.on_nodes
    }

    /// The nodes whose resources one leg is decided to use, each with the cluster that the leg leaves.
    pub fn taken_nodes(&self) -> impl Iterator<Item = (ClusterId, Node)> + '_ {
        let taken = self.on_nodes.iter().filter(|decision| decision.is_entered && decision.has_resource);
        taken.map(|decision| (decision.cluster, decision.node))
    }

    pub fn must_enter(&self, cluster: ClusterId, node: Node) -> bool {
        self.on_nodes.iter().any(|decision| decision.is_entered && (decision.cluster, decision.node) == (cluster, node))
    }

    pub fn nodes_closed_to(&self, cluster: ClusterId) -> impl Iterator<Item = Node> + '_ {
        self.on_nodes.iter().flat_map(move |decision| {
            self.model.problem.resources.copies(decision.node).filter(move |&copy| decision.closes(cluster, copy))
        })
    }

    /// The nodes that legs are made to enter: for each leg, the first few that it was decided to.
    pub fn waypoints(&self) -> &[(ClusterId, Node)] {
        &self.waypoints
    }

    /// Sorted.
    pub fn waypoints_of(&self, cluster: ClusterId) -> Vec<Node> {
        let own = self.waypoints.iter().filter(|(owner, _)| *owner == cluster);
        let mut nodes: Vec<Node> = own.map(|&(_, node)| node).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// For some charts, the parity that each of the two legs must not have.
    pub fn barred_parities(&self) -> &[(Arc<Chart>, [Parity; 2])] {
        &self.barred_parities
    }

    /// Clusters that must be adjacent. The master enforces this with a row.
    pub fn adjacent(&self) -> &[(ClusterId, ClusterId)] {
        &self.adjacent
    }

    /// The pair that must leave `cluster`, if that is decided.
    pub fn leaving(&self, cluster: ClusterId) -> Option<PairId> {
        self.leaving[cluster]
    }
}
