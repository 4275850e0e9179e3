//! Finds what must be left out for one walk to meet all the other stops and required edges.
//!
//! A walk can cover all of a strongly connected component, and never returns to one that it has left. So the most that
//! it can meet lies on a heaviest path through the components. Their members are the states of a walk, so turn rules hold.

use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::prepared::History;
use crate::{EdgeId, Graph, NodeId, Query};

/// The nodes of `query.via` and the required edges that lie off the walk that meets the most of them, stops first.
///
/// That walk keeps to the query's ends, to what it avoids and to the graph's turn rules, but may repeat anything. A pair
/// of `via_edges` is given as one of its edges. Nothing is left out if the query is not valid or no walk joins its ends.
pub fn beyond_reach(graph: &Graph, query: &Query) -> (Vec<NodeId>, Vec<EdgeId>) {
    if query.validate(graph).is_err() {
        return Default::default();
    }
    let wanted = Wanted::new(graph, query);
    let states = states(graph, query, &wanted);
    let components = Components::new(&states, &wanted);
    let Some(chain) = components.best_chain(&states, query) else { return Default::default() };
    let met: FxHashSet<Target> = components.targets_on(&chain, &states, &wanted).collect();

    let mut seen = FxHashSet::default();
    let nodes = query.via.iter().copied().filter(|&node| !met.contains(&Target::Node(node)) && seen.insert(node));
    let mut edges: Vec<_> = query.via_edge_ids.iter().copied().filter(|&id| !met.contains(&Target::Edge(id))).collect();
    for &(from, to) in query.via_edges.iter().filter(|&&(from, to)| !met.contains(&Target::Pair(from, to))) {
        edges.extend(graph.steps_from(from).find(|&(head, id)| head == to && wanted.allows(id)).map(|(_, id)| id));
    }
    edges.sort_unstable();
    edges.dedup();
    (nodes.collect(), edges)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Node(NodeId),
    Edge(EdgeId),
    Pair(NodeId, NodeId),
}

/// How many stops, and how many edges.
type Score = [usize; 2];

fn score(targets: impl IntoIterator<Item = Target>) -> Score {
    targets
        .into_iter()
        .fold([0; 2], |sum, target| add(sum, if matches!(target, Target::Node(_)) { [1, 0] } else { [0, 1] }))
}

fn add(first: Score, second: Score) -> Score {
    [first[0] + second[0], first[1] + second[1]]
}

struct Wanted<'a> {
    graph: &'a Graph,
    targets: FxHashSet<Target>,
    avoided: FxHashSet<Target>,
}

impl<'a> Wanted<'a> {
    fn new(graph: &'a Graph, query: &Query) -> Self {
        let all = |nodes: &[NodeId], ids: &[EdgeId], pairs: &[(NodeId, NodeId)]| {
            let edges =
                ids.iter().copied().map(Target::Edge).chain(pairs.iter().map(|&(from, to)| Target::Pair(from, to)));
            nodes.iter().copied().map(Target::Node).chain(edges).collect()
        };
        let targets = all(&query.via, &query.via_edge_ids, &query.via_edges);
        Self { graph, targets, avoided: all(&query.avoid, &query.avoid_edge_ids, &query.avoid_edges) }
    }

    /// Each way in which a query can name an edge.
    fn names(&self, id: EdgeId) -> impl Iterator<Item = Target> + use<> {
        let edge = self.graph.edge(id);
        [Target::Edge(id), Target::Pair(edge.from, edge.to)]
            .into_iter()
            .chain(edge.two_way.then_some(Target::Pair(edge.to, edge.from)))
    }

    fn allows(&self, id: EdgeId) -> bool {
        let edge = self.graph.edge(id);
        let is_needless_loop = edge.from == edge.to && !self.targets.contains(&Target::Edge(id));
        !is_needless_loop
            && !self.names(id).chain([edge.from, edge.to].map(Target::Node)).any(|name| self.avoided.contains(&name))
    }

    fn met_by(&self, id: EdgeId) -> impl Iterator<Item = Target> {
        self.names(id).filter(|name| self.targets.contains(name))
    }

    fn met_at(&self, node: NodeId) -> Option<Target> {
        self.targets.get(&Target::Node(node)).copied()
    }
}

/// All that decides where a walk can go next.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    node: NodeId,
    history: Option<History>,
    /// The neighbour that it may not go straight back to.
    barred: Option<NodeId>,
}

impl State {
    fn is_fresh(self) -> bool {
        self.history.is_none() && self.barred.is_none()
    }
}

type States = DiGraph<State, EdgeId>;

/// The states that a walk can reach from a start.
fn states(graph: &Graph, query: &Query, wanted: &Wanted<'_>) -> States {
    let automaton = graph.prepared().streets(graph.topology()).automaton;
    let stops: FxHashSet<NodeId> = query.stops().collect();
    let required: FxHashSet<_> =
        query.required_edge_ends(graph.edges()).flat_map(|(from, to)| [(from, to), (to, from)]).collect();
    let may_turn_back = |tail: NodeId, head: NodeId| {
        let is_dead_end = || graph.steps_from(head).all(|(next, _)| next == tail || next == head);
        !graph.turns().limits_u_turns()
            || query.via_all
            || stops.contains(&head)
            || required.contains(&(tail, head))
            || is_dead_end()
    };
    let (mut states, mut indices) = (States::default(), FxHashMap::default());
    let mut index_of =
        |states: &mut States, state: State| *indices.entry(state).or_insert_with(|| states.add_node(state));
    let starts = if query.from_anywhere { graph.nodes().collect() } else { query.listed_starts().to_vec() };
    for node in starts.into_iter().filter(|&node| !wanted.avoided.contains(&Target::Node(node))) {
        index_of(&mut states, State { node, history: None, barred: None });
    }
    let mut done = 0;
    while done < states.node_count() {
        let from = NodeIndex::new(done);
        let State { node, history, barred } = states[from];
        for (head, id) in graph.steps_from(node).filter(|&(head, id)| Some(head) != barred && wanted.allows(id)) {
            if let Some((history, _)) = automaton.advance(history, node, head) {
                let to = index_of(
                    &mut states,
                    State { node: head, history, barred: (!may_turn_back(node, head)).then_some(node) },
                );
                states.add_edge(from, to, id);
            }
        }
        done += 1;
    }
    states
}

