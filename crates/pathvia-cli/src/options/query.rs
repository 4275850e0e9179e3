//! What is asked of the graph. The options are grouped as in docs/queries.md, by what the user wants.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pathvia::Budget;
use pathvia_io::{BackupKind, NamedQuery, Network, NodeName, ResolvedQuery, parse_budget};

use super::names::{NameList, parse_edge, parse_list};
use crate::failure::Failure;
use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct QueryOptions {
    #[command(flatten)]
    ends: Ends,
    #[command(flatten)]
    stops: Stops,
    #[command(flatten)]
    edges: Edges,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    more_paths: MorePaths,
    /// A query in a JSON file; the options above add to its lists and replace the rest
    #[arg(long, value_name = "FILE", help_heading = "A saved query")]
    query: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Start and end (as in --from depot --round-trip)")]
struct Ends {
    /// Where the path starts: a node's id, a label that only one node has, or LATITUDE,LONGITUDE on a map
    #[arg(long, value_name = "NODE", allow_hyphen_values = true)]
    from: Option<String>,
    /// Start at whichever of these is best
    #[arg(long, value_name = "A,B,...", value_parser = parse_choice, allow_hyphen_values = true)]
    from_one_of: Vec<NameList>,
    /// Start wherever is best
    #[arg(long)]
    from_anywhere: bool,
    /// Where it ends [default: anywhere]
    #[arg(long, value_name = "NODE", allow_hyphen_values = true)]
    to: Option<String>,
    /// End at whichever of these is best
    #[arg(long, value_name = "A,B,...", value_parser = parse_choice, allow_hyphen_values = true)]
    to_one_of: Vec<NameList>,
    /// End where it starts
    #[arg(long)]
    round_trip: bool,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Nodes to visit (as in --via bakery,school --before bank,shop)")]
struct Stops {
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
    /// Visit at least one of these nodes. Repeatable, one group each
    #[arg(long, value_name = "A,B,...", value_parser = parse_list, allow_hyphen_values = true)]
    one_of: Vec<NameList>,
    /// Visit one of these nodes and no other. Repeatable, one group each
    #[arg(long, value_name = "A,B,...", value_parser = parse_list, allow_hyphen_values = true)]
    exactly_one_of: Vec<NameList>,
    /// Visit the --via nodes in the order given
    #[arg(long)]
    ordered: bool,
    /// Meet the --one-of groups in the order given
    #[arg(long)]
    ordered_groups: bool,
    /// Visit both, and A first. Repeatable
    #[arg(long, value_name = "A,B", value_parser = parse_list, allow_hyphen_values = true)]
    before: Vec<NameList>,
    /// Leave out the stops and edges that are off the map or cut off, and solve for the rest
    #[arg(long)]
    skip_unreachable: bool,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Edges to take (as in --via-edges-where highway=footway --revisit)")]
struct Edges {
    /// Take an edge from U to V. Repeatable
    #[arg(long, value_name = "U,V", value_parser = parse_edge)]
    via_edge: Vec<(NodeName, NodeName)>,
    /// Take every edge with one of these ids. Repeatable
    #[arg(long, value_name = "A,B,...", value_parser = parse_list, allow_hyphen_values = true)]
    via_edge_id: Vec<NameList>,
    /// Take every edge whose column or tag is VALUE, or else true. Repeatable
    #[arg(long, value_name = "COLUMN[=VALUE]")]
    via_edges_where: Vec<String>,
    /// Take every edge that is not avoided
    #[arg(long)]
    via_all_edges: bool,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "What the path may do (as in --trail --budget hops=8)")]
struct Limits {
    /// Let nodes and edges repeat
    #[arg(long)]
    revisit: bool,
    /// Let nodes repeat, but no edge
    #[arg(long)]
    trail: bool,
    /// Never visit these nodes. Repeatable
    #[arg(long, value_name = "A,B,...", value_parser = parse_list, allow_hyphen_values = true)]
    avoid: Vec<NameList>,
    /// Take no edge from U to V. Repeatable
    #[arg(long, value_name = "U,V", value_parser = parse_edge)]
    avoid_edge: Vec<(NodeName, NodeName)>,
    /// Take no edge with one of these ids. Repeatable
    #[arg(long, value_name = "A,B,...", value_parser = parse_list, allow_hyphen_values = true)]
    avoid_edge_id: Vec<NameList>,
    /// This column adds up to at most VALUE along the path; hops counts edges. Repeatable
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_budget)]
    budget: Vec<(String, f64)>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "More than one path (as in --backup node --risk-groups duct)")]
struct MorePaths {
    /// Find the K cheapest paths; not with --revisit, --trail or --backup
    #[arg(long, value_name = "K")]
    best: Option<usize>,
    /// Add a second path that shares no edge, or no inner node either, at the least total cost
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = backup_parser())]
    backup: Option<BackupKind>,
    /// The backup's own stops. Repeatable
    #[arg(long, value_name = "A,B,...", value_parser = parse_list, allow_hyphen_values = true)]
    backup_via: Vec<NameList>,
    /// The two paths share none of the groups that this column lists for their edges
    #[arg(long, value_name = "COLUMN")]
    risk_groups: Option<String>,
    /// With --backup edge: share as few edges as possible, rather than none
    #[arg(long)]
    allow_sharing: bool,
}

