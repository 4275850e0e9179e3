//! A second path, which fails independently of the first.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{EdgeId, NodeId};

/// What the two paths must not share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Disjoint {
    /// Any edge, or any node but their ends.
    Node,
    /// Any edge. A two-way edge is shared even in opposite directions.
    Edge,
}

/// Asks for a second path between the same ends, at the least total cost. The query's requirements are the first
/// path's; what it avoids and its budgets bind each path.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Backup {
    /// What the two paths must not share.
    pub disjoint: Disjoint,
    /// The second path's own stops, in any order.
    pub via: Vec<NodeId>,
    /// The paths share none of these either.
    pub risk_groups: Option<Arc<RiskGroups>>,
    /// With [`Disjoint::Edge`]: share as few edges as possible, and then cost least.
    pub allow_sharing: bool,
}

impl Backup {
    /// A second path with nothing to visit.
    pub fn new(disjoint: Disjoint) -> Self {
        Self { disjoint, via: Vec::new(), risk_groups: None, allow_sharing: false }
    }
}

/// Sets of edges that fail together, such as the fibres in one duct.
#[derive(Clone, Debug, PartialEq)]
pub struct RiskGroups {
    names: Vec<String>,
    first_of_edge: Vec<usize>,
    memberships: Vec<usize>,
}

impl RiskGroups {
    /// Takes the names of each edge's groups, for every edge of the graph in the order of their indices.
    pub fn new<Names>(names_of_each_edge: impl IntoIterator<Item = Names>) -> Self
    where
        Names: IntoIterator<Item: AsRef<str>>,
    {
        let mut groups = Self { names: Vec::new(), first_of_edge: vec![0], memberships: Vec::new() };
        let mut numbers: FxHashMap<String, usize> = FxHashMap::default();
        for names in names_of_each_edge {
            for name in names {
                let number = *numbers.entry(name.as_ref().into()).or_insert(groups.names.len());
                if number == groups.names.len() {
                    groups.names.push(name.as_ref().into());
                }
                groups.memberships.push(number);
            }
            groups.first_of_edge.push(groups.memberships.len());
        }
        groups
    }

    /// The groups' names, in the order in which they first came.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// An edge's groups, as indices into [`names`](Self::names). Panics on an id from a larger graph.
    pub fn of(&self, edge: EdgeId) -> &[usize] {
        &self.memberships[self.first_of_edge[edge.index()]..self.first_of_edge[edge.index() + 1]]
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.first_of_edge.len() - 1
    }
}
