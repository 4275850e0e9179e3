//! Parts of the space of paths.

use rustc_hash::FxHashMap;

use crate::NodeId;

/// A step to a node, or `None` for ending the path.
pub(crate) type Step = Option<NodeId>;

/// What a part asks of its paths, beyond what the query does.
#[derive(Clone, Debug, Default)]
pub(crate) struct Restrictions {
    /// Of a round trip whose start the query leaves free.
    pub start: Option<NodeId>,
    pub avoided: Vec<NodeId>,
    /// For the first path and for the backup.
    pub barred_risk_groups: [Vec<usize>; 2],
}

/// The paths that begin with `prefix` and go on by none of `excluded`, with those that leave `stretch` early.
#[derive(Clone, Debug, Default)]
pub(crate) struct Branch {
    pub restrictions: Restrictions,
    pub prefix: Vec<NodeId>,
    /// With no prefix, these are starts.
    pub excluded: Vec<Step>,
    /// Nodes that the query does not name, the first of them among `excluded`. A path may follow them after the
    /// prefix, but must not take `last_step` from the last. Its translation is a relaxation: a walk may come back
    /// to those that it followed.
    pub stretch: Vec<NodeId>,
    pub last_step: Step,
}

impl Branch {
    pub fn allows_start(&self, start: NodeId) -> bool {
        self.prefix.first().map_or(!self.excluded.contains(&Some(start)), |&first| first == start)
    }

    /// The step from `stretch[place]` that stays on course.
    pub fn step_after(&self, place: usize) -> Step {
        self.stretch.get(place + 1).copied().or(self.last_step)
    }

    /// Splits off the paths that follow more than `count` nodes of the stretch.
    pub fn split_off(&mut self, count: usize) -> Option<Self> {
        let next = *self.stretch.get(count)?;
        let later = Self {
            restrictions: self.restrictions.clone(),
            prefix: [&self.prefix, &self.stretch[..=count]].concat(),
            excluded: vec![self.step_after(count)],
            stretch: self.stretch[count + 1..].to_vec(),
            last_step: self.last_step,
        };
        self.stretch.truncate(count);
        self.last_step = Some(next);
        Some(later)
    }
}

/// Which steps a [`Branch`] allows.
pub(super) struct BranchRules<'a> {
    branch: &'a Branch,
    place_in_prefix: FxHashMap<NodeId, usize>,
    place_in_stretch: FxHashMap<NodeId, usize>,
}

impl<'a> BranchRules<'a> {
    pub fn new(branch: &'a Branch) -> Self {
        let places = |nodes: &[NodeId]| nodes.iter().copied().zip(0..).collect();
        Self { branch, place_in_prefix: places(&branch.prefix), place_in_stretch: places(&branch.stretch) }
    }

    #[inline]
    pub fn allows(&self, tail: NodeId, next: Step) -> bool {
        if self.branch.prefix.is_empty() {
            return true;
        }
        let place = self.place_in_prefix.get(&tail);
        if let Some(&forced) = place.and_then(|place| self.branch.prefix.get(place + 1)) {
            return next == Some(forced);
        }
        // The prefix's first node is where a round trip ends.
        let reenters_prefix = next.and_then(|next| self.place_in_prefix.get(&next)).is_some_and(|&place| place > 0);
        let is_excluded = place.is_some() && self.branch.excluded.contains(&next);
        !(reenters_prefix || is_excluded)
    }

    /// Whether a path that has followed the stretch up to this place may leave it by this step.
    pub fn allows_leaving(&self, place: usize, next: Step) -> bool {
        let goes_back = next.and_then(|next| self.place_in_stretch.get(&next)).is_some_and(|&earlier| earlier < place);
        next != self.branch.step_after(place) && !goes_back
    }
}
