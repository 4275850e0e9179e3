//! The better paths that a caller hears of while a solve runs.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::harness::one_thread;
use crate::{Answer, Query, Recipe, Settings, solve, verify};

/// Each query runs until its first interim answer, which cancels it.
#[test]
fn an_interim_answer_has_a_verified_path_and_a_true_bound() {
    let (crowded, many_stops) = "grid50-600".parse::<Recipe>().unwrap().generate(1);
    let (roomy, some_stops) = "grid100-90".parse::<Recipe>().unwrap().generate(1);
    let (small, few_stops) = "grid30-5".parse::<Recipe>().unwrap().generate(1);
    let cases = [
        (&crowded, Query { revisit: true, ..many_stops }),
        (&roomy, some_stops),
        (&small, Query { best: 1_000_000, ..few_stops }),
    ];
    for (case, (graph, query)) in cases.into_iter().enumerate() {
        let mut settings = Settings { time_limit: Some(Duration::from_secs(60)), ..one_thread() };
        let heard: Arc<Mutex<Vec<Answer>>> = Arc::default();
        let (answers, cancel) = (heard.clone(), settings.cancel.clone());
        settings.interim = Some(Arc::new(move |answer| {
            answers.lock().unwrap().push(answer.clone());
            cancel.cancel();
        }));
        let last = solve(graph, &query, &settings).unwrap().outcome;
        let heard = heard.lock().unwrap();
        let interim = &heard.first().unwrap_or_else(|| panic!("case {case} told nothing")).outcome;
        let (route, best) = (interim.route().unwrap(), last.route().unwrap().cost);
        assert_eq!(verify(graph, &query, &route.nodes).unwrap().cost, route.cost);
        assert!(interim.lower_bound().unwrap() <= best && best <= route.cost, "case {case}");
    }
}
