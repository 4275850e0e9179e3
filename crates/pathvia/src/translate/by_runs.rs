//! Builds the problem of a query in which single edges matter, or whose ends are free.
//!
//! Its nodes are the positions that a walk can reach between runs. A run that spends a budget, uses up its edges or is
//! required gets a *midpoint*, which carries that. A pair of paths is one walk through two *layers*, each a copy of
//! the graph; the *hinge* is the first path's end and the backup's start.

use rustc_hash::FxHashMap;

use super::branch::{Branch, BranchRules};
use super::region::Region;
use super::roles::{Layer, Midpoint, Role, Roles};
use super::runs::{Run, Runs};
use crate::control::Control;
use crate::digraph::{DigraphBuilder, Node, OutArc};
use crate::finding::Claim;
use crate::index::IndexVec;
use crate::job::{Job, Sharing};
use crate::prepared::{Position, Streets};
use crate::problem::{Problem, Walk};
use crate::requirements::{Requirements, path_starts};
use crate::topology::Step;
use crate::{Disjoint, NodeId};

/// What an arc stands for.
#[derive(Clone, Copy)]
enum Meaning {
    Nothing,
    StartAt(NodeId),
    /// The run that begins with this step.
    Run(Step),
}

pub(crate) struct RunTranslation<'a> {
    streets: Streets<'a>,
    /// The first path's, and the backup's if there is one.
    layers: Vec<&'a Requirements<'a>>,
    region: &'a Region,
    branch: &'a Branch,
    rules: BranchRules<'a>,
    runs: Runs<'a>,
    sharing: Sharing,
    roles: Roles,
    arcs: IndexVec<Node, Vec<(OutArc, Meaning)>>,
    /// Nodes that one path is required to visit, and the other therefore must not.
    reserved: FxHashMap<NodeId, Layer>,
}

impl<'a> RunTranslation<'a> {
    /// A round trip's start must be fixed, and the branch must have no stretch. `None` if told to stop.
    pub fn new(
        streets: Streets<'a>,
        layers: Vec<&'a Requirements<'a>>,
        region: &'a Region,
        branch: &'a Branch,
        job: &Job<'_>,
    ) -> Option<Self> {
        let query = layers[0].query;
        let mut reserved = FxHashMap::default();
        if query.backup.as_ref().is_some_and(|backup| backup.disjoint == Disjoint::Node) {
            reserved.extend(query.via.iter().map(|&node| (node, Layer::First)));
            reserved.extend(query.backup_stops().map(|node| (node, Layer::Backup)));
        }
        let mut translation = Self {
            streets,
            runs: Runs::new(streets, layers[0], region),
            layers,
            region,
            branch,
            rules: BranchRules::new(branch),
            sharing: job.sharing,
            roles: Roles::new(query),
            arcs: IndexVec::new(),
            reserved,
        };
        translation.explore(job.control)?;
        Some(translation)
    }

    fn requirements(&self, layer: Layer) -> &'a Requirements<'a> {
        self.layers[layer as usize]
    }

    fn explore(&mut self, control: &Control) -> Option<()> {
        while let Some(role) = self.roles.get(self.arcs.next_idx()) {
            if control.should_stop_at(self.arcs.len()) {
                return None;
            }
            let mut arcs = Vec::new();
            match role {
                Role::End => {}
                Role::Outside => self.add_arcs_from_outside(&mut arcs),
                Role::Midpoint(Midpoint { layer, arrival, .. }) => {
                    arcs.extend(self.node_at(layer, arrival).map(|head| (OutArc::new(head, 0.0), Meaning::Nothing)));
                }
                Role::Start | Role::Hinge | Role::Visit(..) => match self.departure(role) {
                    Some((layer, position)) => self.add_arcs_from(layer, position, role == Role::Start, &mut arcs),
                    None => self.add_starts(&mut arcs),
                },
            }
            self.arcs.push(arcs);
        }
        Some(())
    }

    /// Where the runs out of a node begin.
    fn departure(&self, role: Role) -> Option<(Layer, Position)> {
        let at_start = || self.layers[0].query.fixed_start().map(Position::at);
        match role {
            Role::Start => Some((Layer::First, at_start()?)),
            Role::Hinge => Some((Layer::Backup, at_start()?)),
            Role::Visit(layer, position) => Some((layer, position)),
            Role::End | Role::Outside | Role::Midpoint(_) => None,
        }
    }

