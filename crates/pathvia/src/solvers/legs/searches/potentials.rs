//! Lower bounds on what is left of a leg that must still pass some waypoints.

use rustc_hash::FxHashMap;

use super::small_set::SmallSet;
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

    pub fn potential<'a>(&'a self, to_goal: &'a Potential, waypoints: &[Node]) -> WaypointPotential<'a> {
        let to_waypoint = |node| self.waypoints.get(node).map_or(&self.unknown, |waypoint| &waypoint.potential);
        let to_waypoints = waypoints.iter().map(to_waypoint).collect();
        let mut potential = WaypointPotential { to_goal, to_waypoints, onward: Vec::new() };
        // Held and Karp's recursion: a set's entries need only those of its subsets.
        for to_pass in SmallSet::all(waypoints.len()) {
            for &waypoint in waypoints {
                potential.onward.push(potential.at(waypoint, to_pass));
            }
        }
        potential
    }
}

pub(super) struct WaypointPotential<'a> {
    to_goal: &'a Potential,
    to_waypoints: Vec<&'a Potential>,
    /// [`at`](Self::at) each waypoint, for each set.
    onward: Vec<f64>,
}

impl WaypointPotential<'_> {
    /// No way from `node` to the goal through these waypoints is shorter.
    #[inline]
    pub fn at(&self, node: Node, to_pass: SmallSet) -> f64 {
        let direct = self.to_goal.at(node);
        if to_pass.is_empty() {
            return direct;
        }
        let starting_with = |first: usize| {
            let rest = to_pass.toggled(first);
            self.to_waypoints[first].at(node) + self.onward[rest.rank() * self.to_waypoints.len() + first]
        };
        to_pass.places().map(starting_with).fold(f64::INFINITY, f64::min).max(direct)
    }
}
