//! What the picture and the page have in common: where things are, and what to point out.

mod layout;
mod marks;
mod neighbours;
mod plane;
mod sample;
mod scaling;
mod steps;
mod stress;

pub(super) use marks::{Mark, Role, cause_edges, marks};
use pathvia::{NodeId, Route};
use plane::Projection;
pub(super) use plane::{Bounds, Spot};
use steps::{Step, all_steps, cheapest_steps};

use super::line::{bends, repeated_steps};
use crate::Network;

/// A network laid flat.
pub(super) struct Drawing<'a> {
    network: &'a Network,
    /// `None` if the nodes were laid out, when the file's edge lines mean nothing.
    projection: Option<Projection>,
    /// By node index.
    pub spots: Vec<Spot>,
    /// The edges that make the background.
    pub steps: Vec<Step>,
    /// How the drawing differs from the file, if it does.
    pub caveats: Vec<String>,
}

impl<'a> Drawing<'a> {
    pub fn new(network: &'a Network) -> Self {
        let graph = &network.graph;
        let mut caveats = Vec::new();
        let mut steps = all_steps(graph);
        if steps.len() > 200.max(8 * graph.node_count()) {
            steps = cheapest_steps(graph, steps);
            caveats.push("Only the cheapest edges at each node are drawn.".into());
        }
        let projection = Projection::new(network);
        let spots = match &projection {
            Some(projection) => {
                let known: Vec<_> = graph.nodes().map(|node| Some(projection.apply(network.position(node)?))).collect();
                match known.iter().filter(|spot| spot.is_none()).count() {
                    0 => {}
                    count => caveats.push(format!("Nodes with no coordinates ({count}) are put by their neighbours.")),
                }
                layout::fill_in(graph, &steps, known)
            }
            None => {
                caveats.push("The layout is computed from the edges; it is not a map.".into());
                layout::from_edges(graph, &steps)
            }
        };
        Self { network, projection, spots, steps, caveats }
    }

    pub fn spot(&self, node: NodeId) -> Spot {
        self.spots[node.index()]
    }

    /// The points of a step between its ends.
    pub fn bends(&self, (from, _, edge): Step) -> Vec<Spot> {
        let Some(projection) = &self.projection else { return Vec::new() };
        bends(self.network, edge, from).into_iter().map(|point| projection.apply(point)).collect()
    }

    /// The points of a step, with its ends.
    pub fn line(&self, step: Step) -> Vec<Spot> {
        [vec![self.spot(step.0)], self.bends(step), vec![self.spot(step.1)]].concat()
    }

    /// The line of each leg of a route.
    pub fn legs(&self, route: &Route) -> Vec<Vec<Spot>> {
        let line = |leg: &pathvia::Leg| {
            let onward = leg.steps.clone().flat_map(|index| self.line(step(route, index)).into_iter().skip(1));
            std::iter::once(self.spot(leg.from)).chain(onward).collect()
        };
        route.legs.iter().map(line).collect()
    }

    /// The line of each stretch that a route takes more than once.
    pub fn repeats(&self, route: &Route) -> Vec<Vec<Spot>> {
        repeated_steps(self.network, route).into_iter().map(|index| self.line(step(route, index))).collect()
    }
}

fn step(route: &Route, index: usize) -> Step {
    (route.nodes[index], route.nodes[index + 1], route.edges[index])
}
