//! From a query's names to its nodes.

use std::sync::Arc;

use pathvia::{Backup, Budget, Disjoint, Query};

use super::columns::{Columns, amounts, risk_groups};
use super::fields::{BackupKind, is_hops};
use super::finder::Finder;
use super::name::NodeName;
use super::named::NamedQuery;
use super::resolved::{QueryError, ResolvedQuery};
use super::titles::Titles;
use super::{edges, parallel, unreachable};
use crate::Network;
use crate::wording::with_labels;

impl NamedQuery {
    /// Looks up every name and column, adds what the network's file requires, and validates the result.
    pub fn resolve(&self, network: &Network) -> Result<ResolvedQuery, QueryError> {
        self.contradiction().map_or(Ok(()), |message| Err(QueryError::Invalid(message)))?;
        let (mut finder, mut notes) = (Finder::for_query(network, self), Vec::new());
        let mut query = self.ends(&mut finder)?;
        let stops = finder.stops(&self.via)?;
        query.via = stops.iter().filter_map(|stop| stop.node.as_ref().ok()).copied().collect();
        self.add_rules(&mut finder, &mut query)?;
        query.via_edges.extend(&network.fixed_edges);
        query.before.extend(&network.precedences);
        query.exactly_one_of.extend_from_slice(&network.node_sets);
        edges::resolve(self, network, &mut query)?;
        query.budgets = self.resolved_budgets(network, &mut notes)?;
        query.backup = self.resolved_backup(network, &mut finder, &mut notes)?;

        let ends = self.from.as_ref().zip(self.to.as_ref());
        let ends_only_meet = !self.round_trip && ends.is_some_and(|(from, to)| finder.are_two_places(from, to));
        let mut resolved = finder.finish(query);
        resolved.ranked = self.best.is_some();
        if let Err(error) = resolved.query.validate(&network.graph) {
            return Err(QueryError::Invalid(Titles::new(network, &resolved).reworded(&error.to_string())));
        }
        resolved.notes.append(&mut notes);
        resolved.notes.extend(needless_closures(network, &resolved.query));
        resolved.notes.extend(parallel::required_once(network, &resolved.query));
        if self.skip_unreachable {
            unreachable::skip(network, &stops, &mut resolved);
        } else {
            unreachable::refuse_off_map(network, &stops, &resolved.query)?;
        }
        if ends_only_meet && resolved.query.is_round_trip() {
            stay_put_if_enough(network, &mut resolved);
        }
        Ok(resolved)
    }

    /// What the library's query cannot express, and so cannot refuse.
    fn contradiction(&self) -> Option<String> {
        let starts = [
            ("from", self.from.is_some()),
            ("from_anywhere", self.from_anywhere),
            ("from_one_of", !self.from_one_of.is_empty()),
        ];
        // A list of one best path is a plain query to the library.
        let rankings = [("trail", self.trail), ("backup", self.backup.is_some())]
            .map(|other| [("best", self.best == Some(1)), other]);
        for rivals in [&starts[..], &rankings[0], &rankings[1]] {
            if let [(first, _), (second, _), ..] =
                rivals.iter().filter(|(_, is_given)| *is_given).collect::<Vec<_>>()[..]
            {
                return Some(format!("`{first}` and `{second}` do not combine"));
            }
        }
        let of_backup = [
            ("backup_via", !self.backup_via.is_empty()),
            ("risk_groups", self.risk_groups.is_some()),
            ("allow_sharing", self.allow_sharing),
        ];
        let (field, _) = of_backup.into_iter().find(|&(_, is_given)| is_given && self.backup.is_none())?;
        Some(format!("`{field}` needs `backup`"))
    }

