//! Interrupts the z3 contexts that run past their deadlines.
//!
//! A thread for each check would double the time of a small one. So one thread serves the process,
//! and is woken only for a deadline that comes before it would next look.

use std::sync::{Condvar, Mutex, MutexGuard, Once};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use z3::{Context, ContextHandle};

use crate::clock;

/// z3 forgets an interrupt when it starts a check, so one is not enough.
const REPEAT: Duration = Duration::from_millis(10);

struct Watched {
    thread: ThreadId,
    /// Valid while the [`Watch`] of that thread lives.
    context: ContextHandle<'static>,
    deadline: Instant,
    interrupted: bool,
}

struct Timer {
    watched: Vec<Watched>,
    next_look: Option<Instant>,
}

static TIMER: Mutex<Timer> = Mutex::new(Timer { watched: Vec::new(), next_look: None });
static EARLIER_DEADLINE: Condvar = Condvar::new();

fn lock() -> MutexGuard<'static, Timer> {
    TIMER.lock().expect("no holder panics")
}

/// Ends the watch over this thread's context, also in a panic.
struct Watch;

impl Drop for Watch {
    fn drop(&mut self) {
        lock().watched.retain(|it| it.thread != thread::current().id());
    }
}

/// What `work` gives, unless the context had to be interrupted.
pub(super) fn within<T>(context: &Context, time: Duration, work: impl FnOnce() -> T) -> Option<T> {
    static START: Once = Once::new();
    START.call_once(|| drop(thread::spawn(keep_time)));
    let (thread, deadline, _watch) = (thread::current().id(), clock::now() + time, Watch);
    // SAFETY: the handle is used only under the lock, and `_watch` removes it before the borrow ends.
    let context = unsafe { &*std::ptr::from_ref(context) }.handle();
    let mut timer = lock();
    timer.watched.push(Watched { thread, context, deadline, interrupted: false });
    if timer.next_look.is_none_or(|look| deadline < look) {
        EARLIER_DEADLINE.notify_one();
    }
    drop(timer);
    let result = work();
    let ended = lock().watched.extract_if(.., |it| it.thread == thread).next();
    ended.is_some_and(|it| !it.interrupted).then_some(result)
}

fn keep_time() {
    let mut timer = lock();
    loop {
        let now = clock::now();
        for late in timer.watched.iter_mut().filter(|it| it.deadline <= now) {
            late.context.interrupt();
            (late.deadline, late.interrupted) = (now + REPEAT, true);
        }
        timer.next_look = timer.watched.iter().map(|it| it.deadline).min();
        let wait = timer.next_look.map_or(Duration::MAX, |look| look - now);
        timer = EARLIER_DEADLINE.wait_timeout(timer, wait).expect("no holder panics").0;
    }
}
