//! Model Q: the flow rows that all three models share, and the subtour rows that are added on demand.

use rustc_hash::FxHashSet;

use super::model::{Model, Name, Sense};
use crate::classic::instance::Instance;
use crate::{Error, Method};

/// The most matrix entries that one arc has in (2) and (3).
pub(crate) const ENTRIES_PER_ARC: usize = 3;

/// Rows (2) and (3).
pub(crate) fn model(instance: &Instance, method: Method, most_entries: usize) -> Result<Model, Error> {
    Model::check_size(method, ENTRIES_PER_ARC * instance.arcs.len(), most_entries)?;
    let mut model = Model::default();
    for arc in &instance.arcs {
        model.add_binary(Name::new("x", [arc.tail, arc.head]));
    }
    for (node, entering) in instance.arcs_by_head().iter().enumerate() {
        // Out minus in is 1 at s: the paper prints (2) with the opposite sign.
        let balance = instance.arcs_from(node).map(|arc| (arc, 1.0)).chain(entering.iter().map(|&arc| (arc, -1.0)));
        let supply = f64::from(node == instance.source) - f64::from(node == instance.target);
        model.add_row(Name::new("flow", [node]), balance, Sense::Equal, supply);
        if instance.required[node] {
            model.add_row(Name::new("visit", [node]), entering.iter().map(|&arc| (arc, 1.0)), Sense::Equal, 1.0);
        }
    }
    Ok(model)
}

/// Adds row (4) for a set of nodes. A path has no cycle, so among k nodes it has at most k − 1 arcs.
pub(crate) fn cut_off(nodes: &[usize], instance: &Instance, model: &mut Model) {
    let members: FxHashSet<_> = nodes.iter().collect();
    let inside = nodes
        .iter()
        .flat_map(|&node| instance.arcs_from(node))
        .filter(|&arc| members.contains(&instance.arcs[arc].head));
    model.add_row(Name::new("subtour", []), inside.map(|arc| (arc, 1.0)), Sense::AtMost, nodes.len() as f64 - 1.0);
}
