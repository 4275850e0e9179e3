//! `pathvia info`.

use std::collections::HashSet;

use pathvia::Graph;
use pathvia_io::wording::{printable, readable_number};
use pathvia_io::{CoordinateSystem, Network};
use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;
use serde::Serialize;

use crate::failure::{Exit, Failure};
use crate::options::GraphOptions;
use crate::summary::{counted, field};
use crate::terminal;

const SAMPLE_SIZE: usize = 6;

/// Show what was understood of a graph file
#[derive(Debug, clap::Args)]
pub(crate) struct Info {
    /// Print one JSON object instead of text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    graph: GraphOptions,
}

impl Info {
    pub fn run(self) -> Result<Exit, Failure> {
        let network = self.graph.read()?;
        if self.json {
            terminal::print_json(&to_json(&network))
        } else {
            terminal::print(&Facts::of(&network).to_text())
        }?;
        Ok(Exit::Success)
    }
}

/// What `--json` prints.
pub(super) fn to_json(network: &Network) -> serde_json::Value {
    serde_json::json!(Facts::of(network))
}

/// The fields of the JSON object.
#[derive(Serialize)]
struct Facts<'a> {
    format: Option<&'static str>,
    prepared: bool,
    index: bool,
    direction: String,
    nodes: usize,
    edges: usize,
    two_way_edges: usize,
    self_loops: usize,
    parallel_edges: usize,
    fixed_edges: usize,
    precedences: usize,
    node_sets: usize,
    forbidden_turns: usize,
    turn_costs: usize,
    limits_u_turns: bool,
    weight: Option<&'a str>,
    weight_candidates: &'a [String],
    shortest_edge: Option<f64>,
    longest_edge: Option<f64>,
    integer_lengths: bool,
    components: Components,
    strong_components: Components,
    coordinates: Option<&'static str>,
    nodes_with_coordinates: usize,
    sample_nodes: Vec<Sample<'a>>,
    notes: &'a [String],
}

#[derive(Serialize)]
struct Sample<'a> {
    id: &'a str,
    label: Option<&'a str>,
}

#[derive(Serialize, PartialEq)]
struct Components {
    count: usize,
    largest: usize,
}

impl<'a> Facts<'a> {
    fn of(network: &'a Network) -> Self {
        let graph = &network.graph;
        let lengths = || graph.edges().iter().map(|edge| edge.length);
        let sample = |node| Sample { id: graph.name(node), label: network.label(node) };
        Self {
            format: network.format.map(|format| format.name()),
            prepared: network.was_prepared,
            index: graph.has_index(),
            direction: network.direction().to_string(),
            nodes: graph.node_count(),
            edges: graph.edge_count(),
            two_way_edges: graph.edges().iter().filter(|edge| edge.two_way).count(),
            self_loops: graph.edges().iter().filter(|edge| edge.from == edge.to).count(),
            parallel_edges: parallel_edges(graph),
            fixed_edges: network.fixed_edges.len(),
            precedences: network.precedences.len(),
            node_sets: network.node_sets.len(),
            forbidden_turns: graph.turns().iter().filter(|(_, cost)| cost.is_none()).count(),
            turn_costs: graph.turns().iter().filter(|(_, cost)| cost.is_some()).count(),
            limits_u_turns: graph.turns().limits_u_turns(),
            weight: network.weight.as_deref(),
            weight_candidates: &network.weight_candidates,
            shortest_edge: lengths().reduce(f64::min),
            longest_edge: lengths().reduce(f64::max),
            integer_lengths: lengths().all(|length| length.fract() == 0.0),
            components: Components::weak(graph),
            strong_components: Components::strong(graph),
            coordinates: network
                .coordinate_system
                .map(|system| if system == CoordinateSystem::Geographic { "geographic" } else { "planar" }),
            nodes_with_coordinates: graph.nodes().filter_map(|node| network.position(node)).count(),
            sample_nodes: graph.nodes().take(SAMPLE_SIZE).map(sample).collect(),
            notes: &network.notes,
        }
    }

    fn to_text(&self) -> String {
        let placed = |system| format!("{system}, for {}", counted(self.nodes_with_coordinates, "node"));
        let fields = [
            ("Format", self.format_text()),
            ("Index", Some(if self.index { "yes" } else { "none" }.into())),
            ("Direction", Some(self.direction.clone())),
            ("Nodes", Some(self.nodes.to_string())),
            ("Edges", Some(self.edges_text())),
            ("Turns", self.turns_text()),
            ("Weight", Some(self.weight_text())),
            ("Numeric", Some(self.weight_candidates.join(", ")).filter(|names| !names.is_empty())),
            ("Components", Some(self.components.to_text())),
            ("Strong", (self.strong_components != self.components).then(|| self.strong_components.to_text())),
            ("Coordinates", Some(self.coordinates.map_or("none".into(), placed))),
            ("Sample", Some(self.sample_text())),
        ];
        fields.iter().filter_map(|(label, value)| Some(field(label, 13, &printable(value.as_ref()?)))).collect()
    }

