//! Model Q2: seen from each node k, the chosen arcs can be oriented as a forest with k as a root.

use super::model::{Model, Name, Sense};
use super::q;
use crate::classic::instance::Instance;
use crate::{Error, Method};

pub(crate) fn model(instance: &Instance, most_entries: usize) -> Result<Model, Error> {
    let mut model = orientation_model(instance, most_entries)?;
    // (10): opposite arcs share their λ, so the orientations alone do not rule out a cycle of two.
    for (index, arc) in instance.arcs.iter().enumerate().filter(|(_, arc)| arc.tail < arc.head) {
        if let Some(opposite) = instance.find_arc(arc.head, arc.tail) {
            let name = Name::new("oneway", [arc.tail, arc.head]);
            model.add_row(name, [(index, 1.0), (opposite, 1.0)], Sense::AtMost, 1.0);
        }
    }
    model.legend.push("lambda_k_i_j = 1: seen from node k, node j precedes node i.".into());
    Ok(model)
}

/// Q2 without (10). The variables that (8) and (9) fix at zero are left out, and so is λ for two nodes that no arc
/// joins: no row asks it to be positive.
pub(crate) fn orientation_model(instance: &Instance, most_entries: usize) -> Result<Model, Error> {
    let (node_count, arcs) = (instance.node_count(), &instance.arcs);
    let mut pairs: Vec<_> = arcs.iter().flat_map(|arc| [(arc.tail, arc.head), (arc.head, arc.tail)]).collect();
    pairs.sort_unstable();
    pairs.dedup();
    Model::check_size(Method::Q2, node_count.saturating_mul(3 * arcs.len() + pairs.len()), most_entries)?;
    let place = |pair| pairs.partition_point(|&other| other < pair);
    let orientations: Vec<_> =
        arcs.iter().map(|arc| [place((arc.tail, arc.head)), place((arc.head, arc.tail))]).collect();
    let pairs_by_node: Vec<_> = (0..node_count).map(|node| place((node, 0))..place((node + 1, 0))).collect();

    let mut model = q::model(instance, Method::Q2, most_entries)?;
    // A node with no arc lies on no cycle, so its orientation would say nothing.
    let joined_nodes: Vec<_> = (0..node_count).filter(|&node| !pairs_by_node[node].is_empty()).collect();
    for &root in &joined_nodes {
        let lambda: Vec<_> = pairs
            .iter()
            .map(|&(node, before)| (node != root).then(|| model.add_binary(Name::new("lambda", [root, node, before]))))
            .collect();
        // (6): a chosen arc is oriented one way or the other.
        for (index, (arc, both_ways)) in arcs.iter().zip(&orientations).enumerate() {
            let entries = both_ways.iter().filter_map(|&pair| Some((lambda[pair]?, 1.0))).chain([(index, -1.0)]);
            model.add_row(Name::new("orient", [root, arc.tail, arc.head]), entries, Sense::AtLeast, 0.0);
        }
        // (7): a node has at most one predecessor.
        for &node in &joined_nodes {
            let entries = pairs_by_node[node].clone().filter_map(|pair| Some((lambda[pair]?, 1.0)));
            model.add_row(Name::new("parent", [root, node]), entries, Sense::AtMost, 1.0);
        }
    }
    Ok(model)
}
