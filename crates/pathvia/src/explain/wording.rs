//! Puts an obstacle into words.

use super::obstacle::{Obstacle, Requirement};
use crate::{Graph, NodeId, Query};

/// A longer list ends with a count of the rest.
const MOST_LISTED: usize = 10;

/// Each stop that is cut off needs mending, so far more of those are named.
const MOST_CUT_OFF: usize = 200;

/// `revisit` is the cost with revisits, and whether that is proved cheapest.
pub(super) fn message(graph: &Graph, query: &Query, obstacle: &Obstacle, revisit: Option<(f64, bool)>) -> String {
    let words = Words { graph, query };
    let mut message = words.obstacle(obstacle);
    if !(query.avoid.is_empty() && query.avoid_edges.is_empty()) {
        message += ", given what is avoided";
    }
    if !graph.turns().is_empty() && matches!(obstacle, Obstacle::Conflict(_)) {
        message += ", under the turn rules";
    }
    if let Some((cost, is_proved)) = revisit {
        // Twelve digits hide the rounding in a sum of decimals.
        let cost = if cost.fract() == 0.0 { cost } else { format!("{cost:.11e}").parse().unwrap_or(cost) };
        message += &format!(
            "; with revisits allowed there is a route of cost {cost}{}",
            if is_proved { "" } else { " or less" }
        );
    }
    message
}

struct Words<'a> {
    graph: &'a Graph,
    query: &'a Query,
}

impl Words<'_> {
    fn node(&self, node: NodeId) -> String {
        format!("{:?}", self.graph.name(node))
    }

    fn requirement(&self, requirement: Requirement) -> String {
        match requirement {
            Requirement::Node(node) => self.node(node),
            Requirement::Group(index) => {
                format!("the group ({})", list(&self.query.one_of[index], "or", MOST_LISTED, |node| self.node(node)))
            }
            Requirement::Edge(index) => {
                let (from, to) = self.query.via_edges[index];
                format!("the edge from {} to {}", self.node(from), self.node(to))
            }
        }
    }

    fn requirements(&self, requirements: &[Requirement], most: usize) -> String {
        list(requirements, "and", most, |requirement| self.requirement(requirement))
    }

    fn obstacle(&self, obstacle: &Obstacle) -> String {
        let query = self.query;
        let source = self.node(query.source);
        let end = self.node(query.target.unwrap_or(query.source));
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
            Obstacle::DeadEnd { requirement, gate } => {
                let (subject, gate) = (self.requirement(*requirement), self.node(*gate));
                format!("{subject} is a dead end behind {gate}, so a path would have to pass {gate} twice")
            }
            Obstacle::Conflict(requirements) => self.conflict(requirements),
        }
    }

    fn conflict(&self, requirements: &[Requirement]) -> String {
        let query = self.query;
        let source = self.node(query.source);
        let journey = match query.target {
            None => format!("path from {source}"),
            Some(_) if query.is_round_trip() => format!("round trip from {source}"),
            Some(target) => format!("path from {source} to {}", self.node(target)),
        };
        let is_listed =
            |requirement: &&Requirement| matches!(requirement, Requirement::Node(node) if query.via.contains(node));
        let has_order = query.ordered && requirements.iter().take(MOST_LISTED).filter(is_listed).nth(1).is_some();
        let order = if has_order { " in the order given" } else { "" };
        let rule = if query.revisit { "" } else { " without repeating a node or an edge" };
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
