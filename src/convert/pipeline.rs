//! Works on items in parallel, and takes the results in order.
//!
//! Every thread reads, works and writes in turn, so a page stays in one core's cache, and two threads use two cores.
//! Only a few items are under way at once, which bounds memory.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::{Condvar, Mutex, MutexGuard, Once, PoisonError};
use std::thread;

/// A page and the end of its file. For so little, starting any thread would take as long as the work.
const SHORT_RUN: usize = 2;
/// More threads than this gain nothing, and each holds pages.
const MAX_THREADS: usize = 256;

struct Queue<T, E> {
    /// Results that wait for earlier ones.
    ready: BTreeMap<usize, T>,
    /// Items that threads have set out to fetch, and results that have been consumed.
    started: usize,
    consumed: usize,
    /// The source is dry, or the consumer has failed.
    closed: bool,
    error: Option<E>,
}

/// Passes each item through `work`, and the results to `consume`, until that fails. `threads` defaults to all cores.
pub(super) fn run<I: Send, T: Send, E: Send>(
    threads: Option<NonZeroUsize>,
    mut items: impl Iterator<Item = I> + Send,
    work: impl Fn(I) -> T + Sync,
    consume: impl FnMut(T) -> Result<(), E> + Send,
) -> Result<(), E> {
    let first: Vec<I> = items.by_ref().take(SHORT_RUN + 1).collect();
    if first.len() <= SHORT_RUN {
        return first.into_iter().map(work).try_for_each(consume);
    }
    // glibc keeps freed memory only up to twice the largest block that it has had back. Without this untouched one, it
    // would return each page's buffer to the system, and fault it in again for the next.
    static LARGE_BLOCK: Once = Once::new();
    LARGE_BLOCK.call_once(|| drop(std::hint::black_box(Vec::<u8>::with_capacity(8 << 20))));
    let threads = threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    in_parallel(threads.min(MAX_THREADS), first.into_iter().chain(items), work, consume)
}

fn in_parallel<I, T: Send, E: Send>(
    threads: usize,
    items: impl Iterator<Item = I> + Send,
    work: impl Fn(I) -> T + Sync,
    consume: impl FnMut(T) -> Result<(), E> + Send,
) -> Result<(), E> {
    let (items, consume) = (Mutex::new(items.fuse().enumerate()), Mutex::new(consume));
    let queue = Mutex::new(Queue { ready: BTreeMap::new(), started: 0, consumed: 0, closed: false, error: None });
    let room = Condvar::new();

    let worker = || {
        // However this thread ends, even by a panic, the others must not wait for it.
        let _closer = OnDrop(|| {
            lock(&queue).closed = true;
            room.notify_all();
        });
        loop {
            let is_full = |queue: &mut Queue<T, E>| !queue.closed && queue.started - queue.consumed >= 3 * threads;
            let mut state = room.wait_while(lock(&queue), is_full).unwrap_or_else(PoisonError::into_inner);
            if state.closed {
                return;
            }
            state.started += 1;
            drop(state);

            let Some((index, item)) = lock(&items).next() else { return };
            let result = work(item);

            let mut state = lock(&queue);
            state.ready.insert(index, result);
            // Whoever holds the next result consumes it. Meanwhile the other threads find none, and go on.
            while let (None, next) = (&state.error, state.consumed)
                && let Some(result) = state.ready.remove(&next)
            {
                drop(state);
                let outcome = lock(&consume)(result);
                state = lock(&queue);
                state.consumed += 1;
                state.closed |= outcome.is_err();
                state.error = outcome.err();
                room.notify_all();
            }
        }
    };
    thread::scope(|scope| {
        // If the system has no more threads to give, those that started do the work.
        (1..threads).take_while(|_| thread::Builder::new().spawn_scoped(scope, worker).is_ok()).for_each(drop);
        worker();
    });
    lock(&queue).error.take().map_or(Ok(()), Err)
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}
