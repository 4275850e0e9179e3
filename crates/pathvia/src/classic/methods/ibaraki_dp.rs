//! Ibaraki's dynamic programme: the cheapest path from s that visits exactly a set of nodes and ends at one of them.

use super::search::Search;
use crate::classic::instance::Instance;
use crate::classic::refusal::refusal;
use crate::{Error, Method};

/// The table for this many nodes besides s and t takes 704 MiB, and doubles with each further node.
const MOST_INNER_NODES: usize = 22;

/// How many sets are filled between two looks at the clock.
const SETS_PER_CHECK: usize = 1024;

pub(super) fn solve(search: &mut Search) -> Result<(), Error> {
    let instance = search.instance;
    let mut table = Table::new(instance)?;
    let required = (0..table.inner.len()).filter(|&bit| instance.required[table.inner[bit]]);
    let required: usize = required.map(|bit| 1 << bit).sum();
    let to_target: Vec<_> = table.inner.iter().map(|&node| length(instance, node, instance.target)).collect();

    search.offer(vec![instance.source, instance.target]);
    for set in 0..1 << table.inner.len() {
        if set % SETS_PER_CHECK == 0 {
            search.raise_bound(0.0);
            if search.is_over() {
                return Ok(());
            }
        }
        search.statistics.states += table.fill(set);
        if set & required == required {
            for last in bits(set) {
                if table.cost(set, last) + to_target[last] < search.cost().unwrap_or(f64::INFINITY) {
                    search.offer(table.path(set, last, instance));
                }
            }
        }
    }
    search.conclude();
    Ok(())
}

/// A set is a bit mask over `inner`.
struct Table {
    inner: Vec<usize>,
    from_source: Vec<f64>,
    /// `into[head][tail]` is an arc's length, or infinite.
    into: Vec<Vec<f64>>,
    /// One row for each set filled so far, with one cost for each last node.
    costs: Vec<f64>,
}

impl Table {
    fn new(instance: &Instance) -> Result<Self, Error> {
        let ends = [instance.source, instance.target];
        let inner: Vec<_> = (0..instance.node_count()).filter(|node| !ends.contains(node)).collect();
        let count = inner.len();
        let mut costs = Vec::new();
        if count > MOST_INNER_NODES || costs.try_reserve_exact(count << count).is_err() {
            let cause = format!(
                "needs too much memory: its table has a row for each of the 2^{count} sets of nodes between the ends \
                 (limit 2^{MOST_INNER_NODES})"
            );
            return Err(refusal(Method::IbarakiDp, cause));
        }
        let from_source = inner.iter().map(|&head| length(instance, instance.source, head)).collect();
        let into = inner.iter().map(|&head| inner.iter().map(|&tail| length(instance, tail, head)).collect()).collect();
        Ok(Self { inner, from_source, into, costs })
    }

    fn cost(&self, set: usize, last: usize) -> f64 {
        self.costs[set * self.inner.len() + last]
    }

    /// The cost of each way to go through `rest` and on to `last`, with the node before `last`.
    fn extensions(&self, rest: usize, last: usize) -> impl Iterator<Item = (f64, usize)> + '_ {
        bits(rest).map(move |before| (self.cost(rest, before) + self.into[last][before], before))
    }

    /// Adds the row of `set`, which needs those of all smaller masks. Returns how many of its states a path reaches.
    fn fill(&mut self, set: usize) -> u64 {
        let mut reached = 0;
        for last in 0..self.inner.len() {
            let cost = match set & !(1 << last) {
                rest if rest == set => f64::INFINITY,
                0 => self.from_source[last],
                rest => self.extensions(rest, last).map(|(cost, _)| cost).fold(f64::INFINITY, f64::min),
            };
            reached += u64::from(cost.is_finite());
            self.costs.push(cost);
        }
        reached
    }

    fn path(&self, mut set: usize, last: usize, instance: &Instance) -> Vec<usize> {
        let mut nodes = vec![instance.target];
        let mut current = Some(last);
        while let Some(last) = current {
            nodes.push(self.inner[last]);
            set &= !(1 << last);
            current = self.extensions(set, last).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, before)| before);
        }
        nodes.push(instance.source);
        nodes.reverse();
        nodes
    }
}

fn length(instance: &Instance, tail: usize, head: usize) -> f64 {
    instance.find_arc(tail, head).map_or(f64::INFINITY, |arc| instance.arcs[arc].length)
}

/// The places of the set bits.
fn bits(mut set: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}
