//! Lower bounds on what is left of a leg that must still pass some waypoints.

use rustc_hash::FxHashMap;

use super::request::Request;
use super::small_set::SmallSet;
use super::tolled_distances::TolledDistances;
use crate::control::Control;
use crate::digraph::Node;
use crate::paths::Sweep;
use crate::solvers::legs::model::{Model, Potential};

/// The distances kept for waypoints take at most this many entries in all.
const MOST_DISTANCES: usize = 1 << 24;

/// A search of the whole graph costs this much work for each arc.
const WORK_PER_ARC: u64 = 2;

#[derive(Default)]
struct Waypoint {
    /// Unknown until the searches through the waypoint have cost as much as finding it does.
    potential: Potential,
    work_spent: u64,
}

/// Knows the toll-free distances to the waypoints that are used most.
#[derive(Default)]
pub(super) struct WaypointDistances {
    waypoints: FxHashMap<Node, Waypoint>,
    distance_count: usize,
    unknown: Potential,
}

impl WaypointDistances {
    /// Notes the work of a search through `waypoints`. Returns the work that this took in turn.
    pub fn learn(&mut self, model: &Model<'_>, waypoints: &[Node], work: u64, control: &Control) -> u64 {
        if self.distance_count > MOST_DISTANCES {
            *self = Self::default();
        }
        let price = WORK_PER_ARC * model.graph().arc_count() as u64;
        let mut paid = 0;
        for &node in waypoints {
            let waypoint = self.waypoints.entry(node).or_default();
            waypoint.work_spent += work;
            if !waypoint.potential.is_known() && waypoint.work_spent > price {
                let mut sweep = Sweep::default();
                let distances = sweep.distances_from(node, model.reversed(), &model.terminals.is_blocked, control);
                waypoint.potential = distances.map(Potential::new).unwrap_or_default();
                self.distance_count += model.graph().node_count();
                paid += price;
            }
        }
        paid
    }

    pub fn goals<'a>(&'a self, to_goal: &'a Potential, waypoints: &[Node]) -> impl Goals + use<'a> {
        let to_waypoint = |node| self.waypoints.get(node).map_or(&self.unknown, |waypoint| &waypoint.potential);
        TollFreeGoals(waypoints.iter().map(to_waypoint).chain([to_goal]).collect())
    }
}

/// Lower bounds on the cost from any node to each waypoint and to the leg's goal, which has the last place.
pub(super) trait Goals {
    /// Whether they hold only for legs that enter no waypoint twice.
    const NEED_SINGLE_ENTRIES: bool;

    fn cost_to(&mut self, place: usize, from: Node) -> f64;
}

struct TollFreeGoals<'a>(Vec<&'a Potential>);

impl Goals for TollFreeGoals<'_> {
    const NEED_SINGLE_ENTRIES: bool = false;

    #[inline]
    fn cost_to(&mut self, place: usize, from: Node) -> f64 {
        self.0[place].at(from)
    }
}

pub(super) struct TolledGoals<'a> {
    distances: &'a mut TolledDistances,
    /// Each with its toll.
    goals: Vec<(Node, f64)>,
}

impl<'a> TolledGoals<'a> {
    /// The distances must charge no more than the request does, but for closing its waypoints.
    pub fn new(distances: &'a mut TolledDistances, request: Request<'_>, goal: Node) -> Self {
        let goals = [request.waypoints, &[goal]].concat();
        distances.aim_at(&goals);
        Self { distances, goals: goals.into_iter().map(|node| (node, request.tolls[node])).collect() }
    }
}

impl Goals for TolledGoals<'_> {
    const NEED_SINGLE_ENTRIES: bool = true;

    #[inline]
    fn cost_to(&mut self, place: usize, from: Node) -> f64 {
        let (goal, toll) = self.goals[place];
        if from == goal { 0.0 } else { self.distances.cost_to_goal(from, place) + toll }
    }
}

pub(super) struct WaypointPotential<G> {
    goals: G,
    waypoint_count: usize,
    /// [`at`](Self::at) each waypoint, for each set.
    onward: Vec<f64>,
}

impl<G: Goals> WaypointPotential<G> {
    pub fn new(goals: G, waypoints: &[Node]) -> Self {
        let mut potential = Self { goals, waypoint_count: waypoints.len(), onward: Vec::new() };
        // Held and Karp's recursion: a set's entries need only those of its subsets.
        for to_pass in SmallSet::all(waypoints.len()) {
            for &waypoint in waypoints {
                let onward = potential.at(waypoint, to_pass);
                potential.onward.push(onward);
            }
        }
        potential
    }

    /// No way from `node` to the goal through these waypoints costs less.
    #[inline]
    pub fn at(&mut self, node: Node, to_pass: SmallSet) -> f64 {
        let count = self.waypoint_count;
        if to_pass.is_empty() {
            return self.goals.cost_to(count, node);
        }
        // A waypoint's distances may be unknown. If waypoints are closed, the direct way may be the dearer one.
        let direct = if G::NEED_SINGLE_ENTRIES { 0.0 } else { self.goals.cost_to(count, node) };
        let starting_with = |first: usize| {
            let rest = to_pass.toggled(first);
            self.goals.cost_to(first, node) + self.onward[rest.rank() * count + first]
        };
        to_pass.places().map(starting_with).fold(f64::INFINITY, f64::min).max(direct)
    }
}
