//! A fixed number of threads, and a bounded queue of jobs for them.

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{io, thread};

use hyper::StatusCode;
use hyper::body::Bytes;
use pathvia::CancelToken;

use super::reply::{self, Client, Pieces, Refusal};
use crate::terminal;

/// As much as the main thread has on Linux, so that a query that works alone works here.
const STACK_BYTES: usize = 8 << 20;

const BUSY: &str = "the server is busy; try again soon";
const ENDING: &str = "the server is shutting down";

/// What it returns is its last piece.
type Work = Box<dyn FnOnce(&Client) -> Result<Bytes, Refusal> + Send>;

struct Job {
    number: u64,
    client: Client,
    work: Work,
}

#[derive(Default)]
struct Jobs {
    waiting: VecDeque<Job>,
    /// By worker.
    running: Vec<Option<CancelToken>>,
    submitted: u64,
    is_stopped: bool,
}

#[derive(Default)]
struct Shared {
    jobs: Mutex<Jobs>,
    has_news: Condvar,
}

pub(super) struct Workers {
    shared: Arc<Shared>,
    most_waiting: usize,
}

impl Workers {
    pub fn start(count: usize, most_waiting: usize) -> io::Result<Self> {
        let shared = Arc::new(Shared::default());
        shared.jobs().running = vec![None; count];
        for worker in 0..count {
            let shared = Arc::clone(&shared);
            thread::Builder::new().stack_size(STACK_BYTES).spawn(move || shared.work(worker))?;
        }
        Ok(Self { shared, most_waiting })
    }

    /// The first piece that `work` makes, and the others. It is refused if no worker takes it within `patience`.
    pub async fn run(
        &self,
        patience: Duration,
        work: impl FnOnce(&Client) -> Result<Bytes, Refusal> + Send + 'static,
    ) -> Result<(Bytes, Pieces), Refusal> {
        let (client, mut pieces) = reply::channel();
        let number = self.submit(client, Box::new(work))?;
        let first = match tokio::time::timeout(patience, pieces.next()).await {
            Ok(first) => first,
            Err(_) if self.withdraw(number) => return Err(Refusal::unavailable(BUSY)),
            Err(_) => pieces.next().await,
        };
        Ok((first.ok_or_else(|| Refusal::unavailable(ENDING))??, pieces))
    }

    fn submit(&self, client: Client, work: Work) -> Result<u64, Refusal> {
        let mut jobs = self.shared.jobs();
        if jobs.is_stopped {
            return Err(Refusal::unavailable(ENDING));
        }
        jobs.waiting.retain(|job| !job.client.cancel.is_cancelled());
        let idle = jobs.running.iter().filter(|running| running.is_none()).count();
        if jobs.waiting.len() >= self.most_waiting.saturating_add(idle) {
            return Err(Refusal::unavailable(BUSY));
        }
        jobs.submitted += 1;
        let number = jobs.submitted;
        jobs.waiting.push_back(Job { number, client, work });
        self.shared.has_news.notify_one();
        Ok(number)
    }

    /// Returns whether the job was still waiting.
    fn withdraw(&self, number: u64) -> bool {
        let waiting = &mut self.shared.jobs().waiting;
        waiting.iter().position(|job| job.number == number).and_then(|place| waiting.remove(place)).is_some()
    }

    /// Refuses the jobs that wait. Those that run end with the best that they have.
    pub fn stop(&self) {
        let mut jobs = self.shared.jobs();
        jobs.is_stopped = true;
        jobs.waiting.clear();
        jobs.running.iter().flatten().for_each(CancelToken::cancel);
        self.shared.has_news.notify_all();
    }
}

impl Shared {
    fn jobs(&self) -> MutexGuard<'_, Jobs> {
        self.jobs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self, worker: usize) {
        while let Some(Job { client, work, .. }) = self.take_job(worker) {
            let panicked = |_| Err(pathvia::Error::Internal("the solver panicked".into()).into());
            let last = panic::catch_unwind(AssertUnwindSafe(|| work(&client))).unwrap_or_else(panicked);
            if let Err(Refusal { status: StatusCode::INTERNAL_SERVER_ERROR, message }) = &last {
                terminal::error(message);
            }
            // A client that asks again as soon as it has its answer must find this worker free.
            self.jobs().running[worker] = None;
            client.send(last);
        }
    }

    /// `None` once the server is ending.
    fn take_job(&self, worker: usize) -> Option<Job> {
        let mut jobs = self.jobs();
        while !jobs.is_stopped {
            match jobs.waiting.pop_front() {
                Some(job) if job.client.cancel.is_cancelled() => {}
                Some(job) => {
                    jobs.running[worker] = Some(job.client.cancel.clone());
                    return Some(job);
                }
                None => jobs = self.has_news.wait(jobs).unwrap_or_else(PoisonError::into_inner),
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_panics_costs_no_worker() {
        let workers = Workers::start(1, 0).unwrap();
        let patience = Duration::from_secs(60);
        tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap().block_on(async {
            let refusal = workers.run(patience, |_| panic!("on purpose")).await.err().unwrap();
            assert_eq!(refusal.status, StatusCode::INTERNAL_SERVER_ERROR);
            assert_eq!(workers.run(patience, |_| Ok("fine".into())).await.unwrap().0, "fine");
        });
    }
}
