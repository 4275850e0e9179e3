//! From a query's names to its nodes.

use pathvia::Query;

use super::finder::Finder;
use super::named::NamedQuery;
use super::resolved::{QueryError, ResolvedQuery};
use super::titles::Titles;
use super::{parallel, unreachable};
use crate::Network;
use crate::wording::with_labels;

impl NamedQuery {
    /// Looks up every name, adds the edges that the network's file fixes, and validates the result.
    pub fn resolve(&self, network: &Network) -> Result<ResolvedQuery, QueryError> {
        let mut finder = Finder::for_query(network, self);
        let from = self.from.as_ref().ok_or_else(|| QueryError::Invalid("the query has no start (\"from\")".into()))?;
        let mut query = Query::new(finder.node("from", from)?);
        query.target = self.to.as_ref().map(|to| finder.node("to", to)).transpose()?;
        if self.round_trip && *query.target.get_or_insert(query.source) != query.source {
            let to = self.to.as_ref().unwrap_or(from);
            return Err(QueryError::Invalid(format!("a round trip from {from} cannot end at {to}")));
        }
        let stops = finder.stops(&self.via)?;
        query.via = stops.iter().filter_map(|stop| stop.node.as_ref().ok()).copied().collect();
        query.one_of = self.one_of.iter().map(|group| finder.nodes("one_of", group)).collect::<Result<_, _>>()?;
        query.via_edges = finder.edges("via_edges", &self.via_edges)?;
        query.via_edges.extend(&network.fixed_edges);
        query.avoid = finder.nodes("avoid", &self.avoid)?;
        query.avoid_edges = finder.edges("avoid_edges", &self.avoid_edges)?;
        (query.via_all, query.revisit, query.ordered) = (self.via_all, self.revisit, self.ordered);
        query.best = self.best.unwrap_or(1);

        let ends_only_meet = !self.round_trip && self.to.as_ref().is_some_and(|to| finder.are_two_places(from, to));
        let mut resolved = finder.finish(query);
        resolved.ranked = self.best.is_some();
        if let Err(error) = resolved.query.validate(&network.graph) {
            return Err(QueryError::Invalid(Titles::new(network, &resolved).reworded(&error.to_string())));
        }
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
