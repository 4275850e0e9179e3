//! Rules on taking several nodes in a row.

use std::collections::BTreeMap;
use std::ops::Bound;

use crate::{Error, MAX_LENGTH, NodeId};

/// Forbidden turns and turn costs, for [`Graph::set_turns`](crate::Graph::set_turns).
///
/// A turn is three or more nodes in a row. Every turn that a path takes counts, also where they overlap. A round trip
/// makes no turn at its start.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Turns {
    /// `None` is forbidden.
    costs: BTreeMap<Vec<NodeId>, Option<f64>>,
    limits_u_turns: bool,
}

impl Turns {
    /// No rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// No path may take these nodes in a row, whatever was or will be charged for that.
    pub fn forbid(&mut self, nodes: &[NodeId]) -> Result<(), Error> {
        *self.entry(nodes)? = None;
        Ok(())
    }

    /// Taking these nodes in a row costs this much more.
    pub fn charge(&mut self, nodes: &[NodeId], cost: f64) -> Result<(), Error> {
        if !(0.0..=MAX_LENGTH).contains(&cost) {
            return Err(Error::InvalidLength(cost));
        }
        match self.entry(nodes)? {
            Some(total) if *total + cost > MAX_LENGTH => return Err(Error::InvalidLength(*total + cost)),
            Some(total) => *total += cost,
            None => {}
        }
        Ok(())
    }

    fn entry(&mut self, nodes: &[NodeId]) -> Result<&mut Option<f64>, Error> {
        if nodes.len() < 3 {
            return Err(Error::InvalidQuery(format!("a turn has at least three nodes, not {}", nodes.len())));
        }
        Ok(self.costs.entry(nodes.to_vec()).or_insert(Some(0.0)))
    }

    /// Lets a path go straight back to the node that it came from only where a driver would: at a required node or a
    /// member of a group, after a step between the ends of a required edge, and where no edge leads anywhere else.
    /// Forbidden turns stay forbidden there.
    pub fn limit_u_turns(&mut self) {
        self.limits_u_turns = true;
    }

    /// Whether [`limit_u_turns`](Self::limit_u_turns) was called.
    pub fn limits_u_turns(&self) -> bool {
        self.limits_u_turns
    }

    /// Whether there is no rule at all, not even the limit on U-turns.
    pub fn is_empty(&self) -> bool {
        self.costs.is_empty() && !self.limits_u_turns
    }

    /// Each turn's nodes and cost, sorted. A cost of `None` is forbidden.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&[NodeId], Option<f64>)> {
        self.costs.iter().map(|(nodes, &cost)| (nodes.as_slice(), cost))
    }

    pub(crate) fn without_costs(&self) -> Self {
        let forbidden = self.costs.iter().filter(|(_, cost)| cost.is_none());
        Self { costs: forbidden.map(|(nodes, _)| (nodes.clone(), None)).collect(), ..*self }
    }

    pub(crate) fn starting_with<'a>(
        &'a self,
        nodes: &'a [NodeId],
    ) -> impl Iterator<Item = (&'a [NodeId], Option<f64>)> {
        let later = self.costs.range::<[NodeId], _>((Bound::Included(nodes), Bound::Unbounded));
        later.take_while(move |(turn, _)| turn.starts_with(nodes)).map(|(turn, &cost)| (turn.as_slice(), cost))
    }
}
