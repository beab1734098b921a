//! Runs jobs on all processors.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;
use std::thread;

/// Starts the jobs in order, and no more once one has failed. Returns each failure with its job's number.
/// `passed` gets the number of each job that succeeds, on the caller's thread.
pub(super) fn failures<J: Sync, E: Send>(
    jobs: &[J],
    run: impl Fn(&J) -> Result<(), E> + Sync,
    mut passed: impl FnMut(usize),
) -> Vec<(usize, E)> {
    let (run, next, has_failed) = (&run, &AtomicUsize::new(0), &AtomicBool::new(false));
    thread::scope(|scope| {
        let (results, ended) = mpsc::channel();
        for _ in 0..thread::available_parallelism().map_or(1, usize::from).min(jobs.len()) {
            let results = results.clone();
            scope.spawn(move || {
                while !has_failed.load(Relaxed)
                    && let number = next.fetch_add(1, Relaxed)
                    && let Some(job) = jobs.get(number)
                {
                    let result = run(job);
                    has_failed.fetch_or(result.is_err(), Relaxed);
                    let _ = results.send((number, result));
                }
            });
        }
        drop(results);
        let failure = |(number, result): (_, Result<_, _>)| {
            Some((number, result.map(|()| passed(number)).err()?))
        };
        ended.into_iter().filter_map(failure).collect()
    })
}
