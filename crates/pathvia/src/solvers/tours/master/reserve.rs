//! The edges that are not in the LP, and their reduced costs.
//!
//! An edge's reduced cost is its cost, less a price for each end, plus twice the multiplier of each set that holds both
//! ends. A port's price is its degree row's multiplier and those of the sets round it that are stated by their borders.
//! Few multipliers of sets are negative, so the first terms rule out most edges without a look at the sets.

use super::statement::Statement;
use crate::control::Control;
use crate::index::IndexVec;
use crate::solvers::cutting::{Certificate, Row};
use crate::solvers::tours::instance::{Edge, Instance};
use crate::solvers::tours::table::Terminal;

/// One pricing offers at most this many edges out of each terminal.
const MOST_PER_TAIL: usize = 3;

const TAILS_BETWEEN_LOOKS: usize = 256;

/// The edges to each terminal's nearest few.
pub(crate) fn short_edges(instance: &Instance<'_>, count: usize) -> Vec<Edge> {
    let mut edges = Vec::new();
    let mut nearest: Vec<(f64, Terminal)> = Vec::new();
    for tail in instance.terminals() {
        // Ties go to the terminals that follow the tail, so that they do not all go to the same few.
        let arcs = || instance.table.arcs_from(tail);
        arcs().filter(|arc| arc.0 > tail).chain(arcs().take_while(|arc| arc.0 < tail)).for_each(|(head, cost)| {
            if nearest.len() < count || cost < nearest[count - 1].0 {
                nearest.truncate(count - 1);
                nearest.insert(nearest.partition_point(|near| near.0 <= cost), (cost, head));
            }
        });
        edges.extend(nearest.drain(..).map(|(_, head)| instance.edge(tail, head)));
    }
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// No tour that takes some edge costs less than this. It is short, and so rounded down.
#[derive(Clone, Copy, Default)]
pub(crate) struct Floor(f32);

impl Floor {
    #[inline]
    pub fn raise(&mut self, bound: f64) {
        self.0 = self.0.max((bound as f32).next_down());
    }

    #[inline]
    pub fn is_above(self, cutoff: f64) -> bool {
        f64::from(self.0) > cutoff
    }
}

pub(crate) struct Reserve<'a> {
    instance: &'a Instance<'a>,
    /// By tail. An edge that is neither here nor in the LP is in no wanted tour.
    heads: IndexVec<Terminal, Vec<(Terminal, Floor)>>,
}

/// The multipliers, by port.
pub(crate) struct Prices<'a> {
    certificate: &'a Certificate,
    prices: Vec<i64>,
    /// For each port, the sum of the negative bonuses round it.
    least_bonuses: Vec<i64>,
    /// Twice the multiplier of each set that has one.
    bonuses: Vec<i64>,
    first_set: Vec<u32>,
    sets: Vec<u32>,
}

impl<'a> Prices<'a> {
    pub fn new(port_count: usize, rows: &[Row<Option<Statement>>], certificate: &'a Certificate) -> Self {
        let priced = rows.iter().zip(&certificate.multipliers).filter(|(_, multiplier)| **multiplier != 0);
        let statements = priced.filter_map(|(row, &multiplier)| Some((row.tag.as_ref()?, multiplier)));
        let priced_sets = statements.flat_map(|(statement, multiplier)| {
            statement
                .cut
                .sets
                .iter()
                .zip(&statement.by_inside)
                .map(move |(set, &by_inside)| (set, by_inside, multiplier))
        });
        let mut prices = certificate.multipliers[..port_count].to_vec();
        let mut least_bonuses = vec![0; port_count];
        let mut first_set = vec![0; port_count + 2];
        let mut bonuses = Vec::new();
        for (set, by_inside, multiplier) in priced_sets.clone() {
            bonuses.push(2 * multiplier);
            for &port in set {
                prices[port as usize] += if by_inside { 0 } else { multiplier };
                least_bonuses[port as usize] += 2 * multiplier.min(0);
                first_set[port as usize + 2] += 1;
            }
        }
        (1..first_set.len()).for_each(|port| first_set[port] += first_set[port - 1]);
        let mut sets = vec![0; first_set[port_count + 1] as usize];
        for ((set, ..), number) in priced_sets.zip(0..) {
            for &port in set {
                sets[first_set[port as usize + 1] as usize] = number;
                first_set[port as usize + 1] += 1;
            }
        }
        Self { certificate, prices, least_bonuses, bonuses, first_set, sets }
    }

