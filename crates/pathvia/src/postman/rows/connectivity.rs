//! Connectivity rows: a cut that no task crosses, with a required site on each side, is crossed at least twice.

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::cut::{Cut, EdgeColumns, LEAST_VIOLATION};
use crate::control::Control;
use crate::postman::quotient::Quotient;
use crate::solvers::cutting::Network;

const CUTS_BETWEEN_LOOKS: usize = 64;

pub(super) fn row(border: &[usize], columns: &[EdgeColumns]) -> Cut {
    Cut::new(2, border.iter().flat_map(|&edge| columns[edge].terms()))
}

/// Cuts each required vertex from those before it, in a random order. The least cut of all is among these.
pub(super) fn violated(
    quotient: &Quotient,
    columns: &[EdgeColumns],
    traffic: &[f64],
    random: &mut ChaCha8Rng,
    control: &Control,
) -> Vec<Cut> {
    let mut support = Network::new(quotient.is_required.len(), &quotient.support(traffic));
    let mut required: Vec<u32> = quotient.required().collect();
    required.shuffle(random);
    let mut is_sink = vec![false; quotient.is_required.len()];
    let mut cuts = Vec::new();
    for (done, pair) in (1_usize..).zip(required.windows(2)) {
        if done.is_multiple_of(CUTS_BETWEEN_LOOKS) && control.should_stop() {
            break;
        }
        is_sink[pair[0] as usize] = true;
        let cut = support.cut_below(&pair[1..], |vertex| is_sink[vertex as usize], 2.0 - LEAST_VIOLATION);
        cuts.extend(cut.map(|(_, inside)| row(&quotient.steps.border(inside), columns)));
    }
    cuts
}
