//! A labelling search for a leg whose worth depends on its whole course: the waypoints that it passes, and its parity
//! on some charts. It may repeat nodes, which keeps the search cheap and can only lower the floor.

use std::sync::Arc;

use super::chart_distances::{ChartDistances, ChartPotential};
use super::fee::Fee;
use super::found::{Found, TollMet};
use super::potentials::{Goals, TolledGoals, WaypointDistances, WaypointPotential};
use super::request::Request;
use super::small_set::{SmallSet, SubsetSums};
use super::tolled_distances::TolledDistances;
use crate::digraph::Node;
use crate::index::{IndexVec, index_type};
use crate::job::Job;
use crate::parts::Part;
use crate::paths::Heap;
use crate::solvers::legs::charts::Parity;
use crate::solvers::legs::model::{LegPath, Model, PairId};

/// A search with more labels settles for the floor that it has reached.
const MOST_LABELS: usize = 4_000_000;

const LABELS_BETWEEN_LOOKS: usize = 1 << 12;

/// In units of an arc scanned by the plain search.
const WORK_PER_LABEL: u64 = 6;
const WORK_PER_ARC: u64 = 2;
const COMPARISONS_PER_WORK: u64 = 2;

index_type!(LabelId);

const NO_LABEL: LabelId = LabelId::from_raw(u32::MAX);

/// All that the rest of a leg's cost depends on, besides its node.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Course {
    /// Waypoints.
    to_pass: SmallSet,
    /// Fees whose chart the leg has not left, and those of them on which its parity is odd.
    on_chart: SmallSet,
    is_odd: SmallSet,
}

impl Course {
    #[inline]
    fn passing(mut self, node: Node, waypoints: &[Node]) -> Self {
        for place in self.to_pass.places().filter(|&place| waypoints[place] == node) {
            self.to_pass = self.to_pass.toggled(place);
        }
        self
    }

    #[inline]
    fn taking(mut self, arc: usize, fees: &[Fee]) -> Self {
        for place in self.on_chart.places() {
            match fees[place].chart.flips(fees[place].side, arc) {
                None => self.on_chart = self.on_chart.toggled(place),
                Some(true) => self.is_odd = self.is_odd.toggled(place),
                Some(false) => {}
            }
        }
        self.is_odd = self.is_odd.intersection(self.on_chart);
        self
    }

    #[inline]
    fn parity_on(self, place: usize) -> Parity {
        Parity::Even.flipped_if(self.is_odd.has(place))
    }

    fn fees_due(self, fees: &[Fee]) -> f64 {
        self.on_chart.places().map(|place| fees[place].amount(self.parity_on(place))).sum()
    }

    /// The most by which this course's fees can pass those of `other`, if both go on the same way.
    #[inline]
    fn fees_at_risk(self, other: Self, risks: &Risks) -> f64 {
        let other_has_left = self.on_chart.difference(other.on_chart);
        let both_are_on = self.on_chart.intersection(other.on_chart);
        let parities_differ = self.is_odd.symmetric_difference(other.is_odd).intersection(both_are_on);
        risks.highest.of(other_has_left) + risks.spreads.of(parities_differ)
    }
}

/// How much more of each fee a leg may pay than another that goes on the same way.
struct Risks {
    /// If the other has left the chart.
    highest: SubsetSums,
    /// If both are on it, so that both pay or neither does.
    spreads: SubsetSums,
}

impl Risks {
    fn of(fees: &[Fee]) -> Self {
        let amounts = || fees.iter().map(|fee| fee.amounts);
        Self {
            highest: SubsetSums::new(amounts().map(|[even, odd]| even.max(odd))),
            spreads: SubsetSums::new(amounts().map(|[even, odd]| if even == odd { 0.0 } else { (even - odd).abs() })),
        }
    }
}

#[derive(Clone, Copy)]
struct Label {
    distance: f64,
    /// Its key in the heap.
    estimate: f64,
    node: Node,
    parent: LabelId,
    /// The previous label at the same node.
    sibling: LabelId,
    course: Course,
}

/// The lower bounds that guide one search.
struct Guide<'a, G> {
    waypoints: WaypointPotential<G>,
    /// For each fee.
    charts: Vec<Option<&'a ChartPotential>>,
}