    fn format_text(&self) -> Option<String> {
        match (self.prepared, self.format) {
            (true, Some(format)) => Some(format!("prepared, from {format}")),
            (true, None) => Some("prepared".into()),
            (false, format) => format.map(String::from),
        }
    }

    fn edges_text(&self) -> String {
        let two_way = if self.two_way_edges < self.edges { self.two_way_edges } else { 0 };
        let kinds = [
            (two_way, format!("{two_way} two-way")),
            (self.parallel_edges, format!("{} parallel", self.parallel_edges)),
            (self.self_loops, counted(self.self_loops, "self-loop")),
            (self.fixed_edges, format!("{} fixed", self.fixed_edges)),
        ];
        let kinds: Vec<_> = kinds.into_iter().filter(|&(count, _)| count > 0).map(|(_, text)| text).collect();
        if kinds.is_empty() { self.edges.to_string() } else { format!("{} ({})", self.edges, kinds.join(", ")) }
    }

    fn turns_text(&self) -> Option<String> {
        let parts = [
            (self.forbidden_turns > 0).then(|| format!("{} forbidden", self.forbidden_turns)),
            (self.turn_costs > 0).then(|| format!("{} with a cost", self.turn_costs)),
            self.limits_u_turns.then(|| "U-turns only at stops and dead ends".into()),
        ];
        Some(parts.into_iter().flatten().collect::<Vec<_>>().join(", ")).filter(|text| !text.is_empty())
    }

    fn weight_text(&self) -> String {
        match (self.weight, self.shortest_edge.zip(self.longest_edge)) {
            (None, Some((1.0, 1.0))) => "none, so every edge costs 1".into(),
            (name, None) => name.unwrap_or("none").into(),
            (name, Some((shortest, longest))) => {
                let kind = if self.integer_lengths { "integers" } else { "decimals" };
                let [shortest, longest] = [shortest, longest].map(readable_number);
                format!("{}: {kind} from {shortest} to {longest}", name.unwrap_or("unnamed"))
            }
        }
    }

    fn sample_text(&self) -> String {
        let names = self.sample_nodes.iter().map(|Sample { id, label }| match label.filter(|label| label != id) {
            Some(label) => format!("{id:?} ({label})"),
            None => format!("{id:?}"),
        });
        names.chain((self.nodes > SAMPLE_SIZE).then(|| "...".into())).collect::<Vec<_>>().join(", ")
    }
}

/// How many edges repeat the ends and the kind of an earlier one.
fn parallel_edges(graph: &Graph) -> usize {
    let key = |edge: &pathvia::Edge| match edge.two_way {
        true => (edge.from.min(edge.to), edge.from.max(edge.to), true),
        false => (edge.from, edge.to, false),
    };
    graph.edge_count() - graph.edges().iter().map(key).collect::<HashSet<_>>().len()
}

impl Components {
    fn weak(graph: &Graph) -> Self {
        let mut sets = UnionFind::new(graph.node_count());
        for edge in graph.edges() {
            sets.union(edge.from.index(), edge.to.index());
        }
        let mut roots = sets.into_labeling();
        roots.sort_unstable();
        Self::with_sizes(roots.chunk_by(usize::eq).map(<[_]>::len))
    }

    fn strong(graph: &Graph) -> Self {
        let mut arcs = DiGraph::<(), ()>::new();
        let copies: Vec<_> = graph.nodes().map(|_| arcs.add_node(())).collect();
        for from in graph.nodes() {
            arcs.extend_with_edges(graph.steps_from(from).map(|(to, _)| (copies[from.index()], copies[to.index()])));
        }
        // Unlike petgraph's Tarjan, its Kosaraju does not recurse.
        Self::with_sizes(petgraph::algo::kosaraju_scc(&arcs).iter().map(Vec::len))
    }

    fn with_sizes(sizes: impl Iterator<Item = usize> + Clone) -> Self {
        Self { count: sizes.clone().count(), largest: sizes.max().unwrap_or(0) }
    }

    fn to_text(&self) -> String {
        match self.count {
            0 | 1 => self.count.to_string(),
            count => format!("{count}, the largest with {}", counted(self.largest, "node")),
        }
    }
}