    fn sets_round(&self, port: u32) -> impl Iterator<Item = usize> + '_ {
        let range = self.first_set[port as usize] as usize..self.first_set[port as usize + 1] as usize;
        self.sets[range].iter().map(|&set| set as usize)
    }
}

impl<'a> Reserve<'a> {
    /// Holds every edge but those listed, which are sorted.
    pub fn new(instance: &'a Instance<'a>, taken: &[Edge]) -> Self {
        let mut taken = taken.iter().peekable();
        let heads_from = |tail: Terminal| {
            let edges = instance.table.arcs_from(tail).map(|(head, _)| Edge { tail, head });
            let edges = edges.filter(|edge| edge.head > tail || !instance.is_symmetric);
            edges.filter(|edge| taken.next_if_eq(&edge).is_none()).map(|edge| (edge.head, Floor::default())).collect()
        };
        Self { instance, heads: instance.terminals().map(heads_from).collect() }
    }

    pub fn len(&self) -> usize {
        self.heads.iter().map(Vec::len).sum()
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.heads.iter_enumerated().flat_map(|(tail, heads)| heads.iter().map(move |&(head, _)| Edge { tail, head }))
    }

    pub fn put(&mut self, edge: Edge, floor: Floor) {
        self.heads[edge.tail].push((edge.head, floor));
    }

    pub fn take(&mut self, edge: Edge) -> Option<Floor> {
        let heads = &mut self.heads[edge.tail];
        heads.iter().position(|&(head, _)| head == edge.head).map(|place| heads.swap_remove(place).1)
    }

    /// Drops the edges that no tour within the cutoff takes.
    pub fn eliminate(&mut self, cutoff: f64) {
        self.heads.iter_mut().for_each(|heads| heads.retain(|(_, floor)| !floor.is_above(cutoff)));
    }

    /// Shows `visit` each edge with its floor and its reduced cost, or with a lower value that is still at least
    /// `exact_below`. `None` if told to stop.
    fn scan(
        &mut self,
        prices: &Prices<'_>,
        exact_below: i64,
        control: &Control,
        mut visit: impl FnMut(Edge, &mut Floor, i64),
    ) -> Option<()> {
        let instance = self.instance;
        let mut shared_bonuses = vec![0; prices.bonuses.len()];
        for (tail, heads) in self.heads.iter_mut_enumerated().filter(|(_, heads)| !heads.is_empty()) {
            if (tail.index() + 1).is_multiple_of(TAILS_BETWEEN_LOOKS) && control.should_stop() {
                return None;
            }
            let port = instance.ports_of(tail).start;
            let (price, least_bonus) = (prices.prices[port as usize], prices.least_bonuses[port as usize]);
            prices.sets_round(port).for_each(|set| shared_bonuses[set] = prices.bonuses[set]);
            for (head, floor) in heads {
                let edge = Edge { tail, head: *head };
                let other = instance.ends(edge).1;
                let plain = prices.certificate.units(instance.cost(edge)) - price - prices.prices[other as usize];
                let bonus = if plain + least_bonus < exact_below {
                    prices.sets_round(other).map(|set| shared_bonuses[set]).sum()
                } else {
                    least_bonus
                };
                visit(edge, floor, plain + bonus);
            }
            prices.sets_round(port).for_each(|set| shared_bonuses[set] = 0);
        }
        Some(())
    }

    /// The sum of the negative reduced costs, and some edges with the most negative. `None` if told to stop.
    pub fn price(&mut self, prices: &Prices<'_>, control: &Control) -> Option<(i128, Vec<(i64, Edge)>)> {
        let mut sum = 0;
        let mut offers: Vec<(i64, Edge)> = Vec::new();
        self.scan(prices, 0, control, |edge, _, reduced_cost| {
            if reduced_cost >= 0 {
                return;
            }
            sum += i128::from(reduced_cost);
            let rivals = offers.iter().rev().take_while(|offer| offer.1.tail == edge.tail).count();
            match offers.iter_mut().rev().take(rivals).max() {
                Some(worst) if rivals == MOST_PER_TAIL => *worst = (reduced_cost, edge).min(*worst),
                _ => offers.push((reduced_cost, edge)),
            }
        })?;
        Some((sum, offers))
    }

    /// `bound_with` turns an edge's reduced cost into a bound for the tours that take it; `gap` is enough to rule it out.
    pub fn raise_floors(
        &mut self,
        prices: &Prices<'_>,
        gap: i64,
        control: &Control,
        bound_with: impl Fn(Edge, i64) -> f64,
    ) {
        self.scan(prices, gap, control, |edge, floor, reduced_cost| floor.raise(bound_with(edge, reduced_cost)));
    }
}
