//! Simulated annealing over local optima, for orders under precedence.
//!
//! Precedence walls local optima off from each other, so a search that takes only improvements soon sticks.

use rand_chacha::ChaCha8Rng;

use super::construction;
use super::cooling::Cooling;
use super::order::Order;
use crate::solvers::legs::model::TerminalId;

pub(super) struct Annealing {
    tour: Vec<TerminalId>,
    cooling: Cooling,
    best_cost: f64,
}

impl Annealing {
    pub fn new(order: &Order<'_>) -> Self {
        Self { tour: order.tour.clone(), cooling: Cooling::new(order.tour.len()), best_cost: order.cost() }
    }

    /// Goes on for about this much work, and returns the best order found if it is its best so far.
    pub fn run(&mut self, order: &mut Order<'_>, work: u64, random: &mut ChaCha8Rng) -> Option<Vec<TerminalId>> {
        order.set_tour(&self.tour);
        let last_work = order.total_work().saturating_add(work);
        let mut cost = order.cost();
        let mut best = None;
        while order.may_be_kicked() && order.total_work() < last_work && !order.control.should_stop() {
            let is_fresh = self.cooling.step(random);
            if is_fresh {
                let bare = construction::partial_tour(&order.model.terminals, &order.distances, &[]);
                if order.complete(&bare, random).is_none() {
                    order.set_tour(&self.tour);
                }
            } else {
                order.kick(random);
            }
            order.descend();
            order.work += order.tour.len() as u64;
            let new_cost = order.cost();
            if new_cost < self.best_cost {
                self.best_cost = new_cost;
                best = Some(order.tour.clone());
            }
            if is_fresh || self.cooling.accepts(cost, new_cost, random) {
                self.tour.clone_from(&order.tour);
                cost = new_cost;
            } else {
                order.set_tour(&self.tour);
            }
        }
        best
    }
}
