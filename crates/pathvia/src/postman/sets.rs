//! Disjoint sets, by union and find.

pub(super) struct Sets {
    parents: Vec<u32>,
}

impl Sets {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    /// The least member of the item's set.
    pub fn find(&mut self, mut item: usize) -> usize {
        while self.parents[item] as usize != item {
            self.parents[item] = self.parents[self.parents[item] as usize];
            item = self.parents[item] as usize;
        }
        item
    }

    /// Says whether the two were apart.
    pub fn unite(&mut self, items: [usize; 2]) -> bool {
        let [one, other] = items.map(|item| self.find(item));
        self.parents[one.max(other)] = one.min(other) as u32;
        one != other
    }
}
