//! Seeded random mixes of free ends, exactly-one groups, precedence, trails, budgets, backups and edge ids.

use std::sync::Arc;

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::random::Draw;
use crate::{Backup, Budget, Disjoint, EdgeId, Graph, Query, RiskGroups};

impl Draw {
    fn chance(&mut self, chance: f64) -> bool {
        self.0.random_bool(chance)
    }

    fn few(&mut self, chance: f64, most: usize) -> usize {
        if self.chance(chance) { self.0.random_range(1..=most) } else { 0 }
    }

    fn edge_ids(&mut self, graph: &Graph, chance: f64) -> Vec<EdgeId> {
        (0..self.few(chance, 3)).filter_map(|_| graph.edge_ids().choose(&mut self.0)).collect()
    }

    /// Amounts and the limit are multiples of a tenth. A path of `hops` edges is about at the limit.
    pub fn budget(&mut self, graph: &Graph, hops: std::ops::RangeInclusive<u32>) -> Budget {
        let hops = self.0.random_range(hops);
        if self.chance(0.4) {
            return Budget::hops(f64::from(hops));
        }
        let tenths_in_unit = *[1.0, 10.0].choose(&mut self.0).unwrap();
        let amounts = graph.edge_ids().map(|_| f64::from(self.0.random_range(0..5)) * tenths_in_unit / 10.0).collect();
        Budget::new("toll", amounts, f64::from(2 * hops) * tenths_in_unit / 10.0)
    }

    pub fn backup(&mut self, graph: &Graph) -> Backup {
        let mut backup = Backup::new(*[Disjoint::Node, Disjoint::Edge].choose(&mut self.0).unwrap());
        let stop_count = self.few(0.4, 2);
        backup.via = self.nodes(graph, stop_count..=stop_count);
        backup.allow_sharing = backup.disjoint == Disjoint::Edge && self.chance(0.5);
        if self.chance(0.3) {
            let mut groups =
                |_| (0..self.few(0.4, 2)).map(|_| self.0.random_range(0..5).to_string()).collect::<Vec<_>>();
            backup.risk_groups = Some(Arc::new(RiskGroups::new(graph.edge_ids().map(&mut groups).collect::<Vec<_>>())));
        }
        backup
    }

    /// Takes most of the demands off a query, so that more can be added and a path is still likely.
    fn thinned(&mut self, mut query: Query) -> Query {
        query.via.truncate(self.0.random_range(0..=4));
        query.via_edges.truncate(self.0.random_range(0..=2));
        query
    }

    fn with_free_ends(&mut self, graph: &Graph, mut query: Query) -> Query {
        let is_round_trip = query.is_round_trip();
        query.from_anywhere = self.chance(0.2);
        if !query.from_anywhere && self.chance(0.2) {
            query.from_one_of = self.nodes(graph, 1..=3);
        }
        if is_round_trip && query.has_free_start() {
            (query.round_trip, query.target) = (true, None);
        } else if !is_round_trip && self.chance(0.2) {
            (query.to_one_of, query.target) = (self.nodes(graph, 1..=3), None);
        }
        query
    }

    /// A random mix of all options that does not contradict itself. Trails need a graph with few edges.
    pub fn query_with_any_options(&mut self, graph: &Graph, may_be_trail: bool) -> Query {
        let has_backup = self.chance(0.25);
        loop {
            let query = self.mixed_query(graph);
            let mut query = self.thinned(query);
            if has_backup {
                query = Query { revisit: false, best: 1, backup: Some(self.backup(graph)), ..query };
            } else {
                query = self.with_free_ends(graph, query);
                query.trail = may_be_trail && !query.revisit && query.best == 1 && self.chance(0.4);
            }
            query.exactly_one_of = (0..self.few(0.25, 2)).map(|_| self.nodes(graph, 1..=3)).collect();
            query.ordered_groups = self.chance(0.4);
            let pairs = (0..self.few(0.25, 3)).map(|_| self.nodes(graph, 2..=2)).collect::<Vec<_>>();
            query.before = pairs.iter().map(|pair| (pair[0], pair[1])).collect();
            let most_hops = graph.node_count() as u32 + 2;
            query.budgets = (0..self.few(0.3, 2)).map(|_| self.budget(graph, 1..=most_hops)).collect();
            query.via_edge_ids = self.edge_ids(graph, 0.15);
            query.avoid_edge_ids = self.edge_ids(graph, 0.15);
            if query.validate(graph).is_ok() {
                return query;
            }
        }
    }
}
