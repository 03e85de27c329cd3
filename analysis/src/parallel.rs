//! Threads for the analysis, which is blocking code that recurses deeply.

use std::sync::atomic::{AtomicUsize, Ordering};

use faultline_logic::Stopped;

/// Passes recurse as deep as the program nests and its formulas chain.
const STACK_BYTES: usize = 512 << 20;

/// Threads mostly wait for verdicts, so there are more of them than cores.
const THREADS: usize = 16;

/// Maps in parallel, on threads with deep stacks, and keeps the order.
pub(crate) fn each<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R, Stopped> + Sync,
) -> Result<Vec<R>, Stopped> {
    each_on(THREADS, items, work)
}

/// Like [`each`], for work that keeps its threads busy.
pub(crate) fn each_on<T: Sync, R: Send>(
    threads: usize,
    items: &[T],
    work: impl Fn(&T) -> Result<R, Stopped> + Sync,
) -> Result<Vec<R>, Stopped> {
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let turn = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&at| at < items.len());
        std::iter::from_fn(turn)
            .map(|at| Ok((at, work(&items[at])?)))
            .collect::<Result<Vec<_>, Stopped>>()
    };
    std::thread::scope(|scope| {
        let spawn =
            |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, take_turns);
        let threads: Vec<_> =
            (0..items.len().min(threads)).map(spawn).filter_map(Result::ok).collect();
        let mut done = Vec::new();
        for thread in threads {
            done.extend(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        if done.len() < items.len() {
            return Err(Stopped("no thread could be started for the analysis".into()));
        }
        done.sort_by_key(|result| result.0);
        Ok(done.into_iter().map(|result| result.1).collect())
    })
}

/// Runs one piece of work on a deep stack.
pub(crate) fn deep<R: Send>(work: impl Fn() -> R + Sync) -> Result<R, Stopped> {
    Ok(each(&[()], |()| Ok(work()))?.remove(0))
}
