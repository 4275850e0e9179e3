//! Turn restrictions: which bind a traveller, and the sequences of nodes that they forbid.

use std::collections::{BTreeMap, HashMap};

use pathvia::{Graph, NodeId};

use super::access::modes;
use super::element::{Kind, Member, Role, Tags};
use crate::limits::{self, MAX_EDGES};
use crate::{Profile, ReadError};

/// Real restrictions have a handful of members, and the work grows with the square of their number.
const MOST_MEMBERS: usize = 50;

/// What a relation means for one profile.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    /// `no_*`: the manoeuvre is forbidden.
    No,
    /// `only_*`: whoever begins the manoeuvre must finish it.
    Only,
    /// It holds at some times only.
    Conditional,
    Unknown,
}

impl Rule {
    /// `None` if the relation is no turn restriction, or is for other travellers.
    fn of(profile: Profile, tags: Tags<'_>) -> Option<Self> {
        let modes = modes(profile);
        let kind = tags.get("type")?;
        if kind != "restriction" && !modes.contains(&kind.strip_prefix("restriction:")?) {
            return None;
        }
        // An exception for a mode also lifts what is said of any broader one.
        let exceptions = tags.get("except").unwrap_or_default();
        let excepted = modes.iter().position(|mode| exceptions.split([';', ',']).any(|named| named.trim() == *mode));
        let keys = modes[..excepted.unwrap_or(modes.len())].iter().map(|mode| format!("restriction:{mode}"));
        let keys: Vec<_> = keys.chain(excepted.is_none().then(|| "restriction".into())).collect();
        // These two let cyclists turn on a red light, and forbid nothing.
        let stated = keys.iter().find_map(|key| tags.get(key).filter(|value| !matches!(*value, "give_way" | "stop")));
        match stated {
            Some(value) if value.ends_with("_on_red") => Some(Self::Conditional),
            Some(value) if value.starts_with("no_") => Some(Self::No),
            Some(value) if value.starts_with("only_") => Some(Self::Only),
            Some("none") => None,
            Some(_) => Some(Self::Unknown),
            None if keys.iter().any(|key| tags.get_suffixed(key, "conditional").is_some()) => Some(Self::Conditional),
            None if tags.0.iter().any(|(key, _)| key.starts_with("restriction")) => None,
            None => Some(Self::Unknown),
        }
    }
}

/// A way that a restriction names.
#[derive(Default)]
struct Way {
    /// Empty if the file lacks the way.
    nodes: Vec<i64>,
    /// Whether the profile may follow it forward, and backward.
    is_open: [bool; 2],
}

impl Way {
    fn ends(&self) -> Vec<i64> {
        let mut ends: Vec<_> = self.nodes.first().into_iter().chain(self.nodes.last()).copied().collect();
        ends.dedup();
        ends
    }

    /// The node from which this way leads into the junction, or else that to which it leads out.
    ///
    /// A way should end at the junction. One that runs through is still clear if it is one-way.
    fn neighbour(&self, junction: i64, leads_in: bool) -> Option<i64> {
        let mut sides = Vec::new();
        for pair in self.nodes.windows(2) {
            if pair[1] == junction {
                sides.push((pair[0], self.is_open[usize::from(!leads_in)]));
            } else if pair[0] == junction {
                sides.push((pair[1], self.is_open[usize::from(leads_in)]));
            }
        }
        if sides.len() > 1 {
            sides.retain(|&(_, is_open)| is_open);
        }
        match sides[..] {
            [(node, _)] => Some(node),
            _ => None,
        }
    }
}

/// The nodes of a restriction: from any of `before`, along `via`, to any of `after`.
struct Manoeuvre {
    before: Vec<i64>,
    via: Vec<i64>,
    after: Vec<i64>,
}

/// What became of the restrictions that concern the profile.
#[derive(Default)]
pub(super) struct Outcome {
    pub forbidden: Vec<Vec<NodeId>>,
    pub honoured: usize,
    pub broken: usize,
    pub conditional: usize,
    forbidden_nodes: usize,
}

#[derive(Default)]
pub(super) struct Restrictions {
    /// By id, since joined extracts repeat them.
    relations: BTreeMap<i64, (Rule, Vec<Member>)>,
    ways: HashMap<i64, Way>,
}

impl Restrictions {
    pub fn count(&self) -> usize {
        self.relations.len()
    }

    pub fn add_relation(&mut self, profile: Profile, id: i64, members: &[Member], tags: Tags<'_>) {
        let Some(rule) = Rule::of(profile, tags) else { return };
        for member in members.iter().filter(|member| member.kind == Kind::Way) {
            self.ways.entry(member.id).or_default();
        }
        self.relations.insert(id, (rule, members.to_vec()));
    }

    /// Keeps the way if a relation that was added names it, even if it is closed.
    pub fn add_way(&mut self, id: i64, nodes: &[i64], is_open: impl FnOnce() -> [bool; 2]) {
        // Overpass may repeat a way without its tags, which would seem to close it.
        if let Some(way) = self.ways.get_mut(&id).filter(|way| way.is_open == [false; 2]) {
            *way = Way { nodes: nodes.to_vec(), is_open: is_open() };
            way.nodes.dedup();
        }
    }

