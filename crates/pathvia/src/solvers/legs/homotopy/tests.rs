//! The probe by itself, on graphs that are too large for exhaustive search.

use rand::Rng;
use rand::seq::{IteratorRandom, SliceRandom};

use super::HomotopyProbe;
use crate::control::Control;
use crate::job::Job;
use crate::parts::{Parts, Tally};
use crate::solvers::legs::model::Model;
use crate::tests::random::{Draw, graph_of};
use crate::tests::translated::problem_of;
use crate::{Graph, Query, Settings};

const SIDE: usize = 9;
const ALLOWANCE: u64 = 200_000;

/// The deepest branch of a random depth-first search, which winds through much of the graph.
fn winding_path(draw: &mut Draw, successors: &mut [Vec<usize>]) -> Vec<usize> {
    successors.iter_mut().for_each(|nodes| nodes.shuffle(&mut draw.0));
    let mut path = vec![draw.0.random_range(0..successors.len())];
    let (mut longest, mut seen) = (path.clone(), path.clone());
    while let Some(&node) = path.last() {
        match successors[node].iter().find(|next| !seen.contains(next)) {
            Some(&next) => [&mut path, &mut seen].into_iter().for_each(|nodes| nodes.push(next)),
            None => drop(path.pop()),
        }
        if path.len() > longest.len() {
            longest = path.clone();
        }
    }
    longest
}

fn is_refuted(graph: &Graph, stops: &[usize], has_free_end: bool) -> bool {
    let nodes: Vec<_> = stops.iter().map(|&stop| graph.nodes().nth(stop).unwrap()).collect();
    let query = match &nodes[..] {
        [first, rest @ ..] if has_free_end => Query::new(*first).via(rest.iter().copied()),
        [first, between @ .., last] => Query::new(*first).via(between.iter().copied()).to(*last),
        _ => return false,
    };
    let settings = Settings::default();
    let (control, tally) = (Control::new(&settings), Tally::default());
    let job = Job::new(graph, &settings, &control, Parts::default(), &tally);
    let problem = problem_of(graph, &Query { ordered: true, ..query }, &control);
    let model = Model::new(&problem, &job).unwrap();
    HomotopyProbe::new(&model, &job).is_some_and(|mut probe| probe.proves_infeasible(ALLOWANCE))
}

#[test]
fn stops_along_a_winding_path_are_refuted_only_once_shuffled() {
    let mut refuted = [0; 2];
    for seed in 0..200 {
        let mut draw = Draw::new(seed);
        let edges = draw.street_edges(SIDE, SIDE);
        let mut successors = vec![Vec::new(); SIDE * SIDE];
        for &(from, to, _, two_way) in &edges {
            successors[from].push(to);
            successors[to].extend(two_way.then_some(from));
        }
        let path = winding_path(&mut draw, &mut successors);
        let count = draw.0.random_range(5..=14);
        let mut places = (0..path.len()).choose_multiple(&mut draw.0, count);
        places.sort_unstable();
        let mut stops: Vec<usize> = places.into_iter().map(|place| path[place]).collect();
        let (graph, has_free_end) = (graph_of(SIDE * SIDE, &edges), draw.0.random());
        assert!(!is_refuted(&graph, &stops, has_free_end), "seed {seed}: {stops:?} lie on {path:?}");
        stops.shuffle(&mut draw.0);
        refuted[usize::from(has_free_end)] += u32::from(is_refuted(&graph, &stops, has_free_end));
    }
    assert!(refuted.iter().all(|&count| count > 20), "only {refuted:?} were refuted");
}
