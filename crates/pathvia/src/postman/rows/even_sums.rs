//! Finds light sets of items in which every element comes an even number of times, by Gaussian elimination modulo 2.
//!
//! Items enter from the lightest up, so each that depends on earlier ones closes a set of light items.

const WORD: usize = u64::BITS as usize;

pub(super) struct Item {
    pub elements: Vec<usize>,
    pub is_odd: bool,
    pub weight: f64,
}

/// A sum of items: a bit for each element, and then one for each item of the basis.
struct Sum {
    bits: Vec<u64>,
    is_odd: bool,
}

impl Sum {
    fn flip(&mut self, bit: usize) {
        self.bits[bit / WORD] ^= 1 << (bit % WORD);
    }
}

/// Sets with an odd number of odd items that weigh less than the limit, as places in `items`.
pub(super) fn light_odd_sets(items: &[&Item], element_count: usize, limit: f64) -> Vec<Vec<usize>> {
    let words = element_count.div_ceil(WORD);
    let mut by_lowest: Vec<Option<Sum>> = (0..element_count).map(|_| None).collect();
    let mut basis: Vec<usize> = Vec::new();
    let mut sets = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let mut sum = Sum { bits: vec![0; 2 * words], is_odd: item.is_odd };
        item.elements.iter().for_each(|&element| sum.flip(element));
        match reduce(&mut sum, &by_lowest, words) {
            Some(lowest) => {
                sum.flip(words * WORD + basis.len());
                basis.push(index);
                by_lowest[lowest] = Some(sum);
            }
            None if sum.is_odd => {
                let set: Vec<usize> = set_bits(&sum.bits[words..]).map(|place| basis[place]).chain([index]).collect();
                if set.iter().map(|&member| items[member].weight).sum::<f64>() < limit {
                    sets.push(set);
                }
            }
            None => {}
        }
    }
    sets
}

/// Cancels the sum's elements from the lowest up. Returns the first that it cannot.
fn reduce(sum: &mut Sum, by_lowest: &[Option<Sum>], words: usize) -> Option<usize> {
    for word in 0..words {
        while sum.bits[word] != 0 {
            let lowest = word * WORD + sum.bits[word].trailing_zeros() as usize;
            let Some(other) = &by_lowest[lowest] else { return Some(lowest) };
            sum.bits[word..].iter_mut().zip(&other.bits[word..]).for_each(|(bits, other)| *bits ^= other);
            sum.is_odd ^= other.is_odd;
        }
    }
    None
}

fn set_bits(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| index * WORD + rest.trailing_zeros() as usize)
    })
}
