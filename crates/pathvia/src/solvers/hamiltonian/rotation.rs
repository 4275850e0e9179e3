//! Pósa's method: extend a path while its end has an unvisited neighbour, and else rotate it to get another end.

use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::links::Links;
use crate::control::Control;
use crate::digraph::Node;
use crate::index::IndexVec;
use crate::problem::Problem;

/// An attempt ends after this many rotations in a row for each node. The end wanders about at random, so it meets a
/// given node after about one for each.
const PATIENCE: usize = 10;

const ROTATIONS_BETWEEN_LOOKS: usize = 64;

const UNVISITED: u32 = u32::MAX;

/// Keeps the path up to `kept`, and goes on to the node at `resumed`. In a two-way graph that is the end, and the rest
/// is turned round. Otherwise the rest, which the end closes to a cycle, is entered there.
#[derive(Clone, Copy)]
struct Rotation {
    kept: usize,
    resumed: usize,
}

/// Starts at the source, and never holds the target.
struct Path<'a> {
    links: &'a Links,
    target: Node,
    nodes: Vec<Node>,
    places: IndexVec<Node, u32>,
}

/// The nodes of a Hamiltonian path; `None` if this attempt fails or is told to stop.
pub(super) fn search(
    problem: &Problem,
    links: &Links,
    random: &mut ChaCha8Rng,
    control: &Control,
) -> Option<Vec<Node>> {
    let places = problem.graph.for_each_node(UNVISITED);
    let mut path = Path { links, target: problem.target, nodes: Vec::new(), places };
    path.push(problem.source);
    let (mut rotations, mut ranked) = (Vec::new(), Vec::new());
    let mut idle = 0;
    while path.nodes.len() < links.node_count {
        path.rank_extensions(&mut ranked);
        if let Some(&next) = choose_best(&mut ranked, random) {
            path.push(next);
            idle = 0;
            continue;
        }
        if idle > PATIENCE * links.node_count || idle % ROTATIONS_BETWEEN_LOOKS == 0 && control.should_stop() {
            return None;
        }
        path.rank_rotations(&mut rotations);
        path.rotate(*choose_best(&mut rotations, random)?);
        idle += 1;
    }
    Some(path.nodes)
}

/// One of those with the least rank.
fn choose_best<'a, T>(ranked: &'a mut Vec<(usize, T)>, random: &mut ChaCha8Rng) -> Option<&'a T> {
    let least = ranked.iter().map(|&(rank, _)| rank).min()?;
    ranked.retain(|&(rank, _)| rank == least);
    ranked.choose(random).map(|(_, item)| item)
}

impl Path<'_> {
    fn end(&self) -> Node {
        self.nodes[self.nodes.len() - 1]
    }

    fn push(&mut self, node: Node) {
        self.places[node] = self.nodes.len() as u32;
        self.nodes.push(node);
    }

    fn extensions(&self, end: Node) -> impl Iterator<Item = Node> + '_ {
        let is_time_to_end = self.nodes.len() + 1 == self.links.node_count;
        let is_open = move |&next: &Node| self.places[next] == UNVISITED && (next == self.target) == is_time_to_end;
        self.links.onward[end].iter().copied().filter(is_open)
    }

    /// A forced step comes first, and then the node with the fewest ways on, as in Warnsdorff's rule.
    fn rank_extensions(&self, ranked: &mut Vec<(usize, Node)>) {
        let end = self.end();
        let rank = |next| if self.links.forced[end].contains(&next) { 0 } else { 1 + self.extensions(next).count() };
        ranked.clear();
        ranked.extend(self.extensions(end).map(|next| (rank(next), next)));
    }

    /// One whose new end can be extended comes first. One that gives up a forced step comes last.
    fn rank_rotations(&self, ranked: &mut Vec<(usize, Rotation)>) {
        let last = self.nodes.len() - 1;
        let places_after = |node: Node| {
            self.links.onward[node].iter().map(|&next| self.places[next] as usize).filter(|&place| place <= last)
        };
        let rank = |new_end: Node| usize::from(self.extensions(new_end).next().is_none());
        ranked.clear();
        for place in places_after(self.end()) {
            if !self.links.is_two_way {
                // No arc enters the source, so the place is not the first.
                let entries = places_after(self.nodes[place - 1]).filter(|&resumed| resumed > place);
                ranked.extend(
                    entries.map(|resumed| (rank(self.nodes[resumed - 1]), Rotation { kept: place - 1, resumed })),
                );
            } else if place + 1 < last {
                let new_end = self.nodes[place + 1];
                let is_forced = self.links.forced[new_end].contains(&self.nodes[place]);
                ranked.push((
                    if is_forced { usize::MAX } else { rank(new_end) },
                    Rotation { kept: place, resumed: last },
                ));
            }
        }
    }

    fn rotate(&mut self, Rotation { kept, resumed }: Rotation) {
        let first = kept + 1;
        let rest = &mut self.nodes[first..];
        if self.links.is_two_way {
            rest.reverse()
        } else {
            rest.rotate_left(resumed - first)
        }
        rest.iter().zip(first as u32..).for_each(|(&node, place)| self.places[node] = place);
    }
}
