//! Many short lists in one array.

use std::ops::Index;

use rustc_hash::FxHashSet;

pub(super) struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Lists<T> {
    /// Each item comes with the index of its list.
    pub fn new(count: usize, items: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        items.clone().for_each(|(list, _)| starts[list + 1] += 1);
        (0..count).for_each(|list| starts[list + 1] += starts[list]);
        let mut next = starts.clone();
        let mut sorted: Vec<T> = items.clone().map(|(_, item)| item).collect();
        for (list, item) in items {
            sorted[next[list] as usize] = item;
            next[list] += 1;
        }
        Self { starts, items: sorted }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }
}

impl Lists<(u32, u32)> {
    /// The edges that leave a set of nodes.
    pub fn border(&self, inside: &[u32]) -> Vec<usize> {
        let members: FxHashSet<u32> = inside.iter().copied().collect();
        let steps = inside.iter().flat_map(|&node| &self[node as usize]);
        steps.filter(|(head, _)| !members.contains(head)).map(|&(_, edge)| edge as usize).collect()
    }

    /// For each node of an undirected graph, its neighbours and the edges to them.
    pub fn of_edges(node_count: usize, edges: impl Iterator<Item = [usize; 2]> + Clone) -> Self {
        let both_ways =
            |([one, other], edge): ([usize; 2], u32)| [(one, (other as u32, edge)), (other, (one as u32, edge))];
        Self::new(node_count, edges.zip(0..).flat_map(both_ways))
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.starts[list] as usize..self.starts[list + 1] as usize]
    }
}
