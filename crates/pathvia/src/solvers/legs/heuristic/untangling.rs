//! Gives topological routing its share of the work, drawing the graph once that share can pay for it.

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;

use super::topological::TopologicalRouter;
use crate::control::Control;
use crate::solvers::legs::charts::{ChartBuilder, Embedding};
use crate::solvers::legs::model::{LegPath, Model, PairId};

/// For each arc, the work that must be on offer before the graph is drawn whole, and before bridges are sought.
const WORK_TO_DRAW: u64 = 100;
const WORK_TO_FIND_BRIDGES: u64 = 3000;

enum State<'a> {
    Undrawn,
    NotPlanar,
    Drawn(Box<TopologicalRouter<'a>>),
    FarFromPlanar,
}

pub(super) struct Untangling<'a> {
    model: &'a Model<'a>,
    control: &'a Control,
    builder: ChartBuilder,
    state: State<'a>,
}

impl<'a> Untangling<'a> {
    pub fn new(model: &'a Model<'a>, control: &'a Control) -> Self {
        Self { model, control, builder: ChartBuilder::default(), state: State::Undrawn }
    }

    /// Legs for the pairs that share no resource; `None` once the work in all has reached `allowance`.
    pub fn next_legs(
        &mut self,
        pairs: &[PairId],
        cutoff: f64,
        allowance: u64,
        random: &mut ChaCha8Rng,
    ) -> Option<Vec<Arc<LegPath>>> {
        self.draw(allowance);
        let State::Drawn(router) = &mut self.state else { return None };
        while self.builder.work + router.work < allowance && !self.control.should_stop() {
            if let Some(legs) = router.route(pairs, cutoff, random) {
                return Some(legs);
            }
        }
        None
    }

    fn draw(&mut self, allowance: u64) {
        let for_each_arc = allowance / self.model.graph().arc_count().max(1) as u64;
        let (may_leave_out, otherwise) = match self.state {
            State::Undrawn if for_each_arc >= WORK_TO_DRAW => (false, State::NotPlanar),
            State::NotPlanar if for_each_arc >= WORK_TO_FIND_BRIDGES => (true, State::FarFromPlanar),
            _ => return,
        };
        self.state = match Embedding::new(self.model, &mut self.builder, may_leave_out, self.control) {
            Some(embedding) => State::Drawn(Box::new(TopologicalRouter::new(self.model, self.control, embedding))),
            None => otherwise,
        };
    }
}
