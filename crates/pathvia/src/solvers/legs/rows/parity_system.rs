//! Gaussian elimination modulo 2, in search of sums of equations that are odd but have few heavy terms.

use crate::control::Control;

/// A sum must weigh less than this; its cut is then violated by more than half the rest.
const HEAVIEST: f64 = 0.96;

const WORD: usize = u64::BITS as usize;

pub(super) struct Equation {
    /// Places in the list of weights.
    pub terms: Vec<usize>,
    pub is_odd: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bits(Vec<u64>);

impl Bits {
    fn new(count: usize, ones: &[usize]) -> Self {
        let mut words = vec![0; count.div_ceil(WORD)];
        ones.iter().for_each(|index| words[index / WORD] ^= 1 << (index % WORD));
        Self(words)
    }

    pub fn has(&self, index: usize) -> bool {
        self.0[index / WORD] >> (index % WORD) & 1 == 1
    }

    fn toggle(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word ^= other);
    }

    pub fn ones(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| WORD * index + rest.trailing_zeros() as usize)
        })
    }
}

struct Sum {
    equations: Bits,
    /// Those with an odd coefficient.
    terms: Bits,
    is_odd: bool,
}

impl Sum {
    fn add(&mut self, other: &Self) {
        self.equations.toggle(&other.equations);
        self.terms.toggle(&other.terms);
        self.is_odd ^= other.is_odd;
    }

    fn is_light(&self, weights: &[f64]) -> bool {
        let mut total = 0.0;
        self.terms.ones().all(|term| {
            total += weights[term];
            total < HEAVIEST
        })
    }
}

/// Cancels the heaviest terms first, and returns the equations of each light, odd sum met on the way.
pub(super) fn light_odd_sums(equations: &[Equation], weights: &[f64], control: &Control) -> Vec<Bits> {
    let alone = |(place, equation): (usize, &Equation)| Sum {
        equations: Bits::new(equations.len(), &[place]),
        terms: Bits::new(weights.len(), &equation.terms),
        is_odd: equation.is_odd,
    };
    let mut sums: Vec<Sum> = equations.iter().enumerate().map(alone).collect();
    let mut heaviest_first: Vec<usize> = (0..weights.len()).collect();
    heaviest_first.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    let mut found = Vec::new();
    for term in heaviest_first.into_iter().take_while(|_| !control.should_stop()) {
        // Earlier equations are simpler, and make sparser cuts.
        let Some(place) = sums.iter().position(|sum| sum.terms.has(term)) else { continue };
        let pivot = sums.remove(place);
        for sum in sums[place..].iter_mut().filter(|sum| sum.terms.has(term)) {
            sum.add(&pivot);
            if sum.is_odd && sum.is_light(weights) {
                found.push(sum.equations.clone());
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}
