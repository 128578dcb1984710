//! Runs independent parts of a command at the same time.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use flaneur_base::Result;
use flaneur_base::job::{Job, fail_if_stopped};

/// At most this many tasks are sent to workers at once, because each task keeps a thread waiting.
const MOST_WAITING: usize = 256;

/// Calls `work` with each index below `count`, several at a time, and returns the results in order.
///
/// Without workers, the calls share the threads of this machine. After a failure no more calls are
/// begun, and the error with the lowest index is returned.
pub(crate) fn side_by_side<T: Send>(
    count: usize,
    work: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    if count == 1 {
        return Ok(vec![work(0)?]);
    }
    let mut job = Job::current();
    job.is_quiet = true;
    let threads = rayon::current_num_threads();
    let most_at_once = if job.workers.is_some() { MOST_WAITING } else { threads };
    let at_once = count.min(most_at_once).max(1);
    let next_index = AtomicUsize::new(0);
    let attempt = |index| {
        fail_if_stopped()?;
        // With workers, a call only waits for its answer. Without them, it gets its own pool with a
        // share of the threads.
        match job.workers {
            Some(_) => work(index),
            None => job.run(threads.div_ceil(at_once), || work(index)),
        }
    };
    let work_until_none_is_left = || {
        let mut finished = Vec::new();
        loop {
            let index = next_index.fetch_add(1, Relaxed);
            if index >= count {
                return finished;
            }
            let result: Result<T> = attempt(index);
            if result.is_err() {
                // No index is left after this, so every thread stops.
                next_index.store(count, Relaxed);
            }
            finished.push((index, result));
        }
    };
    let results_by_thread =
        job.run(at_once, || Ok(rayon::broadcast(|_| work_until_none_is_left())))?;
    let mut results = Vec::from_iter(results_by_thread.into_iter().flatten());
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use flaneur_base::Error;

    use super::*;

    #[test]
    fn results_keep_their_order_and_the_first_failure_ends_the_work() {
        let begun = AtomicUsize::new(0);
        let work = |index: usize| {
            begun.fetch_add(1, Relaxed);
            if index < 40 { Ok(index) } else { Err(Error::new(index.to_string(), "")) }
        };
        assert_eq!(Job::default().run(4, || side_by_side(40, work)), Ok(Vec::from_iter(0..40)));
        assert_eq!(Job::default().run(4, || side_by_side(1000, work)).unwrap_err().cause(), "40");
        assert!(begun.into_inner() <= 40 + 44);
    }
}
