//! Splits a 0/1 solution of the flow rows into a path and cycles.

use rustc_hash::FxHashMap;

use crate::classic::instance::Instance;

pub(super) struct Flow {
    /// The nodes of an elementary path from s to t.
    pub path: Vec<usize>,
    /// The arcs of each cycle.
    pub cycles: Vec<Vec<usize>>,
}

/// The arcs whose variable is 1 in a solution.
pub(super) fn chosen_arcs(values: &[f64], arc_count: usize) -> Vec<usize> {
    values.iter().take(arc_count).enumerate().filter(|&(_, &value)| value > 0.5).map(|(arc, _)| arc).collect()
}

impl Flow {
    /// `None` if the arcs are not a unit flow from s to t.
    pub fn new(instance: &Instance, chosen: &[usize]) -> Option<Self> {
        let mut walker = Walker { instance, unused: FxHashMap::default(), cycles: Vec::new() };
        for &arc in chosen {
            walker.unused.entry(instance.arcs[arc].tail).or_default().push(arc);
        }
        let heads = walker.walk(instance.source).into_iter().map(|arc| instance.arcs[arc].head);
        let path: Vec<_> = std::iter::once(instance.source).chain(heads).collect();
        let rest_is_cycles = chosen.iter().all(|&arc| walker.walk(instance.arcs[arc].tail).is_empty());
        (rest_is_cycles && path.last() == Some(&instance.target)).then_some(Self { path, cycles: walker.cycles })
    }
}

struct Walker<'a> {
    instance: &'a Instance,
    unused: FxHashMap<usize, Vec<usize>>,
    cycles: Vec<Vec<usize>>,
}

impl Walker<'_> {
    /// Follows unused arcs until there is none, setting each cycle aside. Returns the arcs that are left over.
    fn walk(&mut self, start: usize) -> Vec<usize> {
        let mut trail = Vec::new();
        let mut arcs_before = FxHashMap::from_iter([(start, 0)]);
        let mut node = start;
        while let Some(arc) = self.unused.get_mut(&node).and_then(Vec::pop) {
            trail.push(arc);
            node = self.instance.arcs[arc].head;
            if let Some(&count) = arcs_before.get(&node) {
                let cycle = trail.split_off(count);
                for &arc in &cycle {
                    arcs_before.remove(&self.instance.arcs[arc].head);
                }
                self.cycles.push(cycle);
            }
            arcs_before.insert(node, trail.len());
        }
        trail
    }
}
