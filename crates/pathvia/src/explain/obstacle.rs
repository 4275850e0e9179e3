//! What rules out every path.

use crate::{Cause, NodeId};

/// One thing that a query demands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Requirement {
    Node(NodeId),
    /// An index into `Query::one_of`.
    Group(usize),
    /// An index into `Query::via_edges`.
    Edge(usize),
}

pub(super) enum Obstacle {
    /// Nothing leads from the start to the end.
    NoWay,
    /// Each of these alone is enough.
    CutOff {
        unreached: Vec<Requirement>,
        trapped: Vec<Requirement>,
    },
    DeadEnd {
        requirement: Requirement,
        gate: NodeId,
    },
    Conflict(Vec<Requirement>),
}

impl Obstacle {
    pub fn cause(&self) -> Cause {
        match self {
            Self::CutOff { unreached, .. } if unreached.is_empty() => Cause::NoWayOut,
            Self::NoWay | Self::CutOff { .. } => Cause::Unreachable,
            Self::DeadEnd { .. } => Cause::DeadEnd,
            Self::Conflict(_) => Cause::Conflict,
        }
    }

    pub fn requirements(self) -> Vec<Requirement> {
        match self {
            Self::NoWay => Vec::new(),
            Self::CutOff { unreached, trapped } => [unreached, trapped].concat(),
            Self::DeadEnd { requirement, .. } => vec![requirement],
            Self::Conflict(requirements) => requirements,
        }
    }
}
