//! Good tours, first from the costs alone and later as the LP suggests. No proof depends on them.

mod chained;
mod choices;
mod costs;
mod cycle;
mod greedy;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::instance::{Cluster, Edge, Instance};
use super::table::Terminal;
use crate::job::Job;
use chained::{ChainedSearch, Neighbours};
use choices::Chooser;
use costs::Costs;

/// A search looks at this many neighbours of each cluster: the nearest, or those that the LP likes best.
const NEAR_NEIGHBOURS: usize = 8;
const ADVISED_NEIGHBOURS: usize = 6;

/// The LP's values are blurred by up to this, so that one solution gives many tours.
const BLUR: f64 = 0.3;

/// Kicks for each cluster in the first run, their growth from run to run, and their limit.
const FIRST_KICKS: f64 = 0.25;
const KICK_GROWTH: f64 = 1.3;
const MOST_KICKS: f64 = 4.0;

/// Rounds of ruin and recreation for each kick, if every cluster has a choice.
const ROUNDS_PER_KICK: usize = 4;

/// What the LP thinks of an edge.
pub(crate) struct Advice {
    pub edge: Edge,
    pub value: f64,
    pub reduced_cost: f64,
}

pub(super) struct Heuristic<'a> {
    instance: &'a Instance<'a>,
    job: &'a Job<'a>,
    costs: Costs<'a>,
    chooser: Chooser<'a>,
    random: ChaCha8Rng,
    /// The cheapest cycle so far, which may be beyond the cutoff or use missing arcs.
    best: Vec<Terminal>,
    best_cost: i64,
    kicks_per_cluster: f64,
    runs: u32,
    search_work: u64,
}

impl<'a> Heuristic<'a> {
    /// No tour costs more than `most`.
    pub fn new(instance: &'a Instance<'a>, job: &'a Job<'a>, most: f64) -> Self {
        let costs = Costs::new(instance, most);
        Self {
            instance,
            job,
            costs,
            chooser: Chooser::new(instance, costs),
            random: ChaCha8Rng::seed_from_u64(job.seed),
            best: Vec::new(),
            best_cost: i64::MAX,
            kicks_per_cluster: FIRST_KICKS,
            runs: 0,
            search_work: 0,
        }
    }

    pub fn best(&self) -> &[Terminal] {
        &self.best
    }

    /// A measure of the time spent that is the same on every run.
    pub fn work(&self) -> u64 {
        self.search_work + self.chooser.work
    }

    /// Returns whether the cycle is the new best.
    pub fn remember(&mut self, tour: Vec<Terminal>) -> bool {
        let cost = self.costs.of_tour(&tour);
        let is_better = cost < self.best_cost;
        if is_better {
            (self.best, self.best_cost) = (tour, cost);
        }
        is_better
    }

    /// Starts from short edges.
    pub fn start(&mut self, edges: &[Edge]) {
        let instance = self.instance;
        self.costs.look_at(edges);
        let mut edges = edges.to_vec();
        edges.sort_by_cached_key(|edge| self.costs.of(edge.tail, edge.head));
        let members: Vec<Terminal> = instance.clusters().flat_map(|cluster| instance.members(cluster).next()).collect();
        let lists = self.lists(edges.iter().copied(), NEAR_NEIGHBOURS);
        let tour = self.construct(&members, &edges, !instance.is_symmetric);
        self.improve(tour, &lists);
    }