impl<G: Goals> Guide<'_, G> {
    /// No way on from `node` costs less, with the fees that it leads to.
    #[inline]
    fn ahead(&mut self, node: Node, course: Course, fees: &[Fee]) -> f64 {
        let mut ahead = self.waypoints.at(node, course.to_pass);
        for place in course.on_chart.places() {
            let Some(potential) = self.charts[place] else { continue };
            let with_fee = potential.at(node, course.parity_on(place), &fees[place]);
            ahead = if with_fee > ahead { with_fee } else { ahead };
        }
        ahead
    }
}

pub(crate) struct Labelling<'a> {
    model: &'a Model<'a>,
    job: &'a Job<'a>,
    labels: IndexVec<LabelId, Label>,
    /// The latest label at each node.
    latest: IndexVec<Node, LabelId>,
    heap: Heap<LabelId>,
    waypoint_distances: WaypointDistances,
    chart_distances: ChartDistances,
    /// Of the last search.
    pub tolls_met: Vec<TollMet>,
    comparisons: u64,
    pub work: u64,
}

impl<'a> Labelling<'a> {
    pub fn new(model: &'a Model<'a>, job: &'a Job<'a>) -> Self {
        let (labels, latest, heap, waypoint_distances, chart_distances, tolls_met) = Default::default();
        Self {
            model,
            job,
            labels,
            latest,
            heap,
            waypoint_distances,
            chart_distances,
            tolls_met,
            comparisons: 0,
            work: 0,
        }
    }

    pub fn find(&mut self, request: Request<'_>, limit: f64) -> Found {
        let to_goal = self.model.table.potential_to(self.model.table.pair(request.pair).to);
        let mut waypoint_distances = std::mem::take(&mut self.waypoint_distances);
        let (found, work) = self.find_towards(waypoint_distances.goals(to_goal, request.waypoints), request, limit);
        self.work += waypoint_distances.learn(self.model, request.waypoints, work, self.job.control);
        self.waypoint_distances = waypoint_distances;
        found
    }

    /// The search hardly strays, since it knows the tolls ahead. But `tolls_met` then lacks some that the floor needs.
    pub fn find_guided(&mut self, distances: &mut TolledDistances, request: Request<'_>, limit: f64) -> Found {
        let goal = self.model.nodes_of(request.pair).1;
        self.find_towards(TolledGoals::new(distances, request, goal), request, limit).0
    }

    /// Also returns the work of the search itself.
    fn find_towards(&mut self, goals: impl Goals, request: Request<'_>, limit: f64) -> (Found, u64) {
        let Request { pair, waypoints, fees, .. } = request;
        let goal = self.model.table.pair(pair).to;
        let mut chart_distances = std::mem::take(&mut self.chart_distances);
        let guide = Guide {
            waypoints: WaypointPotential::new(goals, waypoints),
            charts: fees.iter().map(|fee| chart_distances.potential(fee, goal)).collect(),
        };
        self.job.count(Part::ChartDistances, guide.charts.iter().flatten().count());
        let work_before = self.work;
        let found = self.search(request, guide, limit);
        self.work += self.comparisons / COMPARISONS_PER_WORK;
        let work = self.work - work_before;
        if self.job.uses(Part::ChartDistances) {
            self.work += chart_distances.learn(self.model, fees, goal, work, self.job.parts.is_eager);
        }
        self.chart_distances = chart_distances;
        (found, work)
    }

