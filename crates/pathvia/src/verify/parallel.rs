//! Picks among parallel edges for paths that list only their nodes, where the cheapest need not be the right one.
//!
//! That is a knapsack problem, so this is a depth-first search with a limit. Its choice is only a proposal: the
//! checks that follow judge it.

use rustc_hash::FxHashMap as HashMap;

use super::path::{Path, is_within};
use super::violation::{Violation, fault};
use crate::{EdgeId, NodeId};

/// The search tries this many edges more than the paths have steps.
const MOST_RETRIES: usize = 200_000;

/// The edges of each path. If no choice answers the query, it is one that shows why.
pub(super) fn choose<const N: usize>(paths: [&Path<'_>; N]) -> Result<[Vec<EdgeId>; N], Violation> {
    let steps_of = |(owner, path): (usize, &&Path<'_>)| {
        let step = |index| Step { owner, index, options: path.options(index) };
        (0..path.nodes.len() - 1).map(step).collect::<Vec<_>>()
    };
    let steps: Vec<Step> = paths.iter().enumerate().flat_map(steps_of).collect();
    let chosen = if steps.iter().all(|step| step.options.len() == 1) {
        steps.iter().map(|step| step.options[0]).collect()
    } else {
        Search::new(&paths, &steps).run()?
    };
    let mut edges = std::array::from_fn(|_| Vec::new());
    steps.iter().zip(chosen).for_each(|(step, edge)| edges[step.owner].push(edge));
    Ok(edges)
}

struct Step {
    /// Which path it is in, and where.
    owner: usize,
    index: usize,
    /// Cheapest first, and never empty.
    options: Vec<EdgeId>,
}

/// Something that taking an edge uses or meets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item {
    Edge(EdgeId),
    Direction(NodeId, NodeId),
    RiskGroup(usize),
}

/// The sums over the steps so far.
#[derive(Clone, Default)]
struct Totals {
    shared_edges: usize,
    length: f64,
    /// By the latest path.
    spent: Vec<f64>,
}

struct Search<'a> {
    paths: &'a [&'a Path<'a>],
    steps: &'a [Step],
    /// For each step, the least that the later ones add. Only those of its own path count towards a budget.
    least_after: Vec<Totals>,
    /// For each requirement, the last step that could meet it.
    last_chance: HashMap<Item, usize>,
    /// How often each path has used each item.
    uses: HashMap<(usize, Item), usize>,
    chosen: Vec<(EdgeId, Totals)>,
}

impl<'a> Search<'a> {
    fn new(paths: &'a [&'a Path<'a>], steps: &'a [Step]) -> Self {
        let (least_after, last_chance, uses, chosen) = Default::default();
        let mut search = Self { paths, steps, least_after, last_chance, uses, chosen };
        let Path { graph, query, .. } = paths[0];
        let mut least = Totals::default();
        for step in steps.iter().rev() {
            if step.index + 2 == paths[step.owner].nodes.len() {
                least.spent = vec![0.0; query.budgets.len()];
            }
            search.least_after.push(least.clone());
            least.length += graph.edge(step.options[0]).length;
            for (spent, budget) in least.spent.iter_mut().zip(&query.budgets) {
                *spent += step.options.iter().map(|&edge| budget.amount(edge)).fold(f64::INFINITY, f64::min);
            }
        }
        search.least_after.reverse();
        let by_ends = query.via_edges.iter().map(|&(from, to)| Item::Direction(from, to));
        let required = by_ends.chain(query.via_edge_ids.iter().map(|&edge| Item::Edge(edge)));
        search.last_chance = required.map(|item| (item, 0)).collect();
        for (place, step) in steps.iter().enumerate().filter(|(_, step)| step.owner == 0) {
            for item in step.options.iter().flat_map(|&edge| search.items(step, edge)).collect::<Vec<_>>() {
                search.last_chance.entry(item).and_modify(|last| *last = place);
            }
        }
        search
    }

    fn run(mut self) -> Result<Vec<EdgeId>, Violation> {
        let mut best: Option<(Vec<EdgeId>, Totals)> = None;
        let mut untried = vec![self.options_to_try()];
        for _ in 0..self.steps.len() + MOST_RETRIES {
            let Some(options) = untried.last_mut() else { break };
            let Some(edge) = options.pop() else {
                untried.pop();
                self.take_back();
                continue;
            };
            self.take(edge);
            if !(self.is_allowed() && best.as_ref().is_none_or(|(_, totals)| self.may_beat(totals))) {
                self.take_back();
            } else if self.chosen.len() < self.steps.len() {
                untried.push(self.options_to_try());
            } else {
                best = self.chosen.last().map(|(_, totals)| (self.edges(), totals.clone()));
                self.take_back();
            }
        }
        match best {
            Some((edges, _)) => Ok(edges),
            None if untried.is_empty() => Ok(self.first_choice()),
            None => fault("there are too many ways to pick among the path's parallel edges; list its edges".into()),
        }
    }

