//! Puts an obstacle into words.

use super::obstacle::{Obstacle, Requirement, Shared, risk_group_name};
use crate::{BudgetShortfall, Cause, Disjoint, EdgeId, Graph, NodeId, Query};

/// A longer list ends with a count of the rest.
const MOST_LISTED: usize = 10;

/// Each stop that is cut off needs mending, so far more of those are named.
const MOST_CUT_OFF: usize = 200;

/// `revisit` is the cost with revisits, and whether that is proved cheapest.
pub(super) fn message(graph: &Graph, query: &Query, obstacle: &Obstacle, revisit: Option<(f64, bool)>) -> String {
    let words = Words { graph, query };
    let mut message = words.obstacle(obstacle);
    if !(query.avoid.is_empty() && query.avoid_edges.is_empty() && query.avoid_edge_ids.is_empty()) {
        message += ", given what is avoided";
    }
    if !graph.turns().is_empty() && matches!(obstacle.cause(), Cause::Conflict | Cause::NoDisjointPair) {
        message += ", under the turn rules";
    }
    if let Some((cost, is_proved)) = revisit {
        let cost = rounded(cost);
        message += &format!(
            "; with revisits allowed there is a route of cost {cost}{}",
            if is_proved { "" } else { " or less" }
        );
    }
    message
}

/// Twelve digits hide the rounding in a sum of decimals.
fn rounded(sum: f64) -> f64 {
    if sum.fract() == 0.0 { sum } else { format!("{sum:.11e}").parse().unwrap_or(sum) }
}

/// A limit that is printed must do when it is typed back in, so it keeps all digits unless only noise is lost.
fn rounded_limit(sum: f64) -> f64 {
    const NOISE: f64 = 1e-14;
    if rounded(sum) >= sum * (1.0 - NOISE) { rounded(sum) } else { sum }
}

struct Words<'a> {
    graph: &'a Graph,
    query: &'a Query,
}

