//! The steps of a sweep. Each places one node, and decides its links to the nodes before it.
//!
//! A node holds a *slot* of the state while it is in the frontier. A group or a shared resource holds a *flag* from
//! when its first node is placed until its last one has left.

use super::network::{Network, Rank};
use super::penalties::{Choice, Penalties};
use crate::digraph::Node;
use crate::index::IndexVec;

pub(super) type Slot = u8;
pub(super) const SLOTS: usize = 20;

/// Stands for the hub, which needs no state.
pub(super) const HUB: Slot = SLOTS as Slot;

pub(super) type Flags = u32;

/// The source and the target are joined, so no more links may be taken.
pub(super) const COMPLETE: Flags = 1;

/// Some fragment is finished at the hub, so the source and the target must both lead there.
pub(super) const THROUGH_HUB: Flags = 2;

/// A frontier node, as of the end of a step.
#[derive(Clone, Copy, Default)]
pub(super) struct Occupant {
    pub is_required: bool,
    pub rank: Rank,
    pub visit: Choice,
    /// The flags that a visit sets, and those of them that must be clear before.
    pub sets: Flags,
    pub excludes: Flags,
    /// What the links of later steps can still do for it.
    pub can_be_entered: bool,
    pub can_be_left: bool,
    pub can_be_passed: bool,
}

#[derive(Clone, Copy)]
pub(super) struct StepLink {
    /// Among the network's links.
    pub index: usize,
    pub tail: Slot,
    pub head: Slot,
    pub length: f64,
    pub choice: Choice,
}

pub(super) struct Step {
    pub node: Node,
    pub slot: Slot,
    pub links: Vec<StepLink>,
    pub occupants: [Occupant; SLOTS],
    /// The slots of the node and its neighbours, whose prospects change.
    pub affected: Vec<Slot>,
    /// The flags that are given up after this step, and those of them that must be set by then.
    pub expiring: Flags,
    pub due: Flags,
}

/// `None` if the slots or the flags run out.
pub(super) fn steps(network: &Network<'_>, order: &[Node], penalties: &Penalties) -> Option<Vec<Step>> {
    let graph = &network.problem.graph;
    // The hub counts as placed from the start.
    let mut places = graph.for_each_node(0);
    order.iter().enumerate().for_each(|(place, &node)| places[node] = place);
    let last_place =
        |node: Node| network.neighbours(node).map(|(_, other)| places[other]).fold(places[node], usize::max);
    let last_places: IndexVec<Node, usize> = graph.nodes().map(last_place).collect();
    let flags = FlagPlan::new(network, &places, &last_places)?;

    let mut slots = graph.for_each_node(HUB);
    let mut holders: [Option<Node>; SLOTS] = [None; SLOTS];
    let mut occupants = [Occupant::default(); SLOTS];
    let mut steps = Vec::with_capacity(order.len());
    for (place, &node) in order.iter().enumerate() {
        let slot = holders.iter().position(|holder| holder.is_none_or(|holder| last_places[holder] < place))?;
        (holders[slot], slots[node]) = (Some(node), slot as Slot);
        let earlier = network.neighbours(node).filter(|&(_, other)| places[other] <= place);
        let mut affected: Vec<Node> = earlier.clone().map(|(_, other)| other).chain([node]).collect();
        affected.retain(|&node| Some(node) != network.hub);
        affected.sort_unstable();
        affected.dedup();
        for &node in &affected {
            let later: Vec<_> = network.neighbours(node).filter(|&(_, other)| places[other] > place).collect();
            occupants[usize::from(slots[node])] = occupant(network, node, &later, &flags, penalties);
        }
        let links = earlier.map(|(index, _)| {
            let link = network.links[index];
            let choice = penalties.of_link(index);
            StepLink { index, tail: slots[link.tail], head: slots[link.head], length: link.length, choice }
        });
        steps.push(Step {
            node,
            slot: slot as Slot,
            links: links.collect(),
            occupants,
            affected: affected.iter().map(|&node| slots[node]).collect(),
            expiring: flags.expiring[place],
            due: flags.due[place],
        });
    }
    Some(steps)
}

/// `later` has the node's links that are still undecided, with their far ends.
fn occupant(
    network: &Network<'_>,
    node: Node,
    later: &[(usize, Node)],
    flags: &FlagPlan,
    penalties: &Penalties,
) -> Occupant {
    let far_ends = |enters: bool| {
        let serves = move |index: usize| !network.is_directed || (network.links[index].head == node) == enters;
        later.iter().filter(move |&&(index, _)| serves(index)).map(|&(_, other)| other)
    };
    let is_required = network.is_required[node];
    Occupant {
        is_required,
        rank: network.ranks[node],
        visit: if is_required { Choice::default() } else { penalties.of_visit(node) },
        sets: flags.sets[node],
        excludes: flags.excludes[node],
        can_be_entered: far_ends(true).next().is_some(),
        can_be_left: far_ends(false).next().is_some(),
        can_be_passed: far_ends(true).any(|before| far_ends(false).any(|after| after != before)),
    }
}

struct FlagPlan {
    sets: IndexVec<Node, Flags>,
    excludes: IndexVec<Node, Flags>,
    /// By step.
    expiring: Vec<Flags>,
    due: Vec<Flags>,
}

impl FlagPlan {
    fn new(network: &Network<'_>, places: &IndexVec<Node, usize>, last_places: &IndexVec<Node, usize>) -> Option<Self> {
        let groups = network.groups.iter().map(|&nodes| (nodes, true));
        let mut sets: Vec<_> = groups.chain(network.rivals.iter().map(|nodes| (&nodes[..], false))).collect();
        let first_place = |nodes: &[Node]| nodes.iter().map(|&node| places[node]).min();
        sets.sort_by_cached_key(|&(nodes, _)| first_place(nodes));
        let none = network.problem.graph.for_each_node(0);
        let mut plan =
            Self { sets: none.clone(), excludes: none, expiring: vec![0; places.len()], due: vec![0; places.len()] };
        let mut free_from = [0; Flags::BITS as usize];
        for (nodes, is_group) in sets {
            let (first, last) = (first_place(nodes)?, nodes.iter().map(|&node| last_places[node]).max()?);
            let bit = (0..free_from.len()).find(|&bit| 1 << bit > THROUGH_HUB && free_from[bit] <= first)?;
            free_from[bit] = last + 1;
            let flag: Flags = 1 << bit;
            plan.expiring[last] |= flag;
            nodes.iter().for_each(|&node| plan.sets[node] |= flag);
            if is_group {
                plan.due[last] |= flag;
            } else {
                nodes.iter().for_each(|&node| plan.excludes[node] |= flag);
            }
        }
        Some(plan)
    }
}