    /// Starts from the LP's solution, or now and then from the best cycle. Returns whether it found a better one.
    pub fn follow(&mut self, mut advice: Vec<Advice>) -> bool {
        let instance = self.instance;
        let rank = |advice: &Advice| if advice.value > 0.0 { -advice.value } else { advice.reduced_cost.max(0.0) };
        advice.sort_by(|one, other| rank(one).total_cmp(&rank(other)));
        let lists = self.lists(advice.iter().map(|advice| advice.edge), ADVISED_NEIGHBOURS);
        self.runs += 1;
        self.search_work += 100 * advice.len() as u64;
        self.kicks_per_cluster = (self.kicks_per_cluster * KICK_GROWTH).min(MOST_KICKS);
        if self.runs.is_multiple_of(3) && !self.best.is_empty() {
            return self.improve(self.best.clone(), &lists);
        }

        let mut visits = instance.for_each_terminal(0.0);
        let used = advice.partition_point(|advice| advice.value > 0.0);
        for advice in &mut advice[..used] {
            advice.value += BLUR * self.random.random::<f64>();
            visits[advice.edge.tail] += advice.value;
            visits[advice.edge.head] += advice.value;
        }
        advice[..used].sort_by(|one, other| other.value.total_cmp(&one.value));
        let likeliest =
            |cluster| instance.members(cluster).max_by(|&one, &other| visits[one].total_cmp(&visits[other]));
        let members: Vec<Terminal> = instance.clusters().flat_map(likeliest).collect();
        let edges: Vec<Edge> = advice.iter().map(|advice| advice.edge).collect();
        // Where costs are nearly symmetric, the LP mixes the two directions of one tour.
        let keeps_directions = !self.costs.suits_reversals || !instance.is_symmetric && self.runs % 3 == 1;
        let tour = self.construct(&members, &edges, keeps_directions);
        self.improve(tour, &lists)
    }

    fn step_of(&self, edge: Edge) -> (Cluster, Cluster) {
        (self.instance.cluster_of(edge.tail), self.instance.cluster_of(edge.head))
    }

    /// For each cluster, the first few that these edges lead to.
    fn lists(&self, edges: impl Iterator<Item = Edge>, length: usize) -> Vec<Vec<Cluster>> {
        let mut lists = vec![Vec::with_capacity(length); self.instance.cluster_count()];
        for (tail, head) in edges.map(|edge| self.step_of(edge)) {
            for (from, to) in [(tail, head), (head, tail)].into_iter().take(self.instance.degree() as usize) {
                let list = &mut lists[from as usize];
                if list.len() < length && !list.contains(&to) {
                    list.push(to);
                }
            }
        }
        lists
    }

    fn construct(&self, members: &[Terminal], edges: &[Edge], keeps_directions: bool) -> Vec<Terminal> {
        let tour = greedy::tour(self.costs, members, edges.iter().map(|&edge| self.step_of(edge)), keeps_directions);
        let backwards: Vec<Terminal> = tour.iter().rev().copied().collect();
        if self.costs.of_tour(&backwards) < self.costs.of_tour(&tour) { backwards } else { tour }
    }

    fn improve(&mut self, mut tour: Vec<Terminal>, lists: &[Vec<Cluster>]) -> bool {
        let instance = self.instance;
        let mut kicks = (self.kicks_per_cluster * tour.len() as f64) as usize;
        if instance.has_choices() {
            let with_choice = instance.clusters().filter(|&cluster| instance.members(cluster).len() > 1).count();
            self.chooser.repick(&mut tour);
            tour = self.reorder(tour, lists, kicks);
            let rounds = ROUNDS_PER_KICK * kicks * with_choice.pow(2) / tour.len().pow(2);
            self.chooser.ruin_and_recreate(&mut tour, rounds, &mut self.random, self.job.control);
            kicks = 0;
        }
        tour = self.reorder(tour, lists, kicks);
        self.remember(tour)
    }

    fn reorder(&mut self, tour: Vec<Terminal>, lists: &[Vec<Cluster>], kicks: usize) -> Vec<Terminal> {
        let Self { instance, costs, job, .. } = *self;
        let mut members = tour.clone();
        tour.iter().for_each(|&terminal| members[instance.cluster_of(terminal) as usize] = terminal);
        let mut neighbours: [Neighbours; 2] = [(); 2].map(|()| instance.for_each_terminal(Vec::new()));
        for (&tail, list) in members.iter().zip(lists) {
            let heads = list.iter().map(|&cluster| members[cluster as usize]);
            neighbours[0][tail] = heads.clone().map(|head| (head, costs.of(tail, head))).collect();
            neighbours[1][tail] = heads.map(|head| (head, costs.both_ways(tail, head))).collect();
            neighbours.iter_mut().for_each(|lists| lists[tail].sort_by_key(|&(_, cost)| cost));
        }
        let mut search = ChainedSearch::new(instance, costs, &neighbours, job.control, tour);
        search.run(kicks, &mut self.random);
        self.search_work += search.work();
        search.tour()
    }
}
