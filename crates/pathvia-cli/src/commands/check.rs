//! `pathvia check`.

use std::path::PathBuf;

use anstyle::AnsiColor;
use pathvia::{Course, NodeId, Query, Route, Violation};
use pathvia_io::wording::{printable, readable_number};
use pathvia_io::{Network, NodeName, ResolvedQuery, StatedPath, Titles, budgets_to_json, json_number, route_to_json};
use serde_json::{Value, json};

use crate::failure::{Exit, Failure};
use crate::options::{GraphOptions, NameList, PrintOptions, QueryOptions, check_inputs, parse_list};
use crate::summary::Summary;
use crate::terminal;

const AFTER_HELP: &str = "\
Examples:
  pathvia check roads.csv --path depot,bakery,school,home --via bakery,school
  pathvia check berlin52.tsp --path-file best.tour --via-all --round-trip

Exit codes: 0 valid, 2 bad input, 3 not valid. A valid path need not be the cheapest.";

/// Verify a path against a graph and a query, and add up its cost
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
#[command(mut_arg("from", |from| from.help("Where the path must start [default: where it does]")))]
#[command(mut_arg("best", |best| best.hide(true)))]
pub(crate) struct Check {
    #[command(flatten)]
    source: PathSource,
    /// With --backup: the second path's nodes [default: those in the answer's file]
    #[arg(long, value_name = "A,B,...", value_parser = parse_list, help_heading = "The path")]
    backup_path: Option<NameList>,
    #[command(flatten)]
    query: QueryOptions,
    #[command(flatten)]
    graph: GraphOptions,
    #[command(flatten)]
    print: PrintOptions,
}

#[derive(Debug, clap::Args)]
#[group(required = true, multiple = false)]
#[command(next_help_heading = "The path")]
struct PathSource {
    /// Its nodes in order
    #[arg(long, value_name = "A,B,...", value_parser = parse_list)]
    path: Option<NameList>,
    /// A file with one node a line, a JSON or CSV answer of pathvia, or a TSPLIB tour; - is standard input
    #[arg(long, value_name = "FILE")]
    path_file: Option<PathBuf>,
}

impl Check {
    pub fn run(self) -> Result<Exit, Failure> {
        let inputs = self.graph.files().chain(self.query.files()).chain(self.source.path_file.as_deref());
        check_inputs(&inputs.collect::<Vec<_>>())?;
        let network = self.graph.read_for(&self.query)?;
        let mut notes = Vec::new();
        let stated = self.source.path_file.as_ref().map(|file| pathvia_io::read_path(file, &network, &mut notes));
        let stated = stated.transpose()?;
        let mut nodes = match (&stated, &self.source.path) {
            (Some(stated), _) => stated.nodes.clone(),
            (None, listed) => listed_nodes(&network, "path", listed.iter().flat_map(|list| &list.0))?,
        };
        let mut named = self.query.named(&network, &mut notes)?;
        if !named.has_start() {
            named.from = Some(network.graph.name(nodes[0]).into());
        }
        if named.backup.is_some() && !named.round_trip && named.to_one_of.is_empty() {
            named.to.get_or_insert_with(|| network.graph.name(nodes[nodes.len() - 1]).into());
        }
        let mut resolved = named.resolve(&network)?;
        notes.append(&mut resolved.notes);
        if stated.as_ref().is_some_and(|stated| stated.is_tour) {
            fit_tour(&mut nodes, &resolved.query, &mut notes);
        }

        let verdict = self.verify(&network, &resolved.query_to_verify(&nodes), &nodes, stated.as_ref(), &mut notes)?;
        // The cost of a pair says nothing about its first path alone.
        let is_whole = |stated: &StatedPath| stated.backup.is_some() == named.backup.is_some();
        if let (Ok(route), Some(stated)) = (&verdict, stated.filter(is_whole).and_then(|stated| stated.cost))
            && (route.total_cost() - stated).abs() > 1e-9 * route.total_cost()
        {
            notes.push(format!("the file states a cost of {}, which is not the path's", readable_number(stated)));
        }
        terminal::notes(&notes);
        if self.print.json {
            terminal::print_json(&to_json(&network, &resolved, &verdict, &notes))?;
        } else {
            terminal::print_styled(&to_text(&network, &resolved, &verdict, self.print.full))?;
        }
        Ok(if verdict.is_ok() { Exit::Success } else { Exit::NoPath })
    }

