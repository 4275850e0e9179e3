//! A set of clusters, with a bit for each.

use super::ids::ClusterId;

const WORD_BITS: usize = u64::BITS as usize;

/// It has room for the clusters below some count, and holds none of the others.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ClusterSet(Vec<u64>);

impl ClusterSet {
    pub fn empty(room: usize) -> Self {
        Self(vec![0; room.div_ceil(WORD_BITS)])
    }

    pub fn of(room: usize, clusters: impl IntoIterator<Item = ClusterId>) -> Self {
        let mut set = Self::empty(room);
        clusters.into_iter().for_each(|cluster| set.insert(cluster));
        set
    }

    #[inline]
    pub fn contains(&self, cluster: ClusterId) -> bool {
        self.0.get(cluster.index() / WORD_BITS).is_some_and(|word| word & bit(cluster) != 0)
    }

    #[inline]
    pub fn insert(&mut self, cluster: ClusterId) {
        self.0[cluster.index() / WORD_BITS] |= bit(cluster);
    }

    #[inline]
    pub fn remove(&mut self, cluster: ClusterId) {
        self.0[cluster.index() / WORD_BITS] &= !bit(cluster);
    }

    /// The other set must have no more room than this one.
    pub fn insert_all(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    pub fn remove_all(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= !other);
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(word, other)| word & other != 0)
    }

    /// The other set must have no less room than this one.
    #[inline]
    pub fn is_within(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(word, other)| word & !other == 0)
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = ClusterId> + '_ {
        self.0.iter().enumerate().flat_map(|(place, &word)| {
            let nonzero = |word: u64| (word != 0).then_some(word);
            let rests = std::iter::successors(nonzero(word), move |rest| nonzero(rest & (rest - 1)));
            rests.map(move |rest| ClusterId::new(place * WORD_BITS + rest.trailing_zeros() as usize))
        })
    }

    /// The bits, for those who store many sets in one array.
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.0
    }

    #[inline]
    pub fn set_words(&mut self, words: &[u64]) {
        self.0.copy_from_slice(words);
    }
}

#[inline]
fn bit(cluster: ClusterId) -> u64 {
    1 << (cluster.index() % WORD_BITS)
}