    fn add_starts(&mut self, arcs: &mut Vec<(OutArc, Meaning)>) {
        let requirements = self.layers[0];
        for start in path_starts(self.streets.topology, requirements.query) {
            if self.branch.allows_start(start) && !requirements.avoids(start) {
                let head = self.node_at(Layer::First, Position::at(start));
                arcs.extend(head.map(|head| (OutArc::new(head, 0.0), Meaning::StartAt(start))));
            }
        }
    }

    fn add_arcs_from(&mut self, layer: Layer, from: Position, is_start: bool, arcs: &mut Vec<(OutArc, Meaning)>) {
        for &step in self.streets.topology.steps_from(from.node) {
            self.add_run(layer, from, step, arcs);
        }
        let requirements = self.requirements(layer);
        let is_empty_trip = is_start && requirements.query.is_round_trip();
        if requirements.may_end_at(from.node) && !is_empty_trip && self.rules.allows(from.node, None) {
            arcs.push((OutArc::new(Roles::END, 0.0), Meaning::Nothing));
        }
    }

    /// Travel outside is free, and a walk comes back with no history, in either layer. That only relaxes the problem.
    fn add_arcs_from_outside(&mut self, arcs: &mut Vec<(OutArc, Meaning)>) {
        let (topology, region) = (self.streets.topology, self.region);
        for head in (0..region.node_count(topology)).map(|number| region.node(Node::new(number))) {
            for &(tail, edge) in topology.steps_into(head).iter().filter(|(tail, _)| region.number_of(*tail).is_none())
            {
                for layer in [Layer::First, Layer::Backup].into_iter().take(self.layers.len()) {
                    self.add_run(layer, Position::at(tail), (head, edge), arcs);
                }
            }
        }
        if self.layers[0].query.listed_ends().is_empty() {
            arcs.push((OutArc::new(Roles::END, 0.0), Meaning::Nothing));
        }
    }

    fn add_run(&mut self, layer: Layer, from: Position, first: Step, arcs: &mut Vec<(OutArc, Meaning)>) {
        let Some(run) = self.runs.follow(self.requirements(layer), from, first) else { return };
        let query = self.layers[0].query;
        let is_affordable = query.budgets.iter().all(|budget| budget.spent_along(run.edges()) <= budget.most());
        // Ranked paths have runs of one step, and no others have a prefix.
        if !(is_affordable && self.rules.allows(from.node, Some(first.0)) && self.keeps_to_risk_groups(layer, &run)) {
            return;
        }
        let Some(end) = self.node_at(layer, run.arrival) else { return };
        let mut midpoint = Midpoint { layer, tail: from.node, first, arrival: run.arrival, is_shared: false };
        let is_charged = query.budgets.iter().any(|budget| budget.spent_along(run.edges()) > 0.0);
        let needs_midpoint = is_charged || self.is_marked(layer, from.node, &run);
        let head = if needs_midpoint { self.roles.midpoint(midpoint, &run, query) } else { end };
        arcs.push((OutArc::new(head, run.length), Meaning::Run(first)));
        if layer == Layer::First {
            return;
        }
        // The backup may take the run without using up its edges.
        midpoint.is_shared = true;
        let (head, charge) = match self.sharing {
            Sharing::Forbidden => return,
            Sharing::Charged(charge) if !is_charged => (end, charge),
            Sharing::Charged(charge) => (self.roles.midpoint(midpoint, &run, query), charge),
            Sharing::Limited(_) => (self.roles.midpoint(midpoint, &run, query), 0.0),
        };
        arcs.push((OutArc::new(head, run.length + charge * run.steps.len() as f64), Meaning::Run(first)));
    }

    fn keeps_to_risk_groups(&self, layer: Layer, run: &Run) -> bool {
        let backup = self.layers[0].query.backup.as_ref();
        let Some(groups) = backup.and_then(|backup| backup.risk_groups.as_ref()) else { return true };
        let barred = &self.branch.restrictions.barred_risk_groups[layer as usize];
        run.edges().flat_map(|edge| groups.of(edge)).all(|group| !barred.contains(group))
    }

