//! `pathvia check`.

use std::path::PathBuf;

use anstyle::AnsiColor;
use pathvia::{NodeId, Query, Route, Violation};
use pathvia_io::wording::{printable, readable_number};
use pathvia_io::{Network, NodeName, ResolvedQuery, Titles, route_to_json};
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
        let network = self.graph.read()?;
        let mut notes = Vec::new();
        let stated = self.source.path_file.as_ref().map(|file| pathvia_io::read_path(file, &network, &mut notes));
        let (mut nodes, is_tour, stated_cost) = match stated.transpose()? {
            Some(stated) => (stated.nodes, stated.is_tour, stated.cost),
            None => (self.listed_nodes(&network)?, false, None),
        };
        let first = *nodes.first().ok_or_else(|| Failure::bad_input("--path names no node"))?;
        let mut named = self.query.named(&network, &mut notes)?;
        named.from.get_or_insert_with(|| network.graph.name(first).into());
        let mut resolved = named.resolve(&network)?;
        notes.append(&mut resolved.notes);
        if is_tour {
            fit_tour(&mut nodes, &resolved.query, &mut notes);
        }

        let verdict = pathvia::verify(&network.graph, &resolved.query_to_verify(&nodes), &nodes);
        if let (Ok(route), Some(stated)) = (&verdict, stated_cost)
            && (route.cost - stated).abs() > 1e-9 * route.cost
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

    fn listed_nodes(&self, network: &Network) -> Result<Vec<NodeId>, Failure> {
        let names = self.source.path.iter().flat_map(|list| &list.0);
        names.map(|name| network.node(name).map_err(|error| Failure::bad_input(format!("path: {error}")))).collect()
    }
}

/// A round trip is the tour turned to begin at the source, and closed.
fn fit_tour(nodes: &mut Vec<NodeId>, query: &Query, notes: &mut Vec<String>) {
    if query.is_round_trip() {
        if nodes.len() > 1 && nodes.first() == nodes.last() {
            nodes.pop();
        }
        let start = nodes.iter().position(|&node| node == query.source).unwrap_or(0);
        nodes.rotate_left(start);
        nodes.push(nodes[0]);
    } else if query.target.is_none() {
        notes.push("the tour was checked as an open path; --round-trip closes it".into());
    }
}

fn to_json(network: &Network, resolved: &ResolvedQuery, verdict: &Result<Route, Violation>, notes: &[String]) -> Value {
    let route = verdict.as_ref().map_or(Value::Null, |route| route_to_json(network, route));
    let violation = verdict.as_ref().err();
    json!({
        "valid": verdict.is_ok(),
        "cost": route["cost"],
        "path": route["path"],
        "stops": route["stops"],
        "legs": route["legs"],
        "edges": route["edges"],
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
