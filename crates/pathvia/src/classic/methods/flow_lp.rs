//! The LP that Ibaraki's branch and bound solves at each tree node. HiGHS asks for no interrupt while it loads and
//! prepares a model, which can take a second, so it runs on a thread that the caller is free to leave behind.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};

use super::load::load;
use super::worker::{self, POLL_INTERVAL};
use crate::Error;
use crate::classic::models::model::Model;
use crate::control::Control;
use crate::lp::highs::{Highs, RunStatus};

/// An arc, and whether it must be taken or is forbidden.
pub(super) type Fixing = (usize, bool);

pub(super) struct Solved {
    pub status: RunStatus,
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
    pub iterations: u64,
}

/// Dropping it ends the thread.
pub(super) struct FlowLp {
    questions: Sender<Vec<Fixing>>,
    answers: Receiver<Solved>,
}

impl FlowLp {
    pub fn start(model: Arc<Model>, costs: Vec<f64>, control: &Control) -> Result<Self, Error> {
        let (questions, asked) = mpsc::channel::<Vec<Fixing>>();
        let (answered, answers) = mpsc::channel();
        let control = control.for_side_work(None);
        worker::spawn(move || {
            let Ok(mut highs) = load(&model, &costs) else { return };
            highs.set_text(c"presolve", c"off");
            for fixings in asked {
                if control.should_stop() || answered.send(solve(&mut highs, &fixings, &control)).is_err() {
                    break;
                }
            }
        })?;
        Ok(Self { questions, answers })
    }

    /// `None` if the solve was stopped, or HiGHS refused the model.
    pub fn solve(&self, fixings: &[Fixing], control: &Control) -> Option<Solved> {
        self.questions.send(fixings.to_vec()).ok()?;
        loop {
            match self.answers.recv_timeout(POLL_INTERVAL) {
                Err(RecvTimeoutError::Timeout) if !control.should_stop() => {}
                answer => return answer.ok(),
            }
        }
    }
}

/// Starts from the previous basis, and once more from none if that fails.
fn solve(highs: &mut Highs, fixings: &[Fixing], control: &Control) -> Solved {
    for &(arc, taken) in fixings {
        highs.set_column_bounds(arc, taken.into(), taken.into());
    }
    let mut status = highs.run_watched(&mut |_| control.should_stop());
    if status == RunStatus::Failed {
        highs.forget_basis();
        status = highs.run_watched(&mut |_| control.should_stop());
    }
    let ((values, duals), iterations) = (highs.solution(), highs.simplex_iterations());
    for &(arc, _) in fixings {
        highs.set_column_bounds(arc, 0.0, 1.0);
    }
    Solved { status, values, duals, iterations }
}
