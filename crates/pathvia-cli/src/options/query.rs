//! What is asked of the graph.

use std::path::{Path, PathBuf};

use pathvia_io::{NamedQuery, Network, NodeName, ResolvedQuery};

use super::names::{NameList, parse_edge, parse_list};
use crate::failure::Failure;
use crate::terminal;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Query")]
pub(crate) struct QueryOptions {
    /// Where the path starts: a node's id, a label that only one node has, or LATITUDE,LONGITUDE on a map
    #[arg(long, value_name = "NODE", allow_hyphen_values = true)]
    from: Option<String>,
    /// Where it ends [default: anywhere]
    #[arg(long, value_name = "NODE", allow_hyphen_values = true)]
    to: Option<String>,
    /// End where it starts
    #[arg(long)]
    round_trip: bool,
    /// Nodes to visit; quote names with commas as in CSV. Repeatable
    #[arg(long, value_name = "A,B,...", value_parser = parse_list, allow_hyphen_values = true)]
    via: Vec<NameList>,
    /// A file of stops: one a line, a table, or the points of GPX, KML, KMZ or GeoJSON. Repeatable
    #[arg(long, value_name = "FILE")]
    via_file: Vec<PathBuf>,
    /// The column of --via-file that names the stops, by header or by number from 1 [default: the one that holds nodes]
    #[arg(long, value_name = "COLUMN", requires = "via_file")]
    via_column: Option<String>,
    /// Visit every node that is not avoided
    #[arg(long)]
    via_all: bool,
    /// Leave out the stops that are off the map or cut off from the start, and solve for the rest
    #[arg(long)]
    skip_unreachable: bool,
    /// Visit the --via nodes in the order given
    #[arg(long)]
    ordered: bool,
    /// Let nodes and edges repeat
    #[arg(long)]
    revisit: bool,
    /// Visit at least one of these nodes. Repeatable, one group each
    #[arg(long, value_name = "A,B,...", value_parser = parse_list, allow_hyphen_values = true)]
    one_of: Vec<NameList>,
    /// Take an edge from U to V. Repeatable
    #[arg(long, value_name = "U,V", value_parser = parse_edge)]
    via_edge: Vec<(NodeName, NodeName)>,
    /// Never visit these nodes. Repeatable
    #[arg(long, value_name = "A,B,...", value_parser = parse_list, allow_hyphen_values = true)]
    avoid: Vec<NameList>,
    /// Take no edge from U to V. Repeatable
    #[arg(long, value_name = "U,V", value_parser = parse_edge)]
    avoid_edge: Vec<(NodeName, NodeName)>,
    /// Find the K cheapest paths; not with --revisit
    #[arg(long, value_name = "K")]
    best: Option<usize>,
    /// A query in a JSON file; the options above add to its lists and replace the rest
    #[arg(long, value_name = "FILE")]
    query: Option<PathBuf>,
}

impl QueryOptions {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.query.iter().chain(&self.via_file).map(PathBuf::as_path)
    }

    /// The query for this network. What was assumed is said on standard error.
    pub fn resolve(&self, network: &Network) -> Result<ResolvedQuery, Failure> {
        let mut notes = Vec::new();
        let named = self.named(network, &mut notes)?;
        if named.from.is_none() {
            return Err(Failure::bad_input("say where the path starts, with --from NODE or in a --query file"));
        }
        let mut resolved = named.resolve(network)?;
        resolved.notes.splice(..0, notes);
        terminal::notes(&resolved.notes);
        Ok(resolved)
    }

    /// The query file, if there is one, with the other options laid over it.
    pub fn named(&self, network: &Network, notes: &mut Vec<String>) -> Result<NamedQuery, Failure> {
        let mut named = match &self.query {
            Some(file) => NamedQuery::read(file, network, notes)?,
            None => NamedQuery::default(),
        };
        named.from = self.from.as_deref().map(NodeName::from).or(named.from);
        if self.to.is_some() || self.round_trip {
            (named.to, named.round_trip) = (self.to.as_deref().map(NodeName::from), self.round_trip);
        }
        named.via.extend(self.via.iter().flat_map(NameList::names));
        for file in &self.via_file {
            named.via.extend(match &self.via_column {
                Some(column) => pathvia_io::read_stop_column(file, column, network, notes)?,
                None => pathvia_io::read_stops(file, network, notes)?,
            });
        }
        named.one_of.extend(self.one_of.iter().map(NameList::names));
        named.via_edges.extend_from_slice(&self.via_edge);
        named.avoid.extend(self.avoid.iter().flat_map(NameList::names));
        named.avoid_edges.extend_from_slice(&self.avoid_edge);
        named.via_all |= self.via_all;
        named.skip_unreachable |= self.skip_unreachable;
        named.ordered |= self.ordered;
        named.revisit |= self.revisit;
        named.best = self.best.or(named.best);
        Ok(named)
    }
}