    /// `find` gives the graph's node for an id, if the profile can use it.
    pub fn resolve(&self, graph: &Graph, find: impl Fn(i64) -> Option<NodeId>) -> Result<Outcome, ReadError> {
        let mut outcome = Outcome::default();
        for (rule, members) in self.relations.values() {
            match (rule, self.manoeuvre(members)) {
                (Rule::Conditional, _) => outcome.conditional += 1,
                (Rule::Unknown, _) | (_, None) => outcome.broken += 1,
                (Rule::No | Rule::Only, Some(manoeuvre)) => {
                    outcome.honoured += 1;
                    outcome.forbid(graph, &find, *rule, &manoeuvre)?;
                }
            }
        }
        Ok(outcome)
    }

    /// `None` if a member is missing, or the members do not join in exactly one way.
    fn manoeuvre(&self, members: &[Member]) -> Option<Manoeuvre> {
        if members.len() > MOST_MEMBERS {
            return None;
        }
        let with_role = |role| members.iter().filter(move |member| member.role == role);
        let ways = |role| -> Option<Vec<&Way>> {
            let way = |member: &Member| self.ways.get(&member.id).filter(|_| member.kind == Kind::Way);
            with_role(role).map(way).collect::<Option<Vec<_>>>().filter(|ways| !ways.is_empty())
        };
        let (from, to) = (ways(Role::From)?, ways(Role::To)?);
        let vias = match with_role(Role::Via).collect::<Vec<_>>()[..] {
            [&Member { kind: Kind::Node, id, .. }] => vec![vec![id]],
            _ => chains(&ways(Role::Via)?),
        };
        let around = |via: Vec<i64>| {
            let (&first, &last) = via.first().zip(via.last())?;
            // `no_entry` has several ways in, and `no_exit` several out. An extract may lack some of them.
            let neighbours = |ways: &[&Way], junction, leads_in| {
                let present = ways.iter().filter(|way| !way.nodes.is_empty());
                let nodes: Option<Vec<_>> = present.map(|way| way.neighbour(junction, leads_in)).collect();
                nodes.filter(|nodes| !nodes.is_empty())
            };
            Some(Manoeuvre { before: neighbours(&from, first, true)?, after: neighbours(&to, last, false)?, via })
        };
        let mut readings = vias.into_iter().filter_map(around);
        readings.next().filter(|_| readings.next().is_none())
    }
}

/// The nodes along all the ways, joined end to end in whatever order they are listed, in either direction.
fn chains(ways: &[&Way]) -> Vec<Vec<i64>> {
    let mut starts: Vec<_> = ways.iter().flat_map(|way| way.ends()).collect();
    starts.sort_unstable();
    // An end that two ways share is inside the chain.
    let outer_ends = starts.chunk_by(i64::eq).filter(|same| same.len() == 1);
    outer_ends.filter_map(|start| chain_from(start[0], ways.to_vec())).collect()
}

fn chain_from(start: i64, mut unused: Vec<&Way>) -> Option<Vec<i64>> {
    let mut chain = vec![start];
    while !unused.is_empty() {
        let end = chain[chain.len() - 1];
        let way = unused.remove(unused.iter().position(|way| way.ends().contains(&end))?);
        match way.ends()[..] {
            [first, _] if first == end => chain.extend(&way.nodes[1..]),
            [_, _] => chain.extend(way.nodes.iter().rev().skip(1)),
            // A ring could be followed either way round.
            _ => return None,
        }
    }
    Some(chain)
}

impl Outcome {
    /// Follows the manoeuvre as far as the graph has its edges. What cannot be driven needs no ban.
    fn forbid(
        &mut self,
        graph: &Graph,
        find: &impl Fn(i64) -> Option<NodeId>,
        rule: Rule,
        manoeuvre: &Manoeuvre,
    ) -> Result<(), ReadError> {
        let onward = |node| graph.steps_from(node).map(|(head, _)| head);
        let after: Vec<_> = manoeuvre.after.iter().filter_map(|&id| find(id)).collect();
        for start in manoeuvre.before.iter().filter_map(|&id| find(id)) {
            let mut walk = vec![start];
            for (index, &id) in manoeuvre.via.iter().enumerate() {
                let last = walk[walk.len() - 1];
                let Some(node) = find(id).filter(|&node| onward(last).any(|head| head == node)) else { break };
                walk.push(node);
                let next_via = manoeuvre.via.get(index + 1).map(|&id| find(id));
                let is_forbidden = |head: &NodeId| match (rule, next_via) {
                    (Rule::Only, Some(next)) => Some(*head) != next,
                    (Rule::Only, None) => !after.contains(head),
                    (_, Some(_)) => false,
                    (_, None) => after.contains(head),
                };
                for head in onward(node).filter(is_forbidden) {
                    self.forbidden_nodes += walk.len() + 1;
                    limits::check(self.forbidden_nodes, MAX_EDGES, "nodes in the forbidden turns")?;
                    self.forbidden.push([&walk[..], &[head]].concat());
                }
            }
        }
        Ok(())
    }
}
