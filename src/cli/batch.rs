//! Work on many files at once, with results in the order of the input.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use super::console::Console;

/// How many results may wait for an earlier one. It keeps memory flat behind one slow file.
const WINDOW: usize = 256;

/// Does `work` on every item, on `jobs` threads or one for each core, and gives each result to
/// `report` in order. It stops early if nobody reads the output any more.
pub(super) fn run<T: Sync, R: Send>(
    items: &[T],
    jobs: Option<NonZeroUsize>,
    console: &mut Console,
    work: impl Fn(&T) -> R + Sync,
    report: impl FnMut(&mut Console, &T, R) + Send,
) {
    let cores = || thread::available_parallelism().ok();
    let threads = match items.len() {
        0 | 1 => 1,
        count => jobs.or_else(cores).map_or(1, NonZeroUsize::get).min(count).min(WINDOW),
    };
    let outlet = Outlet { console, report, waiting: BTreeMap::new(), reported: 0, stopped: false };
    let batch = Batch {
        items,
        taken: AtomicUsize::new(0),
        outlet: Mutex::new(outlet),
        room: Condvar::new(),
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // With fewer threads than were asked for, the work is still done.
            _ = thread::Builder::new().spawn_scoped(scope, || batch.serve(&work));
        }
        batch.serve(&work);
    });
}

/// Does two things side by side, unless `jobs` is one.
pub(super) fn both<A, B: Send>(
    jobs: Option<NonZeroUsize>,
    first: impl FnOnce() -> A,
    second: impl Fn() -> B + Sync,
) -> (A, B) {
    thread::scope(|scope| {
        let spawn = || thread::Builder::new().spawn_scoped(scope, &second).ok();
        let beside = (jobs != Some(NonZeroUsize::MIN)).then(spawn).flatten();
        (first(), beside.and_then(|thread| thread.join().ok()).unwrap_or_else(&second))
    })
}

struct Batch<'a, T, R, F> {
    items: &'a [T],
    taken: AtomicUsize,
    outlet: Mutex<Outlet<'a, R, F>>,
    room: Condvar,
}

/// The thread that has the next result reports it, so no thread is woken for each file.
struct Outlet<'a, R, F> {
    console: &'a mut Console,
    report: F,
    waiting: BTreeMap<usize, R>,
    reported: usize,
    stopped: bool,
}

impl<T, R, F: FnMut(&mut Console, &T, R)> Batch<'_, T, R, F> {
    fn serve(&self, work: impl Fn(&T) -> R) {
        let _guard = StopOnPanic(self);
        loop {
            let index = self.taken.fetch_add(1, Ordering::Relaxed);
            let Some(item) = self.items.get(index) else { return };
            if !self.deliver(index, work(item)) {
                return;
            }
        }
    }

    /// Whether the work goes on.
    fn deliver(&self, index: usize, result: R) -> bool {
        let Ok(mut guard) = self.outlet.lock() else { return false };
        let outlet = &mut *guard;
        let was_full = outlet.waiting.len() >= WINDOW;
        outlet.waiting.insert(index, result);
        while let Some(result) = outlet.waiting.remove(&outlet.reported) {
            (outlet.report)(outlet.console, &self.items[outlet.reported], result);
            outlet.reported += 1;
        }
        outlet.stopped |= outlet.reported < self.items.len() && outlet.console.give_up_if_closed();
        if was_full || outlet.stopped {
            self.room.notify_all();
        }
        let is_full =
            |outlet: &mut Outlet<'_, R, F>| outlet.waiting.len() >= WINDOW && !outlet.stopped;
        self.room.wait_while(guard, is_full).is_ok_and(|outlet| !outlet.stopped)
    }
}

/// Keeps the other threads from waiting for a result that will never come.
struct StopOnPanic<'a, 'b, T, R, F>(&'a Batch<'b, T, R, F>);

impl<T, R, F> Drop for StopOnPanic<'_, '_, T, R, F> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.outlet.lock().unwrap_or_else(PoisonError::into_inner).stopped = true;
            self.0.room.notify_all();
        }
    }
}
