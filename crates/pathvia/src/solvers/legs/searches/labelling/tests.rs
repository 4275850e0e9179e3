//! The guided search against every elementary leg.

use rand::Rng;
use rand::seq::IteratorRandom;

use super::Labelling;
use crate::Settings;
use crate::control::Control;
use crate::digraph::Node;
use crate::job::Job;
use crate::parts::{Parts, Tally};
use crate::solvers::legs::model::{Model, PairId};
use crate::solvers::legs::searches::{Elimination, Request, TolledDistances};
use crate::tests::random::Draw;
use crate::tests::translated::problem_of;

const SUM_ERROR: f64 = 1e-12;

fn cheapest_ending(model: &Model<'_>, request: Request<'_>, nodes: &mut Vec<Node>) -> f64 {
    let (last, goal) = (nodes[nodes.len() - 1], model.nodes_of(request.pair).1);
    if last == goal {
        return if request.waypoints.iter().all(|waypoint| nodes.contains(waypoint)) { 0.0 } else { f64::INFINITY };
    }
    let mut cheapest = f64::INFINITY;
    for arc in model.graph().arcs_from(last) {
        if !nodes.contains(&arc.head) && (arc.head == goal || !model.terminals.is_blocked[arc.head]) {
            nodes.push(arc.head);
            cheapest = cheapest.min(arc.length + request.tolls[arc.head] + cheapest_ending(model, request, nodes));
            nodes.pop();
        }
    }
    cheapest
}

#[test]
fn closed_waypoints_in_the_guide_lose_no_elementary_leg() {
    let settings = Settings::default();
    let (control, tally) = (Control::new(&settings), Tally::default());
    let mut through_several = 0;
    for seed in 0..100 {
        let mut draw = Draw::new(seed);
        let graph = draw.streets(5, 4);
        let query = draw.plain_query(&graph, 1..=2);
        let job = Job::new(&graph, &settings, &control, Parts::default(), &tally);
        let problem = problem_of(&graph, &query, &control);
        let model = Model::new(&problem, &job).unwrap();
        let (blocked, open): (Vec<Node>, Vec<Node>) =
            model.graph().nodes().partition(|&node| model.terminals.is_blocked[node]);
        let mut distances = TolledDistances::new(Elimination::new(model.graph(), usize::MAX, &control).unwrap());
        let mut labelling = Labelling::new(&model, &job);
        for pair in (0..model.table.pair_count()).map(PairId::new) {
            let scale = model.table.pair(pair).distance / 4.0;
            let tolls = model.graph().nodes().map(|_| f64::from(draw.0.random_range(0..3u8)) * scale).collect();
            let count = draw.0.random_range(0..=3);
            let waypoints = open.iter().copied().choose_multiple(&mut draw.0, count);
            let request = Request { pair, waypoints: &waypoints, fees: &[], tolls: &tolls, rates: &[] };
            let closed = blocked.iter().chain(&waypoints).map(|&node| (node, f64::INFINITY));
            distances.customise(model.graph().nodes().map(|node| (node, tolls[node])).chain(closed));

            let guided = labelling.find_guided(&mut distances, request, f64::INFINITY).floor;
            let unguided = labelling.find(request, f64::INFINITY).floor;
            let elementary = cheapest_ending(&model, request, &mut vec![model.nodes_of(pair).0]);
            let is_between = unguided * (1.0 - SUM_ERROR) <= guided && guided <= elementary * (1.0 + SUM_ERROR);
            assert!(is_between, "seed {seed}: {guided} is not from {unguided} to {elementary}");
            through_several += u32::from(count > 1 && elementary.is_finite());
        }
    }
    assert!(through_several > 50, "only {through_several} legs had several waypoints");
}