    fn first_choice(mut self) -> Vec<EdgeId> {
        while self.chosen.len() < self.steps.len() {
            self.options_to_try().pop().into_iter().for_each(|edge| self.take(edge));
        }
        self.edges()
    }

    fn edges(&self) -> Vec<EdgeId> {
        self.chosen.iter().map(|&(edge, _)| edge).collect()
    }

    fn items(&self, step: &Step, edge: EdgeId) -> Vec<Item> {
        let Path { graph, query, .. } = self.paths[0];
        let nodes = self.paths[step.owner].nodes;
        let (from, to) = (nodes[step.index], nodes[step.index + 1]);
        let mut items = vec![Item::Edge(edge), Item::Direction(from, to)];
        items.extend(graph.edge(edge).two_way.then_some(Item::Direction(to, from)));
        let risk_groups = query.backup.iter().filter_map(|backup| backup.risk_groups.as_ref());
        items.extend(risk_groups.flat_map(|groups| groups.of(edge)).map(|&group| Item::RiskGroup(group)));
        items
    }

    fn uses(&self, owner: usize, item: Item) -> usize {
        self.uses.get(&(owner, item)).copied().unwrap_or(0)
    }

    fn is_unmet(&self, item: Item) -> bool {
        self.last_chance.contains_key(&item) && self.uses(0, item) == 0
    }

    /// The next step's edges, the likeliest last: one that is still required, or else one that is not yet taken.
    fn options_to_try(&self) -> Vec<EdgeId> {
        let step = &self.steps[self.chosen.len()];
        let may_repeat = self.paths[0].query.revisit;
        let mut options: Vec<EdgeId> = step.options.iter().rev().copied().collect();
        options.sort_by_key(|&edge| {
            let meets = self.items(step, edge).into_iter().filter(|&item| self.is_unmet(item)).count();
            (meets, may_repeat || self.uses(0, Item::Edge(edge)) == 0)
        });
        options
    }

    fn take(&mut self, edge: EdgeId) {
        let Path { graph, query, .. } = self.paths[0];
        let step = &self.steps[self.chosen.len()];
        let mut totals = self.chosen.last().map(|(_, totals)| totals.clone()).unwrap_or_default();
        if step.index == 0 {
            totals.spent = vec![0.0; query.budgets.len()];
        }
        totals.length += graph.edge(edge).length;
        totals.shared_edges += usize::from(step.owner > 0 && self.uses(0, Item::Edge(edge)) > 0);
        totals.spent.iter_mut().zip(&query.budgets).for_each(|(spent, budget)| *spent += budget.amount(edge));
        self.items(step, edge).into_iter().for_each(|item| *self.uses.entry((step.owner, item)).or_default() += 1);
        self.chosen.push((edge, totals));
    }

    fn take_back(&mut self) {
        let Some((edge, _)) = self.chosen.pop() else { return };
        let step = &self.steps[self.chosen.len()];
        self.items(step, edge).into_iter().for_each(|item| *self.uses.entry((step.owner, item)).or_default() -= 1);
    }

    /// Whether the latest step keeps the rules.
    fn is_allowed(&self) -> bool {
        let query = self.paths[0].query;
        let place = self.chosen.len() - 1;
        let (step, (edge, totals)) = (&self.steps[place], &self.chosen[place]);
        let repeats = !query.revisit && self.uses(step.owner, Item::Edge(*edge)) > 1;
        let shares_edge = totals.shared_edges > 0 && query.backup.as_ref().is_some_and(|backup| !backup.allow_sharing);
        let is_first_paths_risk = |item| matches!(item, Item::RiskGroup(_)) && self.uses(0, item) > 0;
        let shares_risk = step.owner > 0 && self.items(step, *edge).into_iter().any(is_first_paths_risk);
        let mut offered = step.options.iter().flat_map(|&option| self.items(step, option));
        let misses = offered.any(|item| self.is_unmet(item) && self.last_chance[&item] == place);
        let least_spent = totals.spent.iter().zip(&self.least_after[place].spent).map(|(spent, later)| spent + later);
        let keeps_budgets = least_spent.zip(&query.budgets).all(|(spent, budget)| is_within(spent, budget));
        keeps_budgets && !(repeats || shares_edge || shares_risk || misses)
    }

    fn may_beat(&self, best: &Totals) -> bool {
        let place = self.chosen.len() - 1;
        let totals = &self.chosen[place].1;
        (totals.shared_edges, totals.length + self.least_after[place].length) < (best.shared_edges, best.length)
    }
}
