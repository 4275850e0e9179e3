//! Small helpers for sharing work among threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Ignores poisoning: a panic in another thread is passed on when that thread is joined.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs tasks `0..count`, and returns their results in order. Each thread makes its own scratch space.
pub(crate) fn map_in_parallel<Scratch, Output: Send, Failure: Send>(
    count: usize,
    threads: usize,
    make_scratch: impl Fn() -> Scratch + Sync,
    run: impl Fn(&mut Scratch, usize) -> Result<Output, Failure> + Sync,
) -> Result<Vec<Output>, Failure> {
    let next = AtomicUsize::new(0);
    let work = || {
        let mut scratch = make_scratch();
        let tasks = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&task| task < count);
        tasks.map(|task| Ok((task, run(&mut scratch, task)?))).collect::<Result<Vec<_>, Failure>>()
    };
    let mut results = std::thread::scope(|scope| {
        // A thread that cannot be started only leaves more for the others.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..threads.min(count)).filter_map(spawn).collect();
        let mut results = work()?;
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok(results)
    })?;
    results.sort_unstable_by_key(|(task, _)| *task);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}
