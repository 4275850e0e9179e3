//! Solves the queries of a batch side by side.

use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::{io, thread};

use pathvia::Settings;
use pathvia_io::batch::{Fingerprint, Job};
use pathvia_io::{Network, Report};

use crate::failure::Failure;

/// As much as the main thread has on Linux, so that a query that works alone works in a batch.
const STACK_BYTES: usize = 8 << 20;

pub(super) struct Finished<'a> {
    pub job: &'a Job,
    /// The answer's status, or why there is no answer.
    pub result: Result<&'static str, Failure>,
    pub line: String,
}

/// Hands each result to `deliver` as soon as it is ready. A failure to deliver, or a cancellation, ends the run.
pub(super) fn run<'a>(
    network: &Network,
    jobs: &[(&'a Job, Fingerprint)],
    settings: &Settings,
    deliver: impl FnMut(Finished<'a>) -> io::Result<()> + Send,
) -> io::Result<()> {
    let threads = NonZero::new(settings.threads).or(thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let workers = threads.min(jobs.len()).max(1);
    // Whole queries in parallel scale better than the parts of one.
    let mut settings = settings.clone();
    settings.threads = threads / workers;

    let (next, deliver) = (AtomicUsize::new(0), Mutex::new(deliver));
    let work = || {
        while let Some(&(job, fingerprint)) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
            let finished = finish(network, job, fingerprint, &settings);
            let mut deliver = deliver.lock().unwrap_or_else(PoisonError::into_inner);
            // A search that was cut off is left for the next run, which would otherwise take it as done.
            if settings.cancel.is_cancelled() {
                break;
            }
            deliver(finished).inspect_err(|_| settings.cancel.cancel())?;
        }
        Ok(())
    };
    thread::scope(|scope| {
        // If the system refuses more threads, those that did start share the work.
        let spawn = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..workers).map_while(spawn).collect();
        let own = work();
        others
            .into_iter()
            .map(|other| other.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
            .fold(own, Result::and)
    })
}

fn finish<'a>(network: &Network, job: &'a Job, fingerprint: Fingerprint, settings: &Settings) -> Finished<'a> {
    let solve = || -> Result<_, Failure> {
        let resolved = job.query.as_ref().map_err(Failure::bad_input)?.resolve(network)?;
        let answer = pathvia::solve(&network.graph, &resolved.query, settings)?;
        Ok((answer.outcome.status(), Report::new(network, &resolved, &answer).to_json_text()))
    };
    let panicked = |_| Err(pathvia::Error::Internal("the solver panicked".into()).into());
    match panic::catch_unwind(AssertUnwindSafe(solve)).unwrap_or_else(panicked) {
        Ok((status, answer)) => Finished { job, result: Ok(status), line: job.answer_line(&answer, fingerprint) },
        Err(failure) => Finished { job, line: job.error_line(&failure.message), result: Err(failure) },
    }
}