/// Each comes after all that it leads to.
struct Components {
    members: Vec<Vec<NodeIndex>>,
    of_state: Vec<usize>,
    /// Of what each holds within itself.
    scores: Vec<Score>,
    /// Of each arc between states.
    gains: Vec<Score>,
}

/// The next component, and the edge that leads there.
type Exit = (usize, EdgeId);

/// Components in a row, each with the edge by which it is left.
type Chain = Vec<(usize, Option<EdgeId>)>;

impl Components {
    fn new(states: &States, wanted: &Wanted<'_>) -> Self {
        let members = petgraph::algo::kosaraju_scc(states);
        let mut of_state = vec![0; states.node_count()];
        for (component, members) in members.iter().enumerate() {
            members.iter().for_each(|state| of_state[state.index()] = component);
        }
        let mut components = Self { members, of_state, scores: Vec::new(), gains: Vec::new() };
        let distinct = |component| components.targets_in(component, states, wanted).collect::<FxHashSet<_>>();
        components.scores = (0..components.members.len()).map(distinct).map(score).collect();
        components.gains = states.edge_weights().map(|&id| score(wanted.met_by(id))).collect();
        components
    }

    fn arcs_from<'a>(
        &'a self,
        component: usize,
        states: &'a States,
    ) -> impl Iterator<Item = (usize, EdgeReference<'a, EdgeId>)> {
        let arcs = self.members[component].iter().flat_map(|&state| states.edges(state));
        arcs.map(|arc| (self.of_state[arc.target().index()], arc))
    }

    fn targets_in<'a>(
        &'a self,
        component: usize,
        states: &'a States,
        wanted: &'a Wanted<'_>,
    ) -> impl Iterator<Item = Target> {
        let inner = self.arcs_from(component, states).filter(move |&(head, _)| head == component);
        let nodes = self.members[component].iter().filter_map(|&state| wanted.met_at(states[state].node));
        nodes.chain(inner.flat_map(|(_, arc)| wanted.met_by(*arc.weight())))
    }

    fn targets_on<'a>(
        &'a self,
        chain: &'a Chain,
        states: &'a States,
        wanted: &'a Wanted<'_>,
    ) -> impl Iterator<Item = Target> {
        chain.iter().flat_map(|&(component, exit)| {
            self.targets_in(component, states, wanted).chain(exit.into_iter().flat_map(|id| wanted.met_by(id)))
        })
    }

    fn best_chain(&self, states: &States, query: &Query) -> Option<Chain> {
        let (starts, ends) = (query.listed_starts(), query.listed_ends());
        let best = match (query.is_round_trip(), query.from_anywhere) {
            (true, true) => {
                let has_cycle =
                    |&component: &usize| self.arcs_from(component, states).any(|(head, _)| head == component);
                let best = (0..self.members.len()).filter(has_cycle).max_by_key(|&component| self.scores[component]);
                return best.map(|component| vec![(component, None)]);
            }
            (true, false) => starts.chunks(1).filter_map(|start| self.heaviest(states, start, start)).max(),
            (false, _) => self.heaviest(states, starts, ends),
        };
        best.map(|(_, chain)| chain)
    }

    /// An empty list of starts or ends allows any.
    fn heaviest(&self, states: &States, starts: &[NodeId], ends: &[NodeId]) -> Option<(Score, Chain)> {
        let [starts, ends] = [starts, ends].map(|nodes| nodes.iter().copied().collect::<FxHashSet<_>>());
        let is_among = |nodes: &FxHashSet<NodeId>, state: State| nodes.is_empty() || nodes.contains(&state.node);
        // For each component, the best score from it to an end, and the step to the next component.
        let mut onward: Vec<Option<(Score, Option<Exit>)>> = Vec::new();
        for (component, members) in self.members.iter().enumerate() {
            let stopping = members.iter().any(|&state| is_among(&ends, states[state])).then_some(([0; 2], None));
            let leaving = self.arcs_from(component, states).filter_map(|(head, arc)| {
                let (rest, _) = (*onward.get(head)?)?;
                Some((add(rest, self.gains[arc.id().index()]), Some((head, *arc.weight()))))
            });
            let best = leaving.chain(stopping).max();
            onward.push(best.map(|(rest, next)| (add(rest, self.scores[component]), next)));
        }
        let first_states =
            states.node_indices().filter(|&state| states[state].is_fresh() && is_among(&starts, states[state]));
        let firsts = first_states.map(|state| self.of_state[state.index()]);
        let (best, first) = firsts.filter_map(|component| Some((onward[component]?.0, component))).max()?;
        let next = |component: usize| onward[component]?.1;
        let components = std::iter::successors(Some(first), |&component| Some(next(component)?.0));
        Some((best, components.map(|component| (component, next(component).map(|(_, id)| id))).collect()))
    }
}
