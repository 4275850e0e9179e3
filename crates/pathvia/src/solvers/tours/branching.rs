//! The ways to split a tree node whose LP solution is fractional.

use std::rc::Rc;

use super::cuts::{Cut, View, gauge};
use super::instance::{Edge, Instance};
use super::master::{Decision, Master};
use crate::solvers::cutting::Candidate;

/// A value this near to a whole number is not branched on.
pub(super) const WHOLE: f64 = 1e-5;

/// At most this many sets of each kind are offered, since each needs a row.
const MOST_SETS: usize = 8;

/// A tour crosses a border twice, or four times or more. A set is worth splitting on if the LP is between the two.
const ODD_BORDER: f64 = 3.0;
const BORDER_SPREAD: f64 = 0.7;

/// Sets of clusters, with their borders.
type Sets = Vec<(f64, Vec<u32>)>;

/// `sides` makes the decision that lowers the value or raises it, and `share` is how far it lies between the two.
fn candidate(share: f64, sides: impl Fn(bool) -> Decision) -> Option<Candidate<Decision>> {
    let is_fractional = share > WHOLE && share < 1.0 - WHOLE;
    is_fractional.then(|| Candidate { sides: [false, true].map(sides), distances: [share, 1.0 - share] })
}

/// None of them repeats one of the decisions.
pub(super) fn candidates(
    instance: &Instance<'_>,
    master: &Master<'_>,
    decisions: &[Decision],
) -> Vec<Candidate<Decision>> {
    let support = master.support();
    let view = View::of_clusters(instance);
    let mut candidates = Vec::new();
    for mut sets in [pairs(instance, &support), sets_of_cuts(instance, &support, &master.binding_cuts())] {
        let oddness = |set: &(f64, Vec<u32>)| (set.0 - ODD_BORDER).abs();
        sets.retain(|(_, clusters)| clusters.len() < instance.cluster_count());
        sets.sort_by(|one, other| oddness(one).total_cmp(&oddness(other)).then_with(|| one.1.cmp(&other.1)));
        sets.dedup();
        for (border, clusters) in sets.into_iter().take(MOST_SETS) {
            let cut = Rc::new(view.cut(vec![clusters], 2));
            candidates.extend(candidate(border / 2.0 - 1.0, |is_raised| Decision::Tight(cut.clone(), !is_raised)));
        }
    }
    for (terminal, value) in master.visits() {
        candidates.extend(candidate(value, |is_raised| Decision::Visit(terminal, is_raised)));
    }
    for (edge, value) in support {
        candidates.extend(candidate(value, |is_raised| Decision::Edge(edge, is_raised)));
    }
    candidates.retain(|candidate| !candidate.sides.iter().any(|side| decisions.contains(side)));
    candidates
}

/// Two clusters are neighbours or not, whatever the direction and the terminals.
fn pairs(instance: &Instance<'_>, support: &[(Edge, f64)]) -> Sets {
    if instance.is_symmetric && !instance.has_choices() {
        return Vec::new();
    }
    let links = View::of_clusters(instance).links(support).into_iter().filter(|link| link.2 < 1.0 - WHOLE);
    links.map(|(one, other, value)| (4.0 - 2.0 * value, vec![one, other])).collect()
}

/// Mostly the handles of combs, filled up to whole clusters.
fn sets_of_cuts(instance: &Instance<'_>, support: &[(Edge, f64)], cuts: &[Rc<Cut>]) -> Sets {
    let view = View::of_clusters(instance);
    let mut gauge = gauge(instance, support);
    let is_odd = |border: f64| (border - ODD_BORDER).abs() < BORDER_SPREAD;
    let mut sets = Sets::new();
    for set in cuts.iter().flat_map(|cut| &cut.sets) {
        if is_odd(gauge.border(set)) {
            let mut clusters: Vec<u32> = set.iter().map(|&port| view.vertex_at(port)).collect();
            clusters.dedup();
            let terminals = clusters.iter().flat_map(|&cluster| instance.members(cluster));
            let border = gauge.border(&terminals.flat_map(|terminal| instance.ports_of(terminal)).collect::<Vec<_>>());
            sets.extend((clusters.len() > 2 && is_odd(border)).then_some((border, clusters)));
        }
    }
    sets
}
