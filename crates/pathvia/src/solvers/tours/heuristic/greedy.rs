//! A first tour: take the wished-for steps that still fit, then join the paths, each to the nearest.

use super::costs::Costs;
use crate::solvers::tours::instance::Cluster;
use crate::solvers::tours::table::Terminal;

/// The nearest path is sought among this many, so that the work stays linear.
const MOST_COMPARED: usize = 2000;

/// `members` has the terminal for each cluster. Unless `keeps_directions` is set, a step may be taken backwards.
pub(super) fn tour(
    costs: Costs<'_>,
    members: &[Terminal],
    steps: impl Iterator<Item = (Cluster, Cluster)>,
    keeps_directions: bool,
) -> Vec<Terminal> {
    let mut paths = paths(members, steps, keeps_directions);
    let mut tour = paths.pop().unwrap_or_default();
    while let Some(&last) = tour.last().filter(|_| !paths.is_empty()) {
        let ways = paths.iter().enumerate().take(MOST_COMPARED).flat_map(|(index, path)| {
            let backwards = (!keeps_directions).then(|| (costs.of(last, path[path.len() - 1]), index, true));
            backwards.into_iter().chain([(costs.of(last, path[0]), index, false)])
        });
        let Some((_, index, is_backwards)) = ways.min() else { break };
        let path = paths.swap_remove(index);
        if is_backwards { tour.extend(path.iter().rev()) } else { tour.extend(path) }
    }
    tour
}

fn paths(
    members: &[Terminal],
    steps: impl Iterator<Item = (Cluster, Cluster)>,
    keeps_directions: bool,
) -> Vec<Vec<Terminal>> {
    // Where directions are kept, the first link leads on and the second back.
    let mut links = vec![[None; 2]; members.len()];
    let mut other_end: Vec<usize> = (0..members.len()).collect();
    for (tail, head) in steps.map(|(tail, head)| (tail as usize, head as usize)) {
        let free_link = |cluster: usize, side: usize| {
            let sides = if keeps_directions { [side; 2] } else { [side, 1 - side] };
            sides.into_iter().find(|&side| links[cluster][side].is_none())
        };
        if let (Some(out), Some(back)) = (free_link(tail, 0), free_link(head, 1))
            && other_end[tail] != head
        {
            (links[tail][out], links[head][back]) = (Some(head), Some(tail));
            let (first, last) = (other_end[tail], other_end[head]);
            (other_end[first], other_end[last]) = (last, first);
        }
    }
    let is_start = |&cluster: &usize| {
        if keeps_directions {
            links[cluster][1].is_none()
        } else {
            links[cluster].contains(&None) && cluster <= other_end[cluster]
        }
    };
    let path_from = |start: usize| {
        let next = |&(previous, cluster): &(usize, usize)| {
            links[cluster].into_iter().flatten().find(|&next| next != previous).map(|next| (cluster, next))
        };
        std::iter::successors(Some((start, start)), next).map(|(_, cluster)| members[cluster]).collect()
    };
    (0..members.len()).filter(is_start).map(path_from).collect()
}
