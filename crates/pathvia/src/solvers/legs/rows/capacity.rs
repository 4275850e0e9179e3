//! Capacity rows: all legs together use a resource at most once. That is the problem's own rule.

use std::sync::Arc;

use super::family::{Column, Point, Row, Separator, SharedRow, VIOLATION, fingerprint_of};
use crate::control::Control;
use crate::digraph::Node;
use crate::index::IndexVec;
use crate::problem::Resource;
use crate::solvers::legs::model::Model;
use crate::solvers::legs::prices::Prices;

struct CapacityRow(Resource);

impl Row for CapacityRow {
    fn limit(&self) -> f64 {
        1.0
    }

    fn coefficient(&self, model: &Model<'_>, column: &Column) -> f32 {
        model.problem.resources.along(&column.leg.nodes).filter(|&resource| resource == self.0).count() as f32
    }

    fn charge<'a>(&'a self, amount: f64, prices: &mut Prices<'a>) {
        prices.charge_toll(self.0, amount);
    }

    fn fingerprint(&self) -> u64 {
        fingerprint_of::<Self>(self.0)
    }

    fn resource(&self) -> Option<Resource> {
        Some(self.0)
    }
}

/// Adds up the use of each resource. All zero between calls.
#[derive(Default)]
pub(super) struct Loads(IndexVec<Resource, f64>);

impl Separator for Loads {
    /// Where legs overlap along a stretch, a detour that avoids its ends rarely keeps its middle, so only
    /// the ends and the fullest resource get rows.
    fn violated_rows(&mut self, model: &Model<'_>, point: &Point<'_>, _: &Control) -> Vec<SharedRow> {
        let resources = &model.problem.resources;
        let loads = &mut self.0;
        loads.resize(model.graph().node_count(), 0.0);
        for (leg, amount) in &point.legs {
            resources.along(&leg.nodes).for_each(|resource| loads[resource] += amount);
        }
        let load = |node: &Node| resources.of(*node).map_or(0.0, |resource| loads[resource]);
        let mut chosen: Vec<Node> = Vec::new();
        for (leg, _) in &point.legs {
            for overloaded in leg.nodes.split(|node| load(node) <= 1.0 + VIOLATION) {
                chosen.extend(overloaded.first());
                chosen.extend(overloaded.last());
                chosen.extend(overloaded.iter().max_by(|a, b| load(a).total_cmp(&load(b))));
            }
        }
        // Clearing a chosen resource's load marks it as done.
        let distinct = resources.along(&chosen).filter(|&resource| std::mem::take(&mut loads[resource]) > 0.0);
        let rows = distinct.map(|resource| Arc::new(CapacityRow(resource)) as SharedRow).collect();
        for (leg, _) in &point.legs {
            resources.along(&leg.nodes).for_each(|resource| loads[resource] = 0.0);
        }
        rows
    }

    fn fork(&self) -> Box<dyn Separator> {
        Box::new(Self::default())
    }
}
