//! A lower bound for every solution that begins with a state's choices.
//!
//! The LP has a variable for each link and each visit, with degree, group and subtour rows. Every solution of the
//! network meets them. So it costs at least the LP's certified bound, plus a *penalty* for each variable that it moves
//! off its better end: the size of the reduced cost. No penalty is negative, so those paid so far give a bound too.

use super::network::Network;
use crate::digraph::Node;
use crate::job::Job;
use crate::lp::Status;
use crate::solvers::cutting::{self, Certificate, Column, Program, Row};

/// In the certificate's units.
pub(super) type Penalty = i64;

/// Larger ones are lowered to this, so that the sum of one step's cannot overflow.
const MOST_PENALTY: i128 = 1 << 55;
const MOST_SLACK: Penalty = 1 << 61;

const MOST_ROUNDS: usize = 30;
const LEAST_VIOLATION: f64 = 0.02;
const LEAST_VALUE: f64 = 1e-6;

/// Subtour rows are added until they have this many entries for each link.
const MOST_ENTRIES_PER_LINK: usize = 100;

/// What taking a link, or visiting a node, adds to the bound; and what leaving it out adds. One of the two is zero.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    pub taken: Penalty,
    pub left: Penalty,
}

pub(super) struct Penalties {
    certificate: Certificate,
    link_count: usize,
    pub work: u64,
}

impl Penalties {
    /// `cutoff` is finite.
    pub fn new(network: &Network<'_>, job: &Job<'_>, cutoff: f64) -> Self {
        let mut program = Program::new(job, cutoff);
        let links = network.links.iter().map(|link| (link.length, 0));
        let visits = network.is_required.iter().map(|&is_required| (0.0, i32::from(is_required)));
        let column = |(cost, least)| Column { cost, bounds: (least, 1), entries: Vec::new() };
        program.add_columns(links.chain(visits).map(column).collect());
        program.add_rows(degree_rows(network).chain(group_rows(network)).collect());
        let mut entries = 0;
        for round in 1.. {
            let is_solved = program.solve(cutoff) == Status::Optimal;
            let has_room = round < MOST_ROUNDS && entries <= MOST_ENTRIES_PER_LINK * network.links.len();
            let rows = if is_solved && has_room { subtour_rows(network, program.values()) } else { Vec::new() };
            if rows.is_empty() {
                break;
            }
            entries += rows.iter().map(|row| row.entries.len()).sum::<usize>();
            program.add_rows(rows);
        }
        Self { certificate: program.certify(), link_count: network.links.len(), work: program.work }
    }

    pub fn of_link(&self, index: usize) -> Choice {
        self.of_column(index)
    }

    /// For a node that is not required.
    pub fn of_visit(&self, node: Node) -> Choice {
        self.of_column(self.link_count + node.index())
    }

    fn of_column(&self, column: usize) -> Choice {
        let cost = self.certificate.reduced_costs[column].clamp(-MOST_PENALTY, MOST_PENALTY) as Penalty;
        Choice { taken: cost.max(0), left: (-cost).max(0) }
    }

    pub fn bound_with(&self, penalty: Penalty) -> f64 {
        self.certificate.bound_with(penalty.into())
    }

    /// The greatest penalty that may leave the bound within the cutoff; negative if there is none.
    pub fn slack(&self, cutoff: f64) -> Penalty {
        if self.bound_with(MOST_SLACK) <= cutoff {
            return Penalty::MAX;
        }
        let (mut within, mut beyond) = (-1, MOST_SLACK);
        while beyond - within > 1 {
            let middle = within + (beyond - within) / 2;
            if self.bound_with(middle) <= cutoff { within = middle } else { beyond = middle }
        }
        within
    }
}

fn visit_column(network: &Network<'_>, node: Node) -> u32 {
    (network.links.len() + node.index()) as u32
}

/// The links sum to `factor` times the visit, or to at most `surplus` more.
fn row(network: &Network<'_>, links: impl Iterator<Item = usize>, node: Node, factor: f32, surplus: i32) -> Row<()> {
    let entries = links.map(|index| (index as u32, 1.0)).chain([(visit_column(network, node), -factor)]).collect();
    Row { bounds: (0, surplus), entries, tag: () }
}

fn degree_rows(network: &Network<'_>) -> impl Iterator<Item = Row<()>> {
    let problem = network.problem;
    problem.graph.nodes().filter(|&node| Some(node) != network.hub).flat_map(move |node| {
        let links = network.links_at[node].iter().copied();
        if network.is_terminal(node) {
            vec![row(network, links, node, 1.0, 0)]
        } else if network.is_directed {
            let side = |enters| links.clone().filter(move |&index| (network.links[index].head == node) == enters);
            vec![row(network, side(true), node, 1.0, 0), row(network, side(false), node, 1.0, 0)]
        } else {
            vec![row(network, links, node, 2.0, 0)]
        }
    })
}

fn group_rows(network: &Network<'_>) -> impl Iterator<Item = Row<()>> {
    network.groups.iter().map(|group| {
        let mut columns: Vec<u32> = group.iter().map(|&node| visit_column(network, node)).collect();
        columns.sort_unstable();
        columns.dedup();
        let entries = columns.iter().map(|&column| (column, 1.0)).collect();
        Row { bounds: (1, columns.len().max(1) as i32), entries, tag: () }
    })
}

/// A walk that visits a set with no terminal and no hub takes two links across its border.
fn subtour_rows(network: &Network<'_>, values: &[f64]) -> Vec<Row<()>> {
    let graph = &network.problem.graph;
    let used = network.links.iter().zip(values).filter(|&(_, &value)| value > LEAST_VALUE);
    let support: Vec<cutting::Link> = used.map(|(link, &value)| (link.tail.raw(), link.head.raw(), value)).collect();
    let mut flows = cutting::Network::new(graph.node_count(), &support);
    let is_sink = |node: Node| network.is_terminal(node) || Some(node) == network.hub;
    let visit = |node: Node| values[visit_column(network, node) as usize];
    let mut nodes: Vec<Node> = graph.nodes().filter(|&node| !is_sink(node) && visit(node) > LEAST_VIOLATION).collect();
    nodes.sort_by(|&a, &b| visit(b).total_cmp(&visit(a)));
    // The latest row whose set holds each node.
    let mut holder = graph.for_each_node(None);
    let mut rows = Vec::new();
    for node in nodes {
        if holder[node].is_some() {
            continue;
        }
        let limit = 2.0 * visit(node) - LEAST_VIOLATION;
        let Some((_, set)) = flows.cut_below(&[node.raw()], |raw| is_sink(Node::from_raw(raw)), limit) else {
            continue;
        };
        let members = set.iter().map(|&raw| Node::from_raw(raw));
        members.clone().for_each(|member| holder[member] = Some(rows.len()));
        let border = members.flat_map(|member| network.neighbours(member));
        let border = border.filter(|&(_, other)| holder[other] != Some(rows.len())).map(|(index, _)| index);
        rows.push(row(network, border.clone(), node, 2.0, border.count() as i32));
    }
    rows
}