    /// Whether the run is required, or could be taken twice although no node stops that.
    fn is_marked(&self, layer: Layer, tail: NodeId, run: &Run) -> bool {
        let query = self.layers[0].query;
        let head = run.arrival.node;
        let may_be_taken_twice = match &query.backup {
            Some(backup) => backup.disjoint == Disjoint::Edge || tail == query.source && Some(head) == query.target,
            None => query.trail || !query.revisit && query.is_round_trip() && [tail, head].contains(&query.source),
        };
        may_be_taken_twice || self.requirements(layer).joins_required_ends(tail, run.steps[0].0)
    }

    /// The node for arriving at a position; `None` if no path may.
    fn node_at(&mut self, layer: Layer, arrival: Position) -> Option<Node> {
        let query = self.layers[0].query;
        let node = arrival.node;
        if !query.lets_nodes_repeat() {
            if query.fixed_end() == Some(node) {
                return Some(self.roles.end_of(layer));
            }
            let is_reserved = self.reserved.get(&node).is_some_and(|&owner| owner != layer);
            if query.fixed_start() == Some(node) || is_reserved {
                return None;
            }
        }
        let is_inside = self.region.number_of(node).is_some();
        Some(self.roles.node_for(if is_inside { Role::Visit(layer, arrival) } else { Role::Outside }))
    }

    pub fn problem(&self) -> Problem {
        let mut builder = DigraphBuilder::new(self.arcs.len(), self.arcs.iter().map(Vec::len).sum());
        for arcs in self.arcs.iter() {
            arcs.iter().for_each(|&(arc, _)| builder.add(arc));
            builder.finish_node();
        }
        let first = self.layers[0];
        let visits = self.roles.visits(first.query);
        let visits_in = |layer| {
            let visits = &visits;
            move |nodes: &[NodeId]| -> Vec<Node> {
                nodes.iter().filter_map(|&node| visits.get(&(layer, node))).flatten().copied().collect()
            }
        };
        let (mut groups, sequence, order) = first.on_nodes(visits_in(Layer::First));
        groups.extend(self.roles.edge_groups(self.streets.topology, first.query));
        if let Some(backup) = self.layers.get(Layer::Backup as usize) {
            groups.extend(backup.on_nodes(visits_in(Layer::Backup)).0);
            groups.push(vec![self.roles.end_of(Layer::First)]);
        }
        let mut problem = Problem {
            graph: builder.build(),
            resources: self.roles.resources(first),
            source: Roles::START,
            target: Roles::END,
            groups,
            sequence,
            order,
            budgets: self.roles.allowances(first.query, self.sharing),
            is_closure: false,
            outside: self.roles.find(Role::Outside),
        };
        problem.drop_implied_groups();
        problem
    }

    /// The user's path, or pair of paths.
    pub fn claim(&self, walk: &Walk) -> Claim {
        let start = self.layers[0].query.fixed_start();
        let empty_path =
            Claim { edges: Some(Vec::new()), ..Claim::along_nodes(start.into_iter().collect(), walk.cost) };
        let mut paths = vec![empty_path; self.layers.len()];
        for ends in walk.nodes.windows(2) {
            let joining = self.arcs[ends[0]].iter().filter(|(arc, _)| arc.head == ends[1]);
            let meaning = joining.min_by(|a, b| a.0.length.total_cmp(&b.0.length)).map(|&(_, meaning)| meaning);
            match (meaning, self.roles.get(ends[0]).and_then(|role| self.departure(role))) {
                (Some(Meaning::StartAt(start)), _) => paths[0].nodes.push(start),
                (Some(Meaning::Run(first)), Some((layer, from))) => {
                    let steps = self.runs.follow(self.requirements(layer), from, first).map(|run| run.steps);
                    let Claim { nodes, edges, .. } = &mut paths[layer as usize];
                    for (node, edge) in steps.into_iter().flatten() {
                        nodes.push(node);
                        edges.get_or_insert_default().push(edge);
                    }
                }
                _ => {}
            }
        }
        let backup = paths.split_off(1).pop().map(Box::new);
        Claim { backup, ..paths.remove(0) }
    }
}