impl Words<'_> {
    fn node(&self, node: NodeId) -> String {
        format!("{:?}", self.graph.name(node))
    }

    fn choice(&self, nodes: &[NodeId]) -> String {
        list(nodes, "or", MOST_LISTED, |node| self.node(node))
    }

    fn edge(&self, (from, to): (NodeId, NodeId)) -> String {
        format!("the edge from {} to {}", self.node(from), self.node(to))
    }

    fn edge_by_id(&self, edge: EdgeId) -> String {
        self.edge((self.graph.edge(edge).from, self.graph.edge(edge).to))
    }

    fn requirement(&self, requirement: Requirement) -> String {
        let query = self.query;
        match requirement {
            Requirement::Node(node) => self.node(node),
            Requirement::BackupNode(node) => format!("the backup's {}", self.node(node)),
            Requirement::Group(index) => format!("the group ({})", self.choice(&query.one_of[index])),
            Requirement::ExactGroup(index) => format!("exactly one of ({})", self.choice(&query.exactly_one_of[index])),
            Requirement::Edge(index) => self.edge(query.via_edges[index]),
            Requirement::EdgeId(index) => self.edge_by_id(query.via_edge_ids[index]),
            Requirement::Pair(index) => {
                let (first, second) = query.before[index];
                format!("{} before {}", self.node(first), self.node(second))
            }
        }
    }

    fn start(&self) -> String {
        if self.query.from_anywhere { "anywhere".into() } else { self.choice(self.query.listed_starts()) }
    }

    /// The kind of path that is asked for, such as `path from "a" to "b"`.
    fn journey(&self) -> String {
        let (query, start) = (self.query, self.start());
        let kind = if query.trail { "trail" } else { "path" };
        match query.listed_ends() {
            _ if query.is_round_trip() => format!("round trip from {start}"),
            [] => format!("{kind} from {start}"),
            ends => format!("{kind} from {start} to {}", self.choice(ends)),
        }
    }

    fn requirements(&self, requirements: &[Requirement], most: usize) -> String {
        list(requirements, "and", most, |requirement| self.requirement(requirement))
    }

    fn obstacle(&self, obstacle: &Obstacle) -> String {
        let query = self.query;
        let source = self.start();
        let end = self.choice(query.listed_ends());
        match obstacle {
            Obstacle::NoWay if query.is_round_trip() => format!("no way leads from {source} back to itself"),
            Obstacle::NoWay => format!("{end} cannot be reached from {source}"),
            Obstacle::CutOff { unreached, trapped } => {
                let mut clauses = Vec::new();
                if !unreached.is_empty() {
                    clauses.push(format!(
                        "{} cannot be reached from {source}",
                        self.requirements(unreached, MOST_CUT_OFF)
                    ));
                }
                if !trapped.is_empty() {
                    clauses.push(format!("no way leads on from {} to {end}", self.requirements(trapped, MOST_CUT_OFF)));
                }
                clauses.join(", and ")
            }
            Obstacle::Apart { outliers, anchor } => {
                let verb = if outliers.len() == 1 { "is" } else { "are" };
                let (subject, anchor) = (self.requirements(outliers, MOST_CUT_OFF), self.requirement(*anchor));
                format!("{subject} {verb} cut off from the main part of what is required, which holds {anchor}")
            }
            Obstacle::DeadEnd { requirement, gate } => {
                let (subject, gate) = (self.requirement(*requirement), self.node(*gate));
                format!("{subject} is a dead end behind {gate}, so a path would have to pass {gate} twice")
            }
            Obstacle::Conflict(requirements) => self.conflict(requirements),
            Obstacle::OverBudget(shortfalls) => self.over_budget(shortfalls),
            Obstacle::InBackup(obstacle) => {
                let of_backup = query.of_backup().unwrap_or_else(|| query.clone());
                format!("for the backup, {}", Words { query: &of_backup, ..*self }.obstacle(obstacle))
            }
            Obstacle::NeededByBoth(shared) => {
                let subject = match *shared {
                    Shared::Node(node) => format!("the node {}", self.node(node)),
                    Shared::Edge(edge) => self.edge_by_id(edge),
                    Shared::RiskGroup(group) => {
                        format!("the risk group {:?}", risk_group_name(query, group).unwrap_or_default())
                    }
                };
                format!("the {} and its backup both need {subject}", self.journey())
            }
            Obstacle::NoPair(requirements) => self.no_pair(requirements),
        }
    }

    fn over_budget(&self, shortfalls: &[BudgetShortfall]) -> String {
        let budgets = &self.query.budgets;
        let limit = |index: usize| format!("{} for {:?}", budgets[index].limit, budgets[index].name);
        let limits = list(&(0..budgets.len()).collect::<Vec<_>>(), "and", MOST_LISTED, limit);
        let subject = if self.query.backup.is_some() { "with a backup keeps" } else { "keeps" };
        let plural = if budgets.len() > 1 { "s" } else { "" };
        let mut message = format!("no {} {subject} to the budget{plural} of {limits}", self.journey());
        for shortfall in shortfalls {
            let (name, needed) = (&budgets[shortfall.budget].name, rounded_limit(shortfall.needed));
            message += &match shortfall.is_least {
                true => format!("; the least that would do for {name:?} is {needed}"),
                false => format!("; {needed} would do for {name:?}"),
            };
        }
        message
    }

    fn no_pair(&self, requirements: &[Requirement]) -> String {
        let mut kinds = Vec::new();
        if let Some(backup) = &self.query.backup {
            kinds.extend((backup.disjoint == Disjoint::Node).then_some("node"));
            kinds.extend((!backup.allow_sharing).then_some("edge"));
            kinds.extend(backup.risk_groups.as_ref().map(|_| "risk group"));
        }
        let shared = list(&kinds, "or", MOST_LISTED, String::from);
        let mut message = format!("no {} has a backup that shares no {shared} with it", self.journey());
        if !requirements.is_empty() {
            message += &format!(", if they must visit {}", self.requirements(requirements, MOST_LISTED));
        }
        message
    }

    fn conflict(&self, requirements: &[Requirement]) -> String {
        let query = self.query;
        let journey = self.journey();
        let is_listed =
            |requirement: &&Requirement| matches!(requirement, Requirement::Node(node) if query.via.contains(node));
        let is_group = |requirement: &&Requirement| matches!(requirement, Requirement::Group(_));
        let named = || requirements.iter().take(MOST_LISTED);
        let has_order = query.ordered && named().filter(is_listed).count() > 1
            || query.ordered_groups && named().filter(is_group).count() > 1;
        let order = if has_order { " in the order given" } else { "" };
        let rule = match (query.revisit, query.trail) {
            (true, _) => "",
            (_, true) => " without repeating an edge",
            _ => " without repeating a node or an edge",
        };
        let subject = self.requirements(requirements, MOST_LISTED);
        match requirements.len() {
            0 => format!("there is no {journey}{rule}"),
            1 => format!("{subject} cannot be visited on a {journey}{rule}"),
            2 => format!("{subject} cannot both be visited{order} on a {journey}{rule}"),
            _ => format!("{subject} cannot all be visited{order} on a {journey}{rule}"),
        }
    }
}

fn list<T: Copy>(items: &[T], conjunction: &str, most: usize, describe: impl Fn(T) -> String) -> String {
    let mut parts: Vec<String> = items.iter().take(most).map(|&item| describe(item)).collect();
    if items.len() > most {
        parts.push(format!("{} more", items.len() - most));
    }
    match parts.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => parts.concat(),
    }
}