fn backup_parser() -> impl TypedValueParser<Value = BackupKind> {
    PossibleValuesParser::new(["node", "edge"]).try_map(|name| name.parse::<BackupKind>())
}

/// An empty list would read as no rule at all.
fn parse_choice(text: &str) -> Result<NameList, String> {
    Some(parse_list(text)?).filter(|list| !list.0.is_empty()).ok_or("expected at least one node".into())
}

fn names(lists: &[NameList]) -> impl Iterator<Item = NodeName> {
    lists.iter().flat_map(NameList::names)
}

fn texts(lists: &[NameList]) -> impl Iterator<Item = String> {
    lists.iter().flat_map(|list| list.0.clone())
}

impl QueryOptions {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.query.iter().chain(&self.stops.via_file).map(PathBuf::as_path)
    }

    /// A query file can be read only once the graph is, so any file may.
    pub fn may_name_columns(&self) -> bool {
        let sums_column = self.limits.budget.iter().any(|(name, _)| name != Budget::HOPS);
        sums_column
            || self.query.is_some()
            || self.more_paths.risk_groups.is_some()
            || !self.edges.via_edges_where.is_empty()
    }

    /// The query for this network. What was assumed is said on standard error.
    pub fn resolve(&self, network: &Network) -> Result<ResolvedQuery, Failure> {
        let mut notes = Vec::new();
        let named = self.named(network, &mut notes)?;
        if !named.has_start() {
            return Err(Failure::bad_input(
                "say where the path starts, with --from NODE or in a --query file; --from-anywhere leaves it free",
            ));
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
        self.ends.lay_over(&mut named);
        self.stops.lay_over(&mut named, network, notes)?;
        self.edges.lay_over(&mut named);
        self.limits.lay_over(&mut named)?;
        self.more_paths.lay_over(&mut named);
        Ok(named)
    }
}

impl Ends {
    fn lay_over(&self, named: &mut NamedQuery) {
        if self.from.is_some() || self.from_anywhere || !self.from_one_of.is_empty() {
            (named.from, named.from_anywhere) = (self.from.as_deref().map(NodeName::from), self.from_anywhere);
            named.from_one_of = names(&self.from_one_of).collect();
        }
        if self.to.is_some() || self.round_trip || !self.to_one_of.is_empty() {
            (named.to, named.round_trip) = (self.to.as_deref().map(NodeName::from), self.round_trip);
            named.to_one_of = names(&self.to_one_of).collect();
        }
    }
}

impl Stops {
    fn lay_over(&self, named: &mut NamedQuery, network: &Network, notes: &mut Vec<String>) -> Result<(), Failure> {
        named.via.extend(names(&self.via));
        for file in &self.via_file {
            named.via.extend(match &self.via_column {
                Some(column) => pathvia_io::read_stop_column(file, column, network, notes)?,
                None => pathvia_io::read_stops(file, network, notes)?,
            });
        }
        named.one_of.extend(self.one_of.iter().map(NameList::names));
        named.exactly_one_of.extend(self.exactly_one_of.iter().map(NameList::names));
        for list in &self.before {
            named.before.push(
                pathvia_io::as_pair(network, &list.names())
                    .map_err(|cause| Failure::bad_input(format!("before: {cause}")))?,
            );
        }
        named.via_all |= self.via_all;
        named.ordered |= self.ordered;
        named.ordered_groups |= self.ordered_groups;
        named.skip_unreachable |= self.skip_unreachable;
        Ok(())
    }
}

impl Edges {
    fn lay_over(&self, named: &mut NamedQuery) {
        named.via_edges.extend_from_slice(&self.via_edge);
        named.via_edge_ids.extend(texts(&self.via_edge_id));
        named.via_edges_where.extend_from_slice(&self.via_edges_where);
        named.via_all_edges |= self.via_all_edges;
    }
}

impl Limits {
    fn lay_over(&self, named: &mut NamedQuery) -> Result<(), Failure> {
        named.revisit |= self.revisit;
        named.trail |= self.trail;
        named.avoid.extend(names(&self.avoid));
        named.avoid_edges.extend_from_slice(&self.avoid_edge);
        named.avoid_edge_ids.extend(texts(&self.avoid_edge_id));
        for (index, (name, limit)) in self.budget.iter().enumerate() {
            if self.budget[..index].iter().any(|(earlier, _)| earlier == name) {
                return Err(Failure::bad_input(format!("the budget {name:?} is given twice")));
            }
            named.budgets.insert(name.clone(), *limit);
        }
        Ok(())
    }
}

impl MorePaths {
    fn lay_over(&self, named: &mut NamedQuery) {
        named.best = self.best.or(named.best);
        named.backup = self.backup.or(named.backup);
        named.backup_via.extend(names(&self.backup_via));
        named.risk_groups = self.risk_groups.clone().or(named.risk_groups.take());
        named.allow_sharing |= self.allow_sharing;
    }
}