    fn search<G: Goals>(&mut self, request: Request<'_>, mut guide: Guide<'_, G>, mut limit: f64) -> Found {
        let Request { pair, waypoints, fees, tolls, .. } = request;
        let graph = self.model.graph();
        let surcharge = self.model.spending.surcharge(request.rates, pair);
        let (start, goal) = self.model.nodes_of(pair);
        let risks = Risks::of(fees);

        self.reset();
        let course = Course {
            to_pass: SmallSet::first(waypoints.len()),
            on_chart: SmallSet::first(fees.len()),
            ..Course::default()
        };
        let root = Label { distance: 0.0, estimate: 0.0, node: start, parent: NO_LABEL, sibling: NO_LABEL, course };
        self.admit(root, NO_LABEL);
        let mut least_cut_off = f64::INFINITY;
        let mut settled = 0usize;
        while let Some((key, parent)) = self.heap.pop() {
            let Label { distance, estimate, node, course, .. } = self.labels[parent];
            if key > estimate {
                continue;
            }
            if node == goal && course.to_pass.is_empty() {
                return Found { floor: distance, leg: Some(self.leg_to(pair, parent)) };
            }
            settled += 1;
            let is_time_to_look = settled.is_multiple_of(LABELS_BETWEEN_LOOKS);
            if is_time_to_look && (self.job.control.should_stop() || self.labels.len() > MOST_LABELS) {
                return Found { floor: key.min(least_cut_off), leg: None };
            }
            self.work += WORK_PER_LABEL + WORK_PER_ARC * graph.arc_range(node).len() as u64;
            for (arc, place) in graph.arcs_from(node).iter().zip(graph.arc_range(node)) {
                let head = arc.head;
                let course = course.passing(head, waypoints);
                let is_open =
                    if head == goal { course.to_pass.is_empty() } else { !self.model.terminals.is_blocked[head] };
                if !is_open || head == start {
                    continue;
                }
                let mut course = course.taking(place, fees);
                let mut arrival = distance + arc.length + surcharge.at(head);
                if head == goal {
                    arrival += std::mem::take(&mut course).fees_due(fees);
                }
                // A label that dominates has met the same toll, by a way that is no dearer.
                let distance = arrival + tolls[head];
                let Some(replaced) = self.room_for::<G>(head, distance, course, &risks) else { continue };
                let ahead = if head == goal { 0.0 } else { guide.ahead(head, course, fees) + surcharge.ahead(head) };
                if tolls[head] > 0.0 {
                    self.tolls_met.push(TollMet { node: head, through: arrival + ahead });
                }
                let estimate = distance + ahead;
                if estimate >= limit {
                    least_cut_off = least_cut_off.min(estimate);
                    continue;
                }
                if head == goal {
                    limit = estimate;
                }
                self.admit(Label { distance, estimate, node: head, parent, sibling: NO_LABEL, course }, replaced);
            }
        }
        Found { floor: least_cut_off, leg: None }
    }

    /// The label that a new one would replace, or `NO_LABEL`. `None` if one at its node dominates it: that one has no
    /// more waypoints to pass, and is no dearer even if every fee in which they could differ goes against it.
    #[inline]
    fn room_for<G: Goals>(&mut self, node: Node, distance: f64, course: Course, risks: &Risks) -> Option<LabelId> {
        let mut replaced = NO_LABEL;
        let mut sibling = self.latest[node];
        while let Some(old) = self.labels.get(sibling) {
            self.comparisons += 1;
            // With fewer to pass, the same way on would enter some a second time.
            let may_go_same_way = if G::NEED_SINGLE_ENTRIES {
                old.course.to_pass == course.to_pass
            } else {
                old.course.to_pass.difference(course.to_pass).is_empty()
            };
            if old.distance <= distance && may_go_same_way {
                if old.distance + old.course.fees_at_risk(course, risks) <= distance {
                    return None;
                }
            } else if old.course == course {
                replaced = sibling;
            }
            sibling = old.sibling;
        }
        Some(replaced)
    }

    #[inline]
    fn admit(&mut self, new: Label, replaced: LabelId) {
        let label = if let Some(old) = self.labels.get(replaced) {
            self.labels[replaced] = Label { sibling: old.sibling, ..new };
            replaced
        } else {
            self.latest[new.node] = self.labels.push(Label { sibling: self.latest[new.node], ..new });
            self.latest[new.node]
        };
        self.heap.push(new.estimate, label);
    }

    fn reset(&mut self) {
        self.latest.resize(self.model.graph().node_count(), NO_LABEL);
        self.labels.drain(..).for_each(|label| self.latest[label.node] = NO_LABEL);
        self.heap.clear();
        self.tolls_met.clear();
        self.comparisons = 0;
    }

    fn leg_to(&self, pair: PairId, last: LabelId) -> Arc<LegPath> {
        let backwards = std::iter::successors(self.labels.get(last), |later| self.labels.get(later.parent));
        let mut nodes: Vec<Node> = backwards.map(|label| label.node).collect();
        nodes.pop();
        nodes.reverse();
        self.model.leg(pair, nodes, true)
    }
}

#[cfg(test)]
mod tests;
