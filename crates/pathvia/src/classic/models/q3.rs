//! Model Q3: a potential π rises along each chosen arc by the arc's length, which no cycle can do.

use super::model::{Doubt, Model, Name, Sense, power_of_two_below};
use super::q;
use crate::classic::instance::{Arc, Instance};
use crate::classic::refusal::refusal;
use crate::{Error, Method};

/// A solver that takes 1 − ε for 1 lets each potential slip by εM. Solvers use an ε of up to 1e-5, so every rise
/// must be a larger share of M than that.
const SMALLEST_RISE_SHARE: f64 = 1.0 / 32768.0;

/// With a user's M above this many smallest rises, the rises vanish in HiGHS's tolerances and its proofs are void.
const LARGEST_TRUSTED_RATIO: f64 = 1e6;

/// Above this ratio HiGHS cannot even hold the model.
const LARGEST_RATIO: f64 = 1e12;

/// How much π rises along each arc: its length, or `least` if that is more. Any positive rises rule out cycles,
/// and the objective keeps the true lengths, so the optimum is the same.
struct Rises<'a> {
    instance: &'a Instance,
    least: f64,
}

impl<'a> Rises<'a> {
    fn new(instance: &'a Instance) -> Self {
        let visible = power_of_two_below(Self { instance, least: 0.0 }.safe_big_m() * SMALLEST_RISE_SHARE);
        Self { instance, least: instance.shortest_positive_length().unwrap_or(1.0).max(visible) }
    }

    fn of(&self, arc: &Arc) -> f64 {
        arc.length.max(self.least)
    }

    fn largest(&self) -> f64 {
        self.instance.lengths().fold(self.least, f64::max)
    }

    /// An upper bound on the sum of `value` along a path, which leaves each node but t at most once.
    fn most_along_a_path(&self, value: impl Fn(&Arc) -> f64) -> f64 {
        let instance = self.instance;
        let tails = (0..instance.node_count()).filter(|&node| node != instance.target);
        tails.map(|node| instance.arcs[instance.arcs_from(node)].iter().map(&value).fold(0.0, f64::max)).sum()
    }

    /// On a path that rises by L in all, with π = 0 elsewhere, π(v) − π(u) − rise lies within ±(L + rise) on any arc.
    fn safe_big_m(&self) -> f64 {
        self.most_along_a_path(|arc| self.of(arc)) + self.largest()
    }

    /// By the same argument, `big_m` admits every path that costs at most this.
    fn admitted_cost(&self, big_m: f64) -> f64 {
        big_m - self.largest() - self.most_along_a_path(|arc| self.of(arc) - arc.length)
    }

    /// The unit of π: the user's own, unless the numbers are too small or too large for absolute tolerances.
    fn unit(&self) -> f64 {
        if self.least >= 0.1 && self.safe_big_m() <= 1e6 { 1.0 } else { power_of_two_below(self.least) }
    }
}

pub(crate) fn model(instance: &Instance, chosen_big_m: Option<f64>, most_entries: usize) -> Result<Model, Error> {
    Model::check_size(Method::Q3, (q::ENTRIES_PER_ARC + 6) * instance.arcs.len(), most_entries)?;
    let rises = Rises::new(instance);
    let mut model = q::model(instance, Method::Q3, most_entries)?;
    if let Some(big_m) = chosen_big_m {
        model.doubt = doubt_about(big_m, &rises)?;
    }
    let unit = rises.unit();
    let big_m = chosen_big_m.unwrap_or_else(|| rises.safe_big_m()) / unit;

    // (15) and (16): π(s) is the constant 0, and the other potentials are non-negative.
    let potentials: Vec<_> = (0..instance.node_count())
        .map(|node| (node != instance.source).then(|| model.add_continuous(Name::new("pi", [node]))))
        .collect();
    // (13) and (14): π(v) − π(u) is the rise of a chosen arc, and within M of it otherwise.
    for (index, arc) in instance.arcs.iter().enumerate() {
        for (word, sense, slack) in [("upper", Sense::AtMost, big_m), ("lower", Sense::AtLeast, -big_m)] {
            let ends = [(arc.head, 1.0), (arc.tail, -1.0)];
            let difference = ends.into_iter().filter_map(|(node, sign)| Some((potentials[node]?, sign)));
            let name = Name::new(word, [arc.tail, arc.head]);
            model.add_row(name, difference.chain([(index, slack)]), sense, rises.of(arc) / unit + slack);
        }
    }

    model.legend.push(format!("pi_v: the distance along the path to node v, in units of {unit:?}. M = {big_m:?}."));
    let mut real_arcs = instance.arcs.iter().filter(|arc| instance.originals[arc.head].is_some());
    if real_arcs.any(|arc| arc.length < rises.least) {
        model.notes.push(format!(
            "some arcs are too short for q3 to rule out their cycles, so its potentials count each arc as at least \
             {:?} long; costs are unchanged",
            rises.least
        ));
    }
    Ok(model)
}

fn doubt_about(big_m: f64, rises: &Rises) -> Result<Option<Doubt>, Error> {
    let (ratio, safe) = (big_m / rises.least, rises.safe_big_m());
    let advice = format!("leave out --big-m for a safe M ({safe:?})");
    if ratio > LARGEST_RATIO {
        Err(refusal(Method::Q3, format_args!("cannot compute with M = {big_m:?} beside these lengths; {advice}")))
    } else if big_m < safe {
        let note = format!("M = {big_m:?} may cut off paths, so the model proves nothing about those; {advice}");
        Ok(Some(Doubt { trusted_cost: rises.admitted_cost(big_m).max(0.0), note }))
    } else if ratio > LARGEST_TRUSTED_RATIO {
        let note = format!("M = {big_m:?} is too large beside the shortest arcs for a reliable proof; {advice}");
        Ok(Some(Doubt { trusted_cost: 0.0, note }))
    } else {
        Ok(None)
    }
}