    fn verify(
        &self,
        network: &Network,
        query: &Query,
        nodes: &[NodeId],
        stated: Option<&StatedPath>,
        notes: &mut Vec<String>,
    ) -> Result<Result<Route, Violation>, Failure> {
        let graph = &network.graph;
        // Other queries are checked with the cheapest edges, so that an answer can be held against a changed graph.
        let names_edges = query.via_edge_ids.len() + query.avoid_edge_ids.len() + query.budgets.len() > 0;
        let edges_matter = names_edges || query.trail || query.backup.is_some();
        let edges = stated.and_then(|stated| stated.edges.as_deref()).filter(|_| edges_matter);
        let listed = self.backup_path.as_ref().map(|list| listed_nodes(network, "backup-path", &list.0)).transpose()?;
        let in_file = stated.and_then(|stated| stated.backup.as_deref());
        let backup = (listed.as_deref().map(|nodes| Course { nodes, edges: None }))
            .or(in_file.map(|backup| Course { nodes: &backup.nodes, edges: backup.edges.as_deref() }));
        match (backup, query.backup.is_some()) {
            (Some(backup), true) => return Ok(pathvia::verify_pair(graph, query, Course { nodes, edges }, backup)),
            (None, true) => {
                return Err(Failure::bad_input(
                    "--backup needs a second path, in --backup-path or in the answer's file",
                ));
            }
            (Some(_), false) if listed.is_some() => {
                return Err(Failure::bad_input("--backup-path needs --backup node or --backup edge"));
            }
            (Some(_), false) => {
                notes.push("the file's backup was not checked; --backup node or --backup edge does".into())
            }
            (None, false) => {}
        }
        Ok(edges.map_or_else(
            || pathvia::verify(graph, query, nodes),
            |edges| pathvia::verify_edges(graph, query, nodes, edges),
        ))
    }
}

/// At least one.
fn listed_nodes<'a>(
    network: &Network,
    option: &str,
    names: impl IntoIterator<Item = &'a String>,
) -> Result<Vec<NodeId>, Failure> {
    let node = |name: &String| network.node(name).map_err(|error| Failure::bad_input(format!("{option}: {error}")));
    let nodes: Vec<_> = names.into_iter().map(node).collect::<Result<_, _>>()?;
    if nodes.is_empty() { Err(Failure::bad_input(format!("--{option} names no node"))) } else { Ok(nodes) }
}

/// A round trip is the tour turned to begin at the source, and closed.
fn fit_tour(nodes: &mut Vec<NodeId>, query: &Query, notes: &mut Vec<String>) {
    if query.is_round_trip() {
        if nodes.len() > 1 && nodes.first() == nodes.last() {
            nodes.pop();
        }
        let may_start = |node: &NodeId| query.fixed_start() == Some(*node) || query.from_one_of.contains(node);
        let start = nodes.iter().position(may_start).unwrap_or(0);
        nodes.rotate_left(start);
        nodes.push(nodes[0]);
    } else if query.target.is_none() && query.to_one_of.is_empty() {
        notes.push("the tour was checked as an open path; --round-trip closes it".into());
    }
}

fn to_json(network: &Network, resolved: &ResolvedQuery, verdict: &Result<Route, Violation>, notes: &[String]) -> Value {
    let route = verdict.as_ref().map_or(Value::Null, |route| route_to_json(network, route));
    let violation = verdict.as_ref().err();
    let pair = verdict.as_ref().ok().and_then(|route| Some((route, route.backup.as_deref()?)));
    json!({
        "valid": verdict.is_ok(),
        "cost": verdict.as_ref().ok().map(|route| json_number(route.total_cost())),
        "path": route["path"],
        "stops": route["stops"],
        "legs": route["legs"],
        "edges": route["edges"],
        "backup": pair.map(|(_, backup)| route_to_json(network, backup)),
        "shared_edges": pair.map(|(route, _)| route.shared_edges),
        "budgets": budgets_to_json(&resolved.query.budgets, verdict.as_ref().ok()),
        "reason": violation.map(|violation| Titles::new(network, resolved).reworded(&violation.message)),
        "position": violation.and_then(|violation| violation.position),
        "skipped": resolved.skipped.iter().map(NodeName::as_given).collect::<Value>(),
        "notes": network.notes.iter().chain(notes).collect::<Vec<_>>(),
    })
}

fn to_text(network: &Network, resolved: &ResolvedQuery, verdict: &Result<Route, Violation>, full: bool) -> String {
    let mut summary = Summary::new(network, resolved, full);
    match verdict {
        Ok(route) => {
            summary.status(AnsiColor::Green, "valid", "it meets the query, but a cheaper path may exist");
            summary.cost(route);
            summary.route(route);
        }
        Err(violation) => {
            let place = violation.position.map(|position| format!("at node {} of the path", position + 1));
            summary.status(AnsiColor::Red, "invalid", place.as_deref().unwrap_or("it does not meet the query"));
            summary.field("Reason", &printable(&Titles::new(network, resolved).reworded(&violation.message)));
        }
    }
    summary.finish()
}
