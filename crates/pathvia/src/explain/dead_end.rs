//! Looks for one requirement behind a node that a path would have to pass twice, by dominators.

use super::obstacle::{Obstacle, Requirement};
use crate::Query;
use crate::control::Control;
use crate::digraph::Node;
use crate::engine::Engine;
use crate::prepared::{Streets, TurnAutomaton};
use crate::reduce::DominatorTree;
use crate::requirements::Requirements;
use crate::translate::{Branch, Region, Translation};

/// Turn rules are left out: a gate of all walks is one of those that obey them.
pub(super) fn find(
    engine: &Engine<'_>,
    query: &Query,
    requirements: &[Requirement],
    control: &Control,
) -> Option<Obstacle> {
    let has_free_ends = query.has_free_start() || !query.to_one_of.is_empty();
    if query.lets_nodes_repeat() || has_free_ends || control.should_stop() {
        return None;
    }
    // With revisits allowed, a walk may pass through its own ends, so they can be gates too.
    let walk = Query { revisit: true, ordered: false, ..engine.requirements.query.clone() };
    let topology = engine.graph.topology();
    let demands = Requirements::new(topology, &walk);
    let streets = Streets { topology, automaton: &TurnAutomaton::default() };
    let whole_space = Branch::default();
    let translation =
        Translation::new(streets, &demands, engine.region.as_ref().unwrap_or(&Region::Whole), &whole_space);
    let problem = translation.problem(control)?;
    let reversed = problem.graph.reversed();
    let before = DominatorTree::new(&problem.graph, &reversed, problem.source, control)?;
    let after = DominatorTree::new(&reversed, &problem.graph, problem.target, control)?;

    let edge_groups = translation.edge_groups();
    let is_in_region = |node| !translation.visits_to(&[node]).is_empty();
    let members = |requirement: Requirement| match requirement {
        Requirement::Node(node) => Some(translation.visits_to(&[node])),
        Requirement::Edge(_) | Requirement::EdgeId(_) => Some(edge_groups[requirement.edge_index(query)?].clone()),
        _ => {
            let group = requirement.members(query)?;
            group.iter().all(|&node| is_in_region(node) || demands.avoids(node)).then(|| translation.visits_to(group))
        }
    };
    // A round trip may pass its source twice, but that never comes after a member, since the trip ends at a copy.
    let is_gate =
        |gate: Node, member: Node| gate != member && before.dominates(gate, member) && after.dominates(gate, member);
    let dead_end = |&requirement: &Requirement| {
        let mut members = members(requirement)?;
        members.retain(|&member| before.reaches(member) && after.reaches(member));
        let gates = before.above(*members.first()?).filter(|&gate| members.iter().all(|&member| is_gate(gate, member)));
        Some(Obstacle::DeadEnd { requirement, gate: gates.filter_map(|gate| translation.user_node(gate)).last()? })
    };
    requirements.iter().take_while(|_| !control.should_stop()).find_map(dead_end)
}
