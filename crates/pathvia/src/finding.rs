//! What a method says it has found, before verification.

use crate::{EdgeId, NodeId, Statistics};

/// A path as a method states it.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub nodes: Vec<NodeId>,
    /// With the backup's.
    pub cost: f64,
    /// If `None`, the verifier picks them.
    pub edges: Option<Vec<EdgeId>>,
    pub backup: Option<Box<Claim>>,
}

impl Claim {
    pub fn along_nodes(nodes: Vec<NodeId>, cost: f64) -> Self {
        Self { nodes, cost, edges: None, backup: None }
    }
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