    /// A query with nothing but its ends.
    fn ends(&self, finder: &mut Finder) -> Result<Query, QueryError> {
        let to = |finder: &mut Finder| self.to.as_ref().map(|to| finder.node("to", to)).transpose();
        let mut query = match &self.from {
            Some(from) => {
                let mut query = Query::new(finder.node("from", from)?);
                query.target = to(finder)?;
                if self.round_trip && *query.target.get_or_insert(query.source) != query.source {
                    let to = self.to.as_ref().unwrap_or(from);
                    return Err(QueryError::Invalid(format!("a round trip from {from} cannot end at {to}")));
                }
                query
            }
            None if self.has_start() => {
                let mut query = Query::from_anywhere();
                query.from_anywhere = self.from_anywhere;
                query.from_one_of = finder.nodes("from_one_of", &self.from_one_of)?;
                (query.target, query.round_trip) = (to(finder)?, self.round_trip);
                query
            }
            None => return Err(QueryError::Invalid("the query has no start (\"from\")".into())),
        };
        query.to_one_of = finder.nodes("to_one_of", &self.to_one_of)?;
        Ok(query)
    }

    fn add_rules(&self, finder: &mut Finder, query: &mut Query) -> Result<(), QueryError> {
        let mut groups = |field, groups: &[Vec<NodeName>]| -> Result<_, QueryError> {
            groups.iter().map(|group| finder.nodes(field, group)).collect()
        };
        query.one_of = groups("one_of", &self.one_of)?;
        query.exactly_one_of = groups("exactly_one_of", &self.exactly_one_of)?;
        query.before = finder.edges("before", &self.before)?;
        query.via_edges = finder.edges("via_edges", &self.via_edges)?;
        query.avoid = finder.nodes("avoid", &self.avoid)?;
        query.avoid_edges = finder.edges("avoid_edges", &self.avoid_edges)?;
        (query.via_all, query.revisit, query.trail) = (self.via_all, self.revisit, self.trail);
        (query.ordered, query.ordered_groups) = (self.ordered, self.ordered_groups);
        query.best = self.best.unwrap_or(1);
        Ok(())
    }

    fn resolved_budgets(&self, network: &Network, notes: &mut Vec<String>) -> Result<Vec<Budget>, QueryError> {
        let budget = |(name, &limit): (&String, &f64)| match is_hops(name) {
            true => Ok(Budget::hops(limit)),
            false => Ok(Budget::new(name, amounts(&Columns::new(network, "budgets")?, name, notes)?, limit)),
        };
        self.budgets.iter().map(budget).collect()
    }

    fn resolved_backup(
        &self,
        network: &Network,
        finder: &mut Finder,
        notes: &mut Vec<String>,
    ) -> Result<Option<Backup>, QueryError> {
        let mut backup = match self.backup {
            None => return Ok(None),
            Some(BackupKind::Node) => Backup::new(Disjoint::Node),
            Some(BackupKind::Edge) => Backup::new(Disjoint::Edge),
        };
        backup.via = finder.nodes("backup_via", &self.backup_via)?;
        backup.allow_sharing = self.allow_sharing;
        if let Some(name) = &self.risk_groups {
            backup.risk_groups = Some(Arc::new(risk_groups(&Columns::new(network, "risk_groups")?, name, notes)?));
        }
        Ok(Some(backup))
    }
}

/// Two places that move to one node are no round trip: unless something lies elsewhere, the path is that node alone.
fn stay_put_if_enough(network: &Network, resolved: &mut ResolvedQuery) {
    let mut open = resolved.query.clone();
    (open.target, open.best) = (None, 1);
    if pathvia::verify(&network.graph, &open, &[open.source]).is_ok() {
        resolved.query = open;
        resolved.stays_put = true;
    }
}

/// An avoided edge that does not exist changes nothing, and is most likely a slip.
fn needless_closures(network: &Network, query: &Query) -> Vec<String> {
    let graph = &network.graph;
    let absent = query.avoid_edges.iter().filter(|&&(from, to)| graph.steps_from(from).all(|(head, _)| head != to));
    let note = |&(from, to)| format!("there is no edge from {:?} to {:?} to avoid", graph.name(from), graph.name(to));
    absent.map(|ends| with_labels(network, &note(ends))).collect()
}
